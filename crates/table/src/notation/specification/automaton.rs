//! Finite automata over characters, for exceptions and tokens.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::LimitError;
use crate::notation::ebnf::Budget;

/// Characters by their [`rank`], and the state that they lead to.
type Edge = (Range<u32>, usize);
/// Characters, and the nodes of an NFA that they lead to.
type Kernel = (Range<u32>, Vec<usize>);

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct State {
    accepts: bool,
    /// Ascending and disjoint.
    edges: Vec<Edge>,
}

/// A minimal DFA. State 0 starts, and every edge leads to a state from which a text can be accepted.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Automaton(Vec<State>);

impl Automaton {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn accepts(&self, state: usize) -> bool {
        self.0[state].accepts
    }

    pub(super) fn matches_nothing(&self) -> bool {
        !self.accepts(0) && self.0[0].edges.is_empty()
    }

    pub(super) fn step(&self, state: usize, c: char) -> Option<usize> {
        let mut edges = self.0[state].edges.iter();
        edges.find(|it| it.0.contains(&rank(c))).map(|it| it.1)
    }

    pub(super) fn matches(&self, text: &str) -> bool {
        let end = text.chars().try_fold(0, |state, c| self.step(state, c));
        end.is_some_and(|state| self.accepts(state))
    }

    pub(super) fn shortest_text(&self) -> Option<String> {
        let mut came_from = vec![None; self.len()];
        let mut pending = VecDeque::from([0]);
        let end = loop {
            let state = pending.pop_front()?;
            if self.accepts(state) {
                break state;
            }
            for &(ref ranks, target) in &self.0[state].edges {
                if target != 0 && came_from[target].is_none() {
                    came_from[target] = Some((state, character(ranks.start)));
                    pending.push_back(target);
                }
            }
        };
        let steps = std::iter::successors(came_from[end], |&(state, _)| came_from[state]);
        Some(Vec::from_iter(steps).iter().rev().map(|it| it.1).collect())
    }

    /// Each state that `state` leads to, with the characters that lead there.
    pub(super) fn moves(&self, state: usize) -> Vec<(usize, ClassUnicode)> {
        let mut ranges: BTreeMap<usize, Vec<_>> = BTreeMap::new();
        for (ranks, target) in &self.0[state].edges {
            let range = ClassUnicodeRange::new(character(ranks.start), character(ranks.end - 1));
            ranges.entry(*target).or_default().push(range);
        }
        let sets = ranges.into_iter();
        Vec::from_iter(sets.map(|(target, ranges)| (target, ClassUnicode::new(ranges))))
    }

    /// For each state that accepts, the characters after which the text is still accepted.
    pub(super) fn extensions(&self) -> impl Iterator<Item = ClassUnicode> {
        (0..self.len()).filter(|&it| self.accepts(it)).map(|state| {
            let moves = self
                .moves(state)
                .into_iter()
                .filter(|it| self.accepts(it.0));
            ClassUnicode::new(moves.flat_map(|(_, set)| set.ranges().to_vec()))
        })
    }

    /// The texts that this accepts and `banned` does not.
    pub(super) fn without(&self, banned: &Self, budget: &mut Budget) -> Result<Self, LimitError> {
        let mut nfa = Nfa::new();
        let starts = vec![
            nfa.embed(self, Nfa::END, budget)?,
            nfa.embed(banned, Nfa::BANNED, budget)?,
        ];
        let start = nfa.split(starts);
        nfa.determinised(start, budget)
    }
}

/// A character's number with the surrogates left out, so that ranges on both sides of them touch.
fn rank(c: char) -> u32 {
    u32::from(c) - if c > '\u{d7ff}' { 0x800 } else { 0 }
}

fn character(rank: u32) -> char {
    let code = rank + if rank > 0xD7FF { 0x800 } else { 0 };
    char::from_u32(code).expect("every rank is a character's")
}

#[derive(Default)]
struct NfaNode {
    edges: Vec<Edge>,
    /// Where it leads without reading.
    jumps: Vec<usize>,
}

/// Thompson's automaton, built from its end towards its start.
pub(super) struct Nfa(Vec<NfaNode>);

impl Nfa {
    pub(super) const END: usize = 0;
    /// A text that leads here is not accepted, wherever else it leads.
    const BANNED: usize = 1;

    pub(super) fn new() -> Self {
        Self(vec![NfaNode::default(), NfaNode::default()])
    }

    pub(super) fn read(&mut self, set: &ClassUnicode, next: usize) -> usize {
        let edge = |it: &ClassUnicodeRange| (rank(it.start())..rank(it.end()) + 1, next);
        let (edges, jumps) = (set.iter().map(edge).collect(), Vec::new());
        self.0.push(NfaNode { edges, jumps });
        self.0.len() - 1
    }

    pub(super) fn split(&mut self, jumps: Vec<usize>) -> usize {
        let edges = Vec::new();
        self.0.push(NfaNode { edges, jumps });
        self.0.len() - 1
    }

    pub(super) fn add_jump(&mut self, from: usize, to: usize) {
        self.0[from].jumps.push(to);
    }

    /// The node from which the texts of `automaton` lead to `next`.
    pub(super) fn embed(
        &mut self,
        automaton: &Automaton,
        next: usize,
        budget: &mut Budget,
    ) -> Result<usize, LimitError> {
        let base = self.0.len();
        for state in &automaton.0 {
            budget.spend(cost(state.edges.len()))?;
            let edges = state.edges.iter().map(|it| (it.0.clone(), base + it.1));
            self.0.push(NfaNode {
                edges: edges.collect(),
                jumps: Vec::from_iter(state.accepts.then_some(next)),
            });
        }
        Ok(base)
    }

