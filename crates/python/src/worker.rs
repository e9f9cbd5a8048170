//! A thread for reading a grammar or building a table.
//!
//! Both recurse on the grammar's nesting, and a Python thread's stack may be as small as 32 kB. Neither can
//! be stopped midway, but a caller who only waits can be.

use std::io;
use std::panic::resume_unwind;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;

use pyo3::prelude::*;

use crate::interrupt::BETWEEN_CHECKS;

const STACK_BYTES: usize = 16 << 20;

type Request = Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send>;

/// The thread that waits for the worker. Python code runs there, since on the worker it could wait for a lock
/// that the caller holds, such as that of a module which is being imported.
pub(crate) struct Caller(Sender<Request>);

impl Caller {
    /// An exception ends the caller's wait. The work then gets an error, and goes on unheeded.
    pub(crate) fn call<T: Send + 'static>(
        &self,
        function: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> io::Result<T> {
        let (sender, receiver) = mpsc::channel();
        let request = move |py: Python<'_>| function(py).map(|it| drop(sender.send(it)));
        _ = self.0.send(Box::new(request));
        receiver.recv().map_err(io::Error::other)
    }
}

/// Waits for `work` without the GIL. After a signal handler's error, the work runs to its end unheeded.
pub(crate) fn on_worker<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(Caller) -> T + Send + 'static,
) -> PyResult<T> {
    let (sender, mut receiver) = mpsc::channel::<Request>();
    let builder = thread::Builder::new().stack_size(STACK_BYTES);
    // The channel stays open until the work has ended.
    let worker = builder.spawn(move || work(Caller(sender.clone())))?;
    loop {
        // A receiver can be lent to another thread only mutably.
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(BETWEEN_CHECKS)) {
            Ok(request) => request(py)?,
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            Err(RecvTimeoutError::Disconnected) => {
                return Ok(py
                    .detach(|| worker.join())
                    .unwrap_or_else(|it| resume_unwind(it)));
            }
        }
    }
}
