//! Rejecting alternatives.
//!
//! The forest is copied from the bottom up, all of it as symbol nodes. The callback sees the copy, so
//! what it has rejected below never multiplies the alternatives above.

use std::iter::zip;

use forkline_table::LimitError;

use crate::forest::Forest;
use crate::forest::copy::Rejected;
use crate::forest::sppf::{NodeId, PackedNode};
use crate::forest::view::{Alternative, Piece};
use crate::{Error, ErrorKind};

impl<'a> Forest<'a> {
    /// The forest of the trees whose alternatives `keep` all accepts.
    ///
    /// It is asked once about each alternative, ambiguous or not, children before parents and from left
    /// to right. It is not asked about one that has lost a child. The nodes that it sees belong to the
    /// new forest. Loops are cut first, as by [`without_loops(0)`](Self::without_loops).
    ///
    /// ```
    /// # use forkline::{Grammar, Parser};
    /// let parser = Parser::new(&Grammar::read("E -> E - E | n")?)?;
    /// let forest = parser.parse("n-n-n")?;
    /// let to_the_left = forest.filter(|sum| sum.children().last().unwrap().text() == "n")?;
    /// assert_eq!(to_the_left.tree()?.to_string(), "(E (E (E n) - (E n)) - (E n))");
    /// # Ok::<(), forkline::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Rejected`] if no tree is left, with the span of a node that was rejected.
    /// [`Limit::Expansion`](crate::Limit::Expansion) if one node has too many alternatives.
    /// [`Limit::Memory`](crate::Limit::Memory) if the copy is too large: unlike a dense forest from
    /// a parse, it stores every alternative.
    pub fn filter(
        &self,
        mut keep: impl FnMut(&Alternative<'_>) -> bool,
    ) -> Result<Forest<'a>, Error> {
        self.sppf.make()?;
        if !self.components().is_empty() {
            return self.without_loops(0)?.filter(keep);
        }
        let copy = self.copy_bottom_up(|new, node| new.filter_last_node(node, &mut keep))?;
        copy.map_err(|Rejected(node)| {
            let name = self.written_node(node).map_or("", |node| node.name());
            let message = format!("the filter rejects this {name}, and no reading is left");
            self.error_at(self.span_of(node), ErrorKind::Rejected, &message)
        })
    }

    /// Asks about the alternatives of the node just copied, and replaces it by one that has those kept.
    fn filter_last_node(
        &mut self,
        copy: NodeId,
        keep: &mut impl FnMut(&Alternative<'_>) -> bool,
    ) -> Result<Option<NodeId>, LimitError> {
        let Some(node) = self.written_node(copy) else {
            return Ok(Some(copy));
        };
        let verdicts = node.bounded_alternatives().map(|one| Ok(keep(&one?)));
        let verdicts = verdicts.collect::<Result<Vec<bool>, LimitError>>()?;
        if !verdicts.contains(&false) {
            return Ok(Some(copy));
        }
        let judged: Vec<_> = zip(node.alternatives().map(|one| one.pieces), verdicts).collect();
        debug_assert_eq!(copy, self.sppf.root());
        let earlier = self.sppf.packed.len() - self.sppf.packed_nodes(copy).len();
        self.sppf.packed.truncate(earlier);
        let model = self.sppf.nodes.remove(copy.index());
        // The alternatives that start with one packed node differ only in hidden nodes. Those may
        // have other parents, so where some alternatives are rejected, the others get copies.
        let mut kept = Vec::new();
        for group in judged.chunk_by(|a, b| a.0[0] == b.0[0]) {
            if let Piece::Inner(_, _, Some(packed)) = group[0].0[0]
                && group.iter().all(|&(_, is_kept)| is_kept)
            {
                kept.push(packed);
            } else {
                let survivors = group.iter().filter(|&&(_, is_kept)| is_kept);
                kept.extend(survivors.map(|(pieces, _)| self.unshare(pieces)));
            }
        }
        self.sppf.packed.extend(&kept);
        Ok((!kept.is_empty()).then(|| self.sppf.close_node(model)))
    }

    /// A packed node for just one alternative, over copies of the hidden nodes that it shared.
    fn unshare(&mut self, pieces: &[Piece]) -> PackedNode {
        let mut copies = Vec::new();
        for (index, &piece) in pieces.iter().enumerate().rev() {
            let Piece::Inner(node, _, Some(mut packed)) = piece else {
                continue;
            };
            for child in [&mut packed.rest, &mut packed.left] {
                if self.is_hidden(*child) {
                    *child = copies.pop().expect("hidden children are copied first");
                }
            }
            if index == 0 {
                return packed;
            }
            self.sppf.packed.push(packed);
            let model = self.sppf.nodes[node.index()];
            copies.push(self.sppf.close_node(model));
        }
        unreachable!("the first piece is the node itself")
    }
}
