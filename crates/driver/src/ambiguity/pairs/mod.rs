//! The search for a sentence that two parsers accept in different ways.
//!
//! Two parses of one sentence agree until they part at a conflict. So the search starts there, with
//! two parsers that know only the top of their common stack. It learns the stack backwards, a state
//! at a time, when a reduction reaches below what is known, and chooses the input forwards when both
//! are ready to shift. The idea is Isradisaikul and Myers's ("Finding counterexamples from parsing
//! conflicts", 2015). They walk items, and give up completeness for speed. This walks the table
//! itself, so it heeds precedence, and it is an A* search whose cost is the sentence's length, so
//! the first finding is a shortest one and no shorter than the frontier exists.

mod goal;
mod moves;

use std::cmp::Reverse;
use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BinaryHeap};

use forkline_table::{Limit, RuleId, StateId, Symbol, TerminalId};
use rustc_hash::FxHashMap;

use super::space::Space;
use super::stacks::{NextAction, PartialStacks, SetId, StackId};
use crate::Error;
use crate::language::length::{NEVER, add};
use crate::language::{Class, PhraseId};
use goal::Fate;
pub(super) use goal::{Goal, Judge, Judgment};

/// Where the parsers part.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seed {
    pub(super) state: StateId,
    /// `None` for every terminal and pair of actions.
    pub(super) clash: Option<(TerminalId, [NextAction; 2])>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Budget {
    pub(super) steps: u64,
    pub(super) max_length: u32,
    /// Follow the parsers that are nearest to agreeing, and give up on the shortest.
    pub(super) is_greedy: bool,
    pub(super) goal: Goal,
}

/// What takes the search from one pair of parsers to the next.
#[derive(Clone, Copy, Debug)]
pub(super) enum Event {
    Choice,
    /// The shortest yield of this phrase stands before all that was known.
    Prepend(PhraseId),
    /// The parsers that reduce.
    Reduce(RuleId, [bool; 2]),
    Shift(TerminalId),
}

pub(super) struct End<T> {
    pub(super) found: Option<T>,
    /// Nothing is shorter than this. [`NEVER`] is a proof that there is nothing at all.
    pub(super) not_below: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    stacks: [StackId; 2],
    actions: [NextAction; 2],
    /// The terminals that may come next.
    lookaheads: SetId,
    /// The class of the first terminal above the bottom state, on which the yield below depends.
    first: Class,
    fate: Fate,
    /// A hash of the input, where the goal tells pairs apart by it.
    history: u32,
}

impl Pair {
    /// Parsers that have met again finish as one.
    fn has_met(&self) -> bool {
        self.stacks[0] == self.stacks[1] && self.actions[0] == self.actions[1]
    }
}

struct Node {
    pair: Pair,
    /// The terminals known so far.
    length: u32,
    parent: Option<u32>,
    event: Event,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Task {
    Seed(u32),
    Node(Reverse<u32>),
}

impl Space<'_> {
    /// Also gives the steps that it took.
    pub(super) fn search<T>(
        &mut self,
        seeds: &[Seed],
        budget: Budget,
        judge: Judge<'_, T>,
    ) -> Result<(End<T>, u64), Error> {
        let mut search = PairSearch {
            space: self,
            budget,
            stacks: PartialStacks::default(),
            nodes: Vec::new(),
            best: FxHashMap::default(),
            agenda: BinaryHeap::new(),
            steps: 0,
            least_cut: NEVER,
        };
        let end = search.run(seeds, judge)?;
        Ok((end, search.steps()))
    }
}

struct PairSearch<'s, 't> {
    space: &'s mut Space<'t>,
    budget: Budget,
    stacks: PartialStacks,
    nodes: Vec<Node>,
    best: FxHashMap<Pair, u32>,
    agenda: BinaryHeap<Reverse<(u32, u32, Task)>>,
    steps: u64,
    /// The least bound among the pairs that were too long to keep, and the sentences that the judge
    /// turned down, since each of those may stand for others.
    least_cut: u32,
}

impl PairSearch<'_, '_> {
    fn steps(&self) -> u64 {
        self.steps + self.stacks.steps()
    }

    fn run<T>(&mut self, seeds: &[Seed], judge: Judge<'_, T>) -> Result<End<T>, Error> {
        const BYTES_A_NODE: u64 = 200;
        for (index, seed) in seeds.iter().enumerate() {
            let bounds = &self.space.bounds;
            let least = bounds.least(seed.state, bounds.alone(seed.state));
            if self.admits(least) {
                self.agenda
                    .push(Reverse((least, u32::MAX, Task::Seed(index as u32))));
            }
        }
        while let Some(Reverse((bound, _, task))) = self.agenda.pop() {
            let bound = if self.budget.is_greedy { 0 } else { bound };
            if self.steps() >= self.budget.steps {
                return Ok(self.end(None, bound));
            }
            let bytes = self.nodes.len() as u64 * BYTES_A_NODE;
            self.space.limits.check(Limit::Memory, bytes)?;
            match task {
                Task::Seed(index) => self.part(seeds[index as usize]),
                Task::Node(Reverse(id)) => match self.nodes[id as usize].pair {
                    pair if self.best[&pair] != id => {}
                    pair if pair.actions == [NextAction::Accepted; 2] => {
                        let Judgment { found, steps } = judge(self.space, &self.events(id))?;
                        self.steps += steps;
                        if found.is_some() {
                            return Ok(self.end(found, bound));
                        }
                        self.least_cut = self.least_cut.min(self.nodes[id as usize].length);
                    }
                    pair => self.expand(id, pair)?,
                },
            }
        }
        Ok(self.end(None, NEVER))
    }

