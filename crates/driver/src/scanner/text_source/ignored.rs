//! Cutting the text between tokens into the matches that were skipped.

use forkline_table::{Span, TerminalId};

use super::{InputForm, TextSource};
use crate::Error;
use crate::scanner::modal::{Lexing, Match};
use crate::source::Cursor;

/// A span of ignored text, and its terminal if it has one.
pub(crate) type Piece = (Span, Option<TerminalId>);

impl TextSource<'_> {
    /// The pieces that make up `gaps`, which are ascending.
    pub(crate) fn cut_ignored(
        &mut self,
        gaps: impl Iterator<Item = Span>,
    ) -> Result<Vec<Piece>, Error> {
        let (mut pieces, mut lexed) = (Vec::<Piece>::new(), Some(Cursor::START));
        for gap in gaps {
            let mut start = gap.start();
            while start < gap.end() {
                let (end, terminal) = match self.ignored_at(start, &mut lexed)? {
                    Some((end, terminal)) if start < end && end <= gap.end() => (end, terminal),
                    // A repair has deleted it, or it is between the tokens of another lexer.
                    _ => (
                        start + self.text[start..].chars().next().map_or(1, char::len_utf8),
                        None,
                    ),
                };
                let is_plain = !matches!(self.form, InputForm::Modal(_)) && terminal.is_none();
                match pieces.last_mut() {
                    Some((last, None)) if is_plain && last.end() == start => {
                        *last = Span::new(last.start(), end);
                    }
                    _ => pieces.push((Span::new(start, end), terminal)),
                }
                start = end;
            }
        }
        Ok(pieces)
    }

    /// The end and the terminal of the ignored text at `start`. A lexer with modes goes on from `lexed`.
    pub(super) fn ignored_at(
        &mut self,
        start: usize,
        lexed: &mut Option<Cursor>,
    ) -> Result<Option<(usize, Option<TerminalId>)>, Error> {
        let InputForm::Modal(lexer) = self.form else {
            return self
                .candidates
                .longest_ignored(self.matchers, self.text, start);
        };
        let (cache, text) = (&mut *self.modal, self.text);
        let mut lexing = Lexing { lexer, cache, text };
        while let Some(at) = lexed.filter(|at| at.offset as usize <= start) {
            let read = lexing.read(at)?;
            *lexed = read.next();
            if let (true, Match::Ignored(next, terminal)) = (at.offset as usize == start, read) {
                return Ok(Some((next.offset as usize, terminal)));
            }
        }
        Ok(None)
    }
}
