//! Which of LR(0), SLR(1), LALR(1) and LR(1) a grammar is.
//!
//! A class belongs to the rules alone, so these tables are built without precedence, and before
//! any tool's choices.

use std::io;

use forkline::{ConflictCounts, Grammar, LimitError, StateId, Table, TableKind};

use crate::commands::table::conflicts_phrase;
use crate::document::{Column, Document, Grid};
use crate::failure::{Failure, Status};
use crate::options::{GrammarOptions, KINDS, limit_message};
use crate::output::{Print, Progress, Style, paint};
use crate::text::plural;

pub(crate) struct Class {
    pub(crate) kind: TableKind,
    /// `None` if the table is past a limit and no smaller one tells.
    pub(crate) holds: Option<bool>,
    /// The table's states and conflicts.
    size: Result<(usize, ConflictCounts), LimitError>,
}

pub(crate) struct Classes {
    /// From LR(0) to LR(1).
    pub(crate) all: Vec<Class>,
    /// Whether it is LR(0) only because accepting looks at `$end`: a sentence can go on to a longer one.
    pub(crate) needs_end_marker: bool,
    has_precedence: bool,
}

impl Classes {
    pub(crate) fn of(options: &GrammarOptions, grammar: &Grammar) -> Result<Self, Failure> {
        let _progress = Progress::spinner("building all four tables");
        let before = grammar.tool().map(|_| grammar.before_choices());
        let grammar = before.as_ref().unwrap_or(grammar);
        let mut classes = Self {
            all: Vec::new(),
            needs_end_marker: false,
            has_precedence: grammar
                .rules()
                .any(|id| grammar.rule(id).precedence().is_some()),
        };
        for &(_, kind) in KINDS {
            let builder = Table::builder(grammar).kind(kind).precedence(false);
            let class = match builder.limits(options.limits()).build() {
                Ok(table) => {
                    let holds = table.conflict_counts().total() == 0;
                    classes.needs_end_marker |= kind == TableKind::Lr0 && holds && reads_on(&table);
                    let size = Ok((table.states().len(), table.conflict_counts()));
                    let holds = Some(holds);
                    Class { kind, holds, size }
                }
                Err(error) if kind == TableKind::Lr1 => Class {
                    kind,
                    holds: classes.all.last().and_then(lr1_by_lalr),
                    size: Err(error),
                },
                Err(error) => return Err(error.into()),
            };
            classes.all.push(class);
        }
        Ok(classes)
    }

    /// Prints the limit that left a class undecided, if one did.
    pub(super) fn report_if_undecided(&self) -> Status {
        let undecided = self.all.iter().find(|class| class.holds.is_none());
        match undecided.map(|class| class.size) {
            Some(Err(error)) => {
                let message = limit_message(error);
                message
                    .detail("whether the grammar is LR(1) is not known")
                    .print();
                Status::Limit
            }
            _ => Status::Fine,
        }
    }

    pub(super) fn write(&self, document: &mut Document<'_>) -> io::Result<()> {
        document.heading(match self.has_precedence {
            true => "Classes, without precedence",
            false => "Classes",
        })?;
        let grid = Grid::list([
            Column::left("class"),
            Column::left("verdict"),
            Column::right("states"),
            Column::left("conflicts"),
        ]);
        document.grid(&grid, || self.all.iter().map(Class::row))?;
        if self.needs_end_marker {
            document.label(
                "It is LR(0) only thanks to the end marker: the state that accepts on $end can also shift.",
            )?;
        }
        Ok(())
    }
}

impl Class {
    fn row(&self) -> Vec<String> {
        let verdict = match self.holds {
            Some(true) => paint(Style::Good, "yes"),
            Some(false) => paint(Style::Bad, "no"),
            None => paint(Style::Notice, "unknown"),
        };
        let (states, remark) = match self.size {
            Ok((states, counts)) => (plural(states, "state"), conflicts_phrase(counts)),
            Err(error) => {
                let reason = self.holds.map_or("", |_| "; LALR(1) tells");
                let remark = format!("past the limit on {}{reason}", error.limit());
                (String::new(), remark)
            }
        };
        vec![self.kind.to_string(), verdict.to_string(), states, remark]
    }
}

/// Merging LR(1) states can add only reduce/reduce conflicts, and removes none.
fn lr1_by_lalr(lalr: &Class) -> Option<bool> {
    let (_, counts) = lalr.size.ok()?;
    (counts.total() == 0 || counts.shift_reduce() > 0).then_some(counts.total() == 0)
}

/// Whether the state that accepts can also shift.
fn reads_on(table: &Table) -> bool {
    let accepting = table.goto(StateId::START, table.grammar().start());
    accepting.is_some_and(|state| table.shifts(state).len() > 0)
}
