//! Ambiguity that comes from the lexer.

use forkline_table::TerminalId;

/// Two terminals that both match at the start of a text. Such a text can be cut in two ways, so it
/// may have two derivations even though no sentence has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Overlap {
    pub(super) terminals: [TerminalId; 2],
    pub(super) text: String,
}

impl Overlap {
    /// The terminals.
    pub fn terminals(&self) -> [TerminalId; 2] {
        self.terminals
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }
}
