//! Patterns with Python's `\b` or `\B`, and nothing that needs backtracking.
//!
//! A lazy DFA answers while it meets only ASCII, where all agree on what a word character is.
//! Elsewhere the NFA is simulated, since the regex crates take no other definition.

use regex_automata::Input;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{self, NFA, State, WhichCaptures};
use regex_automata::util::look::Look;
use regex_automata::util::pool::Pool;
use regex_automata::util::primitives::StateID;
use regex_syntax::hir::{Class, Hir, HirKind};

use super::word_class;
use crate::scanner::dfa::after;
use crate::scanner::offsets::is_in_class;

#[derive(Debug)]
pub(super) struct BoundaryRegex {
    dfa: DFA,
    scratch: Pool<Scratch>,
}

#[derive(Debug, Default)]
struct Scratch {
    cache: Option<Cache>,
    simulation: Simulation,
}

impl BoundaryRegex {
    /// Takes each `\b` and `\B` of `hir` for Python's. `None` if the NFA is over `size_limit`.
    pub(super) fn new(hir: &Hir, size_limit: Option<usize>) -> Option<Self> {
        let config = thompson::Config::new()
            .which_captures(WhichCaptures::None)
            .nfa_size_limit(size_limit);
        let mut compiler = thompson::Compiler::new();
        let nfa = compiler.configure(config).build_from_hir(hir).ok()?;
        // This makes the DFA give up at any byte outside ASCII.
        let config = DFA::config().unicode_word_boundary(true);
        let config = config.skip_cache_capacity_check(true);
        Some(Self {
            dfa: DFA::builder().configure(config).build_from_nfa(nfa).ok()?,
            scratch: Pool::new(Scratch::default),
        })
    }

    /// Where the match ends, for an anchored `input` over `text`.
    pub(super) fn end_of_match(&self, text: &str, input: &Input) -> Option<usize> {
        let Scratch { cache, simulation } = &mut *self.scratch.get();
        let cache = cache.get_or_insert_with(|| self.dfa.create_cache());
        match self.dfa.try_search_fwd(cache, input) {
            Ok(found) => found.map(|found| found.offset()),
            Err(_) => simulation.run(self.dfa.get_nfa(), text, input),
        }
    }
}

/// Pike's simulation, without captures.
#[derive(Debug, Default)]
struct Simulation {
    /// The states still to follow at this offset, the most preferred last.
    pending: Vec<StateID>,
    /// The states at the next offset, the most preferred first.
    next: Vec<StateID>,
    /// For each state, the last step that visited it, so that no step has to clear a set.
    visited_in: Vec<u64>,
    step: u64,
}

impl Simulation {
    fn run(&mut self, nfa: &NFA, text: &str, input: &Input) -> Option<usize> {
        self.visited_in.resize(nfa.states().len(), 0);
        self.next.push(nfa.start_anchored());
        let (mut offset, mut end) = (input.start(), None);
        while !self.next.is_empty() {
            self.step += 1;
            self.pending.extend(self.next.drain(..).rev());
            let byte = text.as_bytes()[..input.end()].get(offset).copied();
            while let Some(id) = self.pending.pop() {
                if std::mem::replace(&mut self.visited_in[id.as_usize()], self.step) == self.step {
                    continue;
                }
                match nfa.state(id) {
                    State::Look { look, next } => {
                        let holds = holds(nfa, *look, text, offset);
                        self.pending.extend(holds.then_some(*next));
                    }
                    State::Capture { next, .. } => self.pending.push(*next),
                    State::Union { alternates } => self.pending.extend(alternates.iter().rev()),
                    State::BinaryUnion { alt1, alt2 } => self.pending.extend([*alt2, *alt1]),
                    State::Match { .. } => {
                        end = Some(offset);
                        self.pending.clear();
                    }
                    state => self.next.extend(byte.and_then(|byte| after(state, byte))),
                }
            }
            offset += 1;
        }
        end
    }
}

/// The NFA reads whole characters, so an assertion is only met between two.
fn holds(nfa: &NFA, look: Look, text: &str, offset: usize) -> bool {
    let (before, after) = text.split_at(offset);
    let is_boundary = || before.ends_with(is_in_word) != after.starts_with(is_in_word);
    match look {
        Look::WordUnicode => is_boundary(),
        Look::WordUnicodeNegate => !is_boundary(),
        _ => nfa.look_matcher().matches(look, text.as_bytes(), offset),
    }
}

fn is_in_word(character: char) -> bool {
    let HirKind::Class(Class::Unicode(class)) = word_class(true).kind() else {
        unreachable!("the word characters are written as a class");
    };
    is_in_class(class, character)
}
