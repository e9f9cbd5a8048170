//! Plain LR on an array, for as long as nothing forks.
//!
//! The top state lives in a register, and a reduction only moves the stack pointer and replaces the
//! top. So all that was done for one token can be undone by restoring three numbers, and the general
//! path always starts right after a shift. Only an empty rule writes a frame before the shift, and
//! it keeps a copy of the frame that it overwrites.

use forkline_table::{LimitError, StateId};

use super::arena::Appender;
use super::cell::{Cell, Cells, Fold};
use super::stack::{Frame, LevelId, Stack};
use super::{Engine, Sink};
use crate::forest::store::Entry;
use crate::source::{Cursor, Source};

/// Why the deterministic path stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    Accepted,
    /// It is time to look at the limits.
    Pause,
    /// The next token needs the general path, if only to be rejected.
    Undecided,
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

const TOKENS_BETWEEN_PAUSES: u32 = 2048;

impl Engine<'_> {
    /// Runs from `line` on. Without `MAY_FORK` this is the plain LR driver, which keeps nothing for
    /// the general path and so cannot go on after [`Stop::Undecided`].
    #[inline(never)]
    pub(super) fn run_line<'c, S: Sink, const MAY_FORK: bool>(
        &mut self,
        cells: impl Cells<'c>,
        source: &mut impl Source,
        line: &mut Line,
    ) -> Result<Stop, LimitError> {
        let stack = &mut self.scratch.stack;
        let overwritten = &mut self.scratch.overwritten;
        let floor = stack.floor();
        let mut frames = &mut stack.frames[floor..];
        let mut depth = stack.depth - floor;
        let mut entries = Appender::new(&mut self.store.entries);
        let Line {
            mut top,
            mut cursor,
        } = *line;
        let mut level = self.level.0;
        // Each step writes one entry, so a sink that builds needs no count of its own.
        let first_entry = entries.len();
        let mut steps = 0;
        let mut fold = &Fold::NONE;
        let pause = level + TOKENS_BETWEEN_PAUSES;

        let stop = 'tokens: loop {
            let Some(lexeme) = source.peek(cursor, top) else {
                break Stop::Undecided;
            };
            let column = cells.column(lexeme.token.terminal);
            let before = (top, depth, entries.len(), steps);
            loop {
                let cell = cells.action(column, top);
                if cell.shifts() {
                    if depth == frames.len() {
                        Stack::grow_frames(&mut stack.frames)?;
                        frames = &mut stack.frames[floor..];
                    }
                    let frame = &mut frames[depth];
                    frame.state = top;
                    if MAY_FORK {
                        frame.level = LevelId(level);
                    }
                    (top, fold) = cells.landing(cell);
                    if S::BUILDS {
                        let first = entries.len() as u32;
                        frame.first = first;
                        let token = Entry::token(lexeme.token.start, lexeme.token.end);
                        let [inner, outer] = fold.rules.map(|rule| Entry::rule(rule, first));
                        entries.push_first([token, inner, outer], 1 + fold.count as usize)?;
                    }
                    cursor = lexeme.next;
                    steps += 1 + fold.count as usize;
                    depth += 1;
                    level += 1;
                    if level == pause {
                        break 'tokens Stop::Pause;
                    }
                    continue 'tokens;
                }
                let uncovered = if let Some(pops) = cell.pops() {
                    // Below the floor the stack is branched.
                    let Some(&frame) = frames.get(depth.wrapping_sub(pops)) else {
                        break;
                    };
                    depth -= pops;
                    frame
                } else if cell.reduces() {
                    if depth == frames.len() {
                        Stack::grow_frames(&mut stack.frames)?;
                        frames = &mut stack.frames[floor..];
                    }
                    let popped = before.1.saturating_sub(depth);
                    if !overwritten.keep(LevelId(level), depth, frames[depth], popped) {
                        break;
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
                } else {
                    break;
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
            }
            if MAY_FORK {
                (top, depth, _, steps) = before;
                entries.truncate(before.2);
                overwritten.restore(LevelId(level), frames);
            }
            break Stop::Undecided;
        };

        // The general path must see the whole level, so it starts from before the fold.
        if MAY_FORK && stop != Stop::Accepted && fold.count > 0 {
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
        *line = Line { top, cursor };
        Ok(stop)
    }
}
