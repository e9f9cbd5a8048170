//! The slow path, which defines the scanner: every token that could start at one offset, in order
//! of preference.

use std::cmp::Reverse;
use std::ops::Range;

use fixedbitset::FixedBitSet;
use forkline_table::{StateId, TerminalId};
use rustc_hash::FxHashMap;

use super::dfa::{Dfa, DfaState};
use super::lexer::Lexer;
use super::lookaround::Lookaround;
use super::matchers::{Context, MatcherId, Matchers, Role};
use super::offsets::{cursor, is_word_character, lexeme, skip_while};
use super::order::{Order, Winner};
use super::search::{CHECKPOINT_INTERVAL, Match, Search};
use crate::Error;
use crate::source::{Offers, Skipping};

/// The terminals that are looked for, besides those that always are.
#[derive(Clone, Copy)]
pub(super) enum Wanted<'a> {
    /// Those that have an action in any of these states.
    ByStates(&'a [StateId]),
    Terminals(&'a [TerminalId]),
    All,
}

#[derive(Debug, Default)]
pub(super) struct Candidates {
    pub(super) dfa: Dfa,
    pub(super) search: Search,
    /// The end of the furthest match that the parser has been offered from several starts.
    shared_end: usize,
    /// The last word whose end was looked for, so that a long word is read only once.
    word: Range<usize>,
    /// By their starts, the matches of ignored rules that failed or were long. Each is a parse, and
    /// recovery comes back to one place a hundred times.
    rule_ends: FxHashMap<(MatcherId, usize), Option<usize>>,
}

impl Candidates {
    /// Forgets what holds for one input only.
    pub(super) fn begin_input(&mut self) {
        self.search.begin_input();
        self.shared_end = 0;
        self.word = 0..0;
        self.rule_ends.clear();
    }

    /// Before this offset, a scan that does not use the memo may read the same text again and again.
    #[inline]
    pub(super) fn memo_end(&self) -> usize {
        self.search.failures_end.max(self.shared_end)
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
        self.find_wanted(matchers, text, start, wanted, context)?;
        // Under an order, the DFA cache does not read on for a match that cannot win.
        if matches!(wanted, Wanted::ByStates(_)) && matchers.order.is_none() {
            self.shared_end = self.shared_end.max(self.search.shared_end);
        }
        offers.skipping = matchers.skipping;
        if let Some(order) = &matchers.order {
            match self.winner(matchers, order).map(|it| (it.role, it.end)) {
                Some((Role::Token(terminal), end)) => offers.only(lexeme(terminal, start, end)),
                other => offers.skips.extend(other.map(|(_, end)| cursor(end))),
            }
            return Ok(());
        }
        self.demote_keyword_prefixes(matchers, text, start)?;

        // A token must obey reserved and whole words. Unless skipping is a free choice, it must also be
        // as long as any ignored text.
        let ends_in = |role| {
            let matches = self.search.matches.iter();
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
        self.search.matches.retain(|found| {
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
        self.search
            .matches
            .sort_unstable_by_key(|found| (preference(found), found.matcher.index()));
        let is_tied = |a: &Match, b: &Match| {
            matchers.lexer != Lexer::Longest || preference(a) == preference(b)
        };
        for group in self.search.matches.chunk_by(is_tied) {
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

    /// Looks for the matches at `start`.
    pub(super) fn find_wanted(
        &mut self,
        matchers: &Matchers,
        text: &str,
        start: usize,
        wanted: Wanted<'_>,
        context: Context,
    ) -> Result<(), Error> {
        let state = match wanted {
            Wanted::ByStates(states) => self.dfa.start(matchers, &matchers.always, states, context),
            Wanted::Terminals(terminals) => {
                let running = &matchers.of_terminals(terminals.iter().copied()) | &matchers.always;
                self.dfa.start(matchers, &running, &[], context)
            }
            Wanted::All => self.dfa.start(matchers, &matchers.every, &[], context),
        };
        self.find_matches(matchers, text, start..text.len(), state)
    }

    /// Of the matches just found, the one that wins under an order.
    pub(super) fn winner(&self, matchers: &Matchers, order: &Order) -> Option<Winner> {
        let matches = self.search.matches.iter().map(|it| (it.matcher, it.end));
        let is_tried = |terminal| self.dfa.started().any(|id| matchers[id].owner == terminal);
        order.winner(matchers, matches, is_tried)
    }

    /// The end and the terminal of the longest ignored match at `start`. A line break counts, as it does
    /// between brackets.
    pub(super) fn longest_ignored(
        &mut self,
        matchers: &Matchers,
        text: &str,
        start: usize,
    ) -> Result<Option<(usize, Option<TerminalId>)>, Error> {
        let state = self
            .dfa
            .start(matchers, &matchers.skips, &[], Context::Plain);
        self.find_matches(matchers, text, start..text.len(), state)?;
        let matches = self.search.matches.iter();
        let longest = matches.max_by_key(|it| (it.end, Reverse(it.matcher.index())));
        let named =
            |it: &Match| Some(matchers[it.matcher].owner).filter(|&id| id != TerminalId::END);
        Ok(longest.map(|it| (it.end, named(it))))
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
        let ends = self.search.matches.iter();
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
        if !self.search.matches.iter().any(is_prefix) {
            return Ok(());
        }
        let is_inside_word = text[..start].ends_with(is_word_character);
        if is_inside_word && self.search.matches.iter().all(is_prefix) {
            // Nothing could outrank them, and reading on from each `x` of `1x1x1…` is quadratic.
            return Ok(());
        }
        if !self.word.contains(&start) {
            self.word = start..skip_while(text, start, is_word_character);
        }
        let mut matches = std::mem::take(&mut self.search.matches);
        let state = (self.dfa).start(matchers, &matchers.regexes, &[], Context::Plain);
        self.find_matches(matchers, text, start..self.word.end, state)?;
        if self.search.matches.iter().any(|it| it.end == self.word.end) {
            for found in &mut matches {
                found.is_last_resort = is_prefix(found);
            }
            matches.retain(|found| is_inside_word || !found.is_last_resort);
        }
        self.search.matches = matches;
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
        let bytes = text.as_bytes();
        (self.search).run(&mut self.dfa, matchers, bytes, within.clone(), state);
        // Approximate matches are replaced by exact ones. Going backwards never meets a new one.
        for index in (0..self.search.matches.len()).rev() {
            let matcher = self.search.matches[index].matcher;
            let Some(lookaround) = &matchers[matcher].lookaround else {
                continue;
            };
            self.search.matches.swap_remove(index);
            let mut limit = within.end;
            while let Some(end) = self.exact_end(matcher, lookaround, text, within.start..limit)? {
                self.search.matches.push(Match::new(matcher, end));
                if !matchers[matcher].offers_every_length {
                    break;
                }
                limit = end - text[..end].chars().next_back().map_or(0, char::len_utf8);
            }
        }
        Ok(())
    }

    /// Where the match of a terminal that the DFA only approximates ends.
    fn exact_end(
        &mut self,
        matcher: MatcherId,
        exact: &Lookaround,
        text: &str,
        Range { start, end: limit }: Range<usize>,
    ) -> Result<Option<usize>, Error> {
        if exact.rule().is_none() || limit < text.len() {
            return exact.end_of_match(text, start, limit);
        }
        if let Some(&end) = self.rule_ends.get(&(matcher, start)) {
            return Ok(end);
        }
        let end = exact.end_of_match(text, start, limit)?;
        #[cfg(test)]
        {
            self.search.steps += end.unwrap_or(limit) - start;
        }
        if end.is_none_or(|end| end - start > CHECKPOINT_INTERVAL) {
            self.rule_ends.insert((matcher, start), end);
        }
        Ok(end)
    }
}

fn is_between_letters(text: &str, offset: usize) -> bool {
    text[..offset].ends_with(char::is_alphabetic) && text[offset..].starts_with(char::is_alphabetic)
}
