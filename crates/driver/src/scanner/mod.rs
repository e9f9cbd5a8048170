//! From text to terminals. In reading order:
//!
//! - [`matchers`] compiles the terminals' patterns into one NFA, and [`lookaround`] those that are
//!   more than a plain regex.
//! - [`dfa`] runs, as a lazy DFA, the matchers that the parser's states have a use for.
//! - [`search`] runs that DFA from one offset, and [`candidates`] ranks its matches. This defines what a
//!   token is. [`order`] ranks them as Lark's lexers do, and [`one_by_one`] hands those out singly.
//! - [`dfa_cache`] is the fast path: a flat table that gives the same answer wherever one token
//!   wins outright, which is nearly everywhere.
//! - [`text_source`] serves one input from those two, from [`words`] if the input is a list of
//!   terminal names, and from [`indent`] if indentation counts.
//! - [`gaps`] and [`ignored_rule`] serve `%noignore` and `%ignore rule`, and [`unfinished`] completion.
//! - [`modal`] takes the place of the first three for a grammar with a lexer of its own.

mod broad;
mod candidates;
mod dfa;
mod dfa_cache;
mod gaps;
mod ignored_rule;
mod indent;
mod lexer;
mod lookaround;
mod matchers;
mod modal;
mod offsets;
mod one_by_one;
mod order;
mod outmatched;
mod search;
mod size;
#[cfg(test)]
mod tests;
mod text_source;
mod unfinished;
mod words;

use forkline_table::conventions::{Choice, TokenChoice};
use forkline_table::{Limits, Table, TerminalId};

pub(crate) use self::gaps::{Doubts, Gap, Gaps};
use self::indent::Indenter;
pub use self::lexer::Lexer;
use self::matchers::Matchers;
pub(crate) use self::matchers::Spelling;
use self::modal::ModalLexer;
pub use self::one_by_one::OrderedMatch;
use self::order::{Order, Tried};
pub use self::outmatched::Outmatched;
use self::text_source::InputForm;
pub(crate) use self::text_source::{ScanCache, TextSource};
pub(crate) use self::unfinished::Unfinished;
use self::words::Words;
use crate::source::Skipping;
use crate::{Error, ErrorKind};

/// A grammar's compiled terminals. Threads share it; whatever changes is in a [`ScanCache`].
#[derive(Debug)]
pub(crate) struct Scanner {
    matchers: Matchers,
    /// Present if input may be a list of terminal names. Under any lexer but [`Lexer::Words`], each
    /// input's own look then decides how it is read.
    words: Option<Words>,
    indenter: Option<Indenter>,
    modal: Option<ModalLexer>,
}

impl Scanner {
    /// Without a `lexer`, the grammar's conventions choose one. Without `inlines`, all look-around is
    /// left to the exact engines.
    pub(crate) fn new(
        table: &Table,
        lexer: Option<Lexer>,
        indent: bool,
        inlines: bool,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let grammar = table.grammar();
        if indent && lexer == Some(Lexer::Words) {
            let message =
                "the words lexer reads names of terminals, so it cannot follow indentation";
            return Err(Error::new(ErrorKind::Argument, message));
        }
        let conventions = grammar.conventions();
        if let (Some(_), Some(tool)) = (lexer, grammar.tool())
            && matches!(
                conventions.token_choice,
                TokenChoice::FirstInOrder | TokenChoice::EachOrSkip
            )
        {
            let message = format!("{tool} has a lexer of its own, so no other can be chosen");
            return Err(Error::new(ErrorKind::Argument, message));
        }
        let rules = grammar.lexer_rules();
        if rules.is_some() && (indent || lexer.is_some_and(|lexer| lexer != Lexer::Words)) {
            let message = "an ANTLR lexer cuts the text by its own rules, \
                so no other lexer can be chosen, and indentation cannot be followed";
            return Err(Error::new(ErrorKind::Argument, message));
        }
        let indenter = indent.then(|| Indenter::new(table)).transpose()?;
        let reads_names = !indent && lexer::reads_names(grammar);
        let may_read_words = lexer.map_or(reads_names, |lexer| lexer == Lexer::Words);
        let lexer = lexer.unwrap_or_else(|| Lexer::default_for(grammar));
        let newline = indenter.as_ref().map(|indenter| indenter.terminals()[0]);
        let mut matchers = Matchers::new(table, lexer, reads_names, newline, inlines, limits)?;
        match conventions.token_choice {
            TokenChoice::FirstInOrder => Order::impose(&mut matchers, Tried::ByState, newline)?,
            // Lark's dynamic lexer can have no indenter, so Lark then takes its basic lexer.
            TokenChoice::EachOrSkip if indent && conventions.choice != Choice::EveryReading => {
                Order::impose(&mut matchers, Tried::All, newline)?;
            }
            TokenChoice::EachOrSkip => matchers.skipping = Skipping::Always,
            _ => {}
        }
        Ok(Self {
            matchers,
            words: may_read_words.then(|| Words::new(grammar)),
            indenter,
            modal: rules.map(|rules| ModalLexer::new(rules, limits)),
        })
    }

    pub(crate) fn lexer(&self) -> Lexer {
        self.matchers.lexer
    }

    /// How each terminal is spelt, if the grammar needs no scanner: its tokens are whatever matches.
    pub(crate) fn spellings(&self) -> Option<&[Spelling]> {
        let is_plain =
            self.words.is_none() && self.indenter.is_none() && self.matchers.order.is_none();
        self.matchers.spellings.as_deref().filter(|_| is_plain)
    }

    pub(crate) fn outmatched(&self) -> Vec<Outmatched> {
        outmatched::outmatched(&self.matchers)
    }

    pub(crate) fn outmatched_by_ignored_text(&self) -> Vec<Outmatched> {
        outmatched::outmatched_by_ignored_text(&self.matchers)
    }

    /// Where nothing may be skipped, if some rule is under `%noignore`.
    pub(crate) fn gaps(&self) -> Option<&Gaps> {
        self.matchers.gaps.as_ref()
    }

    /// The newline, indent and dedent terminals, if indentation is followed.
    pub(crate) fn indentation(&self) -> Option<[TerminalId; 3]> {
        self.indenter.as_ref().map(Indenter::terminals)
    }

    /// A stack of modes for each mode that a token can start in, the lexer's first mode first.
    pub(crate) fn modes(&self) -> impl Iterator<Item = Vec<u32>> {
        let count = self.modal.as_ref().map_or(1, ModalLexer::mode_count);
        std::iter::once(vec![0]).chain((1..count).map(|mode| vec![0, mode]))
    }

    /// The tokens of `text`, which is within the limit on input size. A cache serves one scanner.
    pub(crate) fn source<'a>(&'a self, cache: &'a mut ScanCache, text: &'a str) -> TextSource<'a> {
        debug_assert!(u32::try_from(text.len()).is_ok(), "offsets have 32 bits");
        let form = self.form_of(text, cache);
        cache.begin_input();
        TextSource::new(&self.matchers, form, cache, text)
    }

    fn form_of(&self, text: &str, cache: &mut ScanCache) -> InputForm<'_> {
        let Some(words) = &self.words else {
            let indented = self.indenter.as_ref().map(InputForm::Indented);
            let modal = self.modal.as_ref().map(InputForm::Modal);
            return indented.or(modal).unwrap_or(InputForm::Plain);
        };
        if self.lexer() == Lexer::Words || words.knows_all(text, &mut cache.word_trie) {
            InputForm::Words(words)
        } else if self.matchers.has_long_words && text.trim().contains(char::is_whitespace) {
            InputForm::WholeWords
        } else {
            InputForm::Plain
        }
    }
}
