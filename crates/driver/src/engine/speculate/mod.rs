//! Looking ahead at a fork, to learn which action to take.
//!
//! Most forks only wait to see which branch dies. So each branch first goes ahead in a *speculative
//! parse*, which builds nothing and remembers only its action at each conflict. If one outlives the
//! others, the deterministic path *replays* it. If not, the general path starts from the fork.
//!
//! All branches read each token together, so they get the tokens that the general path would. A branch
//! is only dropped once another has got further, so it could not have changed a rejection either.

mod leo;
mod stacks;

use forkline_table::{Limit, StateId, TerminalId};

pub(super) use self::leo::LEO_REDUCTIONS;
use self::leo::LeoMemo;
use self::stacks::{Branch, GaveUp, LinkedStacks};
use super::cells::{Cell, Cells, MatrixView};
use super::context::Context;
use super::growth::make_room;
use super::gss::Frame;
use super::lr::{Feed, Head};
use super::sink::Sink;
use crate::source::{Cursor, Lexeme, Source};
use crate::{Error, Token};

/// Branches share no work here, so the general path is better for more.
pub(super) const MOST_BRANCHES: usize = 32;
const STEPS_BETWEEN_CHECKS: u64 = 4096;
/// A token may unwind the whole stack, and so overrun a check. Past this many steps, and more for each state,
/// the branches are pushing without end, or each is repeating work that the general path would share.
const OVERRUN: u64 = 8192;
const OVERRUN_A_STATE: u64 = 16;
/// A fork within this many tokens of the last speculation doubles the batch, up to the largest.
const SOON: u32 = 8;
const LARGEST_BATCH: usize = 512;
/// After a failure, speculation skips one token for this many wasted steps, and twice as many for each
/// failure in a row, up to a limit. So failures cost only a few steps a token.
const WASTED_STEPS_A_TOKEN: u64 = 4;
const MOST_DOUBLINGS: u32 = 5;

pub(super) enum Speculation<'s> {
    /// One branch has outlived the others.
    Survivor(Replay<'s>),
    /// The general path must take the fork.
    Undecided,
}

/// The tokens since the fork, and the survivor's actions. Its cursors' offsets count these tokens.
pub(super) struct Replay<'s> {
    tokens: &'s [Token],
    /// Last first.
    choices: &'s mut Vec<Cell>,
    end: Cursor,
}

impl Replay<'_> {
    /// The place in the source after the tokens, once a cursor of the replay has got there.
    pub(super) fn finish(self, at: Cursor) -> Cursor {
        let is_over = at.offset as usize == self.tokens.len() && self.choices.is_empty();
        assert!(is_over, "a replay does all that the survivor did");
        self.end
    }
}

impl Feed for Replay<'_> {
    const MAY_FAIL: bool = false;

    #[inline(always)]
    fn next(&mut self, at: Cursor, _: StateId) -> Option<Lexeme> {
        let token = *self.tokens.get(at.offset as usize)?;
        let next = Cursor {
            offset: at.offset + 1,
            ..at
        };
        Some(Lexeme { token, next })
    }

    #[inline(always)]
    fn choose(&mut self) -> Option<Cell> {
        self.choices.pop()
    }
}

#[derive(Debug, Default)]
pub(super) struct Speculator {
    stacks: LinkedStacks,
    leo: LeoMemo,
    /// How many reductions by longer rules one token may take before the memo is asked.
    leo_reductions: u32,
    branches: Vec<Branch>,
    /// The branches that have taken the token under way.
    shifted: Vec<Branch>,
    /// Those that a conflict has split off, each with the actions that are left to it.
    forked: Vec<(Branch, Cell)>,
    tokens: Vec<Token>,
    states: Vec<StateId>,
    choices: Vec<Cell>,
    /// How many tokens to read before asking who is left. Starting costs more than a token does, so
    /// forks that follow close on each other are settled together.
    batch: usize,
    /// The level before which no speculation starts: as far as the last got, and further if it failed.
    resume_at: u32,
    failures_in_a_row: u32,
}

impl Speculator {
    pub(super) fn reset(&mut self, leo_reductions: u32) {
        self.leo.clear();
        self.leo_reductions = leo_reductions;
        (self.batch, self.resume_at, self.failures_in_a_row) = Default::default();
    }

