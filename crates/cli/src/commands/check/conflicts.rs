//! The conflicts of the table, and those that the grammar says it has.

use std::io;

use forkline::{Action, Conflict, Table, TableKind};

use super::Cut;
use crate::commands::table::{conflicts_phrase, summary};
use crate::document::{Column, Document, Grid};
use crate::options::GrammarOptions;
use crate::output::{Message, Style, paint};
use crate::text::{Cells, Spelling, grouped};

const FEW_CONFLICTS: usize = 10;

pub(super) fn write(
    document: &mut Document<'_>,
    table: &Table,
    spelling: &Spelling,
    cut: Cut,
) -> io::Result<()> {
    // There can be millions, so count only as far as it matters.
    let most = 3 * FEW_CONFLICTS + 1;
    let count = table.conflicts().take(most).count();
    if count == 0 {
        return document.paragraph(&paint(Style::Heading, summary(table)).to_string());
    }
    document.heading(&summary(table))?;
    let is_cut = cut.rows(count, FEW_CONFLICTS) < count;
    let shown = if is_cut { FEW_CONFLICTS } else { usize::MAX };
    let row = |conflict: Conflict<'_>| {
        let rules = conflict.actions().filter_map(|action| match action {
            Action::Reduce(rule) => Some(format!("{rule}: {}", spelling.rule(rule))),
            _ => None,
        });
        vec![
            format!("state {}", paint(Style::Number, conflict.state())),
            format!("on {}", spelling.painted(conflict.terminal())),
            Cells::Sr.cell(conflict.actions()),
            Vec::from_iter(rules).join(";  "),
        ]
    };
    let grid = Grid::list(["state", "terminal", "cell", "rules"].map(Column::left));
    document.grid(&grid, || table.conflicts().take(shown).map(row))?;
    if is_cut {
        document.label(&paint(Style::Faint, "… --full shows all").to_string())?;
    }
    Ok(())
}

/// The shift/reduce and reduce/reduce conflicts that the grammar declares. As in Bison, to declare
/// one sort is to expect none of the other.
pub(super) fn expected(table: &Table) -> Option<(usize, usize)> {
    let (shift, reduce) = table.grammar().expected_conflicts();
    shift
        .or(reduce)
        .map(|_| (shift.unwrap_or(0), reduce.unwrap_or(0)))
}

/// `%expect` speaks of Yacc's table: LALR(1), with precedence.
pub(super) fn warn_if_unexpected(table: &Table, options: &GrammarOptions) {
    let counts = table.conflict_counts();
    let found = (counts.shift_reduce(), counts.reduce_reduce());
    let applies = table.kind() == TableKind::Lalr && options.precedence();
    if let Some(expected) = expected(table).filter(|&expected| applies && expected != found) {
        let (shift, reduce) = (grouped(expected.0), grouped(expected.1));
        let message = Message::warning(format!(
            "the table has {}, but %expect and %expect-rr declare {shift} shift/reduce and \
             {reduce} reduce/reduce",
            conflicts_phrase(counts),
        ));
        let lines = match found {
            (shift, 0) if expected.1 == 0 => format!("`%expect {shift}`"),
            (shift, reduce) => format!("`%expect {shift}` and `%expect-rr {reduce}`"),
        };
        message
            .help(format!("if that is meant, write {lines}"))
            .print();
    }
}
