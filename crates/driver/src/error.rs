//! Why a parser could not be built, or an input not parsed.

use std::fmt;

use forkline_table::{Grammar, GrammarError, LimitError, Location, Span, TerminalId};

/// The sort of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The grammar cannot be read, or does not suit the options.
    Grammar,
    /// The plain LR driver was asked for, and the table has conflicts.
    Conflicts,
    /// The input is not a sentence of the grammar: see [`Error::rejection`].
    Rejected,
    /// One tree was asked for, and there are several.
    Ambiguous,
    /// The forest has a loop, and the operation needs a finite one.
    Loop,
    /// A limit was reached: see [`Error::limit`].
    Limit,
    /// The parse was cancelled.
    Cancelled,
    /// An argument does not belong to this parser or is out of range.
    Argument,
}

/// Any failure of this library.
#[derive(Clone)]
pub struct Error(Box<Failure>);

#[derive(Clone)]
struct Failure {
    kind: ErrorKind,
    message: String,
    span: Option<Span>,
    cause: Cause,
}

#[derive(Clone)]
enum Cause {
    None,
    Grammar(GrammarError),
    Rejection(Rejection),
    Limit(LimitError),
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Failure {
            kind,
            message: message.into(),
            span: None,
            cause: Cause::None,
        }))
    }

    pub(crate) fn at(mut self, span: Span) -> Self {
        self.0.span = Some(span);
        self
    }

    fn caused_by(mut self, cause: Cause) -> Self {
        self.0.cause = cause;
        self
    }

    pub(crate) fn rejected(rejection: Rejection, grammar: &Grammar) -> Self {
        Self::new(ErrorKind::Rejected, rejection.describe(grammar))
            .at(rejection.span)
            .caused_by(Cause::Rejection(rejection))
    }

    /// The sort of failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The bytes at fault: of the grammar for [`ErrorKind::Grammar`], else of the input.
    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    /// Where and why the input was rejected.
    pub fn rejection(&self) -> Option<&Rejection> {
        match &self.0.cause {
            Cause::Rejection(rejection) => Some(rejection),
            _ => None,
        }
    }

    /// The errors in the grammar's text.
    pub fn grammar_error(&self) -> Option<&GrammarError> {
        match &self.0.cause {
            Cause::Grammar(error) => Some(error),
            _ => None,
        }
    }

    /// The limit that was reached.
    pub fn limit(&self) -> Option<LimitError> {
        match &self.0.cause {
            Cause::Limit(error) => Some(*error),
            Cause::Grammar(error) => error.limit(),
            _ => None,
        }
    }
}

impl From<GrammarError> for Error {
    fn from(error: GrammarError) -> Self {
        let kind = if error.limit().is_some() {
            ErrorKind::Limit
        } else {
            ErrorKind::Grammar
        };
        let mut converted = Self::new(kind, error.to_string());
        converted.0.span = error.span();
        converted.caused_by(Cause::Grammar(error))
    }
}

impl From<LimitError> for Error {
    fn from(error: LimitError) -> Self {
        Self::new(ErrorKind::Limit, error.to_string()).caused_by(Cause::Limit(error))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {}", self.0.kind, self.0.message)
    }
}

impl std::error::Error for Error {}

/// The first token that no sentence can have where it stands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    pub(crate) span: Span,
    pub(crate) location: Option<Location>,
    pub(crate) found: String,
    pub(crate) terminal: Option<TerminalId>,
    pub(crate) expected: Vec<TerminalId>,
}

impl Rejection {
    /// The token's bytes; empty at the end of input.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The token's line and column, if the input was text.
    pub fn location(&self) -> Option<Location> {
        self.location
    }

    /// The token's text or, where it has none, its terminal's name, such as `$end`.
    pub fn found(&self) -> &str {
        &self.found
    }

    /// The token's terminal; `None` for text that no terminal matches.
    pub fn terminal(&self) -> Option<TerminalId> {
        self.terminal
    }

    /// Exactly the terminals that could stand there, in the order of their ids.
    pub fn expected(&self) -> &[TerminalId] {
        &self.expected
    }

    /// Works out the line and column, counting on from an `earlier` rejection if there is one.
    pub(crate) fn locate(&mut self, text: &str, earlier: Option<&Self>) {
        let start = self.span.start();
        self.location = Some(match earlier {
            Some(&Self {
                location: Some(location),
                span,
                ..
            }) if span.start() <= start => location.advanced(text, Span::new(span.start(), start)),
            _ => Location::of(text, start),
        });
    }

    fn describe(&self, grammar: &Grammar) -> String {
        const NAMED: usize = 8;
        let quoted = |terminal, text: &str| match terminal {
            Some(TerminalId::END) => "end of input".to_owned(),
            _ => format!("{text:?}"),
        };
        let place = match self.location {
            Some(location) => location.to_string(),
            None => format!("offset {}", self.span.start()),
        };
        let mut names: Vec<String> = self
            .expected
            .iter()
            .take(NAMED)
            .map(|&id| quoted(Some(id), grammar.name(id)))
            .collect();
        if self.expected.len() > NAMED {
            names.push(format!("{} more", self.expected.len() - NAMED));
        }
        let expected = match names.split_last() {
            None => "nothing".to_owned(),
            Some((last, [])) => last.clone(),
            Some((last, others)) => format!("{} or {last}", others.join(", ")),
        };
        format!(
            "{place}: found {}, expected {expected}",
            quoted(self.terminal, &self.found)
        )
    }
}
