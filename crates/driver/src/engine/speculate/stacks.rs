//! The branches' stacks and choices, as linked lists that share their tails.
//!
//! A link that two branches may share stays until the speculation ends, so a fork copies only a [`Branch`].

use forkline_table::{LimitError, StateId};

use crate::engine::cells::{Cell, Cells, MatrixView, Pop};
use crate::engine::growth::make_room;
use crate::engine::gss::{Frame, LevelId};

/// Only the general path can tell: a branch pops a branched node, may loop, or goes on without end.
pub(super) struct GaveUp;

/// A stack without its top state: the index of its first [`Link`] or, if it has none, [`Self::FRAMES`]
/// plus the number of the deterministic path's frames that it consists of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct StackId(u32);

impl StackId {
    const FRAMES: usize = 1 << 31;

    #[inline(always)]
    fn frames(count: usize) -> Self {
        Self((Self::FRAMES + count) as u32)
    }

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug)]
struct Link {
    state: StateId,
    below: StackId,
}

/// Twice the index of a [`Fork`], plus 1 if the branch took other than its first action.
#[derive(Clone, Copy, Debug)]
struct ChoiceId(u32);

/// A conflict that a branch has met, and its last choice before that.
#[derive(Clone, Copy, Debug)]
struct Fork {
    conflict: Cell,
    before: ChoiceId,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Branch {
    pub(super) state: StateId,
    pub(super) below: StackId,
    last_choice: ChoiceId,
}

#[derive(Debug, Default)]
pub(super) struct LinkedStacks {
    links: Vec<Link>,
    forks: Vec<Fork>,
    /// The links from here on were made by the branch that is running, and no other has seen them.
    shared: usize,
    /// The level of the fork at which it started.
    level: LevelId,
    /// The shifts and reductions of all branches since the start.
    pub(super) steps: u64,
}

impl LinkedStacks {
    /// Starts over with one branch, in `state` on top of `depth` frames.
    pub(super) fn start(&mut self, state: StateId, depth: usize, level: LevelId) -> Branch {
        self.links.clear();
        self.forks.clear();
        (self.shared, self.steps, self.level) = (0, 0, level);
        let (below, last_choice) = (StackId::frames(depth), ChoiceId(u32::MAX));
        Branch {
            state,
            below,
            last_choice,
        }
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.links.len()
    }

    /// How many states a branch has under its top.
    pub(super) fn height(&self, branch: Branch) -> usize {
        let (mut stack, mut links) = (branch.below, 0);
        while let Some(link) = self.links.get(stack.index()) {
            (stack, links) = (link.below, links + 1);
        }
        links + stack.index() - StackId::FRAMES
    }

    /// Whether a stack keeps its id until the speculation ends.
    #[inline(always)]
    pub(super) fn will_stay(&self, stack: StackId) -> bool {
        !(self.shared..StackId::FRAMES).contains(&stack.index())
    }

    /// A number that no other stack with this id has had in the whole parse, if there is one.
    ///
    /// Only one speculation starts at a level. A frame is written at the level that it names, unless it
    /// is of the level of the branched node that it stands on.
    #[inline(always)]
    pub(super) fn stamp(&self, frames: &[Frame], stack: StackId) -> Option<u32> {
        let Some(count) = stack.index().checked_sub(StackId::FRAMES) else {
            return self.will_stay(stack).then_some(self.level.0);
        };
        let level = frames[..count].last()?.level;
        (level > frames[0].level).then_some(level.0)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.links) + size_of_val(&*self.forks)
    }

    pub(super) fn make_room(&mut self) -> Result<(), LimitError> {
        make_room(&mut self.links)?;
        make_room(&mut self.forks)
    }

    /// Lists a branch's action at each conflict, last first.
    pub(super) fn list_choices(
        &self,
        cells: MatrixView<'_>,
        branch: Branch,
        actions: &mut Vec<Cell>,
    ) {
        actions.clear();
        let mut next = branch.last_choice.0 as usize;
        while let Some(fork) = self.forks.get(next / 2) {
            // A conflict of three or more actions is split again, and only the last split chooses.
            if let Some(halves) = cells.first_and_others(fork.conflict)
                && !halves[next % 2].is_conflict()
            {
                actions.push(halves[next % 2]);
            }
            next = fork.before.0 as usize;
        }
    }

