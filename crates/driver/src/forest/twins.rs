//! Cutting loops where precedence has left *twins*: several nodes for one nonterminal over one stretch.
//!
//! A path through twins is a loop although it meets no node twice. A node may then have no tree that
//! avoids all repeats, and only a search can tell, so the listing works on a finished copy.

use forkline_table::{LimitError, NonterminalId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Forest;
use super::skeleton::{NodeMap, packings, post_order};
use super::sppf::{NodeId, PackedNode, Sppf};
use super::unroll::{check_size, close_node};

/// A node, and the nonterminals above it that cover the same stretch, sorted.
type Place = (NodeId, Vec<NonterminalId>);

impl Forest<'_> {
    pub(super) fn has_loops_and_twins(&self) -> bool {
        let has_precedence = |id| self.grammar.terminal(id).precedence().is_some();
        if self.components().is_empty() || !self.grammar.terminals().any(has_precedence) {
            return false;
        }
        let mut seen = FxHashSet::default();
        let label = |node| Some((self.nonterminal_of(node)?, self.span_of(node)));
        let nodes = post_order(&self.sppf, self.grammar).into_iter();
        nodes.filter_map(label).any(|label| !seen.insert(label))
    }

    /// The trees of a finite forest in which a nonterminal repeats at most `unroll` times over a
    /// stretch. `None` if precedence leaves no such tree.
    pub(super) fn without_repeats(&self, unroll: u32) -> Result<Option<Sppf>, LimitError> {
        let mut packed = Sppf::default();
        let mut copies = NodeMap::new(&self.sppf, Err(NodeId::NONE));
        for node in post_order(&self.sppf, self.grammar) {
            copies[node] = self.copy_node(node, &copies, &mut packed);
            check_size(&packed, packed.nodes.len(), self)?;
        }
        self.with_store(packed).cut_repeats(unroll as usize)
    }

    /// The packed nodes that hold no token. Spans cannot tell, since a token's may be empty.
    fn empty_nodes(&self) -> NodeMap<bool> {
        let mut is_empty = NodeMap::new(&self.sppf, false);
        for node in post_order(&self.sppf, self.grammar) {
            if let Some(way) = packings(&self.sppf, node).iter().next() {
                let adds_nothing = |child| child == NodeId::NONE || is_empty[child];
                is_empty[node] = adds_nothing(way.left) && adds_nothing(way.rest);
            }
        }
        is_empty
    }

    /// The only entries here are tokens.
    fn cut_repeats(&self, unroll: usize) -> Result<Option<Sppf>, LimitError> {
        let (budget, mut steps) = (self.budget(), 0);
        let is_empty = self.empty_nodes();
        let mut new = Sppf::default();
        new.entries.clone_from(&self.sppf.entries);
        let mut copies: FxHashMap<Place, Option<NodeId>> = FxHashMap::default();
        let root = (self.sppf.root(), Vec::new());
        let mut pending = vec![root.clone()];
        while let Some(place) = pending.last().cloned() {
            if copies.contains_key(&place) {
                pending.pop();
                continue;
            }
            let (node, mut above) = place.clone();
            let mut is_spent = false;
            if let Some(own) = self.nonterminal_of(node) {
                is_spent = above.iter().filter(|&&other| other == own).count() > unroll;
                above.insert(above.partition_point(|&other| other < own), own);
            }
            let (waiting, mut kept) = (pending.len(), Vec::new());
            let ways = packings(&self.sppf, node).iter();
            for PackedNode { rule, left, rest } in ways.take_while(|_| !is_spent) {
                let [left, rest] = [(left, rest), (rest, left)].map(|(child, sibling)| {
                    if child == NodeId::NONE || !child.is_symbol() {
                        return Some(child);
                    }
                    let stays = sibling == NodeId::NONE || is_empty[sibling];
                    let place = (child, if stays { above.clone() } else { Vec::new() });
                    steps += 1 + place.1.len() as u64;
                    let copy = copies.get(&place).copied();
                    pending.extend(copy.is_none().then_some(place));
                    copy?
                });
                kept.extend(
                    left.zip(rest)
                        .map(|(left, rest)| PackedNode { rule, left, rest }),
                );
            }
            if pending.len() == waiting {
                new.packed.extend(&kept);
                let model = self.sppf.nodes[node.index()];
                copies.insert(
                    place,
                    (!kept.is_empty()).then(|| close_node(&mut new, model)),
                );
            }
            budget.check(steps)?;
            check_size(&new, new.nodes.len(), self)?;
        }
        Ok(copies[&root].map(|_| new))
    }
}
