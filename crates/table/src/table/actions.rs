//! The cells of a table, and those among them that are conflicts.

use std::fmt;

use super::states::Reduction;
use crate::sets::Accumulator;
use crate::{RuleId, StateId, Table, TerminalId, TerminalSet};

/// One thing that a parser can do in a state, on a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Action {
    /// Push the token and go to this state.
    Shift(StateId),
    /// Replace the rule's right side with its left.
    Reduce(RuleId),
    /// The input is a sentence.
    Accept,
}

/// `s2`, `r3` or `acc`.
impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Shift(state) => write!(f, "s{state}"),
            Self::Reduce(rule) => write!(f, "r{rule}"),
            Self::Accept => f.write_str("acc"),
        }
    }
}

/// The actions of one cell: its shift or accept first, then its reductions by ascending rule.
#[derive(Clone)]
pub struct Actions<'t> {
    shift: Option<StateId>,
    reductions: std::slice::Iter<'t, Reduction>,
    sets: &'t [TerminalSet],
    terminal: TerminalId,
}

impl Iterator for Actions<'_> {
    type Item = Action;

    #[inline]
    fn next(&mut self) -> Option<Action> {
        if let Some(state) = self.shift.take() {
            return Some(Action::Shift(state));
        }
        let applies = |(_, set): &&Reduction| self.sets[set.0 as usize].contains(self.terminal);
        Some(match self.reductions.find(applies)?.0 {
            RuleId::START => Action::Accept,
            rule => Action::Reduce(rule),
        })
    }
}

impl fmt::Debug for Actions<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// A cell with more than one action.
#[derive(Clone, Debug)]
pub struct Conflict<'t> {
    state: StateId,
    actions: Actions<'t>,
}

impl<'t> Conflict<'t> {
    /// The cell's row.
    pub fn state(&self) -> StateId {
        self.state
    }

    /// The cell's column.
    pub fn terminal(&self) -> TerminalId {
        self.actions.terminal
    }

    /// What the cell holds.
    pub fn actions(&self) -> Actions<'t> {
        self.actions.clone()
    }
}

/// How many conflicts there are, counted as Bison does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ConflictCounts {
    pub(crate) shift_reduce: usize,
    pub(crate) reduce_reduce: usize,
}

impl ConflictCounts {
    /// One for each cell with both a shift and a reduction. Accept counts as a shift.
    pub fn shift_reduce(self) -> usize {
        self.shift_reduce
    }

    /// One for each reduction past a cell's first.
    pub fn reduce_reduce(self) -> usize {
        self.reduce_reduce
    }

    /// Both sorts together.
    pub fn total(self) -> usize {
        self.shift_reduce + self.reduce_reduce
    }
}

impl Table {
    /// The actions of one cell.
    #[inline]
    pub fn actions(&self, state: StateId, terminal: TerminalId) -> Actions<'_> {
        Actions {
            shift: self.shift(state, terminal),
            reductions: self.0.states.reductions(state).iter(),
            sets: &self.0.sets,
            terminal,
        }
    }

    /// The terminals on which a state has an action, ascending.
    pub fn terminals(&self, state: StateId) -> impl ExactSizeIterator<Item = TerminalId> + use<> {
        let mut union = Accumulator::default();
        union.add(self.0.transitions.shifts.row(state).symbols);
        for (_, set) in self.reductions(state) {
            union.add(set.bits());
        }
        let terminals: Vec<TerminalId> = TerminalSet::take(&mut union).iter().collect();
        terminals.into_iter()
    }

    /// How many conflicts the table has.
    pub fn conflict_counts(&self) -> ConflictCounts {
        *self.0.conflict_counts.get_or_init(|| {
            let mut union = Accumulator::default();
            let mut total = ConflictCounts::default();
            for state in self.states() {
                let counts = self.count_conflicts(state, &mut union);
                total.shift_reduce += counts.shift_reduce;
                total.reduce_reduce += counts.reduce_reduce;
            }
            total
        })
    }

    /// Every conflict, by state and then by terminal. Each is found only when asked for.
    pub fn conflicts(&self) -> impl Iterator<Item = Conflict<'_>> {
        self.states().flat_map(|state| self.conflicts_in(state))
    }

    /// The conflicts of one state, by terminal.
    pub fn conflicts_in(&self, state: StateId) -> impl Iterator<Item = Conflict<'_>> {
        let counts = self.count_conflicts(state, &mut Accumulator::default());
        let terminals = (counts.total() > 0).then(|| self.terminals(state));
        terminals.into_iter().flatten().filter_map(move |terminal| {
            let actions = self.actions(state, terminal);
            actions.clone().nth(1).map(|_| Conflict { state, actions })
        })
    }

    /// Counts from the sizes of sets and of their unions, without visiting a cell.
    fn count_conflicts(&self, state: StateId, union: &mut Accumulator) -> ConflictCounts {
        let (mut accept, mut reductions) = (None, 0);
        for (rule, set) in self.reductions(state) {
            if rule == RuleId::START {
                accept = Some(set.bits());
            } else {
                reductions += set.len();
                union.add(set.bits());
            }
        }
        if reductions == 0 {
            return ConflictCounts::default();
        }
        let reducing_cells = union.len();
        let mut shifts = 0;
        let shifted = self.0.transitions.shifts.row(state).symbols;
        for set in accept.into_iter().chain([shifted]) {
            shifts += set.len();
            union.add(set);
        }
        let cells = union.len();
        union.clear();
        ConflictCounts {
            shift_reduce: reducing_cells + shifts - cells,
            reduce_reduce: reductions - reducing_cells,
        }
    }
}
