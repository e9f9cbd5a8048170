//! A parse that can go on after a rejection, with other tokens from some earlier level on.
//!
//! The deterministic path's forest is a post-order, and any start of it is the forest of the tokens so far.
//! Given the states of the stack at that level, the frames can be written again and the parse goes on.

use super::build::Build;
use super::context::Context;
use super::gss::{Frame, LevelId, Stack};
use super::lr::Head;
use super::sink::Sink;
use super::strategy::Strategy;
use super::{Engine, Meter, Verdict};
use crate::source::{Cursor, Source};
use crate::{Driver, Error, Stats};

#[derive(Debug)]
pub(crate) struct Resumable {
    pub(crate) build: Build,
    pub(crate) stats: Stats,
    /// The stack to go on with, from the start state up. Empty at the start of the input.
    frames: Vec<Frame>,
    /// The top at which the deterministic path last handed over, if nothing under it was branched.
    handed_over: Option<Frame>,
}

impl Resumable {
    pub(crate) fn new(build: Build) -> Self {
        Self {
            build,
            stats: Stats::default(),
            frames: Vec::new(),
            handed_over: None,
        }
    }

    /// After a rejection, the latest level that it may be able to go back to.
    pub(crate) fn last_deterministic_level(&self) -> Option<LevelId> {
        self.handed_over.map(|top| top.level)
    }

    /// Goes back to the level at which GLR has only this stack, and says whether it could.
    pub(crate) fn go_back(&mut self, stack: &Stack) -> bool {
        let Some(frames) = self.frames_of(stack) else {
            return false;
        };
        let top = frames[frames.len() - 1];
        self.build.sppf.cut_after_token(top.position);
        (self.frames, self.stats.tokens) = (frames, top.level.0.into());
        true
    }

    pub(crate) fn go_to_start(&mut self) {
        self.build.clear();
        self.frames.clear();
        self.stats = Stats::default();
    }

    fn frames_of(&self, stack: &Stack) -> Option<Vec<Frame>> {
        let (sppf, last) = (&self.build.sppf, self.handed_over?);
        // None of these can be told by level, to take back those of the later ones.
        if sppf.is_dense() || !self.stats.forks.is_empty() || self.stats.has_left_out_tokens {
            return None;
        }
        let (_, level) = stack.states[0];
        let (position, token) =
            sppf.token_before(last.position, last.level.0.checked_sub(level.0)?)?;
        let positions = Vec::from_iter([position].into_iter().chain(sppf.symbol_starts(position)));
        let agrees = token.end == stack.last_end && positions.len() == stack.states.len();
        let frame = |(&(state, level), position)| Frame {
            state,
            position,
            level,
        };
        let frames = stack.states.iter().zip(positions).map(frame);
        (agrees && !token.is_empty()).then(|| frames.rev().collect())
    }

    /// Writes all frames but the top one, which it gives.
    fn restore(&self, cx: &mut Context<'_>) -> Result<Option<Frame>, Error> {
        let Some((&top, below)) = self.frames.split_last() else {
            return Ok(None);
        };
        while cx.gss.frame_slots().len() < below.len() {
            cx.gss.add_frame_slots()?;
        }
        cx.gss.frame_slots()[..below.len()].copy_from_slice(below);
        cx.gss.set_frames(below.len(), top.level);
        cx.meter.stats = self.stats.clone();
        Ok(Some(top))
    }
}

impl Engine {
    /// As [`parse`](Self::parse), from the level that a parse has gone back to, which is at `cursor`.
    pub(crate) fn resume(
        &self,
        driver: Driver,
        meter: Meter<'_>,
        parse: &mut Resumable,
        source: &mut impl Source,
        cursor: Cursor,
    ) -> Result<Verdict, Error> {
        let (mut cx, mut paths) = self.lend(&self.options, meter);
        let top = parse.restore(&mut cx)?;
        let mut strategy = Strategy {
            options: &self.options,
            paths: &mut paths,
            cx: &mut cx,
            sink: &mut parse.build,
            source,
        };
        let verdict = match top {
            Some(Frame { state, .. }) => strategy.hybrid(Head { state, cursor })?,
            None => strategy.run(driver)?,
        };
        (parse.stats, parse.handed_over) = (cx.meter.stats(), cx.gss.unbranched_top_frame());
        self.buffers.give((cx.gss, paths));
        Ok(verdict)
    }
}
