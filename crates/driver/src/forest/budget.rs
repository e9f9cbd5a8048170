//! The bound on expanding what a forest shares: one tree or count can be exponentially larger.

use forkline_table::{Limit, LimitError, Limits};

use super::sppf::{PackedNode, Sppf};

/// Work in proportion to the forest is free; [`Limit::Expansion`] bounds the rest.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub(super) limits: Limits,
    free: u64,
}

impl Budget {
    pub(super) fn new(sppf: &Sppf, limits: Limits) -> Self {
        // Packed nodes in runs take no memory, so only as many count as could have been stored.
        let storable = limits.get(Limit::Memory) / size_of::<PackedNode>() as u64;
        let size =
            (sppf.entries.len() + sppf.nodes.len()) as u64 + sppf.alternatives().min(storable);
        Self {
            limits,
            free: 8 * size,
        }
    }

    #[inline]
    pub(super) fn check(&self, steps: u64) -> Result<(), LimitError> {
        match steps.checked_sub(self.free) {
            Some(excess) => self.limits.check(Limit::Expansion, excess),
            None => Ok(()),
        }
    }
}
