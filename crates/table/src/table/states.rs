//! What each state of a table holds besides its transitions.

use std::ops::Range;

use super::lalr::Place;
use super::lr0::Lr0;
use super::stems::StemId;
use crate::sets::{SetId, bytes_of};
use crate::{RuleId, StateId};

#[derive(Clone, Debug)]
struct State {
    core: StateId,
    reductions: Range<u32>,
    lookaheads: Range<u32>,
}

/// A rule, and the terminals on which it is reduced.
pub(super) type Reduction = (RuleId, SetId);

#[derive(Debug)]
pub(super) struct States {
    states: Vec<State>,
    reductions: Vec<Reduction>,
    lookaheads: Vec<SetId>,
}

impl States {
    pub(super) fn new() -> Self {
        Self {
            states: Vec::new(),
            reductions: Vec::new(),
            lookaheads: Vec::new(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.states.len()
    }

    /// Adds a state with the items of `core`, where `lookaheads` gives those of each stem.
    pub(super) fn push(
        &mut self,
        lr0: &Lr0,
        core: StateId,
        lookaheads: impl Fn(StemId, Place) -> SetId,
    ) {
        let (first_reduction, first_lookahead) = (self.reductions.len(), self.lookaheads.len());
        for (index, &stem) in lr0.kernels.of(core).iter().enumerate() {
            let set = lookaheads(stem, Place::Kernel(index));
            self.lookaheads.push(set);
            let rules = lr0.stems.completed(stem).iter();
            self.reductions.extend(rules.map(|&rule| (rule, set)));
        }
        for (index, root) in lr0.transitions.gotos.row(core).symbols.iter().enumerate() {
            let root = StemId(root as u32);
            for &rule in lr0.stems.completed(root) {
                let set = lookaheads(root, Place::Closure(index));
                self.reductions.push((rule, set));
            }
        }
        self.reductions[first_reduction..].sort_unstable();
        self.states.push(State {
            core,
            reductions: first_reduction as u32..self.reductions.len() as u32,
            lookaheads: first_lookahead as u32..self.lookaheads.len() as u32,
        });
    }

    pub(super) fn core(&self, state: StateId) -> StateId {
        self.states[state.index()].core
    }

    /// A state's reductions, by ascending rule.
    #[inline]
    pub(super) fn reductions(&self, state: StateId) -> &[Reduction] {
        let range = &self.states[state.index()].reductions;
        &self.reductions[range.start as usize..range.end as usize]
    }

    /// Puts no more reductions than it had in the place of a state's own.
    pub(super) fn narrow_reductions(&mut self, state: StateId, reductions: &[Reduction]) {
        let range = &mut self.states[state.index()].reductions;
        debug_assert!(reductions.len() <= range.len());
        range.end = range.start + reductions.len() as u32;
        self.reductions[range.start as usize..range.end as usize].copy_from_slice(reductions);
    }

    /// The lookaheads of each stem of a state's kernel.
    pub(super) fn lookaheads(&self, state: StateId) -> &[SetId] {
        let range = &self.states[state.index()].lookaheads;
        &self.lookaheads[range.start as usize..range.end as usize]
    }

    /// Drops states; the others close up.
    pub(super) fn retain(&mut self, keep: &[bool]) {
        let mut keep = keep.iter();
        self.states.retain(|_| keep.next() == Some(&true));
    }

    pub(super) fn sets_mut(&mut self) -> impl Iterator<Item = &mut SetId> {
        let of_reductions = self.reductions.iter_mut().map(|(_, set)| set);
        of_reductions.chain(&mut self.lookaheads)
    }

    pub(super) fn bytes(&self) -> usize {
        bytes_of(&self.states) + bytes_of(&self.reductions) + bytes_of(&self.lookaheads)
    }
}