    fn end<T>(&self, found: Option<T>, bound: u32) -> End<T> {
        let not_below = bound.min(self.least_cut);
        End { found, not_below }
    }

    fn events(&self, last: u32) -> Vec<Event> {
        let back = std::iter::successors(Some(last), |&id| self.nodes[id as usize].parent);
        let mut events: Vec<Event> = back.map(|id| self.nodes[id as usize].event).collect();
        events.reverse();
        events
    }

    fn admits(&mut self, bound: u32) -> bool {
        let admits = bound != NEVER && bound <= self.budget.max_length;
        if !admits {
            self.least_cut = self.least_cut.min(bound);
        }
        admits
    }

    /// The fewest terminals that one of the parsers still needs.
    fn needs(&self, pair: &Pair, side: usize) -> u32 {
        let (id, bounds) = (pair.stacks[side], &self.space.bounds);
        let (stack, outlook) = (self.stacks.get(id), self.stacks.outlook(id));
        let least = match pair.actions[side] {
            NextAction::Open => stack.least,
            NextAction::Shift => bounds.shifting(stack.top, outlook),
            NextAction::Reduce(rule) => bounds.reducing(stack.top, outlook, rule).max(stack.least),
            NextAction::Accepted => 0,
        };
        // If all that is known ends up in one nonterminal, the lookahead must be able to follow it.
        let table = self.space.table;
        let is_one_nonterminal = match pair.actions[side] {
            NextAction::Reduce(rule) => {
                table.grammar().rule(rule).rhs().len() >= stack.height as usize
            }
            NextAction::Accepted => false,
            NextAction::Open | NextAction::Shift => {
                stack.height == 1 && matches!(table.symbol(stack.top), Some(Symbol::Nonterminal(_)))
            }
        };
        if is_one_nonterminal {
            least.max(self.space.lookaheads.following(pair.lookaheads))
        } else {
            least
        }
    }

    fn offer(&mut self, parent: Option<u32>, pair: Pair, event: Event, added: u32) {
        self.steps += 1;
        let Some(pair) = self.for_goal(pair, event) else {
            return;
        };
        let length = add(parent.map_or(0, |id| self.nodes[id as usize].length), added);
        let needs = match self.budget.goal {
            // The tool's parser need not get to the end.
            Goal::Loss => self.needs(&pair, 1),
            _ => self.needs(&pair, 0).max(self.needs(&pair, 1)),
        };
        if !self.admits(add(length, needs)) {
            return;
        }
        let id = self.nodes.len() as u32;
        match self.best.entry(pair) {
            Entry::Occupied(known) if self.nodes[*known.get() as usize].length <= length => return,
            entry => entry.insert_entry(id),
        };
        self.nodes.push(Node {
            pair,
            length,
            parent,
            event,
        });
        // Low stacks go first among equals, or a loop of empty rules could push for ever.
        let height = |side: usize| self.stacks.get(pair.stacks[side]).height;
        let heights = height(0) + height(1);
        let (rank, distance) = match (self.budget.is_greedy, pair.has_met()) {
            (false, true) => (add(length, needs), needs.min(1 << 16)),
            (false, false) => (add(length, needs), (1 << 16) + needs + heights),
            (true, true) => (0, needs),
            (true, false) => (add(length, add(add(needs, needs), heights)), needs),
        };
        (self.agenda).push(Reverse((rank, distance, Task::Node(Reverse(id)))));
    }

    fn part(&mut self, seed: Seed) {
        let lookaheads = &mut self.space.lookaheads;
        let mut clashes = Vec::new();
        if let Some((terminal, actions)) = seed.clash {
            clashes.push((actions, lookaheads.set([terminal])));
        } else {
            let actions = lookaheads.actions(seed.state).to_vec();
            for (index, &(first, one)) in actions.iter().enumerate() {
                for &(second, other) in &actions[index + 1..] {
                    self.steps += 1;
                    let both = lookaheads.meet(one, other);
                    clashes.extend(both.map(|set| ([first, second], set)));
                }
            }
        }
        let stack = self.push(None, seed.state);
        for (actions, set) in clashes {
            let Some(usable) = self.space.lookaheads.meet(set, self.space.every_terminal) else {
                continue;
            };
            let mut by_class: BTreeMap<Class, Vec<TerminalId>> = BTreeMap::new();
            for terminal in self.space.lookaheads.terminals(usable) {
                let class = self.space.language.class(terminal);
                by_class.entry(class).or_default().push(terminal);
            }
            for (first, terminals) in by_class {
                let pair = Pair {
                    stacks: [stack; 2],
                    actions,
                    lookaheads: self.space.lookaheads.set(terminals),
                    first,
                    fate: Fate::Running,
                    history: 0,
                };
                self.offer(None, pair, Event::Choice, 0);
                if self.budget.goal == Goal::Loss && self.space.has_cycles {
                    // The tool may go round a cycle for ever, which no pair shows.
                    self.offer(None, pair.abandoned(), Event::Choice, 0);
                }
            }
        }
    }

    fn top(&self, stack: StackId) -> StateId {
        self.stacks.get(stack).top
    }

    fn push(&mut self, below: Option<StackId>, state: StateId) -> StackId {
        self.stacks.push(&self.space.bounds, below, state)
    }
}
