//! Counting the work of a parse, and ending it at a limit or on request.

use std::sync::atomic::{AtomicBool, Ordering};

use forkline_table::{Limit, Limits, StateId, Table, TerminalId};
use rustc_hash::FxHashMap;

use crate::source::Offers;
use crate::{Error, ErrorKind, Stats, interrupt};

/// In edge visits, or steps of like cost.
const WORK_BETWEEN_CHECKS: u64 = 4096;
const BYTES_A_STEP: u64 = 4;

#[derive(Debug)]
pub(crate) struct Meter<'a> {
    pub(super) stats: Stats,
    /// How often each conflict has forked, if that was asked for.
    pub(super) forks: Option<FxHashMap<(StateId, TerminalId), u64>>,
    /// Whether the caller wants the readings from before a tool's choice.
    pub(crate) wants_every_reading: bool,
    pub(super) limits: Limits,
    cancel: Option<&'a AtomicBool>,
    /// The count of edge visits at which the limits are next checked.
    next_check: u64,
    /// The work besides edge visits, and the most that both may come to.
    other_work: u64,
    most_work: u64,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(limits: Limits, cancel: Option<&'a AtomicBool>, counts_forks: bool) -> Self {
        Self {
            stats: Stats::default(),
            forks: counts_forks.then(FxHashMap::default),
            wants_every_reading: false,
            limits,
            cancel,
            next_check: 0,
            other_work: 0,
            most_work: u64::MAX,
        }
    }

    /// Cancels the parse after about this many steps.
    pub(crate) fn giving_up_after(self, most_work: u64) -> Self {
        Self { most_work, ..self }
    }

    /// Counts new nodes and edges of the stack graph. Each edge is one shift or reduction.
    #[inline(always)]
    pub(super) fn count_growth(&mut self, nodes: usize, edges: usize) {
        self.stats.stack_nodes += nodes as u64;
        self.stats.stack_edges += edges as u64;
        self.stats.general_steps += edges as u64;
    }

    /// Brings the next check nearer, for work that visits no edge.
    #[inline(always)]
    pub(super) fn count_other_work(&mut self, steps: u64) {
        self.next_check = self.next_check.saturating_sub(steps);
        self.other_work += steps;
    }

    /// Counts the scanner's slow path, which may read far for tokens that are not taken.
    pub(super) fn count_scanning(&mut self, offers: &Offers) {
        let lengths = offers
            .lexemes
            .iter()
            .map(|it| it.token.span().range().len());
        self.count_other_work(1 + lengths.max().unwrap_or(0) as u64 / BYTES_A_STEP);
    }

    /// Counts a fork if this cell is a conflict.
    #[inline]
    pub(super) fn count_fork(&mut self, table: &Table, state: StateId, terminal: TerminalId) {
        if let Some(forks) = &mut self.forks
            && table.actions(state, terminal).nth(1).is_some()
        {
            *forks.entry((state, terminal)).or_default() += 1;
        }
    }

    #[inline(always)]
    pub(super) fn is_check_due(&self) -> bool {
        self.stats.edge_visits >= self.next_check
    }

    pub(super) fn can_be_cancelled(&self) -> bool {
        self.cancel.is_some()
    }

    #[inline(always)]
    pub(super) fn is_cancelled(&self) -> bool {
        self.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// Fails if the parse is cancelled, or if `bytes` is more than it may hold.
    pub(crate) fn check(&mut self, bytes: usize) -> Result<(), Error> {
        interrupt::poll();
        let is_spent = self.stats.edge_visits + self.other_work > self.most_work;
        if is_spent || self.is_cancelled() {
            return Err(Error::new(ErrorKind::Cancelled, "the parse was cancelled"));
        }
        self.limits.check(Limit::Memory, bytes as u64)?;
        self.next_check = self.stats.edge_visits + WORK_BETWEEN_CHECKS;
        Ok(())
    }

    /// The figures so far, but for those of the forest.
    pub(super) fn stats(&self) -> Stats {
        let forks = self.forks.iter().flatten();
        let mut forks: Vec<_> = forks
            .map(|(&(state, terminal), &times)| (state, terminal, times))
            .collect();
        forks.sort_unstable_by_key(|&(state, terminal, times)| (u64::MAX - times, state, terminal));
        Stats {
            forks,
            ..self.stats
        }
    }
}
