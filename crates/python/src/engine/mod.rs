//! The library's own API: grammars, parsers, forests, derivations and trees.
//!
//! `Grammar` and `Parser` are Python classes around [`grammar`] and [`parser`]. Exceptions and plain records
//! are written in Python too, and made here by [`python_class`]. The comments on the other classes and their
//! methods are their docstrings.

mod ambiguity;
mod derivation;
mod errors;
mod forest;
mod grammar;
mod input;
mod options;
mod parser;
mod tree;
mod words;

use std::fmt::{self, Write};

use pyo3::prelude::*;

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<grammar::NativeGrammar>()?;
    module.add_class::<parser::NativeParser>()?;
    module.add_class::<forest::Forest>()?;
    module.add_class::<ambiguity::Ambiguity>()?;
    module.add_class::<derivation::Derivation>()?;
    module.add_class::<tree::Tree>()
}

/// One of the package's classes that are written in Python.
fn python_class<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    py.import("forkline_glr")?.getattr(name)
}

/// The start of a text of any length, for a `repr`. The rest is never formatted.
fn abridged(text: impl fmt::Display) -> String {
    const BYTES: usize = 200;
    struct Start(String);
    impl fmt::Write for Start {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            text.chars().try_for_each(|character| {
                let has_room = self.0.len() < BYTES;
                has_room.then(|| self.0.push(character)).ok_or(fmt::Error)
            })
        }
    }
    let mut start = Start(String::new());
    match write!(start, "{text}") {
        Ok(()) => start.0,
        Err(_) => start.0 + "...",
    }
}
