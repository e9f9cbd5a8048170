//! The grammars of fixtures/cases, with their right tables, counts, derivations and errors.

use std::collections::BTreeMap;
use std::fs;

use serde_json::{Value, json};

use crate::support::{Folder, repository};

#[test]
fn textbook() {
    check_file("textbook.json");
}

#[test]
fn hard_grammars() {
    check_file("hard-grammars.json");
}

#[test]
fn scanning() {
    check_file("scanning.json");
}

#[test]
fn like_other_tools() {
    check_file("like.json");
}

#[test]
fn antlr() {
    check_file("antlr.json");
}

#[test]
fn strings_with_holes_and_nested_comments() {
    check_file("language.json");
}

#[test]
fn what_people_paste() {
    check_file("brought.json");
}

fn check_file(name: &str) {
    let text = fs::read_to_string(repository().join("fixtures/cases").join(name)).unwrap();
    let cases: Vec<Value> = serde_json::from_str(&text).unwrap();
    assert!(!cases.is_empty());
    for case in &cases {
        if case["command"].is_array() {
            check_command(case);
            continue;
        }
        let grammar = format!("grammar.{}", case["extension"].as_str().unwrap_or("cfg"));
        let folder = Folder::new().file(&grammar, string(&case["grammar"]));
        if let Some(name) = case["refused_naming"].as_str() {
            let said = folder.forkline(["check", &grammar]).expect_status(2).stderr;
            assert!(said.contains(name), "{}: {said}", case["name"]);
        }
        check_tables(case, &folder, &grammar);
        check_inputs(case, folder, &grammar);
    }
}

fn string(value: &Value) -> &str {
    value.as_str().unwrap()
}

