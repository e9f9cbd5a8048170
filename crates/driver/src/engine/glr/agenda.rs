//! The reductions under way at one level, in the order that the reducer needs: newest level first.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use forkline_table::RuleId;

use crate::engine::gss::{Gss, LevelId, VertexId};
use crate::forest::sppf::{NodeId, PackedNode};

/// A reduction that has popped the symbols of `rule` from `dot` on, and stands on `vertex`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reduction {
    /// The level of `vertex`, which alone decides the order of reductions.
    pub(super) level: LevelId,
    pub(super) vertex: VertexId,
    pub(super) rule: RuleId,
    pub(super) dot: u32,
    /// The forest node of what it has popped.
    pub(super) popped: NodeId,
    /// The node on which it began.
    pub(super) top: VertexId,
}

impl Reduction {
    /// The same reduction once it has popped one more symbol, with that symbol's label as its `popped`.
    #[inline(always)]
    pub(super) fn over(mut self, gss: &Gss, label: NodeId, to: VertexId) -> Self {
        (self.level, self.vertex) = (gss.level(to), to);
        (self.dot, self.popped) = (self.dot - 1, label);
        self
    }

    /// The packed node that popping `left` makes.
    #[inline(always)]
    pub(super) fn packed(self, left: NodeId) -> PackedNode {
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

/// A priority queue in three parts. Most reductions arrive nearly in order, and so never meet the heap.
#[derive(Debug, Default)]
pub(super) struct Agenda {
    /// The lowest level that work has reached.
    lowest: LevelId,
    /// Work at that level.
    current: Vec<Reduction>,
    /// Work at lower levels, the highest last.
    sorted: Vec<Reduction>,
    /// Work at lower levels that would have gone deep into `sorted`.
    heap: BinaryHeap<Reduction>,
}

impl Agenda {
    #[inline]
    pub(super) fn begin(&mut self, level: LevelId) {
        self.current.clear();
        self.sorted.clear();
        self.heap.clear();
        self.lowest = level;
    }

    #[inline(always)]
    pub(super) fn add(&mut self, reduction: Reduction) {
        const NEAR: usize = 4;
        if reduction.level >= self.lowest {
            return self.current.push(reduction);
        }
        let nearest = self.sorted.iter().rev().take(NEAR);
        match nearest
            .take_while(|other| other.level > reduction.level)
            .count()
        {
            0 => self.sorted.push(reduction),
            NEAR => self.heap.push(reduction),
            higher => self.sorted.insert(self.sorted.len() - higher, reduction),
        }
    }

    #[inline(always)]
    pub(super) fn next(&mut self) -> Option<Reduction> {
        self.current.pop().or_else(|| {
            let reduction = if self.sorted.last() >= self.heap.peek() {
                self.sorted.pop()
            } else {
                self.heap.pop()
            }?;
            debug_assert!(reduction.level <= self.lowest, "work goes down");
            self.lowest = reduction.level;
            Some(reduction)
        })
    }
}

/// For each node that a pass has made, the reductions that stand on it and wait for its later edges.
#[derive(Debug, Default)]
pub(super) struct Waiting {
    /// The index of the pass's first node.
    pub(super) first_node: usize,
    /// For each node, the head of its list in `lists`.
    newest: Vec<WaitingId>,
    lists: Vec<(Reduction, WaitingId)>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct WaitingId(u32);

impl Waiting {
    #[inline]
    pub(super) fn begin(&mut self, first_node: usize) {
        self.newest.clear();
        self.lists.clear();
        self.first_node = first_node;
    }

    /// Notes the pass's next node, with an empty list.
    #[inline(always)]
    pub(super) fn add_node(&mut self) {
        self.newest.push(WaitingId(u32::MAX));
    }

    /// Keeps a reduction if it stands on a node of this pass. No other vertex gets more edges.
    #[inline(always)]
    pub(super) fn add(&mut self, reduction: Reduction) {
        let place = reduction.vertex.index().wrapping_sub(self.first_node);
        if let Some(newest) = self.newest.get_mut(place) {
            let older = std::mem::replace(newest, WaitingId(self.lists.len() as u32));
            self.lists.push((reduction, older));
        }
    }

    #[inline(always)]
    pub(super) fn newest(&self, node: VertexId) -> WaitingId {
        self.newest[node.index() - self.first_node]
    }

    /// A waiting reduction, and the one that came to its node before it.
    #[inline(always)]
    pub(super) fn get(&self, id: WaitingId) -> Option<(Reduction, WaitingId)> {
        self.lists.get(id.0 as usize).copied()
    }
}
