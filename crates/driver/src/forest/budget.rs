//! The bound on spelling out what a forest shares.

use forkline_table::{Limit, LimitError, Limits};

use super::store::{Packing, Store};

/// Work in proportion to the forest is free; [`Limit::Expansion`] bounds the rest.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub(super) limits: Limits,
    free: u64,
}

impl Budget {
    pub(super) fn new(store: &Store, limits: Limits) -> Self {
        // Packings in runs take no room, and must not pay for a tree that no memory could hold.
        let storable = limits.get(Limit::Memory) / size_of::<Packing>() as u64;
        let size =
            (store.entries.len() + store.nodes.len()) as u64 + store.alternatives().min(storable);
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
