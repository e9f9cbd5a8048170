//! One parse tree.

use forkline::{Symbol, TerminalId, Tree};

use super::TOKEN_COLUMNS;
use super::graph::{Graph, Node, Role, Stroke, Subject, TooLarge, check_size};
use crate::text::{Spelling, clip, escape, quote};

pub(crate) fn tree(
    tree: &Tree<'_>,
    spelling: &Spelling,
    max_nodes: usize,
) -> Result<Graph, TooLarge> {
    let mut graph = Graph::new(Subject::Tree, "Parse tree");
    let mut pending = vec![(None, tree.root())];
    while let Some((parent, node)) = pending.pop() {
        let label = match node.symbol() {
            _ if node.is_placeholder() => Node::new(Role::Empty, "None"),
            Symbol::Terminal(terminal) => token(spelling, terminal, node.text()),
            Symbol::Nonterminal(_) if node.is_token() => Node {
                aside: quote(&clip(node.text(), TOKEN_COLUMNS)),
                ..Node::new(Role::Token, escape(node.name()))
            },
            Symbol::Nonterminal(_) => Node {
                aside: node
                    .rule()
                    .map(|rule| format!("r{}", spelling.number(rule)))
                    .unwrap_or_default(),
                ..Node::new(Role::Plain, escape(node.name()))
            },
        };
        let place = add_below(&mut graph, parent, label);
        if node.rule().is_some() && node.children().len() == 0 && node.text().is_empty() {
            add_below(&mut graph, Some(place), Node::new(Role::Empty, "ε"));
        }
        pending.extend(node.children().rev().map(|child| (Some(place), child)));
        check_size(graph.nodes.len(), graph.edges.len(), max_nodes)?;
    }
    Ok(graph)
}

fn add_below(graph: &mut Graph, parent: Option<usize>, node: Node) -> usize {
    let rank = parent.map_or(0, |parent| graph.nodes[parent].rank + 1);
    let place = graph.add(Node { rank, ..node });
    if let Some(parent) = parent {
        graph.join(parent, place, Stroke::Plain);
    }
    place
}

/// A token's terminal, and its text if that says more.
pub(super) fn token(spelling: &Spelling, terminal: TerminalId, text: &str) -> Node {
    let mut node = Node::new(Role::Token, spelling.symbol(terminal));
    if !text.is_empty() && text != spelling.grammar().name(terminal) {
        node.aside = quote(&clip(text, TOKEN_COLUMNS));
    }
    node
}
