//! What a start symbol reaches, for faults that matter only there.

use crate::grammar::Draft;
use crate::{NonterminalId, Symbol};

/// For each terminal of an unfinished draft, whether rules lead to it from `start`.
pub(crate) fn reached_terminals(draft: &Draft, start: NonterminalId) -> Vec<bool> {
    let mut children = vec![Vec::new(); draft.nonterminals.len()];
    for rule in &draft.rules {
        children[rule.lhs.index()].extend_from_slice(&rule.rhs);
    }
    let mut reached = vec![false; draft.terminals.len()];
    let mut pending = vec![Symbol::from(start)];
    while let Some(symbol) = pending.pop() {
        match symbol {
            Symbol::Terminal(id) => reached[id.index()] = true,
            Symbol::Nonterminal(id) => pending.append(&mut children[id.index()]),
        }
    }
    reached
}
