//! Runs a pattern in step with the bodies of its look-arounds: the product of their automata.
//!
//! The body of a look-behind starts afresh at every byte, so whether it has just matched is known
//! wherever a thread asks. A thread that passes a look-ahead goes on at once. It carries the body's
//! states along as a condition, and dies if that fails. If it reaches the match first, it waits there
//! and counts the bytes. Threads keep their order throughout, so the match is the one that
//! backtracking finds.

use regex_automata::PatternID;
use regex_automata::nfa::thompson::{NFA, State};
use regex_automata::util::primitives::StateID;
use rustc_hash::FxHashSet;

use super::after;
use crate::scanner::lookaround::{Direction, Inlined};
use crate::scanner::matchers::{MatcherId, Matchers};

/// How many bytes were read after the end of a match, before it was certain.
pub(in crate::scanner) type Lag = usize;

/// A look-ahead that the bytes so far do not decide.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Condition {
    is_negated: bool,
    /// The live states of its body, ascending.
    states: Vec<StateID>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Thread {
    state: StateID,
    /// Ascending.
    conditions: Vec<Condition>,
    /// Present if it has reached the match.
    lag: Option<Lag>,
}

impl Thread {
    fn step(&self, nfa: &NFA, byte: u8) -> Option<Self> {
        let state = match self.lag {
            Some(_) => self.state,
            None => after(nfa.state(self.state), byte)?,
        };
        let moved = Self {
            state,
            conditions: Vec::new(),
            lag: self.lag.map(|lag| lag + 1),
        };
        self.conditions.iter().try_fold(moved, |thread, condition| {
            let body = Bodies::closure(nfa, targets(nfa, &condition.states, byte));
            thread.provided(body, condition.is_negated)
        })
    }

    /// The thread under a look-ahead whose body has come so far, unless that already fails.
    fn provided(mut self, body: Bodies, is_negated: bool) -> Option<Self> {
        let has_matched = !body.matched.is_empty();
        if has_matched || body.states.is_empty() {
            return (has_matched != is_negated).then_some(self);
        }
        let condition = Condition {
            is_negated,
            states: body.states,
        };
        if let Err(index) = self.conditions.binary_search(&condition) {
            self.conditions.insert(index, condition);
        }
        Some(self)
    }
}

/// The part of a DFA state that belongs to one matcher with look-around.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Product {
    pub(super) matcher: MatcherId,
    /// The most preferred first.
    threads: Vec<Thread>,
    /// The live states of the look-behinds' bodies, ascending.
    behind: Vec<StateID>,
}

impl Product {
    pub(super) fn start(matchers: &Matchers, matcher: MatcherId) -> Self {
        let entry = matchers.nfa.start_pattern(matchers[matcher].pattern);
        let threads = entry.map(|state| Thread {
            state,
            conditions: Vec::new(),
            lag: None,
        });
        // No pattern matches the empty text.
        Self::closure(matchers, matcher, Vec::from_iter(threads), Vec::new()).0
    }

    /// What is left after `byte`, and the match that it makes certain.
    pub(super) fn step(&self, matchers: &Matchers, byte: u8) -> (Option<Self>, Option<Lag>) {
        let nfa = &matchers.nfa;
        let threads = Vec::from_iter(self.threads.iter().filter_map(|it| it.step(nfa, byte)));
        if threads.is_empty() {
            return (None, None);
        }
        let behind = targets(nfa, &self.behind, byte);
        let (next, lag) = Self::closure(matchers, self.matcher, threads, behind);
        ((!next.threads.is_empty()).then_some(next), lag)
    }

