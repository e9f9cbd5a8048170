//! The text that a forest or a tree was parsed from.

use std::sync::{Arc, OnceLock};

use forkline_table::{Grammar, Location, Span};

use crate::Parser;

/// The location of every [`Self::INTERVAL`]th byte, found on first use, so that no lookup reads
/// more of the text than that.
#[derive(Default)]
pub(super) struct LocationIndex(OnceLock<Vec<Location>>);

impl LocationIndex {
    const INTERVAL: usize = 128;

    pub(super) fn location(&self, text: &str, offset: usize) -> Location {
        let known = self.0.get_or_init(|| {
            let mut location = Location::of(text, 0);
            let starts = (0..=text.len()).step_by(Self::INTERVAL);
            let pass = |start| {
                let next = location.advanced(text, Span::new(start, start + Self::INTERVAL));
                std::mem::replace(&mut location, next)
            };
            starts.map(pass).collect()
        });
        let nearest = offset.min(text.len()) / Self::INTERVAL;
        known[nearest].advanced(text, Span::new(nearest * Self::INTERVAL, offset))
    }
}

/// What derivations and trees need to outlive their forest.
#[derive(Clone)]
pub(super) struct Input<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) text: Option<&'a str>,
    pub(super) locations: Arc<LocationIndex>,
    /// Its scanner tells what the text between tokens is.
    pub(super) parser: Option<&'a Parser>,
}

impl Input<'_> {
    pub(super) fn location(&self, offset: usize) -> Option<Location> {
        Some(self.locations.location(self.text?, offset))
    }
}

/// The text of a span; empty if the input was tokens.
#[inline]
pub(super) fn slice(text: Option<&str>, span: Span) -> &str {
    text.and_then(|text| text.get(span.range())).unwrap_or("")
}
