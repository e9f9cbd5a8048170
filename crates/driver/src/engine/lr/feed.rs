//! Where the deterministic path gets its tokens.

use forkline_table::StateId;

use crate::engine::cells::Cell;
use crate::source::{Cursor, Lexeme, Source};

/// A [`Source`], or the replay of a speculative parse.
pub(in crate::engine) trait Feed {
    /// False if each of its tokens is known to be shifted, so that none will have to be undone.
    const MAY_FAIL: bool = true;

    /// The only token that can stand at `at` in this state, if that is easily told.
    fn next(&mut self, at: Cursor, state: StateId) -> Option<Lexeme>;

    /// The action to take at the next conflict, if it is known.
    #[inline(always)]
    fn choose(&mut self) -> Option<Cell> {
        None
    }
}

impl<S: Source> Feed for S {
    #[inline(always)]
    fn next(&mut self, at: Cursor, state: StateId) -> Option<Lexeme> {
        #[cold]
        #[inline(never)]
        fn peek(source: &mut impl Source, at: Cursor, state: StateId) -> Option<Lexeme> {
            source.peek(at, &[state])
        }
        // The call returns through memory. Taking its answer apart lets the usual token stay in registers.
        let Lexeme { token, next } = match self.peek_cached(at, &[state]) {
            Some(lexeme) => lexeme,
            None => peek(self, at, state)?,
        };
        Some(Lexeme { token, next })
    }
}
