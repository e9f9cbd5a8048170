//! The driver: plain LR while nothing forks, GLR where something does.
//!
//! The hybrid follows McPeak and Necula's Elkhound (CC 2004), with an array in place of its counts
//! of deterministic depth. At a fork, [`scouts`] first try to show that one branch outlives the rest.
//!
//! **Central invariant.** The two paths change over only between tokens, right after a shift, so each
//! level is worked by one path alone. A level of the deterministic path has one branch and so cannot
//! be ambiguous; a level of the general path sees all of its own reductions and so shares them all.

mod agenda;
mod arena;
mod cell;
mod deterministic;
mod drive;
mod fans;
mod feed;
mod general;
mod matrix;
mod memo;
mod packer;
mod plan;
mod reducer;
mod rewind;
mod scouts;
mod side_by_side;
mod stack;
mod sweep;

mod verdict;
mod watcher;

use std::sync::atomic::{AtomicBool, Ordering};

use forkline_table::{Limit, Limits, StateId, TerminalId};
use rustc_hash::FxHashMap;

use self::agenda::Agenda;
use self::arena::make_room;
use self::deterministic::Overwritten;
use self::fans::Fans;
use self::general::Arrival;
use self::memo::{Memo, NodeByState};
use self::packer::Packer;
pub(crate) use self::plan::Plan;
use self::reducer::Move;
pub(crate) use self::rewind::{Bookmark, Front};
use self::scouts::Scouts;
use self::side_by_side::SideBySide;
use self::stack::Stack;
pub(crate) use self::stack::{EdgeId, GraphSize, LevelId, VertexId};
use self::sweep::Sweeper;
pub(crate) use self::verdict::Stuck;
use self::watcher::Watcher;
use crate::forest::sppf::Sppf;
use crate::source::Offers;
use crate::{Error, ErrorKind, Stats};

/// What a parse leaves behind. It is chosen at compile time, so what is not wanted costs nothing.
pub(crate) trait Sink {
    const BUILDS: bool = false;
    const WATCHES: bool = false;
}

/// Leaves nothing but the verdict.
pub(crate) struct Recognize;
/// Leaves a forest.
pub(crate) struct Build;
/// Leaves the whole stack graph and the steps that made it. Only for the general path.
pub(crate) struct Watch;

impl Sink for Recognize {}

impl Sink for Build {
    const BUILDS: bool = true;
}

impl Sink for Watch {
    const WATCHES: bool = true;
}

/// The buffers of a parse, kept for the next.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    pub(crate) stack: Stack,
    pub(crate) tops: Vec<VertexId>,
    pub(crate) accepting: Vec<VertexId>,
    pub(crate) arrivals: Vec<Arrival>,
    moves: Vec<Move>,
    agenda: Agenda,
    /// Keyed by item and vertex.
    memo: Memo,
    /// Keyed by item and level.
    shared: Memo,
    by_state: NodeByState,
    packer: Packer,
    fans: Fans,
    overwritten: Overwritten,
    scouts: Scouts,
    side_by_side: SideBySide,
    sweeper: Sweeper,
    offers: Offers,
    states: Vec<StateId>,
    terminals: Vec<TerminalId>,
}

impl Scratch {
    /// Fills `states` with those of the tops, in their order.
    #[inline(always)]
    fn list_top_states(&mut self) {
        self.states.clear();
        self.states
            .extend(self.tops.iter().map(|&top| self.stack.state(top)));
    }

    /// Only while all branches stand at the open level, and nobody means to come back to another.
    #[inline(always)]
    fn sweep_if_due(&mut self) {
        if self.sweeper.is_due(&self.stack) {
            self.sweeper.sweep(&mut self.stack, &mut self.tops);
        }
    }

    /// The node with this state among those from `first_node` on, and whether it had to be made.
    #[inline(always)]
    fn node_in(&mut self, state: StateId, level: LevelId, first_node: usize) -> (VertexId, bool) {
        let slot = self.by_state.slot(state);
        let index = slot.0 as usize;
        if index >= first_node
            && self
                .stack
                .nodes
                .get(index)
                .is_some_and(|node| node.state == state)
        {
            return (*slot, false);
        }
        *slot = self.stack.add_node(state, level);
        (*slot, true)
    }
}

