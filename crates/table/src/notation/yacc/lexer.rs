//! Cuts a Yacc file into tokens, up to its second `%%`.

use super::{Request, code};
use crate::diagnostic::{Findings, Origin};
use crate::notation::characters::{is_blank, is_line_end};
use crate::{Diagnostic, DiagnosticKind, GrammarError, Limit, Span};

pub(super) const EMPTY_TERMINAL: &str = "a terminal cannot be empty; the empty rule is `%empty`";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Name,
    Character,
    String,
    Number,
    /// Its text is without the `%`, and has `-` for `_`.
    Directive,
    /// `%%`
    Section,
    Colon,
    Bar,
    Semicolon,
    Equals,
    /// `{ ... }`
    Code,
    /// `%?{ ... }`
    Predicate,
    /// `<type>`
    Tag,
    /// `[name]`
    Reference,
    /// A character that starts no token.
    Stray,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    /// For a character or a string, its value. Empty for code.
    pub(super) text: String,
    pub(super) span: Span,
}

impl Token {
    pub(super) fn is_symbol(&self) -> bool {
        matches!(self.kind, Kind::Name | Kind::Character | Kind::String)
    }

    pub(super) fn number(&self) -> Option<u32> {
        match self
            .text
            .strip_prefix("0x")
            .or(self.text.strip_prefix("0X"))
        {
            _ if self.kind != Kind::Number => None,
            Some(digits) => u32::from_str_radix(digits, 16).ok(),
            None => self.text.parse().ok(),
        }
    }
}

/// Faults that leave the rest readable go to `errors`.
pub(super) fn tokens(request: &Request, errors: &mut Findings) -> Result<Vec<Token>, GrammarError> {
    let text = request.file.text.as_str();
    let origin = |start, length| Origin::new(&request.file, start..start + length);
    let mut tokens = Vec::new();
    let mut sections = 0;
    let mut offset = 0;
    while offset < text.len() {
        let is_line_start = offset == 0 || text[..offset].ends_with(is_line_end);
        let (token, length) = match next(&text[offset..], is_line_start) {
            Ok(found) => found,
            Err(Fault::Unclosed(opener)) => {
                let message = format!("this `{opener}` is never closed");
                let origin = origin(offset, opener.len());
                return Err(Diagnostic::new(DiagnosticKind::Syntax, message, origin).into());
            }
            Err(Fault::Literal(message, length)) => {
                let origin = origin(offset, length);
                errors.push(Diagnostic::new(DiagnosticKind::Syntax, message, origin));
                (None, length)
            }
        };
        if let Some((kind, text)) = token {
            sections += usize::from(kind == Kind::Section);
            if sections == 2 {
                break;
            }
            let fits = request
                .limits
                .check(Limit::GrammarSize, tokens.len() as u64 + 1);
            fits.map_err(|error| Diagnostic::over_limit(error, origin(offset, length)))?;
            let span = Span::new(offset, offset + length);
            tokens.push(Token { kind, text, span });
        }
        offset += length;
    }
    Ok(tokens)
}

