//! Analysis and tables: against a naive reference, on known grammars, and at size.

mod known;
mod naive;
mod precedence;
mod properties;
mod size;

use forkline_table::{Grammar, StateId, Table, TableKind};

const KINDS: [TableKind; 4] = [
    TableKind::Lr0,
    TableKind::Slr,
    TableKind::Lalr,
    TableKind::Lr1,
];

fn grammar(text: &str) -> Grammar {
    text.parse().unwrap_or_else(|error| panic!("{error}"))
}

fn table(text: &str, kind: TableKind) -> Table {
    Table::new(&grammar(text), kind).unwrap()
}

/// States, shift/reduce conflicts and reduce/reduce conflicts.
fn sizes(table: &Table) -> (usize, usize, usize) {
    let counts = table.conflict_counts();
    let states = table.states().len();
    (states, counts.shift_reduce(), counts.reduce_reduce())
}

/// The state that these symbols, with spaces between, lead to.
fn state_after(table: &Table, symbols: &str) -> StateId {
    let names = symbols.split_whitespace();
    names.fold(StateId::START, |state, name| {
        let mut transitions = table.transitions(state);
        let found = transitions.find(|&(symbol, _)| table.grammar().name(symbol) == name);
        found.unwrap_or_else(|| panic!("no `{name}`")).1
    })
}
