//! A DFA over bytes that runs any set of matchers side by side, built as the input asks for it.
//!
//! A state lists the live NFA states of each matcher, the most preferred first. A matcher that
//! reaches its match drops only its own less preferred states, so each regex keeps the meaning that
//! it has alone. An ordinary multi-pattern DFA would let the first pattern silence the others.

mod product;

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use forkline_table::StateId;
use regex_automata::nfa::thompson::State;
use regex_automata::util::primitives::StateID;
use rustc_hash::FxHashMap;

use self::product::{Lag, Product};
use super::matchers::{Context, MatcherId, Matchers};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct DfaState(pub(super) u32);

const NOT_BUILT: DfaState = DfaState(u32::MAX);

/// The meaning of a DFA state, as in the subset construction.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
struct NfaSet {
    /// NFA states that wait for a byte, grouped by matcher.
    threads: Vec<(MatcherId, StateID)>,
    /// The live matchers with inlined look-around, which have no part in `threads`.
    products: Vec<Arc<Product>>,
    /// The matchers that match the bytes read so far.
    accepted: Vec<MatcherId>,
    /// The matches that ended earlier, and whose look-ahead the last byte has decided.
    confirmed: Vec<(MatcherId, Lag)>,
}

#[derive(Debug, Default)]
pub(super) struct Dfa {
    states: Vec<Arc<NfaSet>>,
    ids: FxHashMap<Arc<NfaSet>, DfaState>,
    /// A row for each state, with a column for each class of bytes.
    transitions: Vec<DfaState>,
    /// The start state for each set of matchers.
    starts: FxHashMap<FixedBitSet, DfaState>,
    /// The first product of each matcher that has one, which all start states share.
    first_products: FxHashMap<MatcherId, Arc<Product>>,
    /// For the parser states met so far, the matchers of the terminals that have an action.
    expected: FxHashMap<StateId, FixedBitSet>,
    /// The matchers of the last start state that was asked for.
    running: FixedBitSet,
    bytes_used: usize,
    /// How often the DFA was cleared. A [`DfaState`] is valid within one generation.
    generation: u64,
    closure: EpsilonClosure,
}

impl Dfa {
    /// The start state that runs the matchers in `base`, and those that any of `states` expects.
    pub(super) fn start(
        &mut self,
        matchers: &Matchers,
        base: &FixedBitSet,
        states: &[StateId],
        context: Context,
    ) -> DfaState {
        let running = &mut self.running;
        running.clone_from(base);
        for &state in states {
            let expected = self.expected.entry(state);
            running.union_with(expected.or_insert_with(|| matchers.expected_in(state)));
        }
        match context {
            Context::Bracketed => matchers.ignore_newline(running),
            Context::NoIgnore => running.difference_with(&matchers.skips),
            Context::Plain | Context::WholeWords => {}
        }
        if let Some(&state) = self.starts.get(running) {
            return state;
        }
        let mut set = NfaSet::default();
        for id in running.ones().map(MatcherId::new) {
            if matchers[id].inlined.is_some() {
                let first = self.first_products.entry(id);
                let first = first.or_insert_with(|| Arc::new(Product::start(matchers, id)));
                set.products.push(Arc::clone(first));
                continue;
            }
            let entry = matchers.nfa.start_pattern(matchers[id].pattern);
            self.closure.add(matchers, id, entry, &mut set);
        }
        self.bytes_used += size_of_val(running.as_slice()) + size_of::<FixedBitSet>();
        let state = self.intern(matchers, Arc::new(set));
        self.starts.insert(self.running.clone(), state);
        state
    }

    #[inline]
    pub(super) fn next(&mut self, matchers: &Matchers, state: DfaState, byte: u8) -> DfaState {
        let classes = matchers.nfa.byte_classes();
        let cell = state.0 as usize * classes.alphabet_len() + usize::from(classes.get(byte));
        if self.transitions[cell] == NOT_BUILT {
            self.transitions[cell] = self.build_next(matchers, state, byte);
        }
        self.transitions[cell]
    }

