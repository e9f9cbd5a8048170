//! The scouts, and all that they leave behind or work with.

use std::ops::{Index, IndexMut};

use forkline_table::{LimitError, StateId};

use super::moves::Move;
use super::routes::{Fork, RouteId};
use super::stacks::{Link, StackId};
use super::turns::{Column, Turns};
use super::{LONGEST_LEG, MOST_SCOUTS};
use crate::Token;
use crate::engine::arena::{boxed_array, reserve};
use crate::engine::cell::Cell;
use crate::engine::matrix::Dense;

/// Numbers of links and forks.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Marks {
    pub(super) links: usize,
    pub(super) forks: usize,
}

/// What one leg can make. Running out of it is also what stops a stack that grows without end.
pub(super) const ROOM: Marks = Marks {
    links: MOST_SCOUTS * LONGEST_LEG,
    forks: 1 << 11,
};

/// A branch.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scout {
    pub(super) top: StateId,
    pub(super) below: StackId,
    pub(super) route: RouteId,
}

impl Scout {
    fn on_frames(top: StateId, depth: usize) -> Self {
        let (below, route) = (StackId::frames(depth), RouteId::EMPTY);
        Self { top, below, route }
    }
}

/// A scout within a march.
#[derive(Clone, Copy, Debug)]
pub(super) struct Twin {
    pub(super) scout: Scout,
    pub(super) next: Move,
    /// Of its next token, among those of the march.
    pub(super) place: u8,
}

/// The twins of a leg's forks, by the number of the fork.
#[derive(Debug)]
pub(super) struct Twins(Box<[Twin; ROOM.forks]>);

impl Index<usize> for Twins {
    type Output = Twin;

    #[inline(always)]
    fn index(&self, fork: usize) -> &Twin {
        &self.0[fork % ROOM.forks]
    }
}

impl IndexMut<usize> for Twins {
    #[inline(always)]
    fn index_mut(&mut self, fork: usize) -> &mut Twin {
        &mut self.0[fork % ROOM.forks]
    }
}

/// What has a fixed size, and so needs no checks of bounds.
#[derive(Debug)]
pub(super) struct Desk {
    /// They outlast a parse.
    pub(super) turns: Turns,
    pub(super) twins: Twins,
    /// For each token of a march, and for the place after the last.
    pub(super) columns: [Column; LONGEST_LEG + 1],
}

impl Desk {
    #[cold]
    #[inline(never)]
    pub(super) fn new() -> Box<Self> {
        let blank = Twin {
            scout: Scout::on_frames(StateId::START, 0),
            next: Move::DIE,
            place: 0,
        };
        Box::new(Self {
            turns: Turns::new(),
            twins: Twins(boxed_array(blank)),
            columns: [Column::NONE; LONGEST_LEG + 1],
        })
    }

    /// Finds the columns of a march's tokens, and gives the place after the last.
    #[inline]
    pub(super) fn lay_out(&mut self, cells: &Dense<'_>, tokens: &[Token]) -> u8 {
        for (column, token) in self.columns.iter_mut().zip(tokens) {
            *column = Column::of(token.terminal, cells);
        }
        self.columns[tokens.len()] = Column::NONE;
        tokens.len() as u8
    }
}

#[derive(Debug, Default)]
pub(super) struct Trail {
    pub(super) scouts: Vec<Scout>,
    /// Those who have got to the end of the march that is under way.
    pub(super) arrived: Vec<Scout>,
    pub(super) desk: Option<Box<Desk>>,
    pub(super) links: Vec<Link>,
    pub(super) forks: Vec<Fork>,
    pub(super) used: Marks,
    /// This leg fails if it gets to either.
    pub(super) room: Marks,
}

impl Trail {
    /// Starts over with one scout, in state `top` above `depth` frames.
    #[inline]
    pub(super) fn begin(&mut self, top: StateId, depth: usize) -> Result<(), LimitError> {
        self.scouts.clear();
        self.scouts.push(Scout::on_frames(top, depth));
        self.used = Marks { links: 0, forks: 1 };
        self.make_room()
    }

    /// For the next leg.
    #[inline]
    pub(super) fn make_room(&mut self) -> Result<(), LimitError> {
        self.room = Marks {
            links: self.used.links + ROOM.links,
            forks: self.used.forks + ROOM.forks,
        };
        lengthen(&mut self.links, self.room.links, Link::BLANK)?;
        lengthen(&mut self.forks, self.room.forks, Fork::BLANK)
    }

    pub(super) fn bytes(&self) -> usize {
        self.room.links * size_of::<Link>() + self.room.forks * size_of::<Fork>()
    }

    /// The top state of each scout.
    #[inline]
    pub(super) fn tops(&self) -> impl ExactSizeIterator<Item = StateId> {
        self.scouts.iter().map(|scout| scout.top)
    }

    /// Overwrites `choices` with the first scout's, last first, after one that accepts.
    pub(super) fn list_choices(&self, cells: Dense<'_>, choices: &mut Vec<Cell>) {
        choices.clear();
        choices.push(Cell::ACCEPT);
        self.scouts[0].route.list(&self.forks, cells, choices);
    }
}

#[inline]
fn lengthen<T: Copy>(vector: &mut Vec<T>, length: usize, blank: T) -> Result<(), LimitError> {
    if vector.len() < length {
        reserve(vector, length - vector.len())?;
        vector.resize(length, blank);
    }
    Ok(())
}
