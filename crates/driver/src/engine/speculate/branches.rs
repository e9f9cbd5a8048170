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
    /// Those that have still to take the token under way.
    waiting: Vec<Branch>,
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
        self.waiting.clear();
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
        // Within this bound, the deterministic path can replay the survivor's empty rules.
        let mut fuel = MOST_EMPTY_RULES;
        std::mem::swap(&mut self.live, &mut self.waiting);
        while let Some((mut branch, mut cell)) = self.next_branch(cells, column) {
            while cell != Cell::ERROR {
                if cell.shifts() {
                    self.shift(cells, frames, branch, cell)?;
                    break;
                } else if let Some(pops) = cell.pops() {
                    self.reduce(cells, frames, &mut branch, cell, pops)?;
                } else if cell.reduces() {
                    fuel = fuel.checked_sub(1)?;
                    let state = cells.goto(branch.state, cell.rule());
                    self.push(&mut branch, state);
                } else if cell == Cell::ACCEPT {
                    self.live.push(branch);
                    break;
                } else {
                    fuel = fuel.checked_sub(1)?;
                    let [first, others] = cells.split(cell)?;
                    let other = self.choose(branch, others);
                    if others.shifts() {
                        self.shift(cells, frames, other, others)?;
                    } else {
                        self.forked.push((other, others));
                    }
                    (branch, cell) = (self.choose(branch, first), first);
                    continue;
                }
                cell = cells.action(column, branch.state);
            }
        }
        Some(())
    }

    /// A branch that has still to take the token, and its actions.
    #[inline(always)]
    fn next_branch(&mut self, cells: MatrixView<'_>, column: usize) -> Option<(Branch, Cell)> {
        match self.waiting.pop() {
            Some(branch) => Some((branch, cells.action(column, branch.state))),
            None => self.forked.pop(),
        }
    }

    /// A rule that the token must end is reduced at once, which saves a link and a look at the table.
    #[inline(always)]
    fn shift(
        &mut self,
        cells: MatrixView<'_>,
        frames: &[Frame],
        mut branch: Branch,
        cell: Cell,
    ) -> Option<()> {
        let state = cells.after_shift(cell).0;
        let forced = cells.forced(state);
        match forced.pops() {
            Some(length @ 2..) => self.reduce(cells, frames, &mut branch, forced, length - 1)?,
            _ => self.push(&mut branch, state),
        }
        self.live.push(branch);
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
        self.steps += 1;
    }

    /// Pops `count` states, and pushes the goto of the rule in `cell`. `None` if the frames run out.
    #[inline(always)]
    fn reduce(
        &mut self,
        cells: MatrixView<'_>,
        frames: &[Frame],
        branch: &mut Branch,
        cell: Cell,
        mut count: usize,
    ) -> Option<()> {
        let uncovered = loop {
            let Some(link) = self.links.get(branch.below.0 as usize) else {
                let index = (branch.below.0 as usize - StackId::FRAMES).checked_sub(count)?;
                branch.below = StackId::frames(index + 1);
                break frames[index].state;
            };
            count -= 1;
            if count == 0 {
                break link.state;
            }
            branch.below = link.below;
        };
        branch.state = cells.goto(uncovered, cell.rule());
        self.steps += 1;
        Some(())
    }
}
