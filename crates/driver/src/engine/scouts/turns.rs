//! The scouts' moves in each cell, worked out when they are first wanted.

use forkline_table::{StateId, TerminalId};

use super::moves::Move;
use crate::engine::arena::boxed_array;
use crate::engine::cell::{Cell, Cells};
use crate::engine::matrix::Dense;

/// Where a terminal's cells start in the matrix.
#[derive(Clone, Copy, Debug)]
pub(super) struct Column(u32);

impl Column {
    /// No turn is known for it, so a loop needs no other test for the end of its tokens.
    pub(super) const NONE: Self = Self(1 << 31);

    #[inline(always)]
    pub(super) fn of(terminal: TerminalId, cells: &Dense<'_>) -> Self {
        Self(cells.column(terminal) as u32)
    }

    /// The place of a cell in the matrix.
    #[inline(always)]
    fn key(self, state: StateId) -> u32 {
        self.0 + state.index() as u32
    }
}

/// What a scout finds in a cell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Turn {
    key: u32,
    pub(super) cell: Cell,
    pub(super) own: Move,
    /// [`Move::DIE`] unless the cell is a fork.
    pub(super) twin: Move,
}

impl Turn {
    fn new(cell: Cell, cells: &Dense<'_>, column: Column, top: StateId) -> Self {
        let halves = cells.fork(cell).filter(|_| cell.is_fork());
        let [twin, own] = halves
            .unwrap_or([Cell::ERROR, cell])
            .map(|action| Move::starting_with(action, *cells, column.0 as usize, top));
        let key = column.key(top);
        Self {
            key,
            cell,
            own,
            twin,
        }
    }

    /// For what is left of a fork whose own move is [`Move::FORK_AGAIN`].
    #[inline(never)]
    pub(super) fn of_other_actions(
        fork: Cell,
        cells: &Dense<'_>,
        column: Column,
        top: StateId,
    ) -> Self {
        let others = cells.fork(fork).map_or(Cell::ASK, |[_, others]| others);
        Self::new(others, cells, column, top)
    }

    #[cold]
    #[inline(never)]
    fn look_up(&mut self, cells: &Dense<'_>, column: Column, top: StateId) {
        *self = Self::new(cells.action(column.0 as usize, top), cells, column, top);
    }

    #[inline(always)]
    pub(super) fn forks(&self) -> bool {
        self.twin != Move::DIE
    }
}

/// The turns that were last wanted, each in the slot that its key gives it. Scouts meet few of a
/// table's cells, so working out all of them beforehand would be waste.
#[derive(Debug)]
pub(super) struct Turns(Box<[Turn; Self::SLOTS]>);

impl Turns {
    /// The crate's own tests have few, so that turns push each other out.
    const SLOTS: usize = if cfg!(test) { 16 } else { 1 << 12 };

    pub(super) fn new() -> Self {
        let blank = Turn {
            key: u32::MAX,
            cell: Cell::ERROR,
            own: Move::DIE,
            twin: Move::DIE,
        };
        Self(boxed_array(blank))
    }

    #[inline(always)]
    pub(super) fn known(&self, column: Column, top: StateId) -> Option<&Turn> {
        let key = column.key(top);
        Some(&self.0[key as usize % Self::SLOTS]).filter(|turn| turn.key == key)
    }

    #[inline(always)]
    pub(super) fn get(&mut self, cells: &Dense<'_>, column: Column, top: StateId) -> &Turn {
        let key = column.key(top);
        let turn = &mut self.0[key as usize % Self::SLOTS];
        if turn.key != key {
            turn.look_up(cells, column, top);
        }
        turn
    }
}
