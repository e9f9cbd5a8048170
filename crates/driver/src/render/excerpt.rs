//! A line of the user's text, cut down and made safe to show.

use std::ops::Range;

use forkline_table::Span;

use super::text::escape;

/// Characters kept before the span, of it, and after it.
const BEFORE: usize = 60;
const WITHIN: usize = 70;
const AFTER: usize = 30;

/// The line where a span starts, with the span's part of it marked. [`Source::excerpt`](super::Source::excerpt)
/// makes one.
#[derive(Clone, Debug)]
#[must_use]
pub struct Excerpt {
    pub(super) file: String,
    pub(super) line: usize,
    pub(super) column: usize,
    pub(super) shown: String,
    pub(super) marked: Range<usize>,
    pub(super) label: Option<String>,
}

impl Excerpt {
    /// Takes constant time, however long the line is. `line` and `column` are where `span` starts.
    pub(super) fn new(file: &str, text: &str, span: Span, line: usize, column: usize) -> Self {
        let floor = |offset: usize| {
            (0..=offset.min(text.len()))
                .rfind(|&at| text.is_char_boundary(at))
                .unwrap_or(0)
        };
        let (start, end) = (floor(span.start()), floor(span.end()));
        let (before, cut_before) = line_part(text[..start].chars().rev(), BEFORE);
        let (mut within, mut cut_after) = line_part(text[start..end].chars(), WITHIN);
        let mut after = 0;
        if start + within == end {
            (after, cut_after) = line_part(text[end..].chars(), AFTER);
        } else if within == 0 {
            // The span starts with a line break, which shows as its escape.
            within = 1;
        }

        let mut shown = String::from(if cut_before { "…" } else { "" });
        let visible = |range: Range<usize>| escape(&text[range].replace('\t', "    ")).into_owned();
        shown += &visible(start - before..start);
        let mark = shown.len();
        shown += &escape(&text[start..start + within]);
        let marked = mark..shown.len();
        shown += &visible(end..end + after);
        if cut_after {
            shown.push('…');
        }
        Self {
            file: escape(file).into_owned(),
            line,
            column,
            shown,
            marked,
            label: None,
        }
    }

    /// Words to stand beside the mark.
    pub fn label(mut self, label: impl AsRef<str>) -> Self {
        self.label = Some(escape(label.as_ref()).into_owned());
        self
    }
}

/// The bytes of up to `most` characters before any line break, and whether the line goes on.
fn line_part(characters: impl Iterator<Item = char>, most: usize) -> (usize, bool) {
    let mut line = characters.take_while(|&c| c != '\n' && c != '\r').fuse();
    let bytes = line.by_ref().take(most).map(char::len_utf8).sum();
    (bytes, line.next().is_some())
}
