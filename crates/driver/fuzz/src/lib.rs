//! What the fuzz targets do with their bytes. A fault is a panic; libFuzzer watches time and memory.

mod agreement;
mod case;
mod forest;
mod reading;

pub use agreement::check_parse;
pub use case::Case;
pub use reading::check_reader;

use forkline::{Limit, Limits};

/// Small enough that work which stays within them takes well under libFuzzer's timeout.
fn small_limits() -> Limits {
    Limits::new()
        .with(Limit::Repetition, 300)
        .with(Limit::GrammarSize, 20_000)
        .with(Limit::ScannerSize, 1 << 20)
        .with(Limit::Backtracking, 5_000)
        .with(Limit::Lr1States, 500)
        .with(Limit::Expansion, 10_000)
        .with(Limit::Memory, 8 << 20)
}
