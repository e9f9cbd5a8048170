//! The sink that builds a forest.
//!
//! The deterministic path appends to the forest's post-order. The general path finds a level's packed
//! nodes in any order, so the [`packer`] gathers them until the level is complete. In a dense stretch
//! most are never made: [`rows`] and [`columns`] imply them.

mod columns;
mod packer;
mod rows;

use forkline_table::{LimitError, NonterminalId, RuleId, Symbol, TerminalId};

use self::columns::Columns;
use self::packer::Packer;
use self::rows::RowIndex;
use super::cells::{Chain, ItemId};
use super::growth::{Appender, make_room, reserve};
use super::gss::{GraphSize, Gss, Labels, LevelId, VertexId};
use super::memo::{Lookup, Memo};
use super::sink::{ItemAt, OpenColumnId, PostOrder, Rows, Sink};
use crate::Token;
use crate::forest::sppf::{Entry, Gap, NodeId, PackedNode, Sppf};
use crate::source::Lexeme;

/// A run takes as much room as two packed nodes, and a node with runs stores a third to name them.
pub(super) const RUN_BREAK_EVEN: usize = 3;

#[derive(Debug, Default)]
pub(crate) struct Build {
    pub(crate) sppf: Sppf,
    /// With precedence, a stretch's readings depend on the state to its left and the token to its right.
    /// So forest nodes are then shared only between reductions that end on one vertex in one pass.
    uses_precedence: bool,
    /// Without precedence: the attempt's nodes, by item and by the level at which they start.
    shared: Memo<NodeId>,
    packer: Packer,
    columns: Columns,
    rows: RowIndex,
    gap: Gap,
    /// How many packed nodes the forest had before the attempt.
    first_packed: usize,
}

impl Build {
    /// Starts on a new forest, in the room of an old one.
    pub(crate) fn reset(&mut self, sppf: Sppf, uses_precedence: bool, run_break_even: usize) {
        (self.sppf, self.uses_precedence) = (sppf, uses_precedence);
        self.clear();
        self.sppf.runs.break_even = run_break_even;
    }
}

impl Labels for Build {
    #[inline(always)]
    fn position(&self) -> u32 {
        self.sppf.entries.len() as u32
    }

    #[inline(always)]
    fn label_before(&self, position: u32) -> NodeId {
        self.sppf.ending_before(position as usize)
    }

    #[inline]
    fn last_end(&self) -> u32 {
        self.sppf.end(self.label_before(self.position()))
    }

    #[inline]
    fn append(&mut self, label: NodeId, start: u32) -> Result<(), LimitError> {
        reserve(&mut self.sppf.entries, 1)?;
        self.sppf.entries.push(Entry::link(label, start));
        Ok(())
    }
}

impl Sink for Build {
    fn bytes(&self) -> usize {
        let level = self.shared.bytes() + self.packer.bytes() + self.columns.bytes();
        self.sppf.bytes() + self.rows.bytes() + level
    }

    fn make_room(&mut self) -> Result<(), LimitError> {
        make_room(&mut self.sppf.entries)?;
        make_room(&mut self.sppf.nodes)?;
        make_room(&mut self.sppf.packed)
    }

    fn accept(&mut self, sentences: &[NodeId]) {
        self.sppf.add_root(sentences);
    }

    fn clear(&mut self) {
        self.sppf.clear();
        self.rows.clear();
        self.shared.clear();
        self.packer.begin(0, LevelId(0));
        self.columns.clear();
    }

    fn forest(&self) -> Option<&Sppf> {
        Some(&self.sppf)
    }

    fn adopt(&mut self, sppf: Sppf) {
        self.sppf = sppf;
    }

    #[inline(always)]
    fn post_order(&mut self) -> impl PostOrder {
        Entries(Appender::new(&mut self.sppf.entries))
    }

    #[inline]
    fn begin_attempt(&mut self, gss: &Gss, lexemes: &[Lexeme]) {
        self.shared.clear();
        self.packer.begin(self.sppf.nodes.len(), gss.open_level());
        self.columns.clear();
        self.gap = Gap {
            last_end: gss.last_end(),
            next_start: lexemes[0].token.start,
        };
        self.first_packed = self.sppf.packed.len();
    }

