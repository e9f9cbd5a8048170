//! The nodes of a forest as the written rules have them.

use std::fmt;
use std::hash::{Hash, Hasher};

use forkline_table::{Location, NonterminalId, Shape, Span, Symbol};

use super::Forest;
use super::input::slice;
use super::skeleton::packings;
use super::sppf::{NodeId, Stored};

/// Names a node of one forest, whichever parent it is reached from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ForestNodeId(NodeId, Symbol);

/// A symbol over a stretch of input, with all its [alternatives](Self::alternatives).
///
/// Nodes are shared between alternatives, and on a loop a node is its own descendant. A walk should
/// therefore keep a set of the nodes that it has seen.
///
/// ```
/// # use forkline::{Grammar, Parser};
/// let parser = Parser::new(&Grammar::read("E -> E + E | n")?)?;
/// let forest = parser.parse("n+n+n")?;
/// let left_sides: Vec<&str> =
///     forest.root().alternatives().map(|sum| sum.children()[0].text()).collect();
/// assert_eq!(left_sides, ["n", "n+n"]);
/// # Ok::<(), forkline::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct ForestNode<'f> {
    pub(super) forest: &'f Forest<'f>,
    pub(super) node: NodeId,
    symbol: Symbol,
    start: u32,
    end: u32,
}

impl Forest<'_> {
    /// The start symbol over the whole input.
    pub fn root(&self) -> ForestNode<'_> {
        let sentences = packings(&self.sppf, self.sppf.root());
        let node = match sentences.len() {
            1 => sentences.get(0).left,
            _ => self.sppf.root(),
        };
        ForestNode::new(self, node, self.grammar.start().into())
    }

    /// `None` for a token, and for the last symbols of a rule.
    pub(super) fn nonterminal_of(&self, node: NodeId) -> Option<NonterminalId> {
        match self.sppf.get(node) {
            Stored::Token(_) => None,
            Stored::Rule(rule) => Some(self.grammar.rule(rule).lhs()),
            Stored::Packed { nonterminal, .. } => nonterminal,
        }
    }

    /// Whether a node is a helper's or the last symbols of a rule, and so only a part of its parent.
    pub(super) fn is_hidden(&self, node: NodeId) -> bool {
        match self.nonterminal_of(node) {
            Some(nonterminal) => self.grammar.nonterminal(nonterminal).shape() == Shape::Helper,
            None => node.is_symbol(),
        }
    }

    /// The node as users see it, if it is of a written nonterminal.
    pub(super) fn written_node(&self, node: NodeId) -> Option<ForestNode<'_>> {
        let nonterminal = self.nonterminal_of(node)?;
        let is_written = nonterminal != NonterminalId::ADDED_START && !self.is_hidden(node);
        is_written.then(|| ForestNode::new(self, node, nonterminal.into()))
    }

    /// From a node's first token to its last; if it has none, at the end of the token before.
    pub(super) fn span_of(&self, node: NodeId) -> Span {
        let (start, end) = self.edges(node, || self.entry_edges.get_or_init(|| self.find_edges()));
        Span::new(start.min(end) as usize, end as usize)
    }

    /// Where a node's first token starts, or `u32::MAX`, and where the last token up to its right edge ends.
    pub(super) fn edges<'e>(
        &self,
        node: NodeId,
        of_entries: impl FnOnce() -> &'e [(u32, u32)],
    ) -> (u32, u32) {
        match self.sppf.get(node) {
            Stored::Token(span) => (span.start() as u32, span.end() as u32),
            Stored::Rule(_) => of_entries()[node.index()],
            Stored::Packed { .. } => {
                let packed = &self.sppf.nodes[node.index()];
                (packed.start, packed.end)
            }
        }
    }

    fn find_edges(&self) -> Vec<(u32, u32)> {
        let mut edges: Vec<(u32, u32)> = Vec::with_capacity(self.sppf.entries.len());
        for index in 0..self.sppf.entries.len() {
            let node = self.sppf.ending_before(index + 1);
            edges.push(match self.sppf.get(node) {
                Stored::Rule(rule) if node.index() == index => {
                    let children = self.sppf.children_reversed(self.grammar, node, rule);
                    let start = children.map(|child| self.edges(child, || &edges).0).min();
                    (
                        start.unwrap_or(u32::MAX),
                        edges.last().map_or(0, |last| last.1),
                    )
                }
                _ => self.edges(node, || &edges),
            });
        }
        edges
    }
}

impl<'f> ForestNode<'f> {
    pub(super) fn new(forest: &'f Forest<'f>, node: NodeId, symbol: Symbol) -> Self {
        let span = forest.span_of(node);
        Self {
            forest,
            node,
            symbol,
            start: span.start() as u32,
            end: span.end() as u32,
        }
    }

    /// Moves an empty node inside its parent.
    pub(super) fn inside(mut self, parent: Self) -> Self {
        if self.start == self.end {
            self.start = self.start.clamp(parent.start, parent.end);
            self.end = self.start;
        }
        self
    }

    /// Its identity, which borrows nothing. Nodes are equal if their ids are.
    pub fn id(self) -> ForestNodeId {
        ForestNodeId(self.node, self.symbol)
    }

    /// Its terminal or nonterminal.
    pub fn symbol(self) -> Symbol {
        self.symbol
    }

    /// Its symbol's name.
    pub fn name(self) -> &'f str {
        self.forest.grammar.name(self.symbol)
    }

    /// Whether it is a token, which has no alternatives.
    pub fn is_token(self) -> bool {
        matches!(self.symbol, Symbol::Terminal(_))
    }

    /// The bytes from its first token to its last. An empty node lies inside the parent that it was reached from.
    pub fn span(self) -> Span {
        Span::new(self.start as usize, self.end as usize)
    }

    /// The text of its span; empty if the input was tokens.
    pub fn text(self) -> &'f str {
        slice(self.forest.text, self.span())
    }

    /// The line and column of its start, if the input was text.
    pub fn location(self) -> Option<Location> {
        self.forest.location(self.span().start())
    }

    /// Whether it is its own descendant.
    pub fn is_on_loop(self) -> bool {
        self.forest.components().member(self.node).is_some()
    }
}

impl PartialEq for ForestNode<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl Eq for ForestNode<'_> {}

impl Hash for ForestNode<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id().hash(state);
    }
}

impl fmt::Debug for ForestNode<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{:?}", self.name(), self.span().range())
    }
}
