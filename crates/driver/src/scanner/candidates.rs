//! The slow path, which defines the scanner: every token that could start at one offset, in order
//! of preference.

use std::cmp::Reverse;
use std::ops::Range;

use fixedbitset::FixedBitSet;
use forkline_table::{StateId, TerminalId};
use rustc_hash::FxHashSet;

use super::dfa::{Dfa, DfaState};
use super::lexer::Lexer;
use super::matchers::{Context, MatcherId, Matchers, Role};
use super::offsets::{cursor, is_word_character, lexeme, skip_while};
use crate::Error;
use crate::source::{Offers, Skipping};

/// Failures are recorded only at multiples of this offset, which keeps their set small.
const FAILURE_INTERVAL: usize = 64;

/// The terminals that are looked for, besides those that always are.
#[derive(Clone, Copy)]
pub(super) enum Wanted<'a> {
    /// Those that have an action in any of these states.
    ByStates(&'a [StateId]),
    Terminals(&'a [TerminalId]),
    All,
}

#[derive(Clone, Copy, Debug)]
struct Match {
    matcher: MatcherId,
    end: usize,
    /// It ranks below all matches that are not.
    is_last_resort: bool,
}

impl Match {
    fn new(matcher: MatcherId, end: usize) -> Self {
        Self {
            matcher,
            end,
            is_last_resort: false,
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Candidates {
    pub(super) dfa: Dfa,
    matches: Vec<Match>,
    /// For each matcher, the index of its latest match. It may be stale, so it is checked on use.
    match_indices: Vec<usize>,
    /// Offsets and states from which nothing matches. They keep a comment that is opened again and
    /// again, and never closed, from taking quadratic time (Reps, "Maximal-munch" tokenization in
    /// linear time, 1998).
    failures: FxHashSet<(usize, DfaState)>,
    failures_end: usize,
    /// The offsets and states that become failures unless the current scan finds a further match.
    since_last_match: Vec<(usize, DfaState)>,
    /// The last word whose end was looked for, so that a long word is read only once.
    word: Range<usize>,
}

impl Candidates {
    /// Forgets what holds for one input only.
    pub(super) fn begin_input(&mut self) {
        self.failures.clear();
        self.failures_end = 0;
        self.word = 0..0;
    }

    /// The furthest offset that a failed scan has reached.
    pub(super) fn failures_end(&self) -> usize {
        self.failures_end
    }

    /// Adds to empty `offers` what starts at `start`, which is before the end of `text`.
    pub(super) fn offer(
        &mut self,
        matchers: &Matchers,
        text: &str,
        start: usize,
        wanted: Wanted<'_>,
        context: Context,
        offers: &mut Offers,
    ) -> Result<(), Error> {
        debug_assert!(offers.lexemes.is_empty() && start < text.len());
        let state = match wanted {
            Wanted::ByStates(states) => self.dfa.start(matchers, &matchers.always, states, context),
            Wanted::Terminals(terminals) => {
                let running = &matchers.of_terminals(terminals.iter().copied()) | &matchers.always;
                self.dfa.start(matchers, &running, &[], context)
            }
            Wanted::All => self.dfa.start(matchers, &matchers.every, &[], context),
        };
        self.find_matches(matchers, text, start..text.len(), state)?;
        offers.skipping = matchers.skipping;
        if let Some(order) = &matchers.order {
            let matches = self.matches.iter().map(|found| (found.matcher, found.end));
            let is_tried = |terminal| self.dfa.started().any(|id| matchers[id].owner == terminal);
            match order
                .winner(matchers, matches, is_tried)
                .map(|it| (it.role, it.end))
            {
                Some((Role::Token(terminal), end)) => offers.only(lexeme(terminal, start, end)),
                other => offers.skips.extend(other.map(|(_, end)| cursor(end))),
            }
            return Ok(());
        }
        self.demote_keyword_prefixes(matchers, text, start)?;

        // A token must obey reserved and whole words. Unless skipping is a free choice, it must also be
        // as long as any ignored text.
        let ends_in = |role| {
            let matches = self.matches.iter();
            matches
                .filter(move |found| matchers[found.matcher].role == role)
                .map(|found| found.end)
        };
        let mut ignored_end = ends_in(Role::Skip).max();
        if matchers.skipping == Skipping::Always {
            offers.skips.extend(ends_in(Role::Skip).map(cursor));
            offers.skips.sort_unstable();
            offers.skips.dedup();
            ignored_end = None;
        }
        let reserved_ends: Vec<usize> = ends_in(Role::Reserve).collect();
        self.matches.retain(|found| {
            let matcher = &matchers[found.matcher];
            let is_reserved = matcher.yields_to_reserved && reserved_ends.contains(&found.end);
            let cuts_word = context == Context::WholeWords && is_between_letters(text, found.end);
            matcher.terminal().is_some()
                && Some(found.end) >= ignored_end
                && !(found.is_last_resort && ignored_end.is_some())
                && !is_reserved
                && !cuts_word
        });

        // Only `Longest` prefers one token to another. Other lexers offer all in one group.
        let preference = |found: &Match| {
            let rank = matchers[found.matcher].rank;
            (found.is_last_resort, Reverse(found.end), rank)
        };
        self.matches
            .sort_unstable_by_key(|found| (preference(found), found.matcher.index()));
        let is_tied = |a: &Match, b: &Match| {
            matchers.lexer != Lexer::Longest || preference(a) == preference(b)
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
        offers.skips.extend(ignored_end.map(cursor));
        Ok(())
    }

    /// Where the match of each of these matchers ends, at the start of a text of its own.
    pub(super) fn ends_in(
        &mut self,
        matchers: &Matchers,
        running: &FixedBitSet,
        text: &str,
    ) -> Result<Vec<(TerminalId, usize)>, Error> {
        self.begin_input();
        let state = self.dfa.start(matchers, running, &[], Context::Plain);
        self.find_matches(matchers, text, 0..text.len(), state)?;
        let ends = self.matches.iter();
        Ok(Vec::from_iter(
            ends.map(|it| (matchers[it.matcher].owner, it.end)),
        ))
    }

    /// Drops keywords that are only the start of a word which some regex matches, expected or not:
    /// `letter` is not `let` and `ter`. Inside a word, as the `x` of `3x4` is, such a keyword stays
    /// as a last resort.
    fn demote_keyword_prefixes(
        &mut self,
        matchers: &Matchers,
        text: &str,
        start: usize,
    ) -> Result<(), Error> {
        let is_prefix = |found: &Match| {
            matchers[found.matcher].is_keyword && text[found.end..].starts_with(is_word_character)
        };
        if !self.matches.iter().any(is_prefix) {
            return Ok(());
        }
        let is_inside_word = text[..start].ends_with(is_word_character);
        if is_inside_word && self.matches.iter().all(is_prefix) {
            // Nothing could outrank them, and reading on from each `x` of `1x1x1…` is quadratic.
            return Ok(());
        }
        if !self.word.contains(&start) {
            self.word = start..skip_while(text, start, is_word_character);
        }
        let mut matches = std::mem::take(&mut self.matches);
        let state = (self.dfa).start(matchers, &matchers.regexes, &[], Context::Plain);
        self.find_matches(matchers, text, start..self.word.end, state)?;
        if self.matches.iter().any(|found| found.end == self.word.end) {
            for found in &mut matches {
                found.is_last_resort = is_prefix(found);
            }
            matches.retain(|found| is_inside_word || !found.is_last_resort);
        }
        self.matches = matches;
        Ok(())
    }

    /// Sets `matches` to those that start at `within.start` and end by `within.end`.
    fn find_matches(
        &mut self,
        matchers: &Matchers,
        text: &str,
        within: Range<usize>,
        state: DfaState,
    ) -> Result<(), Error> {
        self.run_dfa(matchers, text.as_bytes(), within.clone(), state);
        // Approximate matches are replaced by exact ones. Going backwards never meets a new one.
        for index in (0..self.matches.len()).rev() {
            let matcher = self.matches[index].matcher;
            let Some(lookaround) = &matchers[matcher].lookaround else {
                continue;
            };
            self.matches.swap_remove(index);
            let mut limit = within.end;
            while let Some(end) = lookaround.end_of_match(text, within.start, limit)? {
                self.matches.push(Match::new(matcher, end));
                if !matchers[matcher].offers_every_length {
                    break;
                }
                limit = end - text[..end].chars().next_back().map_or(0, char::len_utf8);
            }
        }
        Ok(())
    }

    /// As [`Self::find_matches`], but a pattern with look-around has only its approximate match.
    fn run_dfa(
        &mut self,
        matchers: &Matchers,
        text: &[u8],
        within: Range<usize>,
        mut state: DfaState,
    ) {
        self.matches.clear();
        self.since_last_match.clear();
        self.match_indices.resize(matchers.len(), 0);
        let mut end = within.start;
        while self.dfa.can_advance(state) && end < text.len() {
            if end == within.end {
                // The scan is cut short, so it proves no failure.
                return;
            }
            if self.dfa.bytes_used() > matchers.cache_bytes {
                state = self.dfa.clear_except(matchers, state);
                self.failures.clear();
                self.since_last_match.clear();
            }
            if end.is_multiple_of(FAILURE_INTERVAL) && end > within.start {
                if self.failures.contains(&(end, state)) {
                    break;
                }
                self.since_last_match.push((end, state));
            }
            state = self.dfa.next(matchers, state, text[end]);
            end += 1;
            for &matcher in self.dfa.accepted(state) {
                self.since_last_match.clear();
                let index = &mut self.match_indices[matcher.index()];
                match self.matches.get_mut(*index) {
                    Some(shorter)
                        if shorter.matcher == matcher && !matchers[matcher].offers_every_length =>
                    {
                        shorter.end = end;
                    }
                    _ => {
                        *index = self.matches.len();
                        self.matches.push(Match::new(matcher, end));
                    }
                }
            }
        }
        // A short failure is cheap to repeat, and recording it would switch the fast path off.
        if self.since_last_match.len() > 1 {
            self.failures.extend(&self.since_last_match);
            self.failures_end = self.failures_end.max(end);
        }
    }
}

fn is_between_letters(text: &str, offset: usize) -> bool {
    text[..offset].ends_with(char::is_alphabetic) && text[offset..].starts_with(char::is_alphabetic)
}
