//! One parse and its options.

use std::sync::atomic::AtomicBool;

use forkline_table::conventions::Choice;
use forkline_table::{Limit, LimitError, Limits};

use super::Parser;
use super::tokens::{TokenCheck, TokenSource};
use crate::engine::{Build, Meter, Options, Pushdown, Recognize, Sink, Stepper, Verdict};
use crate::forest::Storage;
use crate::forest::sppf::Sppf;
use crate::source::Source;
use crate::{Error, Forest, Stats, Token, choice};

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
    options: &'a Options,
    limits: Limits,
    cancel: Option<&'a AtomicBool>,
    counts_forks: bool,
    chooses: bool,
    most_steps: u64,
}

impl<'a> Run<'a> {
    pub(super) fn new(parser: &'a Parser) -> Self {
        Self {
            parser,
            options: &parser.engine.options,
            limits: parser.limits,
            cancel: None,
            counts_forks: false,
            chooses: true,
            most_steps: u64::MAX,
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

    /// Cancels the parse after about this many steps, for a parse that is only a trial. This is outside
    /// the compatibility promise.
    #[doc(hidden)]
    pub fn give_up_after(self, most_steps: u64) -> Self {
        Self { most_steps, ..self }
    }

    /// Leaves out the choices that are made in the forest. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn before_choices(self) -> Self {
        Self {
            chooses: false,
            ..self
        }
    }

    /// Every reading of `text`.
    pub fn parse(&self, text: &'a str) -> Result<Forest<'a>, Error> {
        self.check_size(text)?;
        if let Some(forest) = self.parse_without_scanner(text) {
            return Ok(forest);
        }
        self.parser
            .with_source(text, |source| self.build(source, Some(text)))
    }

    /// Every reading of tokens from your own lexer.
    pub fn parse_tokens(&self, tokens: &[Token]) -> Result<Forest<'a>, Error> {
        let check = self.token_check();
        self.build(&mut TokenSource { tokens, check }, None)
    }

    /// Checks `text` without building a forest.
    pub fn recognize(&self, text: &str) -> Result<Stats, Error> {
        self.check_size(text)?;
        if let Some(stats) = self
            .pushdown()
            .and_then(|it| it.recognize(text, self.meter()))
        {
            return Ok(stats);
        }
        self.parser
            .with_source(text, |source| self.check(source, Some(text)))
    }

    /// Checks tokens from your own lexer without building a forest.
    pub fn recognize_tokens(&self, tokens: &[Token]) -> Result<Stats, Error> {
        let check = self.token_check();
        self.check(&mut TokenSource { tokens, check }, None)
    }

    pub(super) fn check(
        &self,
        source: &mut impl Source,
        text: Option<&str>,
    ) -> Result<Stats, Error> {
        match self.parser.grammar().conventions().choice {
            // Only the forest shows an ambiguity that is left.
            Choice::PriorityOrRejection => Ok(self.build(source, text)?.stats().clone()),
            _ => {
                let stats = self.drive(&mut Recognize, source, text)?;
                if source.doubts().is_some_and(|doubts| !doubts.is_empty()) {
                    self.build(source, text)?;
                }
                Ok(stats)
            }
        }
    }

    pub(crate) fn token_check(&self) -> TokenCheck {
        TokenCheck::new(self.parser.grammar(), &self.limits)
    }

    pub(crate) fn check_size(&self, text: &str) -> Result<(), Error> {
        Ok(self.limits.check(Limit::InputSize, text.len() as u64)?)
    }

    pub(crate) fn meter(&self) -> Meter<'a> {
        let mut meter = Meter::new(self.limits, self.cancel, self.counts_forks);
        meter.wants_every_reading = !self.chooses;
        meter.giving_up_after(self.most_steps)
    }

    /// Runs the parser's driver. A rejection is an error.
    pub(super) fn drive(
        &self,
        sink: &mut impl Sink,
        source: &mut impl Source,
        text: Option<&str>,
    ) -> Result<Stats, Error> {
        let Parser { engine, driver, .. } = self.parser;
        match engine.parse(self.options, *driver, self.meter(), sink, source)? {
            (Verdict::Accepted, stats) => Ok(stats),
            (Verdict::Rejected(stuck), _) => {
                let grammar = self.parser.grammar();
                Err(Error::rejected(
                    stuck.into_rejection(grammar, source, text, None)?,
                    grammar,
                ))
            }
        }
    }

