//! What one branch does on one character. A parser's trellises share these.

use std::ops::{Index, Range};
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

use forkline_table::internal::ones;
use forkline_table::{RuleId, StateId};

pub(crate) const MOST_BRANCHES: usize = u64::BITS as usize;

/// Some of the branches at one place, by their indices.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BranchSet(u64);

impl BranchSet {
    pub(crate) fn of(branch: u8) -> Self {
        Self(1 << branch)
    }

    #[inline]
    pub(crate) fn insert(&mut self, branch: u8) {
        self.0 |= 1 << branch;
    }

    #[inline]
    pub(crate) fn only(self) -> Option<u8> {
        self.0.is_power_of_two().then(|| self.0.ilog2() as u8)
    }

    #[inline]
    pub(super) fn iter(self) -> impl Iterator<Item = u8> {
        ones(self.0).map(|branch| branch as u8)
    }
}

/// An action of plain LR, with the state that it pushes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    Shift {
        characters: u8,
        state: StateId,
    },
    Reduce {
        rule: RuleId,
        length: u32,
        state: StateId,
    },
    /// Forced reductions, for as long as there are any. Their number depends on the length of a list.
    Unwind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct MoveId(u32);

impl MoveId {
    const NONE: Self = Self(u32::MAX);

    /// Moves are numbered in the order in which their transitions are added.
    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    /// Given the first move of a transition, the first that leads to this branch.
    #[inline(always)]
    pub(crate) fn into_branch(self, branch: u8) -> Self {
        Self(self.0 + u32::from(branch))
    }
}

/// The steps that lead from a branch to one at the next place.
#[derive(Clone, Debug)]
pub(crate) struct Move {
    pub(crate) from: u8,
    /// The tokens and nodes that it makes, apart from those for the older items of a list.
    pub(crate) entries: u32,
    /// Whether it leaves the states on the stack as they were, like most inside a repetition.
    pub(super) keeps_stack: bool,
    /// Those of the token that it shifts; 0 if it only goes on with one.
    pub(super) characters: u8,
    /// How much higher it leaves the stack.
    pub(super) growth: i16,
    /// The most subtrees that its steps complete when they are read backwards; `u32::MAX` if that depends on a list.
    pub(super) most_subtrees: u32,
    /// The next move of its transition that leads to the same branch.
    rival: MoveId,
    steps: Range<u32>,
}

/// A move that is still to be stored.
#[derive(Clone, Debug, Default)]
pub(crate) struct NewMove {
    pub(crate) from: u8,
    pub(crate) steps: Vec<Step>,
    pub(crate) entries: u32,
    pub(crate) keeps_stack: bool,
}

impl Move {
    #[inline(always)]
    pub(crate) fn has_rival(&self) -> bool {
        self.rival != MoveId::NONE
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Moves {
    moves: Vec<Move>,
    steps: Vec<Step>,
    /// Whether any step is a [`Step::Unwind`].
    pub(super) may_unwind: bool,
}

impl Moves {
    /// Adds a transition, given the moves into each branch, and returns its first move.
    pub(crate) fn add<T: AsRef<NewMove>>(&mut self, by_target: &[&[T]]) -> MoveId {
        let first = self.moves.len();
        for rivals in by_target {
            self.push(rivals[0].as_ref());
        }
        for (rivals, mut last) in by_target.iter().zip(first..) {
            for rival in &rivals[1..] {
                let next = self.moves.len();
                self.moves[last].rival = MoveId(next as u32);
                self.push(rival.as_ref());
                last = next;
            }
        }
        MoveId(first as u32)
    }

    fn push(&mut self, new: &NewMove) {
        let (mut growth, mut most, mut characters, mut unwinds) = (0_i64, 0, 0, false);
        for step in new.steps.iter().rev() {
            match *step {
                Step::Shift {
                    characters: all, ..
                } => (growth, characters) = (growth + 1, all),
                Step::Reduce { length, .. } => growth += 1 - i64::from(length),
                Step::Unwind => unwinds = true,
            }
            most = most.max(growth);
        }
        let growth = i16::try_from(growth).ok().filter(|_| !unwinds);
        let start = self.steps.len() as u32;
        self.steps.extend_from_slice(&new.steps);
        self.may_unwind |= unwinds;
        self.moves.push(Move {
            from: new.from,
            entries: new.entries,
            keeps_stack: new.keeps_stack && !unwinds,
            characters,
            growth: growth.unwrap_or(0),
            most_subtrees: growth.map_or(u32::MAX, |_| most as u32),
            rival: MoveId::NONE,
            steps: start..self.steps.len() as u32,
        });
    }

    /// Visits each move of a transition that leads to one of `targets`, with that branch.
    #[inline(always)]
    pub(crate) fn for_each_into(
        &self,
        first_move: MoveId,
        targets: BranchSet,
        mut visit: impl FnMut(u8, MoveId),
    ) {
        for target in targets.iter() {
            let mut id = first_move.into_branch(target);
            while id != MoveId::NONE {
                visit(target, id);
                id = self[id].rival;
            }
        }
    }

    #[inline(always)]
    pub(super) fn steps(&self, id: MoveId) -> &[Step] {
        let Range { start, end } = self[id].steps;
        &self.steps[start as usize..end as usize]
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&*self.moves) + size_of_val(&*self.steps)
    }
}

impl Index<MoveId> for Moves {
    type Output = Move;

    #[inline(always)]
    fn index(&self, id: MoveId) -> &Move {
        &self.moves[id.0 as usize]
    }
}

/// Moves that later parses add to while the forests of earlier ones live. No caller's code runs under the lock
/// for writing.
#[derive(Clone, Debug, Default)]
pub(crate) struct SharedMoves(Arc<RwLock<Moves>>);

impl SharedMoves {
    pub(crate) fn read(&self) -> RwLockReadGuard<'_, Moves> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// A forest may read for long, and a parse that waited for it could not be cancelled. So if one is reading,
    /// the forests keep these moves and the parse goes on with a copy.
    pub(crate) fn change<T>(&mut self, change: impl FnOnce(&mut Moves) -> T) -> T {
        if let Ok(mut moves) = self.0.try_write() {
            return change(&mut moves);
        }
        let mut copy = self.read().clone();
        let result = change(&mut copy);
        self.0 = Arc::new(RwLock::new(copy));
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl AsRef<NewMove> for NewMove {
        fn as_ref(&self) -> &NewMove {
            self
        }
    }

    #[test]
    fn adding_a_move_does_not_wait_for_a_reader() {
        let add = |moves: &mut Moves| moves.add(&[&[NewMove::default()]]);
        let mut of_cache = SharedMoves::default();
        of_cache.change(add);
        let of_forest = of_cache.clone();
        let reader = of_forest.read();
        assert_eq!(of_cache.change(add).index(), 1);
        assert_eq!((reader.moves.len(), of_cache.read().moves.len()), (1, 2));
    }
}
