//! A terminal's pattern as Lark hands it to Python's `re`.
//!
//! Lark evaluates escapes and pastes the parts of a terminal together as text. So `/a|b/ "c"` is
//! `a|bc`, and the length of that text is part of the order in which terminals are tried.

use std::cmp::Reverse;
use std::sync::Arc;

use super::RegexOptions;
use crate::diagnostic::{Origin, SourceFile};
use crate::notation::ebnf::Count;
use crate::notation::lark::fragment::Fragment;
use crate::notation::lark::lexer::{self, Kind};
use crate::notation::lark::regex;
use crate::notation::lark::syntax::{Literal, Node};
use crate::{Diagnostic, DiagnosticKind, Limits};

/// What Python's `re.escape` puts a backslash before.
const ESCAPED: &str = "()[]{}?*+-|^$\\.&~# \t\n\r\x0b\x0c";

/// Our built-in terminals match what Lark's do, but are spelt otherwise. These are the lengths of
/// Lark's, by file.
const BUILT_IN_LENGTHS: [(&str, &str); 4] = [
    (
        "common",
        "DIGIT 5 HEXDIGIT 21 INT 10 SIGNED_INT 24 DECIMAL 44 _EXP 31 FLOAT 126 SIGNED_FLOAT 140 \
         NUMBER 141 SIGNED_NUMBER 155 _STRING_INNER 3 _STRING_ESC_INNER 18 ESCAPED_STRING 20 \
         LCASE_LETTER 5 UCASE_LETTER 5 LETTER 15 WORD 20 CNAME 53 WS_INLINE 13 WS 12 CR 1 LF 1 \
         NEWLINE 12 SH_COMMENT 6 CPP_COMMENT 9 C_COMMENT 13 SQL_COMMENT 7",
    ),
    ("unicode", "WS_INLINE 10 WS 13"),
    (
        "python",
        "_NEWLINE 24 NAME 10 COMMENT 6 STRING 72 LONG_STRING 68 _SPECIAL_DEC 21 DEC_NUMBER 48 \
         HEX_NUMBER 40 OCT_NUMBER 24 BIN_NUMBER 24 _EXP 42 DECIMAL 77 FLOAT_NUMBER 192 \
         IMAG_NUMBER 225",
    ),
    (
        "lark",
        "NUMBER 24 _STRING 20 WS_INLINE 13 _VBAR 16 OP 17 RULE 22 TOKEN 17 STRING 26 REGEXP 38 \
         _NL 9 COMMENT 33",
    ),
];

/// Two terminals are one to Lark if these are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::notation::lark) struct Python {
    /// A string's own characters, or a regex.
    pub(super) text: String,
    pub(super) is_string: bool,
    /// Letters, ascending.
    pub(super) flags: String,
    /// The characters in Lark's spelling of `text`.
    pub(in crate::notation::lark) length: usize,
}

