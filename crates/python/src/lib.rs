//! The native part of the Python package `forkline_glr`.
//!
//! [`engine`] is the library's own API, and [`lark`] what `forkline_glr.lark` is built on.

mod engine;
mod interrupt;
mod lark;
mod nested;
mod text;
mod worker;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    engine::register(module)?;
    lark::register(module)
}
