//! Settles shift/reduce conflicts by precedence, exactly as Bison does.
//!
//! A state's reductions meet its shifts in the order of their rules. Once one reduction has removed
//! a shift, later ones no longer meet it and stay, whatever their precedence. States that the removed
//! shifts alone led to are dropped afterwards, unless the grammar asks to keep them; lookaheads are
//! not worked out again.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::rows::Transitions;
use super::states::States;
use crate::sets::{Budget, SetId, SetPool};
use crate::{Associativity, Grammar, LimitError, Precedence, StateId, TerminalId};

/// Which of a shift and a reduction stay.
fn verdict(terminal: Precedence, rule: Precedence) -> (bool, bool) {
    match (terminal.level.cmp(&rule.level), terminal.associativity) {
        (Ordering::Greater, _) | (Ordering::Equal, Associativity::Right) => (true, false),
        (Ordering::Less, _) | (Ordering::Equal, Associativity::Left) => (false, true),
        (Ordering::Equal, Associativity::NonAssociative) => (false, false),
        (Ordering::Equal, Associativity::Unspecified) => (true, true),
    }
}

/// Applies precedence to a table, and says whether that removed any action.
pub(super) fn apply(
    grammar: &Grammar,
    states: &mut States,
    transitions: &mut Transitions,
    pool: &mut SetPool,
    budget: Budget,
) -> Result<bool, LimitError> {
    let mut settler = Settler {
        grammar,
        pool,
        removed_shifts: FxHashSet::default(),
        has_settled: false,
    };
    for state in transitions.states() {
        settler.settle(state, states, transitions);
        budget.spend(settler.pool.bytes() + settler.removed_shifts.capacity() * 16)?;
    }
    if !settler.removed_shifts.is_empty() {
        budget.spend(settler.pool.bytes() + transitions.bytes())?;
        let keeps_all = grammar.conventions().keeps_unreachable_states;
        prune(states, transitions, &settler.removed_shifts, keeps_all);
    }
    Ok(settler.has_settled)
}

struct Settler<'a> {
    grammar: &'a Grammar,
    pool: &'a mut SetPool,
    removed_shifts: FxHashSet<(StateId, usize)>,
    has_settled: bool,
}

impl Settler<'_> {
    fn settle(&mut self, state: StateId, states: &mut States, transitions: &Transitions) {
        let grammar = self.grammar;
        let shifts = transitions.shifts.row(state).symbols;
        let precedence_of = |rule| grammar.rule(rule).precedence();
        let mut rules = states.reductions(state).iter().map(|&(rule, _)| rule);
        if shifts.len() == 0 || rules.all(|rule| precedence_of(rule).is_none()) {
            return;
        }
        let mut reductions = states.reductions(state).to_vec();
        let mut errors = Vec::new();
        for (rule, set) in &mut reductions {
            let Some(of_rule) = precedence_of(*rule) else {
                continue;
            };
            let mut lost = Vec::new();
            for terminal in shifts.iter().filter(|&t| self.pool.get(*set).contains(t)) {
                let of_terminal = grammar.terminal(TerminalId::new(terminal)).precedence();
                let is_shifted = !self.removed_shifts.contains(&(state, terminal));
                let Some(of_terminal) = of_terminal.filter(|_| is_shifted) else {
                    continue;
                };
                let (shift_stays, reduction_stays) = verdict(of_terminal, of_rule);
                self.has_settled |= !(shift_stays && reduction_stays);
                if !shift_stays {
                    self.removed_shifts.insert((state, terminal));
                }
                if !reduction_stays {
                    lost.push(terminal);
                }
                if !shift_stays && !reduction_stays {
                    errors.push(terminal);
                }
            }
            *set = self.without(*set, &lost);
        }
        // `%nonassoc` makes the cell an error, which overrides a reduction left alone in it. Several
        // are a conflict that Bison still counts, and that its GLR parsers still fork on.
        let is_deterministic = grammar.conventions().choice.is_in_table();
        errors.retain(|&terminal| {
            let sets = reductions.iter().map(|&(_, set)| self.pool.get(set));
            is_deterministic || sets.filter(|set| set.contains(terminal)).count() == 1
        });
        errors.sort_unstable();
        for (_, set) in &mut reductions {
            *set = self.without(*set, &errors);
        }
        reductions.retain(|&(_, set)| set != SetId::EMPTY);
        states.narrow_reductions(state, &reductions);
    }

    fn without(&mut self, set: SetId, ascending: &[usize]) -> SetId {
        if ascending.is_empty() {
            return set;
        }
        let members = self.pool.get(set).iter();
        let kept: Vec<usize> = members
            .filter(|member| ascending.binary_search(member).is_err())
            .collect();
        self.pool.of_ascending(kept)
    }
}

/// Takes out the shifts and, without `keeps_all`, the states that nothing leads to any more. The
/// rest keep their order.
pub(super) fn prune(
    states: &mut States,
    transitions: &mut Transitions,
    removed: &FxHashSet<(StateId, usize)>,
    keeps_all: bool,
) {
    let mut has_lost = vec![false; states.len()];
    for (state, _) in removed {
        has_lost[state.index()] = true;
    }
    let shifts = |state: StateId| {
        let has_lost = has_lost[state.index()];
        let row = transitions.shifts.row(state).iter();
        row.filter(move |&(terminal, _)| !has_lost || !removed.contains(&(state, terminal)))
    };
    let mut reached = vec![keeps_all; states.len()];
    reached[StateId::START.index()] = true;
    let mut pending = vec![StateId::START];
    while let Some(state) = pending.pop() {
        for (_, target) in transitions.gotos.row(state).iter().chain(shifts(state)) {
            if !std::mem::replace(&mut reached[target.index()], true) {
                pending.push(target);
            }
        }
    }
    let kept = || transitions.states().filter(|state| reached[state.index()]);
    let mut renumbered = vec![StateId::START; states.len()];
    for (number, state) in kept().enumerate() {
        renumbered[state.index()] = StateId::new(number);
    }
    let mut pruned = Transitions::new();
    for state in kept() {
        for (nonterminal, target) in transitions.gotos.row(state).iter() {
            pruned.gotos.push(nonterminal, renumbered[target.index()]);
        }
        for (terminal, target) in shifts(state) {
            pruned.shifts.push(terminal, renumbered[target.index()]);
        }
        pruned.end_state();
    }
    pruned.freeze();
    states.retain(&reached);
    *transitions = pruned;
}
