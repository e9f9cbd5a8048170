//! The transitions of every state, compressed.
//!
//! A row is a set of symbols and a list of targets; a symbol's rank in the set is its target's place
//! in the list. Sets and lists are each stored once, however many states share them.

use crate::StateId;
use crate::sets::{Bits, Block, Interner, bytes_of, push_member};

#[derive(Clone, Copy, Debug)]
struct RowPlace {
    blocks_start: u32,
    blocks_end: u32,
    targets_start: u32,
}

/// One row for each state: its shifts, or its gotos.
#[derive(Debug)]
pub(super) struct Rows {
    places: Vec<RowPlace>,
    symbols: Interner<Block>,
    targets: Interner<StateId>,
    next_symbols: Vec<Block>,
    next_targets: Vec<StateId>,
}

/// The transitions of one state, by the index of their symbol.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) symbols: Bits<'a>,
    /// Runs on past the row's end.
    targets: &'a [StateId],
}

impl<'a> Row<'a> {
    #[inline]
    pub(super) fn get(self, symbol: usize) -> Option<StateId> {
        self.symbols.rank(symbol).map(|rank| self.targets[rank])
    }

    #[inline]
    pub(super) fn targets(self) -> &'a [StateId] {
        &self.targets[..self.symbols.len()]
    }

    #[inline]
    pub(super) fn iter(self) -> impl ExactSizeIterator<Item = (usize, StateId)> + Clone + 'a {
        self.symbols.iter().zip(self.targets().iter().copied())
    }
}

impl Rows {
    pub(super) fn new() -> Self {
        Self {
            places: Vec::new(),
            symbols: Interner::new(),
            targets: Interner::new(),
            next_symbols: Vec::new(),
            next_targets: Vec::new(),
        }
    }

    /// Adds a transition to the next state's row, in ascending order of symbols.
    #[inline]
    pub(super) fn push(&mut self, symbol: usize, target: StateId) {
        push_member(&mut self.next_symbols, symbol);
        self.next_targets.push(target);
    }

    pub(super) fn end_row(&mut self) {
        let symbols = self.symbols.intern(&self.next_symbols);
        let targets = self.targets.intern(&self.next_targets);
        let blocks = self.symbols.range(symbols);
        self.places.push(RowPlace {
            blocks_start: blocks.start as u32,
            blocks_end: blocks.end as u32,
            targets_start: self.targets.range(targets).start as u32,
        });
        self.next_symbols.clear();
        self.next_targets.clear();
    }

    /// Ends the building.
    pub(super) fn freeze(&mut self) {
        self.places.shrink_to_fit();
        self.symbols.freeze();
        self.targets.freeze();
    }

    #[inline]
    pub(super) fn row(&self, state: StateId) -> Row<'_> {
        let place = self.places[state.index()];
        let blocks = place.blocks_start as usize..place.blocks_end as usize;
        Row {
            symbols: Bits(&self.symbols.entries()[blocks]),
            targets: &self.targets.entries()[place.targets_start as usize..],
        }
    }

    pub(super) fn bytes(&self) -> usize {
        bytes_of(&self.places) + self.symbols.bytes() + self.targets.bytes()
    }
}

/// The edges of an automaton.
#[derive(Debug)]
pub(super) struct Transitions {
    pub(super) gotos: Rows,
    pub(super) shifts: Rows,
}

impl Transitions {
    pub(super) fn new() -> Self {
        Self {
            gotos: Rows::new(),
            shifts: Rows::new(),
        }
    }

    pub(super) fn states(&self) -> impl ExactSizeIterator<Item = StateId> + Clone + use<> {
        (0..self.gotos.places.len()).map(StateId::new)
    }

    pub(super) fn targets(&self, state: StateId) -> impl Iterator<Item = StateId> {
        let (gotos, shifts) = (self.gotos.row(state), self.shifts.row(state));
        gotos.targets().iter().chain(shifts.targets()).copied()
    }

    pub(super) fn end_state(&mut self) {
        self.gotos.end_row();
        self.shifts.end_row();
    }

    pub(super) fn freeze(&mut self) {
        self.gotos.freeze();
        self.shifts.freeze();
    }

    pub(super) fn bytes(&self) -> usize {
        self.gotos.bytes() + self.shifts.bytes()
    }
}

/// The transitions of an automaton, backwards.
#[derive(Debug)]
pub(super) struct Predecessors {
    bounds: Vec<usize>,
    sources: Vec<StateId>,
}

impl Predecessors {
    /// The bytes that [`new`](Self::new) will take.
    pub(super) fn bytes_for(transitions: &Transitions) -> usize {
        let edges = |s| transitions.targets(s).size_hint().0 * size_of::<StateId>();
        let states = transitions.states();
        states.map(|state| edges(state) + size_of::<usize>()).sum()
    }

    pub(super) fn new(transitions: &Transitions) -> Self {
        let mut bounds = vec![0; transitions.states().len() + 1];
        for state in transitions.states() {
            (transitions.targets(state)).for_each(|target| bounds[target.index() + 1] += 1);
        }
        // Each state's bound is its start while its sources are filled in, and then its end.
        let mut total = 0;
        for bound in &mut bounds {
            total += std::mem::replace(bound, total);
        }
        let mut sources = vec![StateId::START; total];
        for state in transitions.states() {
            transitions.targets(state).for_each(|target| {
                let next = &mut bounds[target.index() + 1];
                sources[*next] = state;
                *next += 1;
            });
        }
        Self { bounds, sources }
    }

    /// The states with a transition to this one, ascending.
    #[inline]
    pub(super) fn of(&self, state: StateId) -> &[StateId] {
        &self.sources[self.bounds[state.index()]..self.bounds[state.index() + 1]]
    }
}
