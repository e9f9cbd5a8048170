//! What a file's directives say about the parser that Bison would build from it.

use super::lexer::{Kind, Token};
use crate::conventions::LrType;

/// Bison still takes the two older spellings.
pub(super) const KEEP_UNREACHABLE: [&str; 3] = [
    "lr.keep-unreachable-state",
    "lr.keep-unreachable-states",
    "lr.keep_unreachable_states",
];

/// The value of a `%define` in the file's `text`, be it bare, in quotes or in braces.
pub(super) fn value<'t>(token: &'t Token, text: &'t str) -> &'t str {
    match token.kind {
        Kind::Code => text[token.span.range()].trim_matches(['{', '}']).trim(),
        _ => &token.text,
    }
}

pub(super) fn lr_type(value: &str) -> Option<LrType> {
    match value {
        "lalr" => Some(LrType::Lalr),
        "ielr" => Some(LrType::Ielr),
        "canonical-lr" => Some(LrType::Canonical),
        _ => None,
    }
}
