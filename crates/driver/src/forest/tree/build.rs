//! From the steps of a derivation to a tree, in one pass from right to left.

use forkline_table::{Grammar, RuleId, Shape, Symbol};

use super::{Shaping, Slot};
use crate::forest::derivation::Step;

/// The `start` of a node without tokens. Until it is placed, its `end` is the number of its gap.
const EMPTY: u32 = u32::MAX;

/// A rule whose children are under way.
struct Frame {
    rule: RuleId,
    /// How many children are still to come, which is also the place of the one last begun.
    remaining: u32,
    /// Where its children start in `finished`.
    first: u32,
    start: u32,
    end: u32,
}

struct Builder<'g> {
    grammar: &'g Grammar,
    shaping: Shaping,
    frames: Vec<Frame>,
    /// Nodes whose parent is not finished, from right to left.
    finished: Vec<Slot>,
    slots: Vec<Slot>,
    /// For each gap between tokens that holds an empty node, where the token before it ends.
    gaps: Vec<u32>,
    is_gap_open: bool,
}

/// The nodes of the tree, in which siblings are adjacent and parents come later. The root is last.
pub(super) fn build(grammar: &Grammar, steps: &[Step], shaping: Shaping, offset: u32) -> Vec<Slot> {
    let mut builder = Builder {
        grammar,
        shaping,
        frames: Vec::new(),
        finished: Vec::new(),
        slots: Vec::new(),
        gaps: Vec::new(),
        is_gap_open: false,
    };
    for &step in steps {
        if let Some(parent) = builder.frames.last_mut() {
            parent.remaining -= 1;
        }
        match step {
            Step::Token { start, end } => builder.token(start, end),
            Step::Rule(rule) => builder.frames.push(Frame {
                rule,
                remaining: grammar.rule(rule).rhs().len() as u32,
                first: builder.finished.len() as u32,
                start: EMPTY,
                end: 0,
            }),
        }
        while let Some(frame) = builder.frames.pop_if(|frame| frame.remaining == 0) {
            builder.close(&frame);
        }
    }
    builder.finish(offset)
}

impl Builder<'_> {
    fn token(&mut self, start: u32, end: u32) {
        if std::mem::take(&mut self.is_gap_open) {
            self.gaps.push(end);
        }
        let parent = self.frames.last().expect("a derivation starts with a rule");
        let symbol = self.grammar.rule(parent.rule).rhs()[parent.remaining as usize];
        let Symbol::Terminal(terminal) = symbol else {
            unreachable!("a token stands for a terminal")
        };
        let first = self.finished.len();
        self.finished.push(Slot::token(terminal, start, end));
        self.hand_up(first, start, end);
    }

    fn close(&mut self, frame: &Frame) {
        let rule = self.grammar.rule(frame.rule);
        let (first, is_root) = (frame.first as usize, self.frames.is_empty());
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
            let mut end = frame.end;
            if frame.start == EMPTY {
                self.is_gap_open = true;
                end = self.gaps.len() as u32;
            }
            let children = from..self.slots.len() as u32;
            self.finished
                .push(Slot::rule(frame.rule, frame.start, end, children));
        }
        self.hand_up(first, frame.start, frame.end);
    }

    /// Tells the parent of a child that left the nodes from `first` on. Even a dropped one widens it.
    fn hand_up(&mut self, first: usize, start: u32, end: u32) {
        let Some(parent) = self.frames.last_mut() else {
            return;
        };
        parent.start = parent.start.min(start);
        parent.end = parent.end.max(end);
        let rule = self.grammar.rule(parent.rule);
        if self.shaping == Shaping::Shaped && rule.drops(parent.remaining as usize) {
            self.finished.truncate(first);
        }
    }

    /// Links children to parents, and puts each empty node after the token before it, but inside its parent.
    fn finish(mut self, offset: u32) -> Vec<Slot> {
        self.gaps.push(offset);
        let mut slots = self.slots;
        slots.append(&mut self.finished);
        for index in (0..slots.len()).rev() {
            let mut slot = slots[index];
            if slot.start == EMPTY {
                let mut place = self.gaps[slot.end as usize];
                if let Some(parent) = slots.get(slot.parent as usize) {
                    place = place.min(parent.end).max(parent.start);
                }
                (slot.start, slot.end) = (place, place);
                slots[index] = slot;
            }
            for child in slot.children() {
                slots[child as usize].parent = index as u32;
            }
        }
        slots
    }
}
