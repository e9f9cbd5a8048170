//! Plain LR on an array, for as long as nothing forks.
//!
//! The top state lives in a register, and a reduction only moves the stack pointer and replaces the
//! top. So all that was done for one token can be undone by restoring three numbers, and the general
//! path always starts right after a shift. Only an empty rule writes a frame before the shift, and
//! it keeps a copy of the frame that it overwrites.

use std::hint::select_unpredictable;

use forkline_table::{LimitError, StateId};

use super::arena::Appender;
use super::cell::{Cell, Cells, Count};
use super::feed::Feed;
use super::stack::{Frame, LevelId, Stack};
use super::{Engine, Sink};
use crate::forest::sppf::Entry;
use crate::source::Cursor;

/// Why the deterministic path stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    Accepted,
    /// It is time to look at the limits.
    Pause,
    /// The next token meets a conflict.
    Fork,
    /// The next token needs the general path, if only to be rejected.
    Undecided,
}

/// What a run of the deterministic path is part of.
pub(super) trait Mode {
    /// Whether the general path may go on from where it stops.
    const HANDS_OVER: bool = true;
    /// Whether a scout has been this way, so that each fork is settled and no token fails.
    const IS_SCOUTED: bool = false;
}

/// The plain LR driver, which keeps nothing for going back.
pub(super) struct Plain;
/// The GLR driver, while it has one branch.
pub(super) struct Hybrid;
/// The GLR driver, on the heels of a scout.
pub(super) struct Retrace;

impl Mode for Plain {
    const HANDS_OVER: bool = false;
}

impl Mode for Hybrid {}

impl Mode for Retrace {
    const IS_SCOUTED: bool = true;
}

/// The only branch, between two tokens.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    pub(super) top: StateId,
    pub(super) cursor: Cursor,
}

impl Line {
    pub(super) fn start() -> Self {
        Self {
            top: StateId::START,
            cursor: Cursor::default(),
        }
    }
}

/// The frames that empty rules have overwritten at one level.
#[derive(Clone, Debug, Default)]
pub(super) struct Overwritten {
    level: LevelId,
    frames: Vec<(usize, Frame)>,
}

impl Overwritten {
    /// Fails after so many empty rules that the stack may be growing without end.
    #[inline]
    fn keep(&mut self, level: LevelId, index: usize, frame: Frame, popped: usize) -> bool {
        if self.level != level {
            self.level = level;
            self.frames.clear();
        }
        self.frames.push((index, frame));
        self.frames.len() <= 256 + 8 * popped
    }

    fn restore(&mut self, level: LevelId, frames: &mut [Frame]) {
        if self.level == level {
            for (index, frame) in self.frames.drain(..).rev() {
                frames[index] = frame;
            }
        }
    }

    pub(super) fn clear(&mut self) {
        self.frames.clear();
    }
}

pub(super) const TOKENS_BETWEEN_PAUSES: u32 = 2048;

