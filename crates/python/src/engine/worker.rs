//! A thread for reading a grammar or building a table.
//!
//! Both recurse on the grammar's nesting, and a Python thread's stack may be as small as 32 kB. Neither can
//! be stopped midway, but a caller who only waits can be.

use std::panic::resume_unwind;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;

use pyo3::prelude::*;

use crate::interrupt::BETWEEN_CHECKS;

const STACK_BYTES: usize = 16 << 20;

/// Waits for `work` without the GIL. After a signal handler's error, the work runs to its end unheeded.
pub(super) fn on_worker<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let (sender, mut receiver) = mpsc::channel();
    let builder = thread::Builder::new().stack_size(STACK_BYTES);
    let worker = builder.spawn(move || drop(sender.send(work())))?;
    loop {
        // A receiver can be lent to another thread only mutably.
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(BETWEEN_CHECKS)) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            Err(RecvTimeoutError::Disconnected) => resume_unwind(
                worker
                    .join()
                    .expect_err("the worker sends unless it panics"),
            ),
        }
    }
}
