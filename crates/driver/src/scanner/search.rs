//! Runs the DFA from one offset, and collects the matches.
//!
//! A scan can read far past the token that is taken in the end: into a comment that never closes, or
//! along a broad terminal such as `[^"]+` that cannot stand there. To do so from every token would
//! take quadratic time. So long scans are remembered, and a scan that comes to the same offset in the
//! same state takes over the rest of the answer. Reps does this for scans that fail ("Maximal-munch"
//! tokenization in linear time, 1998).

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::dfa::{Dfa, DfaState};
use super::matchers::{MatcherId, Matchers};

/// Scans are remembered only at multiples of this offset, which keeps the memo small.
pub(super) const CHECKPOINT_INTERVAL: usize = 64;

/// An offset, and the state in which a scan came to it.
type Checkpoint = (usize, DfaState);

#[derive(Clone, Copy, Debug)]
pub(super) struct Match {
    pub(super) matcher: MatcherId,
    pub(super) end: usize,
    /// How far the scan had read when it knew of the match. Only a look-ahead puts this past `end`.
    known_at: usize,
    /// It ranks below all matches that are not.
    pub(super) is_last_resort: bool,
}

impl Match {
    pub(super) fn new(matcher: MatcherId, end: usize) -> Self {
        Self {
            matcher,
            end,
            known_at: end,
            is_last_resort: false,
        }
    }
}

/// The long scans of one input.
#[derive(Debug, Default)]
struct Memo {
    /// For each checkpoint, the start of the scan that passed it, and that scan's part of `matches`.
    scans: FxHashMap<Checkpoint, (usize, Range<usize>)>,
    matches: Vec<Match>,
}

impl Memo {
    fn clear(&mut self) {
        self.scans.clear();
        self.matches.clear();
    }

    fn bytes_used(&self) -> usize {
        self.scans.len() * size_of::<(Checkpoint, usize, Range<usize>)>()
            + size_of_val(self.matches.as_slice())
    }
}

#[derive(Debug, Default)]
pub(super) struct Search {
    /// What the last scan found.
    pub(super) matches: Vec<Match>,
    /// For each matcher, the index of its latest match. It may be stale, so it is checked on use.
    match_indices: Vec<usize>,
    memo: Memo,
    /// The checkpoints that the current scan has passed.
    passed: Vec<Checkpoint>,
    /// If set, a terminal that offers every length gives only its longest match past this offset.
    pub(super) horizon: Option<usize>,
    /// The furthest offset to which a scan has read a long way in vain.
    pub(super) failures_end: usize,
    /// The end of the longest match that the last scan took over from one with another start, or 0.
    pub(super) shared_end: usize,
    /// The bytes read by all scans so far.
    #[cfg(test)]
    pub(super) steps: usize,
}

impl Search {
    /// Forgets what holds for one input only.
    pub(super) fn begin_input(&mut self) {
        self.memo.clear();
        (self.horizon, self.failures_end) = (None, 0);
    }

    /// Sets `matches` to those that start at `within.start` and end by `within.end`. A pattern that the
    /// DFA only approximates has its approximate match.
    pub(super) fn run(
        &mut self,
        dfa: &mut Dfa,
        matchers: &Matchers,
        text: &[u8],
        within: Range<usize>,
        mut state: DfaState,
    ) {
        self.matches.clear();
        self.passed.clear();
        self.match_indices.resize(matchers.len(), 0);
        self.shared_end = 0;
        let mut end = within.start;
        while dfa.can_advance(state) {
            if end == text.len() {
                for (matcher, lag) in dfa.confirmed_by_end(state) {
                    self.report(matchers, matcher, end - lag, end);
                }
                break;
            }
            if end == within.end {
                // From here on this is not the scan that passed those checkpoints.
                self.passed.clear();
                let Some(rest) = dfa.cut_off(matchers, state) else {
                    break;
                };
                state = rest;
            }
            if dfa.bytes_used() > matchers.cache_bytes {
                state = dfa.clear_except(matchers, state);
                self.memo.clear();
                self.passed.clear();
            }
            if end.is_multiple_of(CHECKPOINT_INTERVAL) && end > self.horizon.unwrap_or(within.start)
            {
                if self.recall(matchers, (end, state), &within) {
                    break;
                }
                self.passed.push((end, state));
            }
            state = dfa.next(matchers, state, text[end]);
            end += 1;
            for &matcher in dfa.accepted(state) {
                self.report(matchers, matcher, end, end);
            }
            for &(matcher, lag) in dfa.confirmed(state) {
                self.report(matchers, matcher, end - lag, end);
            }
        }
        #[cfg(test)]
        {
            self.steps += end - within.start;
        }
        // A short scan is cheap to repeat.
        if self.passed.len() > 1 {
            self.remember(within.start..end, matchers.cache_bytes.max(8 * text.len()));
        }
        if end > within.end {
            self.matches.retain(|found| found.end <= within.end);
        }
    }

    /// Adds a match. The pattern prefers it to those that it has reported before.
    #[inline]
    fn report(&mut self, matchers: &Matchers, matcher: MatcherId, end: usize, known_at: usize) {
        let found = Match {
            known_at,
            ..Match::new(matcher, end)
        };
        let is_kept = |earlier: &Match| {
            let is_far = self.horizon.is_some_and(|horizon| earlier.end > horizon);
            matchers[matcher].offers_every_length
                && !(is_far && matchers[matcher].terminal().is_some())
        };
        let index = &mut self.match_indices[matcher.index()];
        match self.matches.get_mut(*index) {
            Some(earlier) if earlier.matcher == matcher && !is_kept(earlier) => *earlier = found,
            _ => {
                *index = self.matches.len();
                self.matches.push(found);
            }
        }
    }

    /// Adds the matches that an earlier scan found after `checkpoint`, and says whether there was one.
    fn recall(
        &mut self,
        matchers: &Matchers,
        checkpoint: Checkpoint,
        within: &Range<usize>,
    ) -> bool {
        let Some((start, indices)) = self.memo.scans.get(&checkpoint).cloned() else {
            return false;
        };
        let (offset, _) = checkpoint;
        // A scan that is still to be cut off may have a shorter match in place of one past the cut.
        let is_past_cut = |found: &Match| found.known_at > within.end;
        if offset < within.end && self.memo.matches[indices.clone()].iter().any(is_past_cut) {
            return false;
        }
        for index in indices {
            let found = self.memo.matches[index];
            if found.known_at > offset {
                self.report(matchers, found.matcher, found.end, found.known_at);
                if start != within.start {
                    self.shared_end = self.shared_end.max(found.end);
                }
            }
        }
        true
    }

    /// Remembers the scan that has just read `read`, in a memo of about `most_bytes`.
    fn remember(&mut self, read: Range<usize>, most_bytes: usize) {
        if self.memo.bytes_used() > most_bytes {
            self.memo.clear();
        }
        let first = self.memo.matches.len();
        self.memo.matches.extend(&self.matches);
        let scan = (read.start, first..self.memo.matches.len());
        let entries = self.passed.iter().map(|&passed| (passed, scan.clone()));
        self.memo.scans.extend(entries);
        let last_match = self.matches.iter().map(|found| found.known_at).max();
        if let [.., (last_but_one, _), _] = self.passed[..]
            && last_match <= Some(last_but_one)
        {
            self.failures_end = self.failures_end.max(read.end);
        }
    }
}
