//! Reducing once for each level, where a level has many states.
//!
//! Under a large grammar, hundreds of states of one level may await the same symbol, and a reduction would
//! be made again for each. But without precedence, what a stretch derives does not depend on the state
//! before it. So the nodes of a *wide* level count as one, like an Earley set: a reduction that gets to any
//! of them stands on the first, pops the edges of all, and goes on wherever some state has its item.
//!
//! The stack graph keeps an edge for each state, so the other paths need not know of this. A [`WideLevel`]
//! is only an index of it. Any nodes of one level may count as one, so it does no harm to leave some out.
//! This file chooses the levels, and [`reduce`] takes reductions through them.

mod level;
mod reduce;

use std::ops::Range;

use forkline_table::Symbol;

use self::level::{EdgeSets, WideLevel};
use crate::engine::context::Context;
use crate::engine::gss::{Gss, VertexId};
use crate::engine::sink::Sink;
use crate::forest::sppf::NodeId;

/// A level is wide if this many of its nodes await a nonterminal. The others do not count: a long chain of
/// unit rules makes many nodes, and no work twice.
pub(in crate::engine) const WIDE_NODES: usize = 8;
/// But none is until a level has this many parallel edges: from one node to one level. Under a large grammar
/// that is hardly ambiguous, indexing every level with many states doubles the time of a parse.
pub(in crate::engine) const WIDE_EDGES: usize = 256;
/// How far back levels are then examined, in nodes for each parallel edge.
const LOOK_BACK: usize = 8;

/// A wide level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct WideId {
    /// Counted from the lowest.
    index: u32,
    pub(super) first_node: VertexId,
}

#[derive(Debug, Default)]
pub(super) struct Wide {
    fewest_nodes: usize,
    fewest_edges: usize,
    /// Whether a level has had enough parallel edges, since the last wide level was dropped.
    is_needed: bool,
    /// In the order of their nodes. All are closed.
    levels: Vec<WideLevel>,
    /// For each node up to the last wide level's, its level if that is wide. Most inputs leave it empty.
    by_node: Vec<Option<WideId>>,
    /// The nodes before this index are known to be of a wide level or not.
    examined: usize,
    level_bytes: usize,
    /// By the number of each item, once a level has been wide.
    items: Vec<ItemFacts>,
}

/// What a pop needs to know of an item. The grammar's own rules are too large to stay in the cache.
#[derive(Clone, Copy, Debug, Default)]
struct ItemFacts {
    stem: u32,
    before_dot: Option<Symbol>,
}

