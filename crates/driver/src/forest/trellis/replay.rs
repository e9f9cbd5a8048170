//! Spelling out one path through a trellis as tokens and nodes, in post-order.
//!
//! The steps name their rules and states, so this needs neither the scanner nor the table.

use forkline_table::{RuleId, StateId};

use super::first::FirstPath;
use super::{MoveId, Moves, Reduction, Step, Trellis};
use crate::engine::reserve;
use crate::forest::sppf::Entry;

/// A state on the stack, and the first entry of its symbol.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) state: StateId,
    first: u32,
}

struct Replay<'t> {
    trellis: &'t Trellis<'t>,
    moves: &'t Moves,
    stack: Vec<Frame>,
    entries: Vec<Entry>,
    /// Where the next token starts.
    offset: usize,
}

impl Trellis<'_> {
    /// The entries of the derivation that is listed first, in the room of an old vector.
    pub(in crate::forest) fn first_derivation(&self, mut entries: Vec<Entry>) -> Vec<Entry> {
        entries.clear();
        // Reserving at once gets a large forest huge pages.
        _ = reserve(&mut entries, self.entries as usize + 4 * self.live.len());
        let (moves, state) = (self.moves.read(), StateId::START);
        let mut replay = Replay {
            trellis: self,
            moves: &moves,
            stack: vec![Frame { state, first: 0 }],
            entries,
            offset: 0,
        };
        let (mut first_path, mut done) = (FirstPath::new(self.forced, &moves), 0);
        for stretch in self.ambiguous_stretches() {
            replay.follow(&self.path[done..stretch.start]);
            let chosen = first_path.through(stretch, &replay.stack);
            replay.follow(chosen);
            done = stretch.start + stretch.path.len();
        }
        replay.follow(&self.path[done..]);
        replay.entries
    }
}

impl Replay<'_> {
    fn follow(&mut self, path: &[MoveId]) {
        let (moves, text) = (self.moves, self.trellis.text.as_bytes());
        for &id in path {
            for &step in moves.steps(id) {
                match step {
                    Step::Shift { characters, state } => {
                        let (start, first) = (self.offset as u32, self.entries.len() as u32);
                        for _ in 0..characters {
                            self.offset += text[self.offset].leading_ones().max(1) as usize;
                        }
                        self.entries.push(Entry::token(start, self.offset as u32));
                        self.stack.push(Frame { state, first });
                    }
                    Step::Reduce {
                        rule,
                        length,
                        state,
                    } => self.reduce(rule, length, state),
                    Step::Unwind => self.unwind(),
                }
            }
        }
    }

    #[inline(always)]
    fn reduce(&mut self, rule: RuleId, length: u32, state: StateId) {
        let depth = self.stack.len() - length as usize;
        let mut first = self.entries.len() as u32;
        if let Some(frame) = self.stack.get_mut(depth) {
            (first, frame.state) = (frame.first, state);
            self.stack.truncate(depth + 1);
        } else {
            self.stack.push(Frame { state, first });
        }
        self.entries.push(Entry::rule(rule.index() as u32, first));
    }

    fn unwind(&mut self) {
        let forced = self.trellis.forced;
        let below_top = |this: &Self, depth: u32| this.stack[this.stack.len() - 1 - depth as usize];
        while let Some(Reduction { rule, lhs, length }) = forced.of(below_top(self, 0).state) {
            self.reduce(
                rule,
                length,
                forced.goto(below_top(self, length).state, lhs),
            );
        }
    }
}
