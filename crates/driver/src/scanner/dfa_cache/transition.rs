//! Works out the entries of the DFA cache. Each stop must name the token that
//! [`Candidates`](crate::scanner::candidates::Candidates) would rank first, or be undecided.

use super::entry::Entry;
use crate::scanner::dfa::{Dfa, DfaState};
use crate::scanner::lexer::Lexer;
use crate::scanner::matchers::{Context, Matcher, MatcherId, Matchers, Role};
use crate::scanner::order::{Order, Winner};

/// What a row of the cache stands for: a DFA state and, under a lexer that also offers shorter
/// matches, the one matcher that has matched on the way there. Under an [`Order`], it is the best
/// one that has.
pub(in crate::scanner) type RowKey = (DfaState, Option<MatcherId>);

#[derive(PartialEq, Eq)]
pub(in crate::scanner) enum Transition {
    To(RowKey),
    Stop(Entry),
}

/// A lazy DFA from which a cache is filled.
pub(in crate::scanner) trait Transitions {
    fn on_byte(&mut self, key: RowKey, byte: u8) -> Transition;
    /// How often the DFA has forgotten its states.
    fn generation(&self) -> u64;
    fn bytes_used(&self) -> usize;
    /// The size at which the DFA, or the cache, is full.
    fn most_bytes(&self) -> usize;
}

/// The stop for a match that ends in some DFA state.
enum Acceptance {
    Always(Entry),
    /// The token must not end inside a word, so the next byte decides.
    AtWordEnd(Entry),
}

pub(in crate::scanner) struct TransitionBuilder<'a> {
    pub(in crate::scanner) matchers: &'a Matchers,
    pub(in crate::scanner) dfa: &'a mut Dfa,
    pub(in crate::scanner) context: Context,
}

impl Transitions for TransitionBuilder<'_> {
    fn on_byte(&mut self, (state, mut matched): RowKey, byte: u8) -> Transition {
        let next = self.dfa.next(self.matchers, state, byte);
        if self.dfa.confirmed(next).iter().any(|&(_, lag)| lag > 1) {
            return Transition::Stop(Entry::UNDECIDED);
        }
        if let Some(order) = &self.matchers.order {
            return self.in_order(order, (state, matched), next);
        }
        let accepted = self.dfa.accepted(next);
        for id in self.confirmed(next).chain(accepted.iter().copied()) {
            let matcher = &self.matchers[id];
            // Only `Longest` discards shorter matches. Under other lexers, a second match may fork.
            let mut forks = false;
            if self.matchers.lexer != Lexer::Longest && matcher.role != Role::Reserve {
                let previous = matched.replace(id);
                forks = previous.is_some_and(|other| other != id || matcher.offers_every_length);
            }
            if forks || matcher.lookaround.is_some() {
                return Transition::Stop(Entry::UNDECIDED);
            }
        }
        if accepted.is_empty() && !self.dfa.can_advance(next) {
            // The DFA dies on this byte, so the match, if any, ended before it.
            let may_be_in_word = byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii();
            return Transition::Stop(match self.acceptance(self.ended_before(state, next)) {
                Acceptance::AtWordEnd(_) if may_be_in_word => Entry::UNDECIDED,
                Acceptance::AtWordEnd(stop) | Acceptance::Always(stop) => stop,
            });
        }
        match self.acceptance(accepted.iter().copied()) {
            Acceptance::Always(stop) if !self.dfa.can_advance(next) => {
                Transition::Stop(Entry(stop.0 | Entry::CONSUMES))
            }
            _ => Transition::To((next, matched)),
        }
    }

    fn generation(&self) -> u64 {
        self.dfa.generation()
    }

    fn bytes_used(&self) -> usize {
        self.dfa.bytes_used()
    }

    fn most_bytes(&self) -> usize {
        self.matchers.cache_bytes
    }
}

