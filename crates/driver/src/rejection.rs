//! Where and why an input is not a sentence.

use forkline_table::{Grammar, Location, NonterminalId, Span, TerminalId};

use crate::error::place;

/// The first token that no sentence can have where it stands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    pub(crate) span: Span,
    pub(crate) location: Option<Location>,
    pub(crate) found: String,
    pub(crate) terminal: Option<TerminalId>,
    pub(crate) expected: Vec<TerminalId>,
    pub(crate) ambiguous: Option<NonterminalId>,
    /// Whether the token could stand there but for the ignored text before it.
    pub(crate) must_be_adjacent: bool,
}

impl Rejection {
    /// The token's bytes; empty at the end of input.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The token's line and column, if the input was text.
    pub fn location(&self) -> Option<Location> {
        self.location
    }

    /// The token's text or, where it has none, its terminal's name, such as `$end`.
    pub fn found(&self) -> &str {
        &self.found
    }

    /// The token's terminal; `None` for text that no terminal matches.
    pub fn terminal(&self) -> Option<TerminalId> {
        self.terminal
    }

    /// Exactly the terminals that could stand there, in the order of their ids.
    pub fn expected(&self) -> &[TerminalId] {
        &self.expected
    }

    /// The nonterminal with several readings, if that is why the input is rejected, as it is by Bison's
    /// GLR parser. The span and the text found are then those of its stretch, and nothing is expected.
    pub fn ambiguous(&self) -> Option<NonterminalId> {
        self.ambiguous
    }

    /// Whether a line is indented less than its block, but more than the block around that. This is outside
    /// the compatibility promise.
    #[doc(hidden)]
    pub fn is_bad_dedent(&self) -> bool {
        self.terminal.is_none() && self.span.is_empty() && self.ambiguous.is_none()
    }

    /// The line and column of byte `start`, counted on from an `earlier` rejection if there is one.
    pub(crate) fn locate(text: &str, start: usize, earlier: Option<&Self>) -> Location {
        let known = earlier.and_then(|earlier| Some((earlier.location?, earlier.span.start())));
        match known {
            Some((location, from)) if from <= start => {
                location.advanced(text, Span::new(from, start))
            }
            _ => Location::of(text, start),
        }
    }

    pub(crate) fn describe(&self, grammar: &Grammar) -> String {
        const NAMED: usize = 8;
        let named = |id| match grammar.terminal(id) {
            _ if id == TerminalId::END => "end of input".to_owned(),
            terminal if terminal.is_anonymous() => format!("{:?}", terminal.name()),
            terminal => terminal.name().to_owned(),
        };
        let place = place(self.location, self.span);
        if let Some(nonterminal) = self.ambiguous {
            let name = grammar.name(nonterminal);
            return format!("{place}: this {name} has more than one reading");
        }
        let mut names: Vec<String> = self
            .expected
            .iter()
            .take(NAMED)
            .map(|&id| named(id))
            .collect();
        if self.expected.len() > NAMED {
            names.push(format!("{} more", self.expected.len() - NAMED));
        }
        let expected = match names.split_last() {
            None => "nothing".to_owned(),
            Some((last, [])) => last.clone(),
            Some((last, others)) => format!("{} or {last}", others.join(", ")),
        };
        let found = match self.terminal {
            // A token without text is found by its terminal's name.
            Some(id)
                if id == TerminalId::END
                    || self.found == grammar.name(id)
                        && self.location.is_none_or(|_| self.span.is_empty()) =>
            {
                named(id)
            }
            _ => format!("{:?}", self.found),
        };
        match self.must_be_adjacent {
            true => format!("{place}: found {found} after ignored text, which `%noignore` forbids"),
            false => format!("{place}: found {found}, expected {expected}"),
        }
    }
}
