//! What the Python package shares with this crate, to stand in for Lark.
//!
//! Nothing here is covered by the compatibility promise: any release may change or remove it.

pub use forkline_table::internal::{Import, LarkOptions, PriorityMode, RegexOptions};

pub use crate::choice::{
    AcyclicForest, DeadEnd, EarleyInput, EarleyOutcome, LastChild, PackedReading, Step, Wanted,
};
pub use crate::parser::Scan;
pub use crate::scanner::OrderedMatch;
