//! How items and table cells are written in results.

use forkline::{Action, Grammar, Item, Symbol, TerminalId};

use super::Spelling;
use crate::output::{Style, paint};

/// How a cell names its actions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Cells {
    /// Shift and reduce: s2/r3, acc
    #[default]
    Sr,
    /// Push and reduce: P/R3, ACC
    Pr,
}

impl Cells {
    pub(crate) fn action(self, grammar: &Grammar, action: Action) -> String {
        match (self, action) {
            (Self::Sr, Action::Reduce(rule)) => format!("r{}", grammar.rule_number(rule)),
            (Self::Sr, _) => action.to_string(),
            (Self::Pr, Action::Shift(_)) => "P".to_owned(),
            (Self::Pr, _) => Self::Sr.action(grammar, action).to_uppercase(),
        }
    }

    /// `s2/r3`, painted if it is a conflict or accepts.
    pub(crate) fn cell(self, grammar: &Grammar, actions: impl Iterator<Item = Action>) -> String {
        joined(actions, |action| self.action(grammar, action))
    }

    /// The same without a shift's state, for a table that has that under GOTO.
    pub(crate) fn control(
        self,
        grammar: &Grammar,
        actions: impl Iterator<Item = Action>,
    ) -> String {
        joined(actions, |action| match (self, action) {
            (Self::Sr, Action::Shift(_)) => "s".to_owned(),
            _ => self.action(grammar, action),
        })
    }
}

fn joined(actions: impl Iterator<Item = Action>, spell: impl Fn(Action) -> String) -> String {
    let (mut text, mut style) = (String::new(), None);
    for action in actions {
        if !text.is_empty() {
            text.push('/');
            style = Some(Style::Bad);
        } else if action == Action::Accept {
            style = Some(Style::Good);
        }
        text += &spell(action);
    }
    match style {
        Some(style) => paint(style, text).to_string(),
        None => text,
    }
}

impl Spelling {
    /// `S → a • S b`, painted.
    pub(crate) fn item(&self, item: Item) -> String {
        self.dotted(item, |symbol| self.painted(symbol))
    }

    pub(crate) fn plain_item(&self, item: Item) -> String {
        self.dotted(item, |symbol| self.symbol(symbol).to_owned())
    }

    fn dotted(&self, item: Item, spell: impl Fn(Symbol) -> String) -> String {
        let rule = self.grammar().rule(item.rule());
        let mut words: Vec<String> = rule.rhs().iter().map(|&symbol| spell(symbol)).collect();
        words.insert(item.dot(), "•".to_owned());
        format!("{} → {}", spell(rule.lhs().into()), words.join(" "))
    }

    /// `a b $end`, painted.
    pub(crate) fn terminals(&self, terminals: impl Iterator<Item = TerminalId>) -> String {
        let words = end_last(terminals).map(|id| self.painted(id));
        Vec::from_iter(words).join(" ")
    }
}

/// Ascending terminals in the order that they are shown in: `$end` last.
pub(crate) fn end_last(
    terminals: impl Iterator<Item = TerminalId>,
) -> impl Iterator<Item = TerminalId> {
    let mut terminals = terminals.peekable();
    let end = terminals.next_if_eq(&TerminalId::END);
    terminals.chain(end)
}
