//! A text that the caller has cut into words. All of this is outside the compatibility promise.

use forkline_table::{Span, StateId, TerminalId};

use super::Run;
use crate::source::{Cursor, Found, Lexeme, Offers, Source};
use crate::{Error, Forest, Stats, Token};

/// A stretch of the text, and the terminals that it may be. The parse forks on several, and rejects a word
/// that has none. They must be the parser's, distinct, and not `$end`.
type Word<'w> = (Span, &'w [TerminalId]);

#[doc(hidden)]
impl<'a> Run<'a> {
    /// Every reading of the words of `text`.
    pub fn parse_words(&self, text: &'a str, words: &[Word<'_>]) -> Result<Forest<'a>, Error> {
        self.check_size(text)?;
        self.build(&mut WordSource { words }, Some(text))
    }

    /// Checks the words of `text` without building a forest.
    pub fn recognize_words(&self, text: &str, words: &[Word<'_>]) -> Result<Stats, Error> {
        self.check_size(text)?;
        self.check(&mut WordSource { words }, Some(text))
    }

    /// The terminals that may follow the words of `text`. They are rejected if no sentence starts with them.
    pub fn complete_words(&self, text: &str, words: &[Word<'_>]) -> Result<Vec<TerminalId>, Error> {
        // A last word that fits nowhere makes the driver say what it expects. It lies past any other.
        let beyond = Span::new(text.len() + 1, text.len() + 1);
        let outcome = self.recognize_words(text, &[words, &[(beyond, &[])]].concat());
        let error = outcome.expect_err("the last word is no terminal");
        match error.rejection() {
            Some(rejection) if rejection.span() == beyond => Ok(rejection.expected().to_vec()),
            _ => Err(error),
        }
    }
}

/// Its cursors are indices of words.
struct WordSource<'w> {
    words: &'w [Word<'w>],
}

impl<'w> WordSource<'w> {
    /// The word at a place, and the place after it.
    fn word(&self, at: Cursor) -> (Word<'w>, Cursor) {
        match self.words.get(at.offset as usize) {
            Some(&word) => {
                let offset = at.offset + 1;
                (word, Cursor { offset, ..at })
            }
            None => {
                let end = self.words.last().map_or(0, |(span, _)| span.end());
                ((Span::new(end, end), &[TerminalId::END]), at)
            }
        }
    }
}

impl Source for WordSource<'_> {
    fn peek(&mut self, at: Cursor, _: &[StateId]) -> Option<Lexeme> {
        let ((span, &[terminal]), next) = self.word(at) else {
            return None;
        };
        let token = Token::new(terminal, span);
        Some(Lexeme { token, next })
    }

    fn offers(
        &mut self,
        at: Cursor,
        _: Option<&[StateId]>,
        offers: &mut Offers,
    ) -> Result<(), Error> {
        let ((span, terminals), next) = self.word(at);
        let tokens = terminals.iter().map(|&id| Token::new(id, span));
        offers.clear();
        (offers.lexemes).extend(tokens.map(|token| Lexeme { token, next }));
        offers.group_ends.push(terminals.len());
        Ok(())
    }

    fn found(&mut self, at: Cursor) -> Result<Found, Error> {
        let ((span, terminals), next) = self.word(at);
        Ok(Found {
            terminal: terminals.first().copied(),
            span,
            next,
        })
    }
}
