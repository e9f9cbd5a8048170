//! `trace`.

use serde_json::json;
use unicode_width::UnicodeWidthStr;

use crate::support::forkline;

const PALINDROMES: &str = "S → aSa | bSb | ε";

#[test]
fn without_a_conflict_it_is_the_classic_table() {
    let run = forkline(["trace", "S → aS | b", "ab"]).expect_status(0);
    let expected = "\
step  stack        input  action    rule
───────────────────────────────────────────
   1  0          ab $end  shift 2
   2  0 a 2       b $end  shift 3
   3  0 a 2 b 3     $end  reduce 2  S → b
   4  0 a 2 S 4     $end  reduce 1  S → a S
   5  0 S 1         $end  accept

Accepted: derivation 1 2

Rightmost derivation
    S
  ⇒ aS  1  S → a S
  ⇒ ab  2  S → b

The reductions are the same rules backwards: 2 1
";
    assert_eq!(run.stdout, expected);
}

#[test]
fn a_handout_names_actions_and_the_end_in_its_own_way() {
    let flags = ["--cells", "pr", "--end-marker", "ε", "--reductions"];
    let run = forkline(["trace", "S → aS | b", "ab"].iter().chain(&flags)).expect_status(0);
    let expected = "\
step  stack      input  action  rule
───────────────────────────────────────
   1  0             ab  P
   2  0 a 2          b  P
   3  0 a 2 b 3      ε  R2      S → b
   4  0 a 2 S 4      ε  R1      S → a S
   5  0 S 1          ε  ACC

Accepted: derivation 1 2

Reduction
    ab
  ⇐ aS  2  S → b
  ⇐ S   1  S → a S
";
    assert_eq!(run.stdout, expected);
    let forked = forkline(["trace", PALINDROMES, "abba", "--cells", "pr"]).stdout;
    assert!(forked.contains("R3: branch 2"), "{forked}");
}

#[test]
fn each_accepting_branch_gets_its_leftmost_derivation() {
    let args = ["trace", "S → SS | b", "bbb", "--leftmost"];
    let text = forkline(args).expect_status(0).stdout;
    assert_eq!(text.matches("Leftmost derivation").count(), 2);
    let trace = forkline(args.iter().chain(&["--json"])).json().remove(0);
    let branches = trace["branches"].as_array().unwrap().iter();
    let derivations = Vec::from_iter(branches.filter_map(|branch| branch.get("derivation")));
    // To shift first is to group to the right.
    assert_eq!(
        derivations,
        [&json!([1, 2, 1, 2, 2]), &json!([1, 1, 2, 2, 2])]
    );
}

#[test]
fn json_gives_each_branch_from_the_start() {
    let trace = forkline(["trace", PALINDROMES, "abba", "--json"])
        .expect_status(0)
        .json()
        .remove(0);
    let expected = json!({
        "branches": [
            {"actions": ["s2", "s3", "s3", "s2"], "end": "stuck", "offset": 4},
            {"actions": ["s2", "s3", "r3", "s7", "r2", "s6", "r1", "acc"], "end": "accept", "derivation": [1, 2, 3]},
        ],
        "truncated": false,
    });
    assert_eq!(trace, expected);
}

#[test]
fn a_trace_that_is_cut_short_says_so() {
    let args = ["trace", PALINDROMES, "abba", "--max-steps", "6"];
    let run = forkline(args).expect_status(0);
    assert!(run.stdout.contains("cut short") && run.stderr.contains("after 6 steps"));
    let trace = forkline(args.iter().chain(&["--json"])).json().remove(0);
    assert_eq!(
        (&trace["truncated"], &trace["unfinished"]),
        (&json!(true), &json!(["s2", "s3", "r3"]))
    );
    assert_eq!(trace["branches"].as_array().unwrap().len(), 1);
}

#[test]
fn a_rejected_input_is_traced_up_to_where_it_sticks() {
    let run = forkline(["trace", "S → aSb | c", "acc"]).expect_status(1);
    assert!(
        run.stdout.contains(r#"has no action on "c", only on "b""#),
        "{}",
        run.stdout
    );
    assert!(run.stderr.contains("error"));
    let run = forkline(["trace", "S → aSb | c", "a?"]).expect_status(1);
    assert!(run.stdout.contains("Stuck"), "{}", run.stdout);
}

#[test]
fn csv_is_one_grid_without_formulas() {
    let run =
        forkline(["trace", "S -> '=' | A; A -> '='", "=", "--format", "csv"]).expect_status(0);
    let lines: Vec<&str> = run.stdout.lines().collect();
    assert_eq!(lines[0], "branch,step,stack,input,action,rule,fork,end");
    assert!(lines[1].starts_with("1,1,0,'= $end,"));
    assert!(lines[lines.len() - 1].ends_with("accept,,,Accepted: derivation 2 3"));
}

#[test]
fn wide_characters_stay_aligned_across_branches() {
    let run = forkline(["trace", "文 -> 文 文 | 猫", "猫 猫 猫"]).expect_status(0);
    let ends: Vec<usize> = run
        .stdout
        .lines()
        .filter_map(|line| Some(line.split_once("$end")?.0.width()))
        .collect();
    assert!(
        ends.len() > 10 && ends.iter().all(|&end| end == ends[0]),
        "{}",
        run.stdout
    );
}

#[test]
fn long_rows_are_shortened_unless_asked_for_in_full() {
    let text = "a".repeat(200) + "b";
    let longest = |more: &[&str]| {
        let run = forkline(["trace", "S → aS | b", &text].iter().chain(more)).expect_status(0);
        let rows = run.stdout.lines().filter(|line| line.contains("shift"));
        (
            rows.map(str::width).max().unwrap(),
            run.stdout.contains('…'),
        )
    };
    assert!(matches!(longest(&[]), (..130, true)));
    assert!(matches!(longest(&["--full"]), (1000.., false)));
}
