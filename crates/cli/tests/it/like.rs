//! `--like` on `parse`: what the tool chooses silently, and the hints that name the flag.

use serde_json::{Value, json};

use crate::support::{Folder, forkline};

const ELSE: &str = "%%\ns: 'i' s | 'i' s 'e' s | 'x';";
const MINUS: &str = "start: e\n?e: e \"-\" e | /[0-9]/";
const RANGE: &str = "start: INT \"..\" INT | FLOAT\n%import common (INT, FLOAT)";

/// For each ambiguous stretch, its span and the children of the reading that the tool takes.
fn taken(grammar: &str, text: &str, tool: &str) -> Value {
    let run = forkline([
        "parse",
        grammar,
        text,
        "--like",
        tool,
        "--show",
        "ambiguities",
        "--json",
    ]);
    let answer = &run.expect_status(0).json()[0];
    assert_eq!(answer["count"], "1");
    let stretch = |one: &Value| {
        let children = one["taken"].as_u64().map(|index| {
            let children = one["readings"][index as usize]["children"]
                .as_array()
                .unwrap();
            let child = |it: &Value| format!("{} {}", it["symbol"].as_str().unwrap(), it["span"]);
            Vec::from_iter(children.iter().map(child)).join(" ")
        });
        json!([one["span"], children])
    };
    answer["ambiguities"]
        .as_array()
        .unwrap()
        .iter()
        .map(stretch)
        .collect()
}

#[test]
fn each_silent_choice_is_shown_with_the_reading_taken() {
    assert_eq!(
        taken(ELSE, "iixex", "bison"),
        json!([[[0, 5], "i [0,1] s [1,5]"]])
    );
    // Each tool's tree has only one of the two inner stretches.
    let left = json!([
        [[0, 7], "e [0,5] - [5,6] e [6,7]"],
        [[0, 5], "e [0,3] - [3,4] e [4,5]"],
        [[2, 7], null]
    ]);
    assert_eq!(taken(MINUS, "1-2-3-4", "lark"), left);
    let right = json!([
        [[0, 7], "e [0,1] - [1,2] e [2,7]"],
        [[0, 5], null],
        [[2, 7], "e [2,3] - [3,4] e [4,7]"]
    ]);
    assert_eq!(taken(MINUS, "1-2-3-4", "lark-lalr"), right);
}

#[test]
fn a_choice_between_tokens_within_a_list_is_shown_by_itself() {
    let grammar = "start: (INT | SIGNED_INT)+\n%import common (INT, SIGNED_INT)\n%ignore \" \"";
    let both = |name| {
        json!([
            [[0, 1], format!("{name} [0,1]")],
            [[5, 6], format!("{name} [5,6]")]
        ])
    };
    assert_eq!(taken(grammar, "1 -2 3", "lark"), both("INT"));
    assert_eq!(taken(grammar, "1 -2 3", "lark-lalr"), both("SIGNED_INT"));
}

#[test]
fn helper_rules_that_give_one_tree_in_two_ways_are_no_choice() {
    assert_eq!(taken("start: /a/* /a/*", "aaa", "lark"), json!([]));
}

#[test]
fn the_reading_taken_is_drawn_even_if_it_is_not_among_the_first() {
    let run = forkline([
        "parse",
        MINUS,
        "1-2-3-4-5-6-7",
        "--like",
        "lark",
        "--show",
        "ambiguities",
        "--limit",
        "1",
    ]);
    let shown = run.expect_status(0).stdout;
    assert_eq!(shown.matches("← taken by Lark").count(), 1, "{shown}");
}

#[test]
fn several_derivations_get_one_note_where_the_grammar_has_a_tool() {
    let folder = Folder::new().file("in", "iixex\nx\niixex\n");
    let said = folder
        .forkline(["parse", ELSE, "-f", "in", "--lines", "--count"])
        .stderr;
    assert_eq!(
        said,
        "note: --like bison keeps only the derivation that Bison takes\n"
    );
    let own_precedence = "start: start \"-\" start | start \"+\" start | \"n\"\n%left \"+\"";
    for silent in [
        &[ELSE, "ixex"][..],
        &[ELSE, "iixex", "--like", "bison"],
        &[ELSE, "iixex", "--quiet"],
        &["E -> E+E | n", "n+n+n"],
        &[own_precedence, "n-n-n"],
    ] {
        assert_eq!(
            forkline([&["parse"], silent].concat())
                .expect_status(0)
                .stderr,
            ""
        );
    }
}

