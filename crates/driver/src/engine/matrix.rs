//! The table as a matrix: one load for an action, one for a goto.

use forkline_table::{RuleId, StateId, Table, TerminalId};
use rustc_hash::FxHashMap;

use super::arena::boxed_array;
use super::cell::{Cell, Cells, Count, Fold};
use super::plan::RuleFacts;
use crate::forest::sppf::Entry;

/// Every cell, a column for each symbol. A token picks its column once, so the chain of loads that
/// leads from one state to the next holds no multiplication.
#[derive(Debug)]
pub(super) struct Matrix {
    actions: Vec<u32>,
    gotos: Vec<u32>,
    goto_columns: Vec<u32>,
    /// An action of a conflict that is no shift, and the cell that holds the others.
    forks: Vec<[Cell; 2]>,
    folds: Box<[Fold; Cell::FOLDS]>,
    forced: Vec<Cell>,
    height: usize,
}

/// Where the gotos of a nonterminal start.
#[derive(Clone, Copy, Debug)]
pub(super) struct GotoColumn(pub(super) u32);

/// The matrix's gotos alone, for loops that are short of registers.
#[derive(Clone, Copy)]
pub(super) struct Gotos<'a>(&'a [u32]);

impl Gotos<'_> {
    #[inline(always)]
    pub(super) fn get(self, column: GotoColumn, state: StateId) -> Option<StateId> {
        let target = self.0.get(column.0 as usize + state.index())?;
        Some(StateId::new(*target as usize))
    }
}

/// A [`Matrix`] by value, so that its pointers can stay in registers.
#[derive(Clone, Copy)]
pub(super) struct Dense<'a> {
    actions: &'a [u32],
    gotos: &'a [u32],
    goto_columns: &'a [u32],
    forks: &'a [[Cell; 2]],
    folds: &'a [Fold; Cell::FOLDS],
    forced: &'a [Cell],
    height: usize,
}

impl<'a> Dense<'a> {
    /// The two halves of a cell that is no shift, reduction or error, if it has them.
    #[inline(always)]
    pub(super) fn fork(self, cell: Cell) -> Option<[Cell; 2]> {
        self.forks.get(cell.fork()).copied()
    }

    /// The reduction that is all `state` can do, if it has one that pops something, or else an error.
    #[inline(always)]
    pub(super) fn forced(self, state: StateId) -> Cell {
        self.forced[state.index()]
    }

    #[inline(always)]
    pub(super) fn goto_column(self, rule: RuleId) -> GotoColumn {
        GotoColumn(self.goto_columns[rule.index()])
    }

    #[inline(always)]
    pub(super) fn gotos(self) -> Gotos<'a> {
        Gotos(self.gotos)
    }

    /// The state after a shift, without its fold.
    #[inline(always)]
    pub(super) fn shifted(self, shift: Cell) -> StateId {
        let (landing, fold) = self.landing(shift);
        if fold.count == Count::None {
            landing
        } else {
            fold.shifted
        }
    }
}

impl<'a> Cells<'a> for Dense<'a> {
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
    fn landing(self, shift: Cell) -> (StateId, &'a Fold) {
        let payload = shift.shift_payload();
        (
            StateId::new(payload % Cell::STATES),
            &self.folds[payload / Cell::STATES],
        )
    }

    #[inline(always)]
    fn goto(self, state: StateId, rule: RuleId) -> StateId {
        StateId::new(self.gotos[self.goto_column(rule).0 as usize + state.index()] as usize)
    }
}

impl Matrix {
    /// `None` if it would take more than `most_bytes`.
    pub(super) fn new(table: &Table, rules: &[RuleFacts], most_bytes: u64) -> Option<Self> {
        let (grammar, height) = (table.grammar(), table.states().len());
        let (terminals, nonterminals) = (grammar.terminals().len(), grammar.nonterminals().len());
        let bytes = (height * size_of::<u32>()) as u64 * (terminals + nonterminals) as u64;
        if bytes > most_bytes || height > Cell::STATES {
            return None;
        }
        let forced = forced_reductions(table, rules);
        let mut folder = Folder::new(table, rules, &forced);
        let mut actions = vec![Cell::ERROR.0; terminals * height];
        let mut gotos = vec![0; nonterminals * height];
        let mut forks = Vec::new();
        for state in table.states() {
            for (terminal, target) in table.shifts(state) {
                actions[terminal.index() * height + state.index()] = folder.shift(state, target).0;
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
        Some(Self {
            actions,
            gotos,
            goto_columns,
            forks,
            folds: folder.folds,
            forced,
            height,
        })
    }

    #[inline(always)]
    pub(super) fn dense(&self) -> Dense<'_> {
        let Self {
            actions,
            gotos,
            goto_columns,
            forks,
            folds,
            forced,
            height,
        } = self;
        Dense {
            actions,
            gotos,
            goto_columns,
            forks,
            folds,
            forced,
            height: *height,
        }
    }
}

fn forced_reductions(table: &Table, rules: &[RuleFacts]) -> Vec<Cell> {
    let forced = |state| {
        let (rule, _) = table.reductions(state).next()?;
        let cell = rules[rule.index()].alone;
        // If the rule pops something, its item is the whole state.
        (cell.pops().is_some() && table.kernel(state).len() == 1).then_some(cell)
    };
    let or_error = |state| forced(state).unwrap_or(Cell::ERROR);
    table.states().map(or_error).collect()
}

/// The cell that holds the actions of both.
#[inline]
fn joined(held: Cell, added: Cell, forks: &mut Vec<[Cell; 2]>) -> Cell {
    if held == Cell::ERROR {
        return added;
    }
    if forks.last() != Some(&[added, held]) && Cell::forking(forks.len()).is_some() {
        forks.push([added, held]);
    }
    let last = forks.len() - 1;
    Cell::forking(last)
        .filter(|_| forks[last] == [added, held])
        .unwrap_or(Cell::ASK)
}

/// Finds and numbers the [`Fold`]s.
struct Folder<'a> {
    table: &'a Table,
    rules: &'a [RuleFacts],
    forced: &'a [Cell],
    folds: Box<[Fold; Cell::FOLDS]>,
    numbers: FxHashMap<Fold, usize>,
}

impl<'a> Folder<'a> {
    fn new(table: &'a Table, rules: &'a [RuleFacts], forced: &'a [Cell]) -> Self {
        let folds = boxed_array(Fold::NONE);
        Self {
            table,
            rules,
            forced,
            folds,
            numbers: FxHashMap::default(),
        }
    }

    fn shift(&mut self, from: StateId, shifted: StateId) -> Cell {
        let (mut fold, mut landing) = (
            Fold {
                shifted,
                ..Fold::NONE
            },
            shifted,
        );
        for (slot, count) in fold.entries.iter_mut().zip([Count::One, Count::Two]) {
            let forced = self.forced[landing.index()];
            if forced.pops() != Some(1) {
                break;
            }
            let rule = forced.rule();
            let Some(next) = self.table.goto(from, self.rules[rule.index()].lhs) else {
                break;
            };
            (*slot, landing, fold.count) = (Entry::rule(rule.index() as u32, 0), next, count);
        }
        let unused = self.numbers.len() + 1;
        if fold.count == Count::None || unused == Cell::FOLDS && !self.numbers.contains_key(&fold) {
            return Cell::shifting(shifted, 0);
        }
        let number = *self.numbers.entry(fold).or_insert(unused);
        self.folds[number] = fold;
        Cell::shifting(landing, number)
    }
}