impl Engine<'_> {
    /// PackedRuns from `line` on.
    #[inline(never)]
    pub(super) fn run_line<'c, S: Sink, M: Mode>(
        &mut self,
        cells: impl Cells<'c>,
        feed: &mut (impl Feed + ?Sized),
        line: &mut Line,
    ) -> Result<Stop, LimitError> {
        let stack = &mut self.scratch.stack;
        let overwritten = &mut self.scratch.overwritten;
        let choices = self.scratch.scouts.choices.as_slice();
        let mut choices_left = choices.len().wrapping_sub(1);
        let floor = stack.floor();
        let mut frames = &mut stack.frames[floor..];
        let mut depth = stack.depth - floor;
        let mut entries = Appender::new(&mut self.sppf.entries);
        let Line {
            mut top,
            mut cursor,
        } = *line;
        let mut level = self.level.0;
        // Each step writes one entry, so a sink that builds needs no count of its own.
        let first_entry = entries.len();
        let mut steps = 0;
        let mut last_shift = Cell::shifting(top, 0);
        let pause = level + TOKENS_BETWEEN_PAUSES;

        let stop = 'tokens: loop {
            let Some(lexeme) = feed.next(cursor, top) else {
                break Stop::Undecided;
            };
            let column = cells.column(lexeme.token.terminal);
            let before = (top, depth, entries.len(), steps);
            let stop = loop {
                let mut cell = cells.action(column, top);
                if M::IS_SCOUTED {
                    // Whether a cell forks is as hard to guess as the input. Accepting passes for a
                    // fork too, and finds itself under the last choice.
                    let is_choice = cell.is_special();
                    cell = select_unpredictable(is_choice, choices[choices_left], cell);
                    choices_left = choices_left.wrapping_sub(usize::from(is_choice));
                }
                if cell.shifts() {
                    if depth >= frames.len() {
                        Stack::grow_frames(&mut stack.frames)?;
                        frames = &mut stack.frames[floor..];
                    }
                    let frame = &mut frames[depth];
                    frame.state = top;
                    if M::HANDS_OVER {
                        frame.level = LevelId(level);
                    }
                    let fold;
                    (top, fold) = cells.landing(cell);
                    last_shift = cell;
                    if S::BUILDS {
                        let first = entries.len() as u32;
                        frame.first = first;
                        let token = Entry::token(lexeme.token.start, lexeme.token.end);
                        let [inner, outer] = fold.entries.map(|entry| entry.starting_at(first));
                        entries.push_first([token, inner, outer], 1 + fold.count as usize)?;
                    }
                    cursor = lexeme.next;
                    steps += 1 + fold.count as usize;
                    depth += 1;
                    level += 1;
                    if !M::IS_SCOUTED && level == pause {
                        break 'tokens Stop::Pause;
                    }
                    continue 'tokens;
                }
                let uncovered = if let Some(pops) = cell.pops() {
                    // Below the floor the stack is branched.
                    let Some(&frame) = frames.get(depth.wrapping_sub(pops)) else {
                        break Stop::Undecided;
                    };
                    depth -= pops;
                    frame
                } else if cell.reduces() {
                    if depth == frames.len() {
                        Stack::grow_frames(&mut stack.frames)?;
                        frames = &mut stack.frames[floor..];
                    }
                    let popped = before.1.saturating_sub(depth);
                    if !M::IS_SCOUTED
                        && !overwritten.keep(LevelId(level), depth, frames[depth], popped)
                    {
                        break Stop::Undecided;
                    }
                    let first = entries.len() as u32;
                    frames[depth] = Frame {
                        state: top,
                        first,
                        level: LevelId(level),
                    };
                    frames[depth]
                } else if cell == Cell::ACCEPT {
                    break 'tokens Stop::Accepted;
                } else if cell.is_fork() {
                    break Stop::Fork;
                } else {
                    break Stop::Undecided;
                };
                depth += 1;
                steps += 1;
                top = cells.goto(uncovered.state, cell.rule());
                if S::BUILDS {
                    entries.push_first(
                        [Entry::rule(cell.rule().index() as u32, uncovered.first)],
                        1,
                    )?;
                }
            };
            if M::HANDS_OVER && !M::IS_SCOUTED {
                (top, depth, _, steps) = before;
                entries.truncate(before.2);
                overwritten.restore(LevelId(level), frames);
            }
            break stop;
        };

        // The general path must see the whole level, so it starts from before the fold.
        let (_, fold) = cells.landing(last_shift);
        if M::HANDS_OVER && stop != Stop::Accepted && fold.count != Count::None {
            top = fold.shifted;
            steps -= fold.count as usize;
            entries.truncate(entries.len().saturating_sub(fold.count as usize));
        }
        self.stats.tokens += u64::from(level - self.level.0);
        self.stats.fast_steps += if S::BUILDS {
            entries.len() - first_entry
        } else {
            steps
        } as u64;
        self.level = LevelId(level);
        stack.depth = floor + depth;
        if M::IS_SCOUTED {
            let choices = &mut self.scratch.scouts.choices;
            choices.truncate(choices_left.wrapping_add(1));
        }
        *line = Line { top, cursor };
        Ok(stop)
    }
}
