//! ANTLR's grammars: the reader, the lexer, the grouping of operators, and ANTLR's choice.

mod choice;
mod lexer;
mod oracle;
mod reading;
mod tools;

use forkline::{Grammar, Parser, Tool};

/// A combined grammar with these rules.
#[track_caller]
fn grammar(rules: &str) -> Grammar {
    Grammar::read(&format!("grammar G;\n{rules}")).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn every(rules: &str) -> Parser {
    Parser::new(&grammar(rules)).unwrap()
}

#[track_caller]
fn like(rules: &str) -> Parser {
    Parser::builder(&grammar(rules))
        .like(Tool::Antlr)
        .build()
        .unwrap()
}

/// The text of each leaf, with brackets round each node of several children.
#[track_caller]
fn bracketed(parser: &Parser, text: &str) -> String {
    let tree = parser.parse(text).unwrap().tree().unwrap();
    tree.root().fold(|node, mut children: Vec<String>| {
        children.retain(|child| !child.is_empty());
        match children.len() {
            0 => node.text().to_owned(),
            1 => children.remove(0),
            _ => format!("({})", children.concat()),
        }
    })
}
