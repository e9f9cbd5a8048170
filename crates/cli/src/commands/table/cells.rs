//! The cells of ACTION and GOTO.

use std::io;

use forkline::{StateId, Symbol};
use rustc_hash::FxHashMap;

use super::columns::Columns;
use super::{View, without_repeats};
use crate::document::{Column, Document, Format, Grid};
use crate::output::{Output, Style, paint};
use crate::text::{end_last, width};

/// The widest grid that a file or a pipe gets unasked.
const MOST_WIDTH: usize = 400;
/// Where a list goes on to a new row.
const LIST_WIDTH: usize = 60;
const ACTION_WIDTH: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Layout {
    /// A row for each state and a column for each symbol
    Grid,
    /// For each state, its cells that are not empty
    List,
    /// A grid whose GOTO has the terminals too; with --kind lr0, one action for each state
    Control,
}

pub(super) fn best_layout(view: &View, format: Format, out: &Output) -> Layout {
    let room = match format {
        _ if view.is_transposed => return Layout::Grid,
        Format::Csv => return Layout::Grid,
        Format::Text if out.is_terminal() => out.width(),
        _ => MOST_WIDTH,
    };
    let columns = Columns::new(view, Layout::Grid);
    match columns.grid(format).fits(room, columns.rows()) {
        true => Layout::Grid,
        false => Layout::List,
    }
}

pub(super) fn write(document: &mut Document<'_>, view: &View, layout: Layout) -> io::Result<()> {
    if layout != Layout::List {
        return Columns::new(view, layout).write(document);
    }
    let grid = Grid::new([
        Column::right("state"),
        Column::left("action").at_most(ACTION_WIDTH),
        Column::left("on"),
    ]);
    let states = || view.states.iter().copied();
    if document.format() == Format::Csv {
        return document.grid(&grid, || states().flat_map(|state| listed(view, state, 0)));
    }
    let rows = || states().flat_map(|state| listed(view, state, LIST_WIDTH));
    document.grid(&grid, || without_repeats(1, rows()))
}

/// A state's cells as rows. Symbols with equal cells share a row, up to `room` columns of them.
fn listed(view: &View, state: StateId, room: usize) -> Vec<Vec<String>> {
    let table = &view.table;
    let mut places = FxHashMap::default();
    let mut groups: Vec<(String, Vec<Symbol>)> = Vec::new();
    let mut actions = Vec::new();
    for terminal in end_last(table.terminals(state)) {
        actions.clear();
        actions.extend(table.actions(state, terminal));
        let place = places.get(&actions).copied().unwrap_or_else(|| {
            places.insert(actions.clone(), groups.len());
            groups.push((
                view.cells.cell(table.grammar(), actions.iter().copied()),
                Vec::new(),
            ));
            groups.len() - 1
        });
        groups[place].1.push(terminal.into());
    }
    let gotos = table.gotos(state);
    groups.extend(gotos.map(|(on, target)| (format!("goto {target}"), vec![on.into()])));
    let number = paint(Style::Number, state).to_string();
    let mut rows: Vec<Vec<String>> = Vec::new();
    for (cell, symbols) in groups {
        let mut used = room;
        for symbol in symbols {
            let (name, needed) = (
                view.spelling.painted(symbol),
                width(view.spelling.symbol(symbol)),
            );
            used += 1 + needed;
            match rows.last_mut() {
                Some(row) if used <= room => row[2].extend([" ", &name]),
                _ => {
                    rows.push(vec![number.clone(), cell.clone(), name]);
                    used = needed;
                }
            }
        }
    }
    rows
}
