//! Compiles the terminals into one NFA. A *matcher* is one of its patterns together with what a match
//! means, and has a start state of its own so that any subset of matchers can run.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use forkline_table::conventions::CaseFolding;
use forkline_table::{Grammar, Limit, Limits, Pattern, StateId, Symbol, Table, TerminalId};
use regex_automata::PatternID;
use regex_automata::nfa::thompson::{self, NFA, WhichCaptures};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use super::lexer::{Lexer, has_regex, spellings};
use super::lookaround::{self, Lookaround, RegexError};
use super::offsets::is_word_character;
use super::order::Order;
use super::size::{self, SizeEstimate};
use crate::source::Skipping;
use crate::{Error, ErrorKind};

/// The most that the DFA and a DFA cache may take together before they are cleared.
const CACHE_BYTES: u64 = 64 << 20;

/// What, besides the parser's state, decides which matches are tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Context {
    Plain,
    /// No token ends between two letters.
    WholeWords,
    /// Between brackets, where the indenter's newline is ignored text.
    Bracketed,
}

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
    /// The terminal whose pattern it is; `$end` for the blanks that no terminal claims.
    pub(super) owner: TerminalId,
    pub(super) pattern: PatternID,
    /// Of two matches of one length, the lesser rank wins: the higher priority, then the literal.
    pub(super) rank: (Reverse<i32>, bool),
    is_regex: bool,
    /// Its match is dropped if it is a reserved word.
    pub(super) yields_to_reserved: bool,
    /// A literal that must not take the start of a word which a regex matches.
    pub(super) is_keyword: bool,
    /// Every length that it matches is a candidate.
    pub(super) offers_every_length: bool,
    /// Reaching a match drops the less preferred ways through the pattern.
    pub(super) is_leftmost_first: bool,
    /// The exact engine, if the NFA only approximates the pattern.
    pub(super) lookaround: Option<Arc<Lookaround>>,
}

#[derive(Debug)]
pub(super) struct Matchers {
    pub(super) table: Table,
    pub(super) lexer: Lexer,
    pub(super) skipping: Skipping,
    /// Present if the first match in an order of terminals wins, whatever `lexer` says.
    pub(super) order: Option<Order>,
    /// The size at which the DFA, or a DFA cache, is cleared.
    pub(super) cache_bytes: usize,
    pub(super) nfa: NFA,
    /// The matchers of tokens, by terminal; then those in `always`; then the one in `newline`.
    all: Vec<Matcher>,
    /// For each terminal, the matchers of its tokens.
    tokens: Vec<Range<usize>>,
    /// The matchers that run whatever the parser expects: those of ignored text and reserved words,
    /// and any that an [`Order`] adds.
    pub(super) always: FixedBitSet,
    /// `always`, and the matchers of every terminal.
    pub(super) every: FixedBitSet,
    /// `always`, and the matchers of the terminals that occur in rules.
    pub(super) used_by_rules: FixedBitSet,
    /// The matchers of regex terminals, which can keep a keyword from matching.
    pub(super) regexes: FixedBitSet,
    /// The indenter's newline, and the matcher that skips it between brackets.
    newline: Option<(TerminalId, MatcherId)>,
    /// Whether some literal has two letters in a row.
    pub(super) has_long_words: bool,
}

