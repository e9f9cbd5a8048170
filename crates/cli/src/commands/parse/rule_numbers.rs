//! The rule numbers of one derivation after another, as text that is rewritten only where they part.

use super::selection::Listed;
use crate::output::json::push_number;

pub(super) struct RuleNumbers {
    separator: u8,
    /// Each number, followed by the separator.
    text: Vec<u8>,
    /// Where the text of each step of the derivation ends. A token has none of its own.
    ends: Vec<usize>,
}

impl RuleNumbers {
    pub(super) fn new(separator: u8) -> Self {
        Self {
            separator,
            text: Vec::new(),
            ends: Vec::new(),
        }
    }

    /// Must be given every derivation of a listing, in turn.
    pub(super) fn update(&mut self, next: Listed) {
        self.ends.truncate(next.kept);
        self.text.truncate(self.ends.last().copied().unwrap_or(0));
        for step in next.derivation.steps_from(next.kept) {
            if let Some(rule) = step {
                push_number(&mut self.text, rule.index());
                self.text.push(self.separator);
            }
            self.ends.push(self.text.len());
        }
    }

    pub(super) fn as_bytes(&self) -> &[u8] {
        self.text.split_last().map_or(&[], |(_, numbers)| numbers)
    }
}
