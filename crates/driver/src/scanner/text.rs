//! One input, as a source of tokens.

use forkline_table::{Span, StateId, TerminalId};

use super::candidates::{Candidates, cursor, lexeme};
use super::indent::{Due, Modes};
use super::shortcuts::{Miss, Shortcuts};
use super::{Context, Lexer, ScanCache, Scanner, end_of_run, is_word_character};
use crate::Error;
use crate::source::{Cursor, Found, Lexeme, Offers, Source};

pub(crate) struct TextSource<'a> {
    /// What the inlined fast path may read: the text, or nothing while there is more to consider.
    /// That way it tests for no option.
    plain_text: &'a [u8],
    shortcuts: &'a mut Shortcuts,
    bracketed_shortcuts: &'a mut Shortcuts,
    candidates: &'a mut Candidates,
    modes: &'a mut Modes,
    scanner: &'a Scanner,
    text: &'a str,
    reads_words: bool,
    whole_words: bool,
    own_offers: Offers,
}

impl<'a> TextSource<'a> {
    pub(super) fn new(scanner: &'a Scanner, cache: &'a mut ScanCache, text: &'a str) -> Self {
        let adapts = scanner.adapts_to_input;
        let reads_words = scanner.lexer == Lexer::Words
            || adapts
                && scanner
                    .words
                    .knows_all(text, &mut cache.word_list_shortcuts);
        let whole_words =
            adapts && scanner.matchers.has_long_words && text.trim().contains(char::is_whitespace);
        cache.candidates.begin_input();
        cache.modes.begin_input();
        let is_plain = scanner.indenter.is_none();
        Self {
            plain_text: if is_plain { text.as_bytes() } else { &[] },
            shortcuts: if reads_words {
                &mut cache.word_list_shortcuts
            } else if whole_words {
                &mut cache.whole_word_shortcuts
            } else {
                &mut cache.shortcuts
            },
            bracketed_shortcuts: &mut cache.bracketed_shortcuts,
            candidates: &mut cache.candidates,
            modes: &mut cache.modes,
            scanner,
            text,
            reads_words,
            whole_words,
            own_offers: Offers::default(),
        }
    }

    fn context(&self, at: Cursor) -> Context {
        Context {
            whole_words: self.whole_words,
            bracketed: self.modes.is_bracketed(at),
        }
    }

    fn due(&mut self, at: Cursor) -> Due {
        match &self.scanner.indenter {
            Some(indenter) => indenter.due(self.modes, self.text, at),
            None => Due::Nothing,
        }
    }

    fn in_mode(&mut self, mode: u32, mut read: Lexeme) -> Lexeme {
        if let Some(indenter) = &self.scanner.indenter {
            read.next.mode = indenter.mode_after(self.modes, self.text, mode, read);
        }
        read
    }

    #[inline(never)]
    fn peek_further(&mut self, mut at: Cursor, states: &[StateId]) -> Option<Lexeme> {
        if self.reads_words {
            return self
                .scanner
                .words
                .peek(self.text, at.offset as usize, self.shortcuts);
        }
        match self.due(at) {
            Due::Nothing => {}
            Due::Token(supplied) => return Some(supplied),
            Due::BadDedent(_) => return None,
        }
        let mut offers = std::mem::take(&mut self.own_offers);
        let only = loop {
            if let Some(read) = self.try_shortcuts(&mut at, states) {
                break Some(self.in_mode(at.mode, read));
            }
            if self.offers(at, Some(states), &mut offers).is_err() {
                break None;
            }
            match (offers.group_ends.first(), offers.skip) {
                (Some(1), _) => break Some(offers.lexemes[0]),
                (None, Some(skip)) => at = skip,
                _ => break None,
            }
        };
        self.own_offers = offers;
        if self.scanner.indenter.is_none() {
            let is_plain = at.offset as usize >= self.candidates.dead_ends_until();
            self.plain_text = if is_plain { self.text.as_bytes() } else { &[] };
        }
        only
    }