impl Matchers {
    /// With `reads_names`, a terminal matches its name and alias as well as its pattern.
    pub(super) fn new(
        table: &Table,
        lexer: Lexer,
        reads_names: bool,
        newline: Option<TerminalId>,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let grammar = table.grammar();
        let mut compiler = Compiler {
            grammar,
            lexer,
            limits,
            has_regex: has_regex(grammar),
            patterns: Vec::new(),
            size: SizeEstimate::default(),
            has_long_words: false,
            may_start_with_blank: false,
        };
        let (mut all, mut tokens, mut always) = (Vec::new(), Vec::new(), Vec::new());
        for id in grammar.terminals() {
            let first = all.len();
            let terminal = grammar.terminal(id);
            let mut patterns = patterns_of(grammar, id, reads_names);
            // Where every length is offered, it does not matter at which one a loop would end.
            if let Some(regex) = terminal.written_regex()
                && lexer == Lexer::All
                && !terminal.is_ignored()
            {
                patterns[0] = Pattern::Regex(regex.to_owned());
            }
            for pattern in patterns {
                let matcher = compiler.compile(id, &pattern)?;
                if terminal.is_ignored() {
                    always.push(matcher.with_role(Role::Skip));
                }
                if terminal.is_reserved() {
                    always.push(matcher.with_role(Role::Reserve));
                }
                all.push(matcher);
            }
            tokens.push(first..all.len());
        }
        if grammar.skips_blanks() {
            always.push(compiler.blank());
        }
        let token_count = all.len();
        all.append(&mut always);
        let always_end = all.len();
        let newline = newline.map(|terminal| {
            all.push(all[tokens[terminal.index()].start].with_role(Role::Skip));
            (terminal, MatcherId::new(always_end))
        });
        let always = set_of(all.len(), token_count..always_end);
        let mut used_by_rules = always.clone();
        for symbol in grammar.rules().flat_map(|rule| grammar.rule(rule).rhs()) {
            if let Symbol::Terminal(id) = symbol {
                used_by_rules.insert_range(tokens[id.index()].clone());
            }
        }
        let regexes = (0..token_count).filter(|&index| all[index].is_regex);
        Ok(Self {
            table: table.clone(),
            lexer,
            skipping: match lexer {
                Lexer::Longest | Lexer::Words => Skipping::IfAllAreStuck,
                Lexer::Each | Lexer::All => Skipping::IfAnyIsStuck,
            },
            order: None,
            cache_bytes: limits.get(Limit::ScannerSize).min(CACHE_BYTES) as usize / 2,
            nfa: compiler.nfa()?,
            every: set_of(all.len(), 0..always_end),
            regexes: set_of(all.len(), regexes),
            all,
            tokens,
            always,
            used_by_rules,
            newline,
            has_long_words: compiler.has_long_words,
        })
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    /// The matchers of the terminals that have an action in `state`.
    pub(super) fn expected_in(&self, state: StateId) -> FixedBitSet {
        self.of_terminals(self.table.terminals(state))
    }

    /// The matchers of these terminals' tokens.
    pub(super) fn of_terminals(&self, terminals: impl Iterator<Item = TerminalId>) -> FixedBitSet {
        let of_terminal = |terminal: TerminalId| self.tokens[terminal.index()].clone();
        set_of(self.len(), terminals.flat_map(of_terminal))
    }

    /// Changes a set of matchers so that the indenter's newline is ignored text, and not a token.
    pub(super) fn ignore_newline(&self, running: &mut FixedBitSet) {
        if let Some((newline, skipper)) = self.newline {
            running.remove_range(self.tokens[newline.index()].clone());
            running.insert(skipper.index());
        }
    }
}

fn set_of(capacity: usize, members: impl Iterator<Item = usize>) -> FixedBitSet {
    let mut set = FixedBitSet::with_capacity(capacity);
    set.extend(members);
    set
}

impl std::ops::Index<MatcherId> for Matchers {
    type Output = Matcher;

    fn index(&self, id: MatcherId) -> &Matcher {
        &self.all[id.index()]
    }
}

impl Matcher {
    /// A matcher of ignored text or a reserved word. It makes no token, so it is never ranked.
    fn auxiliary(role: Role, pattern: PatternID, lookaround: Option<Arc<Lookaround>>) -> Self {
        // Each spelling of a reserved word counts, even one that is the start of another.
        let offers_every_length = role == Role::Reserve;
        Self {
            role,
            owner: TerminalId::END,
            pattern,
            rank: Default::default(),
            is_regex: false,
            yields_to_reserved: false,
            is_keyword: false,
            offers_every_length,
            is_leftmost_first: !offers_every_length,
            lookaround,
        }
    }

    fn with_role(&self, role: Role) -> Self {
        Self {
            owner: self.owner,
            ..Self::auxiliary(role, self.pattern, self.lookaround.clone())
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
        let names = spellings(grammar, id).map(|name| Pattern::Literal(name.to_owned()));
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
    size: SizeEstimate,
    has_long_words: bool,
    may_start_with_blank: bool,
}

impl Compiler<'_> {
    fn compile(&mut self, id: TerminalId, pattern: &Pattern) -> Result<Matcher, Error> {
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
        let (hir, literal, lookaround) = match pattern {
            Pattern::Literal(text) => (Hir::literal(text.as_bytes()), Some(text), None),
            Pattern::CaselessLiteral(text) => (caseless(text, self.grammar), Some(text), None),
            Pattern::Regex(source) => {
                let (hir, lookaround) =
                    lookaround::compile(name, source, self.limits, &mut self.size).map_err(
                        |fault| match fault {
                            RegexError::Malformed(fault) => {
                                refuse(&format!("has a bad pattern: {fault}"))
                            }
                            RegexError::Limit(error) => error.into(),
                        },
                    )?;
                (hir, None, lookaround.map(Arc::new))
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
        let offers_every_length = self.lexer == Lexer::All;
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
            lookaround,
            pattern: self.add(hir),
        })
    }

    /// The matcher that skips blanks, one at a time if a token might start with one. In real text,
    /// a line break that is a terminal is never skipped: to a calculator, `1 +` is a faulty line.
    fn blank(&mut self) -> Matcher {
        let is_line_break = |id| matches!(self.grammar.terminal(id).pattern(), Some(Pattern::Literal(text)) if text == "\n");
        let source = if self.has_regex && self.grammar.terminals().any(is_line_break) {
            r"[\s--\n]"
        } else if self.may_start_with_blank {
            r"\s"
        } else {
            r"\s+"
        };
        let hir = regex_syntax::parse(source).expect("the patterns for blanks are well formed");
        Matcher::auxiliary(Role::Skip, self.add(hir), None)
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
