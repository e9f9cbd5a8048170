//! The words and signs of a `.g4` file.
//!
//! There is no list of tokens, since `[` starts a set in a lexer's rule and arguments in a parser's.

use std::sync::Arc;

use super::syntax::Word;
use crate::diagnostic::{Origin, SourceFile};
use crate::notation::characters::is_blank;
use crate::{Diagnostic, DiagnosticKind};

/// `text` without the blanks and comments that it starts with. A comment that is not closed stays.
pub(super) fn after_blanks(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(is_blank);
        if text.starts_with("//") {
            text = text.trim_start_matches(|c| c != '\n' && c != '\r');
        } else if let Some((_, rest)) = text.strip_prefix("/*").and_then(|it| it.split_once("*/")) {
            text = rest;
        } else {
            return text;
        }
    }
}

/// The name or number that `text` starts with, which may be empty, and what follows its blanks.
pub(super) fn split_name(text: &str) -> (&str, &str) {
    let is_in_name =
        |c: char| c.is_alphanumeric() || matches!(c, '_' | '·' | '\u{300}'..='\u{36f}' | '‿' | '⁀');
    let rest = text.trim_start_matches(is_in_name);
    (&text[..text.len() - rest.len()], after_blanks(rest))
}

/// The length of the code in brackets that `text` starts with, if it is closed. Whatever its language,
/// ANTLR takes it to have C's comments, backslashes anywhere, and quotes that may span lines.
fn code_length(text: &str, [opener, closer]: [char; 2]) -> Option<usize> {
    let (mut rest, mut depth, mut quote) = (text, 0_usize, None);
    loop {
        if quote.is_none() {
            rest = Some(after_blanks(rest)).filter(|rest| !rest.starts_with("/*"))?;
        }
        let mut characters = rest.chars();
        match (characters.next()?, quote) {
            ('\\', _) => drop(characters.next()),
            (character, Some(open)) => quote = (character != open).then_some(open),
            (character @ ('"' | '\''), None) => quote = Some(character),
            (character, None) if character == opener => depth += 1,
            (character, None) if character == closer => depth -= 1,
            _ => {}
        }
        rest = characters.as_str();
        if depth == 0 {
            return Some(text.len() - rest.len());
        }
    }
}

/// A place in a file, never before a blank or a comment.
pub(super) struct Cursor<'a> {
    file: &'a Arc<SourceFile>,
    pub(super) rest: &'a str,
    /// Where the last word or sign ends.
    last_end: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(file: &'a Arc<SourceFile>) -> Self {
        Self {
            file,
            rest: after_blanks(&file.text),
            last_end: 0,
        }
    }

    pub(super) fn offset(&self) -> usize {
        self.file.text.len() - self.rest.len()
    }

    /// From `start` to the end of the last word or sign.
    pub(super) fn since(&self, start: usize) -> Origin {
        Origin::new(self.file, start..self.last_end)
    }

    fn advance(&mut self, length: usize) {
        self.last_end = self.offset() + length;
        self.rest = after_blanks(&self.rest[length..]);
    }

    fn take(&mut self, length: usize) -> Word {
        let (start, text) = (self.offset(), self.rest[..length].to_owned());
        self.advance(length);
        let origin = self.since(start);
        Word { text, origin }
    }

    pub(super) fn is_at(&self, sign: &str) -> bool {
        self.rest.starts_with(sign)
    }

    /// Passes `sign` if it comes next.
    pub(super) fn eat(&mut self, sign: &str) -> bool {
        let is_next = self.is_at(sign);
        if is_next {
            self.advance(sign.len());
        }
        is_next
    }

    pub(super) fn eat_keyword(&mut self, keyword: &str) -> bool {
        split_name(self.rest).0 == keyword && self.eat(keyword)
    }

    /// Passes `keyword {`. Without the brace, the word is an ordinary name.
    pub(super) fn eat_opening(&mut self, keyword: &str) -> bool {
        let (name, after) = split_name(self.rest);
        name == keyword && after.starts_with('{') && self.eat(keyword) && self.eat("{")
    }

    pub(super) fn expect(&mut self, sign: &str) -> Result<(), Diagnostic> {
        match self.eat(sign) {
            true => Ok(()),
            false => Err(self.unexpected(&format!("`{sign}`"))),
        }
    }

    /// A name or a number. `what` is for the error if there is none.
    pub(super) fn name(&mut self, what: &str) -> Result<Word, Diagnostic> {
        match split_name(self.rest).0.len() {
            0 => Err(self.unexpected(what)),
            length => Ok(self.take(length)),
        }
    }

    /// The literal or set that starts here, up to the first `closer` that no backslash escapes.
    pub(super) fn quoted(&mut self, closer: char) -> Result<Word, Diagnostic> {
        let mut characters = self.rest.char_indices().skip(1);
        while let Some((at, character)) = characters.next() {
            match character {
                '\n' | '\r' => break,
                '\\' => drop(characters.next()),
                _ if character == closer => return Ok(self.take(at + 1)),
                _ => {}
            }
        }
        Err(self.fault(1, format!("this has no closing `{closer}` on its line")))
    }

    /// The `{…}` that starts here.
    pub(super) fn code(&mut self) -> Result<Word, Diagnostic> {
        if !self.is_at("{") {
            return Err(self.unexpected("`{`"));
        }
        let length = code_length(self.rest, ['{', '}']);
        let length = length.ok_or_else(|| self.fault(1, "this `{` is never closed"))?;
        Ok(self.take(length))
    }

    /// Passes the `[…]` of arguments, if one starts here.
    pub(super) fn skip_arguments(&mut self) -> Result<(), Diagnostic> {
        if self.is_at("[") {
            let length = code_length(self.rest, ['[', ']']);
            self.advance(length.ok_or_else(|| self.fault(1, "this `[` is never closed"))?);
        }
        Ok(())
    }

    pub(super) fn unexpected(&self, expected: &str) -> Diagnostic {
        let first = self.rest.chars().next().map_or(0, char::len_utf8);
        let found = &self.rest[..split_name(self.rest).0.len().max(first)];
        match found {
            "" => {
                let message = format!("expected {expected} before the end of the file");
                Diagnostic::new(DiagnosticKind::Syntax, message, self.since(self.last_end))
            }
            _ if self.is_at("/*") => self.fault(2, "this comment is never closed"),
            "\"" => (self.fault(1, format!("expected {expected}, found `\"`")))
                .with_help("ANTLR's literals have single quotes"),
            _ => self.fault(found.len(), format!("expected {expected}, found `{found}`")),
        }
    }

    /// A syntax error at the next `length` bytes.
    pub(super) fn fault(&self, length: usize, message: impl Into<String>) -> Diagnostic {
        let origin = Origin::new(self.file, self.offset()..self.offset() + length);
        Diagnostic::new(DiagnosticKind::Syntax, message, origin)
    }
}
