//! What each byte does on the fast path.

use super::{Entry, Position};
use crate::scanner::dfa::{Dfa, DfaState};
use crate::scanner::matchers::{Matcher, Role};
use crate::scanner::{Context, Lexer, Scanner};

#[derive(PartialEq, Eq)]
pub(super) enum Step {
    Move(Position),
    Stop(Entry),
}

/// Decides what one byte does, so that the outcome is the one the list of candidates would put first.
pub(super) struct Judge<'a> {
    pub(super) scanner: &'a Scanner,
    pub(super) dfa: &'a mut Dfa,
    pub(super) context: Context,
}

impl Judge<'_> {
    /// Whether all parser states that have a use for text which starts with `byte` run the same
    /// matchers on it.
    pub(super) fn has_one_meaning(&mut self, start_of_all: DfaState, byte: u8) -> bool {
        let matchers = &self.scanner.matchers;
        let next = self.dfa.next(matchers, start_of_all, byte);
        let running = || self.dfa.matchers(next);
        let first = running().next();
        running().all(|id| Some(id) == first)
            || running().all(|id| matchers.always.contains(id.index()))
    }

    pub(super) fn step(&mut self, (state, mut earlier): Position, byte: u8) -> Step {
        let matchers = &self.scanner.matchers;
        let next = self.dfa.next(matchers, state, byte);
        let accepted = self.dfa.accepted(next);
        if accepted.is_empty() && !self.dfa.has_way_out(next) {
            let (verdict, minds_word) = self.verdict(state);
            let may_go_on = byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii();
            return Step::Stop(if minds_word && may_go_on {
                Entry::GIVE_UP
            } else {
                verdict
            });
        }
        for &id in accepted {
            let matcher = &matchers[id];
            let mut has_rival = false;
            if self.scanner.lexer != Lexer::Longest && matcher.terminal().is_some() {
                let previous = earlier.replace(id);
                has_rival =
                    previous.is_some_and(|other| other != id || matcher.offers_every_length);
            }
            if has_rival || matcher.lookaround.is_some() {
                return Step::Stop(Entry::GIVE_UP);
            }
        }
        match self.verdict(next) {
            (verdict, false) if !self.dfa.has_way_out(next) => {
                Step::Stop(Entry(verdict.0 | Entry::CONSUMES))
            }
            _ => Step::Move((next, earlier)),
        }
    }

    /// The verdict on a walk that ends in `state`, and whether it is void if the word goes on.
    fn verdict(&self, state: DfaState) -> (Entry, bool) {
        let accepted = self
            .dfa
            .accepted(state)
            .iter()
            .map(|&id| &self.scanner.matchers[id]);
        let has_role = |role| accepted.clone().any(|matcher| matcher.role == role);
        let is_reserved = has_role(Role::Reserve);
        let counts = |matcher: &&Matcher| {
            matcher.terminal().is_some() && !(is_reserved && matcher.yields_to_reserved)
        };
        let tokens = accepted.clone().filter(counts);
        let best_rank = tokens.clone().map(|matcher| matcher.rank).min();
        let mut best = tokens.filter(|matcher| Some(matcher.rank) == best_rank);
        match (best.next(), best.next()) {
            (
                Some(
                    only @ Matcher {
                        role: Role::Token(terminal),
                        ..
                    },
                ),
                None,
            ) => (
                Entry::token(*terminal),
                only.is_keyword || self.context.whole_words,
            ),
            (None, _) if has_role(Role::Skip) => (Entry(Entry::SKIP), false),
            _ => (Entry::GIVE_UP, false),
        }
    }
}
