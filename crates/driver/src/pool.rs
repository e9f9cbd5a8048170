//! Buffers that wait for the next parse, on whichever thread.

use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Debug, Default)]
pub(crate) struct Pool<T>(Mutex<Vec<T>>);

impl<T: Default> Pool<T> {
    pub(crate) fn take(&self) -> T {
        let spare = self.spares().pop();
        spare.unwrap_or_default()
    }

    pub(crate) fn give(&self, spare: T) {
        self.spares().push(spare);
    }

    fn spares(&self) -> MutexGuard<'_, Vec<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
