//! Grammars whose tables the literature gives, and the warnings about useless symbols.

use forkline_table::{DiagnosticKind, Grammar, TableKind};

use super::{KINDS, grammar, sizes, state_after, table};

const ASSIGNMENTS: &str = "S -> L = R | R; L -> * R | id; R -> L";

#[test]
fn each_class_has_a_grammar_that_the_one_before_lacks() {
    let sizes_of = |text| KINDS.map(|kind| sizes(&table(text, kind)));
    assert_eq!(
        sizes_of("E -> E + T | T; T -> T * F | F; F -> ( E ) | id"),
        [(12, 2, 0), (12, 0, 0), (12, 0, 0), (22, 0, 0)]
    );
    assert_eq!(
        sizes_of(ASSIGNMENTS),
        [(10, 1, 0), (10, 1, 0), (10, 0, 0), (14, 0, 0)]
    );
    assert_eq!(
        sizes_of("S -> a A d | b B d | a B e | b A e; A -> c; B -> c"),
        [(13, 0, 6), (13, 0, 2), (13, 0, 2), (14, 0, 0)]
    );
}

#[test]
fn accept_counts_as_a_shift() {
    assert_eq!(sizes(&table("S -> S | a", TableKind::Lalr)), (3, 1, 0));
}

#[test]
fn lookaheads_are_traced_to_the_items_they_come_from() {
    let table = table(ASSIGNMENTS, TableKind::Lalr);
    let [(_, sources)] = &table.lookahead_sources(state_after(&table, "id"))[..] else {
        panic!("the kernel is `L -> id .` alone");
    };
    let found = sources.iter().map(|source| {
        let names = source.terminals().iter().map(|t| table.grammar().name(t));
        let item = (source.item().rule().index(), source.item().dot());
        let names = names.collect::<Vec<_>>().join(" ");
        (source.state(), item, names, source.is_spontaneous())
    });
    let expected = [
        ("", (1, 0), "=", true),
        ("", (0, 0), "$end", false),
        ("*", (3, 1), "$end =", false),
        ("L =", (1, 2), "$end", false),
    ];
    let expected = expected.map(|(way, item, names, is_spontaneous)| {
        let state = state_after(&table, way);
        (state, item, names.to_owned(), is_spontaneous)
    });
    assert_eq!(found.collect::<Vec<_>>(), expected);
}

#[test]
fn useless_symbols_and_rules_get_one_warning_each() {
    let text = "S -> a | B C\nB -> B b\nC -> c\nD -> d";
    let grammar = grammar(text);
    let warnings = grammar.warnings().iter();
    let useless = warnings.filter(|warning| warning.kind() == DiagnosticKind::Useless);
    let found: Vec<_> = useless.map(|warning| warning.message()).collect();
    let expected = [
        "rule 2 of `S` derives nothing, as it needs `B`",
        "`B` derives nothing",
        "`C` is unreachable: only rules that derive nothing lead to it",
        "`D` is unreachable from the start symbol `S`",
    ];
    assert_eq!(found, expected);
    assert_eq!(sizes(&table(text, TableKind::Lr0)), (3, 0, 0));
}

#[test]
fn a_start_symbol_that_derives_nothing_is_refused() {
    let error = "S -> a A; A -> b S".parse::<Grammar>().unwrap_err();
    assert_eq!(error.kind(), DiagnosticKind::Useless);
    assert!(error.diagnostics()[0].help().unwrap().contains("`A`"));
}
