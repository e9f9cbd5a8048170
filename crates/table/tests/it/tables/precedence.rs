//! Precedence settles cells as Bison does.

use forkline_table::{Action, Table, TableKind};

use super::{grammar, sizes, state_after, table};

/// The cell that follows `prefix`, with shifts spelt `s` whatever their state.
fn cell(table: &Table, prefix: &str, terminal: &str) -> String {
    let terminal = table.grammar().terminal_named(terminal).unwrap();
    let actions = table.actions(state_after(table, prefix), terminal);
    let spell = |action| match action {
        Action::Shift(_) => "s".to_owned(),
        other => other.to_string(),
    };
    actions.map(spell).collect::<Vec<_>>().join("/")
}

#[test]
fn level_decides_and_then_associativity() {
    let text = "%nonassoc <\n%left +\n%right ^\n%precedence @
                E -> E < E | E + E | E ^ E | E @ E | E ? E | n";
    let table = table(text, TableKind::Lalr);
    let row = |prefix| ["<", "+", "^", "@", "?"].map(|terminal| cell(&table, prefix, terminal));
    assert_eq!(row("E < E"), ["", "s", "s", "s", "s/r1"]);
    assert_eq!(row("E + E"), ["r2", "r2", "s", "s", "s/r2"]);
    assert_eq!(row("E ^ E"), ["r3", "r3", "s", "s", "s/r3"]);
    assert_eq!(row("E @ E"), ["r4", "r4", "r4", "s/r4", "s/r4"]);
    assert_eq!(row("E ? E"), ["s/r5"; 5]);
    assert!(table.uses_precedence());
    let open = Table::builder(table.grammar()).precedence(false).build();
    assert_eq!(sizes(&open.unwrap()), (13, 25, 0));
}

#[test]
fn precedence_that_removes_nothing_is_not_used() {
    for text in ["%left +\nE -> E + n | n", "%precedence +\nE -> E + E | n"] {
        assert!(!table(text, TableKind::Lalr).uses_precedence());
    }
}

#[test]
fn a_reduction_that_comes_after_the_shift_is_gone_stays() {
    let settle = |first, second| {
        let text = format!(
            "%left low\n%left t\n%left high
             S -> A t | B t | x t y\nA -> x %prec {first}\nB -> x %prec {second}"
        );
        cell(&table(&text, TableKind::Lalr), "x", "t")
    };
    assert_eq!(settle("high", "low"), "r4/r5");
    assert_eq!(settle("low", "high"), "r5");
}

#[test]
fn nonassoc_overrides_one_other_reduction_but_not_a_conflict_of_two() {
    let text = "%nonassoc t\nS -> A t | B t | x t y\nA -> x %prec t\nB -> x";
    assert_eq!(cell(&table(text, TableKind::Lalr), "x", "t"), "");
    let text = format!("{text}\nS -> C t\nC -> x");
    assert_eq!(cell(&table(&text, TableKind::Lalr), "x", "t"), "r5/r7");
}

#[test]
fn states_behind_a_removed_shift_are_dropped_with_their_conflicts() {
    let text = "%left x t\nS -> A t | x t B\nA -> x\nB -> y | y";
    let open = Table::builder(&grammar(text)).precedence(false).build();
    assert_eq!(sizes(&open.unwrap()), (8, 1, 1));
    assert_eq!(sizes(&table(text, TableKind::Lalr)), (5, 0, 0));
}

#[test]
fn a_yacc_file_can_keep_the_states_behind_a_removed_shift() {
    let rules = "%left 'x' 't'\n%%\ns: a 't' | 'x' 't' b; a: 'x'; b: 'y' | 'y';";
    // Bison's counts, less its state after `$end`.
    for (definition, expected) in [
        ("state", (8, 0, 1)),
        ("state true", (8, 0, 1)),
        ("states \"true\"", (8, 0, 1)),
        ("state false", (5, 0, 0)),
    ] {
        let text = format!("%define lr.keep-unreachable-{definition}\n{rules}");
        assert_eq!(sizes(&table(&text, TableKind::Lalr)), expected, "{text}");
    }
}
