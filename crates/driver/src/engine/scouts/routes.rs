//! The scouts' choices at forks, as lists that share their tails.

use std::hint::select_unpredictable;

use super::trail::{Scout, Twin, Twins};
use super::turns::Turn;
use crate::engine::cell::Cell;
use crate::engine::matrix::Dense;

/// A list of choices: the number of its last fork, and which half of that it took.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct RouteId(u32);

impl RouteId {
    /// No fork has the number 0.
    pub(super) const EMPTY: Self = Self(0);

    /// Appends its choices, last first.
    pub(super) fn list(mut self, forks: &[Fork], cells: Dense<'_>, choices: &mut Vec<Cell>) {
        while self != Self::EMPTY {
            let Fork { cell, before } = forks[self.0 as usize / 2];
            let half = cells.fork(cell).map(|halves| halves[self.0 as usize % 2]);
            // A conflict of more than two actions is a chain of forks, and only its end is a choice.
            choices.extend(half.filter(|half| !half.is_fork()));
            self = before;
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Fork {
    cell: Cell,
    before: RouteId,
}

impl Fork {
    pub(super) const BLANK: Self = Self {
        cell: Cell::ERROR,
        before: RouteId::EMPTY,
    };
}

/// The forks that one march may use.
pub(super) struct Routes<'a> {
    forks: &'a mut [Fork],
    used: usize,
}

impl<'a> Routes<'a> {
    pub(super) fn new(forks: &'a mut [Fork], used: usize) -> Self {
        Self { forks, used }
    }

    pub(super) fn used(&self) -> usize {
        self.used
    }

    #[inline(always)]
    pub(super) fn has_room(&self) -> bool {
        self.used < self.forks.len()
    }

    /// Writes a fork and its twin, which count only if the turn forks. Gives the scout's own route.
    /// There must be room.
    #[inline(always)]
    pub(super) fn split(
        &mut self,
        scout: Scout,
        turn: &Turn,
        place: u8,
        twins: &mut Twins,
    ) -> RouteId {
        let (before, cell, next, forks) = (scout.route, turn.cell, turn.twin, turn.forks());
        let [route, own_route] = [0, 1].map(|half| RouteId(2 * self.used as u32 + half));
        self.forks[self.used] = Fork { cell, before };
        let scout = Scout { route, ..scout };
        twins[self.used] = Twin { scout, next, place };
        self.used += usize::from(forks);
        select_unpredictable(forks, own_route, before)
    }
}
