//! The only place that chooses a path.
//!
//! ```text
//!                    conflict                     undecided
//! deterministic ──────────────► speculation ──────────────────► general, level by level:
//!   ▲   ▲   │                        │                          unmerged, or else the reducer
//!   │   └───┼── replay the survivor ─┘                            ▲   │
//!   │       └── blocked ──────────────────────────────────────────┘   │
//!   └── one top is left ──────────────────────────────────────────────┘
//! ```
//!
//! The hybrid follows McPeak and Necula's Elkhound (CC 2004), with an array in place of its counts of
//! deterministic depth.
//!
//! **Invariant.** Paths change over only right after a shift, so each level is worked by one path alone.
//! A level of the deterministic path has one branch and so cannot be ambiguous. A level of the general
//! path sees all of its own reductions and so shares them all.

use forkline_table::{LimitError, StateId, Symbol};

use super::context::Context;
use super::glr::{Glr, Unmerged, UnmergedLevel};
use super::gss::{Gss, Sweeper};
use super::lr::{Head, Lr, Stop};
use super::options::Options;
use super::prune::Pruner;
use super::reference;
use super::sink::Sink;
use super::speculate::{Speculation, Speculator};
use super::verdict::Verdict;
use crate::source::{Cursor, Source};
use crate::{Driver, Error, Stats};

/// What is kept from one parse to the next.
pub(super) type Buffers = (Gss, Box<Paths>);

/// Each path with its buffers.
#[derive(Debug, Default)]
pub(super) struct Paths {
    pub(super) lr: Lr,
    speculator: Speculator,
    unmerged: Unmerged,
    sweeper: Sweeper,
    pruner: Pruner,
    pub(super) glr: Glr,
}

impl Paths {
    pub(super) fn reset(&mut self, options: &Options) {
        self.lr.reset();
        self.speculator.reset(options.leo_reductions);
        self.unmerged.reset();
        self.sweeper.reset();
        self.pruner.reset();
        self.glr.reset(options);
    }
}

/// Why the general path stopped.
enum GeneralStop {
    /// One top is left, at this place.
    OneTop(Cursor),
    /// There is no next level.
    Ended,
}

/// Where the top of the stack is, between two [stages](Strategy::stage).
#[derive(Clone, Copy, Debug)]
pub(super) enum Top {
    Graph,
    /// The deterministic path holds it.
    Flat(StateId),
    /// The system had no more memory while frames were being written, so the parse cannot go on.
    Lost(LimitError),
}

impl Top {
    /// Puts it in the graph, for the general path to build on.
    #[inline]
    pub(super) fn unflatten(&mut self, gss: &mut Gss, sink: &impl Sink) -> Result<(), LimitError> {
        match *self {
            Self::Graph => {}
            Self::Flat(state) => gss.unflatten(state, sink)?,
            Self::Lost(error) => return Err(error),
        }
        *self = Self::Graph;
        Ok(())
    }
}

/// A whole parse, or a stage of one.
pub(super) struct Strategy<'p, 'a, S, T> {
    pub(super) options: &'p Options,
    pub(super) paths: &'p mut Paths,
    pub(super) cx: &'p mut Context<'a>,
    pub(super) sink: &'p mut S,
    pub(super) source: &'p mut T,
}

impl<S: Sink, T: Source> Strategy<'_, '_, S, T> {
    const START: Head = Head {
        state: StateId::START,
        cursor: Cursor::START,
    };

    pub(super) fn run(&mut self, driver: Driver) -> Result<Verdict, Error> {
        match driver {
            Driver::Reference => {
                let (verdict, sppf) =
                    reference::parse(self.cx.table(), self.source, &mut self.cx.meter)?;
                self.sink.adopt(sppf);
                Ok(verdict)
            }
            Driver::Lr => self.plain_lr(),
            Driver::Glr if self.options.deterministic => self.hybrid(Self::START),
            Driver::Glr => {
                self.cx.start_without_frames();
                self.general(Cursor::START)?;
                self.paths.glr.conclude(self.cx, self.sink)
            }
        }
    }

    /// Plain LR undoes nothing. So where it cannot go on, GLR starts over, to say exactly what is wrong
    /// or to settle which token the text holds.
    fn plain_lr(&mut self) -> Result<Verdict, Error> {
        let (mut head, tokens) = (Self::START, self.options.tokens_between_checks);
        if self
            .paths
            .lr
            .run::<false>(self.cx, self.sink, self.source, &mut head, tokens)?
            == Stop::Accepted
        {
            return self.accept();
        }
        self.paths.reset(self.options);
        self.cx.gss.reset(self.cx.table().states().len());
        self.cx.meter.stats = Stats::default();
        self.sink.clear();
        self.hybrid(Self::START)
    }

    pub(super) fn hybrid(&mut self, mut head: Head) -> Result<Verdict, Error> {
        while self.deterministic(&mut head)? != Stop::Accepted {
            self.cx.gss.unflatten(head.state, self.sink)?;
            debug_assert!(self.cx.gss.open_level().0 == 0 || self.is_after_shift(head.state));
            match self.general(head.cursor)? {
                GeneralStop::OneTop(cursor) => {
                    head = Head {
                        state: self.cx.gss.flatten(self.sink)?,
                        cursor,
                    }
                }
                GeneralStop::Ended => return self.paths.glr.conclude(self.cx, self.sink),
            }
        }
        self.accept()
    }

