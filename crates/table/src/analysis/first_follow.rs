//! FIRST and FOLLOW, each as one pass of [`Digraph`] over the nonterminals.

use crate::sets::{Budget, Digraph, SetId, SetPool};
use crate::{Analysis, LimitError, NonterminalId, Symbol, TerminalId};

pub(crate) fn first_sets(
    analysis: &Analysis,
    pool: &mut SetPool,
    budget: Budget,
) -> Result<Vec<SetId>, LimitError> {
    let grammar = &analysis.grammar;
    let singletons: Vec<SetId> = (0..grammar.terminals().len())
        .map(|terminal| pool.of_ascending([terminal]))
        .collect();
    let count = grammar.nonterminals().len();
    Digraph::default().solve(count, pool, budget, |lhs, parts| {
        let rules = grammar.nonterminal(NonterminalId::new(lhs)).rules().iter();
        for &rule in rules.filter(|&&rule| analysis.is_productive_rule(rule)) {
            for &symbol in grammar.rule(rule).rhs() {
                match symbol {
                    Symbol::Terminal(id) => parts.add_set(singletons[id.index()]),
                    Symbol::Nonterminal(id) => parts.add_node(id.index()),
                }
                if !analysis.is_nullable(symbol) {
                    break;
                }
            }
        }
    })
}

pub(crate) fn follow_sets(
    analysis: &Analysis,
    first: &[SetId],
    pool: &mut SetPool,
    budget: Budget,
) -> Result<Vec<SetId>, LimitError> {
    let grammar = &analysis.grammar;
    // For each place where a nonterminal stands: FIRST of the rest, and the left side if that can be empty.
    let mut places: Vec<Vec<(SetId, Option<NonterminalId>)>> = vec![Vec::new(); first.len()];
    let end = pool.of_ascending([TerminalId::END.index()]);
    places[NonterminalId::ADDED_START.index()].push((end, None));
    for rule in grammar.rules().filter(|&rule| analysis.is_useful(rule)) {
        let rule = grammar.rule(rule);
        let mut rest = (SetId::EMPTY, Some(rule.lhs()));
        for &symbol in rule.rhs().iter().rev() {
            rest = match symbol {
                Symbol::Terminal(id) => (pool.of_ascending([id.index()]), None),
                Symbol::Nonterminal(id) => {
                    places[id.index()].push(rest);
                    if analysis.is_nullable(id) {
                        budget.spend(pool.bytes())?;
                        (pool.union(&[first[id.index()], rest.0]), rest.1)
                    } else {
                        (first[id.index()], None)
                    }
                }
            };
        }
    }
    Digraph::default().solve(first.len(), pool, budget, |nonterminal, parts| {
        for &(after, lhs) in &places[nonterminal] {
            parts.add_set(after);
            if let Some(lhs) = lhs {
                parts.add_node(lhs.index());
            }
        }
    })
}
