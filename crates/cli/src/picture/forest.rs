//! The forest: each node once, above the input, with its choices and loops.

use forkline::{Alternative, Forest, ForestNode, ForestNodeId, Span, Symbol};
use rustc_hash::FxHashMap;

use super::graph::{Graph, Node, Role, Stroke, Subject, TooLarge, check_size};
use super::tree::token;
use crate::text::Spelling;

pub(crate) fn forest(
    forest: &Forest<'_>,
    spelling: &Spelling,
    max_nodes: usize,
) -> Result<Graph, TooLarge> {
    let mut graph = Graph::new(Subject::Forest, "Parse forest");
    graph.key = &[
        (Role::Fork, "ambiguous"),
        (Role::Alternative, "one reading, by rule"),
        (Role::Shared, "shared"),
        (Role::Loop, "on a loop"),
    ];
    let mut places: FxHashMap<ForestNodeId, usize> = FxHashMap::default();
    let mut spans = Vec::new();
    // Depth first and from the left, so that nodes over one stretch stand in their parents' order.
    let mut pending = vec![(None, forest.root())];
    while let Some((parent, node)) = pending.pop() {
        let is_new = !places.contains_key(&node.id());
        let place = *places
            .entry(node.id())
            .or_insert_with(|| graph.add(label(node, spelling)));
        if let Some(parent) = parent {
            graph.join(parent, place, Stroke::Plain);
        }
        if !is_new {
            if graph.nodes[place].role == Role::Plain {
                graph.nodes[place].role = Role::Shared;
            }
            continue;
        }
        let alternatives: Vec<_> = node
            .alternatives()
            .take(max_nodes.saturating_add(1))
            .collect();
        let first_child = pending.len();
        for alternative in &alternatives {
            let is_choice = alternatives.len() > 1;
            let parent = add_reading(&mut graph, spelling, place, alternative, is_choice);
            pending.extend(
                alternative
                    .children()
                    .iter()
                    .map(|&child| (Some(parent), child)),
            );
        }
        pending[first_child..].reverse();
        spans.resize(graph.nodes.len(), node.span());
        check_size(graph.nodes.len(), graph.edges.len(), max_nodes)?;
    }
    arrange(&mut graph, &spans);
    Ok(graph)
}

fn label(node: ForestNode<'_>, spelling: &Spelling) -> Node {
    if let Symbol::Terminal(terminal) = node.symbol() {
        return token(spelling, terminal, node.text());
    }
    let role = if node.is_on_loop() {
        Role::Loop
    } else {
        Role::Plain
    };
    let aside = format!("{}–{}", node.span().start(), node.span().end());
    Node {
        aside,
        ..Node::new(role, spelling.symbol(node.symbol()))
    }
}

/// Returns the node that the reading's children hang from.
fn add_reading(
    graph: &mut Graph,
    spelling: &Spelling,
    node: usize,
    reading: &Alternative<'_>,
    is_choice: bool,
) -> usize {
    let (mut parent, number) = (node, spelling.number(reading.rule()));
    if is_choice {
        parent = graph.add(Node::new(Role::Alternative, format!("r{number}")));
        graph.join(node, parent, Stroke::Choice);
        if graph.nodes[node].role == Role::Plain {
            graph.nodes[node].role = Role::Fork;
        }
    } else {
        graph.nodes[node].aside += &format!(" r{number}");
    }
    if reading.children().is_empty() {
        let empty = graph.add(Node::new(Role::Empty, "ε"));
        graph.join(parent, empty, Stroke::Plain);
    }
    parent
}

/// Puts the tokens in the last row, and everything else over the middle of its stretch.
fn arrange(graph: &mut Graph, spans: &[Span]) {
    for edge in graph.rank_by_longest_path(|_| true) {
        graph.edges[edge].stroke = Stroke::Loop;
    }
    let is_token = |node: &Node| node.role == Role::Token;
    let others = graph.nodes.iter().filter(|node| !is_token(node));
    let last_rank = others.map(|node| node.rank + 1).max().unwrap_or(0);
    for (node, span) in graph.nodes.iter_mut().zip(spans) {
        node.hint = span.start() + span.end();
        if is_token(node) {
            node.rank = last_rank;
        }
    }
}