impl Wide {
    pub(super) fn reset(&mut self, fewest_nodes: usize, fewest_edges: usize) {
        self.forget_from(0);
        self.is_needed = false;
        (self.fewest_nodes, self.fewest_edges) = (fewest_nodes, fewest_edges);
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.by_node) + self.level_bytes
    }

    /// The level of a vertex, if that is wide.
    #[inline(always)]
    pub(super) fn find(&self, vertex: VertexId) -> Option<WideId> {
        *self.by_node.get(vertex.index())?
    }

    /// The vertex on which a reduction stands once it has got to this one.
    #[inline(always)]
    pub(super) fn representative(&self, vertex: VertexId) -> VertexId {
        self.find(vertex).map_or(vertex, |id| id.first_node)
    }

    /// A representative's number in an edge set. Wide levels have neighbouring numbers, between those of nodes
    /// and of frames, so that they share the set's words.
    fn key(&self, vertex: VertexId) -> u32 {
        self.find(vertex).map_or(vertex.index() as u32, |id| {
            NodeId::CAPACITY as u32 + id.index
        })
    }

    /// Indexes the wide levels that have closed since the last pass. The nodes from index `unmoved` on are
    /// new. Traces and counts of forks show what each state does, so for them no level is wide.
    #[inline(always)]
    pub(super) fn begin_pass(&mut self, cx: &Context<'_>, sink: &impl Sink, unmoved: usize) {
        if cx.table().uses_precedence() {
            return;
        }
        let nodes = cx.gss.size().nodes;
        if sink.wants_duplicates() || cx.meter.forks.is_some() {
            self.forget_from(0);
            self.examined = nodes;
            return;
        }
        // A level that is opened again is closed no longer.
        let first_top = cx.gss.tops().next().map_or(usize::MAX, VertexId::index);
        self.forget_from(unmoved.min(first_top));
        self.examined = self.examined.max(cx.gss.first_in_order());
        while let Some(level) = cx.gss.closed_level_from(self.examined) {
            self.examined = level.end;
            if self.is_needed || level.len() >= self.fewest_nodes {
                self.examine(cx, level);
            }
        }
    }

    #[inline(never)]
    fn examine(&mut self, cx: &Context<'_>, level: Range<usize>) {
        let gss = &cx.gss;
        if !self.is_needed {
            let parallel = |node| parallel_edges(gss, node).count();
            let edges: usize = Gss::nodes_in(level.clone()).map(parallel).sum();
            if edges >= self.fewest_edges {
                self.is_needed = true;
                let first = level.start.saturating_sub(LOOK_BACK * edges);
                self.examined = first.max(gss.first_in_order());
            }
        } else if self.is_wide(cx, level.clone()) {
            self.add(cx, level);
        }
    }

    fn is_wide(&self, cx: &Context<'_>, level: Range<usize>) -> bool {
        let (gss, table) = (&cx.gss, cx.table());
        let awaits = |&node: &VertexId| table.gotos(gss.state(node)).len() > 0;
        // A few nodes with an edge to each node of a wide level would take up most of the time.
        let fans_out = |node| parallel_edges(gss, node).any(|to| self.find(to).is_some());
        Gss::nodes_in(level.clone()).filter(awaits).count() >= self.fewest_nodes
            || Gss::nodes_in(level).any(fans_out)
    }

    fn add(&mut self, cx: &Context<'_>, nodes: Range<usize>) {
        if self.items.is_empty() {
            self.items = facts_by_item(cx);
        }
        let id = WideId {
            index: self.levels.len() as u32,
            first_node: VertexId::node(nodes.start),
        };
        self.by_node.resize(nodes.start, None);
        self.by_node.resize(nodes.end, Some(id));
        let level = WideLevel::new(cx, nodes.clone(), EdgeSets::new(cx, nodes, self));
        self.level_bytes += level.bytes();
        self.levels.push(level);
    }

    /// Drops the levels that have a node from index `first` on.
    #[inline]
    fn forget_from(&mut self, first: usize) {
        self.examined = self.examined.min(first);
        while let Some(level) = self.levels.pop_if(|level| level.nodes.end > first) {
            self.examined = self.examined.min(level.nodes.start);
            self.by_node.truncate(level.nodes.start);
            self.level_bytes -= level.bytes();
            self.is_needed = !self.levels.is_empty();
        }
    }

    /// As [`Dense::rewind`](super::dense::Dense::rewind).
    pub(super) fn rewind(&mut self, gss: &Gss, sink: &mut impl Sink, first: usize) {
        let levels = self.levels.iter().rev();
        for level in levels.take_while(|level| level.nodes.end > first) {
            for set in level.edges.iter() {
                sink.cut_rows(&set.rows, gss.open_level());
            }
        }
        self.forget_from(first);
    }
}

/// The targets of a node's edges that lead to the same level as the edge before.
fn parallel_edges(gss: &Gss, node: VertexId) -> impl Iterator<Item = VertexId> {
    let mut last = None;
    gss.under(node)
        .filter(move |&to| last.replace(gss.level(to)) == Some(gss.level(to)))
}

#[cold]
fn facts_by_item(cx: &Context<'_>) -> Vec<ItemFacts> {
    let mut facts = Vec::new();
    for (items, stem) in cx.table().stems().zip(0..) {
        for item in items {
            let index = cx.cells.rule(item.rule()).item(item.dot() as u32).0 as usize;
            let rhs = cx.table().grammar().rule(item.rule()).rhs();
            let before_dot = rhs[..item.dot()].last().copied();
            facts.resize(facts.len().max(index + 1), ItemFacts::default());
            facts[index] = ItemFacts { stem, before_dot };
        }
    }
    facts
}
