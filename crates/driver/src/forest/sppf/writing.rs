//! What the drivers add to a forest a node at a time.

use forkline_table::{NonterminalId, RuleId};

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
