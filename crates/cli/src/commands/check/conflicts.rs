//! The conflicts of the table, and those that the grammar says it has.

use std::io;

use forkline::{Action, Conflict, Table, TableKind};

use super::Cut;
use crate::commands::table::{conflicts_phrase, summary};
use crate::document::{Column, Document, Grid};
use crate::options::GrammarOptions;
use crate::output::{Message, Print, Style, paint};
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
            Action::Reduce(rule) => Some(format!(
                "{}: {}",
                spelling.number(rule),
                spelling.rule(rule)
            )),
            _ => None,
        });
        vec![
            format!("state {}", paint(Style::Number, conflict.state())),
            format!("on {}", spelling.painted(conflict.terminal())),
            Cells::Sr.cell(table.grammar(), conflict.actions()),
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

/// `%expect` speaks of Yacc's table: LALR(1), with precedence.
pub(super) fn warn_if_unexpected(table: &Table, options: &GrammarOptions) {
    let counts = table.conflict_counts();
    let expected = table.grammar().expected_conflicts();
    let applies = table.kind() == TableKind::Lalr && options.precedence();
    if let Some(expected) = expected.filter(|&expected| applies && expected != counts) {
        let (shift, reduce) = (
            grouped(expected.shift_reduce()),
            grouped(expected.reduce_reduce()),
        );
        let message = Message::warning(format!(
            "the table has {}, but %expect and %expect-rr declare {shift} shift/reduce and \
             {reduce} reduce/reduce",
            conflicts_phrase(counts),
        ));
        let lines = match (counts.shift_reduce(), counts.reduce_reduce()) {
            (shift, 0) if expected.reduce_reduce() == 0 => format!("`%expect {shift}`"),
            (shift, reduce) => format!("`%expect {shift}` and `%expect-rr {reduce}`"),
        };
        message
            .help(format!("if that is meant, write {lines}"))
            .print();
    }
}
