//! Makes a matcher of each pattern, and one NFA of them all.

use std::cmp::Reverse;
use std::sync::Arc;

use forkline_table::conventions::CaseFolding;
use forkline_table::{Grammar, Limit, Limits, Pattern, TerminalId};
use regex_automata::PatternID;
use regex_automata::nfa::thompson::{self, NFA, WhichCaptures};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use super::{Matcher, Role};
use crate::scanner::lexer::{Lexer, has_regex};
use crate::scanner::lookaround::{self, Lookaround, Needs, RegexError};
use crate::scanner::offsets::is_word_character;
use crate::scanner::size::{self, SizeEstimate};
use crate::{Error, ErrorKind};

pub(super) struct Compiler<'a> {
    grammar: &'a Grammar,
    lexer: Lexer,
    limits: &'a Limits,
    has_regex: bool,
    inlines: bool,
    pub(super) patterns: Vec<Hir>,
    /// The patterns that are bodies of look-arounds.
    bodies: Vec<PatternID>,
    size: SizeEstimate,
    pub(super) has_long_words: bool,
    may_start_with_blank: bool,
}

impl<'a> Compiler<'a> {
    pub(super) fn new(
        grammar: &'a Grammar,
        lexer: Lexer,
        inlines: bool,
        limits: &'a Limits,
    ) -> Self {
        Self {
            grammar,
            lexer,
            limits,
            has_regex: has_regex(grammar),
            inlines,
            patterns: Vec::new(),
            bodies: Vec::new(),
            size: SizeEstimate::default(),
            has_long_words: false,
            may_start_with_blank: false,
        }
    }

    pub(super) fn compile(&mut self, id: TerminalId, pattern: &Pattern) -> Result<Matcher, Error> {
        let terminal = self.grammar.terminal(id);
        let name = terminal.name();
        let refuse = |fault: &str| {
            let place = terminal.location().map(|place| format!("{place}: "));
            let place = place.unwrap_or_default();
            Error::new(
                ErrorKind::Grammar,
                format!("{place}terminal {name} {fault}"),
            )
        };
        let offers_every_length = self.lexer == Lexer::All;
        let (hir, literal, needs) = match pattern {
            Pattern::Literal(text) => (Hir::literal(text.as_bytes()), Some(text), Needs::Nothing),
            Pattern::CaselessLiteral(text) => {
                (caseless(text, self.grammar), Some(text), Needs::Nothing)
            }
            Pattern::Regex(source) => {
                // Inlined look-around yields only the preferred match.
                let inlines = self.inlines && !offers_every_length && !terminal.is_reserved();
                let compiled =
                    lookaround::compile(name, source, inlines, self.limits, &mut self.size);
                let (hir, needs) = compiled.map_err(|fault| match fault {
                    RegexError::Malformed(fault) => refuse(&format!("has a bad pattern: {fault}")),
                    RegexError::Limit(error) => error.into(),
                })?;
                (hir, None, needs)
            }
            _ => return Err(refuse("has a kind of pattern that the scanner lacks")),
        };
        if hir.properties().minimum_len() == Some(0) {
            return Err(refuse("can match the empty text"));
        }
        self.has_long_words |= literal.is_some_and(|text| has_adjacent_letters(text));
        self.may_start_with_blank |=
            literal.is_none_or(|text| text.starts_with(char::is_whitespace));
        let is_regex = literal.is_none();
        let (lookaround, inlined) = match needs {
            Needs::Nothing => (None, None),
            Needs::Inlined(inlined) => (None, Some(inlined.place(|body| self.add_body(body)))),
            Needs::Exact(engine) => (Some(engine), None),
        };
        Ok(Matcher {
            role: Role::Token(id),
            owner: id,
            rank: (Reverse(terminal.priority()), is_regex),
            is_regex,
            yields_to_reserved: !terminal.is_reserved() && !pattern.lists_its_spellings(),
            is_keyword: self.lexer == Lexer::Longest
                && self.has_regex
                && literal.is_some_and(|text| text.chars().all(is_word_character)),
            offers_every_length,
            is_leftmost_first: !offers_every_length || has_lazy_repetition(&hir),
            lookaround: lookaround.map(Arc::new),
            inlined: inlined.map(Arc::new),
            pattern: self.add(hir),
        })
    }