    /// The bytes that a match of one of the `running` matchers can start with.
    pub(super) fn first_bytes(
        &mut self,
        matchers: &Matchers,
        running: &FixedBitSet,
    ) -> FixedBitSet {
        let state = self.start(matchers, running, &[], Context::Plain);
        let is_read = |&byte: &u8| {
            let next = self.next(matchers, state, byte);
            self.matchers(next).next().is_some()
        };
        (0..=u8::MAX).filter(is_read).map(usize::from).collect()
    }

    #[cold]
    fn build_next(&mut self, matchers: &Matchers, state: DfaState, byte: u8) -> DfaState {
        let mut set = NfaSet::default();
        let target = |id| after(matchers.nfa.state(id), byte);
        let NfaSet {
            threads, products, ..
        } = &*self.states[state.0 as usize];
        for group in threads.chunk_by(|a, b| a.0 == b.0) {
            let targets = group.iter().filter_map(|&(_, id)| target(id));
            self.closure.add(matchers, group[0].0, targets, &mut set);
        }
        for product in products {
            let (next, lag) = product.step(matchers, byte);
            set.products.extend(next.map(Arc::new));
            match lag {
                Some(0) => set.accepted.push(product.matcher),
                Some(lag) => set.confirmed.push((product.matcher, lag)),
                None => {}
            }
        }
        self.intern(matchers, Arc::new(set))
    }

    /// The state to go on in where no match may end later, if a look-ahead needs more text.
    pub(super) fn cut_off(&mut self, matchers: &Matchers, state: DfaState) -> Option<DfaState> {
        let products = self.products(state).filter_map(|it| it.cut_off(matchers));
        let set = NfaSet {
            products: products.map(Arc::new).collect(),
            ..NfaSet::default()
        };
        (!set.products.is_empty()).then(|| self.intern(matchers, Arc::new(set)))
    }

    fn intern(&mut self, matchers: &Matchers, set: Arc<NfaSet>) -> DfaState {
        /// The bytes that a state takes besides its row and its threads, roughly.
        const OVERHEAD: usize = 176;
        debug_assert!(set.threads.is_sorted_by_key(|(id, _)| id.index()));
        *self.ids.entry(set).or_insert_with_key(|set| {
            let width = matchers.nfa.byte_classes().alphabet_len();
            self.bytes_used +=
                OVERHEAD + width * size_of::<DfaState>() + size_of_val(set.threads.as_slice());
            let own = set.products.iter().filter(|it| Arc::strong_count(it) == 1);
            self.bytes_used +=
                size_of_val(set.products.as_slice()) + own.map(|it| it.bytes_used()).sum::<usize>();
            self.transitions
                .resize(self.transitions.len() + width, NOT_BUILT);
            self.states.push(Arc::clone(set));
            DfaState(self.states.len() as u32 - 1)
        })
    }

    pub(super) fn accepted(&self, state: DfaState) -> &[MatcherId] {
        &self.states[state.0 as usize].accepted
    }

    /// The matches before `state` that the byte which led to it has made certain.
    pub(super) fn confirmed(&self, state: DfaState) -> &[(MatcherId, Lag)] {
        &self.states[state.0 as usize].confirmed
    }

    /// The matches that become certain if the text ends in `state`.
    pub(super) fn confirmed_by_end(
        &self,
        state: DfaState,
    ) -> impl Iterator<Item = (MatcherId, Lag)> {
        (self.products(state)).filter_map(|product| Some((product.matcher, product.at_end()?)))
    }

    /// The matchers that match the bytes read so far, or do if the right text follows.
    pub(super) fn may_accept(&self, state: DfaState) -> impl Iterator<Item = MatcherId> {
        let waiting = self.products(state).filter(|it| it.may_end_here());
        (self.accepted(state).iter().copied()).chain(waiting.map(|product| product.matcher))
    }

    /// The matchers with inlined look-around that can read a further byte in `state`.
    pub(super) fn looking_around(&self, state: DfaState) -> impl Iterator<Item = MatcherId> {
        self.products(state).map(|product| product.matcher)
    }

