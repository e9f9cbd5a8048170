//! The report's ACTION and GOTO table.

use std::collections::BTreeSet;
use std::io::{self, Write};

use forkline::{Action, NonterminalId, StackGraph, StateId, Symbol, TerminalId};

use super::Page;
use crate::commands::table::conflicts_phrase;
use crate::picture::Markup;
use crate::text::{Cells, end_last, plural};

/// A browser takes seconds over a larger table.
const MAX_CELLS: usize = 60_000;

/// Some rows and columns of the table.
struct Part {
    states: Vec<StateId>,
    terminals: Vec<TerminalId>,
    nonterminals: Vec<NonterminalId>,
}

impl Part {
    fn fits(&self) -> bool {
        self.states
            .len()
            .saturating_mul(self.terminals.len() + self.nonterminals.len())
            <= MAX_CELLS
    }

    /// What one parse looks at.
    fn used_by(stack: &StackGraph) -> Self {
        let states: BTreeSet<_> = stack.nodes().iter().map(|node| node.state()).collect();
        let terminals: BTreeSet<_> = stack.steps().iter().map(|step| step.terminal()).collect();
        let nonterminals = stack.edges().iter().filter_map(|edge| match edge.symbol() {
            Symbol::Nonterminal(id) => Some(id),
            Symbol::Terminal(_) => None,
        });
        Self {
            states: states.into_iter().collect(),
            terminals: end_last(terminals.into_iter()).collect(),
            nonterminals: BTreeSet::from_iter(nonterminals).into_iter().collect(),
        }
    }
}

/// The id of a cell's element.
pub(super) fn cell_id(state: StateId, symbol: impl Into<Symbol>) -> String {
    match symbol.into() {
        Symbol::Terminal(id) => format!("a{state}-{}", id.index()),
        Symbol::Nonterminal(id) => format!("g{state}-{}", id.index()),
    }
}

impl Page<'_> {
    pub(super) fn action_table(&mut self, stack: Option<&StackGraph>) -> io::Result<()> {
        let (table, grammar) = (self.table, self.table.grammar());
        self.open_section("Table")?;
        let (states, conflicts) = (
            plural(table.states().len(), "state"),
            conflicts_phrase(table.conflict_counts()),
        );
        let conflicts = anstream::adapter::strip_str(&conflicts);
        writeln!(self.out, "<p>{}, {states}, {conflicts}.</p>", table.kind())?;
        let is_column = |&id: &TerminalId| {
            !grammar.terminal(id).is_ignored()
                || table.states().any(|state| table.shift(state, id).is_some())
        };
        let whole = Part {
            states: table.states().collect(),
            terminals: end_last(grammar.terminals()).filter(is_column).collect(),
            nonterminals: grammar.nonterminals().skip(1).collect(),
        };
        if whole.fits() {
            self.cells(&whole)?;
        } else if let Some(used) = stack.map(Part::used_by).filter(Part::fits) {
            self.remark("Only the rows and columns that this input uses are here; forkline table prints them all.")?;
            self.cells(&used)?;
        } else {
            self.remark("The table is too large for a page; forkline table prints it.")?;
        }
        self.close_section()
    }

    fn cells(&mut self, part: &Part) -> io::Result<()> {
        write!(
            self.out,
            r#"<div class="scroll" tabindex="0"><table id="cells"><thead><tr><td>"#
        )?;
        for (title, columns) in [
            ("ACTION", part.terminals.len()),
            ("GOTO", part.nonterminals.len()),
        ] {
            if columns > 0 {
                write!(self.out, r#"<th colspan="{columns}">{title}"#)?;
            }
        }
        write!(self.out, "\n<tr><th>state")?;
        let terminals = part.terminals.iter().map(|&id| Symbol::from(id));
        for symbol in terminals.chain(part.nonterminals.iter().map(|&id| id.into())) {
            write!(self.out, "<th>{}", Markup(self.spelling.symbol(symbol)))?;
        }
        writeln!(self.out, "<tbody>")?;
        for &state in &part.states {
            write!(self.out, "<tr><th>{state}")?;
            for &terminal in &part.terminals {
                let actions: Vec<Action> = self.table.actions(state, terminal).collect();
                let class = match actions[..] {
                    [] => {
                        write!(self.out, "<td>")?;
                        continue;
                    }
                    [Action::Accept] => r#" class="yes""#,
                    [_] => "",
                    _ => r#" class="conflict""#,
                };
                let spell = |&action| Cells::Sr.action(self.table.grammar(), action);
                let text = Vec::from_iter(actions.iter().map(spell)).join("/");
                write!(
                    self.out,
                    r#"<td id="{}"{class}>{text}"#,
                    cell_id(state, terminal)
                )?;
            }
            for &nonterminal in &part.nonterminals {
                match self.table.goto(state, nonterminal) {
                    Some(to) => {
                        write!(self.out, r#"<td id="{}">{to}"#, cell_id(state, nonterminal))?
                    }
                    None => write!(self.out, "<td>")?,
                }
            }
            writeln!(self.out)?;
        }
        writeln!(self.out, "</table></div>")
    }
}
