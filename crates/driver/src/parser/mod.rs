//! The public face of the drivers.

mod builder;
mod completion;
mod push;
mod resume;
mod run;
mod scan;
mod stack_graph;
mod tokens;
mod words;

pub use builder::{Driver, ParserBuilder};
pub use completion::Completion;
use forkline_table::{Grammar, Limits, Table};
pub use push::{Checkpoint, PushParser};
pub use run::Run;
pub use scan::Scan;
pub use stack_graph::{StackEdge, StackGraph, StackLevel, StackNode, StackNodeId, StackStep};
pub(crate) use tokens::TokenSource;

use crate::engine::{Build, Engine, Pushdown};
use crate::forest::sppf::Sppf;
use crate::pool::Pool;
use crate::scanner::{Outmatched, ScanCache, Scanner, TextSource};
use crate::{Error, Forest, Lexer, Stats, Token, source};

/// A grammar's table and scanner, ready for any number of inputs on any number of threads.
///
/// It keeps the buffers of finished parses and of dropped forests, and uses them again.
///
/// ```
/// use forkline::{Grammar, Parser};
///
/// let parser = Parser::new(&Grammar::read("E -> E + E | n")?)?;
/// assert_eq!(parser.parse("n + n + n + n")?.count()?, 5);
///
/// let error = parser.parse("n + + n").unwrap_err();
/// assert_eq!(error.to_string(), r#"line 1, column 5: found "+", expected "n""#);
/// # Ok::<(), forkline::Error>(())
/// ```
pub struct Parser {
    engine: Engine,
    scanner: Scanner,
    pushdown: Option<Pushdown>,
    driver: Driver,
    limits: Limits,
    builders: Pool<Build>,
    scan_caches: Pool<Box<ScanCache>>,
    sppfs: Pool<Sppf>,
}

impl Parser {
    /// A GLR parser on an LALR(1) table.
    pub fn new(grammar: &Grammar) -> Result<Self, Error> {
        Self::builder(grammar).build()
    }

    /// A parser with other options.
    pub fn builder(grammar: &Grammar) -> ParserBuilder {
        ParserBuilder::new(grammar)
    }

    /// Its grammar.
    pub fn grammar(&self) -> &Grammar {
        self.table().grammar()
    }

    /// Its table.
    pub fn table(&self) -> &Table {
        self.engine.table()
    }

    /// How it cuts text into tokens. For a [`Tool`](crate::Tool) with a lexer of its own, the nearest.
    pub fn lexer(&self) -> Lexer {
        self.scanner.lexer()
    }

    /// The terminals that lose to a longer match of a lower priority, as they would not in Lark.
    /// This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn outmatched(&self) -> Vec<Outmatched> {
        self.scanner.outmatched()
    }

    /// The terminals for running text that lose to a longer match of ignored text. This is outside the
    /// compatibility promise.
    #[doc(hidden)]
    pub fn outmatched_by_ignored_text(&self) -> Vec<Outmatched> {
        self.scanner.outmatched_by_ignored_text()
    }

    /// The tokens of `text` up to any that no rule matches, if the grammar has a lexer that takes no notice
    /// of the parser. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn tokens(&self, text: &str) -> Result<Option<Vec<Token>>, Error> {
        self.run().check_size(text)?;
        let has_lexer = self.grammar().lexer_rules().is_some();
        let read = || self.with_source(text, |source| source::all_tokens(source));
        has_lexer.then(read).transpose()
    }

    /// Every reading of `text`.
    pub fn parse<'a>(&'a self, text: &'a str) -> Result<Forest<'a>, Error> {
        self.run().parse(text)
    }

    /// Every reading of tokens from your own lexer.
    pub fn parse_tokens(&self, tokens: &[Token]) -> Result<Forest<'_>, Error> {
        self.run().parse_tokens(tokens)
    }

    /// Checks `text` without building a forest, in memory for the live stack only.
    pub fn recognize(&self, text: &str) -> Result<Stats, Error> {
        self.run().recognize(text)
    }

    /// Checks tokens from your own lexer without building a forest.
    pub fn recognize_tokens(&self, tokens: &[Token]) -> Result<Stats, Error> {
        self.run().recognize_tokens(tokens)
    }

    /// The whole stack graph of a parse of `text`, whether or not that accepts it.
    pub fn observe(&self, text: &str) -> Result<StackGraph, Error> {
        self.run().observe(text)
    }

    /// What may follow `prefix`.
    pub fn complete(&self, prefix: &str) -> Result<Completion, Error> {
        self.run().complete(prefix)
    }

    /// A parse that is fed one token at a time.
    pub fn push(&self) -> PushParser<'_> {
        self.run().push()
    }

    /// A parse that can be cancelled or has limits of its own.
    pub fn run(&self) -> Run<'_> {
        Run::new(self)
    }

    pub(crate) fn limits(&self) -> Limits {
        self.limits
    }

    pub(crate) fn scanner(&self) -> &Scanner {
        &self.scanner
    }

    /// An empty forest, in the room of an old one.
    pub(crate) fn spare_sppf(&self) -> Sppf {
        let mut sppf = self.sppfs.take();
        sppf.clear();
        sppf
    }

    /// Lends the tokens of `text`.
    pub(crate) fn with_source<T>(
        &self,
        text: &str,
        work: impl FnOnce(&mut TextSource<'_>) -> T,
    ) -> T {
        let mut cache = self.scan_caches.take();
        let result = work(&mut self.scanner.source(&mut cache, text));
        self.scan_caches.give(cache);
        result
    }
}

impl std::fmt::Debug for Parser {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Parser")
            .field("kind", &self.table().kind())
            .field("states", &self.table().states().len())
            .field("lexer", &self.lexer())
            .field("driver", &self.driver)
            .finish_non_exhaustive()
    }
}