    /// The forest of a source's tokens.
    pub(crate) fn build(
        &self,
        source: &mut impl Source,
        text: Option<&'a str>,
    ) -> Result<Forest<'a>, Error> {
        let (sppf, stats) = self.sppf(source, text)?;
        self.choose(sppf, stats, source, text)
    }

    /// The forest of an accepted source, after the choices that the grammar's tool makes in it.
    pub(super) fn choose(
        &self,
        sppf: Sppf,
        stats: Stats,
        source: &mut impl Source,
        text: Option<&'a str>,
    ) -> Result<Forest<'a>, Error> {
        let forest = choice::noignore::apply(self.forest(sppf, stats, text), source)?;
        if !self.chooses {
            return Ok(forest);
        }
        choice::apply(self.parser.table(), forest, source, self.meter())
    }

    fn sppf(&self, source: &mut impl Source, text: Option<&str>) -> Result<(Sppf, Stats), Error> {
        let mut builder = self.builder();
        let outcome = match self.drive(&mut builder, source, text) {
            // The buffers may be huge, so they are not kept.
            Err(error) if error.rejection().is_none() => return Err(error),
            outcome => outcome,
        };
        let sppf = self.take_sppf(builder);
        match outcome {
            Ok(stats) => Ok((sppf, stats)),
            Err(rejection) => {
                self.parser.sppfs.give(sppf);
                Err(rejection)
            }
        }
    }

    /// Takes a builder's forest, and keeps its buffers for the next parse.
    pub(super) fn take_sppf(&self, mut builder: Build) -> Sppf {
        let sppf = std::mem::take(&mut builder.sppf);
        self.parser.builders.give(builder);
        sppf
    }

    /// The SPPF of a text for which this run has left an ambiguous trellis.
    pub(crate) fn sppf_of_sentence(mut self, text: &str) -> Result<Sppf, LimitError> {
        self.options = self
            .pushdown()
            .map_or(self.options, |it| &it.bounded_options);
        let built = self
            .parser
            .with_source(text, |source| self.sppf(source, Some(text)));
        built.map(|(sppf, _)| sppf).map_err(|error| {
            let limit = error.limit();
            limit.expect("the text is a sentence, and the run has no flag to cancel it")
        })
    }

    /// The pushdown automaton, unless the other paths' forks or steps are to be counted.
    fn pushdown(&self) -> Option<&'a Pushdown> {
        let counts = self.counts_forks || self.most_steps != u64::MAX;
        self.parser.pushdown.as_ref().filter(|_| !counts)
    }

    /// The forest that the pushdown automaton makes, unless it gives up.
    pub(crate) fn parse_without_scanner(&self, text: &'a str) -> Option<Forest<'a>> {
        let (trellis, mut stats) = self.pushdown()?.parse(text, self.meter())?;
        stats.forest_nodes = trellis.path.len() as u64;
        stats.forest_bytes = trellis.bytes() as u64;
        let (parser, pool) = (self.parser, Some(&self.parser.sppfs));
        let storage = Storage::deferred(trellis, *self);
        Some(Forest::new(
            parser,
            Some(text),
            storage,
            stats,
            self.limits,
            pool,
        ))
    }

    pub(super) fn builder(&self) -> Build {
        let (engine, sppfs) = (&self.parser.engine, &self.parser.sppfs);
        let (mut builder, break_even) =
            (self.parser.builders.take(), engine.options.run_break_even);
        builder.reset(sppfs.take(), engine.table().uses_precedence(), break_even);
        builder
    }

    /// A parse that its caller drives a level at a time.
    pub(crate) fn stepper<S: Sink>(&self, sink: S) -> Stepper<'a, S> {
        let engine = &self.parser.engine;
        engine.stepper(&engine.options, self.meter(), sink)
    }

    /// One for the search for repairs. Ties between those go by the order of the stack graph's nodes, which
    /// wide levels would change.
    pub(crate) fn searching_stepper(&self) -> Stepper<'a, Recognize> {
        let (engine, mut options) = (&self.parser.engine, self.parser.engine.options);
        options.wide_nodes = usize::MAX;
        engine.stepper(&options, self.meter(), Recognize)
    }

    pub(super) fn forest(&self, sppf: Sppf, mut stats: Stats, text: Option<&'a str>) -> Forest<'a> {
        stats.forest_nodes = (sppf.entries.len() + sppf.nodes.len()) as u64;
        stats.forest_alternatives = sppf.alternatives();
        stats.forest_bytes = sppf.bytes() as u64;
        let (parser, pool) = (self.parser, Some(&self.parser.sppfs));
        Forest::new(parser, text, sppf, stats, self.limits, pool)
    }
}
