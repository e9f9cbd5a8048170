//! From the steps of a derivation to a tree, in one pass from right to left.

use forkline_table::{Grammar, NonterminalId, RuleId, Shape, Symbol};

use super::{Placeholders, Shaping, Slot};
use crate::forest::derivations::DerivationStep;

/// The `start` of a node without tokens. Its offset depends on a token further left, which comes
/// later, so until the end of the pass its `end` is an index into `Builder::gaps`.
const EMPTY: u32 = u32::MAX;

/// A rule whose children are not all finished.
struct OpenRule {
    rule: RuleId,
    /// How many children are still to come, which is also the index of the current one.
    remaining: u32,
    /// Where its children start in `finished`.
    first: u32,
    start: u32,
    end: u32,
}

/// Without `PLACEHOLDERS`, it is compiled to code that spends nothing on them.
struct Builder<'g, const PLACEHOLDERS: bool> {
    grammar: &'g Grammar,
    shaping: Shaping,
    open: Vec<OpenRule>,
    /// Nodes whose parent is not finished, from right to left.
    finished: Vec<Slot>,
    slots: Vec<Slot>,
    /// For each gap between tokens that holds an empty node, where the token before it ends.
    gaps: Vec<u32>,
    /// Whether an empty node waits for the next token to add an entry to `gaps`.
    is_gap_open: bool,
}

/// The nodes of the tree, in which siblings are adjacent and parents come later. The root is last.
/// With `PLACEHOLDERS`, `placeholders` has an entry for each step.
pub(super) fn build<const PLACEHOLDERS: bool>(
    grammar: &Grammar,
    steps: &[DerivationStep],
    placeholders: &[Placeholders],
    shaping: Shaping,
    offset: u32,
) -> Vec<Slot> {
    let mut builder = Builder::<PLACEHOLDERS> {
        grammar,
        shaping,
        open: Vec::new(),
        finished: Vec::new(),
        slots: Vec::new(),
        gaps: Vec::new(),
        is_gap_open: false,
    };
    // The entry of each open rule.
    let mut open_entries: Vec<Placeholders> = Vec::new();
    for (index, &step) in steps.iter().enumerate() {
        if PLACEHOLDERS {
            if let Some(parent) = open_entries.last() {
                builder.placeholders(placeholders[index].after, parent.owner);
            }
            if let DerivationStep::Rule(_) = step {
                open_entries.push(placeholders[index]);
            }
        }
        if let Some(parent) = builder.open.last_mut() {
            parent.remaining -= 1;
        }
        match step {
            DerivationStep::Token(start, end) => builder.token(start, end),
            DerivationStep::Rule(rule) => builder.open.push(OpenRule {
                rule,
                remaining: grammar.rule(rule).rhs().len() as u32,
                first: builder.finished.len() as u32,
                start: EMPTY,
                end: 0,
            }),
        }
        while let Some(node) = builder.open.pop_if(|node| node.remaining == 0) {
            if PLACEHOLDERS && let Some(entry) = open_entries.pop() {
                builder.placeholders(entry.leading, entry.owner);
            }
            builder.close(&node);
        }
    }
    builder.finish(offset)
}

impl<const PLACEHOLDERS: bool> Builder<'_, PLACEHOLDERS> {
    /// Placeholders are empty nodes, and get their offsets in the same way.
    fn placeholders(&mut self, count: u32, owner: NonterminalId) {
        self.is_gap_open |= count > 0;
        let slot = Slot::placeholder(owner, EMPTY, self.gaps.len() as u32);
        self.finished
            .extend(std::iter::repeat_n(slot, count as usize));
    }

    fn token(&mut self, start: u32, end: u32) {
        if std::mem::take(&mut self.is_gap_open) {
            self.gaps.push(end);
        }
        let parent = self.open.last().expect("a derivation starts with a rule");
        let symbol = self.grammar.rule(parent.rule).rhs()[parent.remaining as usize];
        let Symbol::Terminal(terminal) = symbol else {
            unreachable!("a token stands for a terminal")
        };
        let first = self.finished.len();
        self.finished.push(Slot::token(terminal, start, end));
        self.add_child(first, start, end);
    }

    fn close(&mut self, node: &OpenRule) {
        let rule = self.grammar.rule(node.rule);
        let (first, is_root) = (node.first as usize, self.open.is_empty());
        let is_inlined = match self.grammar.nonterminal(rule.lhs()).shape() {
            Shape::Helper => !is_root,
            _ if self.shaping == Shaping::Raw => false,
            Shape::Inlined => !is_root,
            Shape::InlinedIfSingle => self.finished.len() == first + 1 && rule.alias().is_none(),
            _ => false,
        };
        if !is_inlined {
            let from = self.slots.len() as u32;
            self.slots.extend(self.finished.drain(first..).rev());
            let mut end = node.end;
            if node.start == EMPTY {
                self.is_gap_open = true;
                end = self.gaps.len() as u32;
            }
            let children = from..self.slots.len() as u32;
            self.finished
                .push(Slot::rule(node.rule, node.start, end, children));
        }
        self.add_child(first, node.start, node.end);
    }

    /// Widens the parent's span by a finished child, whose nodes are `finished[first..]`. Then
    /// removes those if the parent's rule drops that child.
    fn add_child(&mut self, first: usize, start: u32, end: u32) {
        let Some(parent) = self.open.last_mut() else {
            return;
        };
        parent.start = parent.start.min(start);
        parent.end = parent.end.max(end);
        let rule = self.grammar.rule(parent.rule);
        if self.shaping == Shaping::Shaped && rule.drops(parent.remaining as usize) {
            self.finished.truncate(first);
        }
    }

    /// Links children to parents. Puts each empty node after the token before it, within its parent.
    fn finish(mut self, offset: u32) -> Vec<Slot> {
        self.gaps.push(offset);
        let mut slots = self.slots;
        slots.append(&mut self.finished);
        for index in (0..slots.len()).rev() {
            let mut slot = slots[index];
            if slot.start == EMPTY {
                let mut offset = self.gaps[slot.end as usize];
                if let Some(parent) = slots.get(slot.parent as usize) {
                    offset = offset.min(parent.end).max(parent.start);
                }
                (slot.start, slot.end) = (offset, offset);
                slots[index] = slot;
            }
            for child in slot.children() {
                slots[child as usize].parent = index as u32;
            }
        }
        slots
    }
}
