//! A lexer with modes that takes no notice of the parser: ANTLR's.
//!
//! The longest match of the current mode wins, and then the first rule. Its rules can call each other,
//! so they have an [`nfa`] and a [`dfa`] of their own, which fill the same [`DfaCache`] as the scanner's
//! other terminals do. A cursor's mode names the whole stack of modes, so a token depends only on its
//! cursor.

mod dfa;
mod nfa;
mod search;
mod stacks;
mod transitions;

use forkline_table::internal::{LexerRules, ModeChange, Product};
use forkline_table::{Limits, Span, TerminalId};

use self::nfa::{Nfa, Node};
use self::search::Search;
use self::stacks::Stacks;
use self::transitions::ModeTransitions;
use super::dfa_cache::{DfaCache, Miss};
use super::matchers::cache_bytes;
use super::offsets::lexeme;
use crate::Error;
use crate::source::{Cursor, Lexeme};

/// The most matches in a row without a character, beyond one for each mode. ANTLR would not stop.
const MOST_EMPTY_MATCHES: usize = 64;
/// The mode of the cursor after the one token that an empty text can have.
const AFTER_EMPTY_TEXT: u32 = u32::MAX;

#[derive(Debug)]
pub(super) struct ModalLexer {
    nfa: Nfa,
    limits: Limits,
    cache_bytes: usize,
    /// Whether any rule changes the stack of modes.
    pub(super) has_modes: bool,
}

impl ModalLexer {
    pub(super) fn new(rules: &LexerRules, limits: &Limits) -> Self {
        let nfa = Nfa::new(rules);
        let changes_mode =
            |node: &Node| matches!(node, Node::Stop(it) if !it.mode_changes.is_empty());
        Self {
            has_modes: nfa.nodes.iter().any(changes_mode),
            cache_bytes: cache_bytes(limits) / nfa.modes.len(),
            nfa,
            limits: *limits,
        }
    }

    pub(super) fn mode_count(&self) -> u32 {
        self.nfa.modes.len() as u32
    }
}

/// What one thread has built so far for one lexer.
#[derive(Debug, Default)]
pub(super) struct ModalCache {
    search: Search,
    /// The stacks of modes of the current input.
    modes: Stacks,
    /// For each mode but the first, which has the scanner's plain cache.
    dfa_caches: Vec<DfaCache>,
}

impl ModalCache {
    pub(super) fn begin_input(&mut self, lexer: &ModalLexer) {
        self.search.begin_input(lexer);
        self.modes.clear();
        (self.dfa_caches).resize_with(lexer.nfa.modes.len() - 1, DfaCache::default);
    }

    /// Up to here the DFA cache must not be used, since it would repeat long scans.
    #[inline]
    pub(super) fn memo_end(&self) -> usize {
        self.search.failures_end
    }

    /// The mode of a cursor under these modes, the current one last.
    pub(super) fn stack_of(&mut self, modes: &[u32]) -> u32 {
        let push = |below, &mode| Some(self.modes.with(mode, below));
        modes.iter().fold(None, push).unwrap_or(0)
    }

    /// The modes at a cursor, the current one last.
    pub(super) fn modes_at(&self, at: Cursor) -> Vec<u32> {
        let stacks = std::iter::successors(Some(at.mode), |&it| self.modes.get(it).below);
        let mut modes = Vec::from_iter(stacks.map(|it| self.modes.get(it).top));
        modes.reverse();
        modes
    }

    #[cfg(test)]
    pub(super) fn slow_steps(&self) -> usize {
        self.search.steps
    }
}

/// What starts at one place.
#[derive(Clone, Copy)]
pub(super) enum Match {
    Token(Lexeme),
    /// Text that is skipped or hidden, up to this place. Hidden text has a terminal.
    Ignored(Cursor, Option<TerminalId>),
    /// No rule matches, or the token is never finished, or it would pop the last mode.
    Nothing,
}

impl Match {
    pub(super) fn next(self) -> Option<Cursor> {
        match self {
            Self::Token(lexeme) => Some(lexeme.next),
            Self::Ignored(next, _) => Some(next),
            Self::Nothing => None,
        }
    }
}

/// A lexer at work on one text.
pub(super) struct Lexing<'a> {
    pub(super) lexer: &'a ModalLexer,
    pub(super) cache: &'a mut ModalCache,
    pub(super) text: &'a str,
}

