//! ACTION and GOTO as a grid, with the states down or across.

use std::collections::BTreeSet;
use std::io;

use forkline::conventions::Construction;
use forkline::{Action, StateId, Symbol, Table, TableKind, TerminalId};
use rustc_hash::FxHashMap;

use super::View;
use super::cells::Layout;
use crate::document::{Column, Document, Format, Grid};
use crate::output::{Style, paint};
use crate::text::{pad, width};

/// What a state's cells are about.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    /// The one action of an LR(0) state.
    Control,
    Action(TerminalId),
    Goto(Symbol),
}

impl Key {
    fn part(self) -> &'static str {
        match self {
            Self::Control | Self::Action(_) => "ACTION",
            Self::Goto(_) => "GOTO",
        }
    }
}

/// Whether the next token plays no part in choosing an action.
pub(super) fn has_one_action_per_state(table: &Table) -> bool {
    table.kind() == TableKind::Lr0 && !table.uses_precedence()
}

pub(super) struct Columns<'v> {
    view: &'v View,
    keys: Vec<Key>,
    places: FxHashMap<Key, usize>,
    /// Whether a shift's state stands under GOTO.
    is_control: bool,
}

impl<'v> Columns<'v> {
    pub(super) fn new(view: &'v View, layout: Layout) -> Self {
        let (symbols, is_control) = (symbols(&view.table), layout == Layout::Control);
        let mut keys = vec![Key::Control];
        if !is_control || !has_one_action_per_state(&view.table) {
            let terminals = symbols.iter().filter_map(|&symbol| match symbol {
                Symbol::Terminal(id) => Some(Key::Action(id)),
                Symbol::Nonterminal(_) => None,
            });
            keys = terminals.collect();
        }
        let has_goto = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(id) => is_control && id != TerminalId::END,
            Symbol::Nonterminal(_) => true,
        };
        keys.extend(symbols.into_iter().filter(has_goto).map(Key::Goto));
        Self {
            view,
            places: keys.iter().copied().zip(1..).collect(),
            keys,
            is_control,
        }
    }

    pub(super) fn write(&self, document: &mut Document<'_>) -> io::Result<()> {
        match (self.view.is_transposed, document.format()) {
            (false, format) => document.grid(&self.grid(format), || self.rows()),
            (true, Format::Csv) => self.write_transposed_flat(document),
            (true, _) => self.write_transposed(document),
        }
    }

    fn title(&self, key: Key) -> String {
        match key {
            Key::Control => "action".to_owned(),
            Key::Action(id) => self.view.spelling.painted(id),
            Key::Goto(symbol) => self.view.spelling.painted(symbol),
        }
    }

    pub(super) fn grid(&self, format: Format) -> Grid {
        let has_groups = matches!(format, Format::Text | Format::Latex);
        let column = |&key: &Key| {
            let title = match key {
                Key::Control if has_groups => String::new(),
                // Nothing else would tell a terminal's two columns apart.
                Key::Goto(_) if !has_groups && self.is_control && self.keys[0] != Key::Control => {
                    format!("goto {}", self.title(key))
                }
                _ => self.title(key),
            };
            Column::left(title).under(key.part())
        };
        Grid::new(
            [Column::right("state")]
                .into_iter()
                .chain(self.keys.iter().map(column)),
        )
    }

    fn cell(&self, state: StateId, key: Key) -> String {
        let (table, cells) = (&self.view.table, self.view.cells);
        let number = |to: Option<StateId>| to.map(|to| to.to_string()).unwrap_or_default();
        match key {
            Key::Control => {
                let all = table
                    .terminals(state)
                    .flat_map(|id| table.actions(state, id));
                let one_shift = |action| match action {
                    Action::Shift(_) => Action::Shift(StateId::START),
                    other => other,
                };
                cells.control(
                    table.grammar(),
                    BTreeSet::from_iter(all.map(one_shift)).into_iter(),
                )
            }
            Key::Action(id) if self.is_control => {
                cells.control(table.grammar(), table.actions(state, id))
            }
            Key::Action(id) => cells.cell(table.grammar(), table.actions(state, id)),
            Key::Goto(Symbol::Terminal(id)) => number(table.shift(state, id)),
            Key::Goto(Symbol::Nonterminal(id)) => number(table.goto(state, id)),
        }
    }

    /// Most cells of a big table are empty, so only the others are looked up.
    pub(super) fn rows(&self) -> impl Iterator<Item = Vec<String>> {
        let table = &self.view.table;
        self.view.states.iter().map(|&state| {
            let mut row = vec![String::new(); 1 + self.keys.len()];
            row[0] = paint(Style::Number, state).to_string();
            let actions = table.terminals(state).map(Key::Action);
            let gotos = table.transitions(state).map(|(on, _)| Key::Goto(on));
            for key in actions.chain(gotos).chain([Key::Control]) {
                if let Some(&place) = self.places.get(&key) {
                    row[place] = self.cell(state, key);
                }
            }
            row
        })
    }

    fn transposed_row(&self, key: Key) -> Vec<String> {
        let cells = self.view.states.iter().map(|&state| self.cell(state, key));
        [self.title(key)].into_iter().chain(cells).collect()
    }

    /// ACTION above GOTO. As text, the titles are padded so that the two line up.
    fn write_transposed(&self, document: &mut Document<'_>) -> io::Result<()> {
        let mut widths = vec![0; 1 + self.view.states.len()];
        if document.format() == Format::Text {
            widths[0] = "ACTION".len();
            for row in self.keys.iter().map(|&key| self.transposed_row(key)) {
                let cells = widths.iter_mut().zip(row);
                cells.for_each(|(most, cell)| *most = width(&cell).max(*most));
            }
        }
        for keys in self.keys.chunk_by(|a, b| a.part() == b.part()) {
            let states = self.view.states.iter().zip(&widths[1..]);
            let states = states.map(|(state, &columns)| {
                Column::left(pad(&state.to_string(), columns)).under("state")
            });
            let part = Column::left(pad(keys[0].part(), widths[0]));
            let grid = Grid::new([part].into_iter().chain(states));
            document.grid(&grid, || keys.iter().map(|&key| self.transposed_row(key)))?;
        }
        Ok(())
    }

    /// CSV holds one grid, so each row names its part.
    fn write_transposed_flat(&self, document: &mut Document<'_>) -> io::Result<()> {
        let states = self.view.states.iter().map(StateId::to_string);
        let titles = ["part", "symbol"]
            .map(str::to_owned)
            .into_iter()
            .chain(states);
        let row = |&key: &Key| [vec![key.part().to_owned()], self.transposed_row(key)].concat();
        document.grid(&Grid::new(titles.map(Column::left)), || {
            self.keys.iter().map(row)
        })
    }
}

/// The symbols of the useful rules, and `$end`. Lark's table has useless rules too.
fn symbols(table: &Table) -> Vec<Symbol> {
    let (grammar, analysis) = (table.grammar(), table.analysis());
    let useful = grammar.rules().filter(|&rule| analysis.is_useful(rule));
    let used = useful.flat_map(|rule| grammar.rule(rule).rhs().iter().copied());
    let mut symbols: Vec<Symbol> = used.collect();
    let end = Symbol::from(TerminalId::END);
    symbols.push(end);
    if grammar.conventions().construction == Construction::Lark {
        for state in table.states() {
            symbols.extend(table.terminals(state).map(Symbol::from));
            symbols.extend(table.gotos(state).map(|(id, _)| Symbol::from(id)));
        }
    }
    symbols.sort_by_key(|&s| (matches!(s, Symbol::Nonterminal(_)), s == end, s));
    symbols.dedup();
    symbols
}
