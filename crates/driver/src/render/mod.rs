//! Errors and repairs with their source line and a caret, as the command line prints them. It needs the
//! feature `render`. The wording and layout may change between releases.
//!
//! ```
//! use forkline::render::{Message, Source};
//! use forkline::{Grammar, Parser};
//!
//! let grammar = Grammar::read("S -> ( S ) | x")?;
//! let (parser, text) = (Parser::new(&grammar)?, "(x(");
//! let source = Source::new("input", text);
//!
//! let message = source.error(&grammar, &parser.parse(text).unwrap_err());
//! assert_eq!(
//!     message.to_string(),
//!     r#"error: unexpected "("
//!  --> input:1:3
//!   |
//! 1 | (x(
//!   |   ^ expected ")""#
//! );
//!
//! let own = Message::warning("x has no value").at(source.excerpt(1..2).label("used here"));
//! assert!(own.to_string().ends_with("|  ^ used here"));
//! # Ok::<(), forkline::Error>(())
//! ```

mod excerpt;
mod message;
mod mistake;
mod rejection;
/// For the command line. It is outside the compatibility promise.
#[doc(hidden)]
pub mod text;

use forkline_table::{Grammar, Location, Span};

pub use self::excerpt::Excerpt;
pub use self::message::Message;
use crate::{Error, Mistake, Rejection, error};

/// A text that was parsed, and its name in messages.
///
/// A method that takes a grammar needs the parser's own, and may panic on another.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Source<'a> {
    name: &'a str,
    text: &'a str,
    lines_before: usize,
}

impl<'a> Source<'a> {
    /// `name` is usually that of the text's file.
    pub fn new(name: &'a str, text: &'a str) -> Self {
        Self {
            name,
            text,
            lines_before: 0,
        }
    }

    /// For a text that is a part of its file, and starts at this line of it.
    pub fn first_line(self, line: usize) -> Self {
        let lines_before = line.saturating_sub(1);
        Self {
            lines_before,
            ..self
        }
    }

    /// The line where `span` starts, for a message of your own.
    pub fn excerpt(&self, span: impl Into<Span>) -> Excerpt {
        let span = span.into();
        self.excerpt_at(span, Location::of(self.text, span.start()))
    }

    /// As [`excerpt`](Self::excerpt), in constant time, where `span` is known to start at `location`.
    pub fn excerpt_at(&self, span: Span, location: Location) -> Excerpt {
        let line = self.lines_before.saturating_add(location.line());
        Excerpt::new(self.name, self.text, span, line, location.column())
    }

    /// Any error of a parse of this text, or of its forest.
    pub fn error(&self, grammar: &Grammar, error: &Error) -> Message {
        if let Some(rejection) = error.rejection() {
            return self.rejection(grammar, rejection);
        }
        let Some(span) = error.span().filter(|_| error.grammar_error().is_none()) else {
            return Message::of_error(error);
        };
        let location = Location::of(self.text, span.start());
        let (words, place) = (error.to_string(), error::place(Some(location), span) + ": ");
        Message::of_lines(words.strip_prefix(&place).unwrap_or(&words))
            .at(self.excerpt_at(span, location))
    }

    /// What was found, and what was expected there.
    pub fn rejection(&self, grammar: &Grammar, rejection: &Rejection) -> Message {
        rejection::describe(grammar, self, rejection)
    }

    /// The mistake's rejection, and how it was repaired.
    pub fn mistake(&self, grammar: &Grammar, mistake: &Mistake) -> Message {
        mistake::describe(grammar, self, mistake)
    }
}
