//! What strings, codes and classes match.

use std::str::Chars;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

/// The quotes that can close this one, if it is a quote.
pub(super) fn closing_quotes(open: char) -> Option<&'static [char]> {
    Some(match open {
        '"' => &['"'],
        '\'' => &['\''],
        '`' => &['`'],
        '“' | '”' | '„' => &['”', '“'],
        '‘' | '’' => &['’', '‘'],
        _ => return None,
    })
}

/// The text of a string token.
pub(super) fn string(written: &str, escapes: bool) -> Result<String, &'static str> {
    let mut chars = written.chars();
    let (open, _) = (chars.next(), chars.next_back());
    if !escapes || open == Some('`') {
        return Ok(chars.as_str().to_owned());
    }
    let mut text = String::new();
    while let Some(c) = chars.next() {
        text.push(match c {
            '\\' => escaped(&mut chars).ok_or("has an unknown escape")?,
            _ => c,
        });
    }
    Ok(text)
}

/// The character that a backslash and the next of `chars` stand for in Go.
fn escaped(chars: &mut Chars) -> Option<char> {
    let (digits, radix) = match chars.clone().next()? {
        'x' => (1..3, 16),
        'u' => (1..5, 16),
        'U' => (1..9, 16),
        '0'..='7' => (0..3, 8),
        _ => {
            return match chars.next()? {
                'a' => Some('\x07'),
                'b' => Some('\x08'),
                'f' => Some('\x0c'),
                'n' => Some('\n'),
                'r' => Some('\r'),
                't' => Some('\t'),
                'v' => Some('\x0b'),
                other => other.is_ascii_punctuation().then_some(other),
            };
        }
    };
    let rest = chars.as_str();
    let code = u32::from_str_radix(rest.get(digits.clone())?, radix).ok()?;
    *chars = rest[digits.end..].chars();
    char::from_u32(code)
}

/// The character `#x20`.
pub(super) fn code(written: &str) -> Result<char, &'static str> {
    let code = u32::from_str_radix(&written[2..], 16).ok();
    (code.and_then(char::from_u32)).ok_or("is not a Unicode character")
}

/// One character or range of a class.
pub(super) struct ClassItem {
    pub(super) first: u32,
    pub(super) last: u32,
    /// Whether an end is written as `#x20`.
    pub(super) has_code: bool,
}

pub(super) fn class_items(mut rest: &str, escapes: bool) -> Vec<ClassItem> {
    let mut items = Vec::new();
    while let Some((mut item, after)) = class_character(rest, escapes) {
        rest = after;
        let end = rest.strip_prefix('-');
        if let Some((end, after)) = end.and_then(|end| class_character(end, escapes)) {
            (item.last, rest) = (end.last, after);
            item.has_code |= end.has_code;
        }
        items.push(item);
    }
    items
}

/// The character that `text` starts with, and the text after it.
fn class_character(text: &str, escapes: bool) -> Option<(ClassItem, &str)> {
    let digits = text.strip_prefix("#x").unwrap_or_default();
    let after = digits.trim_start_matches(|c: char| c.is_ascii_hexdigit());
    let has_code = after.len() < digits.len();
    let (code, after) = if has_code {
        let code = u32::from_str_radix(&digits[..digits.len() - after.len()], 16);
        (code.unwrap_or(u32::MAX), after)
    } else {
        let mut chars = text.chars();
        let first = chars.next()?;
        let mut further = chars.clone();
        match (escapes && first == '\\').then(|| escaped(&mut further)) {
            Some(Some(c)) => (c.into(), further.as_str()),
            _ => (first.into(), chars.as_str()),
        }
    };
    let item = ClassItem {
        first: code,
        last: code,
        has_code,
    };
    Some((item, after))
}

/// The characters of `[a-z]` or `[^"]`.
pub(super) fn class(written: &str, escapes: bool) -> Result<ClassUnicode, &'static str> {
    let inside = &written[1..written.len() - 1];
    let listed = inside.strip_prefix('^').unwrap_or(inside);
    let mut ranges = Vec::new();
    for ClassItem { first, last, .. } in class_items(listed, escapes) {
        if first > last {
            return Err("has a range that runs backwards");
        }
        // No text holds a surrogate or a number past Unicode's last.
        let last = last.min(char::MAX.into());
        let low = (first..=last).find_map(char::from_u32);
        let high = (first..=last).rev().find_map(char::from_u32);
        ranges.extend(low.zip(high).map(|(a, b)| ClassUnicodeRange::new(a, b)));
    }
    let mut set = ClassUnicode::new(ranges);
    if listed.len() < inside.len() && !listed.is_empty() {
        set = complement(&set);
    }
    match set.ranges() {
        [] => Err("holds no character"),
        _ => Ok(set),
    }
}

pub(super) fn range(first: char, last: char) -> ClassUnicode {
    ClassUnicode::new([ClassUnicodeRange::new(first, last)])
}

/// `ClassUnicode::negate` is wrong for a set that has a range on each side of the surrogates.
pub(super) fn complement(set: &ClassUnicode) -> ClassUnicode {
    let mut all = range('\0', char::MAX);
    all.difference(set);
    all
}

/// The character, if `text` is just one.
pub(super) fn only_character(text: &str) -> Option<char> {
    let mut chars = text.chars();
    chars.next().filter(|_| chars.next().is_none())
}

/// A set in W3C's notation, negated if that is shorter.
pub(super) fn spelt(set: &ClassUnicode) -> String {
    let others = complement(set);
    let (mut text, listed) = match others.ranges().len() {
        count if count > 0 && count < set.ranges().len() => ("[^".to_owned(), &others),
        _ => ("[".to_owned(), set),
    };
    let mut follows_code = false;
    let mut push = |text: &mut String, c: char| {
        let is_misread = "[]^-#".contains(c) || follows_code && c.is_ascii_hexdigit();
        follows_code = is_misread || !c.is_ascii_graphic();
        match follows_code {
            true => *text += &format!("#x{:X}", u32::from(c)),
            false => text.push(c),
        }
    };
    for range in listed.iter() {
        push(&mut text, range.start());
        if range.start() < range.end() {
            text.push('-');
            push(&mut text, range.end());
        }
    }
    text + "]"
}
