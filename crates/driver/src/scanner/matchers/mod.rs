//! Compiles the terminals into one NFA. A *matcher* is one of its patterns together with what a match
//! means, and has a start state of its own so that any subset of matchers can run.

mod characters;
mod compiler;

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use fixedbitset::FixedBitSet;
use forkline_table::{Grammar, Limit, Limits, Pattern, StateId, Symbol, Table, TerminalId};
use regex_automata::PatternID;
use regex_automata::nfa::thompson::NFA;

pub(crate) use self::characters::Spelling;
use self::compiler::Compiler;
use super::broad::broad_terminals;
use super::gaps::Gaps;
use super::ignored_rule::IgnoredRule;
use super::lexer::{Lexer, spellings};
use super::lookaround::{Inlined, Lookaround};
use super::order::Order;
use crate::Error;
use crate::source::Skipping;

/// The size at which a DFA, or a DFA cache, is cleared.
pub(super) fn cache_bytes(limits: &Limits) -> usize {
    const FOR_BOTH: u64 = 64 << 20;
    limits.get(Limit::ScannerSize).min(FOR_BOTH) as usize / 2
}

/// What, besides the parser's state, decides which matches are tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Context {
    Plain,
    /// No token ends between two letters.
    WholeWords,
    /// Between brackets, where the indenter's newline is ignored text.
    Bracketed,
    /// Between the children of a rule under `%noignore`, where nothing is.
    NoIgnore,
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
    /// The look-arounds that the pattern has markers for.
    pub(super) inlined: Option<Arc<Inlined>>,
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
    /// The matchers of ignored text, with the one in `newline`.
    pub(super) skips: FixedBitSet,
    /// Present if some rule is under `%noignore`.
    pub(super) gaps: Option<Gaps>,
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
    /// Present if the terminals can be read a character at a time.
    pub(super) spellings: Option<Vec<Spelling>>,
    /// Only errors need them.
    broad: OnceLock<Vec<TerminalId>>,
}

impl Matchers {
    /// With `reads_names`, a terminal matches its name and alias as well as its pattern.
    pub(super) fn new(
        table: &Table,
        lexer: Lexer,
        reads_names: bool,
        newline: Option<TerminalId>,
        inlines: bool,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let grammar = table.grammar();
        let mut compiler = Compiler::new(grammar, lexer, inlines, limits);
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
        for id in grammar.terminals().filter(|_| lexer != Lexer::Words) {
            if let Some(rule) = grammar.terminal(id).ignored_rule() {
                let rule = IgnoredRule::new(grammar, rule, lexer, limits)?;
                let first = rule.first().flat_map(|it| &all[tokens[it.index()].clone()]);
                let first = Vec::from_iter(first.map(|matcher| matcher.pattern));
                let exact = Lookaround::of_rule(grammar.name(id), rule, limits);
                always.push(compiler.rule(id, &first, exact));
            }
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
        let mut in_ignored_rules = set_of(all.len(), 0..0);
        for rule in grammar.rules().map(|id| grammar.rule(id)) {
            let users = match grammar.nonterminal(rule.lhs()).is_ignored() {
                true => &mut in_ignored_rules,
                false => &mut used_by_rules,
            };
            for symbol in rule.rhs() {
                if let Symbol::Terminal(id) = symbol {
                    users.insert_range(tokens[id.index()].clone());
                }
            }
        }
        in_ignored_rules.difference_with(&used_by_rules);
        let regexes = (0..token_count).filter(|&it| all[it].is_regex && !in_ignored_rules[it]);
        let skips = (0..all.len()).filter(|&index| all[index].role == Role::Skip);
        let mut matchers = Self {
            skips: set_of(all.len(), skips),
            gaps: None,
            table: table.clone(),
            lexer,
            skipping: match lexer {
                Lexer::Longest | Lexer::Words => Skipping::IfAllAreStuck,
                Lexer::Each | Lexer::All => Skipping::IfAnyIsStuck,
            },
            order: None,
            cache_bytes: cache_bytes(limits),
            nfa: compiler.nfa()?,
            every: set_of(all.len(), 0..always_end),
            regexes: set_of(all.len(), regexes),
            spellings: characters::spellings(lexer, &all, &compiler.patterns),
            all,
            tokens,
            always,
            used_by_rules,
            newline,
            has_long_words: compiler.has_long_words,
            broad: OnceLock::new(),
        };
        if lexer != Lexer::Words && !matchers.skips.is_clear() {
            matchers.gaps = Gaps::new(&matchers);
        }
        Ok(matchers)
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    pub(super) fn is_broad(&self, terminal: TerminalId) -> bool {
        let broad = self.broad.get_or_init(|| broad_terminals(self));
        broad.contains(&terminal)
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
    fn auxiliary(role: Role, pattern: PatternID) -> Self {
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
            lookaround: None,
            inlined: None,
        }
    }

    fn with_role(&self, role: Role) -> Self {
        Self {
            owner: self.owner,
            lookaround: self.lookaround.clone(),
            inlined: self.inlined.clone(),
            ..Self::auxiliary(role, self.pattern)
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
    // A grammar's own lexer goes by its rules, and needs no matcher.
    let own = (grammar.terminal(id).pattern()).filter(|_| grammar.lexer_rules().is_none());
    let mut patterns: Vec<Pattern> = own.into_iter().cloned().collect();
    if reads_names {
        let names = spellings(grammar, id).map(|name| Pattern::Literal(name.to_owned()));
        patterns.extend(names.filter(|name| Some(name) != own));
    }
    patterns
}
