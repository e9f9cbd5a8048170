//! `Ambiguity`.

use forkline::{ForestNodeId, Location, NonterminalId, Span};
use pyo3::prelude::*;

use super::derivation::DerivationIterator;
use super::forest::Forest;

/// A stretch of the input that one nonterminal derives in several ways.
#[pyclass(frozen, module = "forkline_glr")]
pub(super) struct Ambiguity {
    forest: Forest,
    node: ForestNodeId,
    nonterminal: NonterminalId,
    span: Span,
}

impl Ambiguity {
    pub(super) fn new(forest: &Forest, ambiguity: &forkline::Ambiguity<'_>) -> Self {
        Self {
            forest: forest.clone(),
            node: ambiguity.node().id(),
            nonterminal: ambiguity.nonterminal(),
            span: ambiguity.span(),
        }
    }

    fn location(&self) -> Option<Location> {
        self.forest.forest.forest().location(self.span.start())
    }
}

#[pymethods]
impl Ambiguity {
    /// The nonterminal's name.
    #[getter]
    fn name(&self) -> &str {
        self.forest.input.grammar().name(self.nonterminal)
    }

    /// The text of the stretch.
    #[getter]
    fn text<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.forest.input.slice(py, self.span)
    }

    /// The index of its first character.
    #[getter]
    fn start(&self) -> usize {
        self.forest.input.text.index(self.span.start())
    }

    /// The index just past its last character.
    #[getter]
    fn end(&self) -> usize {
        self.forest.input.text.index(self.span.end())
    }

    /// The line of its start, from 1.
    #[getter]
    fn line(&self) -> Option<usize> {
        self.location().map(Location::line)
    }

    /// The column of its start, in characters from 1.
    #[getter]
    fn column(&self) -> Option<usize> {
        self.location().map(Location::column)
    }

    /// A derivation of the stretch for each way in which its top rule and that rule's children can be chosen.
    ///
    /// They come lazily, and there are at least two. In each, every child takes its first derivation.
    fn readings(&self, py: Python<'_>) -> PyResult<DerivationIterator> {
        DerivationIterator::new(py, &self.forest, |it| Ok(it.readings(self.node)))
    }

    fn __repr__(&self) -> String {
        let (name, start, end) = (self.name(), self.start(), self.end());
        format!("<Ambiguity of {name} at {start}:{end}>")
    }
}
