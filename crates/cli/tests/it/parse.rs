//! What `parse` prints. The manual's examples pin more whole outputs.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::{Folder, command, forkline, forkline_fed, repository};

const PALINDROMES: &str = "S -> aSa | bSb | ε";
const PAIRS: &str = "S -> SS | b";
const JSON: &str = "fixtures/grammars/json.lark";

fn answer(grammar: &str, text: &str, flags: &[&str]) -> Value {
    let run = forkline(["parse", grammar, text, "--json"].iter().chain(flags));
    assert_eq!(run.json().len(), 1, "{}", run.stderr);
    run.json().remove(0)
}

#[test]
fn json_has_the_promised_fields_in_order() {
    let grammar = "S -> aSb | A | ε; A -> Aa | a | AB; B -> a | aSb";
    assert_eq!(
        forkline(["parse", grammar, "aa", "--json"]).expect_status(0).stdout,
        r#"{"accepted":true,"count":"2","derivations":[[2,4,5],[2,6,7,5]],"truncated":false,"error":null}"#.to_owned() + "\n"
    );
    assert_eq!(
        answer("S -> aa | b", "aab", &[]),
        json!({"accepted": false, "count": "0", "derivations": [], "truncated": false,
            "error": {"offset": 2, "line": 1, "column": 3, "found": "b", "expected": ["$end"]}})
    );
    assert!(
        answer(PAIRS, "bbb", &["--count"])
            .get("derivations")
            .is_none()
    );
}

#[test]
fn json_trees_have_rules_spans_and_text() {
    let token = |start: usize| json!({"symbol": "a", "text": "a", "span": [start, start + 1]});
    let empty = json!({"symbol": "S", "rule": 3, "span": [1, 1], "children": []});
    assert_eq!(
        answer(PALINDROMES, "aa", &["--show", "tree"])["trees"],
        json!([{"symbol": "S", "rule": 1, "span": [0, 2], "children": [token(0), empty, token(1)]}])
    );
}

#[test]
fn count_and_quiet_print_no_more() {
    assert_eq!(
        forkline(["parse", PAIRS, "bbbbb", "--count"]).stdout,
        "14\n"
    );
    assert_eq!(
        forkline(["parse", "S -> S | a", "a", "--count"]).stdout,
        "infinite\n"
    );
    for (text, status) in [("bb", 0), ("bx", 1)] {
        let run = forkline(["parse", PAIRS, text, "--quiet"]).expect_status(status);
        assert_eq!(run.stdout + &run.stderr, "");
    }
}

#[test]
fn limit_nth_and_sample_choose_from_the_listing() {
    let all = answer(PAIRS, "bbbbb", &[])["derivations"]
        .as_array()
        .unwrap()
        .clone();
    assert_eq!(all.len(), 14);
    for (limit, truncated) in [(0, true), (13, true), (14, false)] {
        let some = answer(PAIRS, "bbbbb", &["--limit", &limit.to_string()]);
        assert_eq!(
            (&some["derivations"], &some["truncated"]),
            (&json!(all[..limit]), &json!(truncated))
        );
    }
    for number in [1, 10, 14] {
        let one = answer(PAIRS, "bbbbb", &["--nth", &number.to_string()]);
        assert_eq!(one["derivations"], json!([all[number - 1]]));
    }
    forkline(["parse", PAIRS, "bbbbb", "--nth", "0"]).expect_status(2);
    let past = forkline(["parse", PAIRS, "bbbbb", "--nth", "15"]).expect_status(2);
    assert_eq!(
        past.stderr,
        "error: there is no derivation 15: the last is number 14\n"
    );

    let sample =
        |seed| answer(PAIRS, "bbbbb", &["--sample", "20", "--seed", seed])["derivations"].clone();
    assert_eq!(sample("1"), sample("1"));
    assert_ne!(sample("1"), sample("2"));
    assert_eq!(
        sample("1")
            .as_array()
            .unwrap()
            .iter()
            .filter(|drawn| all.contains(drawn))
            .count(),
        20
    );
}

