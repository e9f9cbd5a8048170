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
        let end = span.end.min(bytes.len());
        let mut line_start = span.start.min(end);
        // Without a branch, so that the compiler counts many bytes at once.
        let ends_line = |byte, next| (byte == b'\n') | (byte == b'\r') & (next != b'\n');
        let byte_after = |offset: usize| bytes.get(offset + 1).copied().unwrap_or_default();
        if let Some(last) = (line_start..end).rfind(|&at| ends_line(bytes[at], byte_after(at))) {
            // A chunk's count fits a byte, and so does not need wider lanes.
            let chunks = bytes[line_start..last].chunks(128);
            let count = |(chunk, nexts): (&[u8], &[u8])| {
                let pairs = chunk.iter().zip(nexts);
                let ends = pairs.map(|(&byte, &next)| u8::from(ends_line(byte, next)));
                usize::from(ends.sum::<u8>())
            };
            let counts = chunks.zip(bytes[line_start + 1..].chunks(128)).map(count);
            self.line += 1 + counts.sum::<usize>();
            (self.column, line_start) = (1, last + 1);
        }
        self.column += (line_start..end)
            .filter(|&at| text.is_char_boundary(at))
            .count();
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

#[cfg(test)]
mod tests {
    use super::{Location, Span};

    #[test]
    fn a_place_is_the_same_in_one_go_and_in_two() {
        let text = "aé\r\nb\rc\n\n→d";
        let places = [
            (0, 1, 1),
            (3, 1, 3),
            (4, 1, 4),
            (5, 2, 1),
            (7, 3, 1),
            (9, 4, 1),
            (10, 5, 1),
            (13, 5, 2),
            (99, 5, 3),
        ];
        for (offset, line, column) in places {
            for halfway in 0..=offset {
                let found = Location::of(text, halfway).advanced(text, Span::new(halfway, offset));
                assert_eq!(found, Location { line, column }, "{halfway} to {offset}");
            }
        }
    }
}
