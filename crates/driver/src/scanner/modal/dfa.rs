//! The subset construction for a lexer's [`Nfa`], done as the input asks for it.
//!
//! A state lists *threads*, the most preferred first. All go on for as long as they can, with one
//! exception, which is all that a lazy loop means: once a rule has matched, its later threads die if they
//! have passed a lazy decision.

use std::sync::Arc;

use forkline_table::{Limit, LimitError, Limits};
use rustc_hash::{FxHashMap, FxHashSet};

use super::nfa::{Nfa, Node, NodeId};
use super::stacks::{Frame, Stacks};
use crate::scanner::dfa::DfaState;
use crate::scanner::offsets::is_in_class;

const ASCII: usize = 128;
const NOT_BUILT: DfaState = DfaState(u32::MAX);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Thread {
    node: NodeId,
    /// The stack of nodes to return to.
    calls: u32,
    /// The rule that the mode has tried.
    rule: NodeId,
    is_lazy: bool,
}

#[derive(Debug, Default, PartialEq, Eq, Hash)]
struct Threads {
    /// Those that wait for a character or for the end.
    waiting: Vec<Thread>,
    /// The stop of the first that has matched.
    accepted: Option<NodeId>,
}

#[derive(Debug, Default)]
pub(super) struct Dfa {
    states: Vec<Arc<Threads>>,
    ids: FxHashMap<Arc<Threads>, DfaState>,
    /// A row for each state.
    on_ascii: Vec<DfaState>,
    /// `None` is the end of the input.
    on_others: FxHashMap<(DfaState, Option<char>), DfaState>,
    starts: FxHashMap<u32, DfaState>,
    calls: Stacks,
    state_bytes: usize,
    /// How often it was cleared. A [`DfaState`] is valid within one generation.
    pub(super) generation: u64,
}

impl Dfa {
    pub(super) fn start(
        &mut self,
        nfa: &Nfa,
        limits: &Limits,
        mode: u32,
    ) -> Result<DfaState, LimitError> {
        if let Some(&state) = self.starts.get(&mode) {
            return Ok(state);
        }
        let mut closure = Closure::new(nfa, limits, &mut self.calls);
        for &rule in &nfa.modes[mode as usize] {
            closure.add(Thread {
                node: rule as NodeId,
                calls: 0,
                rule: rule as NodeId,
                is_lazy: false,
            })?;
        }
        let threads = Arc::new(closure.threads);
        let state = self.intern(threads);
        self.starts.insert(mode, state);
        Ok(state)
    }

    /// The state after a character or, for `None`, after the end of the input.
    #[inline]
    pub(super) fn next(
        &mut self,
        nfa: &Nfa,
        limits: &Limits,
        state: DfaState,
        input: Option<char>,
    ) -> Result<DfaState, LimitError> {
        let cell = input
            .filter(char::is_ascii)
            .map(|it| state.0 as usize * ASCII + it as usize);
        let known = match cell {
            Some(cell) => self.on_ascii[cell],
            None => *self.on_others.get(&(state, input)).unwrap_or(&NOT_BUILT),
        };
        if known != NOT_BUILT {
            return Ok(known);
        }
        limits.check(Limit::ScannerSize, self.bytes_used() as u64)?;
        let next = self.build_next(nfa, limits, state, input)?;
        match cell {
            Some(cell) => self.on_ascii[cell] = next,
            None => drop(self.on_others.insert((state, input), next)),
        }
        Ok(next)
    }

    #[cold]
    fn build_next(
        &mut self,
        nfa: &Nfa,
        limits: &Limits,
        state: DfaState,
        input: Option<char>,
    ) -> Result<DfaState, LimitError> {
        let mut closure = Closure::new(nfa, limits, &mut self.calls);
        closure.is_at_end = input.is_none();
        for &thread in &self.states[state.0 as usize].waiting {
            let node = match (&nfa.nodes[thread.node as usize], input) {
                _ if closure.has_outlived(thread) => continue,
                (Node::Read(class, next), Some(character)) if is_in_class(class, character) => {
                    *next
                }
                (Node::End(next), None) => *next,
                _ => continue,
            };
            closure.add(Thread { node, ..thread })?;
        }
        let threads = Arc::new(closure.threads);
        Ok(self.intern(threads))
    }

