//! Why a parser could not be built, or an input not parsed.

use std::fmt;

use forkline_table::{Grammar, GrammarError, LimitError, Location, Span};

use crate::Rejection;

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
    /// A limit was reached: see [`Error::limit`], which is `None` for one that cannot be set.
    Limit,
    /// The parse was cancelled.
    Cancelled,
    /// An argument does not belong to this parser or is out of range.
    Argument,
}

/// Any failure of this library.
///
/// ```
/// use forkline::{ErrorKind, Grammar, Parser, Span};
///
/// let grammar = Grammar::read("S -> ( S ) | x")?;
/// let error = Parser::new(&grammar)?.parse("(x(").unwrap_err();
/// assert_eq!((error.kind(), error.span()), (ErrorKind::Rejected, Some(Span::new(2, 3))));
/// assert_eq!(error.rejection().unwrap().expected(), [grammar.terminal_named(")").unwrap()]);
/// # Ok::<(), forkline::Error>(())
/// ```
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

/// Where a span starts, for a message. Only text has a `location`.
pub(crate) fn place(location: Option<Location>, span: Span) -> String {
    match location {
        Some(location) => location.to_string(),
        None => format!("offset {}", span.start()),
    }
}