    /// Looks for the one branch that outlives the conflict at `head`. It changes nothing on the stack.
    #[inline(never)]
    pub(super) fn run(
        &mut self,
        cx: &mut Context<'_>,
        sink: &mut impl Sink,
        source: &mut impl Source,
        head: Head,
        most_branches: usize,
    ) -> Result<Speculation<'_>, Error> {
        let level = cx.gss.open_level().0;
        let Some(cells) = cx.cells.matrix().filter(|_| level >= self.resume_at) else {
            return Ok(Speculation::Undecided);
        };
        self.batch = match level - self.resume_at {
            ..SOON => (self.batch * 2 + 1).min(LARGEST_BATCH),
            _ => 0,
        };
        let end = self.find_survivor(cells, cx, sink, source, head, most_branches)?;
        cx.meter.stats.general_steps += self.stacks.steps;
        cx.meter.count_other_work(self.stacks.steps);
        self.resume_at = level + self.tokens.len() as u32;
        let Some(end) = end else {
            let skipped = (self.stacks.steps / WASTED_STEPS_A_TOKEN) << self.failures_in_a_row;
            self.resume_at = u32::try_from(u64::from(self.resume_at) + skipped).unwrap_or(u32::MAX);
            self.failures_in_a_row = (self.failures_in_a_row + 1).min(MOST_DOUBLINGS);
            self.batch = 0;
            return Ok(Speculation::Undecided);
        };
        self.failures_in_a_row = 0;
        self.stacks
            .list_choices(cells, self.branches[0], &mut self.choices);
        let (tokens, choices) = (&self.tokens, &mut self.choices);
        Ok(Speculation::Survivor(Replay {
            tokens,
            choices,
            end,
        }))
    }

    /// The place that one branch has got to and no other, if there is one.
    #[inline(always)]
    fn find_survivor(
        &mut self,
        cells: MatrixView<'_>,
        cx: &mut Context<'_>,
        sink: &mut impl Sink,
        source: &mut impl Source,
        Head { state, mut cursor }: Head,
        most_branches: usize,
    ) -> Result<Option<Cursor>, Error> {
        let depth = cx.gss.frames().len();
        self.branches.clear();
        self.branches
            .push(self.stacks.start(state, depth, cx.gss.open_level()));
        self.leo.most_bytes = cx.meter.limits.get(Limit::Memory) / 8;
        self.forked.clear();
        self.tokens.clear();
        let mut live_bytes = sink.speculation_bytes(depth);
        loop {
            let (frames, next_check) = (cx.gss.frames(), self.stacks.steps + STEPS_BETWEEN_CHECKS);
            let height = (depth + self.tokens.len()) as u64;
            let most_steps = next_check + OVERRUN + OVERRUN_A_STATE * height;
            while self.stacks.steps < next_check {
                let (token, next) = if let Some(lexeme) = source.peek_cached(cursor, &[]) {
                    (lexeme.token, lexeme.next)
                } else if let Some(lexeme) = self.peek(source, cursor) {
                    (lexeme.token, lexeme.next)
                } else {
                    return Ok(None);
                };
                let count = match self.advance(cells, frames, token.terminal, most_steps) {
                    Ok(count) if (1..=most_branches).contains(&count) => count,
                    _ => return Ok(None),
                };
                self.tokens.push(token);
                cursor = next;
                // Branches in one state are one top for the general path, whose work then ends.
                let differs = |other: &Branch| other.state != self.branches[0].state;
                let is_one_top = || !self.branches[1..].iter().any(differs);
                if self.tokens.len() >= self.batch && is_one_top()
                    || token.terminal == TerminalId::END
                {
                    return Ok((count == 1).then_some(cursor));
                }
            }
            let bytes = (self.stacks.bytes() + size_of_val(&*self.tokens)) as u64;
            if bytes > live_bytes {
                let heights = self.branches.iter().map(|&it| self.stacks.height(it));
                live_bytes = sink.speculation_bytes(heights.max().unwrap_or(0));
            }
            if bytes > live_bytes.min(cx.meter.limits.get(Limit::Memory) / 4) {
                return Ok(None);
            }
            cx.check_limits(sink)?;
            self.stacks.make_room()?;
            make_room(&mut self.tokens)?;
        }
    }

    /// Plain LR for each branch, until it shifts the token or dies. Accepting counts as shifting `$end`.
    ///
    /// Gives the number of branches that are left.
    #[inline(always)]
    fn advance(
        &mut self,
        cells: MatrixView<'_>,
        frames: &[Frame],
        terminal: TerminalId,
        most_steps: u64,
    ) -> Result<usize, GaveUp> {
        let (stacks, column) = (&mut self.stacks, cells.column(terminal));
        let mut until_memo = self.leo_reductions;
        self.shifted.clear();
        for &(mut branch) in &self.branches {
            let mut cell = cells.action(column, branch.state);
            loop {
                if cell.shifts() {
                    self.shifted
                        .push(stacks.shift(cells, frames, branch, cell)?);
                } else if cell == Cell::ERROR {
                    // The branch dies.
                } else if cell.reduces() {
                    stacks.reduce_by(cells, frames, &mut branch, cell, most_steps)?;
                    if cell.length() > 1 {
                        until_memo -= 1;
                        if until_memo == 0 {
                            until_memo = self.leo_reductions;
                            branch = self
                                .leo
                                .unwind(stacks, cells, frames, branch, terminal, most_steps)?;
                        }
                    }
                    cell = cells.action(column, branch.state);
                    continue;
                } else if let Some([first, others]) = cells.first_and_others(cell) {
                    let [own, other] = stacks.fork(branch, cell);
                    if others.shifts() {
                        self.shifted
                            .push(stacks.shift(cells, frames, other, others)?);
                    } else {
                        self.forked.push((other, others));
                    }
                    (branch, cell) = (own, first);
                    continue;
                } else if cell == Cell::ACCEPT {
                    self.shifted.push(branch);
                } else {
                    return Err(GaveUp);
                }
                match self.forked.pop() {
                    Some(_) if stacks.steps > most_steps => return Err(GaveUp),
                    Some(next) => (branch, cell) = next,
                    None => break,
                }
            }
        }
        std::mem::swap(&mut self.branches, &mut self.shifted);
        Ok(self.branches.len())
    }

    /// The next token, where it depends on the branches' states. Most do not.
    #[cold]
    #[inline(never)]
    fn peek(&mut self, source: &mut impl Source, at: Cursor) -> Option<Lexeme> {
        self.states.clear();
        self.states
            .extend(self.branches.iter().map(|branch| branch.state));
        source.peek(at, &self.states)
    }
}
