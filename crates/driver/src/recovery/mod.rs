//! Carrying on past errors.
//!
//! A valid input is parsed as usual. Where that parse is rejected, a [`walker`] catches up with it on the
//! general path, whose stack only grows, so that any number of repairs can be tried from one place and
//! thrown away. Far from any error, the walk leaps ahead on the faster paths. The chosen edits are then laid
//! over the source, and the parse goes on from just before them: see [`repaired`].

mod classes;
mod closing;
mod dead_ends;
mod history;
mod patched;
mod race;
mod repaired;
mod search;
mod sequences;
mod singles;
mod walker;
mod yacc;

use forkline_table::Span;

use self::history::History;
use self::patched::{Edit, Patched};
use self::repaired::RepairedParse;
use self::walker::Walker;
use crate::choice::noignore;
use crate::engine::{Resumable, Verdict};
use crate::language::Yields;
use crate::source::{Cursor, Source};
use crate::{Error, Forest, Parser, Rejection, Run, Token};

/// One change to the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repair {
    /// A token that is missing. Its span is empty, and it is a leaf of the repaired trees.
    /// Where one of Yacc's `error` rules applies, its terminal is `error`.
    Insert(Token),
    /// Text that is left out.
    Delete(Span),
}

/// A place where the input was rejected, and what was done to go on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mistake {
    rejection: Rejection,
    repairs: Vec<Repair>,
}

impl Mistake {
    /// What was found and expected, with the earlier mistakes mended.
    pub fn rejection(&self) -> &Rejection {
        &self.rejection
    }

    /// The changes, from left to right. They can lie some tokens before the rejection, since a
    /// mistake often shows late. There are none if a later `error` rule discarded this whole stretch.
    pub fn repairs(&self) -> &[Repair] {
        &self.repairs
    }
}

/// The forest of a repaired input, and the mistakes that were in it.
#[derive(Debug)]
pub struct Recovery<'a> {
    forest: Forest<'a>,
    mistakes: Vec<Mistake>,
}

impl<'a> Recovery<'a> {
    /// Every reading of the repaired input.
    pub fn forest(&self) -> &Forest<'a> {
        &self.forest
    }

    /// The forest alone.
    pub fn into_forest(self) -> Forest<'a> {
        self.forest
    }

    /// The mistakes in order; none if the input was valid.
    pub fn mistakes(&self) -> &[Mistake] {
        &self.mistakes
    }

    /// Adds the mistakes against `%noignore` that only the forest has shown.
    fn add_deleted_gaps(&mut self, source: &mut impl Source) -> Result<(), Error> {
        let gaps = source.doubts().and_then(|it| it.deleted_gaps.take());
        let Some(gaps) = gaps.filter(|it| !it.is_empty()) else {
            return Ok(());
        };
        for gap in gaps {
            self.mistakes.push(Mistake {
                rejection: noignore::rejection(&self.forest, source, gap)?,
                repairs: vec![Repair::Delete(gap)],
            });
        }
        self.mistakes.sort_by_key(|it| it.rejection.span().start());
        Ok(())
    }
}

impl Parser {
    /// Parses `text`, repairing it where it is wrong.
    ///
    /// It can stay rejected if precedence forbids the shortest way to finish it, or if every way
    /// needs Yacc's `error`.
    ///
    /// ```
    /// use forkline::{Grammar, Parser, Repair};
    ///
    /// let grammar = Grammar::read("S -> ( S ) | x")?;
    /// let parser = Parser::new(&grammar)?;
    /// let recovery = parser.recover("((x)")?;
    /// let [mistake] = recovery.mistakes() else { panic!("one bracket is missing") };
    /// assert!(matches!(mistake.repairs(), [Repair::Insert(t)] if grammar.name(t.terminal()) == ")"));
    /// # Ok::<(), forkline::Error>(())
    /// ```
    pub fn recover<'a>(&'a self, text: &'a str) -> Result<Recovery<'a>, Error> {
        self.run().recover(text)
    }
}

impl<'a> Run<'a> {
    /// Parses `text`, repairing it where it is wrong.
    pub fn recover(&self, text: &'a str) -> Result<Recovery<'a>, Error> {
        self.check_size(text)?;
        if let Some(forest) = self.parse_without_scanner(text) {
            let mistakes = Vec::new();
            return Ok(Recovery { forest, mistakes });
        }
        self.parser.with_source(text, |source| {
            if let Some(doubts) = source.doubts() {
                doubts.deleted_gaps = Some(Vec::new());
            }
            let mut parse = self.resumable();
            let mut recovery = match self.resume(&mut parse, source, Cursor::START)? {
                Verdict::Rejected(_) => self.mend(parse, source, text)?,
                Verdict::Accepted => Recovery {
                    forest: self.conclude(parse, source, text)?,
                    mistakes: Vec::new(),
                },
            };
            recovery.add_deleted_gaps(source)?;
            Ok(recovery)
        })
    }

    fn mend(
        &self,
        rejected: Resumable,
        source: &mut impl Source,
        text: &'a str,
    ) -> Result<Recovery<'a>, Error> {
        let grammar = self.parser.grammar();
        let yields = Yields::new(grammar, grammar.error_terminal());
        let mut walker = Walker::new(
            self.searching_stepper(),
            source,
            text,
            self.parser.scanner().gaps(),
        );
        let (mut history, mut parse) = (History::default(), RepairedParse::new(*self, rejected));
        let mut rejections: Vec<Rejection> = Vec::new();
        while !parse.is_accepted()
            && let Verdict::Rejected(stuck) = history.walk_on(&mut walker)?
        {
            let at = stuck.at;
            let rejection =
                stuck.into_rejection(grammar, walker.source, Some(text), rejections.last())?;
            let found = match yacc::apply_error_rule(&mut walker, &history, at)? {
                Some(script) => Some(script),
                None => search::repair(&mut walker, &history, at, &yields, rejections.len())?,
            };
            let Some(script) = found else {
                return Err(Error::rejected(rejection, grammar));
            };
            parse.apply(&mut walker, &mut history, &script, rejections.len())?;
            rejections.push(rejection);
        }
        walker.stepper.finish();
        Ok(Recovery {
            forest: parse.finish(&mut Patched::new(source, history.edits()), text)?,
            mistakes: gather(rejections, history.edits()),
        })
    }
}

fn gather(rejections: Vec<Rejection>, edits: &[(usize, Edit)]) -> Vec<Mistake> {
    let mut mistakes: Vec<Mistake> = rejections
        .into_iter()
        .map(|rejection| Mistake {
            rejection,
            repairs: Vec::new(),
        })
        .collect();
    let mut resumed: Option<Cursor> = None;
    for &(index, edit) in edits {
        let repairs = &mut mistakes[index].repairs;
        match (repairs.last_mut(), edit.repair) {
            (Some(Repair::Delete(earlier)), Repair::Delete(span)) if resumed == Some(edit.at) => {
                *earlier = Span::new(earlier.start(), span.end());
            }
            (_, repair) => repairs.push(repair),
        }
        resumed = Some(edit.resume);
    }
    mistakes
}
