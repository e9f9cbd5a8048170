//! The ignored text that a tree keeps.

use forkline::{Forest, Ignored, TreeOptions};

use super::STRINGS;
use crate::support::parser;

/// Each piece as its terminal's name and its text. With the tokens, they must make up the input.
fn pieces(forest: &Forest) -> Vec<String> {
    let tree = forest
        .tree_with(&TreeOptions::new().raw(true).ignored(true))
        .unwrap();
    let tokens = tree.root().descendants().filter(|it| it.is_token());
    let mut all = Vec::from_iter(tokens.map(|it| (it.span().start(), it.text())));
    all.extend(
        tree.ignored()
            .iter()
            .map(|it| (it.span().start(), it.text())),
    );
    all.sort();
    assert_eq!(
        String::from_iter(all.iter().map(|it| it.1)),
        forest.text().unwrap()
    );
    let name = |it: &Ignored| it.terminal().map_or("", |id| forest.grammar().name(id));
    tree.ignored()
        .iter()
        .map(|it| format!("{}:{}", name(it), it.text()))
        .collect()
}

#[test]
fn every_match_has_its_terminal() {
    let strings = parser(STRINGS);
    let forest = strings
        .parse("/*a*/let(* (* b *) *) c=\" /*d*/\"; // e")
        .unwrap();
    assert_eq!(
        pieces(&forest),
        [
            "C_COMMENT:/*a*/",
            "comment:(* (* b *) *)",
            "WS: ",
            "WS: ",
            "CPP_COMMENT:// e"
        ]
    );
    assert_eq!(pieces(&strings.parse("\n").unwrap()), ["WS:\n"]);
    assert!(forest.tree().unwrap().ignored().is_empty());
}

#[test]
fn other_lexers_and_repairs_lose_nothing_either() {
    assert_eq!(
        pieces(&parser("S -> a b").parse(" a \n b").unwrap()),
        [": ", ": \n "]
    );
    let antlr =
        parser("grammar G; s: 'a'+; C: '#' ~[\\n]* -> channel(HIDDEN); W: [ \\n]+ -> skip;");
    assert_eq!(
        pieces(&antlr.parse("a #b\na").unwrap()),
        [": ", "C:#b", ":\n"]
    );
    let strings = parser(STRINGS);
    let recovery = strings.recover("let a= @@b;").unwrap();
    assert_eq!(pieces(recovery.forest()), ["WS: ", "WS: ", ":@@"]);
}

#[test]
fn a_node_has_the_text_up_to_the_next_token_even_if_that_is_dropped() {
    let strings = parser(STRINGS);
    let forest = strings.parse("/*1*/let/*2*/ a/*3*/=/*4*/b;").unwrap();
    let tree = forest.tree_with(&TreeOptions::new().ignored(true)).unwrap();
    let texts = |all: &[Ignored]| String::from_iter(all.iter().map(|it| it.text()));
    let around = tree
        .root()
        .children()
        .map(|it| [it.ignored_before(), it.ignored_after()].map(texts));
    assert_eq!(Vec::from_iter(around), [["/*2*/ ", "/*3*/"], ["/*4*/", ""]]);
    assert_eq!(texts(tree.root().ignored_before()), "/*1*/");
}
