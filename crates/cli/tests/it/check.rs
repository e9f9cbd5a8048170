//! `forkline check`.

use serde_json::{Value, json};

use crate::support::forkline;

/// LR(1), but merging makes two reduce/reduce conflicts.
const NOT_LALR: &str = "S -> aAd | bBd | aBe | bAe; A -> c; B -> c";

fn check(args: &[&str]) -> Value {
    let args = ["check", "--json"].iter().chain(args);
    forkline(args).expect_status(0).json().remove(0)
}

#[test]
fn each_grammar_is_in_its_class_and_the_larger_ones() {
    let ladder = [
        "S -> (S) | x",
        "E -> E + T | T; T -> T * n | n",
        "S -> L = R | R; L -> * R | id; R -> L",
        NOT_LALR,
        "%left +\nE -> E + E | n",
    ];
    for (rung, grammar) in ladder.into_iter().enumerate() {
        let classes = json!({"lr0": rung < 1, "slr": rung < 2, "lalr": rung < 3, "lr1": rung < 4});
        assert_eq!(check(&[grammar, "--classes"])["classes"], classes);
    }
}

#[test]
fn the_end_marker_is_noted_where_a_sentence_can_go_on() {
    let is_noted = |grammar| {
        let run = forkline(["check", grammar, "--classes"]).expect_status(0);
        run.stdout.contains("only thanks to the end marker")
    };
    assert!(is_noted("S -> Sa | a"));
    assert!(!is_noted("S -> aS | b"));
    assert!(!is_noted("S -> SS | a"));
}

#[test]
fn past_the_limit_lr1_is_told_by_lalr_or_unknown() {
    let lr1 = |grammar| {
        let run = forkline([
            "check",
            grammar,
            "--classes",
            "--json",
            "--max-lr1-states=2",
        ]);
        (run.status, run.json()[0]["classes"]["lr1"].clone())
    };
    assert_eq!(lr1("S -> aSb | ε"), (0, json!(true)));
    assert_eq!(lr1("S -> aSa | ε"), (0, json!(false)));
    assert_eq!(lr1(NOT_LALR), (3, Value::Null));
}

#[test]
fn json_has_what_the_rules_imply() {
    let found = check(&["S -> Aa | B; A -> A | b | ε; B -> Bb; C -> c", "--full"]);
    let expected = json!({
        "rules": 7,
        "nullable": ["A"],
        "unproductive": ["B"],
        "unreachable": ["C"],
        "looping": ["A"],
        "useless_rules": [2, 6, 7],
        "first": {"S": ["a", "b"], "A": ["b"], "B": [], "C": ["c"]},
        "follow": {"S": ["$end"], "A": ["a"], "B": [], "C": []},
    });
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(&found[field], value, "{field}");
    }
}

#[test]
fn long_lists_say_that_they_are_cut() {
    let rules = Vec::from_iter((0..99).map(|n| format!("word{n}")));
    let grammar = format!("start -> {}", rules.join(" | "));
    let short = forkline(["check", &grammar]).expect_status(0).stdout;
    assert!(short.contains("80 more rules; --full shows all") && !short.contains("word98"));
    let full = forkline(["check", &grammar, "--full"]).stdout;
    assert!(full.contains("99  start → word98") && !full.contains('…'));
}

#[test]
fn a_wrong_expect_is_a_warning() {
    let said = |expect: &str, kind| {
        let grammar = format!("%token n\n%expect {expect}\n%%\ne: e '+' e | n;");
        let run = forkline(["check", &grammar, "--notation", "yacc", "--kind", kind]);
        run.expect_status(0).stderr
    };
    assert_eq!(said("1", "lalr"), "");
    assert!(said("0", "lalr").contains("`%expect 1`"));
    assert_eq!(said("0", "lr0"), "");
}

#[test]
fn ignored_text_that_can_start_within_a_string_is_warned_of() {
    let said = |rest: &str| {
        let grammar = format!(
            "start: string+\nstring: \"'\" (TEXT | \"{{\" N \"}}\")* \"'\"\nTEXT: /[^'{{]+/\nN: /[0-9]+/\n{rest}"
        );
        let folder = crate::support::Folder::new().file("g.lark", grammar);
        folder.forkline(["check", "g.lark"]).expect_status(0).stderr
    };
    for ignored in ["%ignore /#.*/", "c: \"(*\" c* \"*)\"\n%ignore c"] {
        assert!(said(ignored).contains("`%noignore string`"), "{ignored}");
        assert_eq!(said(&format!("{ignored}\n%noignore string")), "");
    }
    // The text takes all blanks itself.
    assert_eq!(said("%ignore /\\s+/"), "");
    for name in ["json", "c11"] {
        assert_eq!(
            forkline(["check", &format!("fixtures/grammars/{name}.lark")]).stderr,
            ""
        );
    }
}
