//! `--items`: what each state holds, and how it is reached and left.

use std::io;

use forkline::{Action, Item, RuleId, StateId, Symbol, TableKind, TerminalSet};

use super::{View, without_repeats};
use crate::commands::choice::settlers;
use crate::document::{Column, Document, Grid};
use crate::output::{Style, paint};

const TITLES: [&str; 4] = ["part", "item", "action", "lookaheads"];
pub(super) const ITEM_WIDTH: usize = 70;

pub(super) fn write(document: &mut Document<'_>, view: &View, state: StateId) -> io::Result<()> {
    let prefix = prefix(view, state);
    document.heading(&format!("State {state}, viable prefix {prefix}"))?;
    let mut rows = rows(view, state);
    for conflict in view.table.conflicts_in(state) {
        rows.push(vec![
            paint(Style::Bad, "conflict").to_string(),
            format!("on {}", view.spelling.painted(conflict.terminal())),
            view.cells.cell(view.table.grammar(), conflict.actions()),
        ]);
    }
    let grid = Grid::list(columns(view));
    document.grid(&grid, || without_repeats(1, rows.iter().cloned()))
}

/// The items of all states in one grid.
pub(super) fn write_flat(document: &mut Document<'_>, view: &View) -> io::Result<()> {
    let of_state = [Column::right("state"), Column::left("viable prefix")];
    let grid = Grid::new(of_state.into_iter().chain(columns(view)));
    document.grid(&grid, || {
        view.states.iter().flat_map(|&state| {
            let start = vec![state.to_string(), prefix(view, state)];
            let rows = rows(view, state).into_iter();
            rows.map(move |row| [start.clone(), row].concat())
        })
    })
}

/// LR(0) has no lookaheads to show.
fn columns(view: &View) -> impl Iterator<Item = Column> {
    let count = TITLES.len() - usize::from(view.table.kind() == TableKind::Lr0);
    let column = |title| Column::left(title).at_most(ITEM_WIDTH);
    TITLES.into_iter().take(count).map(column)
}

fn prefix(view: &View, state: StateId) -> String {
    match view.table.viable_prefix(state) {
        // Only a state that precedence has cut off has no way to it.
        prefix if prefix.is_empty() && state != StateId::START => "none".to_owned(),
        prefix => view.spelling.symbols(&prefix),
    }
}

fn rows(view: &View, state: StateId) -> Vec<Vec<String>> {
    let items = view.table.lookaheads(state);
    let mut rows = Vec::new();
    // Neighbours mostly share their lookaheads, which in a big grammar are most of the text.
    for run in items.chunk_by(|a, b| a.1 == b.1) {
        let lookaheads = match view.table.kind() {
            TableKind::Lr0 => String::new(),
            _ => format!("[{}]", view.spelling.terminals(run[0].1.iter())),
        };
        rows.extend(run.iter().map(|(item, set)| {
            let part = if item.is_kernel() {
                "kernel"
            } else {
                "closure"
            };
            vec![
                paint(Style::Faint, part).to_string(),
                view.spelling.item(*item),
                action(view, state, *item, set),
                lookaheads.clone(),
            ]
        }));
    }
    rows
}

/// What an item has the parser do, and what precedence or a tool took from that.
fn action(view: &View, state: StateId, item: Item, lookaheads: &TerminalSet) -> String {
    let table = &view.table;
    let action = match table.grammar().rule(item.rule()).rhs().get(item.dot()) {
        Some(&Symbol::Nonterminal(id)) => table.goto(state, id).map(|to| format!("goto {to}")),
        Some(&Symbol::Terminal(id)) => table.shift(state, id).map(|to| format!("shift {to}")),
        None if item.rule() == RuleId::START => Some("accept".to_owned()),
        None => {
            let reduce = Action::Reduce(item.rule());
            let number = view.spelling.number(item.rule());
            let stays = |&terminal: &_| table.actions(state, terminal).any(|a| a == reduce);
            let lost = lookaheads
                .iter()
                .filter(|t| table.uses_precedence() && !stays(t));
            match Vec::from_iter(lost) {
                lost if lost.is_empty() => Some(format!("reduce {number}")),
                lost if lost.len() == lookaheads.len() => None,
                lost => {
                    let lost = view.spelling.terminals(lost.into_iter());
                    Some(format!("reduce {number}, but not on {lost}"))
                }
            }
        }
    };
    action.unwrap_or_else(|| {
        // A tool never drops a shift.
        let is_reduction = item.dot() == table.grammar().rule(item.rule()).rhs().len();
        let by = if is_reduction {
            settlers(table, "or")
        } else {
            "precedence".to_owned()
        };
        paint(Style::Faint, format!("removed by {by}")).to_string()
    })
}