enum Fault {
    /// This opener swallows the rest of the file.
    Unclosed(&'static str),
    /// What is wrong with a character or a string, and its length.
    Literal(&'static str, usize),
}

/// The token that `text` starts with, or `None` for text that is skipped, and its length.
type Step = (Option<(Kind, String)>, usize);

fn next(text: &str, is_line_start: bool) -> Result<Step, Fault> {
    let bare = |kind, length| Ok((Some((kind, String::new())), length));
    let verbatim = |kind, length: usize| Ok((Some((kind, text[..length].to_owned())), length));
    let line_length = || text.find(['\n', '\r']).unwrap_or(text.len());
    let braced = |text| code::braced_length(text).ok_or(Fault::Unclosed("{"));
    let Some(c) = text.chars().next() else {
        return Ok((None, 0));
    };
    let rest = &text[c.len_utf8()..];
    match c {
        _ if is_blank(c) || c == ',' => Ok((None, c.len_utf8())),
        '/' if rest.starts_with('/') => Ok((None, line_length())),
        '/' if rest.starts_with('*') => {
            Ok((None, text[2..].find("*/").ok_or(Fault::Unclosed("/*"))? + 4))
        }
        '#' if is_line_start && rest.starts_with("line ") => Ok((None, line_length())),
        '%' if rest.starts_with('%') => bare(Kind::Section, 2),
        '%' if rest.starts_with('{') => Ok((
            None,
            code::prologue_length(text).ok_or(Fault::Unclosed("%{"))?,
        )),
        '%' if rest
            .strip_prefix('?')
            .is_some_and(|r| r.trim_start().starts_with('{')) =>
        {
            let code = rest[1..].trim_start();
            bare(Kind::Predicate, text.len() - code.len() + braced(code)?)
        }
        '%' if rest.starts_with(char::is_alphabetic) => {
            let name = &rest[..name_length(rest)];
            Ok((
                Some((Kind::Directive, name.replace('_', "-"))),
                name.len() + 1,
            ))
        }
        '{' => bare(Kind::Code, braced(text)?),
        '<' => bare(Kind::Tag, tag_length(text).ok_or(Fault::Unclosed("<"))?),
        '[' => match reference_length(rest) {
            Some(length) => Ok((
                Some((Kind::Reference, rest[..length - 1].trim().to_owned())),
                length + 1,
            )),
            None => verbatim(Kind::Stray, 1),
        },
        '\'' | '"' | '‘' | '’' | '“' | '”' => literal(text),
        '_' if rest.starts_with("(\"") => {
            let (token, length) = literal(&text[2..]).map_err(|fault| match fault {
                Fault::Literal(message, length) => Fault::Literal(message, length + 2),
                other => other,
            })?;
            if !text[2 + length..].starts_with(')') {
                return Err(Fault::Literal("this `_(` is never closed", 2 + length));
            }
            Ok((token, length + 3))
        }
        ':' => bare(Kind::Colon, 1),
        '|' | '∣' => bare(Kind::Bar, c.len_utf8()),
        ';' => bare(Kind::Semicolon, 1),
        '=' => bare(Kind::Equals, 1),
        '0'..='9' => verbatim(Kind::Number, name_length(text)),
        _ if c.is_alphabetic() || c == '_' || c == '.' => verbatim(Kind::Name, name_length(text)),
        _ => verbatim(Kind::Stray, c.len_utf8()),
    }
}

fn name_length(text: &str) -> usize {
    let is_part = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.' | '-');
    text.len() - text.trim_start_matches(is_part).len()
}

/// The length of the `name]` that `text` starts with.
fn reference_length(text: &str) -> Option<usize> {
    let name = text.trim_start();
    let rest = name[name_length(name)..].trim_start().strip_prefix(']')?;
    (name_length(name) > 0).then_some(text.len() - rest.len())
}

/// Tags nest, as in `<std::pair<int, int>>`, and the `>` of `->` closes nothing.
fn tag_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    for (offset, bracket) in text.match_indices(['<', '>']) {
        if bracket == "<" {
            depth += 1;
        } else if !text[..offset].ends_with('-') {
            depth -= 1;
        }
        if depth == 0 {
            return Some(offset + 1);
        }
    }
    None
}

/// A character or a string, in straight quotes or those of a typeset page.
fn literal(text: &str) -> Result<Step, Fault> {
    let mut chars = text.chars();
    let (kind, closers): (_, &[char]) = match chars.next() {
        Some('\'') => (Kind::Character, &['\'']),
        Some('"') => (Kind::String, &['"']),
        Some('‘' | '’') => (Kind::Character, &['‘', '’']),
        _ => (Kind::String, &['“', '”']),
    };
    let mut value = String::new();
    let mut fault = None;
    loop {
        let length = text.len() - chars.as_str().len();
        match chars.next() {
            None | Some('\n' | '\r') => {
                return Err(Fault::Literal("this quote is never closed", length));
            }
            Some('\\') => match escape(&mut chars) {
                Some(c) => value.push(c),
                None => fault = Some("this holds an escape that C does not have"),
            },
            Some(c) if closers.contains(&c) => break,
            Some(c) => value.push(c),
        }
    }
    let length = text.len() - chars.as_str().len();
    let fault = fault.or(match value.chars().count() {
        // A string may be an empty alias, which only the declarations can tell.
        0 if kind == Kind::Character => Some(EMPTY_TERMINAL),
        2.. if kind == Kind::Character => {
            Some("single quotes hold one character; a longer terminal takes double quotes")
        }
        _ => None,
    });
    match fault {
        Some(message) => Err(Fault::Literal(message, length)),
        None => Ok((Some((kind, value)), length)),
    }
}

/// The character that the text after a backslash stands for.
fn escape(chars: &mut std::str::Chars) -> Option<char> {
    let text = chars.as_str();
    let (radix, skipped, most) = match chars.next()? {
        'a' => return Some('\u{7}'),
        'b' => return Some('\u{8}'),
        'f' => return Some('\u{c}'),
        'n' => return Some('\n'),
        'r' => return Some('\r'),
        't' => return Some('\t'),
        'v' => return Some('\u{b}'),
        c @ ('\\' | '\'' | '"' | '?') => return Some(c),
        '0'..='7' => (8, 0, 3),
        'x' => (16, 1, usize::MAX),
        'u' => (16, 1, 4),
        'U' => (16, 1, 8),
        _ => return None,
    };
    let digits = &text[skipped..];
    let count = digits
        .chars()
        .take(most)
        .take_while(|c| c.is_digit(radix))
        .count();
    *chars = digits[count..].chars();
    char::from_u32(u32::from_str_radix(&digits[..count], radix).ok()?)
}
