//! tree-sitter, with its published grammars.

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

fn contestant(input: Vec<u8>, language: Language, answer: fn(&Tree) -> String) -> Contestant {
    let mut parser = Parser::new();
    parser.set_language(&language).unwrap();
    Box::new(move |answers| {
        let (time, tree) = timed(|| parser.parse(&input, None).unwrap());
        // Recovery from errors is slow, and would flatter Forkline.
        assert!(
            !tree.root_node().has_error(),
            "tree-sitter rejects the input"
        );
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