    fn closure(&self, from: &[usize], budget: &mut Budget) -> Result<Vec<usize>, LimitError> {
        let (mut seen, mut pending) = (FxHashSet::default(), from.to_vec());
        while let Some(node) = pending.pop() {
            if seen.insert(node) {
                pending.extend(&self.0[node].jumps);
            }
        }
        budget.spend(seen.len())?;
        let matters = |&node: &usize| node <= Self::BANNED || !self.0[node].edges.is_empty();
        let mut nodes = Vec::from_iter(seen.into_iter().filter(matters));
        nodes.sort_unstable();
        Ok(nodes)
    }

    pub(super) fn determinised(
        &self,
        start: usize,
        budget: &mut Budget,
    ) -> Result<Automaton, LimitError> {
        let mut subsets = vec![self.closure(&[start], budget)?];
        let mut by_subset = FxHashMap::from_iter([(subsets[0].clone(), 0)]);
        let mut by_kernel: FxHashMap<Vec<usize>, usize> = FxHashMap::default();
        let mut states = Vec::new();
        while let Some(subset) = subsets.get_mut(states.len()).map(std::mem::take) {
            let mut edges = Vec::new();
            for (ranks, kernel) in self.kernels(&subset, budget)? {
                if !by_kernel.contains_key(&kernel) {
                    let closure = self.closure(&kernel, budget)?;
                    let target = by_subset.entry(closure).or_insert_with_key(|closure| {
                        subsets.push(closure.clone());
                        subsets.len() - 1
                    });
                    by_kernel.insert(kernel.clone(), *target);
                }
                edges.push((ranks, by_kernel[&kernel]));
            }
            let accepts = subset.contains(&Self::END) && !subset.contains(&Self::BANNED);
            states.push(State { accepts, edges });
        }
        drop_dead_ends(&mut states);
        minimised(&states, budget)
    }

    /// The ranges that these nodes treat alike, each with the nodes that it leads to.
    fn kernels(&self, nodes: &[usize], budget: &mut Budget) -> Result<Vec<Kernel>, LimitError> {
        let edges = || nodes.iter().flat_map(|&node| &self.0[node].edges);
        let mut cuts = Vec::from_iter(edges().flat_map(|it| [it.0.start, it.0.end]));
        cuts.sort_unstable();
        cuts.dedup();
        let mut kernels = Vec::from_iter(cuts.windows(2).map(|it| (it[0]..it[1], Vec::new())));
        let mut work = 0;
        for (ranks, target) in edges() {
            let [first, end] = [ranks.start, ranks.end].map(|it| cuts.partition_point(|&c| c < it));
            (kernels[first..end].iter_mut()).for_each(|kernel| kernel.1.push(*target));
            work += end - first;
            budget.spend(work / RANGES_FOR_A_SYMBOL)?;
            work %= RANGES_FOR_A_SYMBOL;
        }
        kernels.retain(|kernel| !kernel.1.is_empty());
        Ok(kernels)
    }
}

/// A class of all letters has hundreds of ranges, so a range counts for less than a symbol.
const RANGES_FOR_A_SYMBOL: usize = 8;

pub(super) fn cost(ranges: usize) -> usize {
    1 + ranges / RANGES_FOR_A_SYMBOL
}

fn drop_dead_ends(states: &mut [State]) {
    let mut sources = vec![Vec::new(); states.len()];
    for (source, state) in states.iter().enumerate() {
        (state.edges.iter()).for_each(|edge| sources[edge.1].push(source));
    }
    let mut is_live = vec![false; states.len()];
    let mut pending = Vec::from_iter((0..states.len()).filter(|&it| states[it].accepts));
    while let Some(state) = pending.pop() {
        is_live[state] = true;
        pending.append(&mut sources[state]);
    }
    for state in states {
        state.edges.retain(|edge| is_live[edge.1]);
    }
}

/// Moore's algorithm: blocks of states split until the members of each lead to the same blocks.
fn minimised(states: &[State], budget: &mut Budget) -> Result<Automaton, LimitError> {
    let (mut blocks, mut count) = (vec![0; states.len()], 0);
    loop {
        let (mut numbers, mut finer) = (FxHashMap::default(), Vec::new());
        for state in states {
            budget.spend(cost(state.edges.len()))?;
            let next = numbers.len();
            let signature = renumbered(state, |target| blocks[target]);
            finer.push(*numbers.entry(signature).or_insert(next));
        }
        blocks = finer;
        if std::mem::replace(&mut count, numbers.len()) == numbers.len() {
            break;
        }
    }
    // Numbering the blocks as they are met leaves out those that only dead ends were in.
    let (mut members, mut numbers) = (vec![0], FxHashMap::from_iter([(blocks[0], 0)]));
    let mut minimal = Vec::new();
    while let Some(&member) = members.get(minimal.len()) {
        minimal.push(renumbered(&states[member], |target| {
            *numbers.entry(blocks[target]).or_insert_with(|| {
                members.push(target);
                members.len() - 1
            })
        }));
    }
    Ok(Automaton(minimal))
}

/// `state` with other numbers for its targets, and with touching ranges to one target joined.
fn renumbered(state: &State, mut number: impl FnMut(usize) -> usize) -> State {
    let mut edges: Vec<Edge> = Vec::new();
    for (ranks, target) in &state.edges {
        let target = number(*target);
        match edges.last_mut() {
            Some(last) if last.0.end == ranks.start && last.1 == target => last.0.end = ranks.end,
            _ => edges.push((ranks.clone(), target)),
        }
    }
    let accepts = state.accepts;
    State { accepts, edges }
}
