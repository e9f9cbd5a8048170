//! The deterministic automaton of an expression: one path for each sequence of symbols.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::nfa::{END, LongCounts, Nfa, NodeId};
use super::{Budget, Child, Expr};
use crate::LimitError;

/// A state. Edges are sorted by child, and lead to indices of the same automaton.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub(super) accepts: bool,
    pub(super) edges: Vec<(Child, usize)>,
}

/// Every state lies on a path from the start to a state that accepts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Dfa {
    /// Minimal and canonical. Edges lead to earlier states, and the last state starts.
    Acyclic(Vec<State>),
    /// State 0 starts, and no edge leads to it. Each other state has an edge from an earlier one.
    Cyclic(Vec<State>),
}

impl Dfa {
    pub(super) fn new(expr: &Expr, budget: &mut Budget) -> Result<Self, LimitError> {
        let nfa = Nfa::new(expr, LongCounts::Exact, budget)?;
        let states = without_dead_ends(determinise(&nfa, budget)?);
        Ok(match minimise_acyclic(&states) {
            Some(minimal) => Self::Acyclic(minimal),
            None => Self::Cyclic(states),
        })
    }
}

/// Where the children read so far lead.
///
/// One symbol may be dropped in one place and kept in another, as in `"+"? PLUS?`. Both readings
/// are then the same derivation, so the later one must not be accepted where the earlier one is.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Subset {
    nodes: Vec<NodeId>,
    /// Where preferred readings of the same symbols lead; almost always empty.
    rivals: Vec<NodeId>,
}

fn determinise(nfa: &Nfa, budget: &mut Budget) -> Result<Vec<State>, LimitError> {
    let preferred = nfa.preferred_children();
    let mut subsets = vec![Subset {
        nodes: nfa.closure(&[nfa.start]).nodes,
        rivals: Vec::new(),
    }];
    let mut by_closure: FxHashMap<Subset, usize> = FxHashMap::default();
    // Saves a closure for each edge, which would make a row of options cubic.
    let mut by_kernel: FxHashMap<Subset, usize> = FxHashMap::default();
    let mut states = Vec::new();
    while let Some(subset) = subsets.get_mut(states.len()).map(std::mem::take) {
        let mut kernels: BTreeMap<Child, Subset> = BTreeMap::new();
        for (child, next) in nfa.reads(&subset.nodes) {
            kernels.entry(child).or_default().nodes.push(next);
        }
        let own_rivals = nfa
            .reads(&subset.nodes)
            .filter(|(child, _)| preferred.contains(child))
            .map(|(child, next)| (child.symbol, !child.dropped, next));
        let older_rivals = nfa
            .reads(&subset.rivals)
            .flat_map(|(child, next)| [false, true].map(|dropped| (child.symbol, dropped, next)));
        for (symbol, dropped, next) in own_rivals.chain(older_rivals) {
            if let Some(kernel) = kernels.get_mut(&Child { symbol, dropped }) {
                kernel.rivals.push(next);
            }
        }

        let mut edges = Vec::with_capacity(kernels.len());
        for (child, kernel) in kernels {
            if let Some(&target) = by_kernel.get(&kernel) {
                edges.push((child, target));
                continue;
            }
            let (nodes, rivals) = (nfa.closure(&kernel.nodes), nfa.closure(&kernel.rivals));
            budget.spend(nodes.steps + rivals.steps)?;
            let closure = Subset {
                nodes: nodes.nodes,
                rivals: rivals.nodes,
            };
            let target = *by_closure.entry(closure).or_insert_with_key(|closure| {
                subsets.push(closure.clone());
                subsets.len() - 1
            });
            by_kernel.insert(kernel, target);
            edges.push((child, target));
        }
        let accepts = subset.nodes.first() == Some(&END) && subset.rivals.first() != Some(&END);
        states.push(State { accepts, edges });
    }
    Ok(states)
}

/// Removes the states whose every ending was lost to a rival.
fn without_dead_ends(states: Vec<State>) -> Vec<State> {
    let mut sources = vec![Vec::new(); states.len()];
    for (source, state) in states.iter().enumerate() {
        for &(_, target) in &state.edges {
            sources[target].push(source);
        }
    }
    let mut live = vec![false; states.len()];
    let mut pending: Vec<usize> = (0..states.len()).filter(|&s| states[s].accepts).collect();
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut live[state], true) {
            pending.append(&mut sources[state]);
        }
    }

    let mut numbers = Vec::with_capacity(states.len());
    let mut kept = Vec::new();
    for (state, &is_live) in states.into_iter().zip(&live) {
        numbers.push(kept.len());
        kept.extend(is_live.then_some(state));
    }
    for state in &mut kept {
        state.edges.retain(|&(_, target)| live[target]);
        for (_, target) in &mut state.edges {
            *target = numbers[*target];
        }
    }
    kept
}

/// Merges equal states from the leaves up; `None` if there is a cycle.
fn minimise_acyclic(states: &[State]) -> Option<Vec<State>> {
    let mut minimal = Vec::new();
    let mut interned: FxHashMap<State, usize> = FxHashMap::default();
    let mut numbers = vec![None; states.len()];
    let mut entered = vec![false; states.len()];
    let mut path = vec![(0, Vec::new())];
    while let Some((state, edges)) = path.last_mut() {
        entered[*state] = true;
        match states[*state].edges.get(edges.len()) {
            Some(&(child, target)) => match numbers[target] {
                Some(number) => edges.push((child, number)),
                None if entered[target] => return None,
                None => path.push((target, Vec::new())),
            },
            None => {
                let merged = State {
                    accepts: states[*state].accepts,
                    edges: std::mem::take(edges),
                };
                numbers[*state] = Some(*interned.entry(merged).or_insert_with_key(|merged| {
                    minimal.push(merged.clone());
                    minimal.len() - 1
                }));
                path.pop();
            }
        }
    }
    Some(minimal)
}
