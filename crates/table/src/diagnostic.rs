//! What is wrong with a grammar, and where.

use std::fmt;
use std::sync::Arc;

use crate::{LimitError, Location, Span};

/// The text of one grammar file.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct SourceFile {
    /// Only an imported file has one.
    pub(crate) name: Option<String>,
    pub(crate) text: String,
}

/// Where something was written.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Origin {
    pub(crate) file: Arc<SourceFile>,
    pub(crate) span: Span,
}

impl Origin {
    pub(crate) fn new(file: &Arc<SourceFile>, span: impl Into<Span>) -> Self {
        Self {
            file: Arc::clone(file),
            span: span.into(),
        }
    }

    pub(crate) fn location(&self) -> Location {
        Location::of(&self.file.text, self.span.start())
    }
}

impl fmt::Debug for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.span.range().fmt(f)
    }
}

/// The sort of thing that a [`Diagnostic`] reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DiagnosticKind {
    /// The text does not follow its notation.
    Syntax,
    /// A feature of the notation that Forkline does not have.
    Unsupported,
    /// A name without a definition.
    Undefined,
    /// Something is defined twice.
    Duplicate,
    /// A terminal's pattern is malformed or can match the empty text.
    Pattern,
    /// An import cannot be read, or goes round in a circle.
    Import,
    /// A symbol is unreachable or derives nothing.
    Useless,
    /// Legal, but probably not what was meant.
    Suspicious,
    /// A limit was reached.
    Limit(LimitError),
}

/// One error or warning about a grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    kind: DiagnosticKind,
    message: String,
    help: Option<String>,
    origin: Option<Origin>,
}

impl Diagnostic {
    pub(crate) fn new(
        kind: DiagnosticKind,
        message: impl Into<String>,
        origin: impl Into<Option<Origin>>,
    ) -> Self {
        Self {
            kind,
            message: message.into(),
            help: None,
            origin: origin.into(),
        }
    }

    pub(crate) fn over_limit(error: LimitError, origin: impl Into<Option<Origin>>) -> Self {
        Self::new(DiagnosticKind::Limit(error), error.to_string(), origin)
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// The sort of fault.
    pub fn kind(&self) -> DiagnosticKind {
        self.kind
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The bytes at fault in [`source_text`](Self::source_text).
    pub fn span(&self) -> Option<Span> {
        self.origin.as_ref().map(|origin| origin.span)
    }

    /// The line and column where the span starts.
    pub fn location(&self) -> Option<Location> {
        self.origin.as_ref().map(Origin::location)
    }

    /// The whole text of the file at fault.
    pub fn source_text(&self) -> Option<&str> {
        self.origin.as_ref().map(|origin| origin.file.text.as_str())
    }

    /// The name of the file at fault, if it is an imported one.
    pub fn imported_file(&self) -> Option<&str> {
        self.origin.as_ref()?.file.name.as_deref()
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = self.imported_file() {
            write!(f, "{file}, ")?;
        }
        if let Some(location) = self.location() {
            write!(f, "{location}: ")?;
        }
        f.write_str(&self.message)
    }
}

/// Why a grammar could not be read: every error found, in the order of the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GrammarError {
    diagnostics: Vec<Diagnostic>,
}

impl GrammarError {
    pub(crate) fn new(mut diagnostics: Vec<Diagnostic>) -> Self {
        debug_assert!(!diagnostics.is_empty());
        diagnostics
            .sort_by(|a, b| (a.imported_file(), a.span()).cmp(&(b.imported_file(), b.span())));
        Self { diagnostics }
    }

    /// The errors; there is at least one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The kind of the first error.
    pub fn kind(&self) -> DiagnosticKind {
        self.diagnostics[0].kind()
    }

    /// The span of the first error.
    pub fn span(&self) -> Option<Span> {
        self.diagnostics[0].span()
    }

    /// The limit that was reached, if that is among the errors.
    pub fn limit(&self) -> Option<LimitError> {
        self.diagnostics
            .iter()
            .find_map(|diagnostic| match diagnostic.kind {
                DiagnosticKind::Limit(error) => Some(error),
                _ => None,
            })
    }
}

impl From<Diagnostic> for GrammarError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::new(vec![diagnostic])
    }
}

impl fmt::Display for GrammarError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<String> = self.diagnostics.iter().map(Diagnostic::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for GrammarError {}
