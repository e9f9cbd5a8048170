//! Rejecting alternatives.
//!
//! The forest is copied from the bottom up, all of it as packed nodes. The callback sees the copy, so
//! what it has rejected below never multiplies the alternatives above.

use forkline_table::{LimitError, RuleId};

use super::Forest;
use super::alternative::{Alternative, Piece};
use super::skeleton::{NodeMap, packings, post_order};
use super::sppf::{Entry, NodeId, PackedNode, Sppf, Stored, SymbolNode};
use super::unroll::{check_size, close_node};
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
    /// let to_the_left = forest.filter(|way| way.children().last().unwrap().text() == "n")?;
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
        let unrolled;
        let mut old = self;
        if !self.components().is_empty() {
            unrolled = self.without_loops(0)?;
            old = &unrolled;
        }
        let mut new = self.with_store(Sppf::default());
        let mut copies = NodeMap::new(&old.sppf, Err(old.sppf.root()));
        for node in post_order(&old.sppf, self.grammar) {
            copies[node] = match old.copy_node(node, &copies, &mut new.sppf) {
                Ok(copy) => new.sift(copy, &mut keep)?.ok_or(node),
                lost => lost,
            };
            check_size(&new.sppf, new.sppf.nodes.len(), self)?;
        }
        let Err(culprit) = copies[old.sppf.root()] else {
            return Ok(new);
        };
        let span = old.span_of(culprit);
        let name = old.written_node(culprit).map_or("", |node| node.name());
        let place = self.place(span);
        let message = format!("{place}: the filter rejects this {name}, and no reading is left");
        Err(Error::new(ErrorKind::Rejected, message).at(span))
    }

    /// Copies the ways whose children have copies. If there is none, names a rejected node to blame.
    pub(super) fn copy_node(
        &self,
        node: NodeId,
        copies: &NodeMap<Result<NodeId, NodeId>>,
        new: &mut Sppf,
    ) -> Result<NodeId, NodeId> {
        match self.sppf.get(node) {
            Stored::Token(span) => {
                new.entries
                    .push(Entry::token(span.start() as u32, span.end() as u32));
                Ok(NodeId::entry(new.entries.len() - 1))
            }
            Stored::Rule(rule) => {
                let span = self.span_of(node);
                let mut model = SymbolNode {
                    nonterminal: SymbolNode::INTERMEDIATE,
                    packed_end: 0,
                    start: u32::MAX,
                    end: span.end() as u32,
                };
                let (mut left, mut rest) = (NodeId::NONE, NodeId::NONE);
                for child in self.sppf.children_reversed(self.grammar, node, rule) {
                    let copy = copies[child]?;
                    if rest != NodeId::NONE {
                        new.packed.push(PackedNode { rule, left, rest });
                        left = close_node(new, model);
                    }
                    (left, rest) = (copy, left);
                    let child_span = self.span_of(child);
                    if !child_span.is_empty() {
                        model.start = child_span.start() as u32;
                    }
                }
                model.start = span.start() as u32;
                model.nonterminal = self.grammar.rule(rule).lhs();
                new.packed.push(PackedNode { rule, left, rest });
                Ok(close_node(new, model))
            }
            Stored::Packed { packings, .. } => {
                let copy = |child| match child {
                    NodeId::NONE => Ok(child),
                    _ => copies[child],
                };
                let (from, mut culprit) = (new.packed.len(), node);
                for PackedNode { rule, left, rest } in packings.iter() {
                    match (copy(left), copy(rest)) {
                        (Ok(left), Ok(rest)) => new.packed.push(PackedNode { rule, left, rest }),
                        (Err(lost), _) | (_, Err(lost)) => culprit = lost,
                    }
                }
                if new.packed.len() == from {
                    return Err(culprit);
                }
                Ok(close_node(new, self.sppf.nodes[node.index()]))
            }
        }
    }

    /// Asks about the alternatives of the node just copied, and replaces it by one that has those kept.
    fn sift(
        &mut self,
        copy: NodeId,
        keep: &mut impl FnMut(&Alternative<'_>) -> bool,
    ) -> Result<Option<NodeId>, LimitError> {
        let Some(node) = self.written_node(copy) else {
            return Ok(Some(copy));
        };
        let verdicts = node.bounded_alternatives().map(|way| Ok(keep(&way?)));
        let verdicts = verdicts.collect::<Result<Vec<bool>, LimitError>>()?;
        if !verdicts.contains(&false) {
            return Ok(Some(copy));
        }
        let judged = node.alternatives().zip(verdicts);
        let judged: Vec<_> = judged
            .map(|(way, is_kept)| (self.outline(&way), is_kept))
            .collect();
        let mut kept = Vec::new();
        let packing_count = packings(&self.sppf, copy).len();
        let model = self.sppf.nodes.pop().expect("the copy is the last node");
        self.sppf
            .packed
            .truncate(self.sppf.packed.len() - packing_count);
        for group in judged.chunk_by(|a, b| a.0[0].1 == b.0[0].1) {
            if group.iter().all(|&(_, is_kept)| is_kept) {
                kept.push(group[0].0[0].1);
            } else {
                let survivors = group.iter().filter(|&&(_, is_kept)| is_kept);
                kept.extend(survivors.map(|(outline, _)| self.unshare(outline)));
            }
        }
        self.sppf.packed.extend(&kept);
        Ok((!kept.is_empty()).then(|| close_node(&mut self.sppf, model)))
    }

    /// The packing that an alternative takes at its node, and then at each hidden node.
    fn outline(&self, alternative: &Alternative<'_>) -> Vec<(NodeId, PackedNode)> {
        let inner = |piece| match piece {
            Piece::Inner(node, rule, packing) if rule != RuleId::START => Some((node, packing?)),
            _ => None,
        };
        alternative.pieces().into_iter().filter_map(inner).collect()
    }

    /// A packing for just one alternative, over copies of the hidden nodes that it shared with others.
    fn unshare(&mut self, outline: &[(NodeId, PackedNode)]) -> PackedNode {
        let mut made = Vec::new();
        let with_copies = |forest: &Self, mut packing: PackedNode, made: &mut Vec<NodeId>| {
            for child in [&mut packing.rest, &mut packing.left] {
                if *child != NodeId::NONE && forest.is_hidden(*child) {
                    *child = made.pop().expect("hidden children are copied first");
                }
            }
            packing
        };
        for &(node, packing) in outline[1..].iter().rev() {
            let packing = with_copies(self, packing, &mut made);
            self.sppf.packed.push(packing);
            let model = self.sppf.nodes[node.index()];
            made.push(close_node(&mut self.sppf, model));
        }
        with_copies(self, outline[0].1, &mut made)
    }
}
