//! Lark's contextual and basic lexers, for a caller that must act between tokens.

use std::sync::Arc;

use forkline_table::{StateId, TerminalId};

use super::Parser;
use crate::scanner::{OrderedMatch, ScanCache};
use crate::source::{Cursor, Source};
use crate::{Error, Token};

/// The scanning of one text, by a parser whose lexer tries terminals in order.
///
/// Every call must be given that text, and an offset at which a character starts.
#[derive(Debug)]
pub struct Scan {
    parser: Arc<Parser>,
    /// It goes back to the parser in the end.
    cache: Option<Box<ScanCache>>,
}

impl Scan {
    /// Fails if the text is past the limit on input size.
    pub fn new(parser: Arc<Parser>, text: &str) -> Result<Self, Error> {
        parser.run().check_size(text)?;
        let mut cache = parser.scan_caches.take();
        cache.begin_input();
        let cache = Some(cache);
        Ok(Self { parser, cache })
    }

    /// The token after any ignored text, or `$end`, if the fast path can tell.
    ///
    /// Where none of the terminals that are tried in `state` matches, it may give another.
    #[inline]
    pub fn peek(&mut self, text: &str, offset: usize, state: StateId) -> Option<Token> {
        let (offset, mode) = (offset as u32, 0);
        let at = Cursor { offset, mode };
        let (scanner, cache) = (&self.parser.scanner, self.cache.as_mut()?);
        // A source that is only read need not be written out.
        let cached = scanner.source_at(cache, text, at).peek_cached(at, &[state]);
        let found = cached.or_else(|| scanner.source_at(cache, text, at).peek(at, &[state]));
        Some(found?.token)
    }

    /// The match that wins at `offset`, of the terminals that are tried in `state`, or else of all.
    pub fn first_match(
        &mut self,
        text: &str,
        offset: usize,
        state: Option<StateId>,
    ) -> Result<Option<OrderedMatch>, Error> {
        let cache = self.cache.get_or_insert_default();
        self.parser.scanner.first_match(cache, text, offset, state)
    }

    /// The terminals that are tried in `state`, or else all, but for ignored ones and for keywords that
    /// are left to a regex.
    pub fn tried(&self, state: Option<StateId>) -> Vec<TerminalId> {
        self.parser.scanner.tried(state)
    }
}

impl Parser {
    /// For each byte, whether a match of one of these terminals can start with it. This is outside the
    /// compatibility promise.
    #[doc(hidden)]
    pub fn first_bytes(&self, terminals: &[TerminalId]) -> [bool; 256] {
        self.scanner.first_bytes(terminals)
    }
}

impl Drop for Scan {
    fn drop(&mut self) {
        if let Some(cache) = self.cache.take() {
            self.parser.scan_caches.give(cache);
        }
    }
}
