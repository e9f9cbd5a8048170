//! Many searches on one budget. Most end within a few hundred steps and some never do, so they run in
//! rounds, with more steps each time for those that are left.

use forkline_table::TerminalId;

use super::pairs::{Budget, End, Seed};
use super::space::Space;
use super::{Finding, Search};
use crate::Error;
use crate::language::length::NEVER;

/// The steps for one search in each round, as a divisor of the whole budget, and whether it is greedy.
pub(super) const ROUNDS: [(u64, bool); 4] = [(1024, false), (128, false), (64, true), (16, false)];

/// One search.
pub(super) struct Job<'p> {
    seeds: Vec<Seed>,
    pub(super) finding: Option<Finding<'p>>,
    /// No finding is shorter than this.
    pub(super) not_below: u32,
}

impl Job<'_> {
    pub(super) fn new(seeds: Vec<Seed>) -> Self {
        Self {
            seeds,
            finding: None,
            not_below: 0,
        }
    }

    /// Whether it has nothing more to find within `max_length`.
    fn is_done(&self, max_length: u32) -> bool {
        let is_found = self.finding.as_ref().is_some_and(|found| found.is_shortest);
        is_found || self.not_below == NEVER || self.not_below > max_length
    }
}

pub(super) struct Rounds<'p> {
    options: Search<'p>,
    pub(super) space: Space<'p>,
    /// The steps that remain of the budget.
    left: u64,
}

impl<'p> Rounds<'p> {
    pub(super) fn new(options: Search<'p>, unusable: Option<TerminalId>) -> Self {
        Self {
            options,
            space: Space::new(options.parser.table(), unusable, options.parser.limits()),
            left: options.steps,
        }
    }

    pub(super) fn run<'j>(
        &mut self,
        jobs: impl IntoIterator<Item = &'j mut Job<'p>>,
        (divisor, is_greedy): (u64, bool),
    ) -> Result<(), Error>
    where
        'p: 'j,
    {
        /// With fewer, a search gets nowhere: better that some jobs end than none.
        const FEWEST_STEPS: u64 = 1000;
        let max_length = self.options.max_length;
        let is_due =
            |job: &&mut Job| !(job.is_done(max_length) || is_greedy && job.finding.is_some());
        let mut due: Vec<_> = jobs.into_iter().filter(is_due).collect();
        let count = due.len() as u64;
        for (job, waiting) in due.iter_mut().zip((1..=count).rev()) {
            let share = (self.options.steps / divisor).min(self.left / waiting);
            let budget = Budget {
                steps: share.max(FEWEST_STEPS).min(self.left),
                max_length,
                is_greedy,
            };
            let (end, steps) = self.space.search(&job.seeds, budget)?;
            self.left = self.left.saturating_sub(steps);
            match end {
                End::Found(events) => {
                    let mut finding = Finding::new(self.options.parser, &self.space, &events)?;
                    finding.is_shortest =
                        !is_greedy || finding.terminals().len() <= job.not_below as usize;
                    job.finding = Some(finding);
                }
                End::NotBelow(bound) => job.not_below = job.not_below.max(bound),
            }
        }
        Ok(())
    }
}
