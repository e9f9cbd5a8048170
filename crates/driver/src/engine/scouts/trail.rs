//! What scouts leave behind: their stacks and their choices, as lists that share their tails.
//!
//! A shift makes one link, which is both the new top of a stack and the scout that stands on it. So
//! the scouts of a level are a run of links, and the next level's follow them. The links of empty
//! rules are taken from the far end of the free ones, where they do not come between.

use std::ops::Range;

use forkline_table::{LimitError, StateId};

use super::{LONGEST_LEG, MOST_SCOUTS};
use crate::engine::arena::reserve;
use crate::engine::cell::Cell;
use crate::engine::matrix::Dense;
use crate::engine::stack::Frame;

/// How many links and how many forks a leg can count on. Running out of them is also what stops a
/// stack that grows without end.
const ROOM: usize = MOST_SCOUTS * LONGEST_LEG;

/// A stack: its top link or, if it has none, how many frames it has above the floor.
#[derive(Clone, Copy, Debug)]
pub(super) struct StackId(u32);

impl StackId {
    const FRAMES: u32 = 1 << 31;

    #[inline(always)]
    pub(super) fn link(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline(always)]
    pub(super) fn frames(depth: usize) -> Self {
        Self(Self::FRAMES + depth as u32)
    }

    /// Past all links if it has none.
    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    /// Given that it has no link.
    #[inline(always)]
    pub(super) fn depth(self) -> usize {
        (self.0 - Self::FRAMES) as usize
    }
}

/// A list of choices: the number of its last fork, and which half of that it took.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct RouteId(u32);

impl RouteId {
    const EMPTY: Self = Self(0);

    #[inline(always)]
    pub(super) fn halves(fork: usize) -> [Self; 2] {
        [0, 1].map(|half| Self(2 * fork as u32 + half))
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Fork {
    pub(super) cell: Cell,
    pub(super) before: RouteId,
}

/// A state on a stack and, if a shift put it there, the scout that came of it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub(super) state: StateId,
    pub(super) below: StackId,
    pub(super) top: StateId,
    pub(super) route: RouteId,
}

#[derive(Debug, Default)]
pub(super) struct Trail {
    pub(super) links: Vec<Link>,
    /// The first is unused, for the empty route.
    pub(super) forks: Vec<Fork>,
    /// The other actions of conflicts, each with its scout.
    pub(super) put_off: Vec<(StateId, StackId, RouteId, Cell)>,
    pub(super) marks: Marks,
}

/// How much of a trail is in use.
#[derive(Clone, Debug, Default)]
pub(super) struct Marks {
    pub(super) scouts: Range<usize>,
    pub(super) free_links: Range<usize>,
    pub(super) free_forks: Range<usize>,
    links_end: usize,
}

impl Trail {
    /// Starts over with one scout, in state `top` above `frames`.
    #[inline]
    pub(super) fn begin(&mut self, top: StateId, frames: &[Frame]) -> Result<(), LimitError> {
        self.put_off.clear();
        self.put_off.reserve(MOST_SCOUTS);
        self.open_forks(1)?;
        self.open_links(0, 1)?;
        // Without frames `top` is the start, which nothing pops.
        let depth = frames.len().saturating_sub(1);
        self.links[0] = Link {
            state: frames.get(depth).map_or(top, |frame| frame.state),
            below: StackId::frames(depth),
            top,
            route: RouteId::EMPTY,
        };
        Ok(())
    }

    /// For the next leg.
    #[inline]
    pub(super) fn make_room(&mut self) -> Result<(), LimitError> {
        if self.marks.free_links.len() < ROOM {
            // Nothing stands on the scouts' links yet, so copies will do.
            let (scouts, start) = (self.marks.scouts.clone(), self.marks.links_end);
            self.open_links(start, scouts.len())?;
            self.links.copy_within(scouts, start);
        }
        self.open_forks(self.marks.free_forks.start)
    }

    #[inline]
    fn open_links(&mut self, start: usize, scouts: usize) -> Result<(), LimitError> {
        let blank = Link {
            state: StateId::START,
            below: StackId(0),
            top: StateId::START,
            route: RouteId::EMPTY,
        };
        let end = start + scouts + 4 * ROOM;
        self.marks.scouts = start..start + scouts;
        self.marks.free_links = start + scouts..end;
        self.marks.links_end = end;
        lengthen(&mut self.links, end, blank)
    }

    #[inline]
    fn open_forks(&mut self, start: usize) -> Result<(), LimitError> {
        let blank = Fork {
            cell: Cell::ERROR,
            before: RouteId::EMPTY,
        };
        self.marks.free_forks = start..start + ROOM;
        lengthen(&mut self.forks, start + ROOM, blank)
    }

    pub(super) fn bytes(&self) -> usize {
        self.marks.links_end * size_of::<Link>() + self.marks.free_forks.end * size_of::<Fork>()
    }

    /// The top state of each scout.
    #[inline]
    pub(super) fn tops(&self) -> impl ExactSizeIterator<Item = StateId> {
        let scouts = &self.links[self.marks.scouts.clone()];
        scouts.iter().map(|link| link.top)
    }

    /// Overwrites `choices` with the first scout's, last first, after one that accepts.
    pub(super) fn list_choices(&self, cells: Dense<'_>, choices: &mut Vec<Cell>) {
        choices.clear();
        choices.push(Cell::ACCEPT);
        let mut route = self.links[self.marks.scouts.start].route;
        while route != RouteId::EMPTY {
            let Fork { cell, before } = self.forks[route.0 as usize / 2];
            let half = cells.fork(cell).map(|halves| halves[route.0 as usize % 2]);
            // A conflict of more than two actions is a chain of forks, and only its end is a choice.
            choices.extend(half.filter(|half| !half.is_fork()));
            route = before;
        }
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
