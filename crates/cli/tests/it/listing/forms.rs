//! Leftmost derivations, reductions, and both as Markdown and LaTeX.

use serde_json::Value;

use crate::support::forkline;

const SUMS: &str = "E -> E+T | T; T -> (E) | n";

fn parse(args: &[&str]) -> String {
    forkline([&["parse"], args].concat())
        .expect_status(0)
        .stdout
}

fn pre_order(node: &Value) -> Vec<Value> {
    let children = node["children"].as_array().into_iter().flatten();
    let own = node.get("rule").cloned();
    own.into_iter()
        .chain(children.flat_map(pre_order))
        .collect()
}

#[test]
fn a_leftmost_derivation_is_its_tree_in_pre_order() {
    let grammar = "S -> ASB | SS | c; A -> a | ε; B -> bA";
    let run = forkline([
        "parse",
        grammar,
        "acbacb",
        "--leftmost",
        "--show",
        "tree",
        "--json",
    ]);
    let answer = run.json().remove(0);
    let trees = answer["trees"].as_array().unwrap();
    assert!(trees.len() > 2);
    assert_eq!(
        answer["derivations"],
        Value::from_iter(trees.iter().map(pre_order))
    );
    assert!(parse(&[SUMS, "n+(n)", "--leftmost"]).contains("#1  1 2 4 3 2 4\n"));
}

#[test]
fn forms_go_either_way_in_either_order() {
    let forms = |more: &[&str]| parse(&[&[SUMS, "n+n", "--show"], more].concat());
    assert!(forms(&["steps", "--leftmost"]).ends_with("\nE ⇒ E+T ⇒ T+T ⇒ n+T ⇒ n+n\n"));
    assert!(forms(&["reductions"]).ends_with("\nn+n ⇐ T+n ⇐ E+n ⇐ E+T ⇐ E\n"));
    assert!(forms(&["reductions", "--leftmost"]).ends_with("\nn+n ⇐ n+T ⇐ T+T ⇐ E+T ⇐ E\n"));
    assert!(
        parse(&["S -> AA; A -> ε", "", "--show", "reductions"]).ends_with("\nε ⇐ A ⇐ AA ⇐ S\n")
    );
}

#[test]
fn a_long_reduction_has_a_line_for_each_rule() {
    let text = parse(&[
        "S -> aSb | c",
        &format!("{}c{}", "a".repeat(9), "b".repeat(9)),
        "--show",
        "reductions",
    ]);
    let lines = Vec::from_iter(text.lines().skip(2));
    assert_eq!(
        lines[..2],
        ["    aaaaaaaaacbbbbbbbbb", "2 ⇐ aaaaaaaaaSbbbbbbbbb"]
    );
    assert_eq!(lines[9..], ["1 ⇐ aSb", "1 ⇐ S"]);
}

#[test]
fn markdown_and_latex_have_the_same_forms() {
    let markdown = parse(&[SUMS, "n", "--show", "reductions", "--format", "markdown"]);
    assert!(markdown.contains("| ⇐ T  |   4 | T → n |"), "{markdown}");
    let latex = parse(&[
        SUMS,
        "n+n",
        "--show",
        "steps",
        "--leftmost",
        "--format",
        "latex",
    ]);
    assert!(latex.starts_with(r"\documentclass") && latex.ends_with("\\end{document}\n"));
    assert!(
        latex.contains(r"$\Rightarrow$ n+T & 4 & T $\rightarrow$ n \\"),
        "{latex}"
    );
    let numbers = parse(&["S -> SS | b", "bbb", "--format", "markdown", "--limit", "1"]);
    assert!(numbers.contains("Derivation 1: 1 1 2 2 2") && numbers.contains("… and more"));
}

#[test]
fn flags_that_would_do_nothing_are_refused() {
    for flags in [&["--leftmost"][..], &["--format", "latex"]] {
        forkline([&["parse", SUMS, "n", "--show", "tree"], flags].concat()).expect_status(2);
    }
}
