//! Settles the conflicts that precedence has left, as a deterministic tool does without a word.
//!
//! A shift always wins, so only reductions are removed, and every state keeps its number.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::rows::Transitions;
use super::states::States;
use crate::conventions::Choice;
use crate::diagnostic::Findings;
use crate::sets::{Budget, SetId, SetPool};
use crate::{
    Action, Diagnostic, DiagnosticKind, Grammar, GrammarError, LimitError, RuleId, Table,
    TerminalId,
};

/// Of two reductions in one cell, the lesser wins.
fn rank(grammar: &Grammar, rule: RuleId) -> Reverse<i64> {
    match grammar.conventions().choice {
        // To Bison, this is a shift.
        _ if grammar.end_token_rule() == Some(rule) => Reverse(i64::MAX),
        Choice::ShiftThenPriority => Reverse(grammar.rule(rule).priority().into()),
        _ => Reverse(-(rule.index() as i64)),
    }
}

/// Makes the grammar's choices, if it has any for the table. Says whether that removed any action.
///
/// A cell whose best reductions tie stays as it is, for [`Table::refusal`] to find.
pub(super) fn apply(
    grammar: &Grammar,
    states: &mut States,
    transitions: &Transitions,
    pool: &mut SetPool,
    budget: Budget,
) -> Result<bool, LimitError> {
    let mut has_chosen = keep_end_token_to_the_end(grammar, states, transitions, pool);
    if !grammar.conventions().choice.is_in_table() {
        return Ok(has_chosen);
    }
    // For each terminal, the best rank of its reductions, and whether several have that rank.
    let mut best: FxHashMap<usize, (Reverse<i64>, bool)> = FxHashMap::default();
    for state in transitions.states() {
        let mut reductions = states.reductions(state).to_vec();
        let accepts = reductions.first().is_some_and(|it| it.0 == RuleId::START);
        let real = &mut reductions[usize::from(accepts)..];
        best.clear();
        for &(rule, set) in &*real {
            let rank = rank(grammar, rule);
            for terminal in pool.get(set).iter() {
                best.entry(terminal)
                    .and_modify(|(least, is_tied)| {
                        *is_tied = rank == *least || *is_tied && rank > *least;
                        *least = rank.min(*least);
                    })
                    .or_insert((rank, false));
            }
        }
        let shifts = transitions.shifts.row(state).symbols;
        let is_shifted =
            |terminal| shifts.contains(terminal) || accepts && terminal == TerminalId::END.index();
        for (rule, set) in real {
            let stays = |&terminal: &usize| {
                let (least, is_tied) = best[&terminal];
                is_tied || least == rank(grammar, *rule) && !is_shifted(terminal)
            };
            let kept = Vec::from_iter(pool.get(*set).iter().filter(stays));
            has_chosen |= kept.len() < pool.get(*set).len();
            *set = pool.of_ascending(kept);
        }
        reductions.retain(|&(_, set)| set != SetId::EMPTY);
        states.narrow_reductions(state, &reductions);
        budget.spend(pool.bytes())?;
    }
    Ok(has_chosen)
}

/// The empty rule that stands for Bison's end token or ANTLR's `EOF` is reduced only where the input ends. Says
/// whether that removed any action.
fn keep_end_token_to_the_end(
    grammar: &Grammar,
    states: &mut States,
    transitions: &Transitions,
    pool: &mut SetPool,
) -> bool {
    let Some(end_rule) = grammar.end_token_rule() else {
        return false;
    };
    let (end, mut has_removed) = (pool.of_ascending([TerminalId::END.index()]), false);
    for state in transitions.states() {
        let mut reductions = states.reductions(state).to_vec();
        for (_, set) in reductions.iter_mut().filter(|it| it.0 == end_rule) {
            has_removed |= std::mem::replace(set, end) != end;
        }
        states.narrow_reductions(state, &reductions);
    }
    has_removed
}

impl Table {
    /// Why the grammar's tool builds no parser from it: one error for each pair of rules that it
    /// cannot choose between. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn refusal(&self) -> Result<(), GrammarError> {
        let grammar = self.grammar();
        let Some(tool) = grammar
            .tool()
            .filter(|_| grammar.conventions().choice.is_in_table())
        else {
            return Ok(());
        };
        let (mut errors, mut seen) = (Findings::default(), FxHashSet::default());
        for conflict in self.conflicts() {
            let mut rules = Vec::from_iter(conflict.actions().filter_map(|action| match action {
                Action::Reduce(rule) => Some(rule),
                _ => None,
            }));
            rules.sort_by_key(|&rule| rank(grammar, rule));
            if !seen.insert((rules[0], rules[1])) {
                continue;
            }
            let [first, second] = [rules[0], rules[1]].map(|rule| describe(grammar, rule));
            let terminal = grammar.name(conflict.terminal());
            let message = format!(
                "{tool} refuses this grammar: a reduce/reduce conflict before `{terminal}`, \
                 between {first} and {second}"
            );
            let origin = grammar.rule(rules[1]).origin.clone();
            let help = "a higher priority for one rule settles it, as in `name.2: …`; \
                Lark's default parser needs none";
            errors.push(
                Diagnostic::new(DiagnosticKind::Unsupported, message, origin).with_help(help),
            );
        }
        errors.into_result()
    }
}

/// A rule as a message shows it, with its line.
fn describe(grammar: &Grammar, id: RuleId) -> String {
    let rule = grammar.rule(id);
    let names = Vec::from_iter(rule.rhs().iter().map(|&symbol| grammar.name(symbol)));
    let right = if names.is_empty() {
        "ε".to_owned()
    } else {
        names.join(" ")
    };
    let line = rule.location().map(|at| format!(", line {}", at.line()));
    let (left, line) = (grammar.name(rule.lhs()), line.unwrap_or_default());
    format!("`{left} → {right}` (rule {id}{line})")
}