#[test]
fn a_rejection_names_the_tool_that_accepts_or_the_one_that_loses() {
    let hint = |args: &[&str]| {
        let run = forkline([&["parse"], args].concat()).expect_status(1);
        let json = forkline([&["parse", "--json"], args].concat()).json();
        let hint = json[0]["error"]["hint"]
            .as_str()
            .unwrap_or_default()
            .to_owned();
        assert!(run.stderr.contains(&hint), "{run:?}");
        hint
    };
    // JSON has room for one hint, and a note gives the other.
    assert_eq!(hint(&[RANGE, "1..2"]), "--lexer each accepts the input");
    for options in [&[][..], &["--json"]] {
        let run = forkline([&["parse", RANGE, "1..2"], options].concat());
        assert!(
            run.stderr.contains("--like lark accepts the input"),
            "{run:?}"
        );
    }
    assert_eq!(
        hint(&[RANGE, "1..2", "--like", "lark-lalr"]),
        "--like lark accepts the input"
    );
    assert_eq!(hint(&[RANGE, "1...2"]), "");
    let lossy = "%%\ns: a 'x' 'y' | b 'x' 'z'; a: 'n'; b: 'n';";
    let lost = hint(&[lossy, "n x z", "--like", "bison"]);
    assert_eq!(
        lost,
        "Bison loses this sentence: it is accepted without --like"
    );
}

#[test]
fn a_priority_gets_a_warning_only_if_a_longer_match_can_beat_it() {
    let warns = |grammar: &str, flags: &[&str]| {
        let said = forkline([&["parse", grammar, ""], flags].concat()).stderr;
        said.contains("a priority only settles ties")
    };
    let tags = "start: (TAG | TEXT)*\nTAG.2: /<[a-z]+>/\nTEXT: /.+/";
    assert!(warns(tags, &[]));
    assert!(warns(
        "start: (TAG | TEXT)*\nTAG: /<[a-z]+>/\nTEXT.-1: /.+/",
        &[]
    ));
    assert!(warns("start: HASH*\nHASH.2: \"#\"\n%ignore /#.*/", &[]));
    assert!(!warns(tags, &["--like", "lark"]) && !warns(tags, &["--lexer", "longest"]));
    // The higher is always the longer; the two never meet; look-ahead keeps them apart.
    assert!(!warns(
        "start: (HEX | INT)*\nHEX.2: /0x[0-9]+/\nINT: /[0-9]+/",
        &[]
    ));
    assert!(!warns(
        "start: [TAG \":\" TEXT]\nTAG.2: /<[a-z]+>/\nTEXT: /.+/",
        &[]
    ));
    assert!(!warns(
        "start: (IF | NAME)*\nIF.2: /if(?![a-z])/\nNAME: /[a-z]+/",
        &[]
    ));
}

#[test]
fn an_ambiguity_that_bisons_glr_parser_is_left_with_is_a_rejection() {
    let grammar = "%glr-parser\n%%\ns: 'a' e; e: e '+' e | 'n';";
    let args = ["parse", grammar, "a n + n + n", "--like", "bison"];
    let said = forkline(args).expect_status(1).stderr;
    assert!(
        said.starts_with("error: this e has more than one reading\n --> input:1:3"),
        "{said}"
    );
    let error = &forkline([&args[..], &["--json"]].concat()).json()[0]["error"];
    assert_eq!(
        (&error["ambiguous"], &error["found"]),
        (&json!("e"), &json!("n + n + n"))
    );
    forkline([&args[..], &["--quiet"]].concat()).expect_status(1);
}

#[test]
fn what_a_tool_refuses_or_overrules_is_said() {
    for command in ["parse", "table", "check"] {
        let run = forkline([
            command,
            "start: a | b\na: \"n\"\nb: \"n\"",
            "--like",
            "lark-lalr",
        ]);
        let said = run.expect_status(2).stderr;
        assert!(
            said.contains("reduce/reduce conflict") && said.contains("grammar:3:4"),
            "{said}"
        );
    }
    let said = forkline(["parse", ELSE, "x", "--like", "bison", "--kind", "slr"]).stderr;
    assert_eq!(
        said,
        "note: --kind has no effect: Bison goes by its LALR(1) table\n"
    );
    forkline(["parse", MINUS, "1", "--like", "lark", "--lexer", "all"]).expect_status(2);
}

#[test]
fn the_note_leaves_out_a_parser_that_refuses_the_grammar() {
    let said = forkline(["parse", "start: a | b\na: \"x\"\nb: \"x\"", "x"]).stderr;
    assert_eq!(
        said,
        "note: --like lark keeps only the derivation that Lark takes\n"
    );
}

#[test]
fn choices_are_shown_where_they_change_the_tokens_or_the_input_is_repaired() {
    // With both branches alive, the longer `xy` is read, and leads nowhere.
    let grammar = "start: a \"k\" \"x\" \"y\" \"z\" | b \"k\" \"xy\" \"w\"\na: \"n\"\nb: \"n\"";
    forkline(["parse", grammar, "nkxyz"]).expect_status(1);
    assert_eq!(taken(grammar, "nkxyz", "bison"), json!([]));
    let run = forkline([
        "parse",
        ELSE,
        "iixe",
        "--like",
        "bison",
        "--recover",
        "--show",
        "ambiguities",
    ]);
    assert!(run.expect_status(1).stdout.contains("← taken by Bison"));
}
