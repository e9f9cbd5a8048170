//! `--show lisp`: each tree on one line, as ANTLR prints it.

use forkline::{Grammar, Symbol, Tree, TreeNode, Visit};

use super::answer::Answer;
use super::batch::Console;
use super::listing::note_truncation;
use super::long_listing;
use crate::failure::Failure;
use crate::text::Insertions;

/// Nothing but the trees, so that the output can be compared with ANTLR's.
pub(super) fn write(answer: &Answer, out: &mut dyn Console) -> Result<(), Failure> {
    let (session, input) = (answer.session, answer.input);
    let mut chosen = long_listing::choose(answer, out)?;
    let (prefix, insertions) = (
        session.prefix(input.name(), input.line()),
        Insertions::new(&answer.repairs()),
    );
    while let Some(listed) = chosen.advance()? {
        let tree = answer.tree(listed.derivation)?;
        writeln!(
            out,
            "{prefix}{}",
            line(session.parser.grammar(), &tree, &insertions)
        )?;
    }
    note_truncation(answer, &chosen, out)
}

/// A node without children is its name alone, and only tabs and line ends are escaped.
pub(super) fn line(grammar: &Grammar, tree: &Tree, insertions: &Insertions) -> String {
    let has_children = |node: TreeNode| node.children().len() > 0;
    let mut line = String::new();
    for (index, visit) in tree.root().walk().enumerate() {
        match visit {
            Visit::Enter(node) => {
                line.extend((index > 0).then_some(' '));
                line.extend(has_children(node).then_some('('));
                push_label(grammar, node, insertions, &mut line);
            }
            Visit::Leave(node) => line.extend(has_children(node).then_some(')')),
        }
    }
    line
}

fn push_label(grammar: &Grammar, node: TreeNode, insertions: &Insertions, line: &mut String) {
    if node.is_placeholder() {
        *line += "()";
    } else if !node.is_token() {
        *line += match grammar.conventions().aliases_are_labels {
            true => grammar.name(node.symbol()),
            false => node.name(),
        };
    } else if insertions.contains(node) {
        line.extend(["<missing ", node.name(), ">"]);
    } else if matches!(node.symbol(), Symbol::Nonterminal(id) if grammar.is_end_token(id)) {
        *line += "<EOF>";
    } else {
        for character in node.text().chars() {
            match character {
                '\t' | '\n' | '\r' => line.extend(character.escape_default()),
                _ => line.push(character),
            }
        }
    }
}
