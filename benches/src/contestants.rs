//! Every parser by name, so that a process of its own can build it too.

use std::path::Path;

use forkline::{Driver, EngineOptions, Grammar, Notation, Parser, Reader, Tool};
use peers::{Contestant, bison, cky, lalrpop, rustemo, toml, tree_sitter};

use crate::answers::{
    function_definitions, json_digest, nodes_named, nonterminals, shaped_json_digest, shapes,
};
use crate::jobs::{
    from_c_tokens, from_text, from_tokens, ready_parser, recovering, to_best, to_count, to_fold,
    to_repairs, to_trees,
};
use crate::{in_project, path_from, rows};

pub const GLR: &str = "Forkline GLR";
pub const LR: &str = "Forkline LR";
pub const TREE: &str = "Forkline, to the tree";
pub const FOLD: &str = "Forkline, to a fold's value";
pub const DRAINING: &str = "Forkline, to a draining fold's value";
pub const COUNT: &str = "Forkline, to the count";
pub const BEST: &str = "Forkline, to the best tree";
pub const PUSH: &str = "Forkline's push parser";
pub const RECOVER: &str = "Forkline, recovering";
pub const NO_CLASSES: &str = "no classes of terminals";
pub const REFERENCE: &str = "reference driver";
pub const FORKLINE: &str = "Forkline";
pub const BISON_LALR: &str = "Bison LALR";
pub const BISON_GLR: &str = "Bison GLR";
pub const LALRPOP: &str = "LALRPOP";
pub const RUSTEMO: &str = "rustemo";
pub const TOML_CRATE: &str = "the toml crate";
pub const CKY: &str = "a plain Viterbi CKY";
pub const TREE_SITTER: &str = "tree-sitter";

type Switch = fn(&mut EngineOptions);

/// Forkline's GLR with accelerators switched off.
pub const WITHOUT: [(&str, Switch); 15] = [
    ("no accelerator", |it| *it = EngineOptions::PLAIN),
    ("no deterministic path", |it| it.deterministic = false),
    ("no matrix", |it| it.matrix_bytes = 0),
    ("no chain rules", |it| it.chains = false),
    ("no speculation", |it| it.speculative_branches = 0),
    ("no Leo memo", |it| it.leo_reductions = u32::MAX),
    ("no unmerged levels", |it| it.unmerged = false),
    ("no pruning", |it| it.prune = false),
    (NO_CLASSES, |it| it.classed_terminals = usize::MAX),
    ("no peek", |it| it.peek = false),
    ("no sweep", |it| it.sweep_size = usize::MAX),
    ("no edge sets", |it| it.dense_duplicates = u64::MAX),
    ("no wide levels", |it| it.wide_nodes = usize::MAX),
    ("no look-around in the DFA", |it| {
        it.inline_lookaround = false
    }),
    ("no pushdown automaton", |it| it.pushdown_bytes = 0),
];

