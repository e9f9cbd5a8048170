//! Places in a text.

use std::ops::Range;

/// A stretch of text, in bytes from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    start: usize,
    end: usize,
}

impl Span {
    /// The bytes from `start` up to `end`; empty at `start` if `end` lies before it.
    #[inline]
    pub fn new(start: usize, end: usize) -> Self {
        Self {
            start,
            end: end.max(start),
        }
    }

    /// The offset of the first byte.
    #[inline]
    pub fn start(self) -> usize {
        self.start
    }

    /// The offset just past the last byte.
    #[inline]
    pub fn end(self) -> usize {
        self.end
    }

    /// Whether it holds no byte.
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// The same stretch, for slicing.
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

impl From<Range<usize>> for Span {
    #[inline]
    fn from(range: Range<usize>) -> Self {
        Self::new(range.start, range.end)
    }
}

/// A line and a column, both from 1. Columns count characters; LF, CRLF and CR each end a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    line: usize,
    column: usize,
}

impl Location {
    /// Where byte `offset` of `text` is, in time linear in `offset`.
    pub fn of(text: &str, offset: usize) -> Self {
        Self { line: 1, column: 1 }.advanced(text, Span::new(0, offset))
    }

    /// Where `span` ends in `text`, given that it starts here.
    pub fn advanced(mut self, text: &str, span: Span) -> Self {
        let bytes = text.as_bytes();
        for offset in span.start..span.end.min(bytes.len()) {
            match bytes[offset] {
                b'\r' if bytes.get(offset + 1) == Some(&b'\n') => self.column += 1,
                b'\n' | b'\r' => {
                    self = Self {
                        line: self.line + 1,
                        column: 1,
                    }
                }
                _ => self.column += usize::from(text.is_char_boundary(offset)),
            }
        }
        self
    }

    /// The line, from 1.
    pub fn line(self) -> usize {
        self.line
    }

    /// The column, from 1.
    pub fn column(self) -> usize {
        self.column
    }
}

impl std::fmt::Display for Location {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}
