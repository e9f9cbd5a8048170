//! A derivation as its sentential forms.

use std::io::{self, Write};

use forkline::RuleId;

use crate::output::{Style, paint};
use crate::text::{Direction, Form, Order, Spelling, width};

/// Symbols shown on each side of the nonterminal that is rewritten.
pub(super) const SIDE: usize = 40;

/// On one line if that fits in `columns`, else a line for each step.
pub(super) fn write(
    spelling: &Spelling,
    rules: &[RuleId],
    (order, direction): (Order, Direction),
    columns: usize,
    out: &mut (impl Write + ?Sized),
) -> io::Result<()> {
    let forms = || Form::new(spelling, order, SIDE).all(rules, direction);
    let arrow = direction.arrow();
    let one_line = forms().try_fold(String::new(), |line, (rule, form)| match rule {
        None => Some(form),
        Some(_) => Some(format!("{line} {arrow} {form}")).filter(|line| width(line) <= columns),
    });
    if let Some(line) = one_line {
        return writeln!(out, "{line}");
    }
    let last = rules.iter().max();
    let digits = last.map_or(0, |&rule| spelling.number(rule).to_string().len());
    forms().try_for_each(|(rule, form)| match rule {
        None => writeln!(out, "{:digits$}   {form}", ""),
        Some(rule) => {
            let number = paint(Style::Number, spelling.number(rule));
            writeln!(out, "{number:>digits$} {arrow} {form}")
        }
    })
}