/// The grammar of a language, as Forkline's command line takes it.
pub fn grammar_argument(language: &str) -> String {
    let fixture = |name| {
        in_project("fixtures/grammars")
            .join(name)
            .display()
            .to_string()
    };
    match language {
        "expression" => "E -> E + T | T; T -> T * F | F; F -> ( E ) | n".to_owned(),
        "pairs" => "S -> S S | b".to_owned(),
        "sums" => "E -> E + E | n".to_owned(),
        "operators" => "E -> E + E | E * E | n".to_owned(),
        "left" => list_grammar(r#"list "," ID"#),
        "right" => list_grammar(r#"ID "," list"#),
        "lists.g4" => "grammar Lists; s: list*; list: 'x'+;".to_owned(),
        "triples" => "S -> S S S | S S | b".to_owned(),
        "palindrome" => "S -> a S a | b S b | ε".to_owned(),
        "json" => fixture("json.lark"),
        "url" => fixture("url.abnf"),
        "look-behind" => {
            let json = std::fs::read_to_string(fixture("json.lark")).unwrap();
            let plain = json
                .lines()
                .find(|line| line.starts_with("STRING:"))
                .unwrap();
            json.replace(plain, r#"STRING: /".*?(?<!\\)(\\\\)*?"/"#)
        }
        "noignore" => {
            let json = std::fs::read_to_string(fixture("json.lark")).unwrap();
            let split = "member: name value\nname: STRING \":\"";
            json.replace("member: STRING \":\" value", split) + "%noignore name\n"
        }
        "c" | "c tokens" => fixture("c11.lark"),
        "sql" => path_from("BENCH_SQL").display().to_string(),
        "python" => path_from("BENCH_PYTHON_LARK").display().to_string(),
        "toml" => path_from("TOML_ABNF").display().to_string(),
        "json-abnf" => path_from("JSON_ABNF").display().to_string(),
        "treebank" => path_from("TREEBANK")
            .join("tags.pcfg")
            .display()
            .to_string(),
        _ if language.ends_with(".g4") => rows::grammar_file(language).display().to_string(),
        _ => panic!("no grammar for {language}"),
    }
}

fn list_grammar(longer: &str) -> String {
    format!("start: \"[\" list \",\"? \"]\"\nlist: {longer} | ID\nID: /[a-z]+/\n%ignore \" \"\n")
}

pub fn build(language: &str, parser: &str, input: Vec<u8>) -> Contestant {
    let is_ours =
        [GLR, LR, REFERENCE].contains(&parser) || WITHOUT.iter().any(|&(name, _)| name == parser);
    let ours = || forkline(language, parser);
    match (language, parser) {
        ("expression", _) if is_ours => from_tokens(ours(), &input),
        ("expression", BISON_LALR) => bison::expression_lalr(input),
        ("expression", BISON_GLR) => bison::expression_glr(input),
        ("expression", LALRPOP) => lalrpop::expression(input),
        ("json" | "look-behind" | "noignore", _) if is_ours => {
            from_text(ours(), input, json_digest)
        }
        ("json", TREE) => to_trees(ours(), input, |trees| shaped_json_digest(&trees[0])),
        ("json", FOLD | DRAINING) => to_fold(ours(), input, parser == DRAINING),
        ("json", RECOVER) => recovering(ours(), input),
        ("sql", RECOVER | NO_CLASSES) => to_repairs(ours(), input),
        ("json", BISON_LALR) => bison::json_lalr(input),
        ("json", BISON_GLR) => bison::json_glr(input),
        ("json", LALRPOP) => lalrpop::json(input),
        ("json", TREE_SITTER) => tree_sitter::json(input),
        ("c", _) if is_ours => from_text(ours(), input, function_definitions),
        ("c", TREE) => to_trees(ours(), input, |trees| {
            nodes_named(trees, "function_definition")
        }),
        ("c", TREE_SITTER) => tree_sitter::c(input),
        ("c tokens", GLR | PUSH) => from_c_tokens(ours(), input, parser == PUSH),
        ("python", TREE) => to_trees(ours(), input, |trees| nodes_named(trees, "funcdef")),
        ("python", TREE_SITTER) => tree_sitter::python(input),
        ("toml", _) if is_ours => from_text(ours(), input, |forest| {
            let first = forest.derivations().next().unwrap().unwrap();
            nodes_named(&[first.tree()], "keyval")
        }),
        ("toml", TREE) => to_trees(ours(), input, |trees| nodes_named(trees, "keyval")),
        ("toml", TOML_CRATE) => toml::document(input),
        ("treebank", BEST) => to_best(ours(), input),
        ("treebank", CKY) => cky::best(
            &std::fs::read_to_string(grammar_argument(language)).unwrap(),
            input,
        ),
        ("json-abnf", TREE) => to_trees(ours(), input, |trees| nodes_named(trees, "member")),
        ("pairs" | "sums" | "json-abnf", COUNT) => to_count(ours(), input),
        ("pairs" | "sums" | "triples" | "json-abnf" | "url", _) if is_ours => {
            from_text(ours(), input, |forest| forest.count().unwrap().to_string())
        }
        ("pairs", RUSTEMO) => rustemo::pairs(input),
        ("sums", RUSTEMO) => rustemo::sums(input),
        ("triples", RUSTEMO) => rustemo::triples(input),
        ("palindrome" | "left" | "right", _) if is_ours => from_text(ours(), input, nonterminals),
        ("palindrome", BISON_GLR) => bison::palindrome_glr(input),
        (_, TREE) if language.ends_with(".g4") => to_trees(ours(), input, shapes),
        ("lists.g4", _) if is_ours => from_text(ours(), input, nonterminals),
        ("yacc", FORKLINE) => ready_parser(Notation::Yacc, input),
        ("textbook", FORKLINE) => ready_parser(Notation::Textbook, input),
        _ => panic!("{parser} has no parser for {language}"),
    }
}

pub fn forkline(language: &str, parser: &str) -> Parser {
    let driver = match parser {
        LR => Driver::Lr,
        REFERENCE => Driver::Reference,
        _ => Driver::Glr,
    };
    let mut options = EngineOptions::TUNED;
    if let Some((_, switch_off)) = WITHOUT.iter().find(|&&(name, _)| name == parser) {
        switch_off(&mut options);
    }
    let argument = grammar_argument(language);
    let grammar = if language == "python" {
        Reader::new().start("file_input").read_file(argument)
    } else if Path::new(&argument).is_file() {
        Grammar::from_file(argument)
    } else {
        Grammar::read(&argument)
    };
    let grammar = match language.ends_with(".g4") {
        true => grammar.unwrap().like(Tool::Antlr),
        false => grammar,
    };
    Parser::builder(&grammar.unwrap())
        .indent(language == "python")
        .driver(driver)
        .engine_options(options)
        .build()
        .unwrap()
}
