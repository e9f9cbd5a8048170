//! `forkline types` and `Generator`, and the code that they write.

mod generated;
mod notations;
mod script;

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use forkline::types::Generator;

use crate::support::{Folder, Run, command, forkline, repository};

fn here() -> PathBuf {
    repository().join("crates/cli/tests/it/types")
}

/// The other tests compile these files, and so rustfmt and clippy see them too.
#[test]
fn the_files_that_the_tests_compile_are_up_to_date() {
    for (file, arguments) in [
        ("names.rs", "names.cfg"),
        ("script.rs", "script.lark"),
        ("sums.rs", "sums.y --terminals sums-terminals.lark"),
        ("table.rs", "table.g4 --like antlr"),
        ("tag.rs", "tag.ebnf"),
        ("templates.rs", "templates.lark"),
    ] {
        let mut command = command(&here().join("grammars"));
        let run = Run::of(command.arg("types").args(arguments.split(' ')), b"").expect_status(0);
        let saved = fs::read_to_string(here().join("generated").join(file)).unwrap();
        assert!(
            run.stdout == saved,
            "in grammars/, run: forkline types {arguments} -o ../generated/{file}"
        );
    }
}

#[test]
fn the_code_does_not_depend_on_where_the_grammar_lies() {
    let code = Generator::new(here().join("grammars/script.lark"))
        .generate()
        .unwrap();
    assert!(code == include_str!("generated/script.rs"));
}

#[test]
fn the_code_holds_the_options_and_the_imports() {
    let folder = Folder::new()
        .file("g.txt", "start: a\na: WORD\n%import words.WORD\n%declare _INDENT _DEDENT\n_NL: /\\n */\nb: _NL _INDENT _DEDENT")
        .file("lib/words.lark", "WORD: /[a-z]+/");
    let flags = "--notation lark --start b --import-path lib --kind slr --lexer each --indent \
        --no-precedence --ignore-code --max-repetition 7";
    let run = folder
        .forkline(["types", "g.txt"].into_iter().chain(flags.split(' ')))
        .expect_status(0);
    for setting in [
        "Notation(forkline::Notation::Lark)",
        "Start(\"b\")",
        "File(\"<import path 1>/words.lark\", r\"WORD: /[a-z]+/\")",
        "Kind(forkline::TableKind::Slr)",
        "Lexer(forkline::Lexer::Each)",
        "Indent(true)",
        "Precedence(false)",
        "IgnoreCode(true)",
        "Limit(forkline::Limit::Repetition, 7)",
    ] {
        assert!(
            run.stdout.contains(setting),
            "{setting} is not in {}",
            run.stdout
        );
    }
}

#[test]
fn the_token_rules_of_an_ebnf_grammar_are_tokens() {
    let grammar = "pair ::= number ',' word  number ::= [0-9]+  word ::= [a-z]+";
    let has = |flags: &[&str], name: &str| {
        let run = forkline([&["types", grammar], flags].concat()).expect_status(0);
        run.stdout
            .contains(&format!("fn {name}(self) -> types::Token<'t>"))
    };
    assert!(!has(&[], "number") && has(&["--skip-blanks"], "number"));
    assert!(has(&["--token-rules", "word"], "word") && !has(&["--token-rules", "word"], "number"));
}

/// The command shares its flags with the others, so a new one would be taken and left out of the code.
#[test]
fn no_flag_is_overlooked() {
    let known = "output like kind start augmented notation terminals skip-blanks token-rules import-path \
        ignore-code no-precedence lexer indent encoding strict-encoding all-warnings color help \
        max-memory max-input-size max-repetition max-grammar-size max-scanner-size max-backtracking \
        max-lr1-states max-expansion";
    let help = forkline(["types", "--help"]).expect_status(0).stdout;
    let heads = help.lines().filter(|it| it.trim_start().starts_with('-'));
    let mut flags = Vec::from_iter(heads.filter_map(|it| it.split_once("--")?.1.split(' ').next()));
    assert!(flags.contains(&"like"));
    flags.retain(|flag| !known.split(' ').any(|it| it == *flag));
    assert!(flags.is_empty(), "pass {flags:?} on to the generator");
}