    /// The matcher that skips the text of an ignored rule, which starts with one of these patterns.
    pub(super) fn rule(
        &mut self,
        id: TerminalId,
        first: &[PatternID],
        exact: Lookaround,
    ) -> Matcher {
        let hir = Hir::alternation(first.iter().map(|&it| self.patterns[it].clone()).collect());
        Matcher {
            owner: id,
            lookaround: Some(Arc::new(exact)),
            ..Matcher::auxiliary(Role::Skip, self.add(hir))
        }
    }

    /// The matcher that skips blanks, one at a time if a token might start with one. In real text,
    /// a line break that is a terminal is never skipped: to a calculator, `1 +` is a faulty line.
    pub(super) fn blank(&mut self) -> Matcher {
        let is_line_break = |id| matches!(self.grammar.terminal(id).pattern(), Some(Pattern::Literal(text)) if text == "\n");
        let source = if self.has_regex && self.grammar.terminals().any(is_line_break) {
            r"[\s--\n]"
        } else if self.may_start_with_blank {
            r"\s"
        } else {
            r"\s+"
        };
        let hir = regex_syntax::parse(source).expect("the patterns for blanks are well formed");
        Matcher::auxiliary(Role::Skip, self.add(hir))
    }

    fn add(&mut self, hir: Hir) -> PatternID {
        self.patterns.push(hir);
        PatternID::new_unchecked(self.patterns.len() - 1)
    }

    /// Equal bodies share a pattern: each `\b` has a class of all letters, and a grammar may have thousands.
    fn add_body(&mut self, hir: Hir) -> PatternID {
        let known = self.bodies.iter().find(|&&id| self.patterns[id] == hir);
        known.copied().unwrap_or_else(|| {
            let id = self.add(hir);
            self.bodies.push(id);
            id
        })
    }

    pub(super) fn nfa(&self) -> Result<NFA, Error> {
        let allowed = self.limits.get(Limit::ScannerSize);
        // Capture groups serve only as the markers of look-arounds.
        let captures = if self.bodies.is_empty() {
            WhichCaptures::None
        } else {
            WhichCaptures::All
        };
        let config = thompson::Config::new()
            .which_captures(captures)
            .nfa_size_limit(usize::try_from(allowed).ok());
        // The patterns are well formed, so only their size can be at fault.
        thompson::Compiler::new()
            .configure(config)
            .build_many_from_hir(&self.patterns)
            .map_err(|_| size::exceeded(self.limits, Limit::ScannerSize).into())
    }
}

fn caseless(text: &str, grammar: &Grammar) -> Hir {
    let any_case = |character: char| {
        let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
        if grammar.conventions().case_folding == CaseFolding::Unicode {
            class.case_fold_simple();
        } else if character.is_ascii() {
            let lower = character.to_ascii_lowercase();
            let upper = character.to_ascii_uppercase();
            class = ClassUnicode::new([lower, upper].map(|c| ClassUnicodeRange::new(c, c)));
        }
        Hir::class(Class::Unicode(class))
    };
    Hir::concat(text.chars().map(any_case).collect())
}

fn has_adjacent_letters(text: &str) -> bool {
    let mut pairs = text.chars().zip(text.chars().skip(1));
    pairs.any(|(first, second)| first.is_alphabetic() && second.is_alphabetic())
}

fn has_lazy_repetition(hir: &Hir) -> bool {
    let mut pending = vec![hir];
    while let Some(hir) = pending.pop() {
        if matches!(hir.kind(), HirKind::Repetition(repetition) if !repetition.greedy) {
            return true;
        }
        pending.extend(hir.kind().subs());
    }
    false
}