/// A file's text, or its bytes as `{"hex": …}`.
fn content(value: &Value) -> Vec<u8> {
    let Some(hex) = value["hex"].as_str() else {
        return string(value).into();
    };
    let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
    (0..hex.len()).step_by(2).map(byte).collect()
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn sorted(array: &Value) -> Vec<String> {
    let mut sorted: Vec<String> = items(array).iter().map(Value::to_string).collect();
    sorted.sort();
    sorted
}

/// A case that is one command: its files, then its status, fields, only tree, and what it says.
fn check_command(case: &Value) {
    let files = case["files"].as_object().into_iter().flatten();
    let folder = files.fold(Folder::new(), |folder, (name, text)| {
        folder.file(name, content(text))
    });
    for driver in ["glr", "reference"] {
        let context = format!("{}, {driver}", case["name"]);
        let mut args = Vec::from_iter(items(&case["command"]).iter().map(string));
        args.push("--json");
        if args[0] == "parse" {
            args.extend(["--driver", driver]);
        }
        if case["tree"].is_string() {
            args.extend(["--show", "tree"]);
        }
        let run = folder.forkline(args);
        assert_eq!(
            run.status,
            case["status"].as_i64().unwrap_or(0) as i32,
            "{context}: {run:?}"
        );
        let answer = &run.json().into_iter().next().unwrap_or_default();
        for (field, value) in case["fields"].as_object().into_iter().flatten() {
            assert_eq!(&answer[field], value, "{context}");
        }
        if let Some(tree) = case["tree"].as_str() {
            assert_eq!(
                Vec::from_iter(items(&answer["trees"]).iter().map(lisp)),
                [tree],
                "{context}"
            );
        }
        let says = case["says"].as_str().unwrap_or_default();
        assert!(run.stderr.contains(says), "{context}: {}", run.stderr);
    }
}

/// A tree on one line. A node without children is its name.
fn lisp(node: &Value) -> String {
    let children = Vec::from_iter(items(&node["children"]).iter().map(lisp));
    match node["text"].as_str() {
        _ if node["inserted"] == true => string(&node["symbol"]).to_owned(),
        Some("") => "<EOF>".to_owned(),
        Some(text) => text.to_owned(),
        None if children.is_empty() => string(&node["symbol"]).to_owned(),
        None => format!("({} {})", string(&node["symbol"]), children.join(" ")),
    }
}

fn check_tables(case: &Value, folder: &Folder, grammar: &str) {
    for (kind, want) in case["tables"].as_object().into_iter().flatten() {
        let context = format!("{}, {kind}", case["name"]);
        let run = folder.forkline(["table", grammar, "--kind", kind, "--json"]);
        let got = &run.expect_status(0).json()[0];
        assert_eq!(items(&got["states"]).len(), want["size"], "{context}");
        assert_eq!(got["conflicts"], want["conflicts"], "{context}");
        if want["states"].is_array() {
            assert_eq!(
                renumbered(&got["states"]),
                renumbered(&want["states"]),
                "{context}"
            );
        }
    }
}

/// The same table with its states numbered breadth-first, so that any numbering compares equal.
fn renumbered(states: &Value) -> Vec<Value> {
    let (mut order, mut rows) = (vec![0], Vec::new());
    while let Some(&state) = order.get(rows.len()) {
        let mut number = |target: usize| {
            if !order.contains(&target) {
                order.push(target);
            }
            order.iter().position(|&known| known == target).unwrap()
        };
        let by_name = |part| BTreeMap::from_iter(states[state][part].as_object().unwrap());
        let mut row = json!({"actions": {}, "goto": {}});
        for (terminal, cell) in by_name("actions") {
            let action = |action| match string(action).strip_prefix('s') {
                Some(target) => format!("s{}", number(target.parse().unwrap())),
                None => string(action).to_owned(),
            };
            let cell: Value = items(cell).iter().map(action).collect();
            row["actions"][terminal] = sorted(&cell).into();
        }
        for (nonterminal, target) in by_name("goto") {
            row["goto"][nonterminal] = number(target.as_u64().unwrap() as usize).into();
        }
        rows.push(row);
    }
    rows
}

fn check_inputs(case: &Value, mut folder: Folder, grammar: &str) {
    let inputs = items(&case["inputs"]);
    if inputs.is_empty() {
        return;
    }
    let files: Vec<String> = (0..inputs.len())
        .map(|place| format!("{place}.txt"))
        .collect();
    for (file, input) in files.iter().zip(inputs) {
        folder = folder.file(file, string(&input["text"]));
    }
    let status = i32::from(inputs.iter().any(|input| input["count"] == "0"));
    let mut listings = Vec::new();
    let kinds = ["lr0", "slr", "lalr", "lr1"].map(|kind| ["--kind", kind]);
    for [flag, kind] in kinds.into_iter().chain([["--driver", "reference"]]) {
        let mut args = vec!["parse", grammar, "--json", flag, kind, "--limit", "2000"];
        args.extend(items(&case["args"]).iter().map(string));
        args.push("-f");
        args.extend(files.iter().map(String::as_str));
        let answers = folder.forkline(args).expect_status(status).json();
        assert_eq!(answers.len(), inputs.len());
        for (want, got) in inputs.iter().zip(&answers) {
            check_answer(
                want,
                got,
                &format!("{}, {kind}, {}", case["name"], want["text"]),
            );
        }
        listings.push(Vec::from_iter(
            answers.iter().map(|answer| answer["derivations"].clone()),
        ));
    }
    listings.dedup();
    assert_eq!(
        listings.len(),
        1,
        "{}: the order depends on the driver or the kind of table",
        case["name"]
    );
}

fn check_answer(want: &Value, got: &Value, context: &str) {
    assert_eq!(got["count"], want["count"], "{context}");
    assert_eq!(got["accepted"], want["count"] != "0", "{context}");
    if want["derivations"].is_array() {
        assert_eq!(
            sorted(&got["derivations"]),
            sorted(&want["derivations"]),
            "{context}"
        );
    }
    for (field, value) in want["error"].as_object().into_iter().flatten() {
        match &got["error"][field] {
            found if value.is_array() => assert_eq!(sorted(found), sorted(value), "{context}"),
            found => assert_eq!(found, value, "{context}"),
        }
    }
}
