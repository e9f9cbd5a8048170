//! What does the whole forest look like in terms of the written rules?
//!
//! The stored forest has nodes that no rule's author wrote: intermediate nodes, and those of the helper
//! rules for repetitions and options. They are *hidden*: a user sees their children in their place.
//! So one [`Alternative`] is a choice of packed node at a written node and at each hidden one below.

mod alternative;
mod ambiguities;
mod dispute;
mod fold;

use std::fmt;
use std::hash::{Hash, Hasher};

use forkline_table::{Location, NonterminalId, RuleId, Shape, Span, Symbol};

use super::Forest;
use super::input::slice;
use super::sppf::{NodeId, PackedNode};
pub use alternative::Alternative;
pub(super) use alternative::Piece;
pub use ambiguities::Ambiguity;
pub use dispute::Dispute;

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
    forest: &'f Forest<'f>,
    node: NodeId,
    symbol: Symbol,
    start: u32,
    end: u32,
}

/// A node, and the symbols of its parent's rule that it covers. Only those tell a token's terminal.
type Part<'f> = (NodeId, &'f [Symbol]);

impl<'f> Forest<'f> {
    /// The start symbol over the whole input.
    pub fn root(&self) -> ForestNode<'_> {
        ForestNode::new(self, self.root_id(), self.grammar.start().into())
    }

    /// The node with an id that this forest has given.
    #[cfg(feature = "owned")]
    pub(super) fn node(&self, ForestNodeId(node, symbol): ForestNodeId) -> ForestNode<'_> {
        ForestNode::new(self, node, symbol)
    }

    fn root_id(&self) -> NodeId {
        // If tokenisations end at several offsets, only `S'` has all their alternatives.
        let sentences = self.sppf.packed_nodes(self.sppf.root());
        match sentences.len() {
            1 => sentences.get(0).left,
            _ => self.sppf.root(),
        }
    }

    /// The node as users see it, if it is of a written nonterminal.
    pub(super) fn written_node(&self, node: NodeId) -> Option<ForestNode<'_>> {
        let nonterminal = self.nonterminal_of(node)?;
        let is_written = nonterminal != NonterminalId::ADDED_START && !self.is_hidden(node);
        is_written.then(|| ForestNode::new(self, node, nonterminal.into()))
    }

    /// Whether `node`, which may be `NONE`, is an intermediate node or a helper rule's.
    pub(super) fn is_hidden(&self, node: NodeId) -> bool {
        let is_helper = |id: NonterminalId| self.is_helper(id.into());
        node != NodeId::NONE
            && self
                .nonterminal_of(node)
                .map_or(node.is_symbol(), is_helper)
    }

    #[inline(always)]
    fn is_helper(&self, symbol: Symbol) -> bool {
        let shape = |id| self.grammar.nonterminal(id).shape();
        matches!(symbol, Symbol::Nonterminal(id) if shape(id) == Shape::Helper)
    }

    /// The children of a rule's entry, last first.
    fn entry_parts(&self, node: NodeId, rule: RuleId) -> impl Iterator<Item = Part<'f>> {
        let children = self.sppf.children_reversed(self.grammar, node, rule);
        children.zip(self.grammar.rule(rule).rhs().chunks(1).rev())
    }

    /// The two children of one of a part's packed nodes. Either may be `NONE`.
    #[inline]
    fn packed_parts(&self, (node, symbols): Part<'f>, packed: PackedNode) -> [Part<'f>; 2] {
        let whole_rule = |_| self.grammar.rule(packed.rule).rhs();
        let symbols = self.nonterminal_of(node).map_or(symbols, whole_rule);
        let (first, others) = symbols.split_at(symbols.len().min(1));
        [(packed.left, first), (packed.rest, others)]
    }
}

impl<'f> ForestNode<'f> {
    #[inline(always)]
    fn new(forest: &'f Forest<'f>, node: NodeId, symbol: Symbol) -> Self {
        let span = forest.span_of(node);
        Self {
            forest,
            node,
            symbol,
            start: span.start() as u32,
            end: span.end() as u32,
        }
    }

    /// Moves an empty node into its parent's span, since ignored text may lie between the two.
    #[inline(always)]
    fn inside(mut self, parent: Self) -> Self {
        if self.start == self.end {
            self.start = self.start.clamp(parent.start, parent.end);
            self.end = self.start;
        }
        self
    }

    /// Its identity, which borrows nothing. Nodes are equal if their ids are.
    #[inline]
    pub fn id(self) -> ForestNodeId {
        ForestNodeId(self.node, self.symbol)
    }

    /// Its terminal or nonterminal.
    #[inline]
    pub fn symbol(self) -> Symbol {
        self.symbol
    }

    /// Its symbol's name.
    pub fn name(self) -> &'f str {
        self.forest.grammar.name(self.symbol)
    }

    /// Whether it is a token, which has no alternatives.
    #[inline]
    pub fn is_token(self) -> bool {
        matches!(self.symbol, Symbol::Terminal(_))
    }

    /// The bytes from its first token to its last. An empty node lies inside the parent that it was reached from.
    #[inline]
    pub fn span(self) -> Span {
        Span::new(self.start as usize, self.end as usize)
    }

    /// The text of its span; empty if the input was tokens.
    #[inline]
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
