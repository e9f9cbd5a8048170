//! Popping all edges of a node at once, where a parse is dense.
//!
//! There, most edges lead a reduction to where another has got before it. An [`EdgeSet`] holds a node's
//! targets as bits, so the few that are new are found 64 at a time. Nothing is written for the others:
//! the edges' labels are in rows, the reduction puts what it has popped in a column, and the two imply
//! the packed nodes. So the cubic part of the work is a few operations on words.

mod edge_set;

use forkline_table::StateId;

pub(super) use self::edge_set::EdgeSet;
use super::agenda::Reduction;
use crate::engine::context::Context;
use crate::engine::gss::{Gss, VertexId};
use crate::engine::memo::{Lookup, Memo};
use crate::engine::sink::{ItemAt, OpenColumnId, Rows, Sink};
use crate::forest::sppf::{NodeId, ones};

/// A state is dense once this many edges of one pop were duplicates. Many edges alone are not enough:
/// in a palindrome each leads somewhere new. With fewer, a stretch may end while its rows and columns
/// still take more room than its packed nodes would.
pub(in crate::engine) const DENSE_DUPLICATES: u64 = 40;
/// The fewest edges that are worth a set.
pub(in crate::engine) const DENSE_EDGES: usize = 8;

pub(super) enum DensePop<'d, E> {
    /// The node has too few edges, or its rows or the column clash. It must be popped edge by edge.
    Declined,
    /// The edges that lead where this item has not been, each with its index in the rows, and the column.
    Done(E, &'d Rows, OpenColumnId),
}

#[derive(Debug, Default)]
pub(super) struct Dense {
    fewest_duplicates: u64,
    fewest_edges: usize,
    /// For each state, whether its nodes get edge sets. Most inputs leave it empty.
    is_dense: Vec<bool>,
    by_node: Vec<Option<Box<EdgeSet>>>,
    set_bytes: usize,
    pub(super) popper: Popper,
}

/// Pops edge sets, and knows where that has taken each item.
#[derive(Debug, Default)]
pub(super) struct Popper {
    /// For an item and 64 keys of vertices, a bit for each to which a dense pop has taken it in this pass.
    reached: Memo<u64>,
    /// A bit for each edge of the set being popped that leads somewhere new.
    is_new: Vec<u64>,
}

