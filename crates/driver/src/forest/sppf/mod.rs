//! How a forest lies in memory.
//!
//! The deterministic path appends *entries* in post-order, eight bytes each. Children are implicit:
//! a node's last child is the entry before it, and each entry knows the `first` entry of its own
//! extent, so the child before lies just before that.
//!
//! The general path makes *packed nodes*, each with its binarised alternatives, or with a stand-in
//! for the [runs](runs) that imply them. A *link* entry lets one stand as a child in the
//! post-order; the link's extent also covers whatever the general path consumed or left behind.
//!
//! Only packed nodes can be ambiguous or lie on a loop. Not all that is stored is reachable from the
//! root, since dead branches are not swept out.

mod packed;
mod runs;
mod sparse_map;

use std::ops::Range;

pub(crate) use forkline_table::internal::ones;
use forkline_table::{Grammar, NonterminalId, RuleId, Span};

pub(crate) use self::packed::PackedNodes;
use self::runs::RunsSize;
pub(crate) use self::runs::{ColumnId, Intersection, PackedRuns, RowId};
pub(crate) use self::sparse_map::SparseMap;

/// An entry or a packed node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NodeId(u32);

impl NodeId {
    /// A missing child.
    pub(crate) const NONE: Self = Self(u32::MAX);
    /// Entries and packed nodes must each stay below this many.
    pub(crate) const CAPACITY: usize = Self::PACKED as usize;
    const PACKED: u32 = 1 << 29;

    #[inline]
    pub(crate) fn entry(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub(crate) fn symbol(index: usize) -> Self {
        Self(index as u32 | Self::PACKED)
    }

    #[inline]
    pub(crate) fn is_symbol(self) -> bool {
        self.0 & Self::PACKED != 0
    }

    /// Its index among the packed nodes. For an entry or `NONE` it is 2^31 or more.
    #[inline]
    pub(in crate::forest) fn index_if_packed(self) -> usize {
        self.0.wrapping_sub(Self::PACKED) as usize
    }

    /// Its index among the entries, or among the packed nodes.
    #[inline]
    pub(crate) fn index(self) -> usize {
        (self.0 & !Self::PACKED) as usize
    }
}

/// A token, a node with one derivation step, or a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C)]
pub(crate) struct Entry {
    head: u32,
    tail: u32,
}

impl Entry {
    const RULE: u32 = 0b10 << 30;
    const LINK: u32 = 0b11 << 30;
    pub(crate) const BLANK: Self = Self { head: 0, tail: 0 };

    #[inline]
    pub(crate) fn token(start: u32, end: u32) -> Self {
        Self {
            head: start,
            tail: end,
        }
    }

    #[inline]
    pub(crate) fn rule(rule: u32, first: u32) -> Self {
        Self {
            head: Self::RULE | rule,
            tail: first,
        }
    }

    /// The same node, with its extent from entry `first` on.
    #[inline]
    pub(crate) fn starting_at(self, first: u32) -> Self {
        Self {
            tail: first,
            ..self
        }
    }

    /// `target` is a packed node or a token.
    #[inline]
    pub(crate) fn link(target: NodeId, first: u32) -> Self {
        Self {
            head: Self::LINK | target.0,
            tail: first,
        }
    }

    #[inline]
    fn is_token(self) -> bool {
        self.head < Self::RULE
    }

    #[inline]
    fn target(self) -> Option<NodeId> {
        (self.head >= Self::LINK).then_some(NodeId(self.head & !Self::LINK))
    }
}

/// One way to derive a packed node: the first symbol's node, and the rest.
///
/// `left` is `NONE` for an empty rule. `rest` is `NONE` if there is no second symbol, that symbol's
/// node if it is the last, and otherwise a packed node without a nonterminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PackedNode {
    pub(crate) rule: RuleId,
    pub(crate) left: NodeId,
    pub(crate) rest: NodeId,
}

impl PackedNode {
    const STAND_IN: RuleId = RuleId::new(u32::MAX as usize);

    /// What is stored for a node whose packings are in these runs.
    #[inline]
    pub(in crate::forest) fn standing_for(runs: Range<usize>) -> Self {
        Self {
            rule: Self::STAND_IN,
            left: NodeId(runs.start as u32),
            rest: NodeId(runs.end as u32),
        }
    }

    /// The runs that it stands for, unless it is a real packing.
    #[inline]
    pub(in crate::forest) fn runs(self) -> Option<Range<usize>> {
        (self.rule == Self::STAND_IN).then_some(self.left.0 as usize..self.rest.0 as usize)
    }
}

/// A node of the general path.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SymbolNode {
    /// [`Self::INTERMEDIATE`] if it stands for the last symbols of a rule.
    pub(crate) nonterminal: NonterminalId,
    /// Its packings end here, and start where those of the node before end.
    pub(crate) packed_end: u32,
    /// Where the first token after its left edge starts.
    pub(crate) start: u32,
    /// Where the last token before its right edge ends; at most `start` if the node is empty.
    pub(crate) end: u32,
}

impl SymbolNode {
    pub(crate) const INTERMEDIATE: NonterminalId = NonterminalId::new(u32::MAX as usize);
}

const _: () = assert!(size_of::<Entry>() == 8 && size_of::<PackedNode>() == 12);

