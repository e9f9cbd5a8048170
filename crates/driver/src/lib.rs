//! A GLR parser for any context-free grammar.

pub mod ambiguity;
mod engine;
mod error;
mod forest;
pub mod generate;
mod language;
mod parser;
mod recovery;
mod scanner;
mod source;
mod stats;
pub mod trace;

pub use error::{Error, ErrorKind, Rejection};
pub use forest::*;
pub use forkline_table::*;
pub use parser::*;
pub use recovery::{Mistake, Recovery, Repair};
pub use scanner::*;
pub use source::Token;
pub use stats::Stats;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct LibraryGuide;
