//! What literals and sets stand for: escapes, ranges, and letters in either case.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::properties;
use super::syntax::Word;
use crate::diagnostic::Findings;
use crate::{Diagnostic, DiagnosticKind};

/// A code point. It may be half of a surrogate pair, which no input has.
pub(super) type Code = u32;

enum Piece {
    Code(Code),
    /// A `-` without a backslash, which in a set may make a range.
    Dash,
    Property(ClassUnicode),
}

/// The text of a literal. Half of a surrogate pair is an error.
pub(super) fn text(literal: &Word, warnings: &mut Findings) -> Result<String, Diagnostic> {
    let codes = codes(literal, warnings)?.into_iter();
    let text = codes.map(char::from_u32).collect::<Option<String>>();
    text.ok_or_else(|| fault(literal, "this has half of a surrogate pair"))
}

/// The code points of a literal, of which there is at least one.
pub(super) fn codes(literal: &Word, warnings: &mut Findings) -> Result<Vec<Code>, Diagnostic> {
    let mut codes = Vec::new();
    for piece in pieces(literal, "'", warnings)? {
        match (codes.last_mut(), piece) {
            (Some(high @ 0xd800..=0xdbff), Piece::Code(low @ 0xdc00..=0xdfff)) => {
                *high = 0x10000 + ((*high - 0xd800) << 10) + (low - 0xdc00);
            }
            (_, Piece::Code(code)) => codes.push(code),
            (_, Piece::Dash) => codes.push('-'.into()),
            (_, Piece::Property(_)) => {
                return Err(fault(
                    literal,
                    r"`\p{…}` stands only in a set, between `[` and `]`",
                ));
            }
        }
    }
    Ok(codes)
}

/// The one character of a literal in a range or after `~`.
pub(super) fn only_code(literal: &Word, warnings: &mut Findings) -> Result<Code, Diagnostic> {
    match codes(literal, warnings)?[..] {
        [only] => Ok(only),
        _ => Err(fault(literal, "only a single character can stand here")),
    }
}

/// The characters of `[…]`.
pub(super) fn set(
    set: &Word,
    is_caseless: bool,
    warnings: &mut Findings,
) -> Result<ClassUnicode, Diagnostic> {
    let (pieces, mut ranges) = (pieces(set, "]-", warnings)?, Vec::new());
    let code = |piece: &Piece| match *piece {
        Piece::Code(code) => Ok(code),
        Piece::Dash => Ok('-'.into()),
        Piece::Property(_) => Err(fault(set, "a Unicode property cannot bound a range")),
    };
    let mut rest = &pieces[..];
    while !rest.is_empty() {
        let (class, length) = match rest {
            [first, Piece::Dash, last, ..] => {
                (range(set, code(first)?, code(last)?, is_caseless)?, 3)
            }
            [Piece::Property(class), ..] => (class.clone(), 1),
            _ => (single(code(&rest[0])?, is_caseless), 1),
        };
        ranges.extend(class.ranges());
        rest = &rest[length..];
    }
    Ok(ClassUnicode::new(ranges))
}

pub(super) fn single(code: Code, is_caseless: bool) -> ClassUnicode {
    between(code, code, is_caseless)
}

pub(super) fn range(
    place: &Word,
    first: Code,
    last: Code,
    is_caseless: bool,
) -> Result<ClassUnicode, Diagnostic> {
    match first <= last {
        true => Ok(between(first, last, is_caseless)),
        false => Err(fault(place, "this range ends before it starts")),
    }
}

/// ANTLR looks only at a range's ends. It takes both cases if the ends have one case, and the range is
/// as long in the other.
fn between(first: Code, last: Code, is_caseless: bool) -> ClassUnicode {
    let first = char::from_u32(first).unwrap_or('\u{e000}');
    let last = char::from_u32(last).unwrap_or('\u{d7ff}');
    if first > last {
        return ClassUnicode::empty();
    }
    let mut ranges = vec![[first, last]];
    if is_caseless {
        let lower = [first, last].map(|end| only(end.to_lowercase()).unwrap_or(end));
        let upper = [first, last].map(|end| only(end.to_uppercase()).unwrap_or(end));
        let length = |[first, last]: [char; 2]| (last as u32).checked_sub(first as u32);
        let has_one_case = (lower[0] == first) == (lower[1] == last);
        if has_one_case && length(lower).is_some() && length(lower) == length(upper) {
            ranges = vec![lower, upper];
        }
    }
    ClassUnicode::new(
        ranges
            .into_iter()
            .map(|[a, b]| ClassUnicodeRange::new(a, b)),
    )
}

fn only(mut characters: impl ExactSizeIterator<Item = char>) -> Option<char> {
    characters.next().filter(|_| characters.len() == 0)
}

/// What stands between the quotes or brackets. A backslash may also come before one of `signs`.
fn pieces(word: &Word, signs: &str, warnings: &mut Findings) -> Result<Vec<Piece>, Diagnostic> {
    let (mut rest, mut pieces) = (word.text[1..word.text.len() - 1].chars(), Vec::new());
    while let Some(character) = rest.next() {
        let escaped = (character == '\\').then(|| rest.next()).flatten();
        pieces.push(match escaped {
            None if character == '-' => Piece::Dash,
            None => Piece::Code(character.into()),
            Some(letter @ ('u' | 'p' | 'P')) => {
                let (piece, after) = long_escape(word, letter, rest.as_str())?;
                rest = after.chars();
                piece
            }
            Some('n') => Piece::Code(0x0a),
            Some('r') => Piece::Code(0x0d),
            Some('t') => Piece::Code(0x09),
            Some('b') => Piece::Code(0x08),
            Some('f') => Piece::Code(0x0c),
            Some(other) => {
                if other != '\\' && !signs.contains(other) {
                    let message =
                        format!("ANTLR has no escape `\\{other}`; it is read as `{other}`");
                    warnings.push(word.fault(DiagnosticKind::Suspicious, message));
                }
                Piece::Code(other.into())
            }
        });
    }
    match pieces.is_empty() {
        true => Err(fault(word, "a literal or a set cannot be empty")),
        false => Ok(pieces),
    }
}

/// The piece for `\u`, `\p` or `\P` and the start of `rest`, and what follows it.
fn long_escape<'t>(
    word: &Word,
    letter: char,
    rest: &'t str,
) -> Result<(Piece, &'t str), Diagnostic> {
    let braced = rest.strip_prefix('{').and_then(|it| it.split_once('}'));
    if letter == 'u' {
        let (digits, after) = braced.or(rest.split_at_checked(4)).unwrap_or_default();
        let code = u32::from_str_radix(digits, 16).ok();
        let code = code.filter(|&code| code <= char::MAX.into() && !digits.starts_with('+'));
        let message = r"`\u` takes four hexadecimal digits, or a code point between braces";
        return Ok((
            Piece::Code(code.ok_or_else(|| fault(word, message))?),
            after,
        ));
    }
    let (name, after) = braced.ok_or_else(|| fault(word, r"`\p` takes a name between braces"))?;
    let unknown = || fault(word, format!("`{name}` is not a known Unicode property"));
    let mut class = properties::named(name).ok_or_else(unknown)?;
    if letter == 'P' {
        class.negate();
    }
    Ok((Piece::Property(class), after))
}

fn fault(word: &Word, message: impl Into<String>) -> Diagnostic {
    word.fault(DiagnosticKind::Pattern, message)
}
