//! Stopping any long work of one thread, for a host that must ask whether to stop and cannot set a flag.
//!
//! Python is such a host: its signal handlers run only when the busy thread calls them. Much of the work on
//! a forest cannot fail, and keeps its result for later calls. So an interruption is no [`Error`](crate::Error),
//! and unwinds instead. Wherever [`poll`] or [`tick`] is called, whatever outlives the work must therefore be
//! valid: a `OnceLock` that is being filled stays empty, and a buffer from a pool is dropped.

use std::any::Any;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

const TICKS_BETWEEN_POLLS: u32 = 32;

/// The payload of the unwinding: the error of a [`Check`].
struct Interruption(Box<dyn Any + Send>);

type Check = Box<dyn FnMut() -> Result<(), Interruption>>;

thread_local! {
    static CHECK: Cell<Option<Check>> = const { Cell::new(None) };
    static TICKS_LEFT: Cell<u32> = const { Cell::new(0) };
}

/// Does `work`, in which parses and the readers of forests call `check` every few thousand steps. Its
/// first error ends the work by unwinding. Parsers and forests can be used again after that, but an
/// iterator that was interrupted must be dropped. This is outside the compatibility promise.
#[doc(hidden)]
pub fn interruptible<T, E: Send + 'static>(
    mut check: impl FnMut() -> Result<(), E> + 'static,
    work: impl FnOnce() -> T,
) -> Result<T, E> {
    let check = move || check().map_err(|error| Interruption(Box::new(error)));
    let outer = CHECK.replace(Some(Box::new(check)));
    let outcome = catch_unwind(AssertUnwindSafe(work));
    CHECK.set(outer);
    outcome.map_err(|payload| match payload.downcast::<Interruption>() {
        Ok(it) => *it.0.downcast().expect("only the innermost check is called"),
        Err(panic) => resume_unwind(panic),
    })
}

/// Calls this thread's check, if it has one.
#[inline(never)]
pub(crate) fn poll() {
    // The check is taken out meanwhile, since it may use the library itself. A thread that is ending has none.
    let Ok(Some(mut check)) = CHECK.try_with(Cell::take) else {
        return;
    };
    let outcome = check();
    CHECK.set(Some(check));
    if let Err(interruption) = outcome {
        // Unlike `panic!`, this prints nothing.
        resume_unwind(Box::new(interruption));
    }
}

/// Notes the work on one node of a forest, and polls after every few.
#[inline]
pub(crate) fn tick() {
    let left = TICKS_LEFT.get();
    TICKS_LEFT.set(left.checked_sub(1).unwrap_or(TICKS_BETWEEN_POLLS));
    if left == 0 {
        poll();
    }
}
