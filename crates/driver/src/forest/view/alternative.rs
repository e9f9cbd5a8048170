//! The alternatives of a node, one level deep, with the children of hidden nodes in their place.

use std::fmt;
use std::iter::zip;

use forkline_table::{LimitError, RuleId, Symbol};

use super::{ForestNode, Part};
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
    /// Empty in a node's only alternative during a fold, which seldom needs them.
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
        let mut all = Alternatives::new(self);
        std::iter::from_fn(move || {
            all.advance()?;
            Some(all.take())
        })
    }

    /// The alternatives, until those after the first have more children in all than the budget allows.
    pub(crate) fn bounded_alternatives(
        self,
    ) -> impl Iterator<Item = Result<Alternative<'f>, LimitError>> {
        let mut all = Alternatives::new(self);
        std::iter::from_fn(move || {
            all.advance()?;
            Some(all.check_budget().map(|()| all.take()))
        })
    }
}

/// Lends the alternatives of a node in turn, in the same buffers.
#[derive(Clone)]
pub(super) struct Alternatives<'f> {
    current: Alternative<'f>,
    choices: Backtracker,
    /// A part, whether to look inside it, and the visits of the path to it.
    pending: Vec<(Part<'f>, bool, Visits)>,
    /// How many alternatives and children there were after the first alternative; `None` before that.
    spent: Option<u64>,
}

impl<'f> Alternatives<'f> {
    pub(super) fn new(node: ForestNode<'f>) -> Self {
        Self {
            current: Alternative::blank(node),
            choices: Backtracker::default(),
            pending: Vec::new(),
            spent: None,
        }
    }

    pub(super) fn advance(&mut self) -> Option<&Alternative<'f>> {
        let node = self.current.node;
        if node.is_token() || !self.choices.advance() {
            return None;
        }
        self.walk();
        let Alternative {
            pieces, children, ..
        } = &mut self.current;
        let Piece::Inner(_, rule, _) = pieces[0] else {
            unreachable!("the first piece is the node itself")
        };
        let child = |&piece| match piece {
            Piece::Inner(..) => None,
            Piece::Child(id, symbol) => Some(ForestNode::new(node.forest, id, symbol).inside(node)),
        };
        children.clear();
        children.extend(pieces.iter().rev().filter_map(child));
        self.spent = Some(
            self.spent
                .map_or(0, |spent| spent + 1 + children.len() as u64),
        );
        self.current.rule = rule;
        Some(&self.current)
    }

    pub(super) fn check_budget(&self) -> Result<(), LimitError> {
        let budget = self.current.node.forest.budget();
        budget.check(self.spent.unwrap_or(0))
    }

    fn take(&mut self) -> Alternative<'f> {
        let blank = Alternative::blank(self.current.node);
        std::mem::replace(&mut self.current, blank)
    }

    /// Finds the pieces of the alternative that the choices stand for.
    fn walk(&mut self) {
        let Self {
            current,
            choices,
            pending,
            ..
        } = self;
        let (forest, none) = (current.node.forest, Visits::default());
        // A repetition of an empty item is a loop of hidden nodes, which is shown going round once.
        let unroller = &mut Unroller::new(forest.components(), 1);
        let (pieces, is_hidden) = (&mut current.pieces, |node| forest.is_hidden(node));
        pieces.clear();
        pieces.reserve(8);
        pending.push(((current.node.node, &[]), true, none));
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
    }
}

impl<'f> Alternative<'f> {
    /// A buffer for the alternatives of a node.
    pub(super) fn blank(node: ForestNode<'f>) -> Self {
        Self {
            node,
            rule: RuleId::START,
            children: Vec::new(),
            pieces: Vec::new(),
        }
    }

    /// Makes a blank the only alternative of a node.
    #[inline]
    pub(super) fn set_only(
        &mut self,
        node: ForestNode<'f>,
        rule: RuleId,
        children: impl Iterator<Item = ForestNode<'f>>,
    ) {
        (self.node, self.rule) = (node, rule);
        self.children.clear();
        self.children.extend(children);
    }

    /// The node that it derives.
    #[inline]
    pub fn node(&self) -> ForestNode<'f> {
        self.node
    }

    /// Its rule.
    #[inline]
    pub fn rule(&self) -> RuleId {
        self.rule
    }

    /// Its name in shaped trees: its rule's alias, or else its nonterminal's or template's name.
    pub fn name(&self) -> &'f str {
        shaped_name(self.node.forest.grammar, self.rule)
    }

    /// Its children from left to right.
    #[inline]
    pub fn children(&self) -> &[ForestNode<'f>] {
        &self.children
    }

    /// A sample of the node's trees that starts in this way: each child takes its first derivation.
    ///
    /// # Errors
    ///
    /// [`Limit::Expansion`](crate::Limit::Expansion), if the tree is far larger than the forest.
    pub fn derivation(&self) -> Result<Derivation<'f>, Error> {
        if self.pieces.is_empty()
            && let Some(only) = self.node.alternatives().next()
        {
            return only.derivation();
        }
        let forest = self.node.forest;
        let mut derivation = forest.empty_derivation();
        derivation.offset = self.node.span().start() as u32;
        derivation.is_whole = false;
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
