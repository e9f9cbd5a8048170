//! What regexes will cost, told from their text. The regex crates check a size only once a pattern
//! is parsed, and only for one automaton at a time, and by then the memory can be gone.

use fancy_regex::Expr;
use forkline_table::{Limit, LimitError, Limits};

/// The estimated bytes of all the regexes of one scanner, so far.
#[derive(Debug, Default)]
pub(super) struct Size(u64);

impl Size {
    pub(super) fn add_parsed(&mut self, source: &str, limits: &Limits) -> Result<(), LimitError> {
        self.add(parsed_bytes(source), limits)
    }

    /// The backtracking engine builds several automata of its own for each plain stretch.
    pub(super) fn add_backtracking(
        &mut self,
        expr: &Expr,
        limits: &Limits,
    ) -> Result<(), LimitError> {
        self.add(unrolled_bytes(expr).saturating_mul(4), limits)
    }

    fn add(&mut self, bytes: u64, limits: &Limits) -> Result<(), LimitError> {
        self.0 = self.0.saturating_add(bytes);
        limits.check(Limit::ScannerSize, self.0)
    }
}

fn parsed_bytes(source: &str) -> u64 {
    const PER_BYTE: u64 = 32;
    /// `\w` and `\p{L}` are some 700 ranges.
    const PER_UNICODE_CLASS: u64 = 6 << 10;
    let (mut bytes, mut total) = (source.bytes(), PER_BYTE * source.len() as u64);
    while let Some(byte) = bytes.next() {
        if byte == b'\\' && matches!(bytes.next(), Some(b'p' | b'P' | b'w' | b'W')) {
            total += PER_UNICODE_CLASS;
        }
    }
    total
}

/// With counted repetitions spelt out. The depth is bounded by the regex parser.
fn unrolled_bytes(expr: &Expr) -> u64 {
    match expr {
        Expr::Literal { val: source, .. } | Expr::Delegate { inner: source, .. } => {
            parsed_bytes(source)
        }
        Expr::Concat(parts) | Expr::Alt(parts) => parts
            .iter()
            .map(unrolled_bytes)
            .fold(0, u64::saturating_add),
        Expr::Group(inner) => unrolled_bytes(inner),
        Expr::LookAround(inner, _) | Expr::AtomicGroup(inner) => {
            unrolled_bytes(inner).saturating_add(1 << 10)
        }
        Expr::Repeat { child, lo, hi, .. } => {
            let copies = if *hi == usize::MAX { *lo } else { *hi };
            unrolled_bytes(child).saturating_mul(copies.max(1) as u64)
        }
        _ => parsed_bytes("."),
    }
}
