//! How the steps of a trace are written, in its grids and in its picture.

use forkline::trace::Step;
use forkline::{Action, StateId, TerminalId, Token};

use super::{Cells, Spelling, clip, escape, in_prose, quote, width};
use crate::output::{Style, paint};

/// Unless asked for in full, a step shows this much of its stack and of the input.
const STACK_COLUMNS: usize = 64;
const CHARACTERS: usize = 32;

#[derive(Clone, Copy)]
pub(crate) struct StepSpelling<'a> {
    pub(crate) spelling: &'a Spelling,
    /// The input.
    pub(crate) text: &'a str,
    /// Without them, actions are words.
    pub(crate) cells: Option<Cells>,
    pub(crate) is_full: bool,
}

impl StepSpelling<'_> {
    pub(crate) fn at_most(self, most: usize) -> usize {
        if self.is_full { usize::MAX } else { most }
    }

    /// `0 a 2 S 4`, painted.
    pub(crate) fn stack(self, step: Step<'_>) -> String {
        let (mut words, mut columns) = (Vec::new(), 0);
        let mut bottom = paint(Style::Faint, StateId::START).to_string();
        for (symbol, state) in step.stack() {
            let symbol = self.spelling.painted(symbol);
            let word = format!("{symbol} {}", paint(Style::Faint, state));
            columns += width(&word) + 1;
            if columns > self.at_most(STACK_COLUMNS) && !words.is_empty() {
                bottom = "…".to_owned();
                break;
            }
            words.push(word);
        }
        words.push(bottom);
        words.reverse();
        words.join(" ")
    }

    /// What is left to read.
    pub(crate) fn input(self, step: Step<'_>) -> String {
        let rest = self.text.get(step.offset()..).unwrap_or("");
        let end = self.spelling.symbol(TerminalId::END);
        match rest.char_indices().nth(self.at_most(CHARACTERS)) {
            Some((cut, _)) => format!("{}…", escape(&rest[..cut])),
            None if rest.is_empty() => end.to_owned(),
            // The empty word is written only where there is nothing else.
            None if matches!(end, "ε" | "ϵ" | "λ") => escape(rest).into_owned(),
            None => format!("{} {end}", escape(rest)),
        }
    }

    pub(crate) fn action(self, action: Action) -> String {
        match (self.cells, action) {
            (Some(cells), _) => cells.action(self.spelling.grammar(), action),
            (None, Action::Shift(state)) => format!("shift {state}"),
            (None, Action::Reduce(rule)) => format!("reduce {}", self.spelling.number(rule)),
            (None, _) => "accept".to_owned(),
        }
    }

    /// A token's terminal, and its text if that says more.
    pub(crate) fn lookahead(self, token: Token) -> String {
        let grammar = self.spelling.grammar();
        let terminal = in_prose(grammar, token.terminal());
        match self.text.get(token.span().range()) {
            Some(text) if !text.is_empty() && text != grammar.name(token.terminal()) => {
                format!("{terminal} {}", quote(&clip(text, CHARACTERS)))
            }
            _ => terminal,
        }
    }
}