    /// Follows the empty edges in order of preference, as far as the first match that is certain.
    fn closure(
        matchers: &Matchers,
        matcher: MatcherId,
        mut pending: Vec<Thread>,
        mut behind: Vec<StateID>,
    ) -> (Self, Option<Lag>) {
        let (nfa, inlined) = (&matchers.nfa, inlined(matchers, matcher));
        behind.extend(inlined.behind().filter_map(|body| nfa.start_pattern(body)));
        let behind = Bodies::closure(nfa, behind);
        let pass = |thread: Thread, group| {
            let Some(test) = inlined.marked_by(group) else {
                return Some(thread);
            };
            match test.direction {
                Direction::Behind => {
                    (behind.matched.contains(&test.body) != test.is_negated).then_some(thread)
                }
                Direction::Ahead => {
                    let entry = Vec::from_iter(nfa.start_pattern(test.body));
                    thread.provided(Bodies::closure(nfa, entry), test.is_negated)
                }
            }
        };
        let (mut threads, mut visited, mut certain) = (Vec::new(), FxHashSet::default(), None);
        pending.reverse();
        while let Some(thread) = pending.pop() {
            if !visited.insert((thread.state, thread.conditions.clone())) {
                continue;
            }
            let at = |&state: &StateID| Thread {
                state,
                ..thread.clone()
            };
            match nfa.state(thread.state) {
                State::ByteRange { .. } | State::Sparse(_) | State::Dense(_) => {
                    threads.push(thread);
                }
                // Both ends of a marker make the test, and the second time changes nothing.
                State::Capture {
                    next, group_index, ..
                } => pending.extend(pass(at(next), group_index.as_usize())),
                State::Union { alternates } => pending.extend(alternates.iter().rev().map(at)),
                State::BinaryUnion { alt1, alt2 } => pending.extend([alt2, alt1].map(at)),
                State::Look { .. } | State::Fail => {}
                State::Match { .. } => {
                    let lag = thread.lag.or(Some(0));
                    if thread.conditions.is_empty() {
                        certain = lag;
                        break;
                    }
                    threads.push(Thread { lag, ..thread });
                }
            }
        }
        let product = Self {
            matcher,
            threads,
            behind: behind.states,
        };
        (product, certain)
    }

    /// The match that becomes certain if the text ends here, where no body can match any more.
    pub(super) fn at_end(&self) -> Option<Lag> {
        let holds = |thread: &&Thread| thread.conditions.iter().all(|it| it.is_negated);
        self.threads.iter().filter(holds).find_map(|it| it.lag)
    }

    /// Whether a match ends here, if the text that follows allows it.
    pub(super) fn may_end_here(&self) -> bool {
        self.threads.iter().any(|thread| thread.lag == Some(0))
    }

    /// What goes on where no match may end later. See [`Inlined::has_only_own_match`].
    pub(super) fn cut_off(&self, matchers: &Matchers) -> Option<Self> {
        let keeps_all = inlined(matchers, self.matcher).has_only_own_match;
        let kept = (self.threads.iter()).filter(|thread| keeps_all || thread.lag.is_some());
        let threads = Vec::from_iter(kept.cloned());
        (!threads.is_empty()).then(|| Self {
            matcher: self.matcher,
            threads,
            behind: self.behind.clone(),
        })
    }

    pub(super) fn bytes_used(&self) -> usize {
        let conditions = self.threads.iter().flat_map(|thread| &thread.conditions);
        let conditions = conditions.map(|it| size_of_val(it) + size_of_val(it.states.as_slice()));
        size_of::<Self>()
            + size_of_val(self.threads.as_slice())
            + size_of_val(self.behind.as_slice())
            + conditions.sum::<usize>()
    }
}

fn inlined(matchers: &Matchers, matcher: MatcherId) -> &Inlined {
    let inlined = matchers[matcher].inlined.as_deref();
    inlined.expect("only a matcher with inlined look-around has a product")
}

/// How far the bodies of look-arounds have come. Only whether they match counts, so there is no order.
#[derive(Default)]
struct Bodies {
    /// The states that wait for a byte, ascending.
    states: Vec<StateID>,
    matched: Vec<PatternID>,
}

impl Bodies {
    fn closure(nfa: &NFA, mut pending: Vec<StateID>) -> Self {
        let (mut bodies, mut visited) = (Self::default(), FxHashSet::default());
        while let Some(state) = pending.pop() {
            if !visited.insert(state) {
                continue;
            }
            match nfa.state(state) {
                State::ByteRange { .. } | State::Sparse(_) | State::Dense(_) => {
                    bodies.states.push(state);
                }
                State::Capture { next, .. } => pending.push(*next),
                State::Union { alternates } => pending.extend(alternates),
                State::BinaryUnion { alt1, alt2 } => pending.extend([alt1, alt2]),
                State::Look { .. } | State::Fail => {}
                State::Match { pattern_id } => bodies.matched.push(*pattern_id),
            }
        }
        bodies.states.sort_unstable();
        bodies
    }
}

fn targets(nfa: &NFA, states: &[StateID], byte: u8) -> Vec<StateID> {
    Vec::from_iter(states.iter().filter_map(|&id| after(nfa.state(id), byte)))
}
