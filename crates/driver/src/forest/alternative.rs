//! The ways to derive a node, one level deep, with hidden nodes spelt out.

use std::fmt;

use forkline_table::{LimitError, RuleId, Symbol};

use super::derivation::{Derivation, Step};
use super::node::ForestNode;
use super::odometer::Odometer;
use super::sppf::{NodeId, PackedNode, Stored};
use super::tree::shaped_name;
use super::unroll::{Tally, Unroller};
use crate::Error;

/// One way to derive a [`ForestNode`]: a written rule, and a node for each child.
///
/// Repetitions and options are spelt out. Nothing is shaped, so punctuation is there too.
#[derive(Clone)]
pub struct Alternative<'f> {
    node: ForestNode<'f>,
    rule: RuleId,
    children: Vec<ForestNode<'f>>,
    choices: Odometer,
}

/// A piece of an alternative. Each is followed by its own pieces, last first.
pub(super) enum Piece {
    /// The node itself or a hidden one, with its rule, and its packing unless it is an entry.
    Inner(NodeId, RuleId, Option<PackedNode>),
    Child(NodeId, Symbol),
}

impl<'f> ForestNode<'f> {
    /// The ways to derive it, lazily, by rule number and then by split.
    ///
    /// A repetition whose items can be cut in several ways has exponentially many. One that can
    /// repeat an empty item has no end of them, and is shown going round at most once.
    pub fn alternatives(self) -> impl Iterator<Item = Alternative<'f>> + Clone {
        let mut odometer = Odometer::default();
        std::iter::from_fn(move || {
            if self.is_token() || !odometer.advance() {
                return None;
            }
            let (mut rule, mut children) = (RuleId::START, Vec::new());
            self.spell_out(&mut odometer, |piece| match piece {
                Piece::Inner(_, first, _) if rule == RuleId::START => rule = first,
                Piece::Inner(..) => {}
                Piece::Child(child, symbol) => {
                    children.push(ForestNode::new(self.forest, child, symbol).inside(self));
                }
            });
            children.reverse();
            Some(Alternative {
                node: self,
                rule,
                children,
                choices: odometer.rewound(),
            })
        })
    }

    /// The alternatives, until those after the first have more children in all than the budget allows.
    pub(super) fn bounded_alternatives(
        self,
    ) -> impl Iterator<Item = Result<Alternative<'f>, LimitError>> {
        let mut children = 0;
        self.alternatives()
            .enumerate()
            .map(move |(place, alternative)| {
                if place > 0 {
                    children += 1 + alternative.children.len() as u64;
                    self.forest.budget().check(children)?;
                }
                Ok(alternative)
            })
    }

    /// Visits the pieces of the alternative that the odometer stands at.
    fn spell_out(self, odometer: &mut Odometer, mut visit: impl FnMut(Piece)) {
        let (forest, grammar) = (self.forest, self.forest.grammar);
        let mut unroller = Unroller::new(forest.components(), 1);
        // A node, the symbols that it stands for, whether to look inside it, and the path's tally.
        let mut pending = vec![(self.node, &[][..], true, Tally::default())];
        while let Some((node, symbols, is_inner, tally)) = pending.pop() {
            match forest.sppf.get(node) {
                Stored::Rule(rule) if is_inner => {
                    visit(Piece::Inner(node, rule, None));
                    let from = pending.len();
                    let children = forest.sppf.children_reversed(grammar, node, rule);
                    let symbols = grammar.rule(rule).rhs().chunks(1).rev();
                    pending.extend(children.zip(symbols).map(|(child, symbol)| {
                        (child, symbol, forest.is_hidden(child), Tally::default())
                    }));
                    pending[from..].reverse();
                }
                Stored::Packed {
                    nonterminal,
                    packings,
                } if is_inner => {
                    let tally = unroller.enter(node, tally);
                    let is_on_loop = forest.components().member(node).is_some();
                    let (way, tallies) = odometer.choose(packings.len(), |way| {
                        if !is_on_loop {
                            return Some(Default::default());
                        }
                        let mut descend = |child| {
                            if child != NodeId::NONE && forest.is_hidden(child) {
                                unroller.descend(node, child, tally)
                            } else {
                                Some(Tally::default())
                            }
                        };
                        let packing = packings.get(way);
                        Some([descend(packing.left)?, descend(packing.rest)?])
                    });
                    let packing @ PackedNode { rule, left, rest } = packings.get(way);
                    visit(Piece::Inner(node, rule, Some(packing)));
                    let symbols = nonterminal.map_or(symbols, |_| grammar.rule(rule).rhs());
                    if left != NodeId::NONE {
                        // Below `S'` are the start symbol's nodes, which together are the root.
                        let is_inner = rule == RuleId::START || forest.is_hidden(left);
                        pending.push((left, &symbols[..1], is_inner, tallies[0]));
                    }
                    if rest != NodeId::NONE {
                        pending.push((rest, &symbols[1..], forest.is_hidden(rest), tallies[1]));
                    }
                }
                _ => visit(Piece::Child(node, symbols[0])),
            }
        }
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
        let mut steps = Vec::new();
        for piece in self.pieces() {
            match piece {
                Piece::Inner(node, rule, _) => {
                    if rule != RuleId::START && forest.nonterminal_of(node).is_some() {
                        steps.push(Step::Rule(rule));
                    }
                }
                Piece::Child(child, _) => {
                    forest.derive_listed(child, 0, &mut Odometer::default(), &mut steps)?;
                }
            }
        }
        Ok(Derivation {
            offset: self.node.span().start(),
            ..forest.derivation(steps)
        })
    }

    pub(super) fn pieces(&self) -> Vec<Piece> {
        let mut pieces = Vec::new();
        let mut choices = self.choices.clone();
        self.node
            .spell_out(&mut choices, |piece| pieces.push(piece));
        pieces
    }
}

impl fmt::Debug for Alternative<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} → {:?}", self.node, self.children)
    }
}
