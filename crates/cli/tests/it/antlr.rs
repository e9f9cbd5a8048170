//! ANTLR's grammars on the command line, and `--show lisp` and `--show tokens` for every notation.

use serde_json::json;

use crate::support::{Folder, forkline};

const IF: &str =
    r"grammar If; s: t EOF; t: 'i' t ('e' t)? # If | X none # Go; none: ; X: 'x' [\t\n]*;";

#[test]
fn lisp_is_each_tree_alone_under_its_rules_names() {
    let lisp = |args: &[&str]| forkline([&["parse"], args, &["--show", "lisp"]].concat());
    let taken = "(s (t i (t i (t x\\t\\n none) e (t x none))) <EOF>)\n";
    assert_eq!(
        lisp(&[IF, "iix\t\nex", "--like", "antlr"])
            .expect_status(0)
            .stdout,
        taken
    );
    let all = lisp(&[IF, "iix\t\nex"]).stdout;
    assert!(all.lines().count() == 2 && all.contains(taken), "{all}");
    assert_eq!(
        lisp(&[IF, "x", "--json"]).json()[0]["lisp"],
        json!(["(s (t x none) <EOF>)"])
    );
    assert_eq!(lisp(&[IF, "e", "--json"]).json()[0]["lisp"], json!([]));
    assert_eq!(
        lisp(&[IF, "i", "--recover"]).stdout,
        "(s (t i (t <missing X> none)) <EOF>)\n"
    );
    // Lark's aliases are names, and its shaping holds.
    assert_eq!(
        lisp(&["start: \"(\" A \")\" -> group\nA: \"a\"", "(a)"]).stdout,
        "(group a)\n"
    );
}

#[test]
fn tokens_are_shown_for_every_notation() {
    let lark = "start: NAME \"=\" NAME\nNAME: /[a-zé]+/\n%ignore /\\s/";
    let shown = forkline(["parse", lark, "é =\n  bc", "--show", "tokens"])
        .expect_status(0)
        .stdout;
    assert_eq!(
        shown,
        "1:1  NAME  \"é\"\n1:3  \"=\"   \"=\"\n2:3  NAME  \"bc\"\n"
    );
    let run = forkline(["parse", "S -> a S | b", "ab", "--show", "tokens", "--json"]);
    let last = json!({"symbol": "b", "text": "b", "span": [1, 2], "line": 1, "column": 2});
    assert_eq!(run.json()[0]["tokens"][1], last);
}

#[test]
fn a_rejected_input_shows_the_tokens_that_were_read() {
    let texts = |grammar, input| {
        let run =
            forkline(["parse", grammar, input, "--show", "tokens", "--json"]).expect_status(1);
        let tokens = run.json()[0]["tokens"].as_array().unwrap().clone();
        String::from_iter(tokens.iter().map(|it| it["text"].as_str().unwrap()))
    };
    // ANTLR's lexer goes on without the parser, and the scanner cannot.
    assert_eq!(texts(IF, "ieex?x"), "ieex");
    assert_eq!(texts("S -> a S | b", "aabab"), "aab");
}

#[test]
fn the_reading_that_antlr_takes_is_marked() {
    let run = forkline([
        "parse",
        IF,
        "iixex",
        "--like",
        "antlr",
        "--show",
        "ambiguities",
        "--json",
    ]);
    let stretch = &run.json()[0]["ambiguities"][0];
    let taken = &stretch["readings"][stretch["taken"].as_u64().unwrap() as usize];
    // The inner `i` has the `e`, so one child follows the outer.
    assert_eq!(taken["children"], json!([{"symbol": "t", "span": [1, 5]}]));
    let note = forkline(["parse", IF, "iixex", "--count"]).stderr;
    assert!(note.contains("--like antlr keeps only"), "{note}");
}

#[test]
fn a_lexer_finds_its_parser_whatever_that_is_called() {
    let folder = Folder::new()
        .file(
            "g/Words.g4",
            "lexer grammar Words; import Blank; W: [a-z]+;",
        )
        .file("g/Blank.g4", "lexer grammar Blank; B: ' ' -> skip;")
        .file("g/Broken.g4", "grammar")
        .file(
            "g/Two.g4",
            "parser grammar Two; options { tokenVocab = Words; } s: W W;",
        );
    let count = |folder: &Folder, text| folder.forkline(["parse", "g/Words.g4", text, "--count"]);
    assert_eq!(
        [count(&folder, "a b").stdout, count(&folder, "a").stdout],
        ["1\n", "0\n"]
    );
    let run = folder.forkline([
        "parse",
        "S -> W ! W",
        "--terminals",
        "g/Words.g4",
        "ab ! c",
        "--count",
    ]);
    assert_eq!(run.expect_status(0).stdout, "1\n");

    let folder = folder.file(
        "g/One.g4",
        "parser grammar One; options { tokenVocab = Words; } s: W;",
    );
    assert!(
        count(&folder, "a")
            .expect_status(2)
            .stderr
            .contains("both `One` and `Two`")
    );
}

#[test]
fn every_command_takes_a_grammar_with_and_without_antlrs_choice() {
    let (grammar, input) = ("fixtures/grammars/query.g4", "select a + 1 from t");
    for like in [&[][..], &["--like", "antlr"]] {
        for (args, shown) in [
            (&["check", grammar][..], "Read as ANTLR"),
            (&["table", grammar], "expr"),
            (&["trace", grammar, input], "accept"),
            (&["draw", "tree", grammar, input], "EOF"),
            (&["draw", "forest", grammar, input], "expr"),
            (&["draw", "stack", grammar, input], "<svg"),
            (&["generate", grammar, "--limit", "1"], "select"),
            (&["complete", grammar, "select a fr"], "from"),
        ] {
            let printed = forkline([args, like].concat()).expect_status(0).stdout;
            assert!(printed.contains(shown), "{args:?} {like:?}: {printed}");
        }
    }
    let refused = forkline(["parse", grammar, input, "--lexer", "each"]).expect_status(2);
    assert!(refused.stderr.contains("by its own rules"));
}

#[test]
fn a_grouping_that_the_table_leaves_open_is_not_called_an_ambiguity() {
    let grammar = "grammar G; e: e '*' e | e '+' e | '(' e '*' ')' | 'x';";
    let note = forkline(["trace", grammar, "x+x*x"])
        .expect_status(0)
        .stderr;
    assert!(note.contains("accept 2 readings, of which the precedence of operators then leaves 1"));
    let explained = forkline(["check", grammar, "--explain", "--steps", "20000"]).stdout;
    assert!(
        explained.contains("groups it after the parse"),
        "{explained}"
    );
}
