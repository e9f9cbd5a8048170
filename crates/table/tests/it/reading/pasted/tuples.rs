//! A grammar as `G = (N, T, P, S)`.

use forkline_table::{Notation, Reader};
use quickcheck::Gen;

use super::BALANCED;
use crate::reading::{assert_errors, assert_rules, assert_warnings, read};

#[test]
fn sets_stand_in_any_order_within_the_tuple_or_apart() {
    for text in [
        "G({a,b}, {S}, {S → aSb | ε}, S)",
        "G = ({S}, {a, b}, {S->aSb, S->ε}, S).",
        "3. Let G₁ = ⟨{S}, {a, b}, S, {S → aSb; S → ε}⟩ be a grammar.",
        "G' = <{S}, {a, b}, { S → aSb  S → ε }, S>",
        "G = (\n  {S},\n  {a, b},\n  {\n    # two rules\n    1. S → aSb,\n    2. S → ε\n  },\n  S\n)",
        "G = ({S}, {a, b},\r\n  { S → aSb | ε }, S)",
        "G = ({S}, {a, b}, P, S)\nP = {S → aSb | ε}",
        "G = ({S}, {a, b}, P, S), where P = {S → aSb,\n S → ε}",
        "G = ({S}, {a, b}, P, S) with the rules P: S → aSb | ε",
        "G = ({S}, {a, b}, P, S):\nS → aSb\nS → ε",
        "G = (N, Σ, P, S), N = {S}, Σ = {a, b} and P = {S → aSb | ε}",
        "G = (V, T, R, S)\nR = {S → aSb | ε}\nV = {S, a, b}\nT = {a, b}",
        "G = (N = {S}, T = {a, b}, P = {S → aSb | ε}, S)",
        "N = {S}\nT = {a, b}\nP: {S → aSb | ε}",
        "{S → aSb, S → ε}",
        "G = ({S}, {a, b}, {S → aSb |\r\n  ε}, S)",
        "G = (N, T, P, S), P: S → aSb | ε",
        r"$G = \left(\{S\}, \{a,b\}, \{S \to aSb \mid \epsilon\}, S\right)$",
        "$G = (V_{N}, \\Sigma, P, S)$, $\\Sigma = \\{a, b\\}$ \\\\\n$P = \\{S \\to aSb, S \\to \\epsilon\\}$",
    ] {
        assert_eq!(Notation::of_text(text), Some(Notation::Textbook), "{text}");
        assert_rules(&[(text, BALANCED)]);
        assert_warnings(text, &[]);
    }
}

#[test]
fn the_declared_symbols_say_how_words_are_cut() {
    assert_rules(&[
        ("G({a,b}, {S}, {S → ab | ba}, S)", "S: 'a' 'b'; S: 'b' 'a'"),
        (
            "G = ({S}, {if, fi, i}, {S → ifSfi | i}, S)",
            "S: 'if' S 'fi'; S: 'i'",
        ),
        (
            "G = ({Sum}, {+, (, ), ,, id}, {Sum → Sum+id | (Sum,Sum) | id}, Sum)",
            "Sum: Sum '+' 'id'; Sum: '(' Sum ',' Sum ')'; Sum: 'id'",
        ),
        ("G = ({S}, {{, }}, {S → {S} | ε}, S)", "S: '{' S '}'; S:"),
        ("G = ({S}, {0, …, 9}, {S → 5S | 0}, S)", "S: '5' S; S: '0'"),
    ]);
}

