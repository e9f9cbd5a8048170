//! Cuts an ABNF file into tokens, and the tokens into definitions.

use std::ops::Range;

use crate::notation::characters::{is_blank, lines};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Name,
    /// `=` or `=/`.
    Equals,
    /// `3`, `*`, `1*8` and so on.
    Count,
    /// With its quotes, and its `%s` or `%i`.
    String,
    /// `%x41`, `%d13.10`, `%x30-39`.
    Number,
    /// With its angle brackets.
    Prose,
    /// Any other character.
    Mark,
    /// A string or prose that its line does not close.
    Unclosed,
}

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a str,
    pub(super) range: Range<usize>,
    /// For the first token of a line, the columns before it.
    indent: Option<usize>,
}

pub(super) fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut page_has_ended = false;
    for (offset, line) in lines(text) {
        let mut rest = line.trim_start_matches(is_blank);
        if rest.is_empty() {
            continue;
        }
        let is_header = page_has_ended && rest.starts_with("RFC ");
        page_has_ended = is_footer(rest);
        if is_header || page_has_ended {
            continue;
        }
        let mut indent = Some(columns(&line[..line.len() - rest.len()]));
        while !rest.is_empty() && !rest.starts_with(';') {
            let (kind, length) = next_token(rest);
            let start = offset + line.len() - rest.len();
            tokens.push(Token {
                kind,
                text: &rest[..length],
                range: start..start + length,
                indent: indent.take(),
            });
            rest = rest[length..].trim_start_matches(is_blank);
        }
    }
    tokens
}

/// The tokens of each definition, and of each stretch of other text between them.
///
/// A line that starts with `name =` opens a definition at any indent, since RFCs are not consistent.
/// Any other continues it if it is indented further, or if the definition cannot end before it.
pub(super) fn definitions<'t, 'a>(tokens: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
    let mut definitions = Vec::new();
    let (mut start, mut open_brackets) = (0, 0);
    for (place, token) in tokens.iter().enumerate().skip(1) {
        let before = &tokens[place - 1];
        match before.text {
            "(" | "[" => open_brackets += 1,
            ")" | "]" => open_brackets -= 1,
            _ => {}
        }
        let is_head = tokens
            .get(place + 1)
            .is_some_and(|next| next.kind == Kind::Equals && next.indent.is_none());
        let continues = token.indent > tokens[start].indent
            || open_brackets > 0
            || [before, token].map(|t| t.text == "/" || t.kind == Kind::Equals) != [false; 2];
        if token.indent.is_some() && (is_head || !continues) {
            definitions.push(&tokens[start..place]);
            (start, open_brackets) = (place, 0);
        }
    }
    definitions.extend((start < tokens.len()).then(|| &tokens[start..]));
    definitions
}

fn next_token(rest: &str) -> (Kind, usize) {
    let run = |from: usize, goes_on: fn(char) -> bool| {
        let length = rest[from..].find(|next| !goes_on(next));
        length.map_or(rest.len(), |length| from + length)
    };
    let closed = |kind, from: usize, closing| match rest[from..].find(closing) {
        Some(length) => (kind, from + length + 1),
        None => (Kind::Unclosed, rest.len()),
    };
    let first = rest.chars().next().unwrap_or_default();
    match rest.as_bytes() {
        [b'=', b'/', ..] => (Kind::Equals, 2),
        [b'=', ..] => (Kind::Equals, 1),
        [b'"', ..] => closed(Kind::String, 1, '"'),
        [b'%', b's' | b'S' | b'i' | b'I', b'"', ..] => closed(Kind::String, 3, '"'),
        [b'<', ..] => closed(Kind::Prose, 1, '>'),
        [b'%', ..] => (
            Kind::Number,
            run(1, |c| c.is_ascii_alphanumeric() || c == '.' || c == '-'),
        ),
        [b'*' | b'0'..=b'9', ..] => (Kind::Count, run(0, |c| c.is_ascii_digit() || c == '*')),
        _ if first.is_alphabetic() => (
            Kind::Name,
            run(0, |c| c.is_alphanumeric() || c == '-' || c == '_'),
        ),
        _ => (Kind::Mark, first.len_utf8()),
    }
}

fn columns(blanks: &str) -> usize {
    blanks.chars().fold(0, |column, blank| match blank {
        '\t' => column / 8 * 8 + 8,
        '\x0c' => column,
        _ => column + usize::from(blank.is_whitespace()),
    })
}

/// Whether this is the line that ends a page of an RFC: `Author   Category   [Page 7]`.
fn is_footer(line: &str) -> bool {
    let unnumbered = line.trim_end_matches(is_blank).strip_suffix(']');
    let before = unnumbered.map(|line| line.trim_end_matches(|c: char| c.is_ascii_digit()));
    before.is_some_and(|before| before.ends_with("[Page ") && !before.contains(';'))
}
