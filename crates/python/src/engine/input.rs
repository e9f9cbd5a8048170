//! One input and its parser, which all results of a parse share.

use std::ops::Range;
use std::sync::Arc;

use forkline::{Grammar, Parser, RuleId, Span, TerminalId};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::nested::Nested;
use crate::text::Text;

/// The inner `Arc` is for the library's owned types. Each of those also holds an [`Input`], and drops it last.
pub(super) type SharedParser = Arc<Nested<Arc<Parser>>>;

pub(super) struct Input {
    pub(super) parser: SharedParser,
    pub(super) text: Text,
    /// The byte at which each word starts, if the text is a list of words with blanks between them.
    pub(super) word_starts: Option<Vec<usize>>,
}

impl Input {
    pub(super) fn grammar(&self) -> &Grammar {
        self.parser.grammar()
    }

    /// The indices of a span's characters.
    pub(super) fn indices(&self, span: Span) -> Range<usize> {
        self.text.index(span.start())..self.text.index(span.end())
    }

    pub(super) fn slice<'py>(&self, py: Python<'py>, span: Span) -> PyResult<Bound<'py, PyAny>> {
        self.text.slice(py, self.indices(span))
    }

    pub(super) fn terminal_names<'py>(
        &self,
        py: Python<'py>,
        terminals: &[TerminalId],
    ) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, terminals.iter().map(|&id| self.grammar().name(id)))
    }

    pub(super) fn rule_numbers(&self, rules: &[RuleId]) -> Vec<usize> {
        let number = |&rule| self.grammar().rule_number(rule);
        rules.iter().map(number).collect()
    }
}

impl AsRef<str> for Input {
    fn as_ref(&self) -> &str {
        self.text.as_str()
    }
}
