//! `--augmented`: a handout's own start rule, and its numbers wherever a rule is named.

use serde_json::{Value, json};

use super::{assert_has_line, table};
use crate::support::{Folder, Run, forkline};

const PREFIX: &str = "1) S′ → S\n2) S → aSS\n3) S → b";
const SUMS: &str = "E' -> E; E -> E + E | n";

fn augmented(args: &[&str]) -> Run {
    forkline(args.iter().chain(&["--augmented"]))
}

fn json(args: &[&str]) -> Value {
    augmented(&[args, &["--json"]].concat()).json().remove(0)
}

#[test]
fn the_table_is_that_of_the_grammar_without_its_first_rule() {
    let plain = forkline(["table", "S -> aSS | b", "--items", "--json"]).json();
    for start in ["0. S' -> S", "(0) S' -> S $", "0: Z -> S#", "R0: S0 -> S ⊥"] {
        let own = json(&["table", &format!("{start}\nS -> aSS | b"), "--items"]);
        assert_eq!(own["states"], plain[0]["states"], "{start}");
        assert_eq!(own["rules"][0]["number"], 0);
    }
}

#[test]
fn tables_number_from_1_unless_0_is_written() {
    for grammar in [PREFIX, "S' -> S; S -> aSS | b"] {
        let text = table(&[grammar, "--augmented", "--items", "--kind", "lr0"]);
        assert_has_line(&text, "1 S' → S (start rule)");
        assert_has_line(&text, "3 S → b");
        assert_has_line(&text, "kernel S → b • reduce 3");
        assert_has_line(&text, "3 │ r3 r3 r3 │");
    }
    let object = json(&["table", PREFIX, "--items"]);
    assert_eq!(object["states"][0]["items"][0]["rule"], 1);
    assert_eq!(object["states"][3]["actions"]["a"], json!(["r3"]));
}

#[test]
fn derivations_start_with_the_first_rule() {
    let parsed = json(&["parse", SUMS, "n+n+n", "--show", "tree"]);
    assert_eq!(
        parsed["derivations"],
        json!([[1, 2, 2, 3, 3, 3], [1, 2, 3, 2, 3, 3]])
    );
    assert_eq!(parsed["trees"][0]["rule"], 2);
    let found = json(&["ambiguity", SUMS]);
    assert_eq!(found["parting"]["rules"], json!([2, 2]));
    assert_eq!(found["derivations"][0][0], 1);

    let branch = &json(&["trace", PREFIX, "b"])["branches"][0];
    assert_eq!(branch["actions"], json!(["s3", "r3", "acc"]));
    assert_eq!(branch["derivation"], json!([1, 3]));
    let steps = augmented(&["parse", PREFIX, "abb", "--show", "steps"]);
    assert_has_line(&steps.stdout, "S' ⇒ S ⇒ aSS ⇒ aSb ⇒ abb");
    assert_has_line(
        &augmented(&["parse", PREFIX, "b"]).stdout,
        "1 S' → S │ #1 1 3",
    );
}

#[test]
fn pictures_reports_and_warnings_have_the_same_numbers() {
    for picture in ["tree", "forest"] {
        let dot = augmented(&["draw", picture, PREFIX, "b", "--format", "dot"]).stdout;
        assert!(dot.contains("r3") && !dot.contains("r2"), "{dot}");
    }
    let folder = Folder::new();
    let report = folder.forkline(["report", PREFIX, "b", "--augmented", "-o", "r.html"]);
    report.expect_status(0);
    let page = folder.read("r.html");
    for part in [
        "<th>3<td>S → b",
        "reduce by rule 3, S → b",
        "<code>1 3</code>",
    ] {
        assert!(page.contains(part), "{part}");
    }
    let checked = augmented(&["check", "S' -> S; S -> a | a"]);
    assert!(checked.stderr.contains("rule 3 repeats rule 2"));
    assert_has_line(&checked.stdout, "state 2 on $end r2/r3 2: S → a; 3: S → a");
}

#[test]
fn a_yacc_grammar_keeps_its_precedence() {
    let grammar = "%left '+'\n%%\ntop: e;\ne: e '+' e | 'n' | error;";
    let parsed = json(&["parse", grammar, "n+n+n", "--like", "bison"]);
    assert_eq!(parsed["derivations"], json!([[1, 2, 3, 2, 3, 3]]));
}

#[test]
fn a_first_rule_that_cannot_be_the_added_one_is_refused() {
    for (grammar, reason) in [
        ("S -> aSb | ε", "not one nonterminal"),
        ("Z -> S | a; S -> b", "`Z` has other rules"),
        ("Z -> S; S -> a Z | b", "`Z` stands on the right side"),
        ("Z -> S $; S -> $", "end marker"),
        (
            "%start A; Z -> S; S -> A; A -> a",
            "the start symbol is `A`",
        ),
        ("start: s\ns: \"a\"", "only a textbook or Yacc grammar"),
    ] {
        let run = augmented(&["check", grammar]).expect_status(2);
        assert!(run.stderr.contains(reason), "{}", run.stderr);
    }
}

#[test]
fn a_note_names_the_flag_where_the_grammar_looks_augmented() {
    let is_noted = |first: &str| {
        let run = forkline(["check", &format!("{first}\nS -> a S | b")]);
        run.expect_status(0).stderr.contains("--augmented")
    };
    for first in ["S' -> S", "S₀ -> S", "0. Z -> S", "Z -> S $"] {
        assert!(is_noted(first), "{first}");
    }
    for first in ["Z -> S", "S' -> S | c", "S' -> S S"] {
        assert!(!is_noted(first), "{first}");
    }
    assert_eq!(augmented(&["check", PREFIX]).stderr, "");
}
