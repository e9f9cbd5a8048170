//! Estimates the memory that regexes will take, from their text. The regex crates check a size only
//! after parsing, and for one automaton at a time, which is too late to bound a whole scanner.

use fancy_regex::Expr;
use forkline_table::{Limit, LimitError, Limits};

/// The estimated bytes of all the regexes of one scanner, so far.
#[derive(Debug, Default)]
pub(super) struct SizeEstimate(u64);

impl SizeEstimate {
    pub(super) fn add(&mut self, bytes: u64, limits: &Limits) -> Result<(), LimitError> {
        self.0 = self.0.saturating_add(bytes);
        limits.check(Limit::ScannerSize, self.0)
    }
}

/// The error for an engine that says only that it went past `limit`, and not how far.
pub(super) fn exceeded(limits: &Limits, limit: Limit) -> LimitError {
    let allowed = limits.get(limit);
    LimitError::new(limit, allowed, allowed.saturating_add(1))
}

/// The bytes of a regex's syntax tree.
pub(super) fn parsed_bytes(source: &str) -> u64 {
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

/// The bytes of a regex with its counted repetitions spelt out. The regex parser bounds the depth.
pub(super) fn unrolled_bytes(expr: &Expr) -> u64 {
    match expr {
        Expr::Literal { val: source, .. } | Expr::Delegate { inner: source, .. } => {
            parsed_bytes(source)
        }
        Expr::Concat(parts) | Expr::Alt(parts) => {
            (parts.iter().map(unrolled_bytes)).fold(0, u64::saturating_add)
        }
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