    fn intern(&mut self, threads: Arc<Threads>) -> DfaState {
        /// The bytes that a state takes besides its row and its threads, roughly.
        const OVERHEAD: usize = 96;
        *self.ids.entry(threads).or_insert_with_key(|threads| {
            self.state_bytes +=
                OVERHEAD + ASCII * size_of::<DfaState>() + size_of_val(&*threads.waiting);
            self.on_ascii.extend([NOT_BUILT; ASCII]);
            self.states.push(Arc::clone(threads));
            DfaState(self.states.len() as u32 - 1)
        })
    }

    /// The stop of the rule that matches what has been read.
    #[inline]
    pub(super) fn accepted(&self, state: DfaState) -> Option<NodeId> {
        self.states[state.0 as usize].accepted
    }

    #[inline]
    pub(super) fn can_advance(&self, state: DfaState) -> bool {
        !self.states[state.0 as usize].waiting.is_empty()
    }

    #[inline]
    pub(super) fn bytes_used(&self) -> usize {
        let others = self.on_others.len() * size_of::<(DfaState, Option<char>, DfaState)>();
        self.state_bytes + others + self.calls.bytes_used()
    }

    /// Forgets all.
    pub(super) fn clear(&mut self) {
        *self = Self {
            generation: self.generation + 1,
            ..Self::default()
        };
    }

    pub(super) fn is_empty(&self) -> bool {
        self.states.is_empty()
    }
}

/// Follows the edges that read nothing, in order of preference.
struct Closure<'a> {
    nfa: &'a Nfa,
    limits: &'a Limits,
    calls: &'a mut Stacks,
    is_at_end: bool,
    threads: Threads,
    /// The last rule that has matched. Threads come rule by rule.
    matched: Option<NodeId>,
    seen: FxHashSet<Thread>,
    pending: Vec<Thread>,
}

impl<'a> Closure<'a> {
    fn new(nfa: &'a Nfa, limits: &'a Limits, calls: &'a mut Stacks) -> Self {
        Self {
            nfa,
            limits,
            calls,
            is_at_end: false,
            threads: Threads::default(),
            matched: None,
            seen: FxHashSet::default(),
            pending: Vec::new(),
        }
    }

    fn has_outlived(&self, thread: Thread) -> bool {
        thread.is_lazy && self.matched == Some(thread.rule)
    }

    fn add(&mut self, first: Thread) -> Result<(), LimitError> {
        self.pending.push(first);
        while let Some(thread) = self.pending.pop() {
            if !self.seen.insert(thread) {
                continue;
            }
            // Rules that call themselves can double their threads at each character.
            let bytes = self.seen.len() * 4 * size_of::<Thread>();
            self.limits.check(Limit::ScannerSize, bytes as u64)?;
            let mut go_to = |node, calls, is_lazy| {
                let (rule, is_lazy) = (thread.rule, thread.is_lazy || is_lazy);
                self.pending.push(Thread {
                    node,
                    calls,
                    rule,
                    is_lazy,
                });
            };
            match self.nfa.nodes[thread.node as usize] {
                Node::Split {
                    ref targets,
                    is_lazy,
                } => {
                    (targets.iter().rev()).for_each(|&target| go_to(target, thread.calls, is_lazy));
                }
                Node::Call { rule, next } => {
                    go_to(rule, self.calls.with(next, Some(thread.calls)), false)
                }
                Node::End(next) if self.is_at_end => go_to(next, thread.calls, false),
                Node::Stop(_) => match self.calls.get(thread.calls) {
                    Frame {
                        top,
                        below: Some(below),
                        ..
                    } => go_to(top, below, false),
                    _ => {
                        self.threads.accepted.get_or_insert(thread.node);
                        self.matched = Some(thread.rule);
                    }
                },
                Node::Read(..) | Node::End(_) if self.has_outlived(thread) => {}
                Node::Read(..) | Node::End(_) => self.threads.waiting.push(thread),
            }
        }
        Ok(())
    }
}
