//! The entries of one mode's DFA cache. They serve tokens of ASCII that change no mode.

use forkline_table::internal::Product;

use super::ModalLexer;
use super::dfa::Dfa;
use super::nfa::NodeId;
use crate::scanner::dfa_cache::{Entry, RowKey, Transition, Transitions};

pub(super) struct ModeTransitions<'a> {
    pub(super) lexer: &'a ModalLexer,
    pub(super) dfa: &'a mut Dfa,
}

impl ModeTransitions<'_> {
    /// The stop for a match. `consumes` is [`Entry::CONSUMES`] or 0.
    fn stop(&self, accepted: Option<NodeId>, consumes: u32) -> Transition {
        let effect = accepted.map(|stop| self.lexer.nfa.effect(stop));
        let plain = effect.filter(|effect| effect.mode_changes.is_empty());
        Transition::Stop(match plain.map(|it| (it.product, it.is_hidden)) {
            None | Some((Product::More, _)) => Entry::UNDECIDED,
            Some((Product::Skip, _) | (_, Some(true))) => Entry(Entry::SKIP | consumes),
            Some((Product::Token(terminal), _)) => Entry(Entry::token(terminal).0 | consumes),
        })
    }
}

impl Transitions for ModeTransitions<'_> {
    fn on_byte(&mut self, (state, _): RowKey, byte: u8) -> Transition {
        let ModalLexer { nfa, limits, .. } = self.lexer;
        let next = byte
            .is_ascii()
            .then(|| self.dfa.next(nfa, limits, state, Some(byte.into())));
        let Some(Ok(next)) = next else {
            return Transition::Stop(Entry::UNDECIDED);
        };
        match (self.dfa.accepted(next), self.dfa.can_advance(next)) {
            (_, true) => Transition::To((next, None)),
            (None, false) => self.stop(self.dfa.accepted(state), 0),
            (accepted, false) => self.stop(accepted, Entry::CONSUMES),
        }
    }

    fn generation(&self) -> u64 {
        self.dfa.generation
    }

    fn bytes_used(&self) -> usize {
        self.dfa.bytes_used()
    }

    fn most_bytes(&self) -> usize {
        self.lexer.cache_bytes
    }
}
