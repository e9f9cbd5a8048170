//! Parsing without the GIL.

use forkline::{Parser, Run};
use pyo3::prelude::*;

/// Does `work` while other Python threads run. The outer error is a signal handler's.
pub(crate) fn detached<T: Send>(
    py: Python<'_>,
    parser: &Parser,
    work: impl FnOnce(Run<'_>) -> T + Send,
) -> PyResult<T> {
    let result = py.detach(|| work(parser.run()));
    py.check_signals()?;
    Ok(result)
}
