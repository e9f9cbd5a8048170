//! A recogniser that can be put back to any earlier place, and that makes edits.

use std::hash::{Hash, Hasher};

use forkline_table::{Span, StateId, TerminalId};
use rustc_hash::FxHasher;

use super::Repair;
use super::patched::Edit;
use crate::engine::{Bookmark, Recognize, Snapshot, Stepper};
use crate::scanner::Gaps;
use crate::source::{Cursor, Found, Lexeme, Offers, Source};
use crate::{Error, Token};

/// How many tokens must follow a repair for it to count, as in Yacc and in CPCT+.
pub(super) const CONFIRMING_SHIFTS: usize = 3;

/// The parse at a place in the source.
#[derive(Clone, Debug)]
pub(super) struct Configuration {
    pub(super) snapshot: Snapshot,
    pub(super) cursor: Cursor,
}

impl Configuration {
    /// The edit that inserts a token here.
    #[inline]
    pub(super) fn insertion(&self, terminal: TerminalId) -> Edit {
        let end = self.snapshot.last_end() as usize;
        Edit {
            at: self.cursor,
            repair: Repair::Insert(Token::new(terminal, Span::new(end, end))),
            resume: self.cursor,
        }
    }

    /// The same for a place and its clones, and for no other. `None` if longer tokens pass over the place.
    pub(super) fn identity(&self) -> Option<(Bookmark, Cursor)> {
        Some((self.snapshot.as_bookmark()?, self.cursor))
    }
}

/// How a walk ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Going,
    Accepted,
    Stuck,
    /// It has done as much work as it was allowed.
    Paused,
}

/// A walk that has been made, for the repairs that would make the same.
#[derive(Debug)]
pub(super) struct Walk {
    pub(super) outcome: Outcome,
    pub(super) end: Configuration,
    pub(super) work: usize,
    /// The words after the first in its first token, if a person would see several tokens there.
    pub(super) swallowed_words: usize,
}

pub(super) struct Walker<'a, 's, S> {
    pub(super) stepper: Stepper<'a, Recognize>,
    pub(super) source: &'s mut S,
    text: &'a str,
    pub(super) gaps: Option<&'a Gaps>,
    pub(super) cursor: Cursor,
    /// Levels worked so far: what budgets count.
    pub(super) work: usize,
}

impl<'a, 's, S: Source> Walker<'a, 's, S> {
    pub(super) fn new(
        stepper: Stepper<'a, Recognize>,
        source: &'s mut S,
        text: &'a str,
        gaps: Option<&'a Gaps>,
    ) -> Self {
        Self {
            stepper,
            source,
            text,
            gaps,
            cursor: Cursor::START,
            work: 0,
        }
    }

    pub(super) fn configuration(&self) -> Configuration {
        Configuration {
            snapshot: self.stepper.snapshot(),
            cursor: self.cursor,
        }
    }

    pub(super) fn go_to(&mut self, place: &Configuration) {
        self.stepper.reopen(&place.snapshot);
        self.cursor = place.cursor;
    }

    /// Takes the source's next token.
    pub(super) fn try_step(&mut self) -> Result<Outcome, Error> {
        let next = self.stepper.try_step(self.source, self.cursor)?;
        Ok(self.arrive(next))
    }

    /// The same, and if that fails, the stepper's verdict says what was expected.
    pub(super) fn step(&mut self) -> Result<Outcome, Error> {
        let next = self.stepper.step(self.source, self.cursor)?;
        Ok(self.arrive(next))
    }

    fn arrive(&mut self, next: Option<Cursor>) -> Outcome {
        self.work += 1;
        self.cursor = next.unwrap_or(self.cursor);
        match next {
            _ if !self.stepper.accepting().is_empty() => Outcome::Accepted,
            Some(_) => Outcome::Going,
            None => Outcome::Stuck,
        }
    }

    /// Whether to try a leap after this many steps. Most walks are short, and a leap that fails is wasted.
    pub(super) fn is_leap_due(&self, steps: usize) -> bool {
        steps > 0 && steps.checked_rem(self.stepper.leap_tokens() as usize) == Some(0)
    }

