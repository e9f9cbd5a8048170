//! One parse and its options.

use std::sync::atomic::AtomicBool;

use forkline_table::{Limit, Limits};

use super::tokens::{TokenCheck, TokenSource};
use super::{Driver, Parser};
use crate::engine::{Build, Engine, Recognize, Sink};
use crate::forest::sppf::Sppf;
use crate::source::Source;
use crate::{Error, Forest, Stats, Token};

/// The options of a parse. Its methods do what [`Parser`]'s methods of the same names do.
///
/// ```
/// use std::sync::atomic::AtomicBool;
/// use forkline::{ErrorKind, Grammar, Parser};
///
/// let parser = Parser::new(&Grammar::read("S -> SS | b")?)?;
/// let cancelled = AtomicBool::new(true);
/// let error = parser.run().cancel_on(&cancelled).parse("bbb").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Cancelled);
/// # Ok::<(), forkline::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Run<'a> {
    pub(crate) parser: &'a Parser,
    limits: Limits,
    cancel: Option<&'a AtomicBool>,
    counts_forks: bool,
}

impl<'a> Run<'a> {
    pub(super) fn new(parser: &'a Parser) -> Self {
        Self {
            parser,
            limits: parser.limits,
            cancel: None,
            counts_forks: false,
        }
    }

    /// Ends the parse with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled) within a few
    /// thousand steps of `flag` being set.
    pub fn cancel_on(self, flag: &'a AtomicBool) -> Self {
        Self {
            cancel: Some(flag),
            ..self
        }
    }

    /// Replaces the parser's limits on input size and memory.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Whether to count how often each conflict forks, for [`Stats::forks`]. Every fork then takes
    /// the general path, so the parse is slower and its other counts differ.
    pub fn count_forks(self, counts_forks: bool) -> Self {
        Self {
            counts_forks,
            ..self
        }
    }

    /// Every reading of `text`.
    pub fn parse(&self, text: &'a str) -> Result<Forest<'a>, Error> {
        let engine = self.on_text::<Build>(text)?;
        Ok(self.forest(engine, Some(text)))
    }

    /// Every reading of tokens from your own lexer.
    pub fn parse_tokens(&self, tokens: &[Token]) -> Result<Forest<'a>, Error> {
        let engine = self.drive::<Build>(
            &mut TokenSource {
                tokens,
                check: self.token_check(),
            },
            None,
        )?;
        Ok(self.forest(engine, None))
    }

    /// Checks `text` without building a forest.
    pub fn recognize(&self, text: &str) -> Result<Stats, Error> {
        Ok(self.release(self.on_text::<Recognize>(text)?))
    }

    /// Checks tokens from your own lexer without building a forest.
    pub fn recognize_tokens(&self, tokens: &[Token]) -> Result<Stats, Error> {
        let mut source = TokenSource {
            tokens,
            check: self.token_check(),
        };
        Ok(self.release(self.drive::<Recognize>(&mut source, None)?))
    }

    pub(super) fn token_check(&self) -> TokenCheck {
        TokenCheck::new(self.parser.grammar(), &self.limits)
    }

    pub(crate) fn check_size(&self, text: &str) -> Result<(), Error> {
        Ok(self.limits.check(Limit::InputSize, text.len() as u64)?)
    }

    fn on_text<S: Sink>(&self, text: &str) -> Result<Engine<'a>, Error> {
        self.check_size(text)?;
        self.parser
            .with_source(text, |source| self.drive::<S>(source, Some(text)))
    }

    /// PackedRuns the parser's driver, and hands back the engine if it accepted.
    pub(crate) fn drive<S: Sink>(
        &self,
        source: &mut impl Source,
        text: Option<&str>,
    ) -> Result<Engine<'a>, Error> {
        let mut engine = self.engine::<S>();
        let stuck = match self.parser.driver {
            Driver::Lr => engine.run_lr::<S>(source)?,
            Driver::Glr if self.parser.fast_path => engine.run_hybrid::<S>(source)?,
            Driver::Glr => engine.run_general::<S>(source)?,
        };
        let Some(stuck) = stuck else {
            return Ok(engine);
        };
        let mut rejection = engine.rejection(source, text, stuck)?;
        if let Some(text) = text {
            rejection.locate(text, None);
        }
        self.release(engine);
        Err(Error::rejected(rejection, self.parser.grammar()))
    }

    pub(crate) fn engine<S: Sink>(&self) -> Engine<'a> {
        let parser = self.parser;
        let sppf = if S::BUILDS {
            parser.sppfs.take()
        } else {
            Sppf::default()
        };
        let mut engine = Engine::new(&parser.plan, parser.scratches.take(), sppf, self.limits);
        engine.cancel = self.cancel;
        engine.forks = self.counts_forks.then(Default::default);
        engine
    }

    /// Keeps the engine's buffers for the next parse.
    pub(crate) fn release(&self, engine: Engine<'a>) -> Stats {
        let stats = engine.stats();
        self.parser.scratches.give(engine.scratch);
        if engine.sppf.entries.capacity() + engine.sppf.nodes.capacity() > 0 {
            self.parser.sppfs.give(engine.sppf);
        }
        stats
    }

    pub(crate) fn forest(&self, engine: Engine<'a>, text: Option<&'a str>) -> Forest<'a> {
        let stats = engine.stats();
        self.parser.scratches.give(engine.scratch);
        self.forest_of(engine.sppf, stats, text)
    }

    pub(super) fn forest_of(&self, sppf: Sppf, stats: Stats, text: Option<&'a str>) -> Forest<'a> {
        Forest::new(
            self.parser.grammar(),
            text,
            sppf,
            stats,
            self.limits,
            Some(&self.parser.sppfs),
        )
    }
}