impl Dense {
    pub(super) fn reset(&mut self, fewest_duplicates: u64, fewest_edges: usize) {
        debug_assert!(fewest_edges >= 1);
        self.forget_from(0);
        self.is_dense.clear();
        (self.fewest_duplicates, self.fewest_edges) = (fewest_duplicates, fewest_edges);
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.by_node) + self.set_bytes + self.popper.reached.bytes()
    }

    #[inline(always)]
    pub(super) fn is_switched_on(&self) -> bool {
        self.fewest_duplicates != u64::MAX
    }

    #[inline(always)]
    pub(super) fn applies_to(&self, state: StateId) -> bool {
        self.is_dense.get(state.index()) == Some(&true)
    }

    /// Takes note of how many duplicates one pop of a node in this state has met.
    #[inline(always)]
    pub(super) fn note_duplicates(&mut self, state: StateId, duplicates: u64) {
        if duplicates >= self.fewest_duplicates {
            let states = self.is_dense.len().max(state.index() + 1);
            self.is_dense.resize(states, false);
            self.is_dense[state.index()] = true;
        }
    }

    #[inline(always)]
    pub(super) fn begin_pass(&mut self, unmoved: usize) {
        self.forget_from(unmoved);
        self.popper.reached.clear();
    }

    /// Drops the sets of the nodes from index `first` on.
    #[inline]
    fn forget_from(&mut self, first: usize) {
        if first < self.by_node.len() {
            let dropped = self.by_node.drain(first..).flatten();
            let freed: usize = dropped.map(|set| set.bytes()).sum();
            self.set_bytes -= freed;
            // The dense stretch is over, and the next may be too short to pay for rows and columns.
            if freed > 0 && self.set_bytes == 0 {
                self.is_dense.clear();
            }
        }
    }

    /// The parse has gone back, so no node of the open level or a later one may stay in a row. They start
    /// at index `first`.
    pub(super) fn rewind(&mut self, gss: &Gss, sink: &mut impl Sink, first: usize) {
        for set in self.by_node.iter().skip(first).flatten() {
            sink.cut_rows(&set.rows, gss.open_level());
        }
        self.forget_from(first);
    }

    /// Pops a reduction along all edges of its node, which is of a closed level.
    #[inline(always)]
    pub(super) fn pop<'d, S: Sink>(
        &'d mut self,
        cx: &mut Context<'_>,
        sink: &mut S,
        reduction: Reduction,
    ) -> DensePop<'d, impl Iterator<Item = (usize, (NodeId, VertexId))> + use<'d, S>> {
        let vertex = reduction.vertex;
        if self.by_node.len() <= vertex.index() {
            self.by_node.resize_with(vertex.index() + 1, || None);
        }
        let slot = &mut self.by_node[vertex.index()];
        if slot.is_none() && cx.gss.edges(vertex).nth(self.fewest_edges - 1).is_some() {
            let edges = cx.gss.edges(vertex).map(|(_, edge)| (edge.label, edge.to));
            let set = EdgeSet::new(edges.collect(), |to| to.index() as u32);
            self.set_bytes += slot.insert(Box::new(set)).bytes();
        }
        match slot {
            Some(set) => self.popper.pop(cx, sink, set, reduction),
            None => DensePop::Declined,
        }
    }
}

impl Popper {
    /// Pops a reduction along all edges of a set, which is of a closed level.
    #[inline(always)]
    pub(super) fn pop<'d, S: Sink>(
        &'d mut self,
        cx: &mut Context<'_>,
        sink: &mut S,
        set: &'d mut EdgeSet,
        reduction: Reduction,
    ) -> DensePop<'d, impl Iterator<Item = (usize, (NodeId, VertexId))> + use<'d, S>> {
        debug_assert!(reduction.level < cx.gss.open_level());
        let (vertex, rule, dot) = (reduction.vertex, reduction.rule, reduction.dot);
        // A set that was made to find the expected terminals has no rows yet.
        if set.rows.ids.is_empty() && !set.rows.clash {
            let symbol = cx.table().grammar().rule(rule).rhs()[dot as usize - 1];
            set.rows = sink.add_rows(&cx.gss, vertex, symbol, &set.edges);
        }
        let item = cx.cells.rule(rule).item(dot);
        let at = ItemAt { item, vertex };
        let column = (!set.rows.clash).then(|| sink.add_to_column(&cx.gss, at, reduction.popped));
        let Some(column) = column.flatten() else {
            return DensePop::Declined;
        };
        cx.meter.stats.edge_visits += set.edges.len() as u64;

        let unreached =
            |first_vertex, targets: u64| match self.reached.entry(item, first_vertex / 64) {
                Lookup::Found(reached) => targets & !std::mem::replace(reached, *reached | targets),
                Lookup::Missing(vacancy) => vacancy.insert(targets),
            };
        self.is_new.clear();
        set.targets.for_picked(unreached, |place| {
            if self.is_new.is_empty() {
                self.is_new.resize(set.edges.len().div_ceil(64), 0);
            }
            self.is_new[place as usize / 64] |= 1 << (place % 64);
        });
        // In the edges' own order, so that the forest's nodes are made in the same order as without sets.
        let words = self.is_new.iter().enumerate();
        let places =
            words.flat_map(|(word, &bits)| ones(bits).map(move |bit| 64 * word + bit as usize));
        let EdgeSet { edges, rows, .. } = &*set;
        let new_edges = places.map(|place| (place, edges[place]));
        DensePop::Done(new_edges, rows, column)
    }
}
