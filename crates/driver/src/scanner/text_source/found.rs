//! What stands at a place where the parser can take nothing.

use forkline_table::Span;

use super::{InputForm, TextSource};
use crate::Error;
use crate::scanner::indent::Layout;
use crate::scanner::lexer::Lexer;
use crate::scanner::offsets::{is_word_character, skip_while};
use crate::source::{Cursor, Found, Lexeme, Offers, Source};

impl TextSource<'_> {
    /// The token that a person would see at `at`.
    pub(super) fn token_seen(&mut self, at: Cursor) -> Result<Found, Error> {
        let mut offers = Offers::default();
        self.offers(at, None, &mut offers)?;
        let is_text = !matches!(self.form, InputForm::Words(_));
        let start = at.offset as usize;
        // Only `%noignore` stops a parse before ignored text.
        if self.matchers.gaps.is_some()
            && offers.skip().is_some()
            && let Some((end, terminal)) = self.ignored_at(start, &mut None)?
            && offers.terminals().all(|id| self.matchers.is_broad(id))
        {
            return Ok(Found {
                terminal,
                ..unmatched(at, end)
            });
        }
        match (offers.lexemes.first().copied(), self.layout_at(at)) {
            (Some(read), _) if is_text && self.matchers.is_broad(read.token.terminal) => {
                self.first_token_within(at, read)
            }
            (Some(read), _) => Ok(read.into()),
            (None, Layout::BadDedent(next)) => Ok(Found {
                next,
                ..unmatched(at, start)
            }),
            (None, _) => Ok(unmatched(at, self.end_of_unknown(start))),
        }
    }

    /// The first token within a `broad` terminal's match, which is that match if no other starts in it.
    fn first_token_within(&mut self, at: Cursor, broad: Lexeme) -> Result<Found, Error> {
        let terminals = self.matchers.table.grammar().terminals();
        let narrow = Vec::from_iter(terminals.filter(|&id| !self.matchers.is_broad(id)));
        let (mut place, mut offers) = (at, Offers::default());
        while place.offset < broad.token.end {
            self.offers_of(place, &narrow, &mut offers)?;
            match offers.lexemes.first() {
                // Under an order of terminals, a broad one may run in spite of `narrow`.
                Some(read) if place == at && read.token.end >= broad.token.end => break,
                Some(&read) if place == at => return Ok(read.into()),
                None if place == at || offers.skips.is_empty() => {}
                _ => return Ok(unmatched(at, place.offset as usize)),
            }
            place.offset = self.end_of_unknown(place.offset as usize) as u32;
        }
        Ok(broad.into())
    }

    /// The end of the text at `start` that no terminal matches: a word, where the grammar has words.
    fn end_of_unknown(&self, start: usize) -> usize {
        let has_words = match self.form {
            InputForm::Words(words) => return words.at(self.text, start).0,
            InputForm::WholeWords => true,
            _ => self.matchers.lexer == Lexer::Longest && self.matchers.has_long_words,
        };
        match self.text[start..].chars().next() {
            Some(first) if has_words && is_word_character(first) => {
                skip_while(self.text, start, is_word_character)
            }
            first => start + first.map_or(0, char::len_utf8),
        }
    }
}

fn unmatched(at: Cursor, end: usize) -> Found {
    let offset = end as u32;
    Found {
        terminal: None,
        span: Span::new(at.offset as usize, end),
        next: Cursor { offset, ..at },
    }
}
