//! Every parser by name, so that a process of its own can build it too.

use forkline::{Driver, EngineOptions, Forest, Grammar, Notation, Parser, Reader, Token, TreeNode};
use peers::{Contestant, JsonDigest, bison, lalrpop, operand, rustemo, timed, tree_sitter};

use crate::in_project;

pub const GLR: &str = "Forkline GLR";
pub const LR: &str = "Forkline LR";
pub const REFERENCE: &str = "reference driver";
pub const FORKLINE: &str = "Forkline";
pub const BISON_LALR: &str = "Bison LALR";
pub const BISON_GLR: &str = "Bison GLR";
pub const LALRPOP: &str = "LALRPOP";
pub const RUSTEMO: &str = "rustemo";
pub const TREE_SITTER: &str = "tree-sitter";

type Switch = fn(&mut EngineOptions);

/// Forkline's GLR with accelerators switched off.
pub const WITHOUT: [(&str, Switch); 9] = [
    ("no accelerator", |it| *it = EngineOptions::PLAIN),
    ("no deterministic path", |it| it.deterministic = false),
    ("no matrix", |it| it.matrix_bytes = 0),
    ("no chain rules", |it| it.chains = false),
    ("no speculation", |it| it.speculative_branches = 0),
    ("no unmerged levels", |it| it.unmerged = false),
    ("no peek", |it| it.peek = false),
    ("no sweep", |it| it.sweep_size = usize::MAX),
    ("no edge sets", |it| it.dense_duplicates = u64::MAX),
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
        "triples" => "S -> S S S | S S | b".to_owned(),
        "palindrome" => "S -> a S a | b S b | ε".to_owned(),
        "json" => fixture("json.lark"),
        "c" => fixture("c11.lark"),
        _ => panic!("no grammar for {language}"),
    }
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
        ("json", _) if is_ours => from_text(ours(), input, json_digest),
        ("json", BISON_LALR) => bison::json_lalr(input),
        ("json", BISON_GLR) => bison::json_glr(input),
        ("json", LALRPOP) => lalrpop::json(input),
        ("json", TREE_SITTER) => tree_sitter::json(input),
        ("c", _) if is_ours => from_text(ours(), input, function_definitions),
        ("c", TREE_SITTER) => tree_sitter::c(input),
        ("pairs" | "sums" | "triples", _) if is_ours => {
            from_text(ours(), input, |forest| forest.count().unwrap().to_string())
        }
        ("pairs", RUSTEMO) => rustemo::pairs(input),
        ("sums", RUSTEMO) => rustemo::sums(input),
        ("triples", RUSTEMO) => rustemo::triples(input),
        ("palindrome", _) if is_ours => from_text(ours(), input, nonterminals),
        ("palindrome", BISON_GLR) => bison::palindrome_glr(input),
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
    let grammar = if argument.ends_with(".lark") {
        Grammar::from_file(argument)
    } else {
        Grammar::read(&argument)
    };
    Parser::builder(&grammar.unwrap())
        .driver(driver)
        .engine_options(options)
        .build()
        .unwrap()
}

fn from_text(parser: Parser, input: Vec<u8>, answer: fn(&Forest) -> String) -> Contestant {
    let text = String::from_utf8(input).unwrap();
    Box::new(move |answers| {
        let (time, forest) = timed(|| parser.parse(&text).unwrap());
        (time, answers.then(|| answer(&forest)))
    })
}

/// Each byte is a token. Answers with the value.
fn from_tokens(parser: Parser, input: &[u8]) -> Contestant {
    let named = |byte: u8| {
        parser
            .grammar()
            .terminal_named(&char::from(byte).to_string())
    };
    let terminals: Vec<_> = (0..=u8::MAX).map(named).collect();
    let token =
        |(at, &byte): (usize, &u8)| Token::new(terminals[usize::from(byte)].unwrap(), at..at + 1);
    let tokens: Vec<Token> = input.iter().enumerate().map(token).collect();
    Box::new(move |answers| {
        let (time, forest) = timed(|| parser.parse_tokens(&tokens).unwrap());
        (time, answers.then(|| expression_value(&forest)))
    })
}

/// The input is a grammar. Answers with the number of states.
fn ready_parser(notation: Notation, input: Vec<u8>) -> Contestant {
    let text = String::from_utf8(input).unwrap();
    Box::new(move |answers| {
        let read = || Reader::new().notation(notation).read(&text).unwrap();
        let (time, parser) = timed(|| Parser::new(&read()).unwrap());
        (
            time,
            answers.then(|| parser.table().states().len().to_string()),
        )
    })
}

fn expression_value(forest: &Forest) -> String {
    let evaluate =
        |node: TreeNode, values: Vec<u64>| match (node.child(1).map(TreeNode::name), &values[..]) {
            (_, []) => operand(node.span().start()),
            (Some("+"), &[left, _, right]) => left.wrapping_add(right),
            (Some("*"), &[left, _, right]) => left.wrapping_mul(right),
            _ => values[values.len() / 2],
        };
    forest.raw_tree().unwrap().root().fold(evaluate).to_string()
}

fn json_digest(forest: &Forest) -> String {
    let mut digest = JsonDigest::default();
    let tree = forest.raw_tree().unwrap();
    for token in tree.root().descendants().filter(|node| node.is_token()) {
        match token.text() {
            "[" => digest.arrays += 1,
            "{" => digest.objects += 1,
            "]" | "}" | "," | ":" => {}
            _ => digest.scalar(token.span().start(), token.span().end()),
        }
    }
    digest.answer()
}

fn function_definitions(forest: &Forest) -> String {
    let tree = forest.derivations().next().unwrap().unwrap().raw_tree();
    let is_definition =
        |node: &TreeNode| forest.grammar().name(node.symbol()) == "function_definition";
    tree.root()
        .descendants()
        .filter(is_definition)
        .count()
        .to_string()
}

fn nonterminals(forest: &Forest) -> String {
    let tree = forest.raw_tree().unwrap();
    tree.root()
        .descendants()
        .filter(|node| !node.is_token())
        .count()
        .to_string()
}
