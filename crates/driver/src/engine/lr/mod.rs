//! The deterministic path: plain LR on an array, for as long as nothing forks.
//!
//! The general path must see all reductions of a level, so this path undoes the token on which it
//! stops. That is cheap. The top state lives in a register, and a reduction only moves the stack pointer
//! and replaces the top, so the frames that it pops stay as they were. Only an empty rule writes a frame
//! before the shift, and it logs the frame that it overwrites.

mod feed;

use forkline_table::{LimitError, StateId};

pub(super) use self::feed::Feed;
use super::cells::{Cell, Cells, ChainLength};
use super::context::Context;
use super::gss::{Frame, LevelId};
use super::sink::{PostOrder, Sink};
use crate::Error;
use crate::source::Cursor;

pub(super) const TOKENS_BETWEEN_CHECKS: u32 = 2048;
/// With `S → A S b, A → ε` a stack can grow without end on one token. So after this many empty rules, and a
/// few for each frame that was popped, the token is left to the general path.
const MOST_EMPTY_RULES: usize = 256;
const EMPTY_RULES_A_FRAME: usize = 8;

/// The only branch, between two tokens.
#[derive(Clone, Copy, Debug)]
pub(super) struct Head {
    pub(super) state: StateId,
    pub(super) cursor: Cursor,
}

/// Why the deterministic path stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    Accepted,
    /// The next token meets a conflict.
    Conflict,
    /// The feed gives no token: there are several or none, or a replay is over.
    NoToken,
    /// The next token needs the general path. It is an error, pops a branched node, takes too many empty
    /// rules, or meets a cell that only the table can answer.
    Blocked,
    /// It has read as many tokens as it was given leave to, and can go on.
    Paused,
}

#[derive(Debug, Default)]
pub(super) struct Lr {
    /// The frames that empty rules have overwritten at `logged_level`, with their depths.
    undo_log: Vec<(usize, Frame)>,
    logged_level: u32,
}

impl Lr {
    /// The log goes by level, so this must be called before a level is taken a second time.
    pub(super) fn reset(&mut self) {
        self.undo_log.clear();
    }

    /// Moves `head` on as far as it can, and pauses to check the limits after each `most` tokens. Without
    /// `UNDO`, no other path can go on from where it stops.
    #[inline]
    pub(super) fn run<const UNDO: bool>(
        &mut self,
        cx: &mut Context<'_>,
        sink: &mut impl Sink,
        feed: &mut impl Feed,
        head: &mut Head,
        most: u32,
    ) -> Result<Stop, Error> {
        loop {
            let tokens = cx.meter.stats.tokens;
            let stop = self.run_once::<UNDO>(cx, sink, feed, head, most)?;
            if stop != Stop::Paused {
                cx.count_work(sink, cx.meter.stats.tokens - tokens)?;
                return Ok(stop);
            }
            cx.check_limits(sink)?;
        }
    }

    /// Moves `head` on by at most `most` tokens. It fails only if the system has no more memory to give.
    #[inline(always)]
    pub(super) fn run_once<const UNDO: bool>(
        &mut self,
        cx: &mut Context<'_>,
        sink: &mut impl Sink,
        feed: &mut impl Feed,
        head: &mut Head,
        most: u32,
    ) -> Result<Stop, LimitError> {
        debug_assert!(most >= 1);
        match cx.cells.matrix() {
            Some(cells) => self.run_on::<UNDO, _>(cells, cx, sink, feed, head, most),
            None => self.run_on::<UNDO, _>(cx.cells, cx, sink, feed, head, most),
        }
    }

