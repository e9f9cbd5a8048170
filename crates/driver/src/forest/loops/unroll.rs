//! Copying a forest so that its loops go round a bounded number of times.

use forkline_table::LimitError;
use rustc_hash::FxHashMap;

use super::visits::{Unroller, Visits};
use crate::Error;
use crate::forest::Forest;
use crate::forest::sppf::{NodeId, PackedNode, Sppf, Vertex};

impl<'a> Forest<'a> {
    /// The forest of just the trees that [`listing().unroll(unroll)`](crate::Listing::unroll) lists.
    ///
    /// It has no loop, so it can be [folded](Self::fold). A node on a loop is copied for each
    /// way in which it can be reached.
    ///
    /// # Errors
    ///
    /// [`Limit::Expansion`](crate::Limit::Expansion): a loop through many nonterminals can need
    /// exponentially many copies.
    pub fn without_loops(&self, unroll: u32) -> Result<Forest<'a>, Error> {
        self.sppf.make()?;
        Ok(self.with_sppf(self.unrolled(unroll)?))
    }

    pub(crate) fn unrolled(&self, unroll: u32) -> Result<Sppf, LimitError> {
        let sppf = self.unrolled_by_node(unroll)?;
        if !self.has_loops_and_duplicates() {
            return Ok(sppf);
        }
        let mut finite = self.with_sppf(sppf);
        let cut = finite.without_repeats(unroll)?;
        Ok(cut.unwrap_or_else(|| std::mem::take(&mut *finite.sppf)))
    }

    /// Copies each member of a loop once for each [`Visits`] with which a path can reach it.
    ///
    /// Each symbol node keeps its index for the paths that arrive without visits, so nothing outside
    /// the loops is renumbered. If there is no such path, the index holds an unreachable filler.
    fn unrolled_by_node(&self, unroll: u32) -> Result<Sppf, LimitError> {
        if self.components().is_empty() {
            return Ok(self.sppf.clone());
        }
        let (old, graph, budget) = (&self.sppf, self.graph(), self.budget());
        // Whether some path arrives at the node from outside its component.
        let is_entered = |node: NodeId| match self.components().member(node) {
            Some(member) => graph.uses[Vertex::of(node).index()] as usize > member.parents.len(),
            None => !node.is_symbol() || graph.reaches(old, node),
        };
        let mut unroller = Unroller::new(self.components(), unroll);
        let mut new = old.blank_copy();
        let original = |index| (NodeId::symbol(index), Visits::default());
        let mut copies: Vec<_> = (0..old.nodes.len()).map(original).collect();
        let mut copy_of = FxHashMap::default();
        while let Some(&(node, visits)) = copies.get(new.nodes.len()) {
            let (all, model) = (old.packed_nodes(node), old.nodes[node.index()]);
            if new.nodes.len() < old.nodes.len() && !is_entered(node) {
                new.packed.push(all.get(0));
                new.close_node(model);
                continue;
            }
            let visits = unroller.enter(node, visits).unwrap_or_default();
            all.copy_edited(&mut new, |packed| {
                let [left, rest] = unroller.descend(node, packed, visits, |_| true)?;
                let copy = |(child, visits)| {
                    if visits == Visits::default() && is_entered(child) {
                        return child;
                    }
                    *copy_of.entry((child, visits)).or_insert_with(|| {
                        copies.push((child, visits));
                        NodeId::symbol(copies.len() - 1)
                    })
                };
                let children = [(packed.left, left), (packed.rest, rest)].map(copy);
                Some(PackedNode::new(packed.rule, children))
            });
            new.close_node(model);
            budget.check(copies.len() as u64 + new.alternatives() + unroller.steps)?;
            self.check_size(&new, copies.len())?;
        }
        // The root must be the last node.
        new.packed.extend(old.packed_nodes(old.root()).iter());
        new.close_node(old.nodes[old.root().index()]);
        Ok(new)
    }
}
