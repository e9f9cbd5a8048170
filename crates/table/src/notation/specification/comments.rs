//! Comments, and W3C's notes on constraints. Both are skipped.

use crate::notation::characters::{is_blank, is_line_end};

/// The most bytes that are searched for a closing bracket, so that lexing stays linear.
const LOOKAHEAD: usize = 4096;

/// As much of `text` as is searched.
pub(super) fn near(text: &str) -> &str {
    let end = (0..=LOOKAHEAD.min(text.len())).rfind(|&end| text.is_char_boundary(end));
    &text[..end.unwrap_or(0)]
}

pub(super) fn line_length(text: &str) -> usize {
    text.find(is_line_end).unwrap_or(text.len())
}

/// The length of the comment that `text` starts with.
pub(super) fn comment(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'/', b'*', ..] => text[2..].find("*/").map(|length| length + 4),
        [b'(', b'*', ..] => nested_comment(text.as_bytes()),
        [b'#', b'x', digit, ..] if digit.is_ascii_hexdigit() => None,
        [b'/', b'/', ..] | [b'#'] | [b'#', b' ' | b'#' | b'\t' | b'\r' | b'\n', ..] => {
            Some(line_length(text))
        }
        _ => None,
    }
}

fn nested_comment(text: &[u8]) -> Option<usize> {
    let (mut offset, mut depth) = (0, 0_usize);
    loop {
        offset += match text[offset..] {
            [] => return None,
            [open @ (b'"' | b'\''), b'(', b'*', close, ..]
            | [open @ (b'"' | b'\''), b'*', b')', close, ..]
                if open == close =>
            {
                4
            }
            [b'(', b'*', ..] => {
                depth += 1;
                2
            }
            [b'*', b')', ..] if depth == 1 => return Some(offset + 2),
            [b'*', b')', ..] => {
                depth -= 1;
                2
            }
            _ => 1,
        };
    }
}

/// The length of a constraint's note, such as `[ WFC: Unique Att Spec ]`.
pub(super) fn note(text: &str) -> Option<usize> {
    let inside = near(text.strip_prefix('[')?).trim_start_matches(is_blank);
    let rest = inside.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let tag = inside[..inside.len() - rest.len()].to_ascii_uppercase();
    let is_note = matches!(&*tag, "WFC" | "VC" | "NSC") && rest.starts_with(':');
    is_note.then(|| near(text).find(']'))?.map(|end| end + 1)
}
