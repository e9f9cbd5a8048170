//! The table as a matrix: one load for an action, one for a goto.

use forkline_table::{RuleId, StateId, Table, TerminalId};

use super::Cells;
use super::cell::Cell;
use super::chain::{Chain, ChainLength, Chains};
use super::rules::RuleFacts;

/// A reduction as far as a parse without a forest cares: how many states go, and where its gotos start.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Pop {
    pub(in crate::engine) states: u32,
    goto_column: u32,
}

/// Every cell, with a column for each symbol. A token picks its column once, so no multiplication
/// lies between one state and the next.
#[derive(Debug)]
pub(super) struct Matrix {
    /// [`Cell`]s as plain numbers, which the allocator can zero without touching their pages.
    actions: Vec<u32>,
    gotos: Vec<u32>,
    /// For each rule, where the gotos of its nonterminal start.
    goto_columns: Vec<u32>,
    /// Each conflict as a list: an action that is no shift, and the cell that holds the others.
    conflicts: Vec<[Cell; 2]>,
    chains: Box<[Chain; Cell::CHAINS]>,
    /// For each state, what its forced reduction pops under it, which is nothing if it has none.
    forced: Vec<Pop>,
    height: usize,
}

impl Matrix {
    /// `None` if it would take more than `most_bytes`.
    pub(super) fn new(
        table: &Table,
        rules: &[RuleFacts],
        most_bytes: u64,
        has_chains: bool,
    ) -> Option<Self> {
        let (grammar, height) = (table.grammar(), table.states().len());
        let (terminals, nonterminals) = (grammar.terminals().len(), grammar.nonterminals().len());
        let bytes = (height * size_of::<u32>()) as u64 * (terminals + nonterminals) as u64;
        if bytes > most_bytes || height > Cell::STATES {
            return None;
        }
        let forced = |state| forced_reduction(table, rules, state).filter(|_| has_chains);
        let or_error = |state| forced(state).unwrap_or(Cell::ERROR);
        let forced: Vec<_> = table.states().map(or_error).collect();
        let mut actions = vec![Cell::ERROR.0; terminals * height];
        let mut gotos = vec![0; nonterminals * height];
        let goto_column = |rule: &RuleFacts| (rule.lhs.index() * height) as u32;
        let goto_columns: Vec<_> = rules.iter().map(goto_column).collect();
        let (mut conflicts, mut chains) = (Vec::new(), Chains::default());
        for state in table.states() {
            for (nonterminal, target) in table.gotos(state) {
                gotos[nonterminal.index() * height + state.index()] = target.index() as u32;
            }
            let goto = |rule: RuleId| {
                let column = goto_columns[rule.index()] as usize;
                StateId::new(gotos[column + state.index()] as usize)
            };
            for (terminal, target) in table.shifts(state) {
                let cell = chains.shift(target, &forced, goto);
                actions[terminal.index() * height + state.index()] = cell.0;
            }
            for (rule, lookaheads) in table.reductions(state) {
                let added = rules[rule.index()].cell;
                for terminal in lookaheads.iter() {
                    let cell = &mut actions[terminal.index() * height + state.index()];
                    *cell = with_both(Cell(*cell), added, &mut conflicts).0;
                }
            }
        }
        let under_it = |cell: &Cell| match cell.length() as u32 {
            0 => Pop {
                states: 0,
                goto_column: 0,
            },
            length => Pop {
                states: length - 1,
                goto_column: goto_columns[cell.rule().index()],
            },
        };
        Some(Self {
            forced: forced.iter().map(under_it).collect(),
            actions,
            gotos,
            goto_columns,
            conflicts,
            chains: chains.into_array(),
            height,
        })
    }

    #[inline(always)]
    pub(super) fn view(&self) -> MatrixView<'_> {
        MatrixView {
            actions: &self.actions,
            gotos: &self.gotos,
            goto_columns: &self.goto_columns,
            conflicts: &self.conflicts,
            chains: &self.chains,
            forced: &self.forced,
            height: self.height,
        }
    }
}

/// A state whose kernel is one finished item has no other item, and so needs no lookahead.
fn forced_reduction(table: &Table, rules: &[RuleFacts], state: StateId) -> Option<Cell> {
    let (rule, _) = table.reductions(state).next()?;
    let cell = rules[rule.index()].cell;
    (cell.pops().is_some() && table.kernel(state).len() == 1).then_some(cell)
}

/// The cell that holds the actions of two. Neighbouring terminals mostly have the same conflict, and
/// share it.
#[inline]
fn with_both(held: Cell, added: Cell, conflicts: &mut Vec<[Cell; 2]>) -> Cell {
    if held == Cell::ERROR {
        return added;
    }
    let is_new = conflicts.last() != Some(&[added, held]);
    let Some(cell) = Cell::conflicting(conflicts.len() - usize::from(!is_new)) else {
        return Cell::ASK_TABLE;
    };
    if is_new {
        conflicts.push([added, held]);
    }
    cell
}

/// A [`Matrix`] as slices, which a loop can keep in registers.
#[derive(Clone, Copy)]
pub(in crate::engine) struct MatrixView<'a> {
    actions: &'a [u32],
    gotos: &'a [u32],
    goto_columns: &'a [u32],
    conflicts: &'a [[Cell; 2]],
    chains: &'a [Chain; Cell::CHAINS],
    forced: &'a [Pop],
    height: usize,
}

impl MatrixView<'_> {
    /// The first action of a conflict and the cell with its others, for a cell that neither shifts nor
    /// reduces. `None` if it is no conflict either.
    #[inline(always)]
    pub(in crate::engine) fn first_and_others(self, cell: Cell) -> Option<[Cell; 2]> {
        self.conflicts.get(cell.conflict()).copied()
    }

    /// If all that a state can do is to end a rule of two symbols or more: what that pops under the state.
    #[inline(always)]
    pub(in crate::engine) fn forced(self, state: StateId) -> Option<Pop> {
        Some(self.forced[state.index()]).filter(|pop| pop.states > 0)
    }

    #[inline(always)]
    pub(in crate::engine) fn pop(self, rule: RuleId, states: usize) -> Pop {
        let (states, goto_column) = (states as u32, self.goto_columns[rule.index()]);
        Pop {
            states,
            goto_column,
        }
    }

    #[inline(always)]
    pub(in crate::engine) fn goto_after(self, pop: Pop, uncovered: StateId) -> StateId {
        StateId::new(self.gotos[pop.goto_column as usize + uncovered.index()] as usize)
    }

    /// The state after a shift, without its chain.
    #[inline(always)]
    pub(in crate::engine) fn shifted(self, shift: Cell) -> StateId {
        match self.after_shift(shift) {
            (state, chain) if chain.length == ChainLength::Zero => state,
            (_, chain) => chain.shifted,
        }
    }
}

impl<'a> Cells<'a> for MatrixView<'a> {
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
    fn after_shift(self, shift: Cell) -> (StateId, &'a Chain) {
        let payload = shift.shift_payload();
        (
            StateId::new(payload % Cell::STATES),
            &self.chains[payload / Cell::STATES],
        )
    }

    #[inline(always)]
    fn goto(self, state: StateId, rule: RuleId) -> StateId {
        self.goto_after(self.pop(rule, 0), state)
    }
}