#[test]
fn a_mistake_in_the_grammar_leaves_the_old_file() {
    let folder = Folder::new()
        .file("g.lark", "start: item\nitem: WORD\n")
        .file("ast.rs", "old");
    let run = folder
        .forkline(["types", "g.lark", "-o", "ast.rs"])
        .expect_status(2);
    assert!(run.stderr.contains("g.lark:2:7"), "{}", run.stderr);
    assert_eq!(folder.read("ast.rs"), "old");
}

#[test]
fn a_grammar_whose_parser_cannot_be_built_is_refused() {
    let grammar = "start: a | b\na: \"x\"\nb: \"x\"";
    forkline(["types", grammar]).expect_status(0);
    let run = forkline(["types", grammar, "--like", "lark-lalr"]).expect_status(2);
    assert_eq!(run.stdout, "");
}

#[test]
fn a_lexer_whose_parser_only_a_listing_finds_is_refused() {
    let folder = Folder::new()
        .file("Words.g4", "lexer grammar Words; W: [a-z]+;")
        .file(
            "Text.g4",
            "parser grammar Text; options { tokenVocab = Words; } text: W;",
        );
    let run = folder.forkline(["types", "Words.g4"]).expect_status(2);
    assert!(
        run.stderr.contains("name the parser's file"),
        "{}",
        run.stderr
    );
    let run = folder.forkline(["types", "Text.g4"]).expect_status(0);
    assert!(run.stdout.contains("File(\"<grammar>/Words.g4\""));
}

/// The copies of `nest` take its place, and the rules after it move up.
#[test]
fn bodies_follow_the_symbols_that_an_exception_renumbers() {
    let grammar =
        "doc ::= (nest - '()') tail\nnest ::= '(' nest* ')'\ntail ::= last?\nlast ::= 'z'";
    let run = forkline(["types", grammar]).expect_status(0);
    assert!(run.stdout.contains("fn last(self) -> Option<Last<'t>>"));
}

/// A build script talks through its environment and its output, so this test runs itself as one.
#[test]
fn a_build_script_names_its_files_and_its_mistakes() {
    if env::var_os("FORKLINE_IS_BUILD_SCRIPT").is_some() {
        println!();
        return Generator::new("src/g.lark").build("ast.rs").unwrap();
    }
    let build = |folder: &Folder| {
        let mut command = Command::new(env::current_exe().unwrap());
        command
            .args(["a_build_script_names_its_files", "--nocapture"])
            .current_dir(folder.path());
        Run::of(
            command
                .env("FORKLINE_IS_BUILD_SCRIPT", "1")
                .env("OUT_DIR", folder.path()),
            b"",
        )
    };
    let folder = Folder::new()
        .file(
            "src/g.lark",
            "start: item\nspare: item\n%import .items.item\n",
        )
        .file("src/items.lark", "item: \"x\"\n");
    let run = build(&folder).expect_status(0);
    let lines = Vec::from_iter(
        run.stdout
            .lines()
            .filter_map(|it| it.strip_prefix("cargo::")),
    );
    let [own, imported, warning] = lines[..] else {
        panic!("{lines:?}")
    };
    assert_eq!(
        [own, imported],
        [
            "rerun-if-changed=src/g.lark",
            "rerun-if-changed=src/items.lark"
        ]
    );
    assert!(warning.starts_with("warning=src/g.lark:2:1: "), "{warning}");
    assert!(folder.read("ast.rs").contains("pub struct Item<'t>"));

    let run = build(&folder.file("src/items.lark", "\nitem: WORD\n"));
    assert!(
        run.status != 0 && run.stderr.contains("src/items.lark:2:7: "),
        "{}",
        run.stderr
    );
}
