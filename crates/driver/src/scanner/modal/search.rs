//! The longest match at one offset.

use forkline_table::{Limit, LimitError};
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
        if self.dfa.call_bytes() > lexer.cache_bytes / 4 {
            self.dfa.clear();
        }
    }

    /// The stop of the first rule of `mode` that matches most from `start` on, and where its match ends.
    pub(super) fn longest(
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
            if self.dfa.bytes_used() as u64 > limits.get(Limit::ScannerSize) {
                limits.check(Limit::ScannerSize, 2 * self.dfa.call_bytes() as u64)?;
                state = self.dfa.clear_except(state);
                self.failures.clear();
                self.passed.clear();
            }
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