impl TransitionBuilder<'_> {
    /// The transition on a first `byte`, if the parser's state has no bearing on it. That is so if
    /// just one matcher can start with the byte, or only those that run in every state.
    pub(super) fn on_first_byte(&mut self, byte: u8) -> Option<Transition> {
        let (matchers, dfa) = (self.matchers, &mut *self.dfa);
        let start = dfa.start(matchers, &matchers.used_by_rules, &[], self.context);
        let next = dfa.next(matchers, start, byte);
        let first = dfa.matchers(next).next();
        let runs_always = |id: MatcherId| matchers.always.contains(id.index());
        let is_independent =
            dfa.matchers(next).all(|id| Some(id) == first) || dfa.matchers(next).all(runs_always);
        is_independent.then(|| self.on_byte((start, None), byte))
    }

    fn confirmed(&self, state: DfaState) -> impl Iterator<Item = MatcherId> + Clone {
        self.dfa.confirmed(state).iter().map(|&(id, _)| id)
    }

    /// The matchers whose matches end just before the byte that leads from `state` to `next`.
    fn ended_before(
        &self,
        state: DfaState,
        next: DfaState,
    ) -> impl Iterator<Item = MatcherId> + Clone {
        let accepted = self.dfa.accepted(state);
        let others = self.confirmed(next).filter(|id| !accepted.contains(id));
        accepted.iter().copied().chain(others)
    }

    /// The transition to `next`. The scan stops once no matcher that is tried before the best one so
    /// far is left, however far the others could read.
    fn in_order(&self, order: &Order, (state, best): RowKey, next: DfaState) -> Transition {
        let (matchers, dfa) = (self.matchers, &*self.dfa);
        let rank = |id| order.rank(matchers, id);
        let can_win = |id, best: Option<MatcherId>| best.is_none_or(|best| rank(id) <= rank(best));
        let better = |best: Option<MatcherId>, winner: Option<Winner>| {
            let rivals = best.into_iter().chain(winner.map(|it| it.matcher));
            rivals.min_by_key(|&id| rank(id))
        };
        let stop = |winner: Option<Winner>, best| {
            let role = winner.filter(|it| Some(it.matcher) == best)?.role;
            Some(match role {
                Role::Token(terminal) => Entry::token(terminal),
                Role::Skip | Role::Reserve => Entry(Entry::SKIP),
            })
        };
        let earlier = self.winner(order, self.ended_before(state, next));
        let best = better(best, earlier);
        if !dfa.matchers(next).any(|id| can_win(id, best)) {
            return Transition::Stop(stop(earlier, best).unwrap_or(Entry::UNDECIDED));
        }
        // What a keyword is taken for depends on its regexes, whose look-around may be undecided.
        let accepted = dfa.accepted(next).iter().copied();
        let undecided = || (dfa.looking_around(next)).filter(|id| !dfa.accepted(next).contains(id));
        let is_open = |id| {
            let is_its_regex = |regex| order.regexes(matchers, id).contains(&matchers[regex].owner);
            matchers[id].lookaround.is_some() || undecided().any(is_its_regex)
        };
        if accepted.clone().any(is_open) {
            return Transition::Stop(Entry::UNDECIDED);
        }
        let winner = self.winner(order, accepted);
        let best = better(best, winner);
        match stop(winner, best) {
            Some(stop) if !dfa.advancing(next).any(|id| can_win(id, best)) => {
                Transition::Stop(Entry(stop.0 | Entry::CONSUMES))
            }
            _ => Transition::To((next, best)),
        }
    }

    /// The winner among matches of one length.
    fn winner(
        &self,
        order: &Order,
        ids: impl Iterator<Item = MatcherId> + Clone,
    ) -> Option<Winner> {
        // A regex that was tried matches wherever one of its keywords does.
        let is_tried = |regex| ids.clone().any(|id| self.matchers[id].owner == regex);
        order.winner(self.matchers, ids.clone().map(|id| (id, 0)), is_tried)
    }

    fn acceptance(&self, ids: impl Iterator<Item = MatcherId> + Clone) -> Acceptance {
        let accepted = ids.map(|id| &self.matchers[id]);
        let has_role = |role| accepted.clone().any(|matcher| matcher.role == role);
        let is_reserved = has_role(Role::Reserve);
        let is_token = |matcher: &&Matcher| {
            matcher.terminal().is_some() && !(is_reserved && matcher.yields_to_reserved)
        };
        let tokens = accepted.clone().filter(is_token);
        let best_rank = tokens.clone().map(|matcher| matcher.rank).min();
        let mut best = tokens.filter(|matcher| Some(matcher.rank) == best_rank);
        match (best.next(), best.next()) {
            (Some(only), None) => {
                let stop = only.terminal().map_or(Entry::UNDECIDED, Entry::token);
                if only.is_keyword || self.context == Context::WholeWords {
                    return Acceptance::AtWordEnd(stop);
                }
                Acceptance::Always(stop)
            }
            (None, _) if has_role(Role::Skip) => Acceptance::Always(Entry(Entry::SKIP)),
            _ => Acceptance::Always(Entry::UNDECIDED),
        }
    }
}
