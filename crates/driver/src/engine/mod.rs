//! The driver: plain LR while nothing forks, GLR where something does.
//!
//! The hybrid follows McPeak and Necula's Elkhound (CC 2004), with an array in place of its counts
//! of deterministic depth.
//!
//! **Central invariant.** The two paths change over only between tokens, right after a shift, so each
//! level is worked by one path alone. A level of the deterministic path has one branch and so cannot
//! be ambiguous; a level of the general path sees all of its own reductions and so shares them all.

mod arena;
mod cell;
mod deterministic;
mod general;
mod matrix;
mod memo;
mod packer;
mod plan;
mod reducer;
mod rewind;
mod side_by_side;
mod stack;
mod sweep;
mod watcher;

use std::sync::atomic::{AtomicBool, Ordering};

use forkline_table::{Limit, LimitError, Limits, NonterminalId, RuleId, StateId, TerminalId};
use rustc_hash::FxHashMap;

use self::arena::make_room;
use self::deterministic::{Line, Overwritten, Stop};
use self::general::Arrival;
pub(crate) use self::plan::Plan;
use self::plan::Sparse;

use self::memo::{Memo, NodeByState};
use self::packer::Packer;
use self::reducer::{Agenda, Move};
pub(crate) use self::rewind::{Bookmark, Front};
use self::side_by_side::SideBySide;
pub(crate) use self::stack::{EdgeId, GraphSize, LevelId, VertexId};
use self::stack::{Frame, Stack};
use self::sweep::Sweeper;
use self::watcher::Watcher;
use crate::forest::store::{NodeId, PackedNode, Packing, Store};
use crate::source::{Cursor, Offers, Source};
use crate::{Error, ErrorKind, Rejection, Stats};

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
    overwritten: Overwritten,
    side_by_side: SideBySide,
    sweeper: Sweeper,
    offers: Offers,
    states: Vec<StateId>,
    terminals: Vec<TerminalId>,
}