    /// A branch for a conflict's first action, and one for its others.
    #[inline(always)]
    pub(super) fn fork(&mut self, branch: Branch, conflict: Cell) -> [Branch; 2] {
        let (first, before) = (2 * self.forks.len() as u32, branch.last_choice);
        self.forks.push(Fork { conflict, before });
        self.shared = self.links.len();
        [first, first + 1].map(|id| Branch {
            last_choice: ChoiceId(id),
            ..branch
        })
    }

    /// Shifts the token, which ends the branch's run.
    #[inline(always)]
    pub(super) fn shift(
        &mut self,
        cells: MatrixView<'_>,
        frames: &[Frame],
        mut branch: Branch,
        cell: Cell,
    ) -> Result<Branch, GaveUp> {
        self.push(cells, frames, &mut branch, cells.after_shift(cell).0)?;
        self.shared = self.links.len();
        Ok(branch)
    }

    /// Makes the reduction in `cell`. One that only pops brings the branch nearer its end, so `most_steps` is
    /// checked only at an empty rule.
    #[inline(always)]
    pub(super) fn reduce_by(
        &mut self,
        cells: MatrixView<'_>,
        frames: &[Frame],
        branch: &mut Branch,
        cell: Cell,
        most_steps: u64,
    ) -> Result<(), GaveUp> {
        match cell.pops() {
            Some(length) => self.reduce(cells, frames, branch, cells.pop(cell.rule(), length)),
            None if self.steps > most_steps => Err(GaveUp),
            None => self.reduce_empty(cells, frames, branch, cell),
        }
    }

    /// Reduces by the empty rule in `cell`. That is the only way for a running branch to make links, so
    /// this first frees those that it has popped again. Unwinding a long list then takes no memory.
    #[inline(always)]
    fn reduce_empty(
        &mut self,
        cells: MatrixView<'_>,
        frames: &[Frame],
        branch: &mut Branch,
        cell: Cell,
    ) -> Result<(), GaveUp> {
        let own = match branch.below.0 as usize {
            StackId::FRAMES.. => 0,
            link => link + 1,
        };
        self.links.truncate(self.shared.max(own));
        self.push(cells, frames, branch, cells.goto(branch.state, cell.rule()))
    }

    /// Pushes a state. If that can only end a longer rule, the rule is reduced at once, which saves a link
    /// and a look at the table.
    #[inline(always)]
    fn push(
        &mut self,
        cells: MatrixView<'_>,
        frames: &[Frame],
        branch: &mut Branch,
        top: StateId,
    ) -> Result<(), GaveUp> {
        if let Some(forced) = cells.forced(top) {
            return self.reduce(cells, frames, branch, forced);
        }
        let Branch { state, below, .. } = *branch;
        (branch.state, branch.below) = (top, StackId(self.links.len() as u32));
        self.links.push(Link { state, below });
        self.steps += 1;
        Ok(())
    }

    /// Pops the top state and others under it, and pushes the goto.
    #[inline(always)]
    fn reduce(
        &mut self,
        cells: MatrixView<'_>,
        frames: &[Frame],
        branch: &mut Branch,
        pop: Pop,
    ) -> Result<(), GaveUp> {
        let mut count = pop.states as usize;
        let uncovered = loop {
            let Some(link) = self.links.get(branch.below.0 as usize) else {
                let index = (branch.below.0 as usize - StackId::FRAMES).wrapping_sub(count);
                let state = frames.get(index).ok_or(GaveUp)?.state;
                branch.below = StackId::frames(index + 1);
                break state;
            };
            count -= 1;
            if count == 0 {
                break link.state;
            }
            branch.below = link.below;
        };
        branch.state = cells.goto_after(pop, uncovered);
        self.steps += 1;
        Ok(())
    }
}
