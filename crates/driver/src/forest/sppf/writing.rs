//! What the drivers add to a forest a node at a time.

use std::collections::BTreeSet;
use std::hash::Hash;

use forkline_table::{NonterminalId, RuleId};
use rustc_hash::FxHashMap;

use super::{Entry, NodeId, PackedNode, Sppf, SymbolNode};
use crate::Token;

/// The bytes between two tokens, at the level where new nodes end.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gap {
    pub(crate) last_end: u32,
    pub(crate) next_start: u32,
}

impl Sppf {
    #[inline(always)]
    pub(crate) fn add_token(&mut self, token: Token) -> NodeId {
        self.entries.push(Entry::token(token.start, token.end));
        NodeId::entry(self.entries.len() - 1)
    }

    /// Adds a node from where `first_child` starts up to a gap. It has the packed nodes that were stored
    /// since the node before it; a caller that stores them later must then set its `packed_end`.
    #[inline(always)]
    pub(crate) fn add_node(
        &mut self,
        nonterminal: NonterminalId,
        first_child: NodeId,
        gap: Gap,
    ) -> NodeId {
        let start = match first_child {
            NodeId::NONE => gap.next_start,
            _ => self.start(first_child),
        };
        self.nodes.push(SymbolNode {
            nonterminal,
            packed_end: self.packed.len() as u32,
            start,
            end: gap.last_end,
        });
        NodeId::symbol(self.nodes.len() - 1)
    }

    /// Ends the forest with `S'`, which has one packed node for each of these sentences.
    pub(crate) fn add_root(&mut self, sentences: &[NodeId]) {
        let mut gap = Gap::default();
        for &left in sentences {
            let (rule, rest) = (RuleId::START, NodeId::NONE);
            self.packed.push(PackedNode { rule, left, rest });
            gap.last_end = gap.last_end.max(self.end(left));
        }
        self.add_node(NonterminalId::ADDED_START, sentences[0], gap);
    }
}

/// Writes a forest in the plainest way, for the reference driver. The nodes that end at the present level
/// are *open*: they are known by a key `K`, and may get more packed nodes.
pub(crate) struct SppfWriter<K> {
    /// The node of the whole input, for each place at which a tokenisation is accepted.
    pub(crate) sentences: Vec<NodeId>,
    sppf: Sppf,
    gap: Gap,
    open: FxHashMap<K, NodeId>,
    /// Owner, rule, split and children. That is the listing's order.
    packed: BTreeSet<(NodeId, RuleId, usize, [NodeId; 2])>,
}

impl<K: Eq + Hash> SppfWriter<K> {
    pub(crate) fn new() -> Self {
        let (sentences, sppf, gap, open, packed) = Default::default();
        Self {
            sentences,
            sppf,
            gap,
            open,
            packed,
        }
    }

    /// Adds a token that follows the present level.
    pub(crate) fn token(&mut self, token: Token) -> NodeId {
        self.gap.next_start = token.start;
        self.sppf.add_token(token)
    }

    /// Moves on to the level after this token.
    pub(crate) fn move_past(&mut self, token: NodeId) {
        self.gap.last_end = self.sppf.end(token);
    }

    /// The open node with this key, which is made if there is none.
    pub(crate) fn node(&mut self, key: K, nonterminal: NonterminalId, left: NodeId) -> NodeId {
        let new_node = || self.sppf.add_node(nonterminal, left, self.gap);
        *self.open.entry(key).or_insert_with(new_node)
    }

    /// Gives an open node a packed node, unless it has it. Its first child ends at level `split`.
    pub(crate) fn pack(&mut self, node: NodeId, packed: PackedNode, split: usize) {
        let children = [packed.left, packed.rest];
        self.packed.insert((node, packed.rule, split, children));
    }

    /// Stores each open node's packed nodes together, as the forest's readers expect them.
    pub(crate) fn close_nodes(&mut self) {
        for (node, rule, _, children) in std::mem::take(&mut self.packed) {
            self.sppf.packed.push(PackedNode::new(rule, children));
            self.sppf.nodes[node.index()].packed_end = self.sppf.packed.len() as u32;
        }
        self.open.clear();
    }

    pub(crate) fn bytes(&self) -> usize {
        self.sppf.bytes() + self.packed.len() * size_of::<(NodeId, PackedNode, usize)>()
    }

    pub(crate) fn finish(mut self) -> Sppf {
        self.sppf.add_root(&self.sentences);
        self.sppf
    }
}