    #[inline]
    fn begin_pass(&mut self, _: &[TerminalId]) {
        self.columns.begin_pass();
    }

    #[inline(always)]
    fn node(
        &mut self,
        item: ItemId,
        nonterminal: NonterminalId,
        from: LevelId,
        left: NodeId,
    ) -> NodeId {
        let node = NodeId::symbol(self.sppf.nodes.len());
        if !self.uses_precedence {
            match self.shared.entry(item, from.0) {
                Lookup::Found(&mut shared) => return shared,
                Lookup::Missing(vacancy) => vacancy.insert(node),
            };
        }
        self.packer.add_node(from);
        self.sppf.add_node(nonterminal, left, self.gap)
    }

    #[inline(always)]
    fn pack(&mut self, node: NodeId, packed: PackedNode, split: LevelId) {
        self.packer.add(node, packed, split);
    }

    #[inline(always)]
    fn unambiguous_node(&mut self, nonterminal: NonterminalId, packed: PackedNode) -> NodeId {
        self.sppf.packed.push(packed);
        self.sppf.add_node(nonterminal, packed.left, self.gap)
    }

    #[inline]
    fn commit(&mut self, tokens: usize) -> Result<(), LimitError> {
        reserve(&mut self.sppf.entries, tokens)?;
        if self.columns.is_empty() {
            self.packer.commit(&mut self.sppf)
        } else {
            self.columns.commit(&self.packer, &mut self.sppf)
        }
    }

    fn abandon(&mut self, gss: &mut Gss, size: GraphSize) {
        gss.truncate(size);
        self.sppf.nodes.truncate(self.packer.first_node);
        self.sppf.packed.truncate(self.first_packed);
    }

    #[inline(always)]
    fn token(&mut self, token: Token) -> NodeId {
        self.sppf.add_token(token)
    }

    fn add_rows(
        &mut self,
        gss: &Gss,
        node: VertexId,
        symbol: Symbol,
        edges: &[(NodeId, VertexId)],
    ) -> Rows {
        self.rows.add(
            gss,
            &mut self.sppf,
            node,
            symbol,
            edges,
            self.uses_precedence,
        )
    }

    fn cut_rows(&mut self, rows: &Rows, level: LevelId) {
        for &row in &rows.ids {
            self.sppf.runs.cut_row(row, level.0);
        }
    }

    #[inline]
    fn add_to_column(&mut self, gss: &Gss, at: ItemAt, popped: NodeId) -> Option<OpenColumnId> {
        let state = self.uses_precedence.then(|| gss.state(at.vertex));
        self.columns
            .add(&self.packer, (at.item, state), gss.level(at.vertex), popped)
    }

    #[inline]
    fn pack_all(
        &mut self,
        node: NodeId,
        rule: RuleId,
        rows: &Rows,
        edge: usize,
        column: OpenColumnId,
    ) {
        let owner = node.index() - self.packer.first_node;
        self.columns.intersect(owner, rule, rows.ids[edge], column);
    }
}

/// The forest's post-order, while the deterministic path appends to it.
struct Entries<'s>(Appender<'s, Entry>);

impl PostOrder for Entries<'_> {
    #[inline(always)]
    fn position(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    fn shift(&mut self, token: Token, chain: &Chain) -> Result<(), LimitError> {
        let [inner, outer] = chain
            .entries
            .map(|entry| entry.starting_at(self.0.len() as u32));
        let entries = [Entry::token(token.start, token.end), inner, outer];
        self.0.push_first(entries, 1 + chain.length as usize)
    }

    #[inline(always)]
    fn reduce(&mut self, rule: RuleId, start: u32) -> Result<(), LimitError> {
        self.0
            .push_first([Entry::rule(rule.index() as u32, start)], 1)
    }

    #[inline(always)]
    fn truncate(&mut self, position: usize) {
        self.0.truncate(position);
    }
}