    /// Takes many tokens at once, up to the offset `until`, if it can. That counts as a step for each.
    pub(super) fn leap(&mut self, until: u32) -> Result<bool, Error> {
        let first = self.stepper.gss().open_level().0;
        let landing = self.stepper.leap(self.source, self.cursor, until)?;
        self.work += (self.stepper.gss().open_level().0 - first) as usize;
        self.cursor = landing.unwrap_or(self.cursor);
        Ok(landing.is_some())
    }

    /// Walks on until `shifts` tokens that end after `offset` have been taken.
    pub(super) fn walk_past(&mut self, offset: u32, shifts: usize) -> Result<Outcome, Error> {
        self.walk_past_unless(offset, shifts, |_| false)
    }

    /// The same, but until it has passed `offset`, it asks before each step or leap whether to pause.
    fn walk_past_unless(
        &mut self,
        offset: u32,
        mut shifts: usize,
        mut pauses: impl FnMut(&Self) -> bool,
    ) -> Result<Outcome, Error> {
        let (start, mut has_leapt) = (self.work, false);
        while shifts > 0 {
            if self.cursor.offset <= offset && pauses(self) {
                return Ok(Outcome::Paused);
            }
            let is_due = has_leapt || self.is_leap_due(self.work - start);
            has_leapt = is_due && self.cursor.offset < offset && self.leap(offset)?;
            if has_leapt {
                continue;
            }
            match self.try_step()? {
                Outcome::Going => shifts -= usize::from(self.cursor.offset > offset),
                ended => return Ok(ended),
            }
        }
        Ok(Outcome::Going)
    }

    /// Walks on for as far as it takes to confirm a repair of the `error`.
    pub(super) fn confirm(&mut self, error: u32) -> Result<Walk, Error> {
        self.confirm_unless(error, |_| false)
    }

    /// The same, unless it `pauses` before it has passed the error.
    pub(super) fn confirm_unless(
        &mut self,
        error: u32,
        pauses: impl FnMut(&Self) -> bool,
    ) -> Result<Walk, Error> {
        let (start, from) = (self.work, self.cursor);
        let (mut outcome, mut swallowed_words) = (self.try_step()?, 0);
        if outcome == Outcome::Going {
            swallowed_words = self.words_swallowed_since(from)?;
            let shifts = CONFIRMING_SHIFTS - usize::from(self.cursor.offset > error);
            outcome = self.walk_past_unless(error, shifts, pauses)?;
        }
        Ok(Walk {
            outcome,
            end: self.configuration(),
            work: self.work - start,
            swallowed_words,
        })
    }

    /// An inserted quote can make a string of all the text after it, and so hide every mistake there.
    fn words_swallowed_since(&mut self, from: Cursor) -> Result<usize, Error> {
        let end = self.cursor.offset as usize;
        if self.further_words(Span::new(from.offset as usize, end)) == 0 {
            return Ok(0);
        }
        let seen = self.next_token(from)?.span;
        Ok(match seen.end() < end {
            true => self.further_words(Span::new(seen.start(), end)),
            false => 0,
        })
    }

    /// The words that these edits delete, besides one for each.
    pub(super) fn words_deleted(&self, edits: &[Edit]) -> usize {
        let words = |edit: &Edit| match edit.repair {
            Repair::Delete(span) => self.further_words(span),
            Repair::Insert(_) => 0,
        };
        edits.iter().map(words).sum()
    }

    /// The words of a span after its first. The count stops where it could change no choice.
    fn further_words(&self, span: Span) -> usize {
        const MOST: usize = 64;
        self.text[span.range()]
            .split_whitespace()
            .skip(1)
            .take(MOST)
            .count()
    }

    /// Whether the parse goes on from a place for this many levels and then this many tokens, or accepts.
    /// That counts as no work.
    pub(super) fn lasts(
        &mut self,
        from: &Configuration,
        levels: usize,
        tokens: usize,
    ) -> Result<bool, Error> {
        let work = self.work;
        self.go_to(from);
        let outcome = match self.walk_past_unless(u32::MAX, 1, |it| it.work > work + levels)? {
            Outcome::Paused => self.walk_past(self.cursor.offset, tokens)?,
            ended => ended,
        };
        self.work = work;
        Ok(outcome != Outcome::Stuck)
    }

