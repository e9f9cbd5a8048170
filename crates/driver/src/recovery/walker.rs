//! A recogniser that can be put back to any earlier place, and that makes edits.

use std::hash::{Hash, Hasher};

use forkline_table::{Span, TerminalId};
use rustc_hash::FxHasher;

use super::Repair;
use super::patched::Edit;
use crate::engine::{Engine, Front, Recognize, Stuck};
use crate::source::{Cursor, Found, Lexeme, Offers, Source};
use crate::{Error, Token};

/// How many tokens must follow a repair for it to count, as in Yacc and in CPCT+.
pub(super) const CONFIRMING_SHIFTS: usize = 3;

#[derive(Clone, Debug)]
pub(super) struct Place {
    pub(super) front: Front,
    pub(super) cursor: Cursor,
}

/// How a walk ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Going,
    Accepted,
    Stuck,
}

pub(super) struct Walker<'a, 's> {
    pub(super) engine: Engine<'a>,
    pub(super) source: &'s mut dyn Source,
    pub(super) cursor: Cursor,
    /// Levels worked so far: what budgets count.
    pub(super) work: usize,
}

impl<'a, 's> Walker<'a, 's> {
    pub(super) fn new(mut engine: Engine<'a>, source: &'s mut dyn Source) -> Self {
        engine.open_start();
        Self {
            engine,
            source,
            cursor: Cursor::default(),
            work: 0,
        }
    }

    pub(super) fn place(&self) -> Place {
        Place {
            front: self.engine.front(),
            cursor: self.cursor,
        }
    }

    pub(super) fn go_to(&mut self, place: &Place) {
        self.engine.return_to(&place.front);
        self.cursor = place.cursor;
    }

    /// Takes the source's next token. `furthest` learns what was expected if that fails.
    pub(super) fn step(&mut self, furthest: Option<&mut Option<Stuck>>) -> Result<Outcome, Error> {
        self.work += 1;
        let next = match furthest {
            Some(furthest) => {
                self.engine
                    .step::<Recognize>(&mut self.source, self.cursor, furthest)?
            }
            None => {
                self.engine
                    .advance::<Recognize>(&mut self.source, self.cursor)?;
                self.engine.open_next::<Recognize>()
            }
        };
        self.cursor = next.unwrap_or(self.cursor);
        Ok(match next {
            _ if !self.engine.scratch.accepting.is_empty() => Outcome::Accepted,
            Some(_) => Outcome::Going,
            None => Outcome::Stuck,
        })
    }

    /// Walks on until `shifts` tokens that end after `offset` have been taken.
    pub(super) fn walk_past(&mut self, offset: u32, mut shifts: usize) -> Result<Outcome, Error> {
        while shifts > 0 {
            match self.step(None)? {
                Outcome::Going => shifts -= usize::from(self.cursor.offset > offset),
                ended => return Ok(ended),
            }
        }
        Ok(Outcome::Going)
    }

    /// The terminals that could be inserted here.
    pub(super) fn insertable(&mut self) -> Result<Vec<TerminalId>, Error> {
        self.work += 1;
        let mut terminals = self.engine.expected()?;
        terminals.retain(|&terminal| terminal != TerminalId::END);
        Ok(terminals)
    }

    /// Inserts a token, if some branch can take it.
    pub(super) fn insert(&mut self, terminal: TerminalId) -> Result<Option<Edit>, Error> {
        self.work += 1;
        self.engine.scratch.arrivals.clear();
        let end = self.engine.last_end as usize;
        let token = Token::new(terminal, Span::new(end, end));
        if !self.engine.take::<Recognize>(&[Lexeme {
            token,
            next: self.cursor,
        }])? {
            return Ok(None);
        }
        self.engine.open_next::<Recognize>();
        Ok(Some(Edit {
            at: self.cursor,
            repair: Repair::Insert(token),
            resume: self.cursor,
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
        self.engine.scratch.arrivals.clear();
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
            match offers.skip {
                Some(next) => at = next,
                None => return self.source.found(at),
            }
        }
    }

    /// Equal for places that will behave alike, and seldom for others. It looks down one path from
    /// each top and only so far, since a wrong guess costs no more than a worse choice of repair.
    pub(super) fn fingerprint(&self) -> u64 {
        const DEPTH: usize = 200;
        let stack = &self.engine.scratch.stack;
        let of_top = |&top| {
            let mut hasher = FxHasher::default();
            self.cursor.hash(&mut hasher);
            let path =
                std::iter::successors(Some(top), |&node| Some(stack.edges_of(node).next()?.1));
            path.take(DEPTH)
                .for_each(|node| stack.state(node).hash(&mut hasher));
            hasher.finish()
        };
        self.engine
            .scratch
            .tops
            .iter()
            .map(of_top)
            .fold(0, u64::wrapping_add)
    }
}