#[test]
fn loops_are_named_and_unrolled() {
    let looping = answer("S -> S | a", "a", &["--unroll", "2"]);
    assert_eq!(looping["count"], "infinite");
    assert_eq!(looping["derivations"], json!([[1, 1, 2], [1, 2], [2]]));
    assert_eq!(looping["loops"], json!([{"rules": [1], "span": [0, 1]}]));
}

#[test]
fn weights_and_priorities_choose() {
    let best = answer(
        "S -> A [0.25] | B [0.75]\nA -> 'x' [1]\nB -> 'x' [1]",
        "x",
        &["--best", "5"],
    );
    assert_eq!(
        (&best["derivations"], &best["weights"]),
        (&json!([[2, 4], [1, 3]]), &json!([0.75, 0.25]))
    );
    let ranked = "start: a | b\na: \"x\"\nb.2: \"x\"\n";
    assert_eq!(answer(ranked, "x", &[])["count"], "2");
    assert_eq!(
        answer(ranked, "x", &["--priorities"])["derivations"],
        json!([[2, 4]])
    );
}

#[test]
fn a_huge_forest_streams_and_a_closed_pipe_ends_it_quietly() {
    let folder = Folder::new().file("b", "b".repeat(60));
    for files in [&["b"][..], &["b", "b", "b"]] {
        let mut command = command(folder.path());
        command.args(["parse", PAIRS, "-f"]).args(files);
        let mut child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let head: String = lines.take(8).map(Result::unwrap).collect();
        // Catalan(59)
        assert!(
            head.contains("405944995127576985730643443367112 derivations") && head.contains("#1 "),
            "{head}"
        );
        let ended = child.wait_with_output().unwrap();
        let said = String::from_utf8(ended.stderr).unwrap();
        assert_eq!(ended.status.code(), Some(0));
        assert!(said.starts_with("note: listing at least 10^32 derivations"));
        assert!(!said.contains("error"), "{said}");
    }
}

#[test]
fn deep_trees_print_in_linear_space() {
    const DEPTH: usize = 20_000;
    let text = "(".repeat(DEPTH) + &")".repeat(DEPTH);
    for show in ["rules", "steps", "tree", "ambiguities"] {
        for format in [None, Some("--json")] {
            let args = ["parse", "S -> (S) | ε", "--show", show]
                .into_iter()
                .chain(format);
            let printed = forkline_fed(args, &text).expect_status(0).stdout;
            assert!(printed.len() < 400 * DEPTH, "{show}: {}", printed.len());
        }
    }
}

#[test]
fn many_files_keep_their_order_past_rejections_and_missing_files() {
    let names: Vec<String> = (0..300).map(|number| number.to_string()).collect();
    let mut folder = Folder::new();
    let mut expected = String::new();
    for (number, name) in names.iter().enumerate() {
        let (text, count) = [("bbbbbbbbbb", "4862"), ("x", "0"), ("b", "1")][number % 3];
        if number == 7 {
            expected += "7: no answer\n";
        } else {
            folder = folder.file(name, text);
            expected += &format!("{name}: {count}\n");
        }
    }
    let args = || {
        ["parse", PAIRS, "--count", "-f"]
            .into_iter()
            .chain(names.iter().map(String::as_str))
    };
    assert_eq!(folder.forkline(args()).expect_status(2).stdout, expected);
    let answers = folder.forkline(args().chain(["--json"])).json();
    assert!(
        answers
            .iter()
            .map(|answer| answer["file"].as_str().unwrap())
            .eq(&names)
    );
    assert_eq!(answers[7]["accepted"], Value::Null);
}

#[test]
fn lines_end_in_any_way_and_errors_name_the_files_line() {
    let run = forkline_fed(
        ["parse", PALINDROMES, "--lines", "--count"],
        "aa\r\n\nbb\rab\nabba",
    )
    .expect_status(1);
    assert_eq!(run.stdout, "1\n1\n1\n0\n1\n");
    assert!(run.stderr.contains("--> stdin:4:3"), "{}", run.stderr);
}

