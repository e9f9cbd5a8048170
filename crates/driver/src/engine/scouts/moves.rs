//! Scouts build nothing, so several actions can be one move.

use forkline_table::StateId;

use crate::engine::cell::{Cell, Cells};
use crate::engine::matrix::{Dense, GotoColumn};

/// What a scout does next, as far as its top state and the token tell.
///
/// ```text
/// state or goto column: 24 | takes the token: 1 | pops: 7
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Move(u32);

/// How a move changes a stack.
pub(super) enum Change {
    /// The top state goes on the stack, and this is the new one.
    Push(StateId),
    /// So many states are popped, and the one that is uncovered has its goto in this column.
    Pop(usize, GotoColumn),
}

impl Move {
    pub(super) const DIE: Self = Self(Self::NO_CHANGE);
    /// Only the general path can go on from here.
    const GIVE_UP: Self = Self(1 << 8 | Self::NO_CHANGE);
    /// The conflict has two or more further actions.
    pub(super) const FORK_AGAIN: Self = Self(2 << 8 | Self::NO_CHANGE);
    const NO_CHANGE: u32 = 0x7F;
    const TAKES_TOKEN: u32 = 0x80;

    fn new(change: Change, takes_token: bool) -> Self {
        let (pops, number) = match change {
            Change::Push(state) => (0, state.index()),
            Change::Pop(pops, column) => (pops, column.0 as usize),
        };
        if pops >= Self::NO_CHANGE as usize || number >= 1 << 24 {
            return Self::GIVE_UP;
        }
        Self((number << 8 | pops) as u32 | (u32::from(takes_token) * Self::TAKES_TOKEN))
    }

    #[inline(always)]
    pub(super) fn change(self) -> Option<Change> {
        match self.0 & Self::NO_CHANGE {
            0 => Some(Change::Push(StateId::new(self.0 as usize >> 8))),
            Self::NO_CHANGE => None,
            pops => Some(Change::Pop(pops as usize, GotoColumn(self.0 >> 8))),
        }
    }

    #[inline(always)]
    pub(super) fn takes_token(self) -> bool {
        self.0 & Self::TAKES_TOKEN != 0
    }

    /// The move that starts with `cell`. It goes on while there is no choice and the states are known.
    pub(super) fn starting_with(
        mut cell: Cell,
        cells: Dense<'_>,
        column: usize,
        top: StateId,
    ) -> Self {
        const MOST_ACTIONS: usize = 8;
        let mut best = match cell {
            Cell::ERROR => return Self::DIE,
            Cell::ACCEPT => return Self::new(Change::Push(top), true),
            _ if cell.is_fork() => return Self::FORK_AGAIN,
            _ => Self::GIVE_UP,
        };
        let (mut known, mut height, mut takes_token) = ([top; MOST_ACTIONS + 1], 0, false);
        for _ in 0..MOST_ACTIONS {
            let next = if cell.shifts() {
                takes_token = true;
                cells.landing(cell).0
            } else if cell.reduces() {
                let (pops, goto) = (cell.pops().unwrap_or(0), cells.goto_column(cell.rule()));
                if pops > height {
                    return Self::new(Change::Pop(pops - height, goto), takes_token);
                }
                height -= pops;
                cells.goto(known[height], cell.rule())
            } else {
                break;
            };
            height += 1;
            known[height] = next;
            if height == 1 {
                best = Self::new(Change::Push(next), takes_token);
            }
            cell = if takes_token {
                cells.forced(next)
            } else {
                cells.action(column, next)
            };
        }
        best
    }
}
