//! Many searches on one budget. Most end within a few hundred steps and some never do, so they run in
//! rounds, with more steps each time for those that are left.

use forkline_table::conventions::Grouping;
use forkline_table::{Table, TerminalId};

use super::pairs::{Budget, Event, Goal, Judgment, Seed};
use super::space::Space;
use super::{Finding, Search};
use crate::Error;
use crate::forest::is_grouped;
use crate::language::length::NEVER;

/// The steps for one search in each round, as a divisor of the whole budget, and whether it is greedy.
pub(super) const ROUNDS: [(u64, bool); 4] = [(1024, false), (128, false), (64, true), (16, false)];

/// What a search looks for.
pub(super) trait Found {
    /// The length of its sentence.
    fn length(&self) -> usize;
}

impl Found for Finding<'_> {
    fn length(&self) -> usize {
        self.terminals().len()
    }
}

/// One search.
pub(super) struct Job<T> {
    pub(super) seeds: Vec<Seed>,
    pub(super) finding: Option<T>,
    /// Whether more steps would give the same finding.
    is_final: bool,
    /// No finding is shorter than this.
    pub(super) not_below: u32,
}

impl<T: Found> Job<T> {
    pub(super) fn new(seeds: Vec<Seed>) -> Self {
        Self {
            seeds,
            finding: None,
            is_final: false,
            not_below: 0,
        }
    }

    /// Whether it has nothing more to find within `max_length`.
    fn is_done(&self, max_length: u32) -> bool {
        let is_shortest = |found: &T| found.length() <= self.not_below as usize;
        let is_found = self.is_final || self.finding.as_ref().is_some_and(is_shortest);
        is_found || self.not_below == NEVER || self.not_below > max_length
    }
}

pub(super) struct Rounds<'p> {
    options: Search<'p>,
    pub(super) space: Space<'p>,
    /// The steps that remain of the budget.
    pub(super) left: u64,
}

impl<'p> Rounds<'p> {
    pub(super) fn new(options: Search<'p>, unusable: Option<TerminalId>) -> Self {
        Self::against(options, options.parser.table(), unusable)
    }

    /// Searches in which the input before a conflict is read by the `settled` table.
    pub(super) fn against(
        options: Search<'p>,
        settled: &'p Table,
        unusable: Option<TerminalId>,
    ) -> Self {
        Self {
            options,
            space: Space::new(
                [options.parser.table(), settled],
                unusable,
                options.parser.limits(),
            ),
            left: options.steps,
        }
    }

    /// Looks for sentences with two derivations, or with two that priorities leave.
    pub(super) fn run<'j>(
        &mut self,
        jobs: impl IntoIterator<Item = &'j mut Job<Finding<'p>>>,
        round: (u64, bool),
    ) -> Result<(), Error>
    where
        'p: 'j,
    {
        let (parser, has_priorities) = (self.options.parser, self.options.priorities);
        let groups = parser.table().grouping() != Grouping::None;
        let goal = if has_priorities || groups {
            Goal::Tie
        } else {
            Goal::Ambiguity
        };
        let mut jobs = Vec::from_iter(jobs);
        let due = jobs.iter_mut().map(|job| &mut **job);
        self.run_for(goal, due, round, |space, _, events| {
            if has_priorities {
                return Finding::tied(parser, &space.replay(events)?.0);
            }
            if groups {
                // The table may have left a grouping of operators that precedence rules out.
                let (_, sides) = space.replay(events)?;
                if !sides.iter().all(|side| is_grouped(parser.grammar(), side)) {
                    let (found, steps) = (None, sides[0].len() as u64);
                    return Ok(Judgment { found, steps });
                }
            }
            let found = Some(Finding::new(parser, space, events)?);
            Ok(Judgment { found, steps: 0 })
        })?;
        for job in jobs {
            if let Some(finding) = &mut job.finding {
                finding.is_shortest = finding.terminals().len() <= job.not_below as usize;
            }
        }
        Ok(())
    }

    /// Runs one round. `judge` says what a job makes of each sentence that its search comes to.
    pub(super) fn run_for<'j, T: Found + 'j>(
        &mut self,
        goal: Goal,
        jobs: impl IntoIterator<Item = &'j mut Job<T>>,
        (divisor, is_greedy): (u64, bool),
        judge: impl Fn(&Space, &[Seed], &[Event]) -> Result<Judgment<T>, Error>,
    ) -> Result<(), Error> {
        /// With fewer, a search gets nowhere: better that some jobs end than none.
        const FEWEST_STEPS: u64 = 1000;
        let max_length = self.options.max_length;
        let is_due =
            |job: &&mut Job<T>| !(job.is_done(max_length) || is_greedy && job.finding.is_some());
        let mut due: Vec<_> = jobs.into_iter().filter(is_due).collect();
        let count = due.len() as u64;
        for (job, waiting) in due.iter_mut().zip((1..=count).rev()) {
            let share = (self.options.steps / divisor).min(self.left / waiting);
            let budget = Budget {
                steps: share.max(FEWEST_STEPS).min(self.left),
                max_length,
                is_greedy,
                goal,
            };
            let judge = |space: &Space, events: &[Event]| judge(space, &job.seeds, events);
            let (end, steps) = self.space.search(&job.seeds, budget, &judge)?;
            self.left = self.left.saturating_sub(steps);
            job.not_below = job.not_below.max(end.not_below);
            if end.found.is_some() {
                (job.finding, job.is_final) = (end.found, !is_greedy);
            }
        }
        Ok(())
    }
}