/// What a [`NodeId`] stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stored<'a> {
    /// Its terminal is known from its place in its parent's rule.
    Token(Span),
    /// Its children are [`Sppf::children_reversed`].
    Rule(RuleId),
    Packed {
        nonterminal: Option<NonterminalId>,
        packings: PackedNodes<'a>,
    },
}

/// The arenas of one forest.
///
/// The root is the last packed node. It is `S'`, with one packing of rule 0 for each offset at which
/// a tokenisation ends, which is nearly always one.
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

/// How much a store held at some moment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SppfSize {
    entries: usize,
    nodes: usize,
    packings: usize,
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

    /// The packings of all nodes, stored or not.
    pub(crate) fn alternatives(&self) -> u64 {
        self.packed.len() as u64 + self.runs.unstored()
    }

    #[inline(always)]
    pub(crate) fn get(&self, id: NodeId) -> Stored<'_> {
        if id.is_symbol() {
            let node = &self.nodes[id.index()];
            let from = id
                .index()
                .checked_sub(1)
                .map_or(0, |before| self.nodes[before].packed_end);
            let stored = &self.packed[from as usize..node.packed_end as usize];
            return Stored::Packed {
                nonterminal: (node.nonterminal != SymbolNode::INTERMEDIATE)
                    .then_some(node.nonterminal),
                packings: PackedNodes::new(stored, &self.runs),
            };
        }
        let entry = self.entries[id.index()];
        debug_assert!(
            entry.target().is_none(),
            "links are resolved before they are handed out"
        );
        if entry.is_token() {
            Stored::Token(Span::new(entry.head as usize, entry.tail as usize))
        } else {
            Stored::Rule(RuleId::new((entry.head & !Entry::RULE) as usize))
        }
    }

    /// The children of a [`Stored::Rule`], last first.
    pub(crate) fn children_reversed(
        &self,
        grammar: &Grammar,
        id: NodeId,
        rule: RuleId,
    ) -> impl ExactSizeIterator<Item = NodeId> + use<'_> {
        let mut after = id.index();
        (0..grammar.rule(rule).rhs().len()).map(move |_| {
            let (child, entry) = (self.ending_before(after), self.entries[after - 1]);
            after = if entry.is_token() {
                after - 1
            } else {
                entry.tail as usize
            };
            child
        })
    }

    /// The node whose extent ends just before entry `index`.
    #[inline]
    pub(crate) fn ending_before(&self, index: usize) -> NodeId {
        self.entries[index - 1]
            .target()
            .unwrap_or(NodeId::entry(index - 1))
    }

    /// Where the first token after the node's left edge starts; `u32::MAX` if none follows.
    #[inline(always)]
    pub(crate) fn start(&self, id: NodeId) -> u32 {
        if id.is_symbol() {
            return self.nodes[id.index()].start;
        }
        let entry = self.entries[id.index()];
        if entry.is_token() {
            entry.head
        } else {
            self.start_from(entry.tail as usize)
        }
    }

    /// Where the first token from entry `first` on starts.
    fn start_from(&self, first: usize) -> u32 {
        let start_of = |entry: &Entry| match entry.target() {
            Some(target) => Some(self.start(target)),
            None => entry.is_token().then_some(entry.head),
        };
        self.entries[first..]
            .iter()
            .find_map(start_of)
            .unwrap_or(u32::MAX)
    }

    /// Where the last token before the node's right edge ends.
    ///
    /// For a [`Stored::Rule`] this walks down the right spine. A last child ends where its parent
    /// does, so a walk from the top that hands that down stays linear.
    pub(crate) fn end(&self, id: NodeId) -> u32 {
        if id.is_symbol() {
            return self.nodes[id.index()].end;
        }
        let end_of = |entry: &Entry| match entry.target() {
            Some(target) => Some(self.end(target)),
            None => entry.is_token().then_some(entry.tail),
        };
        self.entries[..=id.index()]
            .iter()
            .rev()
            .find_map(end_of)
            .unwrap_or(0)
    }

    /// Adds a packed node that has only this packing.
    #[inline(always)]
    pub(crate) fn add_unambiguous(
        &mut self,
        nonterminal: NonterminalId,
        packing: PackedNode,
        start: u32,
        end: u32,
    ) -> NodeId {
        self.packed.push(packing);
        let packed_end = self.packed.len() as u32;
        self.nodes.push(SymbolNode {
            nonterminal,
            packed_end,
            start,
            end,
        });
        NodeId::symbol(self.nodes.len() - 1)
    }

    pub(crate) fn bytes(&self) -> usize {
        let packed = size_of_val(&*self.nodes) + size_of_val(&*self.packed);
        size_of_val(&*self.entries) + packed + self.runs.bytes()
    }

    pub(crate) fn size(&self) -> SppfSize {
        SppfSize {
            entries: self.entries.len(),
            nodes: self.nodes.len(),
            packings: self.packed.len(),
            runs: self.runs.size(),
        }
    }

    pub(crate) fn truncate(&mut self, size: SppfSize) {
        self.entries.truncate(size.entries);
        self.nodes.truncate(size.nodes);
        self.packed.truncate(size.packings);
        self.runs.truncate(size.runs);
    }

    pub(crate) fn clear(&mut self) {
        self.entries.clear();
        self.nodes.clear();
        self.packed.clear();
        self.runs.clear();
    }
}
