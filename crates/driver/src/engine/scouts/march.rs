//! Plain LR for each scout, one level at a time.

use forkline_table::{StateId, TerminalId};

use super::MOST_SCOUTS;
use super::trail::{Fork, Link, Marks, RouteId, StackId, Trail};
use crate::Token;
use crate::engine::cell::{Cell, Cells};
use crate::engine::matrix::Dense;
use crate::engine::stack::Frame;

/// What a march came to.
pub(super) struct Done {
    pub(super) levels: usize,
    pub(super) steps: u64,
}

/// A branch within a level.
struct Scout {
    top: StateId,
    below: StackId,
    route: RouteId,
}

impl Scout {
    #[inline(always)]
    fn link(&self, top: StateId) -> Link {
        Link {
            state: self.top,
            below: self.below,
            top,
            route: self.route,
        }
    }
}

/// A trail by value, so that its marks can stay in registers. Whatever scouts cannot do gives
/// `None`: going on without room, reducing in a loop, or popping where the stack is branched.
struct March<'a> {
    cells: Dense<'a>,
    frames: &'a [Frame],
    links: &'a mut [Link],
    forks: &'a mut [Fork],
    put_off: &'a mut Vec<(StateId, StackId, RouteId, Cell)>,
    marks: Marks,
    reductions: u64,
}

impl Trail {
    /// Takes the scouts, who stand on `frames`, past as many of `tokens` as can be done.
    #[inline(never)]
    pub(super) fn march(&mut self, cells: Dense<'_>, frames: &[Frame], tokens: &[Token]) -> Done {
        let mut march = March {
            cells,
            frames,
            links: &mut self.links,
            forks: &mut self.forks[..self.marks.free_forks.end],
            put_off: &mut self.put_off,
            marks: self.marks.clone(),
            reductions: 0,
        };
        let mut levels = 0;
        while let Some(token) = tokens.get(levels)
            && march.cross_level(token.terminal).is_some()
        {
            levels += 1;
        }
        let shifts = march.marks.free_links.start - self.marks.free_links.start;
        let steps = march.reductions + shifts as u64;
        self.marks = march.marks;
        Done { levels, steps }
    }
}

impl March<'_> {
    /// Takes each scout past `terminal`. At least one must get there.
    #[inline(always)]
    fn cross_level(&mut self, terminal: TerminalId) -> Option<()> {
        let column = self.cells.column(terminal);
        for place in self.marks.scouts.clone() {
            let &Link { top, route, .. } = self.links.get(place)?;
            let (below, cell) = (StackId::link(place), self.cells.action(column, top));
            self.act(Scout { top, below, route }, cell, column)?;
        }
        while let Some((top, below, route, cell)) = self.put_off.pop() {
            self.act(Scout { top, below, route }, cell, column)?;
        }
        let arrived = self.marks.scouts.end..self.marks.free_links.start;
        (!arrived.is_empty()).then(|| self.marks.scouts = arrived)
    }

    /// Takes one scout as far as its shift or its death.
    #[inline(always)]
    fn act(&mut self, mut scout: Scout, mut cell: Cell, column: usize) -> Option<()> {
        while !cell.shifts() {
            if cell == Cell::ERROR {
                return Some(());
            } else if let Some(pops) = cell.pops() {
                self.pop(&mut scout, pops - 1)?;
                scout.top = self.state_on(scout.below)?;
            } else if cell.reduces() {
                let place = self.marks.free_links.next_back()?;
                *self.links.get_mut(place)? = scout.link(scout.top);
                scout.below = StackId::link(place);
            } else if cell == Cell::ACCEPT {
                return self.arrive(&scout, scout.top);
            } else {
                cell = self.fork(&mut scout, cell)?;
                continue;
            }
            self.reductions += 1;
            scout.top = self.cells.goto(scout.top, cell.rule());
            cell = self.cells.action(column, scout.top);
        }
        let mut top = self.cells.landing(cell).0;
        // Reducing at once lets the next token tell sooner whether the scout lives.
        if let Some(forced) = self.cells.forced(top) {
            self.pop(&mut scout, forced.pops.get() as usize - 1)?;
            top = self.cells.forced_goto(scout.top, forced);
        }
        self.arrive(&scout, top)
    }

    /// Sends a twin to take the other actions, and gives the scout's own.
    #[inline(always)]
    fn fork(&mut self, scout: &mut Scout, cell: Cell) -> Option<Cell> {
        let [first, others] = self.cells.fork(cell)?;
        let (fork, before) = (self.marks.free_forks.start, scout.route);
        *self.forks.get_mut(fork)? = Fork { cell, before };
        self.marks.free_forks.start += 1;
        let (top, below, route);
        (top, below, [scout.route, route]) = (scout.top, scout.below, RouteId::halves(fork));
        if others.shifts() {
            self.arrive(&Scout { top, below, route }, self.cells.landing(others).0)?;
        } else if self.put_off.len() < self.put_off.capacity().min(MOST_SCOUTS) {
            // With room known to be there, the loop holds no call and may use every register.
            self.put_off.push((top, below, route, others));
        } else {
            return None;
        }
        Some(first)
    }

    /// Makes a scout of the next level.
    #[inline(always)]
    fn arrive(&mut self, scout: &Scout, top: StateId) -> Option<()> {
        *self.links.get_mut(self.marks.free_links.next()?)? = scout.link(top);
        Some(())
    }

    #[inline(always)]
    fn pop(&self, scout: &mut Scout, count: usize) -> Option<()> {
        for left in (1..count + 1).rev() {
            let Some(link) = self.links.get(scout.below.index()) else {
                let depth = scout.below.depth().wrapping_sub(left);
                (scout.top, scout.below) = (self.frames.get(depth)?.state, StackId::frames(depth));
                break;
            };
            (scout.top, scout.below) = (link.state, link.below);
        }
        Some(())
    }

    #[inline(always)]
    fn state_on(&self, stack: StackId) -> Option<StateId> {
        match self.links.get(stack.index()) {
            Some(link) => Some(link.state),
            None => Some(self.frames.get(stack.depth().wrapping_sub(1))?.state),
        }
    }
}
