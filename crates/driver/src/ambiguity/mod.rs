//! Finding a grammar's ambiguities, and explaining its conflicts.
//!
//! Ambiguity is undecidable, so a [`Search`] has a budget. It counts steps, and its results repeat.
//! Sentences are sequences of terminals, and derivations are those that the parser's table accepts,
//! after precedence.
//!
//! ```
//! use forkline::ambiguity::{Outcome, Search};
//! use forkline::{Grammar, Parser};
//!
//! let parser = Parser::new(&Grammar::read("S -> if S | if S else S | go")?)?;
//! let Outcome::Ambiguous(finding) = Search::new(&parser).shortest()? else { panic!() };
//! assert_eq!(finding.text(), Some("if if go else go"));
//! # Ok::<(), forkline::Error>(())
//! ```

mod bounds;
mod clashes;
mod explain;
mod finding;
mod overlap;
mod pairs;
mod rounds;
mod space;
mod stacks;
mod suggestion;

use std::collections::BTreeMap;

use forkline_table::TableKind;

use crate::generate::Speller;
use crate::language::length::{HUGE, NEVER};
use crate::{Error, Parser};
use clashes::{Stronger, clashes, depends_on_kind};
pub use explain::{Cause, Explanation, Verdict};
pub use finding::{Finding, Parting};
pub use overlap::Overlap;
use pairs::Seed;
use rounds::{Job, ROUNDS, Rounds};
pub use suggestion::Suggestion;

/// The result of [`Search::shortest`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Outcome<'p> {
    /// A sentence has two derivations, or infinitely many.
    Ambiguous(Finding<'p>),
    /// No sentence has.
    Unambiguous(Proof),
    /// No sentence of up to this many terminals has; `None` if the steps ran out at once.
    NoneFound(Option<usize>),
}

/// Why no sentence has two derivations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Proof {
    /// The table of this kind has no conflict.
    Table(TableKind),
    /// There are conflicts, but every way to follow both actions of one comes to a dead end.
    Exhaustion,
}

/// The options of a search in one parser's table.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Search<'p> {
    parser: &'p Parser,
    steps: u64,
    max_length: u32,
}

impl<'p> Search<'p> {
    /// A search of two million steps, for sentences of any length.
    pub fn new(parser: &'p Parser) -> Self {
        Self {
            parser,
            steps: 2_000_000,
            max_length: NEVER,
        }
    }

    /// The budget. A step takes about a hundred bytes.
    pub fn max_steps(self, steps: u64) -> Self {
        let steps = steps.min(HUGE.into());
        Self { steps, ..self }
    }

    /// Looks only at sentences of up to this many terminals.
    pub fn max_length(self, terminals: usize) -> Self {
        let max_length = terminals.min(HUGE as usize - 1) as u32;
        Self { max_length, ..self }
    }

    /// The shortest sentence with two derivations. It never holds Yacc's `error`.
    pub fn shortest(&self) -> Result<Outcome<'p>, Error> {
        let table = self.parser.table();
        let has_conflict = |&state: &_| table.conflicts_in(state).next().is_some();
        let seed = |state| Seed { state, clash: None };
        let seeds: Vec<Seed> = table.states().filter(has_conflict).map(seed).collect();
        if seeds.is_empty() {
            return Ok(Outcome::Unambiguous(Proof::Table(table.kind())));
        }
        let mut rounds = Rounds::new(*self, table.grammar().error_terminal());
        let mut job = Job::new(seeds);
        // Most ambiguities cost less than an LR(1) table.
        rounds.run([&mut job], (16, false))?;
        if job.finding.is_none() && !depends_on_kind(table) {
            for kind in [TableKind::Lalr, TableKind::Lr1] {
                let stronger = Stronger::new(table, kind, self.parser.limits());
                if stronger.is_some_and(|stronger| !stronger.has_conflicts()) {
                    return Ok(Outcome::Unambiguous(Proof::Table(kind)));
                }
            }
        }
        for round in [(8, true), (1, false)] {
            rounds.run([&mut job], round)?;
        }
        Ok(match job.finding {
            Some(finding) => Outcome::Ambiguous(finding.spelt(&mut Speller::new(self.parser)?)?),
            None if job.not_below == NEVER => Outcome::Unambiguous(Proof::Exhaustion),
            None => Outcome::NoneFound(self.searched(job.not_below)),
        })
    }

    /// A shortest ambiguous sentence for each [cause](Cause) of conflicts where one is found,
    /// shortest first. None holds Yacc's `error`, and no two are the same.
    pub fn each_cause(&self) -> Result<Vec<Finding<'p>>, Error> {
        let table = self.parser.table();
        let mut seeds: BTreeMap<_, Vec<Seed>> = BTreeMap::new();
        for clash in clashes(table).0 {
            seeds.entry(clash.actions).or_default().push(clash.seed());
        }
        let mut jobs: Vec<Job> = seeds.into_values().map(Job::new).collect();
        if jobs.is_empty() {
            return Ok(Vec::new());
        }
        let mut rounds = Rounds::new(*self, table.grammar().error_terminal());
        for round in ROUNDS {
            rounds.run(&mut jobs, round)?;
        }
        let mut findings: Vec<Finding> = jobs.into_iter().filter_map(|job| job.finding).collect();
        findings.sort_by_cached_key(|found| (found.terminals().len(), found.terminals().to_vec()));
        findings.dedup_by(|a, b| a.terminals() == b.terminals() && a.parting() == b.parting());
        let mut speller = Speller::new(self.parser)?;
        (findings.into_iter().map(|found| found.spelt(&mut speller))).collect()
    }

    /// Every conflict, with a verdict. Here `error` counts as a terminal, as it does in the table.
    ///
    /// ```
    /// use forkline::ambiguity::{Search, Verdict};
    /// use forkline::{Grammar, Parser, TableKind};
    ///
    /// let grammar = Grammar::read("S -> L = R | R; L -> * R | id; R -> L")?;
    /// let parser = Parser::builder(&grammar).kind(TableKind::Slr).build()?;
    /// let explanation = Search::new(&parser).explain()?;
    /// assert!(matches!(explanation.causes()[0].verdict(), Verdict::Artifact(TableKind::Lalr)));
    /// # Ok::<(), forkline::Error>(())
    /// ```
    pub fn explain(&self) -> Result<Explanation<'p>, Error> {
        if self.parser.table().conflicts().next().is_none() {
            return Ok(Explanation::default());
        }
        explain::explain(*self)
    }

    /// Two terminals between which the lexer does not choose, if a sample of each terminal shows any.
    pub fn overlap(&self) -> Result<Option<Overlap>, Error> {
        let found = Speller::new(self.parser)?.overlap()?;
        Ok(found.map(|(terminals, text)| Overlap { terminals, text }))
    }

    /// The longest length that is exhausted, if no finding is shorter than `not_below`.
    fn searched(&self, not_below: u32) -> Option<usize> {
        Some(not_below.checked_sub(1)?.min(self.max_length) as usize)
    }
}
