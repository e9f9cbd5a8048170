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
    /// A file cannot be read, or imports go round in a circle.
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
    /// False for a warning about a difference from the grammar's own tool.
    pub(crate) holds_for_tools: bool,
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
            holds_for_tools: true,
        }
    }

    /// Marks a warning that does not hold where the grammar is read as a tool does.
    pub(crate) fn unless_like_a_tool(mut self) -> Self {
        self.holds_for_tools = false;
        self
    }

    pub(crate) fn over_limit(error: LimitError, origin: impl Into<Option<Origin>>) -> Self {
        Self::new(DiagnosticKind::Limit(error), error.to_string(), origin)
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Adds "did you mean" as the help, if there is a name to offer.
    pub(crate) fn suggesting(self, name: Option<&str>) -> Self {
        match name {
            Some(name) => self.with_help(format!("did you mean `{name}`?")),
            None => self,
        }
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

/// Collects diagnostics, and past a hundred only counts them: nobody reads more, and finding the
/// line of each takes a pass over the text.
#[derive(Debug, Default)]
pub(crate) struct Findings {
    kept: Vec<Diagnostic>,
    unshown: usize,
}

impl Findings {
    const MOST: usize = 100;

    pub(crate) fn push(&mut self, diagnostic: Diagnostic) {
        let is_limit = matches!(diagnostic.kind, DiagnosticKind::Limit(_));
        if self.kept.len() < Self::MOST || is_limit {
            self.kept.push(diagnostic);
        } else {
            self.unshown += 1;
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.kept.is_empty()
    }

    /// The findings in the order of the text.
    pub(crate) fn into_vec(mut self) -> Vec<Diagnostic> {
        self.kept.sort_by_key(Diagnostic::span);
        if let Some(last) = self.kept.last_mut().filter(|_| self.unshown > 0) {
            last.message += &format!(" ({} more like this are not shown)", self.unshown);
        }
        self.kept
    }

    /// Fails if anything was found.
    pub(crate) fn into_result(self) -> Result<(), GrammarError> {
        if self.kept.is_empty() {
            Ok(())
        } else {
            Err(GrammarError::new(self.into_vec()))
        }
    }
}

/// Why a grammar could not be read: every error found, in the order of the text.
///
/// ```
/// use forkline_table::{DiagnosticKind, Grammar};
///
/// let error = Grammar::read("start: item\nitem: WORD").unwrap_err();
/// let first = &error.diagnostics()[0];
/// assert_eq!((first.kind(), first.location().unwrap().line()), (DiagnosticKind::Undefined, 2));
/// ```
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