    /// A miss moves `at` past ignored text and is learnt from.
    fn try_shortcuts(&mut self, at: &mut Cursor, states: &[StateId]) -> Option<Lexeme> {
        if (at.offset as usize) < self.candidates.dead_ends_until() {
            return None;
        }
        let context = self.context(*at);
        let shortcuts = if context.bracketed {
            &mut *self.bracketed_shortcuts
        } else {
            &mut *self.shortcuts
        };
        let text = self.text.as_bytes();
        let miss = match shortcuts.scan(text, at.offset as usize, states) {
            Ok(read) => return Some(read),
            Err(miss) => miss,
        };
        let (Miss::New(start) | Miss::Hopeless(start)) = miss;
        at.offset = start;
        if let Miss::New(_) = miss {
            shortcuts.learn(
                self.scanner,
                self.candidates,
                context,
                states,
                &text[start as usize..],
            );
        }
        None
    }

    /// The end of the text at `start` that no terminal matches: a word, where the grammar has words.
    fn end_of_unknown(&self, start: usize) -> usize {
        if self.reads_words {
            return self.scanner.words.at(self.text, start).0;
        }
        let has_words =
            self.scanner.lexer == Lexer::Longest && self.scanner.matchers.has_long_words;
        match self.text[start..].chars().next() {
            Some(first) if is_word_character(first) && (self.whole_words || has_words) => {
                end_of_run(self.text, start, is_word_character)
            }
            first => start + first.map_or(0, char::len_utf8),
        }
    }
}

impl Source for TextSource<'_> {
    #[inline(always)]
    fn glance(&self, at: Cursor, states: &[StateId]) -> Option<Lexeme> {
        let start = at.offset as usize;
        self.shortcuts.scan(self.plain_text, start, states).ok()
    }

    fn peek(&mut self, at: Cursor, states: &[StateId]) -> Option<Lexeme> {
        self.glance(at, states)
            .or_else(|| self.peek_further(at, states))
    }

    fn offers(
        &mut self,
        at: Cursor,
        states: Option<&[StateId]>,
        offers: &mut Offers,
    ) -> Result<(), Error> {
        offers.lexemes.clear();
        offers.group_ends.clear();
        offers.skip = None;
        let start = at.offset as usize;
        match self.due(at) {
            Due::BadDedent(_) => return Ok(()),
            Due::Token(supplied) => {
                offers.lexemes.push(supplied);
                offers.group_ends.push(1);
                return Ok(());
            }
            Due::Nothing if start == self.text.len() => {
                offers.lexemes.push(lexeme(TerminalId::END, start, start));
                offers.group_ends.push(1);
            }
            Due::Nothing if self.reads_words => self.scanner.words.offer(self.text, start, offers),
            Due::Nothing => {
                let context = self.context(at);
                self.candidates
                    .offer(self.scanner, self.text, start, states, context, offers)
                    .map_err(|limit| Error::from(limit).at(Span::new(start, start)))?;
            }
        }
        for read in &mut offers.lexemes {
            *read = self.in_mode(at.mode, *read);
        }
        if let Some(skip) = &mut offers.skip {
            skip.mode = at.mode;
        }
        Ok(())
    }

    fn found(&mut self, at: Cursor) -> Result<Found, Error> {
        let mut offers = Offers::default();
        self.offers(at, None, &mut offers)?;
        let start = at.offset as usize;
        let (terminal, end, next) = match (offers.lexemes.first(), self.due(at)) {
            (Some(read), _) => (
                Some(read.token.terminal),
                read.token.end as usize,
                read.next,
            ),
            (None, Due::BadDedent(next)) => (None, start, next),
            (None, _) => {
                let end = self.end_of_unknown(start);
                let mode = at.mode;
                (
                    None,
                    end,
                    Cursor {
                        mode,
                        ..cursor(end)
                    },
                )
            }
        };
        Ok(Found {
            terminal,
            span: Span::new(start, end),
            next,
        })
    }
}
