//! A text, with lines and columns as Lark counts them: only a line feed ends a line.

use std::sync::atomic::{AtomicUsize, Ordering};

use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::text::Text;

/// A text that is being parsed.
#[pyclass(frozen, module = "forkline_glr._native")]
pub(super) struct LarkInput {
    pub(super) text: Text,
    /// The index of each line's first character, and then one that no character has.
    line_starts: Vec<usize>,
    /// The line of the last lookup. The next is nearly always on it.
    recent: AtomicUsize,
}

/// Where a character is. The index counts from 0, and the others from 1.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub(super) index: usize,
    pub(super) line: usize,
    pub(super) column: usize,
}

#[pymethods]
impl LarkInput {
    #[new]
    pub(super) fn new(string: &Bound<'_, PyString>) -> PyResult<Self> {
        let text = Text::new(string)?;
        let breaks = text.as_str().match_indices('\n');
        let starts = breaks.map(|(byte, _)| text.index(byte + 1));
        Ok(Self {
            line_starts: [0].into_iter().chain(starts).chain([usize::MAX]).collect(),
            text,
            recent: AtomicUsize::new(0),
        })
    }

    /// The line and column of the character with this index.
    fn locate(&self, index: usize) -> (usize, usize) {
        let Position { line, column, .. } = self.position_of(index.min(usize::MAX - 1));
        (line, column)
    }
}

impl LarkInput {
    #[inline]
    pub(super) fn position(&self, byte: usize) -> Position {
        self.position_of(self.text.index(byte))
    }

    #[inline]
    pub(super) fn position_of(&self, index: usize) -> Position {
        let (starts, mut line) = (&self.line_starts, self.recent.load(Ordering::Relaxed));
        if !(starts[line]..starts[line + 1]).contains(&index) {
            line = match starts[line + 1..].get(..2) {
                Some(&[start, end]) if (start..end).contains(&index) => line + 1,
                _ => starts.partition_point(|&start| start <= index) - 1,
            };
            self.recent.store(line, Ordering::Relaxed);
        }
        Position {
            index,
            line: line + 1,
            column: index - starts[line] + 1,
        }
    }
}
