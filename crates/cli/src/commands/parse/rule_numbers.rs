//! The rule numbers of one derivation after another, as text that is rewritten only where they part.

use super::selection::Listed;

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
        let steps = next.derivation.steps_from(next.kept);
        self.ends.extend(steps.map(|step| {
            if let Some(rule) = step {
                push_digits(&mut self.text, rule.index());
                self.text.push(self.separator);
            }
            self.text.len()
        }));
    }

    pub(super) fn as_bytes(&self) -> &[u8] {
        self.text.split_last().map_or(&[], |(_, numbers)| numbers)
    }
}

#[inline]
fn push_digits(text: &mut Vec<u8>, mut number: usize) {
    let start = text.len();
    while number >= 10 {
        text.push(b'0' + (number % 10) as u8);
        number /= 10;
    }
    text.push(b'0' + number as u8);
    text[start..].reverse();
}
