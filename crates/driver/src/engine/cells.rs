//! The table in the form that the drivers read: one load for an action, one for a goto.

use forkline_table::{
    Action, Limit, Limits, NonterminalId, RuleId, StateId, Symbol, Table, TerminalId,
};

/// One ACTION cell: a shift, a reduction, an index into a list of forks, or a word to ask the [`Table`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cell(u32);

impl Cell {
    pub(super) const ERROR: Self = Self(0);
    pub(super) const ACCEPT: Self = Self(Self::SPECIAL);
    const ASK: Self = Self(1 << 8 | Self::SPECIAL);
    const SHIFT: u32 = 1 << 31;
    /// In the low byte, which otherwise holds the length of the rule.
    const SPECIAL: u32 = 0xFF;
    /// How many rules, or forks, a cell can number.
    const RULES: usize = 1 << 23;
    const FIRST_FORK: usize = 2;

    #[inline(always)]
    pub(super) fn shift(self) -> Option<StateId> {
        (self.0 >= Self::SHIFT).then(|| StateId::new((self.0 & !Self::SHIFT) as usize))
    }

    /// How many symbols it pops, given that it is no shift and reduces by a rule that has some.
    #[inline(always)]
    pub(super) fn pops(self) -> Option<usize> {
        let length = self.0 & Self::SPECIAL;
        (length.wrapping_sub(1) < Self::SPECIAL - 1).then_some(length as usize)
    }

    /// Whether it reduces, given that it is no shift.
    #[inline(always)]
    pub(super) fn reduces(self) -> bool {
        self != Self::ERROR && self.0 & Self::SPECIAL != Self::SPECIAL
    }

    #[inline(always)]
    pub(super) fn rule(self) -> RuleId {
        RuleId::new((self.0 >> 8) as usize)
    }

    fn shifting(state: StateId) -> Self {
        Self(Self::SHIFT | state.index() as u32)
    }
}

/// What the drivers need to know of a rule.
#[derive(Clone, Copy, Debug)]
pub(super) struct RuleFacts {
    pub(super) lhs: NonterminalId,
    pub(super) length: u32,
    /// Adding a dot's place to it numbers the item. Numbers below the first are the nonterminals'.
    pub(super) first_item: u32,
    alone: Cell,
}

/// ACTION and GOTO for the deterministic path, which is compiled once for each form.
pub(super) trait Cells: Copy {
    type Column: Copy;

    fn column(self, terminal: TerminalId) -> Self::Column;
    fn action(self, column: Self::Column, state: StateId) -> Cell;
    /// The state after reducing by `rule` down to `state`.
    fn goto(self, state: StateId, rule: RuleId) -> StateId;
}

/// Every cell, a column for each symbol. A token picks its column once, so the chain of loads that
/// leads from one state to the next holds no multiplication.
#[derive(Debug)]
struct Matrix {
    actions: Vec<u32>,
    gotos: Vec<u32>,
    goto_columns: Vec<u32>,
    /// One action of a conflict, and the cell that holds its others.
    forks: Vec<[Cell; 2]>,
    height: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Dense<'a> {
    actions: &'a [u32],
    gotos: &'a [u32],
    goto_columns: &'a [u32],
    forks: &'a [[Cell; 2]],
    height: usize,
}

impl Dense<'_> {
    /// The two halves of a cell that is neither a shift, a reduction nor an error, if it has them.
    #[inline(always)]
    pub(super) fn fork(self, cell: Cell) -> Option<[Cell; 2]> {
        self.forks
            .get(cell.rule().index().wrapping_sub(Cell::FIRST_FORK))
            .copied()
    }
}

impl Cells for Dense<'_> {
    type Column = usize;

    #[inline(always)]
    fn column(self, terminal: TerminalId) -> usize {
        terminal.index() * self.height
    }

    #[inline(always)]
    fn action(self, column: usize, state: StateId) -> Cell {
        Cell(self.actions[column + state.index()])
    }

    #[inline(always)]
    fn goto(self, state: StateId, rule: RuleId) -> StateId {
        StateId::new(self.gotos[self.goto_columns[rule.index()] as usize + state.index()] as usize)
    }
}

