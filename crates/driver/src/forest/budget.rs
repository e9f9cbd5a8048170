//! The bound on spelling out what a forest shares.

use forkline_table::{Limit, LimitError, Limits};

use super::store::Store;

/// Work in proportion to the forest is free; [`Limit::Expansion`] bounds the rest.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub(super) limits: Limits,
    free: u64,
}

impl Budget {
    pub(super) fn new(store: &Store, limits: Limits) -> Self {
        let size = store.entries.len() + store.nodes.len() + store.packings.len();
        Self {
            limits,
            free: 8 * size as u64,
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
