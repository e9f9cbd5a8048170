//! A table, made ready for the drivers.

use forkline_table::{
    Action, Limit, Limits, NonterminalId, RuleId, StateId, Symbol, Table, TerminalId,
};

use super::cell::{Cell, Cells, Fold};
use super::matrix::{Dense, Matrix};

/// What the drivers need to know of a rule.
#[derive(Clone, Copy, Debug)]
pub(super) struct RuleFacts {
    pub(super) lhs: NonterminalId,
    pub(super) length: u32,
    /// Adding a dot's place to it numbers the item. Numbers below the first are the nonterminals'.
    pub(super) first_item: u32,
    /// The cell that holds only a reduction by it.
    pub(super) alone: Cell,
}

#[derive(Debug)]
pub(crate) struct Plan {
    pub(crate) table: Table,
    rules: Vec<RuleFacts>,
    matrix: Option<Matrix>,
    /// Whether precedence has removed actions, so that a derivation can depend on its neighbours.
    pub(super) contextual: bool,
}

impl Plan {
    /// Past this, filling the matrix costs more than most inputs could win back.
    const MATRIX_BYTES: u64 = 64 << 20;

    pub(crate) fn new(table: Table, limits: &Limits) -> Self {
        let rules = rule_facts(&table);
        let matrix = Matrix::new(
            &table,
            &rules,
            Self::MATRIX_BYTES.min(limits.get(Limit::Memory) / 4),
        );
        Self {
            contextual: table.uses_precedence(),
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
    pub(super) fn dense(&self) -> Option<Dense<'_>> {
        self.matrix.as_ref().map(Matrix::dense)
    }

    #[inline(always)]
    pub(super) fn goto(&self, state: StateId, rule: RuleId) -> StateId {
        match self.dense() {
            Some(dense) => dense.goto(state, rule),
            None => Sparse(self).goto(state, rule),
        }
    }
}

fn rule_facts(table: &Table) -> Vec<RuleFacts> {
    let grammar = table.grammar();
    let mut items = grammar.nonterminals().len() as u32;
    let facts = grammar.rules().map(|id| {
        let rule = grammar.rule(id);
        let length = rule.rhs().len() as u32;
        // Only the reducer shares the nodes of a loop.
        let may_loop = table.analysis().is_looping(rule.lhs())
            && rule
                .rhs()
                .iter()
                .all(|symbol| matches!(symbol, Symbol::Nonterminal(_)));
        let alone = match id {
            RuleId::START => Cell::ACCEPT,
            _ if may_loop => Cell::ASK,
            _ => Cell::reducing(id, length),
        };
        items += length + 1;
        RuleFacts {
            lhs: rule.lhs(),
            length,
            first_item: items - length - 1,
            alone,
        }
    });
    facts.collect()
}

/// Cells worked out from the table on each use, where a matrix would be too large.
#[derive(Clone, Copy)]
pub(super) struct Sparse<'a>(pub(super) &'a Plan);

impl<'a> Cells<'a> for Sparse<'a> {
    type Column = TerminalId;

    fn column(self, terminal: TerminalId) -> TerminalId {
        terminal
    }

    fn action(self, terminal: TerminalId, state: StateId) -> Cell {
        let mut actions = self.0.table.actions(state, terminal);
        match (actions.next(), actions.next()) {
            (None, _) => Cell::ERROR,
            (Some(Action::Shift(target)), None) => Cell::shifting(target, 0),
            (Some(Action::Reduce(rule)), None) => self.0.rule(rule).alone,
            (Some(Action::Accept), None) => Cell::ACCEPT,
            _ => Cell::ASK,
        }
    }

    /// With no folds to number, the state may use their bits.
    fn landing(self, shift: Cell) -> (StateId, &'a Fold) {
        (StateId::new(shift.shift_payload()), &Fold::NONE)
    }

    fn goto(self, state: StateId, rule: RuleId) -> StateId {
        let target = self.0.table.goto(state, self.0.rule(rule).lhs);
        target.expect("a reduction uncovers a state that awaits its nonterminal")
    }
}
