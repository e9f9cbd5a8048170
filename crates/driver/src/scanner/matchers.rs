//! The ways to match text, compiled into one NFA in which each keeps a start of its own.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use forkline_table::conventions::CaseFolding;
use forkline_table::{Grammar, Limit, Limits, Pattern, Symbol, TerminalId};
use regex_automata::PatternID;
use regex_automata::nfa::thompson::{self, NFA, WhichCaptures};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use super::lookaround::{self, Fault, Lookaround};
use super::size::Size;
use super::{Lexer, is_word_character, words};
use crate::{Error, ErrorKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct MatcherId(u32);

impl MatcherId {
    pub(super) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a match means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// A token of this terminal.
    Token(TerminalId),
    /// Ignored text.
    Skip,
    /// A reserved word, which no regex may match.
    Reserve,
}

#[derive(Clone, Debug)]
pub(super) struct Matcher {
    pub(super) role: Role,
    pub(super) pattern: PatternID,
    /// Of two matches of one length, the lesser rank wins.
    pub(super) rank: (Reverse<i32>, bool),
    pub(super) is_regex: bool,
    pub(super) yields_to_reserved: bool,
    /// A literal that must not take the start of a word which a regex matches.
    pub(super) is_keyword: bool,
    /// Every length that it matches is a candidate.
    pub(super) offers_every_length: bool,
    /// Reaching a match drops the less preferred ways through the pattern.
    pub(super) is_leftmost_first: bool,
    /// With this, the NFA only tells where it is worth asking.
    pub(super) lookaround: Option<Arc<Lookaround>>,
}

#[derive(Debug)]
pub(super) struct Matchers {
    pub(super) nfa: NFA,
    all: Vec<Matcher>,
    /// For each terminal, the matchers of its tokens.
    tokens: Vec<Range<usize>>,
    /// Those that run whatever the parser expects.
    pub(super) always: FixedBitSet,
    /// Those that run in some parser state, or more.
    pub(super) usable: FixedBitSet,
    /// Those that can keep a keyword from matching.
    pub(super) regexes: FixedBitSet,
    /// The indenter's newline, and the matcher that skips it between brackets.
    pub(super) newline: Option<(TerminalId, MatcherId)>,
    /// Whether some literal has two letters in a row.
    pub(super) has_long_words: bool,
}

impl Matchers {
    pub(super) fn new(
        grammar: &Grammar,
        lexer: Lexer,
        reads_names: bool,
        newline: Option<TerminalId>,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let mut compiler = Compiler {
            grammar,
            lexer,
            limits,
            has_regex: super::has_regex(grammar),
            patterns: Vec::new(),
            size: Size::default(),
            has_long_words: false,
            claims_blanks: false,
        };
        let (mut all, mut tokens, mut always) = (Vec::new(), Vec::new(), Vec::new());
        for id in grammar.terminals() {
            let first = all.len();
            let terminal = grammar.terminal(id);
            for pattern in patterns_of(grammar, id, reads_names) {
                let matcher = compiler.compile(id, &pattern)?;
                if terminal.is_ignored() {
                    always.push(matcher.in_role(Role::Skip));
                }
                if terminal.is_reserved() {
                    always.push(matcher.in_role(Role::Reserve));
                }
                all.push(matcher);
            }
            tokens.push(first..all.len());
        }
        if grammar.skips_blanks() {
            always.push(compiler.blank()?);
        }
        let token_count = all.len();
        all.append(&mut always);
        let always_end = all.len();
        let newline = newline.map(|terminal| {
            all.push(all[tokens[terminal.index()].start].in_role(Role::Skip));
            (terminal, MatcherId::new(always_end))
        });
        let mut always = FixedBitSet::with_capacity(all.len());
        always.insert_range(token_count..always_end);
        let mut usable = always.clone();
        for symbol in grammar.rules().flat_map(|rule| grammar.rule(rule).rhs()) {
            if let Symbol::Terminal(id) = symbol {
                usable.insert_range(tokens[id.index()].clone());
            }
        }
        let mut regexes = FixedBitSet::with_capacity(all.len());
        regexes.extend((0..token_count).filter(|&index| all[index].is_regex));
        Ok(Self {
            nfa: compiler.nfa()?,
            all,
            tokens,
            always,
            usable,
            regexes,
            newline,
            has_long_words: compiler.has_long_words,
        })
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    /// The indices of the matchers that make tokens of `terminal`.
    pub(super) fn of_terminal(&self, terminal: TerminalId) -> Range<usize> {
        self.tokens[terminal.index()].clone()
    }
}

impl std::ops::Index<MatcherId> for Matchers {
    type Output = Matcher;

    fn index(&self, id: MatcherId) -> &Matcher {
        &self.all[id.index()]
    }
}

impl Matcher {
    fn in_role(&self, role: Role) -> Self {
        Self {
            role,
            yields_to_reserved: false,
            is_keyword: false,
            offers_every_length: false,
            is_leftmost_first: true,
            ..self.clone()
        }
    }

    pub(super) fn terminal(&self) -> Option<TerminalId> {
        match self.role {
            Role::Token(terminal) => Some(terminal),
            Role::Skip | Role::Reserve => None,
        }
    }
}

fn patterns_of(grammar: &Grammar, id: TerminalId, reads_names: bool) -> Vec<Pattern> {
    let own = grammar.terminal(id).pattern();
    let mut patterns: Vec<Pattern> = own.into_iter().cloned().collect();
    if reads_names {
        let names = words::spellings(grammar, id).map(|name| Pattern::Literal(name.to_owned()));
        patterns.extend(names.filter(|name| Some(name) != own));
    }
    patterns
}

struct Compiler<'a> {
    grammar: &'a Grammar,
    lexer: Lexer,
    limits: &'a Limits,
    has_regex: bool,
    patterns: Vec<Hir>,
    size: Size,
    has_long_words: bool,
    /// Whether a match might start with a blank.
    claims_blanks: bool,
}

impl Compiler<'_> {
    fn compile(&mut self, id: TerminalId, pattern: &Pattern) -> Result<Matcher, Error> {
        let terminal = self.grammar.terminal(id);
        let refuse = |fault: &str| {
            let place = terminal.location().map(|place| format!("{place}: "));
            let (place, name) = (place.unwrap_or_default(), terminal.name());
            Error::new(
                ErrorKind::Grammar,
                format!("{place}terminal {name} {fault}"),
            )
        };
        let (hir, literal, lookaround) = match pattern {
            Pattern::Literal(text) => (Hir::literal(text.as_bytes()), Some(text), None),
            Pattern::CaselessLiteral(text) => (caseless(text, self.grammar), Some(text), None),
            Pattern::Regex(source) => {
                let (hir, lookaround) = lookaround::read(source, self.limits, &mut self.size)
                    .map_err(|fault| match fault {
                        Fault::Malformed(fault) => refuse(&format!("has a bad pattern: {fault}")),
                        Fault::Limit(error) => error.into(),
                    })?;
                (hir, None, lookaround.map(Arc::new))
            }
            _ => return Err(refuse("has a kind of pattern that the scanner lacks")),
        };
        if hir.properties().minimum_len() == Some(0) {
            return Err(refuse("can match the empty text"));
        }
        self.has_long_words |= literal.is_some_and(|text| has_adjacent_letters(text));
        self.claims_blanks |= literal.is_none_or(|text| text.starts_with(char::is_whitespace));
        let is_regex = literal.is_none();
        let offers_every_length = self.lexer == Lexer::All;
        Ok(Matcher {
            role: Role::Token(id),
            rank: (Reverse(terminal.priority()), is_regex),
            is_regex,
            yields_to_reserved: is_regex && !terminal.is_reserved(),
            is_keyword: self.lexer == Lexer::Longest
                && self.has_regex
                && literal.is_some_and(|text| text.chars().all(is_word_character)),
            offers_every_length,
            is_leftmost_first: !offers_every_length || has_lazy_repetition(&hir),
            lookaround,
            pattern: self.add(hir),
        })
    }

    /// Blanks go one at a time where a terminal might claim the next. In real text, a line break
    /// that is a terminal is never skipped: to a Yacc calculator, `1 +` is a faulty line.
    fn blank(&mut self) -> Result<Matcher, Error> {
        let is_line_break = |id| matches!(self.grammar.terminal(id).pattern(), Some(Pattern::Literal(text)) if text == "\n");
        let source = if self.has_regex && self.grammar.terminals().any(is_line_break) {
            r"[\s--\n]"
        } else if self.claims_blanks {
            r"\s"
        } else {
            r"\s+"
        };
        let hir = regex_syntax::parse(source)
            .map_err(|fault| Error::new(ErrorKind::Grammar, fault.to_string()))?;
        Ok(Matcher {
            role: Role::Skip,
            pattern: self.add(hir),
            rank: (Reverse(0), true),
            is_regex: true,
            yields_to_reserved: false,
            is_keyword: false,
            offers_every_length: false,
            is_leftmost_first: true,
            lookaround: None,
        })
    }

    fn add(&mut self, hir: Hir) -> PatternID {
        self.patterns.push(hir);
        PatternID::new_unchecked(self.patterns.len() - 1)
    }

    fn nfa(&self) -> Result<NFA, Error> {
        let allowed = self.limits.get(Limit::ScannerSize);
        let config = thompson::Config::new()
            .which_captures(WhichCaptures::None)
            .nfa_size_limit(usize::try_from(allowed).ok());
        // The patterns are well formed, so only their size can be at fault.
        thompson::Compiler::new()
            .configure(config)
            .build_many_from_hir(&self.patterns)
            .map_err(|_| lookaround::exceeded(self.limits, Limit::ScannerSize).into())
    }
}

fn caseless(text: &str, grammar: &Grammar) -> Hir {
    let any_case = |character: char| {
        let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
        if grammar.conventions().case_folding == CaseFolding::Unicode {
            class.case_fold_simple();
        } else if character.is_ascii() {
            for case in [
                character.to_ascii_lowercase(),
                character.to_ascii_uppercase(),
            ] {
                class.push(ClassUnicodeRange::new(case, case));
            }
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