impl Scratch {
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

/// Where the input was rejected.
#[derive(Debug)]
pub(crate) struct Stuck {
    pub(crate) at: Cursor,
    pub(crate) expected: Vec<TerminalId>,
}

/// One parse.
#[derive(Debug)]
pub(crate) struct Engine<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) scratch: Box<Scratch>,
    pub(crate) store: Store,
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
        store: Store,
        limits: Limits,
    ) -> Self {
        scratch.by_state.cover(plan.table.states().len());
        let mut engine = Self {
            plan,
            scratch,
            store,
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
        self.scratch.side_by_side.clear();
        self.store.clear();
        (self.stats, self.level, self.last_end, self.next_check) = Default::default();
    }

    /// Plain LR. It keeps nothing to go back to, so where it cannot go on, the GLR driver starts
    /// over to say exactly what is wrong, or to settle which token the text holds.
    pub(crate) fn run_lr<S: Sink>(
        &mut self,
        source: &mut impl Source,
    ) -> Result<Option<Stuck>, Error> {
        let mut line = Line {
            top: StateId::START,
            cursor: Cursor::default(),
        };
        if self.follow::<S, false>(source, &mut line)? {
            return Ok(None);
        }
        self.restart();
        self.run_hybrid::<S>(source)
    }

    /// GLR, on the deterministic path wherever there is one top.
    pub(crate) fn run_hybrid<S: Sink>(
        &mut self,
        source: &mut impl Source,
    ) -> Result<Option<Stuck>, Error> {
        let mut line = Line {
            top: StateId::START,
            cursor: Cursor::default(),
        };
        let mut furthest = None;
        while !self.follow::<S, true>(source, &mut line)? {
            self.fork::<S>(line.top)?;
            let mut ran_apart = false;
            loop {
                // A run that ends with several tops has met a level that needs the reducer.
                ran_apart = !ran_apart
                    && self.is_in_step()
                    && self.run_side_by_side::<S>(source, &mut line.cursor)?;
                if !ran_apart {
                    match self.step::<S>(source, line.cursor, &mut furthest)? {
                        Some(next) => line.cursor = next,
                        None => return self.conclude::<S>(furthest),
                    }
                }
                if !self.is_in_step() {
                    continue;
                }
                self.scratch.sweep_if_due();
                if let [top] = self.scratch.tops[..] {
                    let stack = &mut self.scratch.stack;
                    line.top = stack.state(top);
                    stack.straighten(top, S::BUILDS.then_some(&mut self.store.entries))?;
                    break;
                }
            }
        }
        Ok(None)
    }

    /// Whether all branches stand at the open level.
    #[inline]
    fn is_in_step(&self) -> bool {
        self.scratch.arrivals.is_empty() && self.scratch.accepting.is_empty()
    }

    /// GLR on the general path alone, which frees no node.
    pub(crate) fn run_general<S: Sink>(
        &mut self,
        source: &mut impl Source,
    ) -> Result<Option<Stuck>, Error> {
        self.open_start();
        let (mut cursor, mut furthest) = (Cursor::default(), None);
        while let Some(next) = self.step::<S>(source, cursor, &mut furthest)? {
            cursor = next;
        }
        self.conclude::<S>(furthest)
    }

    /// Stays on the deterministic path as long as it can, and says whether that was to the end.
    #[inline]
    fn follow<S: Sink, const MAY_FORK: bool>(
        &mut self,
        source: &mut impl Source,
        line: &mut Line,
    ) -> Result<bool, Error> {
        loop {
            let stop = match self.plan.dense() {
                Some(cells) => self.run_line::<S, MAY_FORK>(cells, source, line)?,
                None => self.run_line::<S, MAY_FORK>(Sparse(self.plan), source, line)?,
            };
            match stop {
                Stop::Pause => self.check_limits()?,
                Stop::Undecided => return Ok(false),
                Stop::Accepted => {
                    if S::BUILDS {
                        self.add_root(&[self.store.ending_before(self.store.entries.len())]);
                    }
                    return self.check_limits().map(|()| true);
                }
            }
        }
    }

    /// Hands the deterministic path's top to the general path.
    #[inline]
    fn fork<S: Sink>(&mut self, state: StateId) -> Result<(), LimitError> {
        let (stack, entries) = (&mut self.scratch.stack, self.store.entries.len());
        if S::BUILDS && stack.depth > stack.floor() {
            self.last_end = self.store.end(self.store.ending_before(entries));
        }
        let top = stack.freeze(Frame {
            state,
            first: entries as u32,
            level: self.level,
        })?;
        self.scratch.tops.clear();
        self.scratch.tops.push(top);
        Ok(())
    }

    /// Works off the open level and opens the next, if there is one.
    #[inline]
    pub(crate) fn step<S: Sink>(
        &mut self,
        source: &mut impl Source,
        cursor: Cursor,
        furthest: &mut Option<Stuck>,
    ) -> Result<Option<Cursor>, Error> {
        if let Some(at) = self.advance::<S>(source, cursor)? {
            self.note_stuck(at, furthest)?;
        }
        self.end_level()?;
        Ok(self.open_next::<S>())
    }

    /// A level without reductions visits no edge and still grows the stack, so it counts as a visit.
    #[inline(always)]
    fn end_level(&mut self) -> Result<(), Error> {
        self.next_check = self.next_check.saturating_sub(1);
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

    /// Of all tokenisations, the ones that get furthest say what is wrong.
    #[cold]
    fn note_stuck(&mut self, at: Cursor, furthest: &mut Option<Stuck>) -> Result<(), Error> {
        if self
            .scratch
            .arrivals
            .iter()
            .any(|arrival| arrival.cursor.offset > at.offset)
        {
            return Ok(());
        }
        match furthest {
            Some(stuck) if stuck.at.offset > at.offset => {}
            Some(stuck) if stuck.at.offset == at.offset => {
                stuck.expected.extend(self.expected()?);
                stuck.expected.sort_unstable();
                stuck.expected.dedup();
            }
            _ => {
                *furthest = Some(Stuck {
                    at,
                    expected: self.expected()?,
                })
            }
        }
        Ok(())
    }

    /// Once no level is left: the root, or else where the input was rejected.
    pub(crate) fn conclude<S: Sink>(
        &mut self,
        furthest: Option<Stuck>,
    ) -> Result<Option<Stuck>, Error> {
        if self.scratch.accepting.is_empty() {
            return Ok(Some(
                furthest.expect("the last level got stuck if it did not accept"),
            ));
        }
        if S::BUILDS {
            let label = |&top| {
                self.scratch
                    .stack
                    .newest_edge(top, Some(&self.store))
                    .1
                    .label
            };
            let sentences: Vec<NodeId> = self.scratch.accepting.iter().map(label).collect();
            self.add_root(&sentences);
        }
        self.check_limits().map(|()| None)
    }

    fn add_root(&mut self, sentences: &[NodeId]) {
        let store = &mut self.store;
        let end = sentences
            .iter()
            .map(|&node| store.end(node))
            .max()
            .unwrap_or(0);
        let start = store.start(sentences[0]);
        let packing = |&left| Packing {
            rule: RuleId::START,
            left,
            rest: NodeId::NONE,
        };
        store.packings.extend(sentences.iter().map(packing));
        let packings_end = store.packings.len() as u32;
        store.nodes.push(PackedNode {
            nonterminal: NonterminalId::ADDED_START,
            packings_end,
            start,
            end,
        });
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
        let bytes = scratch.stack.bytes() + self.store.bytes() + self.watcher.bytes() + level;
        self.limits.check(Limit::Memory, bytes as u64)?;
        make_room(&mut scratch.stack.nodes)?;
        make_room(&mut scratch.stack.edges)?;
        make_room(&mut self.store.entries)?;
        make_room(&mut self.store.nodes)?;
        make_room(&mut self.store.packings)?;
        Ok(())
    }

    /// Says what stands where the parse is stuck, but not yet its line and column.
    pub(crate) fn rejection(
        &self,
        source: &mut impl Source,
        text: Option<&str>,
        stuck: Stuck,
    ) -> Result<Rejection, Error> {
        let found = source.found(stuck.at)?;
        let spelling = text
            .and_then(|text| text.get(found.span.range()))
            .filter(|word| !word.is_empty());
        let name = found
            .terminal
            .map(|terminal| self.plan.table.grammar().name(terminal));
        Ok(Rejection {
            span: found.span,
            location: None,
            found: spelling
                .or(name)
                .unwrap_or("a dedent to no open block")
                .to_owned(),
            terminal: found.terminal,
            expected: stuck.expected,
        })
    }

    /// The figures of the parse so far.
    pub(crate) fn stats(&self) -> Stats {
        let mut stats = self.stats.clone();
        let store = &self.store;
        stats.forest_nodes = (store.entries.len() + store.nodes.len()) as u64;
        stats.forest_alternatives = store.packings.len() as u64;
        stats.forest_bytes = store.bytes() as u64;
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