#[test]
fn the_tuple_names_the_start_symbol() {
    for (text, start) in [
        ("G = ({A, B}, {a}, {A → a, B → AA}, B)", "B"),
        ("G = ({A, B}, {a}, B, P)\nA → a\nB → AA", "B"),
        ("G = (B, {A, B}, {a}, P)\nA → a\nB → AA", "B"),
        ("G = ({A, R}, {a}, P, R)\nA → a\nR → AA", "R"),
        ("G = (N, T, P, S)\nP = {A → a, B → AA}\nS = B", "B"),
        ("G = (N, T, P, S)\nT = {a}\nS = B\nP = {A → a, B → AA}", "B"),
        ("G = (N, T, P, S)\nP = {A → a, S → AA}", "S"),
        ("G = (N, T, P, S)\nP = {Z → S, S → a}", "Z"),
        ("G = (N, T, P, S)\nP = {E → T, T → a}", "E"),
    ] {
        let grammar = read(text);
        assert_eq!(grammar.name(grammar.start()), start, "{text}");
    }
}

#[test]
fn rules_that_disagree_with_the_sets_get_a_warning() {
    assert_warnings(
        "G = ({S}, {a}, {S → aS | c}, X)",
        &[
            "1:26 `c` is in none of the",
            "1:30 `X` has no rules, so the start symbol is `S`",
        ],
    );
    let text = "G = ({S, B}, {a}, {S → a | aB}, S)";
    assert_rules(&[(text, "S: 'a'; S: 'a' B")]);
    assert_warnings(
        text,
        &["…rule 2 of `S` derives nothing", "…`B` derives nothing"],
    );
}

#[test]
fn a_broken_tuple_and_a_second_one_are_errors() {
    assert_errors(
        "G({a}, {S}, {S → a}, S",
        &["1:3 this set belongs to no complete tuple"],
    );
    assert_errors(
        "G = ({S}, {a}, {S → a}, S)\nH = ({S}, {b}, {S → b}, S)",
        &["2:5 this is a second grammar"],
    );
}

#[test]
fn brackets_within_rules_are_terminals() {
    assert_rules(&[
        (
            "S -> a\n | ( a , b , c , {d} )",
            "S: 'a'; S: '(' 'a' ',' 'b' ',' 'c' ',' '{d}' ')'",
        ),
        ("S -> a \\\n N = {d}", "S: 'a' 'N' '=' '{d}'"),
        ("P = { S → a }, S → '{' }", "S: 'a' '}'; S: '{'"),
    ]);
    let action = "list: list 'x'\n  { p->next = 0; }\n  | ;";
    assert_eq!(Notation::of_text(action), Some(Notation::Yacc));
}

#[test]
fn no_slip_in_a_handout_makes_the_reader_panic() {
    let texts = [
        "G₁ = ⟨{S, É}, {a, (, ,}, {1. S → aÉ | {S},\n # no\n 2. É → ε}, S⟩.",
        "G = (N, T, P, <s>), N = {<s>}\nT = {a}, P = {<s> ::= a  <s> ::= ε} and S = <s>",
        "$G = (\\{S\\}, \\{a\\}, P, S)$ \\\\\n$P = \\{S \\to a \\quad S \\to \\epsilon\\}$",
        "0. S′ → S $   2. É → a (2)\n\t| b\t  | c\n1) S → É 3) S → É'b'",
        "S<x> -> [0.5] A'b' A\\\n | [.5]S<x>\nA -> 'a' .",
    ];
    let mut dice = Gen::from_size_and_seed(1, 1);
    for text in texts.iter().cycle().take(3000) {
        let mut chars = Vec::from_iter(text.chars());
        for _ in 0..3 {
            let places = Vec::from_iter(0..chars.len());
            let [from, to] = [(); 2].map(|()| *dice.choose(&places).unwrap());
            match dice.choose(&[true, false]).unwrap() {
                true => chars.insert(to, chars[from]),
                false => _ = chars.remove(from),
            }
        }
        let text = String::from_iter(chars);
        for augmented in [false, true] {
            let result = Reader::new().augmented(augmented).read(&text);
            let said =
                (result.as_ref()).map_or_else(|error| error.diagnostics(), |it| it.warnings());
            let mut spans = said.iter().filter_map(|diagnostic| diagnostic.span());
            assert!(
                spans.all(|span| text.get(span.range()).is_some()),
                "{text:?}"
            );
        }
    }
}
