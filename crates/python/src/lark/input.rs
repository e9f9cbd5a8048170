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
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Position {
    pub(super) line: i32,
    pub(super) column: i32,
    pub(super) index: i32,
}

impl Position {
    /// Stands for `None`, which a token that the user has made can have for any part.
    pub(super) const UNKNOWN: i32 = i32::MIN;
    pub(super) const NOWHERE: Self = Self {
        line: Self::UNKNOWN,
        column: Self::UNKNOWN,
        index: Self::UNKNOWN,
    };

    #[inline]
    pub(super) fn parts(self) -> [i32; 3] {
        [self.line, self.column, self.index]
    }

    /// From the objects for its line, its column and its index, which `part` gives for 0, 1 and 2.
    pub(super) fn read<'py>(part: impl Fn(usize) -> PyResult<Bound<'py, PyAny>>) -> PyResult<Self> {
        let number = |place| {
            PyResult::Ok(
                part(place)?
                    .extract::<Option<i32>>()?
                    .unwrap_or(Self::UNKNOWN),
            )
        };
        Ok(Self {
            line: number(0)?,
            column: number(1)?,
            index: number(2)?,
        })
    }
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
    fn locate(&self, index: usize) -> (i32, i32) {
        let Position { line, column, .. } = self.position_of(index.min(self.text.as_str().len()));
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
        // The limit on input size keeps these within 31 bits.
        Position {
            line: line as i32 + 1,
            column: (index - starts[line]) as i32 + 1,
            index: index as i32,
        }
    }
}
