//! The blocks of a [`SparseMap`](super::SparseMap)'s keys.

use std::collections::VecDeque;

use forkline_table::internal::Block;

/// A deque that holds a single block in place. Under a large grammar most rows and columns have only
/// one, and fetching it from the heap took a tenth of the time to the best tree.
#[derive(Clone, Debug)]
pub(super) enum Blocks {
    One(Block),
    Any(VecDeque<Block>),
}

impl Blocks {
    pub(super) const fn new() -> Self {
        Self::Any(VecDeque::new())
    }

    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        match self {
            Self::One(_) => 1,
            Self::Any(blocks) => blocks.len(),
        }
    }

    #[inline(always)]
    pub(super) fn get(&self, at: usize) -> Option<&Block> {
        match self {
            Self::One(block) => (at == 0).then_some(block),
            Self::Any(blocks) => blocks.get(at),
        }
    }

    #[inline(always)]
    pub(super) fn get_mut(&mut self, at: usize) -> Option<&mut Block> {
        match self {
            Self::One(block) => (at == 0).then_some(block),
            Self::Any(blocks) => blocks.get_mut(at),
        }
    }

    #[inline(always)]
    pub(super) fn last_mut(&mut self) -> Option<&mut Block> {
        self.get_mut(self.len().checked_sub(1)?)
    }

    #[inline(always)]
    pub(super) fn iter(&self) -> impl Iterator<Item = &Block> {
        (0..).map_while(|at| self.get(at))
    }

    /// The position of the first block whose index is at least `index`.
    #[inline]
    pub(super) fn seek(&self, index: u32) -> usize {
        match self {
            _ if index == 0 => 0,
            Self::One(block) => usize::from(block.index < index),
            Self::Any(blocks) => blocks.partition_point(|block| block.index < index),
        }
    }

    /// As [`seek`](Self::seek), but tries position `likely` before it searches.
    #[inline]
    pub(super) fn seek_near(&self, likely: usize, index: u32) -> usize {
        match self.get(likely) {
            Some(block) if block.index < index => self.seek(index),
            _ => likely,
        }
    }

    pub(super) fn insert(&mut self, at: usize, new: Block) {
        match self {
            Self::Any(blocks) if blocks.is_empty() => *self = Self::One(new),
            Self::Any(blocks) => blocks.insert(at, new),
            Self::One(old) if at == 0 => *self = Self::Any([new, *old].into()),
            Self::One(old) => *self = Self::Any([*old, new].into()),
        }
    }

    pub(super) fn remove_last(&mut self) {
        match self {
            Self::One(_) => *self = Self::new(),
            Self::Any(blocks) => _ = blocks.pop_back(),
        }
    }
}
