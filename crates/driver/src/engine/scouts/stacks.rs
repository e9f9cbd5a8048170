//! The scouts' stacks: lists that share their tails, and end in the deterministic path's frames.

use forkline_table::StateId;

use super::moves::{Change, Move};
use super::trail::Scout;
use crate::engine::matrix::Gotos;
use crate::engine::stack::Frame;

/// A stack: its top link or, if it has none, how many frames it has above the floor.
#[derive(Clone, Copy, Debug)]
pub(super) struct StackId(u32);

impl StackId {
    const FRAMES: u32 = 1 << 31;

    #[inline(always)]
    pub(super) fn frames(depth: usize) -> Self {
        Self(Self::FRAMES + depth as u32)
    }

    /// Past all links if it has none.
    #[inline(always)]
    fn index(self) -> usize {
        self.0 as usize
    }

    /// Given that it has no link.
    #[inline(always)]
    fn depth(self) -> usize {
        (self.0 - Self::FRAMES) as usize
    }
}

/// A state on a stack.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    state: StateId,
    below: StackId,
}

impl Link {
    pub(super) const BLANK: Self = Self {
        state: StateId::START,
        below: StackId(0),
    };
}

/// The links that one march may use.
pub(super) struct Stacks<'a> {
    gotos: Gotos<'a>,
    frames: &'a [Frame],
    links: &'a mut [Link],
    used: usize,
}

impl<'a> Stacks<'a> {
    pub(super) fn new(
        gotos: Gotos<'a>,
        frames: &'a [Frame],
        links: &'a mut [Link],
        used: usize,
    ) -> Self {
        Self {
            gotos,
            frames,
            links,
            used,
        }
    }

    pub(super) fn used(&self) -> usize {
        self.used
    }

    /// A scout after a move, unless that is none, needs more room or pops below the floor.
    #[inline(always)]
    pub(super) fn after(&mut self, next: Move, scout: Scout) -> Option<Scout> {
        let (top, below) = match next.change()? {
            Change::Push(top) => {
                let (state, below) = (scout.top, scout.below);
                *self.links.get_mut(self.used)? = Link { state, below };
                self.used += 1;
                (top, StackId(self.used as u32 - 1))
            }
            Change::Pop(pops, column) => {
                let (uncovered, below) = self.uncover(scout.below, pops)?;
                (self.gotos.get(column, uncovered)?, below)
            }
        };
        Some(Scout {
            top,
            below,
            ..scout
        })
    }

    /// The state that lies `pops` below a scout's top, and the stack that ends with it.
    #[inline(always)]
    fn uncover(&self, mut stack: StackId, mut pops: usize) -> Option<(StateId, StackId)> {
        while let Some(link) = self.links.get(stack.index()) {
            pops -= 1;
            if pops == 0 {
                return Some((link.state, stack));
            }
            stack = link.below;
        }
        let index = stack.depth().wrapping_sub(pops);
        Some((self.frames.get(index)?.state, StackId::frames(index + 1)))
    }
}
