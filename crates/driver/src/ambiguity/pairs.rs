//! The search for a sentence that two parsers accept in different ways.
//!
//! Two parses of one sentence agree until they part at a conflict. So the search starts there, with
//! two parsers that know only the top of their common stack. It learns the stack backwards, a state
//! at a time, when a reduction reaches below what is known, and chooses the input forwards when both
//! are ready to shift. The idea is Isradisaikul and Myers's ("Finding counterexamples from parsing
//! conflicts", 2015). They walk items, and give up completeness for speed. This walks the table
//! itself, so it heeds precedence, and it is an A* search whose cost is the sentence's length, so
//! the first finding is a shortest one and no shorter than the frontier exists.

use std::cmp::Reverse;
use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BinaryHeap};

use forkline_table::{Limit, LimitError, RuleId, StateId, Symbol, TerminalId};
use rustc_hash::FxHashMap;

use super::space::Space;
use super::stacks::{NextAction, PartialStacks, SetId, StackId};
use crate::language::length::{NEVER, add};
use crate::language::{Class, PhraseId};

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

pub(super) enum End {
    Found(Vec<Event>),
    /// Nothing is shorter than this. [`NEVER`] is a proof that there is nothing at all.
    NotBelow(u32),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    stacks: [StackId; 2],
    actions: [NextAction; 2],
    /// The terminals that may come next.
    lookaheads: SetId,
    /// The class of the first terminal above the bottom state, on which the yield below depends.
    first: Class,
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
    pub(super) fn search(
        &mut self,
        seeds: &[Seed],
        budget: Budget,
    ) -> Result<(End, u64), LimitError> {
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
        let end = search.run(seeds)?;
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
    /// The least bound among the pairs that were too long to keep.
    least_cut: u32,
}

impl PairSearch<'_, '_> {
    fn steps(&self) -> u64 {
        self.steps + self.stacks.steps()
    }

    fn run(&mut self, seeds: &[Seed]) -> Result<End, LimitError> {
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
            if self.steps() >= self.budget.steps {
                let bound = if self.budget.is_greedy { 0 } else { bound };
                return Ok(End::NotBelow(bound.min(self.least_cut)));
            }
            let bytes = self.nodes.len() as u64 * BYTES_A_NODE;
            self.space.limits.check(Limit::Memory, bytes)?;
            match task {
                Task::Seed(index) => self.part(seeds[index as usize]),
                Task::Node(Reverse(id)) => match self.nodes[id as usize].pair {
                    pair if self.best[&pair] != id => {}
                    pair if pair.actions == [NextAction::Accepted; 2] => {
                        return Ok(End::Found(self.events(id)));
                    }
                    pair => self.expand(id, pair)?,
                },
            }
        }
        Ok(End::NotBelow(self.least_cut))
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
        let length = add(parent.map_or(0, |id| self.nodes[id as usize].length), added);
        let needs = self.needs(&pair, 0).max(self.needs(&pair, 1));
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
                };
                self.offer(None, pair, Event::Choice, 0);
            }
        }
    }

    fn top(&self, stack: StackId) -> StateId {
        self.stacks.get(stack).top
    }

    fn push(&mut self, below: Option<StackId>, state: StateId) -> StackId {
        self.stacks.push(&self.space.bounds, below, state)
    }

    fn expand(&mut self, id: u32, pair: Pair) -> Result<(), LimitError> {
        for side in [0, 1] {
            if let NextAction::Reduce(rule) = pair.actions[side] {
                match self.reduced(pair, side, rule) {
                    Some((next, event)) => self.offer(Some(id), next, event, 0),
                    None => self.prepend(id, pair)?,
                }
                return Ok(());
            }
        }
        // The parser with fewer actions chooses first, which narrows the lookaheads for the other.
        let open = (0..2).filter(|&side| pair.actions[side] == NextAction::Open);
        let top = |side: usize| self.top(pair.stacks[side]);
        match open.min_by_key(|&side| self.space.table.reductions(top(side)).len()) {
            Some(side) => self.choose(id, pair, side),
            None => self.shift(id, pair),
        }
        Ok(())
    }

    fn choose(&mut self, id: u32, pair: Pair, side: usize) {
        let top = self.top(pair.stacks[side]);
        for index in 0..self.space.lookaheads.actions(top).len() {
            let (chosen, set) = self.space.lookaheads.actions(top)[index];
            let Some(lookaheads) = self.space.lookaheads.meet(pair.lookaheads, set) else {
                continue;
            };
            let mut next = Pair { lookaheads, ..pair };
            next.actions[side] = chosen;
            if pair.has_met() {
                next.actions = [chosen; 2];
            }
            let reduced = match chosen {
                NextAction::Reduce(rule) => self.reduced(next, side, rule),
                _ => None,
            };
            let (next, event) = reduced.unwrap_or((next, Event::Choice));
            self.offer(Some(id), next, event, 0);
        }
    }

    /// `None` if too little of the stack is known.
    fn reduced(&mut self, mut pair: Pair, side: usize, id: RuleId) -> Option<(Pair, Event)> {
        let rule = self.space.table.grammar().rule(id);
        let below = self.stacks.pop(pair.stacks[side], rule.rhs().len())?;
        let (stack, then) = match self.space.table.goto(self.top(below), rule.lhs()) {
            Some(target) => (self.push(Some(below), target), NextAction::Open),
            None => (below, NextAction::Accepted),
        };
        let sides = [0, 1].map(|other| other == side || pair.has_met());
        for side in (0..2).filter(|&side| sides[side]) {
            (pair.stacks[side], pair.actions[side]) = (stack, then);
        }
        Some((pair, Event::Reduce(id, sides)))
    }

    fn prepend(&mut self, id: u32, pair: Pair) -> Result<(), LimitError> {
        let bottom = self.stacks.get(pair.stacks[0]).bottom;
        let states = pair.stacks.map(|stack| self.stacks.states(stack));
        for &below in self.space.table.predecessors(bottom) {
            self.steps += (states[0].len() + states[1].len()) as u64 / 4;
            let base = self.push(None, below);
            let mut push = |stack, &state: &StateId| self.push(Some(stack), state);
            let stacks = [0, 1].map(|side| states[side].iter().fold(base, &mut push));
            for &(first, phrase) in &*self.space.readings(below, bottom, pair.first)? {
                let next = Pair {
                    stacks,
                    first,
                    ..pair
                };
                let added = self.space.language.phrase(phrase).shortest;
                self.offer(Some(id), next, Event::Prepend(phrase), added);
            }
        }
        Ok(())
    }

    fn shift(&mut self, id: u32, pair: Pair) {
        for terminal in self.space.lookaheads.terminals(pair.lookaheads) {
            let stacks = pair.stacks.map(|stack| {
                let target = self.space.table.shift(self.top(stack), terminal)?;
                Some(self.push(Some(stack), target))
            });
            if let [Some(one), Some(other)] = stacks {
                let next = Pair {
                    stacks: [one, other],
                    actions: [NextAction::Open; 2],
                    lookaheads: self.space.every_terminal,
                    first: pair.first,
                };
                self.offer(Some(id), next, Event::Shift(terminal), 1);
            }
        }
    }
}
