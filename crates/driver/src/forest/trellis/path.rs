//! One path through a trellis, with all that is needed to read its steps in either direction.

use std::borrow::Cow;
use std::sync::RwLockReadGuard;

use forkline_table::{Limit, Limits, RuleId, StateId};

use super::viterbi::Viterbi;
use super::{MoveId, Moves, RuleShape, Step, Trellis};

/// One derivation. It holds the lock on the moves.
pub(in crate::forest) struct Path<'t> {
    pub(super) trellis: &'t Trellis<'t>,
    pub(super) moves: RwLockReadGuard<'t, Moves>,
    /// The move for each character.
    pub(super) taken: Cow<'t, [MoveId]>,
    /// The rules of each [`Step::Unwind`], with `None` before and after them.
    pub(super) unwound: Vec<Option<RuleId>>,
}

impl Trellis<'_> {
    /// The derivation of a trellis that is not ambiguous. It takes no search, and so needs no limit.
    pub(in crate::forest) fn only_path(&self) -> Option<Path<'_>> {
        (!self.is_ambiguous()).then(|| self.first_path(Limits::new()))?
    }

    /// The derivation that is listed first, unless finding it among several would pass the limit on memory.
    pub(in crate::forest) fn first_path(&self, limits: Limits) -> Option<Path<'_>> {
        let moves = self.moves.read();
        let (mut taken, mut done) = (Cow::from(&self.path), 0);
        let mut replay = Replay {
            trellis: self,
            moves: &moves,
            stack: vec![StateId::START],
            unwound: vec![None],
        };
        // The path is copied to write the choices in.
        let room = limits
            .get(Limit::Memory)
            .saturating_sub(2 * self.bytes() as u64);
        let mut viterbi = Viterbi::new(self.forced, &moves, room);
        for stretch in self.ambiguous_stretches() {
            replay.follow(&taken[done..stretch.start]);
            done = stretch.start;
            let chosen = &mut taken.to_mut()[done..][..stretch.path.len()];
            viterbi.choose(stretch, &replay.stack, chosen)?;
        }
        if moves.may_unwind {
            replay.follow(&taken[done..]);
        }
        let unwound = replay.unwound;
        Some(Path {
            trellis: self,
            moves,
            taken,
            unwound,
        })
    }
}

/// The whole LR stack along a path, with every item of its lists.
struct Replay<'t> {
    trellis: &'t Trellis<'t>,
    moves: &'t Moves,
    stack: Vec<StateId>,
    unwound: Vec<Option<RuleId>>,
}

impl Replay<'_> {
    fn follow(&mut self, path: &[MoveId]) {
        let moves = self.moves;
        for &id in path.iter().filter(|&&id| !moves[id].keeps_stack) {
            for step in moves.steps(id) {
                match *step {
                    Step::Shift { state, .. } => self.stack.push(state),
                    Step::Reduce { length, state, .. } => {
                        self.stack.truncate(self.stack.len() - length as usize);
                        self.stack.push(state);
                    }
                    Step::Unwind => self.unwind(),
                }
            }
        }
    }

    fn unwind(&mut self) {
        let (forced, stack) = (self.trellis.forced, &mut self.stack);
        while let Some(RuleShape { rule, lhs, length }) = forced.of(stack[stack.len() - 1]) {
            stack.truncate(stack.len() - length as usize);
            stack.push(forced.goto(stack[stack.len() - 1], lhs));
            self.unwound.push(Some(rule));
        }
        self.unwound.push(None);
    }
}
