//! Cuts a Lark file into tokens.

use std::ops::Range;

use crate::notation::characters;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Name,
    Number,
    /// With its quotes and its `i`.
    String,
    /// With its slashes and flags.
    Regex,
    /// With its `%`.
    Directive,
    Punctuation,
    /// Ends a statement. There is none before a line that starts with `|`, and one after the last.
    LineEnd,
    /// Text that starts no token, and what is wrong with it.
    Invalid(&'static str),
}

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a str,
    pub(super) range: Range<usize>,
}

pub(super) fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut start = 0;
    while start < text.len() {
        let (kind, length) = next_token(&text[start..]);
        let range = start..start + length;
        start = range.end;
        let Some(kind) = kind else { continue };
        let text = &text[range.clone()];
        let line_has_ended = tokens.last().is_none_or(|last| last.kind == Kind::LineEnd);
        if line_has_ended && text == "|" {
            tokens.pop();
        }
        if !(line_has_ended && kind == Kind::LineEnd) {
            tokens.push(Token { kind, text, range });
        }
    }
    if tokens.last().is_some_and(|last| last.kind != Kind::LineEnd) {
        tokens.push(Token {
            kind: Kind::LineEnd,
            text: "",
            range: start..start,
        });
    }
    tokens
}

/// The kind of what starts `rest`, or `None` for blanks and comments, and its length.
fn next_token(rest: &str) -> (Option<Kind>, usize) {
    let until = |from: usize, stops: fn(char) -> bool| {
        rest[from..].find(stops).map_or(rest.len(), |at| from + at)
    };
    let mut characters = rest.chars();
    let first = characters.next().unwrap_or_default();
    let second = characters.next().unwrap_or_default();
    let (kind, length) = match (first, second) {
        ('\n' | '\r', _) => (Kind::LineEnd, 1),
        _ if is_blank(first) => return (None, first.len_utf8()),
        ('#', _) | ('/', '/') => return (None, until(0, is_line_break)),
        ('\\', _) => {
            let end = until(1, |next| !is_blank(next));
            match rest.as_bytes()[end..] {
                [b'\r', b'\n', ..] => return (None, end + 2),
                [b'\r' | b'\n', ..] => return (None, end + 1),
                _ => (Kind::Invalid("a backslash must end its line"), 1),
            }
        }
        ('"', _) => match closing(rest, |next| next == '"' || is_line_break(next)) {
            Some(end) if rest[end..].starts_with('"') => {
                let suffix = &rest[end + 1..until(end + 1, |next| !is_word(next))];
                (Kind::String, end + 1 + usize::from(suffix == "i"))
            }
            _ => (
                Kind::Invalid("this string is not closed on its line"),
                until(0, is_line_break),
            ),
        },
        ('/', _) => regex(rest),
        ('%', _) => (Kind::Directive, until(1, |next| !is_word(next))),
        ('0'..='9', _) | ('+' | '-', '0'..='9') => {
            (Kind::Number, until(1, |next| !next.is_ascii_digit()))
        }
        _ if is_word(first) => (Kind::Name, until(0, |next| !is_word(next))),
        ('-', '>') | ('.', '.') => (Kind::Punctuation, 2),
        _ if "()[]{}:,|.~?*+!".contains(first) => (Kind::Punctuation, 1),
        ('\'' | '“' | '”' | '„' | '‘' | '’', _) => (
            Kind::Invalid("a string stands between plain double quotes"),
            first.len_utf8(),
        ),
        _ => (
            Kind::Invalid("this character has no meaning in a Lark grammar"),
            first.len_utf8(),
        ),
    };
    (Some(kind), length)
}

fn regex(rest: &str) -> (Kind, usize) {
    if let Some(end) = closing(rest, |next| next == '/') {
        let after = &rest[end + 1..];
        let flags = &after[..after.len() - after.trim_start_matches(is_flag).len()];
        if flags.contains('x') || !rest[..end].contains(is_line_break) {
            return (Kind::Regex, end + 1 + flags.len());
        }
    }
    let fault = "this regex is not closed on its line, and only one with the `x` flag may go on";
    let line = rest.find(is_line_break).unwrap_or(rest.len());
    (Kind::Invalid(fault), line)
}

/// The offset of the first character after the opening one that `stops` and is not escaped.
fn closing(rest: &str, stops: fn(char) -> bool) -> Option<usize> {
    let mut escaped = false;
    let mut characters = rest.char_indices().skip(1);
    let found = characters.find(|&(_, next)| {
        let is_plain = !escaped || is_line_break(next);
        escaped = !escaped && next == '\\';
        is_plain && stops(next)
    });
    found.map(|(offset, _)| offset)
}

fn is_flag(character: char) -> bool {
    "imslux".contains(character)
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn is_line_break(character: char) -> bool {
    character == '\n' || character == '\r'
}

fn is_blank(character: char) -> bool {
    characters::is_blank(character) && !is_line_break(character)
}
