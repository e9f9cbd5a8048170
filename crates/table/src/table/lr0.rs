//! The LR(0) automaton, which every kind of table starts from.
//!
//! What closure adds to a state depends only on the nonterminals after the kernel's dots, and
//! thousands of states share those. So each distinct closure is worked out once, as the kernels that
//! its own items move to. A state then costs one step for each transition, and hashes a kernel only
//! where its own kernel has a part in it.

use super::rows::Transitions;
use super::stems::{Label, StemId, Stems};
use crate::sets::{Budget, Interner, bytes_of};
use crate::{LimitError, StateId, Symbol};

/// The kernel of each LR(0) state.
#[derive(Debug)]
pub(super) struct Kernels {
    bounds: Vec<u32>,
    stems: Vec<StemId>,
}

impl Kernels {
    /// A state's kernel, ascending.
    #[inline]
    pub(super) fn of(&self, state: StateId) -> &[StemId] {
        &self.stems[self.start(state)..self.bounds[state.index() + 1] as usize]
    }

    /// How many stems the kernels of earlier states hold.
    #[inline]
    pub(super) fn start(&self, state: StateId) -> usize {
        self.bounds[state.index()] as usize
    }

    /// Every kernel, end to end.
    pub(super) fn all(&self) -> &[StemId] {
        &self.stems
    }

    pub(super) fn bytes(&self) -> usize {
        bytes_of(&self.bounds) + bytes_of(&self.stems)
    }
}

pub(super) struct Lr0 {
    pub(super) stems: Stems,
    pub(super) kernels: Kernels,
    pub(super) transitions: Transitions,
}

impl Lr0 {
    /// States are numbered breadth-first, each state's nonterminal transitions before its shifts.
    pub(super) fn new(stems: Stems, budget: Budget) -> Result<Self, LimitError> {
        let budget = budget.spend(stems.bytes())?;
        let mut states = States::new();
        let mut closures = Closures::new(&stems);
        let mut transitions = Transitions::new();
        let (mut moved, mut kernel) = (Vec::new(), Vec::new());
        let start = states.candidate(&[StemId(0)]);
        states.state(start);
        let mut next = 0;
        while let Some(&candidate) = states.found.get(next) {
            moved.clear();
            advance(&stems, states.candidates.get(candidate), &mut moved);
            let predicted = closures.moves(&moved, &mut states);
            let mut add = |label, target| match stems.symbol(label) {
                Symbol::Nonterminal(id) => transitions.gotos.push(id.index(), target),
                Symbol::Terminal(id) => transitions.shifts.push(id.index(), target),
            };
            let mut predicted = predicted.iter().peekable();
            for own in moved.chunk_by(|a, b| a.0 == b.0) {
                let label = own[0].0;
                while let Some(&(earlier, candidate)) = predicted.next_if(|p| p.0 < label) {
                    add(earlier, states.state(candidate));
                }
                kernel.clear();
                if let Some(&(_, shared)) = predicted.next_if(|p| p.0 == label) {
                    kernel.extend_from_slice(states.candidates.get(shared));
                }
                kernel.extend(own.iter().map(|&(_, stem)| stem));
                kernel.sort_unstable();
                let candidate = states.candidate(&kernel);
                add(label, states.state(candidate));
            }
            predicted.for_each(|&(later, candidate)| add(later, states.state(candidate)));
            transitions.end_state();
            budget.spend(2 * states.bytes() + closures.bytes() + transitions.bytes())?;
            next += 1;
        }
        transitions.freeze();
        Ok(Self {
            kernels: states.into_kernels(),
            stems,
            transitions,
        })
    }

    pub(super) fn bytes(&self) -> usize {
        self.stems.bytes() + self.kernels.bytes() + self.transitions.bytes()
    }
}

/// Lists the stems that `from` moves to, by symbol.
fn advance(stems: &Stems, from: &[StemId], moved: &mut Vec<(Label, StemId)>) {
    for &stem in from {
        moved.extend(stems.children(stem).map(|c| (stems.get(c).label, c)));
    }
    moved.sort_unstable_by_key(|&(label, stem)| u64::from(label.0) << 32 | u64::from(stem.0));
}

