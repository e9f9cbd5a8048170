//! A rightmost derivation as its sentential forms.

use std::io::{self, Write};

use forkline::RuleId;

use crate::output::{Style, paint};
use crate::text::{Form, Spelling, width};

/// Symbols shown on each side of the rightmost nonterminal.
const SIDE: usize = 40;

/// On one line if that fits in `columns`, else a line for each step.
pub(super) fn write(
    spelling: &Spelling,
    rules: &[RuleId],
    columns: usize,
    out: &mut (impl Write + ?Sized),
) -> io::Result<()> {
    if let Some(line) = on_one_line(spelling, rules, columns) {
        return writeln!(out, "{line}");
    }
    let digits = rules
        .iter()
        .max()
        .map_or(0, |&rule| spelling.number(rule).to_string().len());
    let mut form = Form::new(spelling, SIDE);
    writeln!(out, "{:digits$}   {}", "", form.spell())?;
    for &rule in rules {
        writeln!(
            out,
            "{:>digits$} ⇒ {}",
            paint(Style::Number, spelling.number(rule)),
            form.apply(rule).spell()
        )?;
    }
    Ok(())
}

fn on_one_line(spelling: &Spelling, rules: &[RuleId], columns: usize) -> Option<String> {
    let mut form = Form::new(spelling, SIDE);
    let start = form.spell();
    rules.iter().try_fold(start, |line, &rule| {
        Some(format!("{line} ⇒ {}", form.apply(rule).spell())).filter(|line| width(line) <= columns)
    })
}
