//! Every token that could start at one place, in order of preference.

use std::cmp::Reverse;
use std::ops::Range;

use fixedbitset::FixedBitSet;
use forkline_table::{LimitError, StateId, TerminalId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::dfa::{Dfa, DfaState};
use super::matchers::{MatcherId, Matchers, Role};
use super::{Context, Lexer, Scanner, end_of_run, is_word_character};
use crate::Token;
use crate::source::{Cursor, Lexeme, Offers};

/// Walks that found nothing more are remembered at the offsets that this divides.
const MILESTONE: usize = 64;

#[derive(Clone, Copy, Debug)]
struct Match {
    matcher: MatcherId,
    end: usize,
}

#[derive(Debug, Default)]
pub(super) struct Candidates {
    pub(super) dfa: Dfa,
    /// For the states met so far, the matchers of the terminals that have an action.
    rows: FxHashMap<StateId, FixedBitSet>,
    running: FixedBitSet,
    matches: Vec<Match>,
    /// Where each matcher stands in `matches`, if it does.
    places: Vec<usize>,
    /// Offsets and states from which nothing matches. They keep a comment that is opened again and
    /// again, and never closed, from taking quadratic time (Reps, "Maximal-munch" tokenization in
    /// linear time, 1998).
    dead_ends: FxHashSet<(usize, DfaState)>,
    dead_ends_until: usize,
    milestones: Vec<(usize, DfaState)>,
    /// The word characters that were last measured.
    word: Range<usize>,
}

impl Candidates {
    /// Forgets what holds for one input only.
    pub(super) fn begin_input(&mut self) {
        self.dead_ends.clear();
        self.dead_ends_until = 0;
        self.word = 0..0;
    }

    /// A walk from before this offset may run far for nothing, unless it is made here.
    pub(super) fn dead_ends_until(&self) -> usize {
        self.dead_ends_until
    }

    /// The DFA's start for the terminals that `states` have actions for.
    pub(super) fn start(
        &mut self,
        scanner: &Scanner,
        states: Option<&[StateId]>,
        context: Context,
    ) -> DfaState {
        let matchers = &scanner.matchers;
        self.running.clone_from(&matchers.always);
        for &state in states.unwrap_or_default() {
            let row = self.rows.entry(state).or_insert_with(|| {
                let mut row = FixedBitSet::with_capacity(matchers.len());
                let terminals = scanner.table.terminals(state);
                row.extend(terminals.flat_map(|terminal| matchers.of_terminal(terminal)));
                row
            });
            self.running.union_with(row);
        }
        if states.is_none() {
            let terminals = scanner.table.grammar().terminals();
            self.running
                .extend(terminals.flat_map(|terminal| matchers.of_terminal(terminal)));
        }
        self.start_running(matchers, context)
    }

    /// The DFA's start for the terminals that any rule holds.
    pub(super) fn start_of_usable(&mut self, scanner: &Scanner, context: Context) -> DfaState {
        self.running.clone_from(&scanner.matchers.usable);
        self.start_running(&scanner.matchers, context)
    }

    fn start_running(&mut self, matchers: &Matchers, context: Context) -> DfaState {
        if let Some((newline, skipper)) = matchers.newline.filter(|_| context.bracketed) {
            self.running.remove_range(matchers.of_terminal(newline));
            self.running.insert(skipper.index());
        }
        self.dfa.start(matchers, &self.running)
    }

    /// Adds to empty `offers` what starts at `start`, which is before the end of `text`.
    pub(super) fn offer(
        &mut self,
        scanner: &Scanner,
        text: &str,
        start: usize,
        states: Option<&[StateId]>,
        context: Context,
        offers: &mut Offers,
    ) -> Result<(), LimitError> {
        let matchers = &scanner.matchers;
        let state = self.start(scanner, states, context);
        self.find_matches(scanner, text, start..text.len(), state)?;
        self.drop_cut_keywords(scanner, text, start)?;

        let ends_in = |role| {
            let matches = self.matches.iter();
            matches
                .filter(move |found| matchers[found.matcher].role == role)
                .map(|found| found.end)
        };
        let ignored_end = ends_in(Role::Skip).max();
        let reserved_ends: Vec<usize> = ends_in(Role::Reserve).collect();
        self.matches.retain(|found| {
            let matcher = &matchers[found.matcher];
            let is_reserved = matcher.yields_to_reserved && reserved_ends.contains(&found.end);
            let cuts_word = context.whole_words && is_between_letters(text, found.end);
            matcher.terminal().is_some()
                && Some(found.end) >= ignored_end
                && !is_reserved
                && !cuts_word
        });

        let preference = |found: &Match| (Reverse(found.end), matchers[found.matcher].rank);
        self.matches
            .sort_unstable_by_key(|found| (preference(found), found.matcher.index()));
        let is_tied = |a: &Match, b: &Match| {
            scanner.lexer != Lexer::Longest || preference(a) == preference(b)
        };
        for group in self.matches.chunk_by(is_tied) {
            for found in group {
                let terminal = matchers[found.matcher].terminal();
                let offer = terminal.map(|terminal| lexeme(terminal, start, found.end));
                // Two spellings of one terminal can match the same text.
                if offer.as_ref() != offers.lexemes.last() {
                    offers.lexemes.extend(offer);
                }
            }
            offers.group_ends.push(offers.lexemes.len());
        }
        offers.skip = ignored_end.map(cursor);
        Ok(())
    }

    /// `letter` is not `let` and `ter` if any regex, expected or not, matches `letter`.
    fn drop_cut_keywords(
        &mut self,
        scanner: &Scanner,
        text: &str,
        start: usize,
    ) -> Result<(), LimitError> {
        let matchers = &scanner.matchers;
        let is_cut = |found: &Match| {
            matchers[found.matcher].is_keyword && text[found.end..].starts_with(is_word_character)
        };
        if !self.matches.iter().any(is_cut) {
            return Ok(());
        }
        if !self.word.contains(&start) {
            self.word = start..end_of_run(text, start, is_word_character);
        }
        let mut matches = std::mem::take(&mut self.matches);
        let state = self.dfa.start(matchers, &matchers.regexes);
        self.find_matches(scanner, text, start..self.word.end, state)?;
        if self.matches.iter().any(|found| found.end == self.word.end) {
            matches.retain(|found| !is_cut(found));
        }
        self.matches = matches;
        Ok(())
    }

    /// Sets `matches` to those that start where `within` does and stay in it.
    fn find_matches(
        &mut self,
        scanner: &Scanner,
        text: &str,
        within: Range<usize>,
        state: DfaState,
    ) -> Result<(), LimitError> {
        self.walk(scanner, text.as_bytes(), within.clone(), state);
        // Backwards, so that what is added or moved is not looked at again.
        for place in (0..self.matches.len()).rev() {
            let matcher = self.matches[place].matcher;
            let Some(lookaround) = &scanner.matchers[matcher].lookaround else {
                continue;
            };
            self.matches.swap_remove(place);
            let mut limit = within.end;
            while let Some(end) = lookaround.end_of_match(text, within.start, limit)? {
                self.matches.push(Match { matcher, end });
                if !scanner.matchers[matcher].offers_every_length {
                    break;
                }
                limit = end - text[..end].chars().next_back().map_or(0, char::len_utf8);
            }
        }
        Ok(())
    }

    fn walk(&mut self, scanner: &Scanner, text: &[u8], within: Range<usize>, mut state: DfaState) {
        let matchers = &scanner.matchers;
        self.matches.clear();
        self.milestones.clear();
        self.places.resize(matchers.len(), 0);
        let mut end = within.start;
        while self.dfa.has_way_out(state) && end < text.len() {
            if end == within.end {
                return;
            }
            if self.dfa.bytes_used() > scanner.cache_bytes {
                state = self.dfa.keep_only(matchers, state);
                self.dead_ends.clear();
                self.milestones.clear();
            }
            if end.is_multiple_of(MILESTONE) && end > within.start {
                if self.dead_ends.contains(&(end, state)) {
                    break;
                }
                self.milestones.push((end, state));
            }
            state = self.dfa.next(matchers, state, text[end]);
            end += 1;
            for &matcher in self.dfa.accepted(state) {
                self.milestones.clear();
                let place = &mut self.places[matcher.index()];
                match self.matches.get_mut(*place) {
                    Some(shorter)
                        if shorter.matcher == matcher && !matchers[matcher].offers_every_length =>
                    {
                        shorter.end = end;
                    }
                    _ => {
                        *place = self.matches.len();
                        self.matches.push(Match { matcher, end });
                    }
                }
            }
        }
        if self.milestones.len() > 1 {
            self.dead_ends.extend(&self.milestones);
            self.dead_ends_until = self.dead_ends_until.max(end);
        }
    }
}

fn is_between_letters(text: &str, offset: usize) -> bool {
    text[..offset].ends_with(char::is_alphabetic) && text[offset..].starts_with(char::is_alphabetic)
}

#[inline(always)]
pub(super) fn cursor(offset: usize) -> Cursor {
    Cursor {
        offset: offset as u32,
        mode: 0,
    }
}

#[inline(always)]
pub(super) fn lexeme(terminal: TerminalId, start: usize, end: usize) -> Lexeme {
    Lexeme {
        token: Token {
            terminal,
            start: start as u32,
            end: end as u32,
        },
        next: cursor(end),
    }
}
