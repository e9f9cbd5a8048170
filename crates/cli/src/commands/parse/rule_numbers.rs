//! The rule numbers of one derivation after another, as text that is rewritten only where they part.

use forkline::{Grammar, RuleId};

use super::selection::Listed;
use crate::output::json::push_number;
use crate::text::Order;

pub(super) struct RuleNumbers<'g> {
    grammar: &'g Grammar,
    order: Order,
    separator: u8,
    /// What a rule's number exceeds its index by.
    offset: usize,
    /// The length of the text of a written start rule, which is no step.
    start: usize,
    /// Each number, followed by the separator.
    text: Vec<u8>,
    /// Where the text of each step of the derivation ends. A token has none of its own.
    ends: Vec<usize>,
}

impl<'g> RuleNumbers<'g> {
    pub(super) fn new(grammar: &'g Grammar, order: Order, separator: u8) -> Self {
        let (offset, mut text) = (grammar.rule_number(RuleId::START), Vec::new());
        if grammar.is_augmented() {
            push_number(&mut text, offset);
            text.push(separator);
        }
        Self {
            grammar,
            order,
            separator,
            offset,
            start: text.len(),
            text,
            ends: Vec::new(),
        }
    }

    /// Must be given every derivation of a listing, in turn.
    pub(super) fn update(&mut self, next: Listed) {
        if self.order == Order::Leftmost {
            // What two derivations share is a beginning only in the rightmost order.
            self.text.clear();
            for rule in self.order.arrange(self.grammar, next.derivation.rules()) {
                push_number(&mut self.text, self.grammar.rule_number(rule));
                self.text.push(self.separator);
            }
            return;
        }
        self.ends.truncate(next.kept);
        self.text
            .truncate(self.ends.last().copied().unwrap_or(self.start));
        for step in next.derivation.steps_from(next.kept) {
            if let Some(rule) = step {
                push_number(&mut self.text, rule.index() + self.offset);
                self.text.push(self.separator);
            }
            self.ends.push(self.text.len());
        }
    }

    pub(super) fn as_bytes(&self) -> &[u8] {
        self.text.split_last().map_or(&[], |(_, numbers)| numbers)
    }
}
