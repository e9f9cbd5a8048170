//! Making one forest from another, as cutting loops and selecting readings do.

use forkline_table::{Limit, LimitError};

use super::Forest;
use super::sppf::{Entry, NodeId, NodeMap, PackedNode, Sppf, Stored, SymbolNode};
use crate::interrupt;

/// Says that a node has no copy, and names the rejected node at or below it that is the cause.
#[derive(Clone, Copy)]
pub(super) struct Rejected(pub(super) NodeId);

type Copied = Result<NodeId, Rejected>;

impl<'a> Forest<'a> {
    /// A forest of the same input. `sppf` must have no loop, so none is ever searched for.
    pub(crate) fn with_sppf(&self, sppf: Sppf) -> Self {
        let stats = self.stats.clone();
        let forest = Self::new(self.parser, self.text, sppf, stats, self.limits, None);
        forest.components.get_or_init(Default::default);
        forest
    }

    /// Fails if a copy that is to have this many `nodes` outgrows the memory limit, or its indices.
    pub(super) fn check_size(&self, copy: &Sppf, nodes: usize) -> Result<(), LimitError> {
        interrupt::tick();
        let bytes = copy.bytes() as u64;
        if nodes.max(copy.packed.len().max(copy.runs.list.len()) / 4) >= NodeId::CAPACITY / 2 {
            return Err(LimitError::new(Limit::Memory, bytes - 1, bytes));
        }
        self.limits.check(Limit::Memory, bytes)
    }

    /// Copies a forest without loops, children first, and turns rule entries into symbol nodes.
    ///
    /// `revise` gets each new node, and returns the node to use in its place or `None` to reject it.
    pub(super) fn copy_bottom_up(
        &self,
        mut revise: impl FnMut(&mut Self, NodeId) -> Result<Option<NodeId>, LimitError>,
    ) -> Result<Result<Self, Rejected>, LimitError> {
        let mut new = self.with_sppf(Sppf::default());
        let mut copies = NodeMap::new(&self.sppf, Ok(NodeId::NONE));
        for node in self.sppf.post_order(self.grammar) {
            copies[node] = match self.copy_node(node, &copies, &mut new.sppf) {
                Ok(copy) => revise(&mut new, copy)?.ok_or(Rejected(node)),
                rejected => rejected,
            };
            self.check_size(&new.sppf, new.sppf.nodes.len())?;
        }
        Ok(copies[self.sppf.root()].map(|_| new))
    }

    /// Copies a node with those of its alternatives whose children all have copies.
    fn copy_node(&self, node: NodeId, copies: &NodeMap<Copied>, new: &mut Sppf) -> Copied {
        match self.sppf.get(node) {
            Stored::Token(start, end) => {
                new.entries.push(Entry::token(start, end));
                Ok(NodeId::entry(new.entries.len() - 1))
            }
            Stored::Rule(rule) => {
                let span = self.span_of(node);
                // The rule is binarised from the right: `packed` holds the children read so far.
                let (mut start, end) = (u32::MAX, span.end() as u32);
                let mut packed = PackedNode::new(rule, [NodeId::NONE; 2]);
                for child in self.sppf.children_reversed(self.grammar, node, rule) {
                    let left = copies[child]?;
                    packed.rest = match packed.rest {
                        NodeId::NONE => packed.left,
                        _ => new.add_unambiguous(SymbolNode::INTERMEDIATE, packed, start, end),
                    };
                    packed.left = left;
                    let child_span = self.span_of(child);
                    if !child_span.is_empty() {
                        start = child_span.start() as u32;
                    }
                }
                let lhs = self.grammar.rule(rule).lhs();
                Ok(new.add_unambiguous(lhs, packed, span.start() as u32, end))
            }
            Stored::Symbol(_, packed) => {
                let copy = |child| match child {
                    NodeId::NONE => Ok(child),
                    _ => copies[child],
                };
                let (from, mut cause) = (new.packed.len(), Rejected(node));
                for PackedNode { rule, left, rest } in packed.iter() {
                    match (copy(left), copy(rest)) {
                        (Ok(left), Ok(rest)) => new.packed.push(PackedNode { rule, left, rest }),
                        (Err(rejected), _) | (_, Err(rejected)) => cause = rejected,
                    }
                }
                if new.packed.len() == from {
                    return Err(cause);
                }
                Ok(new.close_node(self.sppf.nodes[node.index()]))
            }
        }
    }
}
