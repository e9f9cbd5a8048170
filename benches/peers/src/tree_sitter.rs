//! tree-sitter, with its published grammars.

use std::time::Duration;

use tree_sitter::{Language, Node, Parser, Tree};

use crate::{Contestant, JsonDigest, timed};

/// Answers with the digest.
pub fn json(input: Vec<u8>) -> Contestant {
    contestant(input, tree_sitter_json::LANGUAGE.into(), |tree| {
        let mut digest = JsonDigest::default();
        visit(tree, |node| match node.kind() {
            "array" => digest.arrays += 1,
            "object" => digest.objects += 1,
            "string" | "number" | "true" | "false" | "null" => {
                digest.scalar(node.start_byte(), node.end_byte());
            }
            _ => {}
        });
        digest.answer()
    })
}

/// Answers with the number of function definitions.
pub fn c(input: Vec<u8>) -> Contestant {
    contestant(input, tree_sitter_c::LANGUAGE.into(), |tree| {
        let mut definitions = 0;
        visit(tree, |node| {
            definitions += usize::from(node.kind() == "function_definition")
        });
        definitions.to_string()
    })
}

/// The input is many modules, with a NUL between two. Answers with the number of function definitions.
pub fn python(input: Vec<u8>) -> Contestant {
    let mut parser = Parser::new();
    parser
        .set_language(&tree_sitter_python::LANGUAGE.into())
        .unwrap();
    Box::new(move |answers| {
        let (mut total, mut definitions) = (Duration::ZERO, 0);
        for module in input.split(|&byte| byte == 0) {
            let (time, tree) = timed_parse(&mut parser, module);
            total += time;
            if answers {
                visit(&tree, |node| {
                    definitions += usize::from(node.kind() == "function_definition")
                });
            }
        }
        (total, answers.then(|| definitions.to_string()))
    })
}

fn timed_parse(parser: &mut Parser, input: &[u8]) -> (Duration, Tree) {
    let (time, tree) = timed(|| parser.parse(input, None).unwrap());
    // Recovery from errors is slow, and would flatter Forkline.
    assert!(
        !tree.root_node().has_error(),
        "tree-sitter rejects the input"
    );
    (time, tree)
}

fn contestant(input: Vec<u8>, language: Language, answer: fn(&Tree) -> String) -> Contestant {
    let mut parser = Parser::new();
    parser.set_language(&language).unwrap();
    Box::new(move |answers| {
        let (time, tree) = timed_parse(&mut parser, &input);
        (time, answers.then(|| answer(&tree)))
    })
}

fn visit(tree: &Tree, mut see: impl FnMut(Node)) {
    let mut cursor = tree.walk();
    loop {
        see(cursor.node());
        if cursor.goto_first_child() {
            continue;
        }
        while !cursor.goto_next_sibling() {
            if !cursor.goto_parent() {
                return;
            }
        }
    }
}
