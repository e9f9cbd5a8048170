//! Finding the repair for one error, within a bounded amount of work.
//!
//! 1. Every change of one token, at the error or a little before it: [`singles`](super::singles).
//! 2. Unless one of those is clean and loses little text, the cheapest [`sequences`](super::sequences) of
//!    insertions and deletions.
//! 3. Failing both, [`closing`](super::closing) what is open and skipping tokens, which always gets somewhere.
//!
//! A walk that is spared still counts against the budget, so no accelerator changes which repair is found.

use forkline_table::{Pattern, TerminalId};

use super::Repair;
use super::closing::close_and_skip;
use super::history::{History, Script};
use super::patched::Edit;
use super::race::{Candidate, Winner, race};
use super::walker::Walker;
use crate::Error;
use crate::language::Yields;
use crate::source::{Cursor, Source};

/// Levels of work for each stage.
pub(super) const BUDGET: usize = 40_000;
/// An input with more mistakes than this is hardly meant for the grammar, and gets less work.
const MISTAKES_WORTH_FULL_BUDGET: usize = 200;
/// How many more words than another a repair may lose, and still win by getting further.
const SPARE_WORDS: usize = 1;

pub(super) fn repair(
    walker: &mut Walker<'_, '_, impl Source>,
    history: &History,
    error: Cursor,
    yields: &Yields,
    mistakes: usize,
) -> Result<Option<Script>, Error> {
    let budget = if mistakes < MISTAKES_WORTH_FULL_BUDGET {
        BUDGET
    } else {
        BUDGET / 100
    };
    let mut search = Search {
        walker,
        history,
        error: error.offset,
        budget,
    };
    let single = search.best_single_change()?;
    let clean = single.as_ref().filter(|winner| winner.is_clean);
    let winner = if let Some(script) = clean.map(|it| &it.script) {
        search.thriftier_sequence(script)?.or(single)
    } else {
        let mut sequences = search.cheapest_sequences()?;
        if let Some(single) = &single {
            sequences.retain(|it| it.script.lost_words <= single.script.lost_words + SPARE_WORDS);
        }
        match race(search.walker, sequences, budget)? {
            // Getting a little further for more edits only hides the next mistake.
            Some(dearer) if dearer.is_clean => Some(dearer),
            dearer => single.or(dearer),
        }
    };
    match winner {
        Some(winner) => Ok(Some(winner.script)),
        None => close_and_skip(walker, history, error.offset, yields),
    }
}

pub(super) struct Search<'w, 'a, 's, S> {
    pub(super) walker: &'w mut Walker<'a, 's, S>,
    pub(super) history: &'w History,
    pub(super) error: u32,
    pub(super) budget: usize,
}

impl<S: Source> Search<'_, '_, '_, S> {
    pub(super) fn work_limit(&self) -> usize {
        self.walker.work + self.budget
    }

    /// A clean sequence that costs less than a `single` change that loses much text. An inserted `#` can
    /// be the only single change that works, since it makes a comment of the mistake.
    fn thriftier_sequence(&mut self, single: &Script) -> Result<Option<Winner>, Error> {
        if single.lost_words <= SPARE_WORDS {
            return Ok(None);
        }
        let mut sequences = self.cheapest_sequences()?;
        sequences.retain(|it| it.script.price() < single.price());
        Ok(race(self.walker, sequences, self.budget)?.filter(|it| it.is_clean))
    }

    /// Cheaper first, then nearer the error, then the edits that make up the least. Those that lose much
    /// more text than the cheapest go, as they would get furthest by hiding other mistakes.
    pub(super) fn rank(&self, candidates: &mut Vec<Candidate>) {
        let invention = |edit: &Edit| match edit.repair {
            Repair::Insert(token) if self.is_punctuation(token.terminal) => 0,
            Repair::Delete(_) => 1,
            Repair::Insert(_) => 2,
        };
        candidates.sort_by_cached_key(|Candidate { script, .. }| {
            let invented: usize = script.edits.iter().map(invention).sum();
            (script.price(), std::cmp::Reverse(script.from), invented)
        });
        let least = candidates.first().map_or(0, |it| it.script.lost_words);
        candidates.retain(|it| it.script.lost_words <= least + SPARE_WORDS);
    }

    fn is_punctuation(&self, terminal: TerminalId) -> bool {
        let grammar = self.walker.stepper.table().grammar();
        let pattern = grammar.terminal(terminal).pattern();
        matches!(pattern, Some(Pattern::Literal(text)) if !text.contains(char::is_alphanumeric))
    }
}
