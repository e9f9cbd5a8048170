//! The table as the tuned paths read it: a [`Cell`] for each state and terminal.
//!
//! The cells lie in a matrix if that is small enough, and are otherwise worked out from the table's
//! own compact form on each use.

mod cell;
mod chain;
mod matrix;
mod rules;

use forkline_table::{Action, RuleId, StateId, Table, TerminalId};

pub(super) use self::cell::Cell;
pub(super) use self::chain::{Chain, ChainLength};
use self::matrix::Matrix;
pub(super) use self::matrix::{MatrixView, Pop};
pub(super) use self::rules::{ItemId, RuleFacts};

/// Past this size, filling the matrix costs more than most inputs could win back.
pub(super) const MATRIX_BYTES: u64 = 64 << 20;

/// ACTION and GOTO. The deterministic path is compiled once for each of the two forms.
pub(super) trait Cells<'a>: Copy {
    /// A terminal's part of the table.
    type Column: Copy;

    fn column(self, terminal: TerminalId) -> Self::Column;
    fn action(self, column: Self::Column, state: StateId) -> Cell;
    /// The state after a shift and its chain, and that chain.
    fn after_shift(self, shift: Cell) -> (StateId, &'a Chain);
    /// The state after a reduction by `rule` has uncovered `state`.
    fn goto(self, state: StateId, rule: RuleId) -> StateId;
}

#[derive(Debug)]
pub(super) struct CellTable {
    pub(super) table: Table,
    rules: Vec<RuleFacts>,
    matrix: Option<Matrix>,
}

impl CellTable {
    pub(super) fn new(table: Table, matrix_bytes: u64, has_chains: bool) -> Self {
        let rules = RuleFacts::of_all(&table);
        let matrix = Matrix::new(&table, &rules, matrix_bytes, has_chains);
        Self {
            table,
            rules,
            matrix,
        }
    }

    #[inline(always)]
    pub(super) fn rule(&self, rule: RuleId) -> RuleFacts {
        self.rules[rule.index()]
    }

    #[inline(always)]
    pub(super) fn matrix(&self) -> Option<MatrixView<'_>> {
        self.matrix.as_ref().map(Matrix::view)
    }

    /// [`Cells::goto`], from whichever form the table has.
    #[inline(always)]
    pub(super) fn state_after(&self, state: StateId, rule: RuleId) -> StateId {
        match self.matrix() {
            Some(cells) => cells.goto(state, rule),
            None => self.goto(state, rule),
        }
    }
}

/// Cells from the table's compact form. They have no chains, and do not list their conflicts.
impl<'a> Cells<'a> for &'a CellTable {
    type Column = TerminalId;

    fn column(self, terminal: TerminalId) -> TerminalId {
        terminal
    }

    fn action(self, terminal: TerminalId, state: StateId) -> Cell {
        let mut actions = self.table.actions(state, terminal);
        match (actions.next(), actions.next()) {
            (None, _) => Cell::ERROR,
            (Some(Action::Shift(target)), None) => Cell::shifting(target, 0),
            (Some(Action::Reduce(rule)), None) => self.rule(rule).cell,
            (Some(Action::Accept), None) => Cell::ACCEPT,
            _ => Cell::ASK_TABLE,
        }
    }

    /// With no chains to number, the state may use their bits.
    fn after_shift(self, shift: Cell) -> (StateId, &'a Chain) {
        (StateId::new(shift.shift_payload()), &Chain::EMPTY)
    }

    fn goto(self, state: StateId, rule: RuleId) -> StateId {
        let target = self.table.goto(state, self.rule(rule).lhs);
        target.expect("a reduction uncovers a state that awaits its nonterminal")
    }
}
