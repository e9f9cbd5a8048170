//! The stacks of all branches, which share the cells below their forks.

use std::ops::Index;

use forkline_table::{Span, StateId, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct CellId(usize);

#[derive(Clone, Debug)]
pub(super) struct Cell {
    /// Only the bottom has nothing below it, and no symbol.
    pub(super) below: Option<CellId>,
    pub(super) symbol: Option<Symbol>,
    pub(super) state: StateId,
    /// The level at which its symbol ends. It starts where the cell below ends.
    pub(super) level: usize,
    /// From its first token to its last, if it has any.
    pub(super) span: Option<Span>,
    /// The number of the step that first has it on top.
    pub(super) step: usize,
    /// Its children over the same stretch of input that could be part of a loop.
    pub(super) inner: Box<[CellId]>,
}

#[derive(Clone, Debug)]
pub(super) struct BranchStacks(Vec<Cell>);

impl BranchStacks {
    pub(super) const BOTTOM: CellId = CellId(0);

    pub(super) fn new() -> Self {
        Self(vec![Cell {
            below: None,
            symbol: None,
            state: StateId::START,
            level: 0,
            span: None,
            step: 1,
            inner: Box::default(),
        }])
    }

    pub(super) fn push(&mut self, cell: Cell) -> CellId {
        self.0.push(cell);
        CellId(self.0.len() - 1)
    }

    pub(super) fn ids_downwards(&self, top: CellId) -> impl Iterator<Item = CellId> {
        std::iter::successors(Some(top), |&id| self[id].below)
    }

    pub(super) fn downwards(&self, top: CellId) -> impl Iterator<Item = &Cell> {
        self.ids_downwards(top).map(|id| &self[id])
    }

    /// The spans of the `count` cells from `top` down that have tokens, from left to right.
    pub(super) fn spans(&self, top: CellId, count: usize) -> Vec<Span> {
        let mut spans = Vec::from_iter(self.downwards(top).take(count).filter_map(|it| it.span));
        spans.reverse();
        spans
    }

    /// The cells that end where `top` does: a run of empty symbols, and the cell that they stand on.
    pub(super) fn since_last_read(&self, top: CellId) -> impl Iterator<Item = &Cell> {
        let level = self[top].level;
        self.downwards(top)
            .take_while(move |cell| cell.level == level)
    }

    /// The descendants of `cell` over its own stretch that could be part of a loop.
    pub(super) fn nested(&self, cell: CellId) -> impl Iterator<Item = &Cell> {
        let mut pending = self[cell].inner.to_vec();
        std::iter::from_fn(move || {
            let cell = &self[pending.pop()?];
            pending.extend(&cell.inner);
            Some(cell)
        })
    }
}

impl Index<CellId> for BranchStacks {
    type Output = Cell;

    fn index(&self, id: CellId) -> &Cell {
        &self.0[id.0]
    }
}