    /// Inserts a token, if some branch can take it.
    pub(super) fn insert(&mut self, terminal: TerminalId) -> Result<Option<Edit>, Error> {
        let edit = self.configuration().insertion(terminal);
        Ok(self.make(edit)?.then_some(edit))
    }

    /// Deletes the next token, unless the input ends here.
    pub(super) fn delete(&mut self) -> Result<Option<Edit>, Error> {
        self.work += 1;
        let (at, found) = (self.cursor, self.next_token(self.cursor)?);
        let found = self.forbidden_gap(found).unwrap_or(found);
        if found.terminal == Some(TerminalId::END) || found.next == at {
            return Ok(None);
        }
        let edit = Edit {
            at,
            repair: Repair::Delete(found.span),
            resume: found.next,
        };
        self.make(edit)?;
        Ok(Some(edit))
    }

    /// The ignored text before the `next` token, if `%noignore` forbids it. Deleting that keeps the token.
    fn forbidden_gap(&self, next: Found) -> Option<Found> {
        let (gaps, gss) = (self.gaps?, self.stepper.gss());
        let states = Vec::from_iter(gss.tops().map(|top| gss.state(top)));
        let span = Span::new(self.cursor.offset as usize, next.span.start());
        (!span.is_empty() && gaps.forbids_before(&states, next.terminal?)).then_some(Found {
            terminal: None,
            span,
            next: Cursor {
                offset: span.end() as u32,
                ..self.cursor
            },
        })
    }

    /// Makes an edit, and says whether some branch could. One that has worked here before always does.
    pub(super) fn make(&mut self, edit: Edit) -> Result<bool, Error> {
        self.stepper.drop_longer_tokens();
        self.cursor = edit.resume;
        let Repair::Insert(token) = edit.repair else {
            return Ok(true);
        };
        self.work += 1;
        let next = edit.resume;
        self.stepper.feed(Lexeme { token, next })
    }

    /// The first token after any ignored text at `at`, whatever the parser expects.
    pub(super) fn next_token(&mut self, mut at: Cursor) -> Result<Found, Error> {
        let mut offers = Offers::default();
        loop {
            self.source.offers(at, Some(&[]), &mut offers)?;
            match offers.skip() {
                Some(next) => at = next,
                None => return self.source.found(at),
            }
        }
    }

    /// A hash of all that decides how the walk goes on, if there is one stack and it is low.
    pub(super) fn hash_of_only_stack(&self) -> Option<u64> {
        const HIGHEST: usize = 64;
        let (gss, mut hasher) = (self.stepper.gss(), FxHasher::default());
        let mut node = self.stepper.only_top()?;
        self.cursor.hash(&mut hasher);
        for _ in 0..HIGHEST {
            gss.state(node).hash(&mut hasher);
            let mut under = gss.under(node);
            match (under.next(), under.next()) {
                (None, _) => return Some(hasher.finish()),
                (Some(only), None) => node = only,
                _ => break,
            }
        }
        None
    }

    /// The [`fingerprint`] of this place.
    pub(super) fn fingerprint(&self) -> u64 {
        fingerprint(self.cursor, self.paths())
    }

    /// The states on one path down from each top, and only so far.
    pub(super) fn paths(&self) -> impl Iterator<Item = impl Iterator<Item = StateId>> {
        const DEPTH: usize = 200;
        let gss = self.stepper.gss();
        gss.tops().map(move |top| {
            let path = std::iter::successors(Some(top), |&node| gss.under(node).next());
            path.take(DEPTH).map(|node| gss.state(node))
        })
    }
}

/// Equal for places that will behave alike, and seldom for others. It goes by the [paths](Walker::paths)
/// alone, since a wrong guess costs no more than a worse choice of repair.
pub(super) fn fingerprint(
    cursor: Cursor,
    paths: impl Iterator<Item = impl Iterator<Item = StateId>>,
) -> u64 {
    let hashes = paths.map(|path| {
        let mut hasher = FxHasher::default();
        cursor.hash(&mut hasher);
        path.for_each(|state| state.hash(&mut hasher));
        hasher.finish()
    });
    hashes.fold(0, u64::wrapping_add)
}
