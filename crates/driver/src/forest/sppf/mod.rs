//! How is a forest stored, and how is it walked?
//!
//! It is a shared packed parse forest (SPPF), binarised as in Scott and Johnstone's parsers. The
//! general path makes [symbol nodes](SymbolNode), each with one [packed node](PackedNode) for each
//! of its alternatives. In a dense forest most packed nodes are only implied, by [`runs`].
//!
//! The deterministic path has no alternatives to pack, so it appends smaller [entries](Entry), in
//! post-order. Their children are implicit. An entry's *extent* is the range of entries that its
//! subtree takes up: its last child is the entry before it, and each earlier child lies just before
//! the next one's extent. A *link* entry makes a symbol node a child in this post-order, and its
//! extent covers whatever entries the general path consumed or left behind.
//!
//! Only symbol nodes can be ambiguous or lie on a loop, so the [`graph`] of choices leaves the
//! entries out. The nodes of dead branches stay in storage, unreachable from the root.

mod blocks;
mod children;
mod finished;
mod graph;
mod node;
mod packed;
mod rewind;
mod runs;
mod sparse_map;
mod walk;
mod writing;

use std::ops::Range;

pub(crate) use forkline_table::internal::ones;
use forkline_table::{Grammar, NonterminalId, RuleId};

pub(super) use children::Children;
pub(super) use graph::{ChoiceGraph, Vertex};
pub(crate) use node::{Entry, NodeId, PackedNode, SymbolNode};
pub(crate) use packed::PackedNodes;
use runs::RunsSize;
pub(crate) use runs::{ColumnId, Intersection, PackedRuns, RowId};
pub(crate) use sparse_map::SparseMap;
pub(super) use walk::NodeMap;
pub(crate) use writing::{Gap, SppfWriter};

/// What a [`NodeId`] refers to.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stored<'a> {
    /// A token's start and end. Its terminal is known from its position in its parent's rule.
    Token(u32, u32),
    /// A rule's entry. Its children are [`Sppf::children_reversed`].
    Rule(RuleId),
    /// A symbol node, or without a nonterminal an intermediate node.
    Symbol(Option<NonterminalId>, PackedNodes<'a>),
}

/// The arenas of one forest.
///
/// The root is the last symbol node. It is `S'`, with one packed node of rule 0 for each offset at
/// which a tokenisation ends, which is nearly always one.
///
/// There is one node for a nonterminal over a stretch of input, unless precedence has settled table
/// cells. Then what a stretch may be depends on what stands around it, and there can be several.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sppf {
    pub(crate) entries: Vec<Entry>,
    pub(crate) nodes: Vec<SymbolNode>,
    pub(crate) packed: Vec<PackedNode>,
    pub(crate) runs: PackedRuns,
}

/// How much an [`Sppf`] held at some moment, so that it can be truncated to that again.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SppfSize {
    entries: usize,
    nodes: usize,
    packed: usize,
    runs: RunsSize,
}

impl Sppf {
    pub(crate) fn root(&self) -> NodeId {
        NodeId::symbol(self.nodes.len() - 1)
    }

    /// Whether any node, reachable or not, has a choice. If none has, there is exactly one tree.
    pub(crate) fn has_choices(&self) -> bool {
        self.alternatives() > self.nodes.len() as u64
    }

    /// The number of packed nodes, stored or in runs.
    pub(crate) fn alternatives(&self) -> u64 {
        self.packed.len() as u64 + self.runs.unstored
    }

