//! A source with edits laid over it.

use forkline_table::StateId;
use rustc_hash::FxHashMap;

use super::Repair;
use crate::Error;
use crate::scanner::Doubts;
use crate::source::{Cursor, Found, Lexeme, Offers, Source};

/// A repair, the place where it is made and the place where the source goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Edit {
    pub(super) at: Cursor,
    pub(super) repair: Repair,
    pub(super) resume: Cursor,
}

/// Its cursors' modes number the pairs of an inner mode and a count of edits made.
pub(super) struct Patched<'a, S> {
    inner: &'a mut S,
    /// Each with the number of its mistake.
    edits: &'a [(usize, Edit)],
    modes: Vec<(u32, usize)>,
    mode_numbers: FxHashMap<(u32, usize), u32>,
}

impl<'a, S> Patched<'a, S> {
    pub(super) fn new(inner: &'a mut S, edits: &'a [(usize, Edit)]) -> Self {
        let mut patched = Self {
            inner,
            edits,
            modes: Vec::new(),
            mode_numbers: FxHashMap::default(),
        };
        patched.wrap(Cursor::START, 0);
        patched
    }

    /// Its cursor for a place in the inner source, after so many edits.
    pub(super) fn wrap(&mut self, inner: Cursor, made: usize) -> Cursor {
        let mode = *self
            .mode_numbers
            .entry((inner.mode, made))
            .or_insert_with(|| {
                self.modes.push((inner.mode, made));
                self.modes.len() as u32 - 1
            });
        Cursor {
            offset: inner.offset,
            mode,
        }
    }

    /// The inner place and the count of edits after any deletions at `at`, and the insertion there.
    fn resolve(&mut self, at: Cursor) -> (Cursor, usize, Option<Lexeme>) {
        let (mode, mut made) = self.modes[at.mode as usize];
        let mut inner = Cursor {
            offset: at.offset,
            mode,
        };
        while let Some(&(_, edit)) = self.edits.get(made).filter(|it| it.1.at == inner) {
            (inner, made) = (edit.resume, made + 1);
            if let Repair::Insert(token) = edit.repair {
                return (
                    inner,
                    made,
                    Some(Lexeme {
                        token,
                        next: self.wrap(inner, made),
                    }),
                );
            }
        }
        (inner, made, None)
    }
}

impl<S: Source> Source for Patched<'_, S> {
    fn peek(&mut self, at: Cursor, states: &[StateId]) -> Option<Lexeme> {
        let (inner, made, inserted) = self.resolve(at);
        inserted.or_else(|| {
            let Lexeme { token, next } = self.inner.peek(inner, states)?;
            Some(Lexeme {
                token,
                next: self.wrap(next, made),
            })
        })
    }

    /// Between two edits, and while the inner mode stays, so does its own.
    #[inline(always)]
    fn peek_cached(&self, at: Cursor, states: &[StateId]) -> Option<Lexeme> {
        let (mode, made) = self.modes[at.mode as usize];
        if self
            .edits
            .get(made)
            .is_some_and(|(_, edit)| edit.at.offset == at.offset)
        {
            return None;
        }
        let Lexeme { token, next } = self.inner.peek_cached(Cursor { mode, ..at }, states)?;
        let offset = next.offset;
        (next.mode == mode).then_some(Lexeme {
            token,
            next: Cursor { offset, ..at },
        })
    }

    fn offers(
        &mut self,
        at: Cursor,
        states: Option<&[StateId]>,
        offers: &mut Offers,
    ) -> Result<(), Error> {
        let (inner, made, inserted) = self.resolve(at);
        if let Some(lexeme) = inserted {
            offers.only(lexeme);
            return Ok(());
        }
        self.inner.offers(inner, states, offers)?;
        for lexeme in &mut offers.lexemes {
            lexeme.next = self.wrap(lexeme.next, made);
        }
        for skip in &mut offers.skips {
            *skip = self.wrap(*skip, made);
        }
        Ok(())
    }

    fn found(&mut self, at: Cursor) -> Result<Found, Error> {
        let (inner, made, inserted) = self.resolve(at);
        if let Some(lexeme) = inserted {
            return Ok(lexeme.into());
        }
        let found = self.inner.found(inner)?;
        Ok(Found {
            next: self.wrap(found.next, made),
            ..found
        })
    }

    fn doubts(&mut self) -> Option<&mut Doubts> {
        self.inner.doubts()
    }
}
