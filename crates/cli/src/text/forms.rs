//! The sentential forms of a rightmost derivation.

use forkline::conventions::SymbolSpacing;
use forkline::{NonterminalId, RuleId, Symbol};

use super::{Spelling, grouped};
use crate::output::{Style, paint};

/// A sentential form, split after its rightmost nonterminal.
pub(crate) struct Form<'a> {
    spelling: &'a Spelling,
    side: usize,
    open: Vec<Symbol>,
    /// Terminals, last first.
    settled: Vec<Symbol>,
}

impl<'a> Form<'a> {
    /// The start symbol. A long form shows `side` symbols on each side of the split: all forms in
    /// full would take quadratic space.
    pub(crate) fn new(spelling: &'a Spelling, side: usize) -> Self {
        let start = match spelling.grammar().is_augmented() {
            true => NonterminalId::ADDED_START,
            false => spelling.grammar().start(),
        };
        Self {
            spelling,
            side,
            open: vec![start.into()],
            settled: Vec::new(),
        }
    }

    pub(crate) fn apply(&mut self, rule: RuleId) -> &Self {
        while let Some(terminal @ Symbol::Terminal(_)) = self.open.pop() {
            self.settled.push(terminal);
        }
        self.open.extend(self.spelling.grammar().rule(rule).rhs());
        self
    }

    pub(crate) fn spell(&self) -> String {
        let length = self.open.len() + self.settled.len();
        let (mut before, mut after) = (0, 0);
        if length > self.side.saturating_mul(2) {
            before = self.open.len().saturating_sub(self.side);
            after = self.settled.len().saturating_sub(self.side);
        }
        let spacing = self.spelling.grammar().conventions().symbol_spacing;
        let shown = self.open[before..]
            .iter()
            .chain(self.settled[after..].iter().rev());
        let mut text = String::from(if length == 0 { "ε" } else { "" });
        if before > 0 {
            text += &format!("{} ", left_out(before));
        }
        for (place, &symbol) in shown.enumerate() {
            if place > 0 && spacing == SymbolSpacing::Spaced {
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
