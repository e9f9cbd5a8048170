//! The steps of a forest's only derivation, read in place.
//!
//! A derivation lists each rule before its children, last first. That is the post-order backwards, so
//! between links the steps are simply the forest's entries.

use std::ops::Range;

use forkline_table::{LimitError, RuleId};

use super::steps::Steps;
use crate::forest::Forest;
use crate::forest::budget::Budget;
use crate::forest::derivations::DerivationStep;
use crate::forest::sppf::{Entry, NodeId, PackedNode, Sppf, Stored};

/// Why a walk broke off.
pub(super) enum Obstacle {
    Choice,
    Limit(LimitError),
}

/// What a walk has still to read.
enum Pending {
    Node(NodeId),
    Entries(Range<u32>),
}

/// One walk from the root, which breaks off at the first choice.
pub(super) struct Walk<'f> {
    sppf: &'f Sppf,
    budget: Budget,
    pending: Vec<Pending>,
    /// The index of the first of the entries that are being read.
    first: usize,
    /// The steps so far, and the entries that are being read.
    steps: u64,
    pub(super) obstacle: Option<Obstacle>,
}

impl<'f> Walk<'f> {
    pub(super) fn new(forest: &'f Forest) -> Self {
        Self {
            sppf: &forest.sppf,
            budget: forest.budget(),
            pending: vec![Pending::Node(forest.sppf.root())],
            first: 0,
            steps: 0,
            obstacle: None,
        }
    }

    pub(super) fn steps(&mut self) -> impl Steps {
        WalkSteps {
            entries: &[],
            walk: self,
        }
    }

    /// The next step and the entries to read after it, when `unread` is empty or ends in a link.
    #[inline(never)]
    fn leave_entries(&mut self, unread: &[Entry]) -> Option<(DerivationStep, &'f [Entry])> {
        self.steps -= unread.len() as u64;
        let mut next = match unread.last() {
            Some(&link) => self.follow(link)?,
            None => self.pending.pop()?,
        };
        loop {
            next = match next {
                Pending::Entries(range) => {
                    self.first = range.start as usize;
                    let entries = &self.sppf.entries[self.first..range.end as usize];
                    let (&last, before) = entries.split_last()?;
                    if let Some(step) = DerivationStep::of(last) {
                        self.steps += entries.len() as u64;
                        return Some((step, before));
                    }
                    self.follow(last)?
                }
                Pending::Node(node) if !node.is_symbol() => {
                    Pending::Entries(self.sppf.extent(node))
                }
                Pending::Node(node) => {
                    let Stored::Symbol(nonterminal, packed) = self.sppf.get(node) else {
                        unreachable!("the node is a symbol node")
                    };
                    if packed.len() > 1 {
                        return self.break_off(Obstacle::Choice);
                    } else if let Err(error) = self.budget.check(self.steps) {
                        return self.break_off(Obstacle::Limit(error));
                    }
                    let PackedNode { rule, left, rest } = packed.get(0);
                    for child in [left, rest] {
                        if child != NodeId::NONE {
                            self.pending.push(Pending::Node(child));
                        }
                    }
                    if nonterminal.is_some() && rule != RuleId::START {
                        self.steps += 1;
                        return Some((DerivationStep::Rule(rule), &[]));
                    }
                    self.pending.pop()?
                }
            };
        }
    }

    /// A link's target. The entries before the link's extent are put off until after it.
    #[inline(always)]
    fn follow(&mut self, link: Entry) -> Option<Pending> {
        let before = self.first as u32..link.extent_start();
        if !before.is_empty() {
            self.pending.push(Pending::Entries(before));
        }
        link.target().map(Pending::Node)
    }

    #[cold]
    fn break_off<T>(&mut self, obstacle: Obstacle) -> Option<T> {
        self.obstacle = Some(obstacle);
        None
    }
}

/// The entries stand apart from the rest of the walk, so that they can stay in registers.
struct WalkSteps<'w, 'f> {
    entries: &'f [Entry],
    walk: &'w mut Walk<'f>,
}

impl Steps for WalkSteps<'_, '_> {}

impl Iterator for WalkSteps<'_, '_> {
    type Item = DerivationStep;

    #[inline(always)]
    fn next(&mut self) -> Option<DerivationStep> {
        if let Some((&last, before)) = self.entries.split_last()
            && let Some(step) = DerivationStep::of(last)
        {
            self.entries = before;
            return Some(step);
        }
        let step;
        (step, self.entries) = self.walk.leave_entries(self.entries)?;
        Some(step)
    }
}
