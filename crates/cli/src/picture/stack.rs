//! The driver's stack graph, with a column for each place in the input.

use forkline::{Action, StackGraph, StackLevel, TerminalId};

use super::TOKEN_COLUMNS;
use super::graph::{Column, Graph, Node, Role, Stroke, Subject, TooLarge, check_size};
use crate::text::{Spelling, clip, escape};

/// Nodes, edges and columns keep the indices that they have in `stack`.
pub(crate) fn stack(
    stack: &StackGraph,
    spelling: &Spelling,
    text: &str,
    max_nodes: usize,
) -> Result<Graph, TooLarge> {
    check_size(stack.nodes().len(), stack.edges().len(), max_nodes)?;
    let mut graph = Graph::new(Subject::Stack, "Stack graph");
    graph.key = &[
        (Role::Plain, "state"),
        (Role::Dead, "on a dead branch"),
        (Role::Accept, "accepts"),
    ];
    for node in stack.nodes() {
        let role = if node.is_live() {
            Role::Plain
        } else {
            Role::Dead
        };
        graph.add(Node {
            hint: usize::from(!node.is_live()),
            ..Node::new(role, node.state().to_string())
        });
    }
    for step in stack
        .steps()
        .iter()
        .filter(|step| step.action() == Action::Accept)
    {
        graph.nodes[step.node().index()].role = Role::Accept;
    }
    for edge in stack.edges() {
        let (below, above) = (edge.to().index(), edge.from().index());
        graph.nodes[above].entry = spelling.symbol(edge.symbol()).to_owned();
        graph.join(
            below,
            above,
            if edge.is_live() {
                Stroke::Plain
            } else {
                Stroke::Dead
            },
        );
    }

    // An empty symbol joins two nodes of one level, so a column can be several ranks wide.
    let level = |node: usize| stack.nodes()[node].level();
    graph.rank_by_longest_path(|edge| level(edge.from) == level(edge.to));
    let mut widths = vec![1; stack.levels().len()];
    for (index, node) in graph.nodes.iter().enumerate() {
        widths[level(index)] = widths[level(index)].max(node.rank + 1);
    }
    let mut start = 0;
    for (level, width) in stack.levels().iter().zip(widths) {
        graph.columns.push(Column {
            heading: heading(stack, level, spelling, text),
            ranks: start..start + width,
        });
        start += width;
    }
    for (index, node) in graph.nodes.iter_mut().enumerate() {
        node.rank += graph.columns[level(index)].ranks.start;
    }
    Ok(graph)
}

/// The place, and the text that comes next.
fn heading(stack: &StackGraph, level: &StackLevel, spelling: &Spelling, text: &str) -> String {
    let next = match (level.tokens().last(), stack.rejection()) {
        (Some(token), _) if token.terminal() == TerminalId::END => spelling.symbol(TerminalId::END),
        (Some(token), _) => text
            .get(token.span().start()..token.span().end())
            .unwrap_or(""),
        (None, Some(rejection))
            if stack
                .levels()
                .last()
                .is_some_and(|last| std::ptr::eq(last, level)) =>
        {
            rejection.found()
        }
        (None, _) => "",
    };
    format!(
        "{} • {}",
        level.offset(),
        clip(&escape(next), TOKEN_COLUMNS)
    )
}