    /// Stays on the deterministic path for as long as speculation settles its conflicts.
    fn deterministic(&mut self, head: &mut Head) -> Result<Stop, Error> {
        let Paths { lr, speculator, .. } = self.paths;
        let (tokens, most) = (
            self.options.tokens_between_checks,
            self.options.speculative_branches,
        );
        // Counting forks needs the general path: branches that are not merged would count one twice.
        let may_speculate = most > 0 && self.cx.meter.forks.is_none();
        loop {
            let stop = lr.run::<true>(self.cx, self.sink, self.source, head, tokens)?;
            // If the top is a branched node, speculation could pop nothing.
            if stop != Stop::Conflict || !may_speculate || self.cx.gss.is_top_branched() {
                return Ok(stop);
            }
            let mut replay = match speculator.run(self.cx, self.sink, self.source, *head, most)? {
                Speculation::Survivor(replay) => replay,
                Speculation::Undecided => return Ok(stop),
            };
            // A replay has cursors of its own, which count its tokens.
            head.cursor = Cursor::START;
            if lr.run::<true>(self.cx, self.sink, &mut replay, head, tokens)? == Stop::Accepted {
                return Ok(Stop::Accepted);
            }
            head.cursor = replay.finish(head.cursor);
        }
    }

    /// Takes one token or more on the general path.
    fn general(&mut self, mut cursor: Cursor) -> Result<GeneralStop, Error> {
        let prunes = self.options.prune && !self.cx.meter.wants_every_reading;
        loop {
            let first_new = self.cx.gss.size().nodes;
            cursor = match self.unmerged(cursor) {
                UnmergedLevel::Shifted(next) => next,
                UnmergedLevel::Declined => {
                    match self
                        .paths
                        .glr
                        .step(self.cx, self.sink, self.source, cursor)?
                    {
                        Some(next) => next,
                        None => return Ok(GeneralStop::Ended),
                    }
                }
            };
            if prunes {
                self.paths.pruner.prune(self.cx, self.sink, first_new);
            }
            self.cx.count_work(self.sink, 1)?;
            self.sweep_if_due();
            if self.can_flatten() {
                return Ok(GeneralStop::OneTop(cursor));
            }
        }
    }

    /// Tries one level without merging its branches.
    #[inline(always)]
    fn unmerged(&mut self, cursor: Cursor) -> UnmergedLevel {
        if !self.options.unmerged || !self.paths.glr.is_at_one_level() {
            return UnmergedLevel::Declined;
        }
        self.paths
            .unmerged
            .step(self.cx, self.sink, self.source, cursor)
    }

    #[inline(always)]
    fn sweep_if_due(&mut self) {
        if self.paths.glr.is_at_one_level() {
            self.paths
                .sweeper
                .sweep_if_due(&mut self.cx.gss, self.options.sweep_size);
        }
    }

    /// Whether the deterministic path can take over from the general one.
    #[inline(always)]
    fn can_flatten(&self) -> bool {
        self.options.deterministic
            && self.paths.glr.is_at_one_level()
            && self.cx.gss.tops().len() == 1
    }

    /// One stage of a parse that its caller drives: at most `most` tokens on the deterministic path, or else
    /// one level on the general path. `None` if there is no next level. After that or an error, no token
    /// has been taken. With a `most` of 0, the stack only grows.
    ///
    /// There is no speculation, since the tokens ahead may not have come yet.
    #[inline(always)]
    pub(super) fn stage(
        &mut self,
        top: &mut Top,
        cursor: Cursor,
        most: u32,
    ) -> Result<Option<Cursor>, Error> {
        let level = self.cx.gss.open_level();
        if most > 0 {
            let outcome = self.deterministic_stage(top, cursor, most);
            match outcome.inspect_err(|&error| *top = Top::Lost(error))? {
                (Stop::Accepted, _) => return Ok(None),
                (_, next) if self.cx.gss.open_level() > level => return Ok(Some(next)),
                _ => {}
            }
        }
        self.general_stage(top, cursor, most > 0)
    }

    #[inline(never)]
    fn general_stage(
        &mut self,
        top: &mut Top,
        cursor: Cursor,
        may_sweep: bool,
    ) -> Result<Option<Cursor>, Error> {
        top.unflatten(&mut self.cx.gss, self.sink)?;
        let next = match self.unmerged(cursor) {
            UnmergedLevel::Shifted(next) => Some(next),
            UnmergedLevel::Declined => {
                self.paths
                    .glr
                    .try_step(self.cx, self.sink, self.source, cursor)?
            }
        };
        if may_sweep && next.is_some() {
            self.sweep_if_due();
        }
        Ok(next)
    }

    #[inline(always)]
    fn deterministic_stage(
        &mut self,
        top: &mut Top,
        cursor: Cursor,
        most: u32,
    ) -> Result<(Stop, Cursor), LimitError> {
        let state = match *top {
            Top::Flat(state) => state,
            Top::Graph if self.can_flatten() => self.cx.gss.flatten(self.sink)?,
            Top::Graph | Top::Lost(_) => return Ok((Stop::Blocked, cursor)),
        };
        let (lr, mut head) = (&mut self.paths.lr, Head { state, cursor });
        let stop = lr.run_once::<true>(self.cx, self.sink, self.source, &mut head, most)?;
        *top = Top::Flat(head.state);
        Ok((stop, head.cursor))
    }

    fn is_after_shift(&self, state: StateId) -> bool {
        matches!(self.cx.table().symbol(state), Some(Symbol::Terminal(_)))
    }

    /// The deterministic path has accepted, so the sentence is the last node that it made.
    fn accept(&mut self) -> Result<Verdict, Error> {
        self.sink
            .accept(&[self.sink.label_before(self.sink.position())]);
        self.cx.check_limits(self.sink).map(|()| Verdict::Accepted)
    }
}
