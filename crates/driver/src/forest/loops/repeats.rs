//! Cutting loops where precedence has left *duplicates*: several nodes for one nonterminal over one
//! stretch.
//!
//! A path through two duplicates is a loop although it meets no node twice. A node may then have no
//! tree that avoids all repeats, and only a search can tell, so the listing works on a finished copy.

use forkline_table::{LimitError, NonterminalId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::forest::Forest;
use crate::forest::sppf::{NodeId, NodeMap, PackedNode, Sppf};

/// A node, and the sorted nonterminals of its ancestors that cover the same stretch.
type NodeInContext = (NodeId, Vec<NonterminalId>);

impl Forest<'_> {
    pub(crate) fn has_loops_and_duplicates(&self) -> bool {
        let has_precedence = |id| self.grammar.terminal(id).precedence().is_some();
        if self.components().is_empty() || !self.grammar.terminals().any(has_precedence) {
            return false;
        }
        let mut seen = FxHashSet::default();
        let label = |node| Some((self.nonterminal_of(node)?, self.span_of(node)));
        let nodes = self.sppf.post_order(self.grammar).into_iter();
        nodes.filter_map(label).any(|label| !seen.insert(label))
    }

    /// The trees of a finite forest in which a nonterminal repeats at most `unroll` times over a
    /// stretch. `None` if precedence leaves no such tree.
    pub(super) fn without_repeats(&self, unroll: u32) -> Result<Option<Sppf>, LimitError> {
        let copy = self.copy_bottom_up(|_, node| Ok(Some(node)))?;
        copy.map_or(Ok(None), |copy| copy.cut_repeats(unroll as usize))
    }

    /// The symbol nodes that hold no token. Spans cannot tell, since a token's may be empty.
    fn empty_nodes(&self) -> NodeMap<bool> {
        let mut is_empty = NodeMap::new(&self.sppf, false);
        let nodes = self.sppf.post_order(self.grammar).into_iter();
        for node in nodes.filter(|node| node.is_symbol()) {
            let children = self.sppf.packed_nodes(node).get(0).children();
            is_empty[node] = children.iter().all(|&c| c == NodeId::NONE || is_empty[c]);
        }
        is_empty
    }

    /// Copies each node once for each context, children first. The only entries must be tokens.
    fn cut_repeats(&self, unroll: usize) -> Result<Option<Sppf>, LimitError> {
        let (budget, mut steps) = (self.budget(), 0);
        let is_empty = self.empty_nodes();
        let mut new = self.sppf.blank_copy();
        // `None` for a node that has no tree in its context.
        let mut copies: FxHashMap<NodeInContext, Option<NodeId>> = FxHashMap::default();
        let root = (self.sppf.root(), Vec::new());
        let mut pending = vec![root.clone()];
        while let Some(key) = pending.last().cloned() {
            if copies.contains_key(&key) {
                pending.pop();
                continue;
            }
            let (node, mut above) = key.clone();
            let mut is_spent = false;
            if let Some(own) = self.nonterminal_of(node) {
                is_spent = above.iter().filter(|&&other| other == own).count() > unroll;
                above.insert(above.partition_point(|&other| other < own), own);
            }
            let (waiting, mut kept) = (pending.len(), Vec::new());
            let packed = self.sppf.packed_nodes(node).iter();
            for PackedNode { rule, left, rest } in packed.take_while(|_| !is_spent) {
                let children = [(left, rest), (rest, left)].map(|(child, sibling)| {
                    if !child.is_symbol() {
                        debug_assert!(!self.sppf.is_rule_entry(child));
                        return Some(child);
                    }
                    let same_stretch = sibling == NodeId::NONE || is_empty[sibling];
                    let context = if same_stretch { above.clone() } else { vec![] };
                    steps += 1 + context.len() as u64;
                    let key = (child, context);
                    let copy = copies.get(&key).copied();
                    pending.extend(copy.is_none().then_some(key));
                    copy?
                });
                if let [Some(left), Some(rest)] = children {
                    kept.push(PackedNode { rule, left, rest });
                }
            }
            // If a child has yet to be copied, this node is tried again after it.
            if pending.len() == waiting {
                new.packed.extend(&kept);
                let model = self.sppf.nodes[node.index()];
                copies.insert(key, (!kept.is_empty()).then(|| new.close_node(model)));
            }
            budget.check(steps)?;
            self.check_size(&new, new.nodes.len())?;
        }
        Ok(copies[&root].map(|_| new))
    }
}