    /// The LR loop, on one form of the table.
    #[inline(never)]
    fn run_on<'c, const UNDO: bool, F: Feed>(
        &mut self,
        cells: impl Cells<'c>,
        cx: &mut Context<'_>,
        sink: &mut impl Sink,
        feed: &mut F,
        head: &mut Head,
        most: u32,
    ) -> Result<Stop, LimitError> {
        let Head {
            mut state,
            mut cursor,
        } = *head;
        let mut output = sink.post_order();
        let (first_level, first_position) = (cx.gss.open_level().0, output.position());
        let (mut level, mut depth) = (first_level, cx.gss.frames().len());
        let mut frames = cx.gss.frame_slots();
        // A shift without a chain, so that none is undone if no token is read.
        let mut last_shift = Cell::shifting(state, 0);

        let stop = 'tokens: loop {
            let Some(lexeme) = feed.next(cursor, state) else {
                break Stop::NoToken;
            };
            let (old_state, old_depth, old_position) = (state, depth, output.position());
            let column = cells.column(lexeme.token.terminal);
            let mut cell = cells.action(column, state);
            let stop = loop {
                if cell.shifts() {
                    while depth >= frames.len() {
                        cx.gss.add_frame_slots()?;
                        frames = cx.gss.frame_slots();
                    }
                    let frame = &mut frames[depth];
                    (frame.state, frame.position) = (state, output.position() as u32);
                    if UNDO {
                        frame.level = LevelId(level);
                    }
                    let chain;
                    (state, chain) = cells.after_shift(cell);
                    output.shift(lexeme.token, chain)?;
                    (cursor, last_shift) = (lexeme.next, cell);
                    depth += 1;
                    level += 1;
                    if level == first_level + most {
                        break 'tokens Stop::Paused;
                    }
                    continue 'tokens;
                }
                let uncovered = if let Some(pops) = cell.pops() {
                    let Some(&frame) = frames.get(depth.wrapping_sub(pops)) else {
                        break Stop::Blocked;
                    };
                    depth -= pops;
                    frame
                } else if cell.reduces() {
                    while depth >= frames.len() {
                        cx.gss.add_frame_slots()?;
                        frames = cx.gss.frame_slots();
                    }
                    let allowed =
                        MOST_EMPTY_RULES + EMPTY_RULES_A_FRAME * old_depth.saturating_sub(depth);
                    if F::MAY_FAIL && self.log(level, depth, frames[depth]) > allowed {
                        break Stop::Blocked;
                    }
                    let position = output.position() as u32;
                    frames[depth] = Frame {
                        state,
                        position,
                        level: LevelId(level),
                    };
                    frames[depth]
                } else if cell == Cell::ACCEPT {
                    break 'tokens Stop::Accepted;
                } else if !cell.is_conflict() {
                    break Stop::Blocked;
                } else if let Some(choice) = feed.choose() {
                    cell = choice;
                    continue;
                } else {
                    break Stop::Conflict;
                };
                depth += 1;
                state = cells.goto(uncovered.state, cell.rule());
                output.reduce(cell.rule(), uncovered.position)?;
                cell = cells.action(column, state);
            };
            if UNDO && F::MAY_FAIL {
                (state, depth) = (old_state, old_depth);
                output.truncate(old_position);
                self.undo(level, frames);
            }
            break stop;
        };

        // The last shift's chain rules belong to the open level, so they are undone too.
        let (_, chain) = cells.after_shift(last_shift);
        if UNDO && stop != Stop::Accepted && chain.length != ChainLength::Zero {
            state = chain.shifted;
            output.truncate(output.position() - chain.length as usize);
        }
        cx.meter.stats.tokens += u64::from(level - first_level);
        cx.meter.stats.fast_steps += (output.position() - first_position) as u64;
        cx.gss.set_frames(depth, LevelId(level));
        *head = Head { state, cursor };
        Ok(stop)
    }

    /// Logs a frame that is about to be overwritten, and says how many this level has logged.
    #[inline]
    fn log(&mut self, level: u32, depth: usize, frame: Frame) -> usize {
        // Clearing the log here, and not at each shift, leaves grammars without empty rules untouched.
        if self.logged_level != level {
            self.logged_level = level;
            self.undo_log.clear();
        }
        self.undo_log.push((depth, frame));
        self.undo_log.len()
    }

    fn undo(&mut self, level: u32, frames: &mut [Frame]) {
        if self.logged_level == level {
            for (depth, frame) in self.undo_log.drain(..).rev() {
                frames[depth] = frame;
            }
        }
    }
}