impl Lexing<'_> {
    /// The next token after any ignored text. `first_cache` is that of the first mode.
    pub(super) fn peek(&mut self, first_cache: &mut DfaCache, mut at: Cursor) -> Option<Lexeme> {
        loop {
            if at.offset as usize >= self.cache.memo_end()
                && let Some(mut found) = self.scan_or_fill(first_cache, &mut at)
            {
                found.next.mode = at.mode;
                return Some(found);
            }
            match self.read(at).ok()? {
                Match::Token(found) => return Some(found),
                Match::Ignored(next, _) => at = next,
                Match::Nothing => return None,
            }
        }
    }

    /// Tries the DFA cache. A miss moves `at` past ignored text, and fills the cache for next time.
    fn scan_or_fill(&mut self, first_cache: &mut DfaCache, at: &mut Cursor) -> Option<Lexeme> {
        let (text, mode) = (self.text.as_bytes(), self.cache.modes.get(at.mode).top);
        let later = mode
            .checked_sub(1)
            .map(|it| &mut self.cache.dfa_caches[it as usize]);
        let cache = later.unwrap_or(first_cache);
        match cache.scan(text, at.offset as usize, &[]) {
            Ok(found) => return Some(found),
            Err(Miss::Undecided(start)) => at.offset = start,
            Err(Miss::NotBuilt(start)) => {
                at.offset = start;
                let (lexer, dfa) = (self.lexer, &mut self.cache.search.dfa);
                let first = dfa.start(&lexer.nfa, &lexer.limits, mode).ok()?;
                let transitions = &mut ModeTransitions { lexer, dfa };
                cache.fill_from(transitions, (first, None), &text[start as usize..]);
            }
        }
        None
    }

    /// What starts at `at`, by the slow path.
    pub(super) fn read(&mut self, at: Cursor) -> Result<Match, Error> {
        let (start, end) = (at.offset as usize, Match::Token(self.end_of_input(at)));
        if self.text.is_empty() && at.mode != AFTER_EMPTY_TEXT {
            // Only here does ANTLR try its rules at the end of the input.
            let next = Cursor {
                mode: AFTER_EMPTY_TEXT,
                ..at
            };
            return Ok(match self.read_once(at)? {
                Match::Token(found) => Match::Token(Lexeme { next, ..found }),
                _ => end,
            });
        } else if start == self.text.len() {
            return Ok(end);
        }
        let first = self.read_once(at)?;
        // After an empty match, this looks ahead to see that the lexer gets on: to a character, or to a
        // lower mode. If it never does, the match does not count.
        let (mut next, depth) = (first.next(), self.cache.modes.get(at.mode).depth);
        for _ in 0..self.most_empty_matches() {
            match next {
                Some(same)
                    if same.offset == at.offset
                        && self.cache.modes.get(same.mode).depth >= depth =>
                {
                    next = self.read_once(same)?.next();
                }
                _ => return Ok(first),
            }
        }
        Ok(Match::Nothing)
    }

    /// The offsets at which a match starts that more text could make longer, or finish.
    pub(super) fn unfinished(&mut self) -> Result<Vec<usize>, Error> {
        let (mut place, mut starts) = (Some(Cursor::START), Vec::new());
        while let Some(at) = place.filter(|at| (at.offset as usize) < self.text.len()) {
            self.cache.search.has_run_out = false;
            place = self.read(at)?.next();
            starts.extend(self.cache.search.has_run_out.then_some(at.offset as usize));
        }
        Ok(starts)
    }

    fn end_of_input(&self, next: Cursor) -> Lexeme {
        let token = lexeme(TerminalId::END, self.text.len(), self.text.len()).token;
        Lexeme { token, next }
    }

    fn most_empty_matches(&self) -> usize {
        MOST_EMPTY_MATCHES + self.lexer.nfa.modes.len()
    }

    /// One match and, while that asks for `more`, those that follow it.
    fn read_once(&mut self, at: Cursor) -> Result<Match, Error> {
        let (mut next, mut is_hidden, mut empty_matches) = (at, false, 0);
        while empty_matches < self.most_empty_matches() {
            let ModalCache { search, modes, .. } = self.cache;
            let start = next.offset as usize;
            let found = search.longest(self.lexer, modes.get(next.mode).top, self.text, start);
            let found = found.map_err(|error| Error::from(error).at(Span::new(start, start)))?;
            let Some((stop, end)) = found else { break };
            let effect = self.lexer.nfa.effect(stop);
            let change = |stack, change: &ModeChange| match *change {
                ModeChange::Set(mode) => Some(modes.with(mode, modes.get(stack).below)),
                ModeChange::Push(mode) => Some(modes.with(mode, Some(stack))),
                ModeChange::Pop => modes.get(stack).below,
            };
            let Some(mode) = effect.mode_changes.iter().try_fold(next.mode, change) else {
                break;
            };
            next = Cursor {
                offset: end as u32,
                mode,
            };
            is_hidden = effect.is_hidden.unwrap_or(is_hidden);
            match effect.product {
                Product::More if end == start => empty_matches += 1,
                Product::More => empty_matches = 0,
                Product::Token(terminal) if !is_hidden => {
                    let token = lexeme(terminal, at.offset as usize, end).token;
                    return Ok(Match::Token(Lexeme { token, next }));
                }
                Product::Token(terminal) => return Ok(Match::Ignored(next, Some(terminal))),
                Product::Skip => return Ok(Match::Ignored(next, None)),
            }
        }
        Ok(Match::Nothing)
    }
}
