//! The drivers' outer loops, which pass the parse between the paths.

use forkline_table::{LimitError, StateId};

use super::deterministic::{Hybrid, Line, Mode, Plain, Stop};
use super::plan::Sparse;
use super::stack::Frame;
use super::{Engine, Sink, Stuck};
use crate::Error;
use crate::source::{Cursor, Source};

impl Engine<'_> {
    /// Plain LR. It keeps nothing to go back to, so where it cannot go on, the GLR driver starts
    /// over to say exactly what is wrong, or to settle which token the text holds.
    pub(crate) fn run_lr<S: Sink>(
        &mut self,
        source: &mut impl Source,
    ) -> Result<Option<Stuck>, Error> {
        let mut line = Line::start();
        if self.follow::<S, Plain>(source, &mut line)? {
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
        let mut line = Line::start();
        let mut furthest = None;
        while !self.follow::<S, Hybrid>(source, &mut line)? {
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
                    stack.straighten(top, S::BUILDS.then_some(&mut self.sppf.entries))?;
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
    fn follow<S: Sink, M: Mode>(
        &mut self,
        source: &mut impl Source,
        line: &mut Line,
    ) -> Result<bool, Error> {
        loop {
            let mut stop = match self.plan.dense() {
                Some(cells) => self.run_line::<S, M>(cells, source, line)?,
                None => self.run_line::<S, M>(Sparse(self.plan), source, line)?,
            };
            if M::HANDS_OVER && stop == Stop::Fork {
                stop = self.scout::<S>(source, line)?;
            }
            match stop {
                Stop::Pause => self.check_limits()?,
                Stop::Fork | Stop::Undecided => return Ok(false),
                Stop::Accepted => {
                    if S::BUILDS {
                        self.add_root(&[self.sppf.ending_before(self.sppf.entries.len())]);
                    }
                    return self.check_limits().map(|()| true);
                }
            }
        }
    }

    /// Hands the deterministic path's top to the general path.
    #[inline]
    fn fork<S: Sink>(&mut self, state: StateId) -> Result<(), LimitError> {
        let (stack, entries) = (&mut self.scratch.stack, self.sppf.entries.len());
        if S::BUILDS && stack.depth > stack.floor() {
            self.last_end = self.sppf.end(self.sppf.ending_before(entries));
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
}
