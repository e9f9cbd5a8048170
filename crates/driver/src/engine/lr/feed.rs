//! Where the deterministic path gets its tokens.

use forkline_table::StateId;

use crate::engine::cells::Cell;
use crate::source::{Cursor, Lexeme, Source};

/// A [`Source`], or the replay of a speculative parse.
pub(in crate::engine) trait Feed {
    /// The only token that can stand at `at` in this state, if that is easily told.
    fn next(&mut self, at: Cursor, state: StateId) -> Option<Lexeme>;

    /// The action to take at the next conflict, if it is known.
    #[inline(always)]
    fn choose(&mut self) -> Option<Cell> {
        None
    }

    /// With `S → A S b, A → ε` a stack can grow without end on one token. So a token that takes more empty
    /// rules than this, while it pops so many states, is left to the general path.
    #[inline(always)]
    fn most_empty_rules(&self, popped: usize) -> usize {
        256 + 8 * popped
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
