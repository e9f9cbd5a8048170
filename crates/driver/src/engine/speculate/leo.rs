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

/// A direct-mapped cache, as long as the stack is high. A lost entry only makes a run go on to the next.
#[derive(Debug, Default)]
pub(super) struct LeoMemo {
    entries: Vec<Option<Entry>>,
    /// The keys that the present run has passed.
    passed: Vec<Key>,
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
        self.grow_to(frames.len() + stacks.len())?;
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
                if let Some(entry) = self.entries[self.slot(key)].filter(|it| it.key == key) {
                    end = entry.end;
                    (branch.state, branch.below) = end;
                    break;
                }
                if self.passed.len() < self.entries.len() {
                    self.passed.push(key);
                }
            }
            stacks.reduce_by(cells, frames, &mut branch, cell, most_steps)?;
            if stacks.will_stay(branch.below) {
                end = (branch.state, branch.below);
            }
        }
        // The highest keys go in last, since the next run gets to them first.
        for &key in self.passed.iter().rev() {
            let slot = self.slot(key);
            self.entries[slot] = Some(Entry { key, end });
        }
        Ok(branch)
    }

    fn slot(&self, key: Key) -> usize {
        let first = key.terminal.index().wrapping_mul(SPREAD);
        first.wrapping_add(key.below.index()) & (self.entries.len() - 1)
    }

    /// Starts over with more room, if the stack has outgrown it and the limit allows.
    #[inline]
    fn grow_to(&mut self, height: usize) -> Result<(), GaveUp> {
        if height >= self.entries.len() {
            let most = self.most_bytes / size_of::<(Option<Entry>, Key)>() as u64;
            let length = 1 << (2 * height as u64).min(most).max(1).ilog2();
            if length > self.entries.len() {
                self.entries.clear();
                reserve(&mut self.entries, length).map_err(|_| GaveUp)?;
                self.entries.resize(length, None);
            }
        }
        Ok(())
    }
}
