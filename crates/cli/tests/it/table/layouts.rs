//! The tables that exercises ask for: control tables, states as columns, and other end markers.

use super::{ASSIGNMENTS, PALINDROMES, assert_has_line, table};
use crate::support::forkline;

const PREFIX: &str = "S -> aSS | b";

fn cells(args: &[&str]) -> Vec<Vec<String>> {
    let csv = table(&[args, &["--format", "csv"]].concat());
    let row = |line: &str| line.split(',').map(str::to_owned).collect();
    csv.lines().map(row).collect()
}

#[test]
fn an_lr0_control_table_has_one_action_for_each_state() {
    let control = cells(&[PREFIX, "--kind", "lr0", "--layout", "control"]);
    let lines = Vec::from_iter(control.iter().map(|row| row.join(",")));
    let expected = [
        "state,action,a,b,S",
        "0,s,2,3,1",
        "1,acc,,,",
        "2,s,2,3,4",
        "3,r2,,,",
        "4,s,2,3,5",
        "5,r1,,,",
    ];
    assert_eq!(lines, expected);
    let text = table(&[
        PALINDROMES,
        "--kind",
        "lr0",
        "--layout",
        "control",
        "--cells",
        "pr",
    ]);
    assert_has_line(&text, "0 │ P/R3 │ 2 3 1");
}

#[test]
fn a_control_table_with_lookahead_keeps_it_and_says_so() {
    let run = forkline(["table", PALINDROMES, "--layout", "control"]).expect_status(0);
    assert_has_line(&run.stdout, "2 │ s/r3 s │ 2 3 4");
    assert!(run.stderr.contains("--kind lr0"));
    let sums = "%left +; E -> E + E | n";
    let text = table(&[sums, "--kind", "lr0", "--layout", "control"]);
    assert_has_line(&text, "state │ + n $end │ + n E");
}

#[test]
fn a_transposed_table_has_the_same_cells() {
    for more in [&[][..], &["--layout", "control", "--kind", "lr0"]] {
        let args = [&[ASSIGNMENTS], more].concat();
        let (down, across) = (cells(&args), cells(&[&args[..], &["--transpose"]].concat()));
        assert_eq!(
            [across.len(), across[0].len()],
            [down[0].len(), down.len() + 1]
        );
        for (state, row) in down.iter().enumerate().skip(1) {
            assert!(across.iter().map(|it| &it[state + 1]).eq(row), "{row:?}");
        }
    }
    let markdown = table(&[PREFIX, "--transpose", "--format", "markdown"]);
    assert_has_line(&markdown, "| ACTION | 0 | 1 | 2 | 3 | 4 | 5 |");
    assert_has_line(&markdown, "| S | 1 | | 4 | | 5 | |");
    forkline(["table", PREFIX, "--transpose", "--layout", "list"]).expect_status(2);
}

#[test]
fn the_end_marker_replaces_every_end() {
    for (flag, marker) in [("$", "$"), ("bot", "⊥"), ("ε", "ε")] {
        let text = table(&[PREFIX, "--explain", "--end-marker", flag]);
        assert_has_line(&text, &format!("state │ a b {marker} │ S"));
        assert!(!text.contains("$end"));
    }
    for command in [
        &["trace"][..],
        &["report"],
        &["draw", "stack"],
        &["draw", "automaton"],
    ] {
        let run = forkline([command, &[PREFIX, "abb", "--end-marker", "⊥"]].concat());
        assert!(
            run.stdout.contains('⊥') && !run.stdout.contains("$end"),
            "{command:?}"
        );
    }
    let latex = table(&[PREFIX, "--end-marker", "⊥", "--format", "latex"]);
    assert!(latex.contains(r"a & b & $\bot$ & S"));
    assert_has_line(
        &table(&["S -> a $", "--end-marker", "$"]),
        r#"state │ a "$" $ │ S"#,
    );
}
