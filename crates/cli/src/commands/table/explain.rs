//! `--explain`: the LR(1) states that an LALR(1) state merges, and where its lookaheads come from.

use std::io;

use forkline::{LimitError, RuleId, StateId, Table, TableKind, TerminalId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::items::ITEM_WIDTH;
use super::{View, without_repeats};
use crate::document::{Column, Document, Grid};
use crate::options::GrammarOptions;
use crate::text::{list, plural};

const SOURCE_TITLES: [&str; 4] = ["item", "origin", "from item", "lookaheads"];

/// The canonical LR(1) table, with its states by core.
pub(super) struct Merges {
    lr1: Table,
    by_core: FxHashMap<StateId, Vec<StateId>>,
}

impl Merges {
    pub(super) fn new(lalr: &Table, options: &GrammarOptions) -> Result<Self, LimitError> {
        // A tool's own grammar gets the tool's kind of table, whatever is asked for.
        let before = lalr
            .grammar()
            .tool()
            .map(|_| lalr.grammar().before_choices());
        let builder =
            Table::builder(before.as_ref().unwrap_or(lalr.grammar())).kind(TableKind::Lr1);
        let builder = builder.precedence(options.precedence());
        let lr1 = builder.limits(options.limits()).build()?;
        let mut by_core = FxHashMap::<_, Vec<_>>::default();
        for state in lr1.states() {
            by_core.entry(lr1.core(state)).or_default().push(state);
        }
        Ok(Self { lr1, by_core })
    }

    /// The LR(1) states that a state of `lalr` merges.
    pub(super) fn of(&self, lalr: &Table, state: StateId) -> &[StateId] {
        let states = self.by_core.get(&lalr.core(state));
        states.map_or(&[], Vec::as_slice)
    }
}

pub(super) fn write(document: &mut Document<'_>, view: &View, state: StateId) -> io::Result<()> {
    if let Some(merges) = &view.merges {
        write_merged(document, view, merges, merges.of(&view.table, state))?;
    }
    document.label("Its kernel's lookaheads come from:")?;
    let rows = source_rows(view, state);
    let grid = Grid::list(SOURCE_TITLES.map(|title| Column::left(title).at_most(ITEM_WIDTH)));
    document.grid(&grid, || without_repeats(1, rows.iter().cloned()))
}

/// The sources of all states in one grid.
pub(super) fn write_flat(document: &mut Document<'_>, view: &View) -> io::Result<()> {
    let titles = ["state", "LR(1) states"].into_iter().chain(SOURCE_TITLES);
    document.grid(&Grid::new(titles.map(Column::left)), || {
        view.states.iter().flat_map(|&state| {
            let merged = view.merges.iter().flat_map(|m| m.of(&view.table, state));
            let merged = Vec::from_iter(merged.map(StateId::to_string)).join(" ");
            let start = vec![state.to_string(), merged];
            let rows = source_rows(view, state).into_iter();
            rows.map(move |row| [start.clone(), row].concat())
        })
    })
}

fn write_merged(
    document: &mut Document<'_>,
    view: &View,
    merges: &Merges,
    merged: &[StateId],
) -> io::Result<()> {
    match merged {
        [] => return document.label("Precedence leaves no LR(1) state with these items."),
        [only] => return document.label(&format!("It is LR(1) state {only}, unmerged.")),
        _ => {}
    }
    let numbers = Vec::from_iter(merged.iter().map(StateId::to_string));
    document.label(&match merged.len() {
        ..=8 => format!("It merges LR(1) states {}:", list(&numbers, "and")),
        count => format!("It merges {}:", plural(count, "LR(1) state")),
    })?;
    let rows = |&state: &StateId| {
        let kernel = merges.lr1.kernel(state).into_iter();
        kernel.map(move |(item, lookaheads)| {
            let lookaheads = bracketed(view, lookaheads.iter());
            vec![state.to_string(), view.spelling.item(item), lookaheads]
        })
    };
    let grid = Grid::list(["LR(1) state", "item", "lookaheads"].map(Column::left));
    document.grid(&grid, || without_repeats(1, merged.iter().flat_map(rows)))
}

fn source_rows(view: &View, state: StateId) -> Vec<Vec<String>> {
    let (table, spelling) = (&view.table, &view.spelling);
    let mut rows = Vec::new();
    let kernel = table.kernel(state).into_iter();
    for ((item, lookaheads), (_, sources)) in kernel.zip(table.lookahead_sources(state)) {
        let mut explained = FxHashSet::default();
        for source in sources {
            let origin = match source.is_spontaneous() {
                true => format!("spontaneous in state {}", source.state()),
                false => format!("propagated from state {}", source.state()),
            };
            let terminals = bracketed(view, source.terminals().iter());
            let from = spelling.item(source.item());
            rows.push(vec![spelling.item(item), origin, from, terminals]);
            explained.extend(source.terminals().iter());
        }
        if explained.len() < lookaheads.len() {
            let origin = match item.rule() {
                RuleId::START => "spontaneous: the input ends after the start symbol",
                _ => "over a shift that precedence removed",
            };
            let rest = bracketed(view, lookaheads.iter().filter(|t| !explained.contains(t)));
            rows.push(vec![
                spelling.item(item),
                origin.to_owned(),
                String::new(),
                rest,
            ]);
        }
    }
    rows
}

fn bracketed(view: &View, terminals: impl Iterator<Item = TerminalId>) -> String {
    format!("[{}]", view.spelling.terminals(terminals))
}
