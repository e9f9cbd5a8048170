//! Looking ahead at a fork, to learn which action to take.
//!
//! Most forks only wait to see which branch dies. So each branch first goes ahead as a *scout*, which
//! builds nothing and remembers only its action at each fork. If one scout outlives the others, the
//! deterministic path retraces its way. If not, the general path starts from the fork.
//!
//! Scouts wait for each other wherever the next token depends on their states, so they read the tokens
//! that the general path would. A branch is only given up once another has got further, so it could
//! not have changed a rejection either.

mod hurry;
mod march;
mod moves;
mod routes;
mod stacks;
mod trail;
mod turns;

use forkline_table::{Limit, LimitError, StateId, TerminalId};

use self::trail::Trail;
use super::arena::Appender;
use super::cell::Cell;
use super::deterministic::{Line, Retrace, Stop, TOKENS_BETWEEN_PAUSES};
use super::matrix::Dense;
use super::stack::{Frame, LevelId};
use super::{Engine, Sink};
use crate::source::{Cursor, Source};
use crate::{Error, Stats, Token};

/// Scouts share no work, so the general path is better for more.
const MOST_SCOUTS: usize = 32;
/// The most levels between two looks at who is left.
const LONGEST_LEG: usize = u8::MAX as usize;

#[derive(Debug, Default)]
pub(super) struct Scouts {
    trail: Trail,
    states: Vec<StateId>,
    /// Those read since the fork.
    tokens: Vec<Token>,
    /// The survivor's action at each fork, last first, after one that accepts.
    pub(super) choices: Vec<Cell>,
    /// None set out before this level: as far as the last ones got, and further if they failed.
    reached: LevelId,
    /// How many times in a row they failed.
    failures: u32,
    /// How many levels to go on for, whoever is left. Setting out costs more than a level does.
    stride: usize,
}

impl Engine<'_> {
    /// Takes `line` past the fork at its next token, if scouts can tell how.
    #[inline(never)]
    pub(super) fn scout<S: Sink>(
        &mut self,
        source: &mut impl Source,
        line: &mut Line,
    ) -> Result<Stop, Error> {
        // Scouts that the stack graph would merge would each count the same fork.
        let (Some(cells), None) = (self.plan.dense(), &self.forks) else {
            return Ok(Stop::Undecided);
        };
        let stack = &self.scratch.stack;
        let is_on_a_branched_node = stack.depth > 0 && stack.depth == stack.floor();
        if self.level < self.scratch.scouts.reached || is_on_a_branched_node {
            return Ok(Stop::Undecided);
        }
        let steps = self.stats.general_steps;
        let Some(cursor) = self.find_survivor::<S>(cells, source, *line)? else {
            self.scratch.scouts.rest(self.stats.general_steps - steps);
            return Ok(Stop::Undecided);
        };
        self.scratch.scouts.failures = 0;
        let stop = self.retrace::<S>(cells, line)?;
        line.cursor = cursor;
        Ok(stop)
    }

    /// The place that one scout got to and no other.
    #[inline]
    fn find_survivor<S: Sink>(
        &mut self,
        cells: Dense<'_>,
        source: &mut impl Source,
        Line { top, mut cursor }: Line,
    ) -> Result<Option<Cursor>, Error> {
        let (stack, own) = (&self.scratch.stack, &mut self.scratch.scouts);
        let (floor, depth) = (stack.floor(), stack.depth);

        own.set_out(self.level, top, depth - floor)?;
        let mut most_bytes = self.limits.get(Limit::Memory) / 4;
        if !S::BUILDS {
            // A trail keeps its dead branches, and recognising needs memory for the live stack only.
            most_bytes = most_bytes.min((1 << 20) + 128 * depth as u64);
        }
        loop {
            let (stack, own) = (&self.scratch.stack, &mut self.scratch.scouts);
            let (frames, steps) = (&stack.frames[floor..depth], self.stats.general_steps);
            if !own.go_one_leg(cells, frames, source, &mut cursor, &mut self.stats)? {
                return Ok(None);
            }
            if own.tokens.len() >= own.stride || own.is_at_end() {
                if own.trail.tops().len() == 1 {
                    own.trail.list_choices(cells, &mut own.choices);
                    return Ok(Some(cursor));
                } else if !own.are_worth_sending() {
                    return Ok(None);
                }
            }
            if (own.trail.bytes() + size_of_val(&*own.tokens)) as u64 > most_bytes {
                return Ok(None);
            }
            own.trail.make_room()?;
            self.count_work(self.stats.general_steps - steps)?;
        }
    }

    /// Follows the survivor over the tokens that it read, and leaves the line's cursor to the caller.
    fn retrace<S: Sink>(&mut self, cells: Dense<'_>, line: &mut Line) -> Result<Stop, Error> {
        let mut tokens = std::mem::take(&mut self.scratch.scouts.tokens);
        let mut stop = Stop::Pause;
        for (place, some) in tokens
            .chunks_mut(TOKENS_BETWEEN_PAUSES as usize)
            .enumerate()
        {
            if place > 0 {
                self.check_limits()?;
            }
            line.cursor = Cursor::default();
            if self.run_line::<S, Retrace>(cells, some, line)? == Stop::Accepted {
                stop = Stop::Accepted;
            } else {
                assert_eq!(
                    line.cursor.offset as usize,
                    some.len(),
                    "a scout has been this way"
                );
            }
        }
        self.scratch.scouts.tokens = tokens;
        Ok(stop)
    }
}

