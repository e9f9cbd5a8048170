//! What `forkline_glr.lark` is built on: from a text to Lark's own objects.
//!
//! [`compile`] makes the tables. [`shape`] does what Lark does at each reduction, with the [`objects`] of
//! Lark's [`classes`] and their [`positions`]. The reductions come from one of two places:
//!
//! - For Lark's Earley parser, the engine parses without the GIL, and [`earley`] and [`explicit`] go
//!   through its answer.
//! - Lark's LALR parser runs the user's code between tokens, and lets it stop, copy and feed the parser. So
//!   [`stack`] steps through the [`table`] itself, on the tokens of [`scanner`], [`indenter`] or a postlexer.
//!
//! Lark's exceptions about an input are raised in Python.

mod classes;
mod compile;
mod earley;
mod explicit;
mod indenter;
mod input;
mod objects;
mod positions;
mod scanner;
mod shape;
mod stack;
mod table;

use pyo3::prelude::*;

pub(crate) fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<compile::LarkParser>()?;
    module.add_class::<input::LarkInput>()?;
    module.add_class::<scanner::LarkScanner>()?;
    module.add_class::<stack::LarkStack>()
}

pyo3::import_exception!(lark.exceptions, LarkError);
pyo3::import_exception!(lark.exceptions, LexError);

/// For a limit that an input reaches. It is not an `UnexpectedInput`, since the input may be a sentence.
fn lark_error(error: impl std::fmt::Display) -> PyErr {
    LarkError::new_err(error.to_string())
}

/// Lets signal handlers and other threads run during long work that holds the GIL.
#[derive(Default)]
struct Pacer(u32);

impl Pacer {
    /// To get the GIL back can take milliseconds, so it is given up about as rarely as Python does.
    const STEPS: u32 = 1 << 15;

    #[inline]
    fn step(&mut self, py: Python<'_>) -> PyResult<()> {
        self.0 += 1;
        if self.0 < Self::STEPS {
            return Ok(());
        }
        self.0 = 0;
        py.detach(|| ());
        py.check_signals()
    }
}
