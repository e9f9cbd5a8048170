//! The alternatives of a node, one level deep, with the children of hidden nodes in their place.

use std::fmt;
use std::iter::zip;

use forkline_table::{LimitError, RuleId, Symbol};

use super::ForestNode;
use crate::Error;
use crate::forest::derivations::{Backtracker, Derivation, DerivationStep};
use crate::forest::loops::{Unroller, Visits};
use crate::forest::sppf::{NodeId, PackedNode, Stored};
use crate::forest::tree::shaped_name;

/// One way to derive a [`ForestNode`]: a written rule, and a node for each child.
///
/// Repetitions and options are spelt out. Nothing is shaped, so punctuation is there too.
#[derive(Clone)]
pub struct Alternative<'f> {
    node: ForestNode<'f>,
    rule: RuleId,
    children: Vec<ForestNode<'f>>,
    pub(in crate::forest) pieces: Vec<Piece>,
}

/// A node that the walk of an alternative meets. An inner one is followed by its children, last first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Piece {
    /// The node itself or a hidden one, with its rule, and its packed node unless it is an entry.
    Inner(NodeId, RuleId, Option<PackedNode>),
    Child(NodeId, Symbol),
}

impl<'f> ForestNode<'f> {
    /// The ways to derive it, lazily, by rule number and then by split.
    ///
    /// A repetition whose items can be cut in several ways has exponentially many. One that can
    /// repeat an empty item has no end of them, and is shown going round at most once.
    pub fn alternatives(self) -> impl Iterator<Item = Alternative<'f>> + Clone {
        let mut backtracker = Backtracker::default();
        std::iter::from_fn(move || {
            if self.is_token() || !backtracker.advance() {
                return None;
            }
            let pieces = self.walk(&mut backtracker);
            let Piece::Inner(_, rule, _) = pieces[0] else {
                unreachable!("the first piece is the node itself")
            };
            let child = |&piece| match piece {
                Piece::Inner(..) => None,
                Piece::Child(id, symbol) => Some(Self::new(self.forest, id, symbol).inside(self)),
            };
            Some(Alternative {
                node: self,
                rule,
                children: pieces.iter().rev().filter_map(child).collect(),
                pieces,
            })
        })
    }

    /// The alternatives, until those after the first have more children in all than the budget allows.
    pub(crate) fn bounded_alternatives(
        self,
    ) -> impl Iterator<Item = Result<Alternative<'f>, LimitError>> {
        let mut children = 0;
        self.alternatives().enumerate().map(move |(index, one)| {
            if index > 0 {
                children += 1 + one.children.len() as u64;
                self.forest.budget().check(children)?;
            }
            Ok(one)
        })
    }

    /// The pieces of the alternative that `choices` stands for.
    fn walk(self, choices: &mut Backtracker) -> Vec<Piece> {
        let (forest, none) = (self.forest, Visits::default());
        // A repetition of an empty item is a loop of hidden nodes, which is shown going round once.
        let unroller = &mut Unroller::new(forest.components(), 1);
        let (mut pieces, is_hidden) = (Vec::with_capacity(8), |node| forest.is_hidden(node));
        // A part, whether to look inside it, and the visits of the path to it.
        let mut pending = vec![((self.node, &[][..]), true, none)];
        while let Some((part @ (node, symbols), is_inner, visits)) = pending.pop() {
            match forest.sppf.get(node) {
                Stored::Rule(rule) if is_inner => {
                    pieces.push(Piece::Inner(node, rule, None));
                    let (from, parts) = (pending.len(), forest.entry_parts(node, rule));
                    pending.extend(parts.map(|part| (part, is_hidden(part.0), none)));
                    pending[from..].reverse();
                }
                Stored::Symbol(_, all) if is_inner => {
                    let (choice, visits) = choices.choose(unroller, (node, visits), all, is_hidden);
                    let packed = all.get(choice);
                    // Below `S'` are the start symbol's nodes, which together are the root.
                    let is_root = packed.rule == RuleId::START;
                    if !is_root {
                        pieces.push(Piece::Inner(node, packed.rule, Some(packed)));
                    }
                    for (part, visits) in zip(forest.packed_parts(part, packed), visits) {
                        if part.0 != NodeId::NONE {
                            pending.push((part, is_root || is_hidden(part.0), visits));
                        }
                    }
                }
                _ => pieces.push(Piece::Child(node, symbols[0])),
            }
        }
        pieces
    }
}

impl<'f> Alternative<'f> {
    /// The node that it derives.
    pub fn node(&self) -> ForestNode<'f> {
        self.node
    }

    /// Its rule.
    pub fn rule(&self) -> RuleId {
        self.rule
    }

    /// Its name in shaped trees: its rule's alias, or else its nonterminal's or template's name.
    pub fn name(&self) -> &'f str {
        shaped_name(self.node.forest.grammar, self.rule)
    }

    /// Its children from left to right.
    pub fn children(&self) -> &[ForestNode<'f>] {
        &self.children
    }

    /// A sample of the node's trees that starts in this way: each child takes its first derivation.
    ///
    /// # Errors
    ///
    /// [`Limit::Expansion`](crate::Limit::Expansion), if the tree is far larger than the forest.
    pub fn derivation(&self) -> Result<Derivation<'f>, Error> {
        let forest = self.node.forest;
        let mut derivation = forest.empty_derivation();
        derivation.offset = self.node.span().start();
        for &piece in &self.pieces {
            match piece {
                Piece::Inner(node, ..) if forest.nonterminal_of(node).is_none() => {}
                Piece::Inner(_, rule, _) => derivation.steps.push(DerivationStep::Rule(rule)),
                Piece::Child(id, _) => {
                    Backtracker::default().walk(forest, id, 0, &mut derivation)?;
                }
            }
        }
        Ok(derivation)
    }
}

impl fmt::Debug for Alternative<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} → {:?}", self.node, self.children)
    }
}
