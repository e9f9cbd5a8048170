//! Strings, ranges and regexes.

use super::Parser;
use crate::diagnostic::Origin;
use crate::notation::lark::fragment::Fragment;
use crate::notation::lark::lexer::{Kind, Token};
use crate::notation::lark::syntax::Literal;
use crate::notation::lark::{RegexOptions, regex};
use crate::{Diagnostic, DiagnosticKind};

impl Parser<'_> {
    /// Reads a literal, if one comes next.
    pub(super) fn literal(&mut self) -> Result<Option<Literal>, Diagnostic> {
        let start = self.place;
        let fragment = if let Some(token) = self.take(Kind::Regex) {
            self.regex(&token)
        } else if let Some(token) = self.take(Kind::String) {
            self.string_or_range(&token, start)
        } else {
            return Ok(None);
        };
        Ok(Some(Literal {
            fragment: fragment.map_err(|error| self.naming_the_terminal(error))?,
            origin: self.since(start),
        }))
    }

    fn naming_the_terminal(&self, error: Diagnostic) -> Diagnostic {
        match (self.terminal, error.kind(), error.span()) {
            (Some(name), DiagnosticKind::Pattern | DiagnosticKind::Unsupported, Some(span)) => {
                let message = format!("in terminal `{name}`, {}", error.message());
                Diagnostic::new(error.kind(), message, Origin::new(self.file, span))
            }
            _ => error,
        }
    }

    fn regex(&self, token: &Token) -> Result<Fragment, Diagnostic> {
        let flags = token.text.rsplit('/').next().unwrap_or_default();
        let between_slashes = token.range.start + 1..token.range.end - flags.len() - 1;
        let origin = Origin::new(self.file, between_slashes);
        let options = RegexOptions {
            flags: flags.to_owned(),
            is_for_regex_package: false,
        };
        regex::translate(&origin, &options, self.settings.limits)
    }

    fn string_or_range(&mut self, token: &Token, start: usize) -> Result<Fragment, Diagnostic> {
        let text = self.string(token)?;
        if !self.eat("..") {
            return Ok(Fragment::text(&text, token.text.ends_with('i')));
        }
        let upper = self.take(Kind::String);
        let upper = upper.ok_or_else(|| self.expected("the end of the range"))?;
        match (text.parse::<char>(), self.string(&upper)?.parse::<char>()) {
            (Ok(first), Ok(last)) if first <= last => {
                let range = Fragment::range(first, last);
                let caseless = token.text.ends_with('i') || upper.text.ends_with('i');
                Ok(if caseless {
                    range.grouped("(?i:")
                } else {
                    range
                })
            }
            _ => {
                let message = "a range must run from one character up to another";
                let origin = self.since(start);
                Err(Diagnostic::new(DiagnosticKind::Pattern, message, origin))
            }
        }
    }

    fn string(&self, token: &Token) -> Result<String, Diagnostic> {
        let quoted = token.text.trim_end_matches('i');
        let fault = match unescaped(&quoted[1..quoted.len() - 1]) {
            Some(text) if !text.is_empty() => return Ok(text),
            Some(_) => "a string cannot be empty",
            None => r"`\x`, `\u` and `\U` take 2, 4 and 8 hexadecimal digits that name a character",
        };
        let origin = self.at(token);
        Err(Diagnostic::new(DiagnosticKind::Pattern, fault, origin))
    }
}

/// As in Lark, a backslash that starts no known escape stands for itself.
fn unescaped(written: &str) -> Option<String> {
    let mut text = String::new();
    let mut characters = written.chars();
    while let Some(character) = characters.next() {
        if character != '\\' {
            text.push(character);
            continue;
        }
        let escape = characters.next()?;
        let mut hexadecimal = |length| {
            let mut digits = (0..length).map(|_| characters.next()?.to_digit(16));
            char::from_u32(digits.try_fold(0, |code, digit| Some(code * 16 + digit?))?)
        };
        match escape {
            'n' => text.push('\n'),
            'r' => text.push('\r'),
            't' => text.push('\t'),
            'f' => text.push('\x0c'),
            'x' => text.push(hexadecimal(2)?),
            'u' => text.push(hexadecimal(4)?),
            'U' => text.push(hexadecimal(8)?),
            '\\' | '"' => text.push(escape),
            _ => text.extend(['\\', escape]),
        }
    }
    Some(text)
}