/// One parse.
#[derive(Debug)]
pub(crate) struct Engine<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) scratch: Box<Scratch>,
    pub(crate) sppf: Sppf,
    pub(crate) stats: Stats,
    pub(crate) watcher: Watcher,
    pub(crate) forks: Option<FxHashMap<(StateId, TerminalId), u64>>,
    pub(crate) cancel: Option<&'a AtomicBool>,
    pub(crate) limits: Limits,
    level: LevelId,
    /// Where the token before the open level ends.
    pub(crate) last_end: u32,
    /// The count of edge visits at which the limits are next looked at.
    next_check: u64,
}

impl<'a> Engine<'a> {
    pub(crate) fn new(
        plan: &'a Plan,
        mut scratch: Box<Scratch>,
        sppf: Sppf,
        limits: Limits,
    ) -> Self {
        scratch.by_state.cover(plan.table.states().len());
        let mut engine = Self {
            plan,
            scratch,
            sppf,
            stats: Stats::default(),
            watcher: Watcher::default(),
            forks: None,
            cancel: None,
            limits,
            level: LevelId(0),
            last_end: 0,
            next_check: 0,
        };
        engine.restart();
        engine
    }

    fn restart(&mut self) {
        self.scratch.stack.clear();
        self.scratch.tops.clear();
        self.scratch.accepting.clear();
        self.scratch.arrivals.clear();
        self.scratch.overwritten.clear();
        self.scratch.sweeper.clear();
        self.scratch.fans.clear();
        self.scratch.scouts.clear();
        self.scratch.side_by_side.clear();
        self.sppf.clear();
        self.sppf.runs.break_even = if cfg!(test) { 1 } else { 3 };
        (self.stats, self.level, self.last_end, self.next_check) = Default::default();
    }

    /// A level without reductions visits no edge and still grows the stack, so it counts as a visit.
    #[inline(always)]
    fn end_level(&mut self) -> Result<(), Error> {
        self.count_work(1)
    }

    /// Brings the next look at the limits nearer, for work that visits no edge.
    #[inline(always)]
    fn count_work(&mut self, steps: u64) -> Result<(), Error> {
        self.next_check = self.next_check.saturating_sub(steps);
        if self.stats.edge_visits >= self.next_check {
            self.check_limits()
        } else {
            Ok(())
        }
    }

    fn count_fork(&mut self, state: StateId, terminal: TerminalId) {
        if let Some(forks) = &mut self.forks
            && self.plan.table.actions(state, terminal).nth(1).is_some()
        {
            *forks.entry((state, terminal)).or_default() += 1;
        }
    }

    /// Looks at memory and cancellation, and makes room for what can be added until the next look.
    #[inline(never)]
    pub(crate) fn check_limits(&mut self) -> Result<(), Error> {
        const VISITS_BETWEEN_CHECKS: usize = 4096;
        self.next_check = self.stats.edge_visits + VISITS_BETWEEN_CHECKS as u64;
        if self.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Error::new(ErrorKind::Cancelled, "the parse was cancelled"));
        }
        let scratch = &mut *self.scratch;
        let level = scratch.memo.bytes() + scratch.shared.bytes() + scratch.packer.bytes();
        let graph = scratch.stack.bytes() + scratch.fans.bytes();
        let bytes = graph + self.sppf.bytes() + self.watcher.bytes() + level;
        self.limits.check(Limit::Memory, bytes as u64)?;
        make_room(&mut scratch.stack.nodes)?;
        make_room(&mut scratch.stack.edges)?;
        make_room(&mut self.sppf.entries)?;
        make_room(&mut self.sppf.nodes)?;
        make_room(&mut self.sppf.packed)?;
        Ok(())
    }

    /// The figures of the parse so far.
    pub(crate) fn stats(&self) -> Stats {
        let mut stats = self.stats.clone();
        let sppf = &self.sppf;
        stats.forest_nodes = (sppf.entries.len() + sppf.nodes.len()) as u64;
        stats.forest_alternatives = sppf.alternatives();
        stats.forest_bytes = sppf.bytes() as u64;
        let forks = self.forks.iter().flatten();
        stats.forks = forks
            .map(|(&(state, terminal), &times)| (state, terminal, times))
            .collect();
        stats
            .forks
            .sort_unstable_by_key(|&(state, terminal, times)| (u64::MAX - times, state, terminal));
        stats
    }
}
