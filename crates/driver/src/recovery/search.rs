//! Finding the repair for one error, within a bounded amount of work.
//!
//! 1. Every change of one token, at the error or a little before it (Burke and Fisher, 1987).
//! 2. Unless one of those is clean, the cheapest sequences of insertions and deletions from the
//!    error on, as in CPCT+ (Diekmann and Tratt, ECOOP 2020).
//! 3. Failing both, closing what is open and skipping tokens, which always gets somewhere.

use std::collections::VecDeque;

use forkline_table::{Pattern, TerminalId};
use rustc_hash::FxHashSet;

use super::Repair;
use super::closing::close_and_skip;
use super::history::{History, Script, StopId, TOKENS_BACK};
use super::patched::Edit;
use super::race::{Candidate, race};
use super::walker::{CONFIRMING_SHIFTS, Configuration, Outcome, Walker};
use crate::Error;
use crate::language::Yields;
use crate::source::{Cursor, Source};

/// Levels of work for each stage.
const BUDGET: usize = 40_000;
/// An input with more mistakes than this is hardly meant for the grammar, and gets less work.
const MISTAKES_WORTH_FULL_BUDGET: usize = 200;
/// How many open constructs a change may lie before the error, besides `TOKENS_BACK` tokens.
const CONSTRUCTS_BACK: usize = 24;
const MOST_SEQUENCES: usize = 64;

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
    let singles = search.single_changes()?;
    let limit = search.work_limit();
    let single = race(search.walker, singles, limit)?;
    let winner = if single.as_ref().is_some_and(|winner| winner.is_clean) {
        single
    } else {
        let sequences = search.cheapest_sequences()?;
        let limit = search.work_limit();
        match race(search.walker, sequences, limit)? {
            // Getting a little further for more edits only hides the next mistake.
            Some(dearer) if dearer.is_clean => Some(dearer),
            dearer => single.or(dearer),
        }
    };
    match winner {
        Some(winner) => Ok(Some(winner.candidate.script)),
        None => close_and_skip(walker, history, error.offset, yields),
    }
}

struct Search<'w, 'a, 's, S> {
    walker: &'w mut Walker<'a, 's, S>,
    history: &'w History,
    error: u32,
    budget: usize,
}

/// A sequence of edits that is not confirmed yet.
struct Attempt {
    place: Configuration,
    edits: Vec<Edit>,
}

impl<S: Source> Search<'_, '_, '_, S> {
    fn work_limit(&self) -> usize {
        self.walker.work + self.budget
    }

    /// The candidate, if the walker can go on from its edits to some tokens past the error.
    fn confirm(&mut self, from: StopId, edits: &[Edit]) -> Result<Option<Candidate>, Error> {
        let place = match self.walker.walk_past(self.error, CONFIRMING_SHIFTS)? {
            Outcome::Stuck => return Ok(None),
            Outcome::Accepted => None,
            Outcome::Going => Some(self.walker.configuration()),
        };
        Ok(Some(Candidate {
            script: Script {
                from,
                edits: edits.to_vec(),
            },
            place,
        }))
    }

    /// Insertions, deletions and replacements of one token, best first.
    fn single_changes(&mut self) -> Result<Vec<Candidate>, Error> {
        let limit = self.work_limit();
        let mut stops: Vec<StopId> = self.history.recent().collect();
        let earliest = stops[stops.len() - 1];
        let open = self
            .history
            .on_stack(self.walker, TOKENS_BACK + CONSTRUCTS_BACK)
            .into_iter();
        stops.extend(open.filter(|&stop| stop < earliest && self.history.is_recent(stop)));
        let mut found = Vec::new();
        for stop in stops {
            self.history.visit(self.walker, stop)?;
            let start = self.walker.configuration();
            let terminals = self.walker.insertable()?;
            if let Some(deletion) = self.walker.delete()? {
                found.extend(self.confirm(stop, &[deletion])?);
            }
            for terminal in terminals {
                if self.walker.work > limit {
                    break;
                }
                self.walker.go_to(&start);
                let Some(insertion) = self.walker.insert(terminal)? else {
                    continue;
                };
                let inserted = self.walker.configuration();
                found.extend(self.confirm(stop, &[insertion])?);
                self.walker.go_to(&inserted);
                if let Some(deletion) = self.walker.delete()? {
                    found.extend(self.confirm(stop, &[insertion, deletion])?);
                }
            }
            if self.walker.work > limit {
                break;
            }
        }
        found.sort_by_key(|candidate| self.rank(&candidate.script));
        Ok(found)
    }

    /// Cheaper first, then nearer the error, then the edits that make up the least.
    fn rank(&self, script: &Script) -> impl Ord + use<S> {
        let invention = |edit: &Edit| match edit.repair {
            Repair::Insert(token) if self.is_punctuation(token.terminal) => 0,
            Repair::Delete(_) => 1,
            Repair::Insert(_) => 2,
        };
        let invented: usize = script.edits.iter().map(invention).sum();
        (script.edits.len(), std::cmp::Reverse(script.from), invented)
    }

    fn is_punctuation(&self, terminal: TerminalId) -> bool {
        let pattern = self
            .walker
            .stepper
            .table()
            .grammar()
            .terminal(terminal)
            .pattern();
        matches!(pattern, Some(Pattern::Literal(text)) if !text.contains(char::is_alphanumeric))
    }

    /// Breadth-first by the number of edits, between which up to two tokens may be shifted.
    fn cheapest_sequences(&mut self) -> Result<Vec<Candidate>, Error> {
        let (limit, from) = (self.work_limit(), self.history.last());
        self.history.visit(self.walker, from)?;
        let mut queue = VecDeque::from([Attempt {
            place: self.walker.configuration(),
            edits: Vec::new(),
        }]);
        let mut seen = FxHashSet::default();
        let mut found: Vec<Candidate> = Vec::new();
        while let Some(attempt) = queue.pop_front() {
            // One edit more than the cheapest is allowed, as that often saves a second message.
            let is_dear = found
                .first()
                .is_some_and(|first| attempt.edits.len() > first.script.edits.len());
            if is_dear || self.walker.work > limit || found.len() >= MOST_SEQUENCES {
                break;
            }
            self.walker.go_to(&attempt.place);
            let insertions = self.walker.insertable()?.into_iter().map(Some);
            for insertion in std::iter::once(None).chain(insertions) {
                self.walker.go_to(&attempt.place);
                let edit = match insertion {
                    Some(terminal) => self.walker.insert(terminal)?,
                    None => self.walker.delete()?,
                };
                let Some(edit) = edit.filter(|_| seen.insert(self.walker.fingerprint())) else {
                    continue;
                };
                let edits = [&attempt.edits[..], &[edit]].concat();
                let edited = self.walker.configuration();
                if let Some(candidate) = self.confirm(from, &edits)? {
                    found.push(candidate);
                    queue.push_back(Attempt {
                        place: edited,
                        edits,
                    });
                    continue;
                }
                let stuck = self.walker.configuration();
                if stuck.cursor != edited.cursor {
                    queue.push_back(Attempt {
                        place: stuck,
                        edits: edits.clone(),
                    });
                }
                queue.push_back(Attempt {
                    place: edited,
                    edits,
                });
            }
        }
        found.sort_by_key(|candidate| self.rank(&candidate.script));
        Ok(found)
    }
}
