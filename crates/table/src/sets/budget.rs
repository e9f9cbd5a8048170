//! The memory that one step of building a table may take.

use crate::{Limit, LimitError, Limits};

/// Below this many bytes, every array of 32-bit entries can be indexed with 32 bits.
const ADDRESSABLE: u64 = 4 * (u32::MAX as u64 - 1);

/// [`Limit::Memory`], and how much of it earlier steps hold.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    allowed: u64,
    held: u64,
}

impl Budget {
    pub(crate) const UNLIMITED: Self = Self {
        allowed: u64::MAX,
        held: 0,
    };

    pub(crate) fn new(limits: &Limits) -> Self {
        Self {
            allowed: limits.get(Limit::Memory).min(ADDRESSABLE),
            held: 0,
        }
    }

    /// What is left once `bytes` more are held.
    pub(crate) fn spend(self, bytes: usize) -> Result<Self, LimitError> {
        let held = self.held.saturating_add(bytes as u64);
        if held > self.allowed {
            return Err(LimitError::new(Limit::Memory, self.allowed, held));
        }
        Ok(Self { held, ..self })
    }
}

pub(crate) fn bytes_of<T>(items: &Vec<T>) -> usize {
    items.capacity() * size_of::<T>()
}
