//! The options of a parser.

use forkline_table::{Action, Grammar, Limits, Table, TableKind, Tool};

use super::Parser;
use crate::engine::{Engine, Options, Pushdown};
use crate::scanner::Scanner;
use crate::{Error, ErrorKind, Lexer};

/// The algorithm that runs the table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Driver {
    /// Forks on conflicts, and so takes any grammar.
    #[default]
    Glr,
    /// Plain LR, the baseline for GLR's cost. It refuses a table with conflicts.
    Lr,
    /// A textbook GLR with no accelerators, to learn from and to check [`Glr`](Self::Glr) against. It
    /// gives the same answers, far more slowly, and builds a forest even to recognise. Only where
    /// precedence meets several tokenisations can it list the derivations in another order. A push
    /// parser, [`Parser::observe`] and the search for repairs use `Glr` whatever the driver.
    Reference,
}

/// Builds a [`Parser`] with other than the default options.
///
/// ```
/// use forkline::{Driver, ErrorKind, Grammar, Parser, TableKind};
///
/// let grammar = Grammar::read("S -> L = R | R; L -> * R | id; R -> L")?;
/// let plain = Parser::builder(&grammar).driver(Driver::Lr);
/// assert!(plain.clone().kind(TableKind::Lalr).build().is_ok());
/// assert_eq!(plain.kind(TableKind::Slr).build().unwrap_err().kind(), ErrorKind::Conflicts);
/// # Ok::<(), forkline::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ParserBuilder {
    grammar: Grammar,
    tool: Option<Tool>,
    kind: TableKind,
    precedence: bool,
    lexer: Option<Lexer>,
    indent: bool,
    driver: Driver,
    options: Options,
    limits: Limits,
}

impl ParserBuilder {
    pub(super) fn new(grammar: &Grammar) -> Self {
        Self {
            grammar: grammar.clone(),
            tool: None,
            kind: TableKind::default(),
            precedence: true,
            lexer: None,
            indent: false,
            driver: Driver::default(),
            options: Options::TUNED,
            limits: Limits::new(),
        }
    }

    /// Gives the one answer that `tool` gives, in place of every reading: a forest with one derivation,
    /// or a rejection, also where the tool loses a sentence.
    ///
    /// The parser's grammar is then [`Grammar::like`]'s, whose errors [`build`](Self::build) has too. It
    /// also fails where the tool refuses a conflict, and if a [`lexer`](Self::lexer) is chosen for Lark.
    ///
    /// ```
    /// use forkline::{Grammar, Parser, Tool};
    ///
    /// let grammar = Grammar::read("start: e\n?e: e \"-\" e | /[0-9]/")?;
    /// assert_eq!(Parser::new(&grammar)?.parse("8-2-1")?.count()?, 2);
    ///
    /// let tree = |tool| -> Result<String, forkline::Error> {
    ///     let parser = Parser::builder(&grammar).like(tool).build()?;
    ///     Ok(parser.parse("8-2-1")?.tree()?.to_string())
    /// };
    /// assert_eq!(tree(Tool::Lark)?, "(start (e (e 8 2) 1))");
    /// assert_eq!(tree(Tool::LarkLalr)?, "(start (e 8 (e 2 1)))");
    /// # Ok::<(), forkline::Error>(())
    /// ```
    pub fn like(self, tool: Tool) -> Self {
        Self {
            tool: Some(tool),
            ..self
        }
    }

    /// The kind of table; LALR(1) by default. A [`Tool`] that has an LR table keeps its own kind.
    pub fn kind(self, kind: TableKind) -> Self {
        Self { kind, ..self }
    }

    /// Whether the grammar's precedence declarations settle conflicts, as they do by default.
    pub fn precedence(self, precedence: bool) -> Self {
        Self { precedence, ..self }
    }

    /// How text is cut into tokens. The default goes by the grammar's notation.
    pub fn lexer(self, lexer: Lexer) -> Self {
        Self {
            lexer: Some(lexer),
            ..self
        }
    }

    /// Whether indentation becomes `_INDENT` and `_DEDENT` tokens.
    pub fn indent(self, indent: bool) -> Self {
        Self { indent, ..self }
    }

    /// The algorithm; GLR by default.
    pub fn driver(self, driver: Driver) -> Self {
        Self { driver, ..self }
    }

    /// Whether GLR runs as plain LR while nothing forks. Turning it off changes only the speed.
    pub fn fast_path(mut self, fast_path: bool) -> Self {
        self.options.deterministic = fast_path;
        self.options.unmerged = fast_path;
        self
    }

    /// For the project's tests and benchmarks. It is outside the promise of compatibility.
    #[doc(hidden)]
    pub fn engine_options(self, options: Options) -> Self {
        Self { options, ..self }
    }

    /// The limits for the table, the scanner and every parse.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Builds the table and the scanner.
    pub fn build(self) -> Result<Parser, Error> {
        let grammar = match self.tool {
            Some(tool) => self.grammar.like(tool)?,
            None => self.grammar,
        };
        let table = Table::builder(&grammar)
            .kind(self.kind)
            .precedence(self.precedence)
            .limits(self.limits)
            .build()?;
        table.refusal()?;
        if self.driver == Driver::Lr {
            refuse_conflicts(&table)?;
        }
        let inlines = self.options.inline_lookaround;
        let scanner = Scanner::new(&table, self.lexer, self.indent, inlines, &self.limits)?;
        let spellings = scanner.spellings().filter(|_| self.driver == Driver::Glr);
        Ok(Parser {
            pushdown: spellings.and_then(|it| Pushdown::new(&table, it, &self.options)),
            scanner,
            engine: Engine::new(table, self.options, &self.limits),
            driver: self.driver,
            limits: self.limits,
            builders: Default::default(),
            scan_caches: Default::default(),
            sppfs: Default::default(),
        })
    }
}

fn refuse_conflicts(table: &Table) -> Result<(), Error> {
    const NAMED: usize = 20;
    let counts = table.conflict_counts();
    let (shift_reduce, reduce_reduce) = (counts.shift_reduce(), counts.reduce_reduce());
    if shift_reduce + reduce_reduce == 0 {
        return Ok(());
    }
    let mut message = format!(
        "plain LR cannot run a table with conflicts \
         ({shift_reduce} shift/reduce, {reduce_reduce} reduce/reduce):"
    );
    let mut conflicts = table.conflicts();
    for conflict in conflicts.by_ref().take(NAMED) {
        let spell = |action| match action {
            Action::Shift(state) => format!("shift to state {state}"),
            Action::Reduce(rule) => format!("reduce by rule {}", table.grammar().rule_number(rule)),
            _ => "accept".to_owned(),
        };
        let actions: Vec<String> = table
            .actions(conflict.state(), conflict.terminal())
            .map(spell)
            .collect();
        let terminal = table.grammar().name(conflict.terminal());
        message += &format!(
            "\n  state {} on {terminal:?}: {}",
            conflict.state(),
            actions.join(", or ")
        );
    }
    if conflicts.next().is_some() {
        message += "\n  and more";
    }
    Err(Error::new(ErrorKind::Conflicts, message))
}
