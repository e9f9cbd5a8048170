//! The parsers that Forkline is measured against. This crate does not depend on Forkline, so it is
//! built once.

pub mod bison;
pub mod cky;
pub mod lalrpop;
pub mod rustemo;
pub mod toml;
pub mod tree;
pub mod tree_sitter;

use std::time::{Duration, Instant};

/// A parser with its input. Each call parses once, and gives the time without that of dropping the
/// result. With `true` it also works out the answer.
pub type Contestant = Box<dyn FnMut(bool) -> (Duration, Option<String>)>;

/// Times `work` alone.
pub fn timed<T>(work: impl FnOnce() -> T) -> (Duration, T) {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    (start.elapsed(), result)
}

/// What all parsers of one JSON text must agree on.
#[derive(Debug, Default)]
pub struct JsonDigest {
    pub arrays: usize,
    pub objects: usize,
    scalars: usize,
    places: u64,
}

impl JsonDigest {
    /// Adds a key, a string, a number, `true`, `false` or `null`.
    pub fn scalar(&mut self, start: usize, end: usize) {
        self.scalars += 1;
        self.places = self.places.wrapping_add(start as u64 * end as u64);
    }

    /// The digest as an answer.
    pub fn answer(&self) -> String {
        format!("{self:?}")
    }
}

/// The value of the `n` at `offset` in an expression. Arithmetic wraps.
pub fn operand(offset: usize) -> u64 {
    2 * offset as u64 + 3
}