/// Cells worked out from the table on each use, where a matrix would be too large.
#[derive(Clone, Copy)]
pub(super) struct Sparse<'a>(pub(super) &'a Plan);

impl Cells for Sparse<'_> {
    type Column = TerminalId;

    fn column(self, terminal: TerminalId) -> TerminalId {
        terminal
    }

    fn action(self, terminal: TerminalId, state: StateId) -> Cell {
        let mut actions = self.0.table.actions(state, terminal);
        match (actions.next(), actions.next()) {
            (None, _) => Cell::ERROR,
            (Some(Action::Shift(target)), None) => Cell::shifting(target),
            (Some(Action::Reduce(rule)), None) => self.0.rule(rule).alone,
            (Some(Action::Accept), None) => Cell::ACCEPT,
            _ => Cell::ASK,
        }
    }

    fn goto(self, state: StateId, rule: RuleId) -> StateId {
        let target = self.0.table.goto(state, self.0.rule(rule).lhs);
        target.expect("a reduction uncovers a state that awaits its nonterminal")
    }
}

/// A table, ready to be run.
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
        let grammar = table.grammar();
        let symbols = grammar.terminals().len() + grammar.nonterminals().len();
        let bytes = (table.states().len() * size_of::<u32>()) as u64 * symbols as u64;
        let rules = rule_facts(&table);
        let fits = bytes <= Self::MATRIX_BYTES.min(limits.get(Limit::Memory) / 4);
        let matrix = fits.then(|| Matrix::new(&table, &rules));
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
        self.matrix.as_ref().map(|matrix| Dense {
            actions: &matrix.actions,
            gotos: &matrix.gotos,
            goto_columns: &matrix.goto_columns,
            forks: &matrix.forks,
            height: matrix.height,
        })
    }

    /// The cell, or one that sends the caller to the table.
    #[inline(always)]
    pub(super) fn action(&self, state: StateId, terminal: TerminalId) -> Cell {
        self.dense().map_or(Cell::ASK, |dense| {
            dense.action(dense.column(terminal), state)
        })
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
        // Only the general path notices that it has gone round.
        let may_loop = table.analysis().is_looping(rule.lhs())
            && rule
                .rhs()
                .iter()
                .all(|symbol| matches!(symbol, Symbol::Nonterminal(_)));
        let alone = match id {
            RuleId::START => Cell::ACCEPT,
            _ if may_loop || length >= Cell::SPECIAL || id.index() >= Cell::RULES => Cell::ASK,
            _ => Cell((id.index() as u32) << 8 | length),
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

impl Matrix {
    fn new(table: &Table, rules: &[RuleFacts]) -> Self {
        let (grammar, height) = (table.grammar(), table.states().len());
        let mut actions = vec![Cell::ERROR.0; grammar.terminals().len() * height];
        let mut gotos = vec![0; grammar.nonterminals().len() * height];
        let mut forks = Vec::new();
        for state in table.states() {
            for (terminal, target) in table.shifts(state) {
                actions[terminal.index() * height + state.index()] = Cell::shifting(target).0;
            }
            for (rule, lookaheads) in table.reductions(state) {
                let alone = rules[rule.index()].alone;
                for terminal in lookaheads.iter() {
                    let cell = &mut actions[terminal.index() * height + state.index()];
                    *cell = joined(Cell(*cell), alone, &mut forks).0;
                }
            }
            for (nonterminal, target) in table.gotos(state) {
                gotos[nonterminal.index() * height + state.index()] = target.index() as u32;
            }
        }
        let goto_columns = rules
            .iter()
            .map(|rule| (rule.lhs.index() * height) as u32)
            .collect();
        Self {
            actions,
            gotos,
            goto_columns,
            forks,
            height,
        }
    }
}

/// The cell that holds the actions of both.
#[inline]
fn joined(held: Cell, added: Cell, forks: &mut Vec<[Cell; 2]>) -> Cell {
    if held == Cell::ERROR {
        return added;
    }
    if forks.last() != Some(&[added, held]) {
        if forks.len() + Cell::FIRST_FORK == Cell::RULES {
            return Cell::ASK;
        }
        forks.push([added, held]);
    }
    Cell(((forks.len() - 1 + Cell::FIRST_FORK) as u32) << 8 | Cell::SPECIAL)
}
