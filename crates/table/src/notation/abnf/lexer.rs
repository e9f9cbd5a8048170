//! Cuts an ABNF file into tokens, and the tokens into definitions.

use std::ops::Range;

use super::pages;
use crate::notation::characters::is_blank;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Name,
    /// `=` or `=/`.
    Equals,
    /// `3`, `*`, `1*8`, HTTP's `1#` and so on.
    Count,
    /// With its quotes, and its `%s` or `%i`.
    String,
    /// `%x41`, `%d13.10`, `%x30-39`.
    Number,
    /// With its angle brackets.
    Prose,
    /// Any other character.
    Mark,
    /// A string that its line does not close, or prose that its rule does not.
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
    let mut tokens: Vec<Token> = Vec::new();
    let lines = pages::text_lines(text);
    for (place, &(offset, line)) in lines.iter().enumerate() {
        let line_end = offset + line.len();
        // Prose may have taken this line, or the start of it.
        let taken = tokens.last().map_or(0, |last| last.range.end);
        let mut rest = text[taken.clamp(offset, line_end)..line_end].trim_start_matches(is_blank);
        let mut indent = (taken <= offset).then(|| columns(&line[..line.len() - rest.len()]));
        while !rest.is_empty() && !rest.starts_with(';') {
            let (mut kind, length) = next_token(rest);
            let start = line_end - rest.len();
            let mut end = start + length;
            if kind == Kind::Unclosed
                && rest.starts_with('<')
                && let Some(later) = end_of_prose(&lines[place + 1..])
            {
                (kind, end) = (Kind::Prose, later);
            }
            tokens.push(Token {
                kind,
                text: &text[start..end],
                range: start..end,
                indent: indent.take(),
            });
            rest = rest[length..].trim_start_matches(is_blank);
        }
    }
    tokens
}

/// The offset after the `>` of prose that goes on in these lines, unless the next rule comes first.
fn end_of_prose(lines: &[(usize, &str)]) -> Option<usize> {
    const MOST_LINES: usize = 20;
    let lines = lines.iter().take(MOST_LINES);
    let mut lines = lines.take_while(|(_, line)| !pages::starts_rule(line));
    lines.find_map(|(offset, line)| Some(offset + line.find('>')? + 1))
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
        [b'*' | b'#' | b'0'..=b'9', ..] => (
            Kind::Count,
            run(0, |c| c.is_ascii_digit() || c == '*' || c == '#'),
        ),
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
