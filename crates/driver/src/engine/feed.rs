//! Where the deterministic path gets its tokens: from a source, or from the scouts who read them.

use forkline_table::StateId;

use crate::Token;
use crate::source::{Cursor, Lexeme, Source};

pub(super) trait Feed {
    /// As [`Source::peek`].
    fn next(&mut self, at: Cursor, state: StateId) -> Option<Lexeme>;
}

impl<S: Source> Feed for S {
    #[inline(always)]
    fn next(&mut self, at: Cursor, state: StateId) -> Option<Lexeme> {
        // Out of line, and copied out, so that what a glance finds can stay in registers.
        #[cold]
        #[inline(never)]
        fn peek(source: &mut impl Source, at: Cursor, state: StateId) -> Option<Lexeme> {
            source.peek(at, &[state])
        }
        let Lexeme { token, next } = match self.glance(at, &[state]) {
            Some(lexeme) => lexeme,
            None => peek(self, at, state)?,
        };
        Some(Lexeme { token, next })
    }
}

/// A cursor's offset counts these tokens.
impl Feed for [Token] {
    #[inline(always)]
    fn next(&mut self, at: Cursor, _: StateId) -> Option<Lexeme> {
        let token = *self.get(at.offset as usize)?;
        let next = Cursor {
            offset: at.offset + 1,
            mode: 0,
        };
        Some(Lexeme { token, next })
    }
}
