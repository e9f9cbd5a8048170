//! The text that a forest or a tree was parsed from.

use std::sync::{Arc, OnceLock};

use forkline_table::{Grammar, Location, Span};

/// The location of every [`Self::STRIDE`]th byte, worked out at the first question.
#[derive(Default)]
pub(super) struct Landmarks(OnceLock<Vec<Location>>);

impl Landmarks {
    const STRIDE: usize = 128;

    pub(super) fn location(&self, text: &str, offset: usize) -> Location {
        let landmarks = self.0.get_or_init(|| {
            let mut location = Location::of(text, 0);
            let starts = (0..=text.len()).step_by(Self::STRIDE);
            let pass = |start| {
                let next = location.advanced(text, Span::new(start, start + Self::STRIDE));
                std::mem::replace(&mut location, next)
            };
            starts.map(pass).collect()
        });
        let nearest = offset.min(text.len()) / Self::STRIDE;
        landmarks[nearest].advanced(text, Span::new(nearest * Self::STRIDE, offset))
    }
}

/// What derivations and trees need to outlive their forest.
#[derive(Clone)]
pub(super) struct Input<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) text: Option<&'a str>,
    pub(super) landmarks: Arc<Landmarks>,
}

impl Input<'_> {
    pub(super) fn location(&self, offset: usize) -> Option<Location> {
        Some(self.landmarks.location(self.text?, offset))
    }
}

/// The text of a span; empty if the input was tokens.
pub(super) fn slice(text: Option<&str>, span: Span) -> &str {
    text.and_then(|text| text.get(span.range())).unwrap_or("")
}
