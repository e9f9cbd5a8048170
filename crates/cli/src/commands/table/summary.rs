//! What `table` and `check` both say: the numbered rules, and the size of a table.

use std::io;

use forkline::{Analysis, ConflictCounts, RuleId, Shape, Table};

use crate::commands::choice::settlers;
use crate::document::{Column, Document, Grid};
use crate::output::{Style, paint};
use crate::text::{Spelling, grouped, plural};

/// `LALR(1) table: 8 states, 2 shift/reduce conflicts`.
pub(crate) fn summary(table: &Table) -> String {
    let states = plural(table.states().len(), "state");
    let conflicts = conflicts_phrase(table.conflict_counts());
    let after = match table.uses_precedence() {
        true => format!(" after {}", settlers(table, "and")),
        false => String::new(),
    };
    format!("{} table: {states}, {conflicts}{after}", table.kind())
}

pub(crate) fn conflicts_phrase(counts: ConflictCounts) -> String {
    match (counts.shift_reduce(), counts.reduce_reduce()) {
        (0, 0) => "no conflicts".to_owned(),
        (shift, 0) => plural(shift, "shift/reduce conflict"),
        (0, reduce) => plural(reduce, "reduce/reduce conflict"),
        (shift, reduce) => {
            let (shift, reduce) = (grouped(shift), grouped(reduce));
            format!("{shift} shift/reduce and {reduce} reduce/reduce conflicts")
        }
    }
}

/// The first `most` rules, each marked if it is not simply as written.
pub(crate) fn write_rules(
    document: &mut Document<'_>,
    spelling: &Spelling,
    analysis: &Analysis,
    most: usize,
) -> io::Result<()> {
    let grammar = spelling.grammar();
    let row = |id: RuleId| {
        let shape = grammar.nonterminal(grammar.rule(id).lhs()).shape();
        let remark = match id {
            RuleId::START if grammar.is_augmented() => "(start rule)",
            RuleId::START => "(added)",
            _ if grammar.nonterminal(grammar.rule(id).lhs()).is_ignored() => "(ignored text)",
            _ if !analysis.is_useful(id) => "(useless)",
            _ if shape == Shape::Helper => "(helper)",
            _ => "",
        };
        let mut rule = spelling.rule(id);
        if !remark.is_empty() {
            rule += &format!("  {}", paint(Style::Faint, remark));
        }
        vec![paint(Style::Number, spelling.number(id)).to_string(), rule]
    };
    let grid = Grid::list([Column::right("number"), Column::left("rule")]);
    document.grid(&grid, || grammar.rules().take(most).map(row))
}
