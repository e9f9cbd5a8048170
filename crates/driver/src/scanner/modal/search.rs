//! The longest match at one offset.

use forkline_table::LimitError;
use rustc_hash::FxHashSet;

use super::ModalLexer;
use super::dfa::Dfa;
use super::nfa::NodeId;
use crate::scanner::dfa::DfaState;
use crate::scanner::search::CHECKPOINT_INTERVAL;

#[derive(Debug, Default)]
pub(super) struct Search {
    pub(super) dfa: Dfa,
    /// The offsets and states from which a long scan has found nothing more, as in
    /// [`search`](crate::scanner::search).
    failures: FxHashSet<(usize, DfaState)>,
    /// The furthest of those offsets.
    pub(super) failures_end: usize,
    /// Whether some scan has come to the end of the text and could have read on.
    pub(super) has_run_out: bool,
    /// The checkpoints that the current scan has passed since its last match.
    passed: Vec<(usize, DfaState)>,
    /// The characters read by all scans so far.
    #[cfg(test)]
    pub(super) steps: usize,
}

impl Search {
    pub(super) fn begin_input(&mut self, lexer: &ModalLexer) {
        self.failures.clear();
        self.failures_end = 0;
        if self.dfa.bytes_used() > lexer.cache_bytes {
            self.dfa.clear();
        }
    }

    /// The stop of the first rule of `mode` that matches most from `start` on, and where its match ends.
    ///
    /// A DFA that has grown too large is cleared. The states for one scan must fit, or else a deep nest
    /// that never closes would be built again from each of its levels.
    pub(super) fn longest(
        &mut self,
        lexer: &ModalLexer,
        mode: u32,
        text: &str,
        start: usize,
    ) -> Result<Option<(NodeId, usize)>, LimitError> {
        loop {
            let was_empty = self.dfa.is_empty();
            let outcome = self.scan(lexer, mode, text, start);
            if outcome.is_ok() || was_empty {
                return outcome;
            }
            self.dfa.clear();
            self.failures.clear();
        }
    }

    fn scan(
        &mut self,
        lexer: &ModalLexer,
        mode: u32,
        text: &str,
        start: usize,
    ) -> Result<Option<(NodeId, usize)>, LimitError> {
        let ModalLexer { nfa, limits, .. } = lexer;
        let mut state = self.dfa.start(nfa, limits, mode)?;
        let mut longest = self.dfa.accepted(state).map(|stop| (stop, start));
        let (mut characters, mut end) = (text[start..].chars(), start);
        self.passed.clear();
        while self.dfa.can_advance(state) {
            let (input, before) = (characters.next(), end);
            state = self.dfa.next(nfa, limits, state, input)?;
            end += input.map_or(0, char::len_utf8);
            #[cfg(test)]
            {
                self.steps += 1;
            }
            if let Some(stop) = self.dfa.accepted(state) {
                longest = Some((stop, end));
                self.passed.clear();
            }
            if end / CHECKPOINT_INTERVAL > before / CHECKPOINT_INTERVAL {
                if self.failures.contains(&(end, state)) {
                    break;
                }
                self.passed.push((end, state));
            } else if input.is_none() {
                self.has_run_out = true;
                break;
            }
        }
        // A short scan is cheap to repeat.
        if let [_, .., (last, _)] = self.passed[..] {
            self.failures.extend(&self.passed);
            self.failures_end = self.failures_end.max(last);
        }
        Ok(longest)
    }
}