/// Sets of stems. One becomes a state when a transition first leads to exactly that kernel.
struct States {
    candidates: Interner<StemId>,
    state_of: Vec<Option<StateId>>,
    /// The candidate that each state is.
    found: Vec<u32>,
}

impl States {
    fn new() -> Self {
        Self {
            candidates: Interner::new(),
            state_of: Vec::new(),
            found: Vec::new(),
        }
    }

    fn candidate(&mut self, kernel: &[StemId]) -> u32 {
        let candidate = self.candidates.intern(kernel);
        self.state_of.resize(self.candidates.len(), None);
        candidate
    }

    #[inline]
    fn state(&mut self, candidate: u32) -> StateId {
        *self.state_of[candidate as usize].get_or_insert_with(|| {
            self.found.push(candidate);
            StateId::new(self.found.len() - 1)
        })
    }

    fn bytes(&self) -> usize {
        self.candidates.bytes() + bytes_of(&self.state_of) + bytes_of(&self.found)
    }

    fn into_kernels(self) -> Kernels {
        let (mut bounds, mut stems) = (vec![0], Vec::new());
        for &candidate in &self.found {
            stems.extend_from_slice(self.candidates.get(candidate));
            bounds.push(stems.len() as u32);
        }
        stems.shrink_to_fit();
        Kernels { bounds, stems }
    }
}

/// The closures met so far.
struct Closures<'a> {
    stems: &'a Stems,
    /// The nonterminals after a kernel's dots, as their roots.
    seeds: Interner<StemId>,
    /// For each list of seeds, the candidate that its closure moves to on each symbol.
    moves: Vec<Box<[(Label, u32)]>>,
    move_count: usize,
    roots: Vec<StemId>,
    is_predicted: Vec<bool>,
    moved: Vec<(Label, StemId)>,
}

impl<'a> Closures<'a> {
    fn new(stems: &'a Stems) -> Self {
        Self {
            stems,
            seeds: Interner::new(),
            moves: Vec::new(),
            move_count: 0,
            roots: Vec::new(),
            is_predicted: vec![false; stems.roots() as usize],
            moved: Vec::new(),
        }
    }

    /// The moves of the items that closure adds to a kernel with these moves of its own.
    fn moves(&mut self, own: &[(Label, StemId)], states: &mut States) -> &[(Label, u32)] {
        let labels = own.iter().map(|(label, _)| label.0);
        self.roots.clear();
        self.roots
            .extend(labels.take_while(|&l| l < self.stems.roots()).map(StemId));
        self.roots.dedup();
        let id = self.seeds.intern(&self.roots) as usize;
        if id == self.moves.len() {
            self.close();
            self.moved.clear();
            advance(self.stems, &self.roots, &mut self.moved);
            let mut kernel = Vec::new();
            let moves = self.moved.chunk_by(|a, b| a.0 == b.0).map(|group| {
                kernel.clear();
                kernel.extend(group.iter().map(|&(_, stem)| stem));
                (group[0].0, states.candidate(&kernel))
            });
            self.moves.push(moves.collect());
            self.move_count += self.moves[id].len();
        }
        &self.moves[id]
    }

    /// Extends `roots` with every nonterminal that can begin one of them.
    fn close(&mut self) {
        for root in &self.roots {
            self.is_predicted[root.0 as usize] = true;
        }
        let mut next = 0;
        while let Some(&root) = self.roots.get(next) {
            let labels = self.stems.children(root).map(|c| self.stems.get(c).label.0);
            for corner in labels.take_while(|&label| label < self.stems.roots()) {
                if !std::mem::replace(&mut self.is_predicted[corner as usize], true) {
                    self.roots.push(StemId(corner));
                }
            }
            next += 1;
        }
        for root in &self.roots {
            self.is_predicted[root.0 as usize] = false;
        }
    }

    fn bytes(&self) -> usize {
        self.seeds.bytes() + bytes_of(&self.moves) + self.move_count * size_of::<(Label, u32)>()
    }
}
