//! Plain LR for every branch at once, a token at a time, on linked stacks that share their tails.

use forkline_table::{LimitError, StateId, TerminalId};

use crate::engine::arena::make_room;
use crate::engine::cells::{Cell, Cells, MatrixView};
use crate::engine::gss::Frame;
use crate::engine::lr::MOST_EMPTY_RULES;

/// A stack without its top state: the index of its first [`Link`] or, if it has none, [`Self::FRAMES`]
/// plus the number of the deterministic path's frames that it consists of.
#[derive(Clone, Copy, Debug)]
struct StackId(u32);

impl StackId {
    const FRAMES: usize = 1 << 31;

    fn frames(count: usize) -> Self {
        Self((Self::FRAMES + count) as u32)
    }
}

#[derive(Clone, Copy, Debug)]
struct Link {
    state: StateId,
    below: StackId,
}

/// The index of a [`Choice`].
#[derive(Clone, Copy, Debug)]
struct ChoiceId(u32);

impl ChoiceId {
    const NONE: Self = Self(u32::MAX);
}

/// The action that a branch took at a conflict, and its choice before that.
#[derive(Clone, Copy, Debug)]
struct Choice {
    action: Cell,
    before: ChoiceId,
}

#[derive(Clone, Copy, Debug)]
struct Branch {
    state: StateId,
    below: StackId,
    last_choice: ChoiceId,
}

#[derive(Debug, Default)]
pub(super) struct Branches {
    live: Vec<Branch>,
    /// Those that have shifted the token under way.
    shifted: Vec<Branch>,
    /// Those that a conflict has split off, each with the actions that are left to it.
    forked: Vec<(Branch, Cell)>,
    /// Links and choices are never freed, so that all branches can share them.
    links: Vec<Link>,
    choices: Vec<Choice>,
    /// The shifts and reductions of all branches since the start.
    pub(super) steps: u64,
}

impl Branches {
    /// Starts over with one branch, in `state` on top of `depth` frames.
    pub(super) fn start(&mut self, state: StateId, depth: usize) {
        self.live.clear();
        self.forked.clear();
        self.links.clear();
        self.choices.clear();
        self.steps = 0;
        let (below, last_choice) = (StackId::frames(depth), ChoiceId::NONE);
        self.live.push(Branch {
            state,
            below,
            last_choice,
        });
    }

    pub(super) fn states(&self) -> impl ExactSizeIterator<Item = StateId> {
        self.live.iter().map(|branch| branch.state)
    }

    /// Lists the first branch's choices, last first.
    pub(super) fn list_choices(&self, actions: &mut Vec<Cell>) {
        actions.clear();
        let mut next = self.live[0].last_choice;
        while let Some(choice) = self.choices.get(next.0 as usize) {
            actions.push(choice.action);
            next = choice.before;
        }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.links) + size_of_val(&*self.choices)
    }

    pub(super) fn make_room(&mut self) -> Result<(), LimitError> {
        make_room(&mut self.links)?;
        make_room(&mut self.choices)
    }

    /// Takes each branch past a token, or to its death. Accepting counts as shifting `$end`.
    ///
    /// `None` if only the general path can tell: a branch pops a branched node, may loop, or forks and
    /// pushes without end.
    #[inline(always)]
    pub(super) fn advance(
        &mut self,
        cells: MatrixView<'_>,
        frames: &[Frame],
        terminal: TerminalId,
    ) -> Option<()> {
        let column = cells.column(terminal);
        // Within this bound, the deterministic path takes the survivor's empty rules too.
        let mut fuel = MOST_EMPTY_RULES;
        self.shifted.clear();
        let next = |this: &mut Self| match this.live.pop() {
            Some(branch) => Some((branch, cells.action(column, branch.state))),
            None => this
                .forked
                .pop()
                .map(|(branch, cell)| (this.choose(branch, cell), cell)),
        };
        while let Some((mut branch, mut cell)) = next(self) {
            while cell != Cell::ERROR {
                self.steps += 1;
                if cell.shifts() {
                    self.push(&mut branch, cells.after_shift(cell).0);
                    self.shifted.push(branch);
                    break;
                } else if let Some(pops) = cell.pops() {
                    let uncovered = self.pop(&mut branch, pops, frames)?;
                    branch.state = cells.goto(uncovered, cell.rule());
                } else if cell.reduces() {
                    fuel = fuel.checked_sub(1)?;
                    let state = cells.goto(branch.state, cell.rule());
                    self.push(&mut branch, state);
                } else if cell == Cell::ACCEPT {
                    self.shifted.push(branch);
                    break;
                } else {
                    fuel = fuel.checked_sub(1)?;
                    let [first, others] = cells.split(cell)?;
                    self.forked.push((branch, others));
                    (branch, cell) = (self.choose(branch, first), first);
                    continue;
                }
                cell = cells.action(column, branch.state);
            }
        }
        std::mem::swap(&mut self.live, &mut self.shifted);
        Some(())
    }

    /// Notes that a branch takes the action in `cell`, unless that still holds several.
    #[inline(always)]
    fn choose(&mut self, branch: Branch, action: Cell) -> Branch {
        if action.is_conflict() {
            return branch;
        }
        let last_choice = ChoiceId(self.choices.len() as u32);
        self.choices.push(Choice {
            action,
            before: branch.last_choice,
        });
        Branch {
            last_choice,
            ..branch
        }
    }

    #[inline(always)]
    fn push(&mut self, branch: &mut Branch, state: StateId) {
        let link = Link {
            state: branch.state,
            below: branch.below,
        };
        (branch.state, branch.below) = (state, StackId(self.links.len() as u32));
        self.links.push(link);
    }

    /// Pops a branch's top state and `count - 1` more, and gives the state that is uncovered.
    #[inline(always)]
    fn pop(&self, branch: &mut Branch, mut count: usize, frames: &[Frame]) -> Option<StateId> {
        while let Some(link) = self.links.get(branch.below.0 as usize) {
            count -= 1;
            if count == 0 {
                return Some(link.state);
            }
            branch.below = link.below;
        }
        let index = (branch.below.0 as usize - StackId::FRAMES).checked_sub(count)?;
        branch.below = StackId::frames(index + 1);
        Some(frames[index].state)
    }
}
