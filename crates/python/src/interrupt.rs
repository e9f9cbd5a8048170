//! Long work without the GIL, which Ctrl-C ends.

use std::time::{Duration, Instant};

use forkline::{Parser, Run};
use pyo3::prelude::*;

/// Taking the GIL from a busy thread takes 5 ms, so this bounds the loss to a tenth.
pub(crate) const BETWEEN_CHECKS: Duration = Duration::from_millis(50);

/// Enough for any work, some of which recurses on the nesting of a regex. A thread can have as little as
/// 32 kB. Unoptimised code has far larger frames.
pub(crate) const STACK_BYTES: usize = if cfg!(debug_assertions) {
    4 << 20
} else {
    1 << 20
};

/// Does `work` while other Python threads run. The outer error is a signal handler's.
pub(crate) fn detached<T: Send>(
    py: Python<'_>,
    parser: &Parser,
    work: impl FnOnce(Run<'_>) -> T + Send,
) -> PyResult<T> {
    interruptible(py, || work(parser.run()))
}

/// As [`detached`], for any work of the library.
pub(crate) fn interruptible<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send,
) -> PyResult<T> {
    // A loop in C over short pieces of work, such as `list(forest)`, has no other check.
    py.check_signals()?;
    let mut last_check = Instant::now();
    let check = move || {
        if last_check.elapsed() >= BETWEEN_CHECKS {
            run_signal_handlers()?;
            last_check = Instant::now();
        }
        Ok(())
    };
    py.detach(|| match stacker::remaining_stack() {
        // Python must not run on a stack that it does not know. No check is lost, since signals go to the
        // main thread, whose stack is large.
        Some(left) if left < STACK_BYTES => Ok(stacker::grow(STACK_BYTES, work)),
        _ => forkline::interruptible(check, work),
    })
}

fn run_signal_handlers() -> PyResult<()> {
    // An interpreter that is shutting down has no more handlers to run.
    Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()))
}
