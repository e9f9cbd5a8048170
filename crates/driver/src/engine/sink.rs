//! What a parse leaves behind.
//!
//! The paths tell a [`Sink`] all that they do, and it keeps what it wants: [`Recognize`] nothing,
//! [`Build`](super::Build) a forest, and [`Watch`](super::Watch) the steps. Each path is compiled once
//! for each sink, so a method that is left empty costs nothing.

use forkline_table::{Action, LimitError, NonterminalId, RuleId, Symbol, Table, TerminalId};

use super::cells::{Chain, ItemId};
use super::gss::{EdgeId, GraphSize, Gss, Labels, LevelId, VertexId};
use crate::Token;
use crate::forest::sppf::{NodeId, PackedNode, RowId, Sppf};
use crate::source::Lexeme;

/// The defaults keep nothing.
#[allow(unused_variables, reason = "the names say what the defaults ignore")]
pub(crate) trait Sink: Labels {
    // The whole parse.

    fn bytes(&self) -> usize {
        0
    }

    /// Makes room for what can be added until the limits are next checked.
    fn make_room(&mut self) -> Result<(), LimitError> {
        Ok(())
    }

    /// The most that speculation may hold above a stack of this depth, in bytes.
    fn speculation_bytes(&self, depth: usize) -> u64 {
        u64::MAX
    }

    /// The input is a sentence. It has one node for each place at which a tokenisation ends.
    fn accept(&mut self, sentences: &[NodeId]) {}

    /// Forgets all that it has been told.
    fn clear(&mut self) {}

    /// The forest so far, if it builds one.
    fn forest(&self) -> Option<&Sppf> {
        None
    }

    /// Takes a finished forest, which the reference driver builds by itself.
    fn adopt(&mut self, sppf: Sppf) {}

    // The deterministic path.

    fn post_order(&mut self) -> impl PostOrder {
        StepCount(0)
    }

    // The general path. At each level it makes *attempts*, each on a group of tokens, until some branch
    // shifts. An attempt takes one *pass* of the reducer or, with precedence, one for each terminal.

    fn begin_level(&mut self, gss: &Gss) {}

    fn begin_attempt(&mut self, gss: &Gss, lexemes: &[Lexeme]) {}

    fn begin_pass(&mut self, lookaheads: &[TerminalId]) {}

    /// The node for what an item has popped, from level `start` on. Its first child is `left`.
    fn node(&mut self, item: ItemId, lhs: NonterminalId, start: LevelId, left: NodeId) -> NodeId {
        NodeId::NONE
    }

    /// Gives such a node a packed node, whose first child ends at level `split`.
    fn pack(&mut self, node: NodeId, packed: PackedNode, split: LevelId) {}

    /// A node that will never get a second packed node, and so needs no [`commit`](Self::commit).
    fn unambiguous_node(&mut self, lhs: NonterminalId, packed: PackedNode) -> NodeId {
        NodeId::NONE
    }

    /// Some branch can shift, so the attempt's nodes are complete. At most so many tokens follow.
    fn commit(&mut self, tokens: usize) -> Result<(), LimitError> {
        Ok(())
    }

    /// No branch can shift. The graph had this `size` before the attempt.
    fn abandon(&mut self, gss: &mut Gss, size: GraphSize) {
        gss.truncate(size);
    }

    fn token(&mut self, token: Token) -> NodeId {
        NodeId::NONE
    }

    // Dense stretches. A *row* holds first children by the level at which they end, and a *column* holds
    // the rests of a rule by the level at which they start. Each level in both is a packed node.

    /// Puts the label of each of a node's edges in its row. The edges are all over `symbol`.
    fn add_rows(
        &mut self,
        gss: &Gss,
        node: VertexId,
        symbol: Symbol,
        edges: &[(NodeId, VertexId)],
    ) -> Rows {
        Rows::default()
    }

    /// Takes the nodes that end at `level` or later out of these rows.
    fn cut_rows(&mut self, rows: &Rows, level: LevelId) {}

    /// Puts what a reduction has `popped` in its column. `None` if another node has that place.
    fn add_to_column(&mut self, gss: &Gss, at: ItemAt, popped: NodeId) -> Option<OpenColumnId> {
        Some(OpenColumnId(0))
    }

    /// Gives a node all packed nodes that a column makes with the row of the `edge`th edge.
    fn pack_all(
        &mut self,
        node: NodeId,
        rule: RuleId,
        rows: &Rows,
        edge: usize,
        column: OpenColumnId,
    ) {
    }

    // Single steps of the general path.

    /// Whether to be told of a reduction that only gets to where another has got before it.
    fn wants_duplicates(&self) -> bool {
        false
    }

    /// A reduction has gone down an edge.
    fn popped(&mut self, from: ItemAt, edge: EdgeId, to: ItemAt) {}

    /// A reduction that began on `top` has pushed its nonterminal, with a new edge unless it is a duplicate.
    fn reduced(
        &mut self,
        table: &Table,
        gss: &Gss,
        top: VertexId,
        rule: RuleId,
        at: ItemAt,
        edge: Option<EdgeId>,
    ) {
    }

    /// A top has shifted a token, with a new edge, or has accepted.
    fn moved(
        &mut self,
        gss: &Gss,
        top: VertexId,
        token: Token,
        action: Action,
        edge: Option<EdgeId>,
    ) {
    }
}

/// How far a reduction has got: it has popped its rule from the item's dot on, and stands on the vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ItemAt {
    pub(super) item: ItemId,
    pub(super) vertex: VertexId,
}

/// A column of the open level, counted from the level's first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct OpenColumnId(pub(super) u32);

/// The rows that hold the labels of one node's edges.
#[derive(Debug, Default)]
pub(crate) struct Rows {
    /// One for each edge, newest first, and after them any other row that names the node.
    pub(super) ids: Box<[RowId]>,
    /// Whether some label found its place taken. The node is then popped edge by edge.
    pub(super) clash: bool,
}

/// Takes the deterministic path's tokens and nodes, children before their parent. Each shift and each
/// reduction moves the position on by one.
pub(crate) trait PostOrder {
    fn position(&self) -> usize;
    /// A token, and a node for each rule of its chain.
    fn shift(&mut self, token: Token, chain: &Chain) -> Result<(), LimitError>;
    /// A node over all from position `start` on.
    fn reduce(&mut self, rule: RuleId, start: u32) -> Result<(), LimitError>;
    fn truncate(&mut self, position: usize);
}

struct StepCount(usize);

impl PostOrder for StepCount {
    fn position(&self) -> usize {
        self.0
    }

    fn shift(&mut self, _: Token, chain: &Chain) -> Result<(), LimitError> {
        self.0 += 1 + chain.length as usize;
        Ok(())
    }

    fn reduce(&mut self, _: RuleId, _: u32) -> Result<(), LimitError> {
        self.0 += 1;
        Ok(())
    }

    fn truncate(&mut self, position: usize) {
        self.0 = position;
    }
}

/// Keeps nothing, so that a parse gives only its verdict.
#[derive(Debug)]
pub(crate) struct Recognize;

impl Labels for Recognize {}

impl Sink for Recognize {
    /// Recognising needs memory for the live stack only, and speculation keeps its dead branches.
    fn speculation_bytes(&self, depth: usize) -> u64 {
        const AT_LEAST: u64 = 1 << 20;
        const FOR_EACH_FRAME: u64 = 128;
        AT_LEAST + FOR_EACH_FRAME * depth as u64
    }
}
