//! The path through an ambiguous stretch that the first derivation takes, by Viterbi's algorithm.
//!
//! Two paths that meet at a branch have the same future, so the listing orders them by their stacks alone.
//! A symbol lower on a stack ends up no lower in the tree, and the listing goes by where children end
//! before it looks into them. So the lowest symbol that ends sooner on one stack decides, and if there is
//! none, the subtrees do, from the top of the stack down.

use std::cmp::Ordering;

use forkline_table::{RuleId, StateId};

use super::{Columns, ForcedRules, MoveId, Moves, RuleShape, Step, Stretch};
use crate::engine::reserve;

/// A symbol on a linked stack. The frames from before the stretch come first, with their depths as ids.
#[derive(Clone, Copy)]
struct Node {
    state: StateId,
    depth: usize,
    below: usize,
    /// In characters from the start of the stretch, plus 1. It is 0 for a frame from before, which ends
    /// sooner than a new node of the same symbol that holds it.
    end: u32,
    /// Rule 0 for a token.
    rule: RuleId,
    /// The top of the stack before the node was made. Its children are those from there down to its depth.
    last_child: usize,
}

/// A path from the start of the stretch.
#[derive(Clone, Copy)]
struct Prefix {
    top: usize,
    /// An index into [`Viterbi::history`].
    last_move: Option<usize>,
}

pub(super) struct Viterbi<'t> {
    forced: &'t ForcedRules,
    moves: &'t Moves,
    columns: Columns<Option<Prefix>>,
    nodes: Vec<Node>,
    /// Moves, each with the index of the one before it.
    history: Vec<(MoveId, Option<usize>)>,
    pending: Vec<[usize; 2]>,
    /// The most bytes for one stretch.
    room: u64,
}

impl<'t> Viterbi<'t> {
    pub(super) fn new(forced: &'t ForcedRules, moves: &'t Moves, room: u64) -> Self {
        Self {
            forced,
            moves,
            columns: Columns::new(),
            nodes: Vec::new(),
            history: Vec::new(),
            pending: Vec::new(),
            room,
        }
    }

    /// Writes the moves for a stretch that starts on this stack. `None` if there is no room: each path has nodes
    /// of its own, where the SPPF shares them.
    pub(super) fn choose(
        &mut self,
        stretch: Stretch<'_>,
        base: &[StateId],
        chosen: &mut [MoveId],
    ) -> Option<()> {
        self.nodes.clear();
        self.history.clear();
        let (forced, nodes) = (self.forced, &mut self.nodes);
        let mut stacks = Stacks {
            forced,
            base,
            nodes,
            room: self.room,
        };
        let (top, last_move) = (base.len() - 1, None);
        let extend = |source: &Option<Prefix>, id, rival: Option<Option<Prefix>>| {
            let (source, mut steps) = ((*source)?, self.moves.steps(id).iter());
            let top = steps.try_fold(source.top, |top, &step| stacks.take(top, step))?;
            if let Some(rival) = rival
                && stacks.compare([rival?.top, top], &mut self.pending).is_lt()
            {
                return rival;
            }
            let last_move = Some(self.history.len());
            push_within(&mut self.history, (id, source.last_move), &mut stacks.room)?;
            Some(Prefix { top, last_move })
        };
        let start = Some(Prefix { top, last_move });
        let first = self.columns.forward(self.moves, stretch, start, extend)?;
        let backwards = std::iter::successors(first.last_move, |&it| self.history[it].1);
        for (place, index) in chosen.iter_mut().rev().zip(backwards) {
            *place = self.history[index].0;
        }
        Some(())
    }
}

/// Takes the value's bytes from `room`.
#[inline(always)]
fn push_within<T>(vector: &mut Vec<T>, value: T, room: &mut u64) -> Option<()> {
    *room = room.checked_sub(size_of::<T>() as u64)?;
    reserve(vector, 1).ok()?;
    vector.push(value);
    Some(())
}

/// The stacks of all paths, each named by its top.
struct Stacks<'s> {
    forced: &'s ForcedRules,
    base: &'s [StateId],
    nodes: &'s mut Vec<Node>,
    room: u64,
}

impl Stacks<'_> {
    #[inline(always)]
    fn get(&self, id: usize) -> Node {
        let Some(&state) = self.base.get(id) else {
            return self.nodes[id - self.base.len()];
        };
        let below = id.saturating_sub(1);
        Node {
            state,
            depth: id,
            below,
            end: 0,
            rule: RuleId::START,
            last_child: below,
        }
    }

    #[inline(always)]
    fn take(&mut self, mut top: usize, step: Step) -> Option<usize> {
        match step {
            Step::Shift { characters, state } => {
                self.push(top, top, state, RuleId::START, characters)
            }
            Step::Reduce {
                rule,
                length,
                state,
            } => self.push(top, self.pop(top, length), state, rule, 0),
            Step::Unwind => {
                while let Some(RuleShape { rule, lhs, length }) =
                    self.forced.of(self.get(top).state)
                {
                    let below = self.pop(top, length);
                    top = self.push(
                        top,
                        below,
                        self.forced.goto(self.get(below).state, lhs),
                        rule,
                        0,
                    )?;
                }
                Some(top)
            }
        }
    }

    #[inline(always)]
    fn pop(&self, top: usize, length: u32) -> usize {
        (0..length).fold(top, |id, _| self.get(id).below)
    }

    /// Replaces all from `top` down to `below` by one node, which also covers so many new characters.
    #[inline(always)]
    fn push(
        &mut self,
        top: usize,
        below: usize,
        state: StateId,
        rule: RuleId,
        characters: u8,
    ) -> Option<usize> {
        let node = Node {
            state,
            depth: self.get(below).depth + 1,
            below,
            end: self.get(top).end.max(1) + u32::from(characters),
            rule,
            last_child: top,
        };
        push_within(self.nodes, node, &mut self.room)?;
        Some(self.base.len() + self.nodes.len() - 1)
    }

    /// The listing's order of two stacks that are one branch. `pending` is a buffer.
    fn compare(&self, mut tops: [usize; 2], pending: &mut Vec<[usize; 2]>) -> Ordering {
        pending.clear();
        let mut floor = 0;
        loop {
            let (earlier, mut by_ends) = (pending.len(), Ordering::Equal);
            while tops[0] != tops[1] {
                let (a, b) = (self.get(tops[0]), self.get(tops[1]));
                // One branch stands for lists of any length, so the depths may differ.
                match a.depth.cmp(&b.depth) {
                    Ordering::Greater => tops[0] = a.below,
                    Ordering::Less => tops[1] = b.below,
                    Ordering::Equal if a.depth < floor => break,
                    Ordering::Equal => {
                        by_ends = a.end.cmp(&b.end).then(by_ends);
                        pending.push(std::mem::replace(&mut tops, [a.below, b.below]));
                    }
                }
            }
            if by_ends.is_ne() {
                return by_ends;
            }
            pending[earlier..].reverse();
            let Some([a, b]) = pending.pop().map(|pair| pair.map(|id| self.get(id))) else {
                return Ordering::Equal;
            };
            if a.rule != b.rule {
                return a.rule.cmp(&b.rule);
            }
            (tops, floor) = ([a.last_child, b.last_child], a.depth);
        }
    }
}
