//! Keeping a right-recursive list short on the stack, as a compiler eliminates tail calls.
//!
//! Under `L → x , L | x` the stack holds `x ,` for each item, so each length of list would have states of
//! its own. But once the last `L` is complete, forced reductions pop them all, whatever comes next. So
//! only the newest item need stay, and a [`Step::Unwind`](crate::forest::trellis::Step::Unwind) stands for
//! the reductions of any number.

use std::ops::Range;

use forkline_table::{Grammar, NonterminalId, StateId, Symbol, Table};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::forest::trellis::ForcedRules;

#[derive(Debug)]
pub(super) struct Lists {
    is_right_recursive: Vec<bool>,
    /// For each state, the right-recursive nonterminal that any reduction which pops it starts with it.
    begun: Vec<Option<NonterminalId>>,
}

/// An item of a list that can be left out of a stack.
pub(super) struct OlderItem {
    pub(super) frames: Range<usize>,
    /// The forced reductions that pop it.
    pub(super) reductions: u32,
}

impl Lists {
    pub(super) fn new(table: &Table) -> Self {
        let grammar = table.grammar();
        let is_right_recursive = find_right_recursive(grammar);
        let begun = |state| {
            let kernel = table.kernel(state);
            let mut items = kernel
                .iter()
                .map(|(it, _)| (grammar.rule(it.rule()).lhs(), it.dot()));
            let (list, dot) = items.next()?;
            let is_first = dot == 1 && items.all(|other| other == (list, dot));
            (is_first && is_right_recursive[list.index()]).then_some(list)
        };
        Self {
            begun: table.states().map(begun).collect(),
            is_right_recursive,
        }
    }

    /// Whether an item that was left out may lie under a node of this nonterminal.
    pub(super) fn may_hide_items(&self, nonterminal: NonterminalId) -> bool {
        self.is_right_recursive[nonterminal.index()]
    }

    /// An item that lies between two equal states, and under the start of a newer one.
    pub(super) fn older_item(&self, forced: &ForcedRules, stack: &[StateId]) -> Option<OlderItem> {
        (1..stack.len()).find_map(|newer| {
            let list = self.begun[stack[newer].index()]?;
            let (mut height, mut lhs, mut reductions) = (newer, list, 0);
            loop {
                let reduction = forced.of(forced.goto(stack[height - 1], lhs))?;
                height = (height + 1).checked_sub(reduction.length as usize)?;
                (lhs, reductions) = (reduction.lhs, reductions + 1);
                if *stack[..height].last()? == stack[newer - 1] && lhs == list {
                    let frames = height..newer;
                    return Some(OlderItem { frames, reductions });
                }
            }
        })
    }
}

/// For each nonterminal, whether it derives something that ends with itself, by the last symbols of rules.
fn find_right_recursive(grammar: &Grammar) -> Vec<bool> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<NodeIndex> = grammar.nonterminals().map(|_| graph.add_node(())).collect();
    for rule in grammar.rules().map(|id| grammar.rule(id)) {
        if let Some(Symbol::Nonterminal(last)) = rule.rhs().last() {
            graph.add_edge(nodes[rule.lhs().index()], nodes[last.index()], ());
        }
    }
    let mut is_recursive = vec![false; nodes.len()];
    for component in kosaraju_scc(&graph) {
        for &node in &component {
            is_recursive[node.index()] = component.len() > 1 || graph.contains_edge(node, node);
        }
    }
    is_recursive
}
