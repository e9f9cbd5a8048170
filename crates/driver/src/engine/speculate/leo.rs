//! Remembering where a long run of reductions ends, after Leo (Theoretical Computer Science, 1991).
//!
//! With `list → ID "," list | ID` before `","? "]"`, one branch unwinds the whole list at each comma, only
//! to die. The stack under it has not changed since the last comma, so the run soon gets to where the
//! last one has been, and goes straight to its end. The list then takes linear time.

use forkline_table::{StateId, TerminalId};

use super::stacks::{Branch, GaveUp, LinkedStacks, StackId};
use crate::engine::cells::{Cells, MatrixView};
use crate::engine::growth::reserve;
use crate::engine::gss::Frame;

/// A run is worth the memo after this many reductions by rules of two symbols or more. Most runs are shorter.
pub(in crate::engine) const LEO_REDUCTIONS: u32 = 2;
/// The stacks that share one entry. A run that starts lower than the last makes this many more pops at most,
/// and the memo is that much smaller than the stack.
const STACKS_AN_ENTRY: usize = 16;
/// Room for several terminals on a low stack.
const FEWEST_ENTRIES: usize = 32;
/// Sets the entries of different terminals far apart.
const SPREAD: usize = 0x9E37_79B9;

/// A stack that is about to be reduced before a terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Key {
    state: StateId,
    below: StackId,
    /// Tells apart the stacks that have had that id.
    stamp: u32,
    terminal: TerminalId,
}

/// Where the reductions from a key have led: Leo's transitive item.
#[derive(Clone, Copy, Debug)]
struct Entry {
    key: Key,
    end: (StateId, StackId),
}

/// A direct-mapped cache, which grows with the stack. A lost entry only makes a run go on to the next.
#[derive(Debug, Default)]
pub(super) struct LeoMemo {
    entries: Vec<Option<Entry>>,
    /// The first key that the present run has passed in each slot, with that slot.
    passed: Vec<(usize, Key)>,
    pub(super) most_bytes: u64,
}

impl LeoMemo {
    pub(super) fn clear(&mut self) {
        self.entries.clear();
    }

    /// Takes a branch through some or all of the reductions that come before its next shift or conflict.
    #[inline(never)]
    pub(super) fn unwind(
        &mut self,
        stacks: &mut LinkedStacks,
        cells: MatrixView<'_>,
        frames: &[Frame],
        mut branch: Branch,
        terminal: TerminalId,
        most_steps: u64,
    ) -> Result<Branch, GaveUp> {
        self.grow_to((frames.len() + stacks.len()) / STACKS_AN_ENTRY + FEWEST_ENTRIES)?;
        self.passed.clear();
        let (column, mut end) = (cells.column(terminal), (branch.state, branch.below));
        loop {
            let cell = cells.action(column, branch.state);
            if cell.shifts() || !cell.reduces() {
                break;
            }
            if cell.length() > 1
                && let Some(stamp) = stacks.stamp(frames, branch.below)
            {
                let key = Key {
                    state: branch.state,
                    below: branch.below,
                    stamp,
                    terminal,
                };
                let slot = self.slot(key);
                if let Some(entry) = &self.entries[slot]
                    && entry.key == key
                {
                    end = entry.end;
                    (branch.state, branch.below) = end;
                    break;
                }
                let is_first = self.passed.last().is_none_or(|last| last.0 != slot);
                if is_first && self.passed.len() < self.entries.len() {
                    self.passed.push((slot, key));
                }
            }
            stacks.reduce_by(cells, frames, &mut branch, cell, most_steps)?;
            if stacks.will_stay(branch.below) {
                end = (branch.state, branch.below);
            }
        }
        // The highest keys go in last, since the next run gets to them first.
        while let Some((slot, key)) = self.passed.pop() {
            self.entries[slot] = Some(Entry { key, end });
        }
        Ok(branch)
    }

    #[inline(always)]
    fn slot(&self, key: Key) -> usize {
        let first = key.terminal.index().wrapping_mul(SPREAD);
        first.wrapping_add(key.below.index() / STACKS_AN_ENTRY) & (self.entries.len() - 1)
    }

    /// Doubles until it has more than this many entries, or as far as the limit allows.
    #[inline(always)]
    fn grow_to(&mut self, entries: usize) -> Result<(), GaveUp> {
        while entries >= self.entries.len() && self.double()? {}
        Ok(())
    }

    /// Says whether the limit has allowed it.
    #[cold]
    fn double(&mut self) -> Result<bool, GaveUp> {
        let length = self.entries.len();
        if (2 * length * size_of::<(Option<Entry>, usize, Key)>()) as u64 > self.most_bytes {
            return Ok(false);
        }
        reserve(&mut self.entries, length.max(1)).map_err(|_| GaveUp)?;
        // A slot gains one bit, so an entry is in the right one of its two copies.
        self.entries.extend_from_within(..);
        self.entries.resize((2 * length).max(1), None);
        Ok(true)
    }
}
