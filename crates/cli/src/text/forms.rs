//! The sentential forms of a derivation.

use forkline::conventions::SymbolSpacing;
use forkline::{Grammar, NonterminalId, RuleId, Symbol};

use super::{Spelling, grouped};
use crate::output::{Style, paint};

/// Which nonterminal each step of a derivation rewrites.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    Rightmost,
    Leftmost,
}

impl Order {
    pub(crate) fn new(is_leftmost: bool) -> Self {
        if is_leftmost {
            Self::Leftmost
        } else {
            Self::Rightmost
        }
    }

    /// The rules of a rightmost derivation, in this order.
    pub(crate) fn arrange(self, grammar: &Grammar, rules: Vec<RuleId>) -> Vec<RuleId> {
        if self == Self::Rightmost {
            return rules;
        }
        // Each rule is followed by the rules of its children's subtrees, the last child's first.
        let children = |rule| {
            let symbols = grammar.rule(rule).rhs().iter();
            symbols.filter(|it| matches!(it, Symbol::Nonterminal(_)))
        };
        let mut ends = vec![0; rules.len()];
        for (place, &rule) in rules.iter().enumerate().rev() {
            ends[place] = children(rule).fold(place + 1, |child, _| ends[child]);
        }
        let (mut leftmost, mut pending) = (Vec::with_capacity(rules.len()), vec![0]);
        while let Some(place) = pending.pop() {
            leftmost.push(rules[place]);
            let mut child = place + 1;
            while child < ends[place] {
                pending.push(child);
                child = ends[child];
            }
        }
        leftmost
    }
}

/// Whether forms go from the start symbol to the sentence, or back as the parser reduces.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Derivation,
    Reduction,
}

impl Direction {
    pub(crate) fn arrow(self) -> char {
        match self {
            Self::Derivation => '⇒',
            Self::Reduction => '⇐',
        }
    }
}

/// A sentential form, split at the nonterminal that is rewritten next.
pub(crate) struct Form<'a> {
    spelling: &'a Spelling,
    order: Order,
    side: usize,
    /// The symbols from the far end up to the split.
    open: Vec<Symbol>,
    /// The terminals from the near end up to the split.
    settled: Vec<Symbol>,
}

impl<'a> Form<'a> {
    /// The start symbol. A long form shows `side` symbols on each side of the split: all forms in
    /// full would take quadratic space.
    pub(crate) fn new(spelling: &'a Spelling, order: Order, side: usize) -> Self {
        let start = match spelling.grammar().is_augmented() {
            true => NonterminalId::ADDED_START,
            false => spelling.grammar().start(),
        };
        Self {
            spelling,
            order,
            side,
            open: vec![start.into()],
            settled: Vec::new(),
        }
    }

    /// The forms of the derivation by `rules`, each but the first with the rule that leads to it.
    pub(crate) fn all(
        mut self,
        rules: &'a [RuleId],
        direction: Direction,
    ) -> impl Iterator<Item = (Option<RuleId>, String)> {
        // How many terminals were settled before each step that is still to be taken back.
        let mut settled = Vec::new();
        for &rule in rules.iter().filter(|_| direction == Direction::Reduction) {
            settled.push(self.settled.len());
            self.apply(rule);
        }
        let first = (None, self.spell());
        std::iter::once(first).chain(rules.iter().map(move |&next| match settled.pop() {
            Some(before) => {
                let rule = rules[settled.len()];
                self.take_back(rule, before);
                (Some(rule), self.spell())
            }
            None => {
                self.apply(next);
                (Some(next), self.spell())
            }
        }))
    }

    fn apply(&mut self, rule: RuleId) {
        while let Some(terminal @ Symbol::Terminal(_)) = self.open.pop() {
            self.settled.push(terminal);
        }
        let symbols = self.spelling.grammar().rule(rule).rhs();
        match self.order {
            Order::Rightmost => self.open.extend(symbols),
            Order::Leftmost => self.open.extend(symbols.iter().rev()),
        }
    }

    fn take_back(&mut self, rule: RuleId, settled: usize) {
        let rule = self.spelling.grammar().rule(rule);
        self.open.truncate(self.open.len() - rule.rhs().len());
        self.open.push(rule.lhs().into());
        self.open.extend(self.settled.drain(settled..).rev());
    }

    fn spell(&self) -> String {
        let (left, right) = match self.order {
            Order::Rightmost => (&self.open, &self.settled),
            Order::Leftmost => (&self.settled, &self.open),
        };
        let length = left.len() + right.len();
        let (mut before, mut after) = (0, 0);
        if length > self.side.saturating_mul(2) {
            before = left.len().saturating_sub(self.side);
            after = right.len().saturating_sub(self.side);
        }
        let spacing = self.spelling.grammar().conventions().symbol_spacing;
        let shown = left[before..].iter().chain(right[after..].iter().rev());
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
