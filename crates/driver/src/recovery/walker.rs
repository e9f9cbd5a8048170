//! A recogniser that can be put back to any earlier place, and that makes edits.

use std::hash::{Hash, Hasher};

use forkline_table::{Span, TerminalId};
use rustc_hash::FxHasher;

use super::Repair;
use super::patched::Edit;
use crate::engine::{Recognize, Snapshot, Stepper};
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

/// How a walk ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Going,
    Accepted,
    Stuck,
}

pub(super) struct Walker<'a, 's, S> {
    pub(super) stepper: Stepper<'a, Recognize>,
    pub(super) source: &'s mut S,
    pub(super) cursor: Cursor,
    /// Levels worked so far: what budgets count.
    pub(super) work: usize,
}

impl<'a, 's, S: Source> Walker<'a, 's, S> {
    pub(super) fn new(stepper: Stepper<'a, Recognize>, source: &'s mut S) -> Self {
        Self {
            stepper,
            source,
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
    pub(super) fn walk_past(&mut self, offset: u32, mut shifts: usize) -> Result<Outcome, Error> {
        let start = self.work;
        while shifts > 0 {
            if self.cursor.offset < offset && self.is_leap_due(self.work - start) {
                while self.leap(offset)? {}
            }
            match self.try_step()? {
                Outcome::Going => shifts -= usize::from(self.cursor.offset > offset),
                ended => return Ok(ended),
            }
        }
        Ok(Outcome::Going)
    }

    /// The terminals that could be inserted here.
    pub(super) fn insertable(&mut self) -> Result<Vec<TerminalId>, Error> {
        self.work += 1;
        let mut terminals = self.stepper.expected()?;
        terminals.retain(|&terminal| terminal != TerminalId::END);
        Ok(terminals)
    }

    /// Inserts a token, if some branch can take it.
    pub(super) fn insert(&mut self, terminal: TerminalId) -> Result<Option<Edit>, Error> {
        self.work += 1;
        let end = self.stepper.gss().last_end() as usize;
        let token = Token::new(terminal, Span::new(end, end));
        let (at, repair) = (self.cursor, Repair::Insert(token));
        let is_taken = self.stepper.feed(Lexeme { token, next: at })?;
        Ok(is_taken.then_some(Edit {
            at,
            repair,
            resume: at,
        }))
    }

    /// Deletes the next token, unless the input ends here.
    pub(super) fn delete(&mut self) -> Result<Option<Edit>, Error> {
        self.work += 1;
        let (at, found) = (self.cursor, self.next_token(self.cursor)?);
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

    /// Makes an edit that has worked here before.
    pub(super) fn make(&mut self, edit: Edit) -> Result<(), Error> {
        self.stepper.drop_longer_tokens();
        if let Repair::Insert(token) = edit.repair {
            self.insert(token.terminal)?;
        }
        self.cursor = edit.resume;
        Ok(())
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

    /// Equal for places that will behave alike, and seldom for others. It looks down one path from
    /// each top and only so far, since a wrong guess costs no more than a worse choice of repair.
    pub(super) fn fingerprint(&self) -> u64 {
        const DEPTH: usize = 200;
        let gss = self.stepper.gss();
        let of_top = |top| {
            let mut hasher = FxHasher::default();
            self.cursor.hash(&mut hasher);
            let path = std::iter::successors(Some(top), |&node| gss.under(node).next());
            path.take(DEPTH)
                .for_each(|node| gss.state(node).hash(&mut hasher));
            hasher.finish()
        };
        gss.tops().map(of_top).fold(0, u64::wrapping_add)
    }
}
