//! The LR automaton: a box of items for each state, in columns by distance from the start.

use std::collections::VecDeque;

use forkline::{Action, Item, StateId, Table, TableKind, TerminalId, TerminalSet};
use rustc_hash::FxHashMap;

use super::graph::{Graph, Node, Role, Row, Stroke, Subject, TooLarge, check_size};
use crate::text::{Spelling, end_last, grouped, plural};

/// Past these a box says how many more there are.
const MAX_ITEMS: usize = 24;
const MAX_LOOKAHEADS: usize = 8;

/// What to show of an automaton.
#[derive(Clone, Copy, Default)]
pub(crate) struct AutomatonView {
    /// Only the states within this many transitions of this one, in either direction.
    pub(crate) around: Option<(StateId, usize)>,
    pub(crate) kernel_only: bool,
}

pub(crate) fn automaton(
    table: &Table,
    spelling: &Spelling,
    view: AutomatonView,
    max_nodes: usize,
) -> Result<Graph, TooLarge> {
    let states = match view.around {
        Some((centre, radius)) => neighbourhood(table, centre, radius),
        None => table.states().collect(),
    };
    let places: FxHashMap<StateId, usize> = states.iter().copied().zip(0..).collect();
    let mut graph = Graph::new(Subject::Automaton, format!("{} automaton", table.kind()));
    graph.key = &[(Role::Fork, "has a conflict"), (Role::Accept, "accepts")];
    let (mut successors, mut edges) = (Vec::new(), 0);
    for &state in &states {
        let shown: Vec<usize> = table
            .transitions(state)
            .filter_map(|(_, to)| places.get(&to).copied())
            .collect();
        edges += shown.len();
        check_size(states.len(), edges, max_nodes)?;
        let mut node = state_box(table, spelling, state, view.kernel_only);
        let hidden = table.transitions(state).count() - shown.len();
        if hidden > 0 {
            node.rows.push(remark(format!(
                "{} not drawn",
                plural(hidden, "transition")
            )));
        }
        graph.add(node);
        successors.push(shown);
    }
    rank_by_distance(&mut graph, &successors);
    for (from, successors) in successors.iter().enumerate() {
        for &to in successors {
            let is_forward = graph.nodes[from].rank < graph.nodes[to].rank;
            graph.join(
                from,
                to,
                if is_forward {
                    Stroke::Plain
                } else {
                    Stroke::Return
                },
            );
        }
    }
    Ok(graph)
}

/// The states on short paths to `centre` or from it, ascending.
fn neighbourhood(table: &Table, centre: StateId, radius: usize) -> Vec<StateId> {
    let within = |neighbours: &dyn Fn(StateId) -> Vec<StateId>| {
        let mut is_seen = vec![false; table.states().len()];
        is_seen[centre.index()] = true;
        let (mut found, mut next) = (vec![(centre, 0)], 0);
        while let Some(&(state, distance)) = found.get(next).filter(|found| found.1 < radius) {
            let new = neighbours(state)
                .into_iter()
                .filter(|to| !std::mem::replace(&mut is_seen[to.index()], true));
            found.extend(new.map(|to| (to, distance + 1)));
            next += 1;
        }
        found.into_iter().map(|(state, _)| state)
    };
    let mut states: Vec<StateId> = within(&|state| table.predecessors(state).to_vec())
        .chain(within(&|state| {
            table.transitions(state).map(|(_, to)| to).collect()
        }))
        .collect();
    states.sort_unstable();
    states.dedup();
    states
}

/// Breadth first, from all the states that nothing leads to. A part may have none, or miss some.
fn rank_by_distance(graph: &mut Graph, successors: &[Vec<usize>]) {
    let mut is_source = vec![true; successors.len()];
    for (from, successors) in successors.iter().enumerate() {
        successors
            .iter()
            .filter(|&&to| to != from)
            .for_each(|&to| is_source[to] = false);
    }
    let mut queue: VecDeque<usize> = (0..successors.len())
        .filter(|&node| is_source[node])
        .collect();
    let mut is_seen = is_source;
    let (mut unseen, mut hint) = (0..successors.len(), 0);
    while let Some(node) = queue
        .pop_front()
        .or_else(|| unseen.find(|&node| !is_seen[node]))
    {
        is_seen[node] = true;
        graph.nodes[node].hint = hint;
        hint += 1;
        for &to in &successors[node] {
            if !std::mem::replace(&mut is_seen[to], true) {
                graph.nodes[to].rank = graph.nodes[node].rank + 1;
                queue.push_back(to);
            }
        }
    }
}

fn state_box(table: &Table, spelling: &Spelling, state: StateId, kernel_only: bool) -> Node {
    let mut node = Node::new(Role::Plain, state.to_string());
    let mut conflicts = table
        .conflicts_in(state)
        .map(|conflict| conflict.terminal())
        .peekable();
    if conflicts.peek().is_some() {
        node.role = Role::Fork;
        node.aside = format!("conflict on {}", terminals(spelling, conflicts));
    } else if table
        .actions(state, TerminalId::END)
        .any(|action| action == Action::Accept)
    {
        node.role = Role::Accept;
    }
    node.entry = table
        .symbol(state)
        .map_or("", |symbol| spelling.symbol(symbol))
        .to_owned();

    let row = |(item, lookaheads): (Item, &TerminalSet)| {
        let is_complete = item.dot() == table.grammar().rule(item.rule()).rhs().len();
        let has_lookaheads = match table.kind() {
            TableKind::Lr0 => false,
            TableKind::Slr => is_complete,
            _ => true,
        };
        Row {
            text: spelling.plain_item(item),
            aside: if has_lookaheads {
                terminals(spelling, lookaheads.iter())
            } else {
                String::new()
            },
            is_minor: !item.is_kernel(),
        }
    };
    let closure = if kernel_only {
        Vec::new()
    } else {
        table.lookaheads(state)
    };
    let items = match kernel_only {
        true => table.kernel(state),
        false => closure
            .iter()
            .map(|(item, lookaheads)| (*item, lookaheads))
            .collect(),
    };
    let shown = if items.len() > MAX_ITEMS {
        MAX_ITEMS - 1
    } else {
        items.len()
    };
    node.rows.extend(items[..shown].iter().copied().map(row));
    if shown < items.len() {
        node.rows.push(remark(format!(
            "… {} more items",
            grouped(items.len() - shown)
        )));
    }
    node
}

fn remark(text: String) -> Row {
    Row {
        text,
        aside: String::new(),
        is_minor: true,
    }
}

fn terminals(spelling: &Spelling, terminals: impl Iterator<Item = TerminalId>) -> String {
    let mut terminals = end_last(terminals);
    let names: Vec<&str> = terminals
        .by_ref()
        .take(MAX_LOOKAHEADS)
        .map(|id| spelling.symbol(id))
        .collect();
    match terminals.count() {
        0 => names.join(" "),
        more => format!("{} … {more} more", names.join(" ")),
    }
}
