//! What all inputs of one command share.

use std::sync::{Mutex, OnceLock, PoisonError};

use forkline::{NonterminalId, Parser};

use super::args::Args;
use crate::failure::Failure;
use crate::output::{Output, Style, paint};
use crate::text::{Spelling, escape};

pub(super) struct Session<'a> {
    pub(super) args: &'a Args,
    pub(super) parser: &'a Parser,
    /// Under `--show ambiguities --like`, the parser for all that the tool chooses from.
    pub(super) before_choices: Option<&'a Parser>,
    pub(super) leaves: Vec<NonterminalId>,
    /// That `--like` would choose among an input's derivations.
    choice_hint: OnceLock<Option<String>>,
    /// That `--like` would change a rejection, with the input's name and line.
    rejection_hint: Mutex<Option<(String, Option<usize>, String)>>,
    /// A count needs none, and a large grammar has many symbols to spell.
    spelling: OnceLock<Spelling>,
    pub(super) is_terminal: bool,
    pub(super) width: usize,
}

impl<'a> Session<'a> {
    pub(super) fn new(
        args: &'a Args,
        parser: &'a Parser,
        before_choices: Option<&'a Parser>,
        out: &Output,
    ) -> Result<Self, Failure> {
        Ok(Self {
            args,
            parser,
            before_choices,
            leaves: args.results.leaves.find(parser.grammar())?,
            choice_hint: OnceLock::new(),
            rejection_hint: Mutex::default(),
            spelling: OnceLock::new(),
            is_terminal: out.is_terminal(),
            width: out.width(),
        })
    }

    pub(super) fn spelling(&self) -> &Spelling {
        // Ambiguities are shown in the forest before a tool's choices, which may have other helpers.
        let parser = self.before_choices.unwrap_or(self.parser);
        self.spelling
            .get_or_init(|| Spelling::new(parser.grammar()))
    }

    /// Notes that an input has several derivations.
    pub(super) fn note_choice(&self) {
        self.choice_hint
            .get_or_init(|| self.args.options.choice_hint(self.parser));
    }

    /// Keeps the hint of the input that sorts first, whichever thread finds it.
    pub(super) fn note_rejection(&self, name: &str, line: Option<usize>, hint: &str) {
        let new = (name.to_owned(), line, hint.to_owned());
        let mut kept = self
            .rejection_hint
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        *kept = kept.take().into_iter().chain([new]).min();
    }

    /// A word on `--like`, which is said once, after all results.
    pub(super) fn closing_note(&self) -> Option<String> {
        let kept = self
            .rejection_hint
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let spelt = kept
            .as_ref()
            .map(|(name, line, hint)| format!("{}: {hint}", place(name, *line)));
        spelt.or_else(|| self.choice_hint.get()?.clone())
    }

    pub(super) fn has_many_files(&self) -> bool {
        self.args.inputs.files.len() > 1
    }

    pub(super) fn has_many_inputs(&self) -> bool {
        self.has_many_files() || self.args.inputs.lines
    }

    /// What tells this input's result from the others'. Counts of one file's lines stand bare.
    pub(super) fn prefix(&self, name: &str, line: Option<usize>) -> String {
        if self.has_many_files() || self.has_many_inputs() && !self.args.results.count {
            format!("{}: ", paint(Style::Heading, escape(&place(name, line))))
        } else {
            String::new()
        }
    }
}

/// An input's name, and its line under `--lines`.
pub(super) fn place(name: &str, line: Option<usize>) -> String {
    match line {
        Some(line) => format!("{name}:{line}"),
        None => name.to_owned(),
    }
}