impl Python {
    pub(in crate::notation::lark) fn written(literal: &Literal) -> Self {
        let written = &literal.origin.file.text[literal.origin.span.range()];
        let inside = |token: &'_ str| {
            let end = token.rfind(['"', '/']).unwrap_or(token.len());
            let mut flags: Vec<char> = token[end + 1..].chars().collect();
            flags.sort_unstable();
            flags.dedup();
            (token[1..end].to_owned(), String::from_iter(flags))
        };
        let tokens = lexer::tokens(written);
        let strings = tokens.iter().filter(|token| token.kind == Kind::String);
        let (text, flags, is_string) = match Vec::from_iter(strings)[..] {
            [first, last] => {
                let [(first, _), (last, _)] = [first.text, last.text].map(inside);
                (format!("[{first}-{last}]"), String::new(), false)
            }
            [string] => {
                let (text, flags) = inside(string.text);
                (evaluated(&text).replace(r"\\", r"\"), flags, true)
            }
            _ => {
                let (mut text, flags) = inside(written);
                // Our built-in files count on each regex meaning what it means alone.
                if text.contains('|') && built_in_lengths(&literal.origin).is_some() {
                    text = format!("(?:{text})");
                }
                (evaluated(&text), flags, false)
            }
        };
        Self {
            length: text.chars().count(),
            text,
            is_string,
            flags,
        }
    }

    /// What a node other than a value makes of its parts.
    pub(in crate::notation::lark) fn joined(node: &Node, mut parts: Vec<Fragment>) -> Self {
        let length = |part: &Fragment| part.python.as_ref().map(|python| python.length);
        let operator = match node {
            Node::Value(_) | Node::Sequence(_) => None,
            Node::Choice(_) => {
                parts.sort_by_key(|part| Reverse((part.width.max, part.width.min, length(part))));
                Some(String::new())
            }
            Node::Optional(_) | Node::Maybe(_) => Some("?".to_owned()),
            Node::Repeat(_, Count::STAR) => Some("*".to_owned()),
            Node::Repeat(_, Count { max: None, .. }) => Some("+".to_owned()),
            Node::Repeat(
                _,
                Count {
                    min,
                    max: Some(max),
                },
            ) if min == max => Some(format!("{{{min}}}")),
            Node::Repeat(
                _,
                Count {
                    min,
                    max: Some(max),
                },
            ) => Some(format!("{{{min},{max}}}")),
        };
        let parts = Vec::from_iter(parts.into_iter().filter_map(|part| part.python));
        let mut whole = Self {
            text: String::new(),
            is_string: parts.is_empty(),
            flags: String::new(),
            length: 0,
        };
        let Some(operator) = operator else {
            parts.iter().for_each(|part| whole.push(part));
            return whole;
        };
        for (index, part) in parts.iter().enumerate() {
            whole.push_str(if index == 0 { "(?:" } else { "|" });
            whole.push(part);
        }
        whole.push_str(")");
        whole.push_str(&operator);
        if !operator.is_empty() {
            whole.flags.clone_from(&parts[0].flags);
        }
        whole
    }

    fn push_str(&mut self, ascii: &str) {
        self.text += ascii;
        self.length += ascii.len();
    }

    /// Appends a part as a regex, with a group for each of its flags.
    fn push(&mut self, part: &Self) {
        for flag in part.flags.chars() {
            self.push_str(&format!("(?{flag}:"));
        }
        for character in part.text.chars() {
            if part.is_string && ESCAPED.contains(character) {
                self.push_str("\\");
            }
            self.text.push(character);
        }
        self.length += part.length;
        self.push_str(&")".repeat(part.flags.len()));
    }

    /// The same pattern for the scanner. An error is placed at `origin`.
    pub(in crate::notation::lark) fn translate(
        self,
        origin: &Origin,
        options: &RegexOptions,
        limits: Limits,
    ) -> Result<Fragment, Diagnostic> {
        let options = RegexOptions {
            flags: options.flags.clone() + &self.flags,
            ..*options
        };
        let mut fragment = if self.is_string {
            Fragment::text(&self.text, options.flags.contains('i'))
        } else {
            let (name, text) = (None, self.text.clone());
            let pasted = Origin::new(&Arc::new(SourceFile { name, text }), 0..self.text.len());
            regex::translate(&pasted, &options, limits).map_err(|error| {
                let message = match error.kind() {
                    DiagnosticKind::Limit(_) => error.message().to_owned(),
                    _ => format!("Lark reads this as /{}/: {}", self.text, error.message()),
                };
                Diagnostic::new(error.kind(), message, origin.clone())
            })?
        };
        fragment.python = Some(Box::new(self));
        Ok(fragment)
    }
}

/// The lengths for the file of `origin`, if that is a built-in one.
fn built_in_lengths(origin: &Origin) -> Option<&'static str> {
    let mut files = BUILT_IN_LENGTHS.into_iter();
    let found = files.find(|&(file, _)| Some(file) == origin.file.name.as_deref());
    found.map(|(_, lengths)| lengths)
}

/// Gives a terminal of a built-in file the length of Lark's. `origin` is its name.
pub(in crate::notation::lark) fn adjust_built_in(python: &mut Python, origin: &Origin) {
    let words = Vec::from_iter(
        built_in_lengths(origin)
            .unwrap_or_default()
            .split_whitespace(),
    );
    let name = &origin.file.text[origin.span.range()];
    if let Some(pair) = words.chunks(2).find(|pair| pair[0] == name) {
        python.length = pair[1].parse().unwrap_or(python.length);
    }
}

/// Lark evaluates the escapes that name a character, and takes one backslash from before a quote.
fn evaluated(written: &str) -> String {
    let (mut text, mut rest) = (String::new(), written);
    while let Some((before, after)) = rest.split_once('\\') {
        text += before;
        let hexadecimal = |digits: usize| {
            let code = u32::from_str_radix(after.get(1..=digits)?, 16).ok()?;
            Some((char::from_u32(code)?, 1 + digits))
        };
        let named = match after.chars().next() {
            Some('n') => Some(('\n', 1)),
            Some('r') => Some(('\r', 1)),
            Some('t') => Some(('\t', 1)),
            Some('f') => Some(('\x0c', 1)),
            Some('"') => Some(('"', 1)),
            Some('x') => hexadecimal(2),
            Some('u') => hexadecimal(4),
            Some('U') => hexadecimal(8),
            Some('\\') => {
                text.extend((!after[1..].starts_with('"')).then_some('\\'));
                Some(('\\', 1))
            }
            _ => None,
        };
        let (character, read) = named.unwrap_or(('\\', 0));
        text.push(character);
        rest = &after[read..];
    }
    text + rest
}