#[test]
fn recovery_reports_each_mistake_and_marks_its_repair() {
    let run = forkline(["parse", "S -> ( S ) | x", "( x", "--recover"]).expect_status(1);
    assert_eq!(
        run.stdout,
        "1 derivation after repairing 1 mistake\n\nS\n├─ (\n├─ S\n│  └─ x\n└─ ) (inserted)\n"
    );
    let run = forkline(["parse", "S -> ( S ) | x", "x )", "--recover"]).expect_status(1);
    assert!(
        run.stdout.contains("(inserted)") || run.stdout.ends_with("├─ x\n└─ \")\" (deleted)\n"),
        "{}",
        run.stdout
    );

    let repaired = answer(
        JSON,
        r#"{"a" 1, "b": [true, false], "c" 3}"#,
        &["--recover"],
    );
    let offsets: Vec<&Value> = repaired["errors"]
        .as_array()
        .unwrap()
        .iter()
        .map(|error| &error["offset"])
        .collect();
    assert_eq!(
        (&repaired["accepted"], json!(offsets)),
        (&json!(false), json!([5, 32]))
    );
    assert_eq!(repaired["errors"][0]["repairs"][0]["insert"], ":");
    assert_eq!(answer(JSON, "[]", &["--recover"])["errors"], json!([]));
}

#[test]
fn choices_within_a_repetition_are_shown_one_by_one() {
    let grammar = "start: (a | b)*\na: \"x\"\nb: \"x\"\n";
    let found = answer(grammar, &"x".repeat(80), &["--show", "ambiguities"]);
    assert_eq!(found["count"], (1u128 << 80).to_string());
    let spans = found["ambiguities"]
        .as_array()
        .unwrap()
        .iter()
        .map(|stretch| stretch["span"].clone());
    assert!(spans.eq((0..80).map(|start| json!([start, start + 1]))));
}

#[test]
fn the_lr_driver_names_conflicts_and_stats_show_the_fast_path() {
    let refused = forkline(["parse", "E -> E+E | n", "n", "--driver", "lr"]).expect_status(2);
    assert!(refused.stderr.contains("1 shift/reduce") && refused.stderr.contains("on \"+\""));
    let stats = &answer(JSON, "[1, 2]", &["--stats"])["stats"];
    assert_eq!(
        (&stats["tokens"], &stats["general_steps"]),
        (&json!(5), &json!(0))
    );
}

#[test]
fn the_reference_driver_takes_no_fast_path() {
    let stats = &answer(JSON, "[1, 2]", &["--stats", "--driver", "reference"])["stats"];
    assert_eq!(
        (&stats["tokens"], &stats["fast_steps"]),
        (&json!(5), &json!(0))
    );
}

#[test]
fn colours_come_only_when_asked_for() {
    let coloured = |flags: &[&str]| {
        let mut command = command(&repository());
        let printed = command
            .args(["parse", PAIRS, "b"])
            .args(flags)
            .output()
            .unwrap();
        printed.stdout.contains(&0x1b)
    };
    assert!(coloured(&["--color", "always"]));
    assert!(!coloured(&[]) && !coloured(&["--color", "always", "--json"]));
}

#[test]
fn complete_lists_what_may_follow() {
    assert_eq!(
        forkline(["complete", PALINDROMES, "aa"])
            .expect_status(0)
            .stdout,
        "a\nb\n$end\n"
    );
    assert_eq!(
        forkline(["complete", JSON, "[tr", "--json"]).json(),
        [
            json!({"expected": ["true"], "complete": false, "partial": {"text": "tr", "span": [1, 3]}, "error": null})
        ]
    );
    forkline(["complete", JSON, "]"]).expect_status(1);
}

#[test]
fn bench_times_lr_only_without_conflicts() {
    let bench = |grammar| {
        forkline(["bench", grammar, "--max-length", "12", "--json"])
            .expect_status(0)
            .json()
            .remove(0)
    };
    let plain = bench("E -> E+n | n");
    assert!(plain["runs"][0]["ratio"].is_f64() && plain["why_not_lr"].is_null());
    assert_eq!(plain["runs"][0]["fast_share"].as_f64(), Some(1.0));
    let forking = bench("E -> E+E | n");
    assert!(forking["runs"][0]["ratio"].is_null() && forking["why_not_lr"].is_string());
    assert_eq!(forking["forks"][0]["terminal"], "+");
}
