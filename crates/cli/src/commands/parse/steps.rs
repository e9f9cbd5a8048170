//! A rightmost derivation as its sentential forms.

use std::io::{self, Write};

use forkline::{Notation, RuleId, Symbol};

use crate::output::{Style, paint};
use crate::text::{Spelling, grouped, width};

/// Symbols shown on each side of the rightmost nonterminal. Whole forms would take quadratic space.
const SIDE: usize = 40;

/// A sentential form, split after its rightmost nonterminal.
struct Form<'a> {
    spelling: &'a Spelling,
    open: Vec<Symbol>,
    /// Terminals, last first.
    settled: Vec<Symbol>,
}

impl<'a> Form<'a> {
    fn new(spelling: &'a Spelling) -> Self {
        Self {
            spelling,
            open: vec![spelling.grammar().start().into()],
            settled: Vec::new(),
        }
    }

    fn apply(&mut self, rule: RuleId) -> &Self {
        while let Some(terminal @ Symbol::Terminal(_)) = self.open.pop() {
            self.settled.push(terminal);
        }
        self.open.extend(self.spelling.grammar().rule(rule).rhs());
        self
    }

    fn spell(&self) -> String {
        let length = self.open.len() + self.settled.len();
        let (mut before, mut after) = (0, 0);
        if length > 2 * SIDE {
            before = self.open.len().saturating_sub(SIDE);
            after = self.settled.len().saturating_sub(SIDE);
        }
        let is_compact = self.spelling.grammar().notation() == Some(Notation::Compact);
        let shown = self.open[before..]
            .iter()
            .chain(self.settled[after..].iter().rev());
        let mut text = String::from(if length == 0 { "ε" } else { "" });
        if before > 0 {
            text += &format!("{} ", left_out(before));
        }
        for (place, &symbol) in shown.enumerate() {
            if place > 0 && !is_compact {
                text.push(' ');
            }
            self.spelling.push_painted(symbol, &mut text);
        }
        if after > 0 {
            text += &format!(" {}", left_out(after));
        }
        text
    }
}

fn left_out(symbols: usize) -> impl std::fmt::Display {
    paint(Style::Faint, format!("⟨{} more⟩", grouped(symbols)))
}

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
    let digits = rules.iter().max().map_or(0, |rule| rule.to_string().len());
    let mut form = Form::new(spelling);
    writeln!(out, "{:digits$}   {}", "", form.spell())?;
    for &rule in rules {
        writeln!(
            out,
            "{:>digits$} ⇒ {}",
            paint(Style::Number, rule),
            form.apply(rule).spell()
        )?;
    }
    Ok(())
}

fn on_one_line(spelling: &Spelling, rules: &[RuleId], columns: usize) -> Option<String> {
    let mut form = Form::new(spelling);
    let start = form.spell();
    rules.iter().try_fold(start, |line, &rule| {
        Some(format!("{line} ⇒ {}", form.apply(rule).spell())).filter(|line| width(line) <= columns)
    })
}
