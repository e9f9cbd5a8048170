//! A DFA over bytes that runs any set of matchers side by side, built as the input asks for it.
//!
//! A state lists the live NFA states of each matcher, the most preferred first. A matcher that
//! reaches its match drops only its own less preferred states, so each regex keeps the meaning that
//! it has alone. An ordinary multi-pattern DFA would let the first pattern silence the others.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use regex_automata::nfa::thompson::State;
use regex_automata::util::primitives::StateID;
use rustc_hash::FxHashMap;

use super::matchers::{MatcherId, Matchers};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct DfaState(u32);

const NOT_BUILT: DfaState = DfaState(u32::MAX);

#[derive(Debug, Default, PartialEq, Eq, Hash)]
struct Contents {
    /// NFA states that wait for a byte, grouped by matcher.
    threads: Vec<(MatcherId, StateID)>,
    /// The matchers that match the bytes read so far.
    accepted: Vec<MatcherId>,
}

#[derive(Debug, Default)]
pub(super) struct Dfa {
    states: Vec<Arc<Contents>>,
    ids: FxHashMap<Arc<Contents>, DfaState>,
    /// A row for each state, with a column for each class of bytes.
    transitions: Vec<DfaState>,
    starts: FxHashMap<FixedBitSet, DfaState>,
    bytes_used: usize,
    /// Ids of states are void once this changes.
    generation: u64,
    closure: Closure,
}

impl Dfa {
    pub(super) fn start(&mut self, matchers: &Matchers, running: &FixedBitSet) -> DfaState {
        if let Some(&state) = self.starts.get(running) {
            return state;
        }
        let mut contents = Contents::default();
        for id in running.ones().map(MatcherId::new) {
            let entry = matchers.nfa.start_pattern(matchers[id].pattern);
            self.closure.add(matchers, id, entry, &mut contents);
        }
        let state = self.intern(matchers, Arc::new(contents));
        self.bytes_used += size_of_val(running.as_slice()) + size_of::<FixedBitSet>();
        self.starts.insert(running.clone(), state);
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

    #[cold]
    fn build_next(&mut self, matchers: &Matchers, state: DfaState, byte: u8) -> DfaState {
        let mut contents = Contents::default();
        let threads = &self.states[state.0 as usize].threads;
        for own in threads.chunk_by(|a, b| a.0 == b.0) {
            let targets = own
                .iter()
                .filter_map(|&(_, id)| match matchers.nfa.state(id) {
                    State::ByteRange { trans } => trans.matches_byte(byte).then_some(trans.next),
                    State::Sparse(sparse) => sparse.matches_byte(byte),
                    State::Dense(dense) => dense.matches_byte(byte),
                    _ => None,
                });
            self.closure.add(matchers, own[0].0, targets, &mut contents);
        }
        self.intern(matchers, Arc::new(contents))
    }

    fn intern(&mut self, matchers: &Matchers, contents: Arc<Contents>) -> DfaState {
        const BOOKKEEPING: usize = 128;
        *self.ids.entry(contents).or_insert_with_key(|contents| {
            let width = matchers.nfa.byte_classes().alphabet_len();
            self.bytes_used += BOOKKEEPING
                + width * size_of::<DfaState>()
                + size_of_val(contents.threads.as_slice());
            self.transitions
                .resize(self.transitions.len() + width, NOT_BUILT);
            self.states.push(Arc::clone(contents));
            DfaState(self.states.len() as u32 - 1)
        })
    }

    pub(super) fn accepted(&self, state: DfaState) -> &[MatcherId] {
        &self.states[state.0 as usize].accepted
    }

    /// The matchers that have matched or may yet, some of them more than once.
    pub(super) fn matchers(&self, state: DfaState) -> impl Iterator<Item = MatcherId> {
        let contents = &self.states[state.0 as usize];
        contents
            .threads
            .iter()
            .map(|&(id, _)| id)
            .chain(contents.accepted.iter().copied())
    }

    /// Whether some byte might lead on from `state`.
    pub(super) fn has_way_out(&self, state: DfaState) -> bool {
        !self.states[state.0 as usize].threads.is_empty()
    }

    pub(super) fn bytes_used(&self) -> usize {
        self.bytes_used
    }

    pub(super) fn generation(&self) -> u64 {
        self.generation
    }

    /// Forgets every state but one, and gives its new id.
    #[cold]
    pub(super) fn keep_only(&mut self, matchers: &Matchers, state: DfaState) -> DfaState {
        let contents = Arc::clone(&self.states[state.0 as usize]);
        *self = Self {
            generation: self.generation + 1,
            closure: std::mem::take(&mut self.closure),
            ..Self::default()
        };
        self.intern(matchers, contents)
    }
}

/// Follows the NFA's empty edges, in order of preference.
#[derive(Debug, Default)]
struct Closure {
    pending: Vec<StateID>,
    visited_in: Vec<u64>,
    round: u64,
}

impl Closure {
    fn add(
        &mut self,
        matchers: &Matchers,
        id: MatcherId,
        entries: impl IntoIterator<Item = StateID>,
        contents: &mut Contents,
    ) {
        self.visited_in.resize(matchers.nfa.states().len(), 0);
        self.round += 1;
        self.pending.clear();
        self.pending.extend(entries);
        self.pending.reverse();
        let first_thread = contents.threads.len();
        while let Some(state) = self.pending.pop() {
            if std::mem::replace(&mut self.visited_in[state.as_usize()], self.round) == self.round {
                continue;
            }
            match matchers.nfa.state(state) {
                State::ByteRange { .. } | State::Sparse(_) | State::Dense(_) => {
                    contents.threads.push((id, state));
                }
                State::Look { next, .. } | State::Capture { next, .. } => self.pending.push(*next),
                State::Union { alternates } => self.pending.extend(alternates.iter().rev()),
                State::BinaryUnion { alt1, alt2 } => self.pending.extend([*alt2, *alt1]),
                State::Fail => {}
                State::Match { .. } => {
                    contents.accepted.push(id);
                    if matchers[id].lookaround.is_some() {
                        // The slower engine takes over from here.
                        contents.threads.truncate(first_thread);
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