impl Scouts {
    pub(super) fn clear(&mut self) {
        (self.reached, self.failures, self.stride) = Default::default();
    }

    /// Sits out levels in proportion to the work that was wasted, so that failures cost only a few
    /// steps a token, and fewer where they keep coming.
    fn rest(&mut self, wasted_steps: u64) {
        let levels = (wasted_steps / 4) << self.failures;
        self.reached.0 = u32::try_from(u64::from(self.reached.0) + levels).unwrap_or(u32::MAX);
        self.failures = (self.failures + 1).min(5);
        self.stride = 0;
    }

    /// Takes longer strides while one fork follows soon on another.
    #[inline]
    fn set_out(&mut self, at: LevelId, top: StateId, depth: usize) -> Result<(), LimitError> {
        const SOON: u32 = 8;
        const LONGEST_STRIDE: usize = 512;
        self.stride = if at.0.abs_diff(self.reached.0) < SOON {
            (self.stride * 2 + 1).min(LONGEST_STRIDE)
        } else {
            0
        };
        self.reached = at;
        self.tokens.clear();
        self.trail.begin(top, depth)
    }

    /// Moves on to where it is next asked who is left, and says whether any got there. The longer a
    /// fork has lasted, the longer the legs.
    #[inline]
    fn go_one_leg(
        &mut self,
        cells: Dense<'_>,
        frames: &[Frame],
        source: &mut impl Source,
        cursor: &mut Cursor,
        stats: &mut Stats,
    ) -> Result<bool, LimitError> {
        let passed = self.tokens.len();
        let length = match self.stride.checked_sub(passed) {
            Some(rest_of_stride) => rest_of_stride,
            None => (passed - self.stride) / 8,
        };
        let goal = passed + length.clamp(1, LONGEST_LEG);
        while self.tokens.len() < goal && !self.is_at_end() {
            let first = self.tokens.len();
            read_plain(source, cursor, goal - first, &mut self.tokens)?;
            if self.tokens.len() == first {
                self.states.clear();
                self.states.extend(self.trail.tops());
                let Some(lexeme) = source.peek(*cursor, &self.states) else {
                    return Ok(false);
                };
                self.tokens.push(lexeme.token);
                *cursor = lexeme.next;
            }
            let done = self.trail.march(&cells, frames, &self.tokens[first..]);
            self.reached.0 += done.levels as u32;
            stats.general_steps += done.steps;
            if first + done.levels < self.tokens.len() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn is_at_end(&self) -> bool {
        self.tokens.last().map(|token| token.terminal) == Some(TerminalId::END)
    }

    /// Where all have the same top state, the general path has one top and so is over.
    #[inline]
    fn are_worth_sending(&self) -> bool {
        let mut tops = self.trail.tops();
        let (count, first) = (tops.len(), tops.next());
        !self.is_at_end() && count <= MOST_SCOUTS && tops.any(|top| Some(top) != first)
    }
}

/// Reads on for as long as the tokens do not depend on the parser's states.
#[inline(never)]
fn read_plain(
    source: &impl Source,
    cursor: &mut Cursor,
    most: usize,
    tokens: &mut Vec<Token>,
) -> Result<(), LimitError> {
    let (mut at, mut tokens) = (*cursor, Appender::new(tokens));
    let end = tokens.len() + most;
    while tokens.len() < end
        && let Some(lexeme) = source.glance(at, &[])
    {
        tokens.push_first([lexeme.token], 1)?;
        at = lexeme.next;
    }
    *cursor = at;
    Ok(())
}
