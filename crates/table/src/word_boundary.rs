//! Python's `\b` and `\B`, spelt out for the scanner.
//!
//! The scanner's own `\b` differs outside ASCII: it takes combining marks for word characters, and
//! `²` for none. The scanner knows these two spellings, and runs them without backtracking.

/// Python's `\w`.
pub const WORD_CHARACTER: &str = r"[\p{L}\p{N}_]";

/// Neither between two word characters nor between two others.
pub(crate) const BOUNDARY: &str =
    r"(?-i:(?!(?<=[\p{L}\p{N}_])(?=[\p{L}\p{N}_]))(?!(?<![\p{L}\p{N}_])(?![\p{L}\p{N}_])))";
/// Neither at the end of a word nor at its start.
pub(crate) const NO_BOUNDARY: &str =
    r"(?-i:(?!(?<=[\p{L}\p{N}_])(?![\p{L}\p{N}_]))(?!(?<![\p{L}\p{N}_])(?=[\p{L}\p{N}_])))";

/// `regex` with `\b` and `\B` for Python's boundaries, which means the same on ASCII text.
pub fn with_plain_boundaries(regex: &str) -> String {
    regex.replace(BOUNDARY, r"\b").replace(NO_BOUNDARY, r"\B")
}