    #[inline(always)]
    pub(crate) fn get(&self, id: NodeId) -> Stored<'_> {
        if id.is_symbol() {
            let nonterminal = self.nodes[id.index()].nonterminal;
            let nonterminal = (nonterminal != SymbolNode::INTERMEDIATE).then_some(nonterminal);
            return Stored::Symbol(nonterminal, self.packed_nodes(id));
        }
        let entry = self.entries[id.index()].stored();
        entry.expect("no id refers to a link")
    }

    /// The entries that the subtree of an entry takes up.
    #[inline]
    pub(super) fn extent(&self, id: NodeId) -> Range<u32> {
        let (index, entry) = (id.index() as u32, self.entries[id.index()]);
        entry.extent_start_at(index)..index + 1
    }

    /// A symbol node's packed nodes. An entry has none.
    #[inline(always)]
    pub(super) fn packed_nodes(&self, id: NodeId) -> PackedNodes<'_> {
        if !id.is_symbol() {
            return PackedNodes::new(&[], &self.runs);
        }
        let (end, before) = (self.nodes[id.index()].packed_end, id.index().checked_sub(1));
        let start = before.map_or(0, |before| self.nodes[before].packed_end);
        PackedNodes::new(&self.packed[start as usize..end as usize], &self.runs)
    }

    /// Whether `id`, which may be `NONE`, is a [`Stored::Rule`].
    #[inline]
    pub(super) fn is_rule_entry(&self, id: NodeId) -> bool {
        !id.is_symbol() && id != NodeId::NONE && !self.entries[id.index()].is_token()
    }

    /// The children of a [`Stored::Rule`], last first.
    pub(crate) fn children_reversed(
        &self,
        grammar: &Grammar,
        id: NodeId,
        rule: RuleId,
    ) -> impl ExactSizeIterator<Item = NodeId> + use<'_> {
        let mut after = id.index();
        (0..grammar.rule(rule).rhs().len()).map(move |_| self.step_back(&mut after))
    }

    /// The node whose extent ends just before entry `after`, which is moved to that extent's start.
    #[inline(always)]
    pub(super) fn step_back(&self, after: &mut usize) -> NodeId {
        let (index, entry) = (*after - 1, self.entries[*after - 1]);
        let first = entry.tail as usize;
        *after = if entry.is_token() { index } else { first };
        entry.target().unwrap_or(NodeId::entry(index))
    }

    /// The node whose extent ends just before entry `index`.
    #[inline]
    pub(crate) fn ending_before(&self, index: usize) -> NodeId {
        let target = self.entries[index - 1].target();
        target.unwrap_or(NodeId::entry(index - 1))
    }

    /// Where the first token after the node's left edge starts; `u32::MAX` if none follows.
    #[inline(always)]
    pub(crate) fn start(&self, id: NodeId) -> u32 {
        if id.is_symbol() {
            return self.nodes[id.index()].start;
        }
        match self.entries[id.index()] {
            entry if entry.is_token() => entry.head,
            entry => self.start_from(entry.tail as usize),
        }
    }

    /// Where the first token from entry `first` on starts.
    fn start_from(&self, first: usize) -> u32 {
        let start_of = |entry: &Entry| match entry.target() {
            Some(target) => Some(self.start(target)),
            None => entry.is_token().then_some(entry.head),
        };
        let mut entries = self.entries[first..].iter();
        entries.find_map(start_of).unwrap_or(u32::MAX)
    }

    /// Where the last token before the node's right edge ends.
    ///
    /// For a rule's entry this walks down the right spine. To ask about many, use
    /// [`entry_bounds`](Self::entry_bounds).
    pub(crate) fn end(&self, id: NodeId) -> u32 {
        if id.is_symbol() {
            return self.nodes[id.index()].end;
        }
        let end_of = |entry: &Entry| match entry.target() {
            Some(target) => Some(self.end(target)),
            None => entry.is_token().then_some(entry.tail),
        };
        let mut entries = self.entries[..=id.index()].iter().rev();
        entries.find_map(end_of).unwrap_or(0)
    }

    /// Adds a symbol node that has only this packed node.
    pub(super) fn add_unambiguous(
        &mut self,
        nonterminal: NonterminalId,
        packed: PackedNode,
        start: u32,
        end: u32,
    ) -> NodeId {
        self.packed.push(packed);
        self.nodes.push(SymbolNode {
            nonterminal,
            packed_end: self.packed.len() as u32,
            start,
            end,
        });
        self.root()
    }

    /// Adds a copy of `model` whose packed nodes are those pushed since the last symbol node.
    pub(super) fn close_node(&mut self, mut model: SymbolNode) -> NodeId {
        model.packed_end = self.packed.len() as u32;
        debug_assert!(self.nodes.last().map_or(0, |last| last.packed_end) < model.packed_end);
        self.nodes.push(model);
        self.root()
    }

    /// A copy of the entries, rows and columns, without any symbol node yet.
    pub(super) fn blank_copy(&self) -> Self {
        Self {
            entries: self.entries.clone(),
            runs: self.runs.blank_copy(),
            ..Self::default()
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        let packed = size_of_val(&*self.nodes) + size_of_val(&*self.packed);
        size_of_val(&*self.entries) + packed + self.runs.bytes()
    }

    pub(crate) fn size(&self) -> SppfSize {
        SppfSize {
            entries: self.entries.len(),
            nodes: self.nodes.len(),
            packed: self.packed.len(),
            runs: self.runs.size(),
        }
    }

    pub(crate) fn truncate(&mut self, size: SppfSize) {
        self.entries.truncate(size.entries);
        self.nodes.truncate(size.nodes);
        self.packed.truncate(size.packed);
        self.runs.truncate(size.runs);
    }

    pub(crate) fn clear(&mut self) {
        self.entries.clear();
        self.nodes.clear();
        self.packed.clear();
        self.runs.clear();
    }
}
