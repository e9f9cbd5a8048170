//! ANTLR's choice: the derivation whose choices, read from left to right, are least.
//!
//! Two derivations of one nonterminal over one stretch differ in some choice of their own. So each node
//! has a least alternative whatever stands around it, and the least tree is made of those.

mod order;
mod parts;

pub(crate) use self::order::{Least, Relation};
pub(crate) use self::parts::Part;
use crate::Error;
use crate::forest::Forest;
use crate::forest::sppf::{NodeId, Sppf};

impl Forest<'_> {
    /// The forest of the least derivation. If the grammar `can_loop`, loops are cut first.
    pub(crate) fn least(mut self, can_loop: bool) -> Result<Self, Error> {
        if !self.sppf.has_choices() {
            return Ok(self);
        } else if can_loop && !self.components().is_empty() {
            return self.without_loops(0)?.least(false);
        }
        let (grammar, sppf) = (self.grammar, &*self.sppf);
        let (mut least, mut pending) = (Least::default(), vec![Part::node(sppf.root())]);
        // An empty subtree can occur many times.
        let mut is_seen = vec![false; sppf.nodes.len()];
        while let Some(part) = pending.pop() {
            let Part::Node(node, dot) = part else {
                continue;
            };
            if sppf.is_rule_entry(node) {
                pending.extend(sppf.linked_from(node).map(Part::node));
            } else if node.is_symbol() && !std::mem::replace(&mut is_seen[node.index()], true) {
                let packed = least.settled(grammar, sppf, node, dot);
                parts::push_packed(grammar, packed, dot, &mut pending);
            }
        }
        let mut only = Sppf::default();
        for (index, &model) in sppf.nodes.iter().enumerate() {
            let node = NodeId::symbol(index);
            let unreached = || sppf.packed_nodes(node).get(0);
            only.packed
                .push(least.packed(sppf, node).unwrap_or_else(unreached));
            only.close_node(model);
        }
        only.entries = std::mem::take(&mut self.sppf.entries);
        let mut forest = self.with_sppf(only);
        forest.pool = self.pool.take();
        Ok(forest)
    }
}
