//! How a level and a parse end.

use std::cmp::Ordering;

use forkline_table::{Grammar, TerminalId};

use crate::source::{Cursor, Source};
use crate::{Error, Rejection};

#[derive(Debug)]
pub(crate) enum Verdict {
    Accepted,
    Rejected(Stuck),
}

/// What became of a level.
pub(super) enum LevelOutcome {
    /// Some branch has shifted or accepted.
    Passed,
    /// No branch can take what stands at this place, after any ignored text.
    Stuck(Cursor),
}

/// A place at which no branch could go on, and the terminals that some could have taken, ascending.
#[derive(Debug)]
pub(crate) struct Stuck {
    pub(crate) at: Cursor,
    pub(super) expected: Vec<TerminalId>,
}

impl Stuck {
    /// The one of two tokenisations that got further. If they got equally far, both say what was expected.
    pub(super) fn or_further(self, earlier: Option<Self>) -> Self {
        let Some(mut earlier) = earlier else {
            return self;
        };
        match self.at.offset.cmp(&earlier.at.offset) {
            Ordering::Greater => return self,
            Ordering::Equal => earlier.expected.extend(self.expected),
            Ordering::Less => {}
        }
        earlier.expected.sort_unstable();
        earlier.expected.dedup();
        earlier
    }

    /// Adds what stands there. Lines and columns are counted on from an `earlier` rejection, if given.
    pub(crate) fn into_rejection(
        mut self,
        grammar: &Grammar,
        source: &mut impl Source,
        text: Option<&str>,
        earlier: Option<&Rejection>,
    ) -> Result<Rejection, Error> {
        let found = source.found(self.at)?;
        let mut must_be_adjacent = false;
        if let Some((offset, ruled_out)) = source.doubts().map(|it| &it.ruled_out)
            && *offset == self.at.offset
        {
            let was_expected = found.terminal.filter(|id| self.expected.contains(id));
            must_be_adjacent = was_expected.is_some_and(|id| ruled_out.contains(&id));
            self.expected.retain(|id| !ruled_out.contains(id));
        }
        let spelling = text.and_then(|text| text.get(found.span.range()));
        let name = found.terminal.map(|terminal| grammar.name(terminal));
        let described = spelling.filter(|word| !word.is_empty()).or(name);
        Ok(Rejection {
            span: found.span,
            location: text.map(|text| Rejection::locate(text, found.span.start(), earlier)),
            found: described.unwrap_or("a dedent to no open block").to_owned(),
            terminal: found.terminal,
            expected: self.expected,
            ambiguous: None,
            must_be_adjacent,
        })
    }
}
