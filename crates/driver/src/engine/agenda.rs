//! The reductions under way at one level, in the order that the reducer needs: newest level first.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use forkline_table::RuleId;

use super::stack::{LevelId, VertexId};
use crate::forest::sppf::{NodeId, PackedNode};

/// A reduction that has popped the symbols of `rule` from `dot` on, and stands on `vertex`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reduction {
    pub(super) level: LevelId,
    pub(super) vertex: VertexId,
    pub(super) rule: RuleId,
    pub(super) dot: u32,
    /// The forest node of what it has popped.
    pub(super) popped: NodeId,
    /// Where it began.
    pub(super) top: VertexId,
}

impl Reduction {
    /// What it has popped once it pops `left`.
    #[inline(always)]
    pub(super) fn packing(self, left: NodeId) -> PackedNode {
        PackedNode {
            rule: self.rule,
            left,
            rest: self.popped,
        }
    }
}

impl Ord for Reduction {
    fn cmp(&self, other: &Self) -> Ordering {
        self.level.cmp(&other.level)
    }
}

impl PartialOrd for Reduction {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Reduction {
    fn eq(&self, other: &Self) -> bool {
        self.level == other.level
    }
}

impl Eq for Reduction {}

/// The reductions under way.
#[derive(Clone, Debug, Default)]
pub(super) struct Agenda {
    /// The lowest level that work has reached.
    reached: LevelId,
    now: Vec<Reduction>,
    /// Work for lower levels. Most of it arrives nearly in order, and so needs no heap.
    sorted: Vec<Reduction>,
    unsorted: BinaryHeap<Reduction>,
    /// Linked lists of waiting reductions, and the head of one for each node of this pass.
    waiting: Vec<(Reduction, WaitingId)>,
    newest_waiting: Vec<WaitingId>,
    pub(super) first_node: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct WaitingId(u32);

impl WaitingId {
    const NONE: Self = Self(u32::MAX);
}

impl Agenda {
    /// Starts a pass at `level`, whose new nodes will be those from `first_node` on.
    #[inline]
    pub(super) fn begin(&mut self, level: LevelId, first_node: usize) {
        self.now.clear();
        self.sorted.clear();
        self.unsorted.clear();
        self.waiting.clear();
        self.newest_waiting.clear();
        (self.reached, self.first_node) = (level, first_node);
    }

    /// Notes the pass's next node, at which nothing waits yet.
    #[inline(always)]
    pub(super) fn add_node(&mut self) {
        self.newest_waiting.push(WaitingId::NONE);
    }

    /// Keeps a reduction for its vertex's later edges, if that is a node of this pass.
    #[inline(always)]
    pub(super) fn wait(&mut self, reduction: Reduction) {
        let place = (reduction.vertex.0 as usize).wrapping_sub(self.first_node);
        if let Some(newest) = self.newest_waiting.get_mut(place) {
            let older = std::mem::replace(newest, WaitingId(self.waiting.len() as u32));
            self.waiting.push((reduction, older));
        }
    }

    #[inline(always)]
    pub(super) fn newest_waiting(&self, node: VertexId) -> WaitingId {
        self.newest_waiting[node.0 as usize - self.first_node]
    }

    /// A waiting reduction, and the one that came to its node before it.
    #[inline(always)]
    pub(super) fn waiting(&self, id: WaitingId) -> Option<(Reduction, WaitingId)> {
        self.waiting.get(id.0 as usize).copied()
    }

    #[inline(always)]
    pub(super) fn add(&mut self, reduction: Reduction) {
        const NEAR: usize = 4;
        if reduction.level >= self.reached {
            return self.now.push(reduction);
        }
        let is_higher = |other: &&Reduction| other.level > reduction.level;
        match self
            .sorted
            .iter()
            .rev()
            .take(NEAR)
            .take_while(is_higher)
            .count()
        {
            0 => self.sorted.push(reduction),
            NEAR => self.unsorted.push(reduction),
            higher => self.sorted.insert(self.sorted.len() - higher, reduction),
        }
    }

    #[inline(always)]
    pub(super) fn next(&mut self) -> Option<Reduction> {
        self.now.pop().or_else(|| {
            let is_sorted_next = self.sorted.last() >= self.unsorted.peek();
            let reduction = if is_sorted_next {
                self.sorted.pop()
            } else {
                self.unsorted.pop()
            }?;
            self.reached = reduction.level;
            Some(reduction)
        })
    }
}
