//! Rules with only blanks between them.

use super::BALANCED;
use crate::reading::{assert_errors, assert_rules, assert_warnings};

#[test]
fn any_gap_and_any_labels() {
    for text in [
        "S → a S b      S → ε",
        "S → a S b S → ε",
        "S→aSb S→ε",
        "S -> aSb\tS ->",
        "17. S → aSb   S → ε",
        "1. S → aSb 2. S → ε",
        "(1) S → aSb  (2) S → ε",
        "1)S→aSb 2)S→ε",
        "1 S → aSb 2 S → ε",
        "a) S → aSb b) S → ε",
        "P1: S → aSb   P2: S → ε",
        "• S → aSb • S → ε",
        "S → aSb (1)   S → ε (2)",
        "2. S → ε   1. S → aSb",
        "P = { S → aSb  S → ε }",
        r"S \to aSb \qquad S \to \epsilon",
    ] {
        assert_rules(&[(text, BALANCED)]);
        assert_warnings(text, &[]);
    }
}

#[test]
fn a_last_symbol_is_no_label() {
    assert_rules(&[
        ("S → 0 S 1 S → ε", "S: '0' S '1'; S:"),
        ("1 S → 0 S 1   S → ε", "S: '0' S '1'; S:"),
        ("1. S → 0 S 2 S → ε", "S: '0' S '2'; S:"),
        (
            "1) S → (S) S → a *  S → (a) S → b",
            "S: '(' S ')'; S: 'a' '*'; S: '(' 'a' ')'; S: 'b'",
        ),
        ("S → ( S → ( S )", "S: '('; S: '(' S ')'"),
        ("S →      S → a", "S:; S: 'a'"),
    ]);
}

#[test]
fn numbers_may_follow_the_rules_or_their_alternatives() {
    for text in [
        "S → aSb   (1)\nS → ε     (2)",
        "S → aSb (1)\nS → ε (2)",
        "S → aSb\t(1)\n  | ε\t(2)",
        "S → aSb (1) | ε (2)",
    ] {
        assert_rules(&[(text, BALANCED)]);
        assert_warnings(text, &[]);
    }
    assert_rules(&[
        ("S → f (1)\nS → g (2)", "S: 'f' '(1)'; S: 'g' '(2)'"),
        ("S → a | A  (1)\nA → b  (2)", "S: 'a'; S: A; A: 'b'"),
    ]);
}

#[test]
fn a_left_side_of_several_symbols_is_not_cut() {
    let text = "S → aSBc | abc    c B → B c";
    assert_errors(text, &["1:23 this rule has a second arrow"]);
}

#[test]
fn several_lines() {
    let sums = "E: E '+' T; E: T; T: '(' E ')'; T: 'n'";
    assert_rules(&[
        ("E → E+T E → T\nT → (E) T → n", sums),
        ("E → E+T | T T → (E); T → n", sums),
        ("1. E → E+T    3. T → (E)\n2. E → T      4. T → n", sums),
        ("E → E+T    T → (E)\n  | T        | n", sums),
        ("E → E+T\n  | T   T → (E) | n", sums),
        (
            "sum -> sum + term sum -> term term -> n",
            "sum: sum '+' term; sum: term; term: 'n'",
        ),
        ("<a> ::= x <b> <b> ::= y", "<a>: 'x' <b>; <b>: 'y'"),
    ]);
    assert_errors("E → E+T    T → (E)\n| n", &["2:1 it is not clear which"]);
    assert_warnings(
        "1. S → aS  S → b\n2. S → Sa  S → c",
        &["2:4 this looks like another exercise"],
    );
}

#[test]
fn an_arrow_that_is_meant_as_a_terminal_starts_no_rule() {
    for text in [
        "T -> T -> T | int",
        "T  ->  T  ->  T | int",
        "T -> int | T -> T",
        "F -> ( F -> F ) | p",
        "F -> { F -> F } | p",
        "F -> [ F -> F ] | p",
        "E -> x | fun x -> E",
        "expr -> fun name -> expr | 0",
        "S→aSbS→ε",
    ] {
        assert_errors(text, &["1:…this rule has a second arrow"]);
    }
    assert_warnings(
        "C -> P | case P -> C\nP -> p",
        &["1:17 this arrow is read as that of a second rule"],
    );
}
