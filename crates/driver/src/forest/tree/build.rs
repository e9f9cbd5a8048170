//! From the steps of a derivation to a tree, in one pass from right to left.

use std::ops::Range;

use forkline_table::{Grammar, RuleId};

use super::TreeOptions;
use super::placeholders::Placeholders;
use super::plan::{Instruction, Plan, RoutineKind};
use super::slot::{Label, Slot, Slots};
use super::steps::{Bounds, Steps};

/// A rule's node whose children are not all finished.
struct OpenNode {
    /// Where its children start in `finished`.
    first: u32,
    /// The bounds of its parent's later children.
    outer: Bounds,
}

/// The nodes made so far.
struct Nodes {
    /// Those whose parent is not finished, from right to left.
    finished: Vec<Slot>,
    slots: Slots,
    /// For each gap between tokens that holds an empty node, where the token before it ends. That token
    /// comes later, so until the end of the pass an empty node's `end` is an index into these.
    gaps: Vec<u32>,
    /// Whether an empty node waits for the next token to add an entry to `gaps`.
    is_gap_open: bool,
}

/// The nodes of a tree, or `None` if the steps break off. A tree without tokens sits at `offset`.
pub(super) fn build(
    grammar: &Grammar,
    options: &TreeOptions,
    mut steps: impl Steps,
    likely_steps: usize,
    placeholders: &[Placeholders],
    offset: u32,
) -> Option<Slots> {
    let mut plan = Plan::new(grammar, options);
    let mut nodes = Nodes {
        finished: Vec::new(),
        slots: Slots::with_room_for(likely_steps),
        gaps: Vec::new(),
        is_gap_open: false,
    };
    let root = steps.rule()?;
    let (lhs, rhs) = (grammar.rule(root).lhs(), grammar.rule(root).rhs());
    if options.is_leaf(grammar, lhs) {
        nodes.add(Label::Leaf(lhs), steps.skip_over(grammar, rhs.len())?, 0..0);
        return Some(nodes.finish(offset));
    }

    let (mut open, mut return_addresses) = (Vec::new(), Vec::new());
    let mut placeholders = placeholders.iter();
    // The bounds of the innermost open node's children so far.
    let mut bounds = Bounds::EMPTY;
    let mut routine = plan.root_routine(root);
    loop {
        while routine.kind == RoutineKind::Chain {
            routine = plan.routine(steps.rule()?);
        }
        if routine.kind == RoutineKind::Node {
            let (first, outer) = (nodes.finished.len() as u32, bounds);
            open.push(OpenNode { first, outer });
            bounds = Bounds::EMPTY;
        }
        let mut address = routine.start;
        // Runs up to the next call.
        loop {
            let instruction = plan.instruction(address);
            address += 1;
            match instruction {
                Instruction::Token(terminal) => {
                    let token = nodes.pass(steps.token()?, &mut bounds);
                    let slot = Slot::new(Label::Token(terminal), token.start, token.end, 0..0);
                    nodes.finished.push(slot);
                    continue;
                }
                Instruction::DropToken => {
                    nodes.pass(steps.token()?, &mut bounds);
                    continue;
                }
                Instruction::Leaf(nonterminal) => {
                    let subtree = steps.skip_over(grammar, 1)?;
                    if subtree != Bounds::EMPTY {
                        nodes.pass(subtree, &mut bounds);
                    }
                    nodes.add(Label::Leaf(nonterminal), subtree, 0..0);
                    continue;
                }
                Instruction::Placeholders => {
                    let here = placeholders.next()?;
                    for _ in 0..here.count {
                        nodes.add(Label::Placeholder(here.owner), Bounds::EMPTY, 0..0);
                    }
                    continue;
                }
                Instruction::Call => break return_addresses.push(address),
                Instruction::TailCall => break,
                Instruction::Return => {}
                Instruction::Close(rule) | Instruction::CloseUnlessSingle(rule) => {
                    let OpenNode { first, outer } = open.pop()?;
                    let is_single = nodes.finished.len() == first as usize + 1;
                    if matches!(instruction, Instruction::Close(_)) || !is_single {
                        nodes.close(rule, bounds, first as usize);
                    }
                    bounds = bounds.with(outer);
                }
            }
            match return_addresses.pop() {
                Some(next) => address = next,
                None => return Some(nodes.finish(offset)),
            }
        }
        routine = plan.routine(steps.rule()?);
    }
}

impl Nodes {
    /// Moves left past some tokens, and widens their parent by them.
    #[inline(always)]
    fn pass(&mut self, tokens: Bounds, parent: &mut Bounds) -> Bounds {
        if self.is_gap_open {
            self.is_gap_open = false;
            self.gaps.push(tokens.end);
        }
        *parent = parent.with(tokens);
        tokens
    }

    /// Adds a finished node, which may be empty.
    #[inline(always)]
    fn add(&mut self, label: Label, mut bounds: Bounds, children: Range<u32>) {
        if bounds.start == Bounds::EMPTY.start {
            self.is_gap_open = true;
            bounds.end = self.gaps.len() as u32;
        }
        let slot = Slot::new(label, bounds.start, bounds.end, children);
        self.finished.push(slot);
    }

    /// Replaces the finished nodes from `first` on by their parent.
    #[inline(always)]
    fn close(&mut self, rule: RuleId, bounds: Bounds, first: usize) {
        let children = self.slots.add_siblings(&self.finished[first..]);
        self.finished.truncate(first);
        self.add(Label::Rule(rule), bounds, children);
    }

    /// Adds the root, and puts each empty node after the token before it, within its parent.
    fn finish(mut self, offset: u32) -> Slots {
        debug_assert_eq!(self.finished.len(), 1);
        let mut slots = self.slots;
        slots.add_root(self.finished[0]);
        if self.gaps.is_empty() && !self.is_gap_open {
            return slots;
        }
        self.gaps.push(offset);
        for index in (0..slots.len()).rev() {
            let slot = slots.get(index);
            if slot.start == Bounds::EMPTY.start {
                let mut offset = self.gaps[slot.end as usize];
                if let Some(parent) = slots.parent(index).map(|parent| slots.get(parent)) {
                    offset = offset.min(parent.end).max(parent.start);
                }
                slots.place(index, offset);
            }
        }
        slots
    }
}
