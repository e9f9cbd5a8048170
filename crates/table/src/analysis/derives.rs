//! Yes-or-no facts about each nonterminal, in time linear in the grammar.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::{Grammar, NonterminalId, RuleId, Symbol};

pub(super) fn nonterminals_in(symbols: &[Symbol]) -> impl Iterator<Item = NonterminalId> {
    symbols.iter().filter_map(|symbol| match symbol {
        Symbol::Nonterminal(id) => Some(*id),
        Symbol::Terminal(_) => None,
    })
}

pub(super) fn productive(grammar: &Grammar) -> Vec<bool> {
    deriving(grammar, true)
}

pub(super) fn nullable(grammar: &Grammar) -> Vec<bool> {
    deriving(grammar, false)
}

pub(super) fn is_productive_rule(grammar: &Grammar, productive: &[bool], rule: RuleId) -> bool {
    nonterminals_in(grammar.rule(rule).rhs()).all(|id| productive[id.index()])
}

/// The nonterminals that derive a string of terminals or, without `terminals`, the empty one.
/// Each rule counts down its symbols that are not yet known to.
fn deriving(grammar: &Grammar, terminals: bool) -> Vec<bool> {
    let mut uses = vec![Vec::new(); grammar.nonterminals().len()];
    let mut missing = vec![0; grammar.rules().len()];
    let mut ready = Vec::new();
    for rule in grammar.rules() {
        let rhs = grammar.rule(rule).rhs();
        if !terminals && nonterminals_in(rhs).count() < rhs.len() {
            continue;
        }
        for id in nonterminals_in(rhs) {
            uses[id.index()].push(rule);
            missing[rule.index()] += 1;
        }
        if missing[rule.index()] == 0 {
            ready.push(rule);
        }
    }
    let mut derives = vec![false; uses.len()];
    while let Some(rule) = ready.pop() {
        let lhs = grammar.rule(rule).lhs().index();
        if std::mem::replace(&mut derives[lhs], true) {
            continue;
        }
        for &user in &uses[lhs] {
            missing[user.index()] -= 1;
            if missing[user.index()] == 0 {
                ready.push(user);
            }
        }
    }
    derives
}

/// The nonterminals that the start symbol leads to through the rules that `is_open` allows.
pub(super) fn reachable(grammar: &Grammar, is_open: impl Fn(RuleId) -> bool) -> Vec<bool> {
    let mut reached = vec![false; grammar.nonterminals().len()];
    reached[NonterminalId::ADDED_START.index()] = true;
    let mut pending = vec![NonterminalId::ADDED_START];
    while let Some(lhs) = pending.pop() {
        let rules = grammar.nonterminal(lhs).rules().iter();
        for &rule in rules.filter(|&&rule| is_open(rule)) {
            for id in nonterminals_in(grammar.rule(rule).rhs()) {
                if !std::mem::replace(&mut reached[id.index()], true) {
                    pending.push(id);
                }
            }
        }
    }
    reached
}

/// The nonterminals on a cycle of the graph with an edge from A to B where `A → αBβ` and `αβ ⇒* ε`.
pub(super) fn looping(grammar: &Grammar, nullable: &[bool]) -> Vec<bool> {
    let mut graph = DiGraph::<(), ()>::new();
    for _ in nullable {
        graph.add_node(());
    }
    let is_solid = |s: &&Symbol| !matches!(s, Symbol::Nonterminal(id) if nullable[id.index()]);
    let mut looping = vec![false; nullable.len()];
    for rule in grammar.rules().map(|id| grammar.rule(id)) {
        let mut solid = rule.rhs().iter().filter(is_solid);
        let alone = match (solid.next(), solid.next()) {
            (None, _) => rule.rhs(),
            (Some(only), None) => std::slice::from_ref(only),
            _ => continue,
        };
        let lhs = rule.lhs().index();
        for id in nonterminals_in(alone) {
            graph.add_edge(NodeIndex::new(lhs), NodeIndex::new(id.index()), ());
            looping[lhs] |= id.index() == lhs;
        }
    }
    // Of petgraph's two searches for components, this is the one that does not recurse.
    for component in kosaraju_scc(&graph).iter().filter(|c| c.len() > 1) {
        for node in component {
            looping[node.index()] = true;
        }
    }
    looping
}
