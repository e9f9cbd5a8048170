//! A long listing, whose lines are each made from the one before.

mod forms;
mod long;

use serde_json::json;

use crate::support::forkline;

/// Rule 1 is `S → S S`, and rule 12 is `S → b`.
const GRAMMAR: &str = "S -> SS | c | d | e | f | g | h | i | j | k | l | b";
const LEAVES: usize = 9;

/// By split, then by the right child, then by the left.
fn derivations(leaves: usize) -> Vec<Vec<usize>> {
    let mut all = Vec::from_iter((leaves == 1).then(|| vec![12]));
    for split in 1..leaves {
        let lefts = derivations(split);
        for right in derivations(leaves - split) {
            all.extend(lefts.iter().map(|left| [&[1], &right[..], left].concat()));
        }
    }
    all
}

#[test]
fn each_line_has_its_number_and_its_rules() {
    let line = |(rules, number): (&Vec<usize>, usize)| {
        let rules = Vec::from_iter(rules.iter().map(usize::to_string));
        format!("  #{number:<2} {}", rules.join(" "))
    };
    let expected = Vec::from_iter(derivations(LEAVES).iter().zip(1..).map(line));
    let run = forkline(["parse", GRAMMAR, &"b".repeat(LEAVES)]).expect_status(0);
    let lines = run.stdout.lines().filter_map(|line| line.split_once('│'));
    assert_eq!(Vec::from_iter(lines.map(|(_, right)| right)), expected);
}

#[test]
fn json_has_the_same_rules() {
    let run = forkline(["parse", GRAMMAR, &"b".repeat(LEAVES), "--json"]).expect_status(0);
    assert_eq!(run.json()[0]["derivations"], json!(derivations(LEAVES)));
}