    fn products(&self, state: DfaState) -> impl Iterator<Item = &Product> {
        self.states[state.0 as usize]
            .products
            .iter()
            .map(|it| &**it)
    }

    /// The matchers that have matched in `state` or still can, with repeats.
    pub(super) fn matchers(&self, state: DfaState) -> impl Iterator<Item = MatcherId> {
        self.advancing(state)
            .chain(self.accepted(state).iter().copied())
    }

    /// The matchers that can read a further byte in `state`, with repeats.
    pub(super) fn advancing(&self, state: DfaState) -> impl Iterator<Item = MatcherId> {
        let threads = self.states[state.0 as usize].threads.iter();
        threads.map(|&(id, _)| id).chain(self.looking_around(state))
    }

    /// The matchers of the last start state that was asked for.
    pub(super) fn started(&self) -> impl Iterator<Item = MatcherId> {
        self.running.ones().map(MatcherId::new)
    }

    /// Whether any matcher can read a further byte in `state`.
    pub(super) fn can_advance(&self, state: DfaState) -> bool {
        let set = &self.states[state.0 as usize];
        !set.threads.is_empty() || !set.products.is_empty()
    }

    pub(super) fn bytes_used(&self) -> usize {
        self.bytes_used
    }

    pub(super) fn generation(&self) -> u64 {
        self.generation
    }

    /// Forgets every state but one, and gives its new id.
    #[cold]
    pub(super) fn clear_except(&mut self, matchers: &Matchers, state: DfaState) -> DfaState {
        let set = Arc::clone(&self.states[state.0 as usize]);
        *self = Self {
            generation: self.generation + 1,
            running: std::mem::take(&mut self.running),
            closure: std::mem::take(&mut self.closure),
            ..Self::default()
        };
        self.intern(matchers, set)
    }
}

/// Where an NFA state goes on `byte`.
pub(super) fn after(state: &State, byte: u8) -> Option<StateID> {
    match state {
        State::ByteRange { trans } => trans.matches_byte(byte).then_some(trans.next),
        State::Sparse(sparse) => sparse.matches_byte(byte),
        State::Dense(dense) => dense.matches_byte(byte),
        _ => None,
    }
}

/// Follows the NFA's empty edges, in order of preference.
#[derive(Debug, Default)]
struct EpsilonClosure {
    pending: Vec<StateID>,
    /// For each NFA state, the last call that visited it, so that no call has to clear a set.
    visited_in: Vec<u64>,
    call: u64,
}

impl EpsilonClosure {
    /// Adds to `set` the states that matcher `id` reaches from `entries` without reading a byte.
    fn add(
        &mut self,
        matchers: &Matchers,
        id: MatcherId,
        entries: impl IntoIterator<Item = StateID>,
        set: &mut NfaSet,
    ) {
        self.visited_in.resize(matchers.nfa.states().len(), 0);
        self.call += 1;
        self.pending.clear();
        self.pending.extend(entries);
        self.pending.reverse();
        let first_thread = set.threads.len();
        while let Some(state) = self.pending.pop() {
            if std::mem::replace(&mut self.visited_in[state.as_usize()], self.call) == self.call {
                continue;
            }
            match matchers.nfa.state(state) {
                State::ByteRange { .. } | State::Sparse(_) | State::Dense(_) => {
                    set.threads.push((id, state));
                }
                State::Look { next, .. } | State::Capture { next, .. } => self.pending.push(*next),
                State::Union { alternates } => self.pending.extend(alternates.iter().rev()),
                State::BinaryUnion { alt1, alt2 } => self.pending.extend([*alt2, *alt1]),
                State::Fail => {}
                State::Match { .. } => {
                    set.accepted.push(id);
                    if matchers[id].lookaround.is_some() {
                        // One approximate match is enough: the exact engine finds the real end.
                        set.threads.truncate(first_thread);
                        return;
                    }
                    if matchers[id].is_leftmost_first {
                        return;
                    }
                }
            }
        }
    }
}
