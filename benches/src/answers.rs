//! Forkline's results in the form in which all parsers must agree.

use forkline::{Forest, Span, Tree, TreeNode};
use peers::{JsonDigest, operand};

pub fn expression_value(forest: &Forest) -> String {
    let evaluate =
        |node: TreeNode, values: Vec<u64>| match (node.child(1).map(TreeNode::name), &values[..]) {
            (_, []) => operand(node.span().start()),
            (Some("+"), &[left, _, right]) => left.wrapping_add(right),
            (Some("*"), &[left, _, right]) => left.wrapping_mul(right),
            _ => values[values.len() / 2],
        };
    forest.raw_tree().unwrap().root().fold(evaluate).to_string()
}

pub fn json_digest(forest: &Forest) -> String {
    let mut digest = JsonDigest::default();
    let tree = forest.raw_tree().unwrap();
    for token in tree.root().descendants().filter(|node| node.is_token()) {
        add_json_token(&mut digest, token.text(), token.span());
    }
    digest.answer()
}

pub fn function_definitions(forest: &Forest) -> String {
    let tree = forest.derivations().next().unwrap().unwrap().raw_tree();
    let is_definition =
        |node: &TreeNode| forest.grammar().name(node.symbol()) == "function_definition";
    tree.root()
        .descendants()
        .filter(is_definition)
        .count()
        .to_string()
}

pub fn nonterminals(forest: &Forest) -> String {
    let tree = forest.raw_tree().unwrap();
    tree.root()
        .descendants()
        .filter(|node| !node.is_token())
        .count()
        .to_string()
}

pub fn add_json_token(digest: &mut JsonDigest, text: &str, span: Span) {
    match text {
        "[" => digest.arrays += 1,
        "{" => digest.objects += 1,
        // A token that recovery has inserted has no text.
        "]" | "}" | "," | ":" | "" => {}
        _ => digest.scalar(span.start(), span.end()),
    }
}

pub fn shaped_json_digest(tree: &Tree) -> String {
    let mut digest = JsonDigest::default();
    for node in tree.root().descendants() {
        match node.name() {
            "array" => digest.arrays += 1,
            "object" => digest.objects += 1,
            "member" => {}
            _ => digest.scalar(node.span().start(), node.span().end()),
        }
    }
    digest.answer()
}

pub fn nodes_named(trees: &[Tree], name: &str) -> String {
    let nodes = trees.iter().flat_map(|tree| tree.root().descendants());
    nodes.filter(|node| node.name() == name).count().to_string()
}

/// The digest that `peers/antlr/Timed.java` gives.
pub fn shapes(trees: &[Tree]) -> String {
    let nodes = trees.iter().flat_map(|tree| tree.root().descendants());
    let sizes = nodes.map(|node| u64::from(!node.is_token()) + node.children().len() as u64);
    let digest = sizes.fold(0, |digest: u64, size| {
        digest.wrapping_mul(31).wrapping_add(size)
    });
    digest.to_string()
}
