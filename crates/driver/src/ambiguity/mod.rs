//! Finding a grammar's ambiguities, and explaining its conflicts.
//!
//! Ambiguity is undecidable, so a [`Search`] has a budget. It counts steps, and its results repeat.
//! Sentences are sequences of terminals, and derivations are those that the parser's table accepts,
//! after precedence. If the parser makes a [`Tool`](crate::Tool)'s choices, an ambiguity that those
//! settle does not count.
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

mod blame;
mod bounds;
mod clashes;
mod explain;
mod finding;
mod listing;
mod losses;
mod operators;
mod overlap;
mod pairs;
mod rounds;
mod space;
mod stacks;
mod suggestion;
mod ties;

use std::collections::BTreeMap;

use forkline_table::TableKind;
use forkline_table::conventions::{Choice, Grouping};

use crate::generate::Speller;
use crate::language::length::{HUGE, NEVER};
use crate::{Error, Parser};
use clashes::{Stronger, clashes, depends_on_kind};
pub use explain::{Cause, Explanation, Verdict};
pub use finding::{Finding, Parting};
#[doc(hidden)]
pub use losses::{Loss, Settlement};
pub use overlap::Overlap;
use pairs::Seed;
use rounds::{Job, ROUNDS, Rounds};
pub use suggestion::{Placement, Suggestion};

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
    /// The parser's tool takes one derivation of any sentence.
    Choice,
    /// The grammar has finitely many sentences, and priorities leave one derivation of each.
    Enumeration,
}

/// The options of a search in one parser's table.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Search<'p> {
    parser: &'p Parser,
    steps: u64,
    max_length: u32,
    priorities: bool,
}

impl<'p> Search<'p> {
    /// A search of two million steps, for sentences of any length.
    pub fn new(parser: &'p Parser) -> Self {
        // The grouping of operators narrows a forest as priorities do.
        let groups = parser.table().grouping() != Grouping::None;
        Self {
            parser,
            steps: 2_000_000,
            max_length: NEVER,
            priorities: groups
                || parser.grammar().conventions().choice == Choice::PriorityOrRejection,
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

    /// Whether only the derivations count that [`Forest::prioritized`](crate::Forest::prioritized)
    /// keeps. By default all do, unless the parser's tool goes by priorities itself.
    /// [`explain`](Self::explain) is about the table, and takes no notice of them.
    ///
    /// ```
    /// use forkline::ambiguity::{Outcome, Search};
    /// use forkline::{Grammar, Parser};
    ///
    /// let parser = Parser::new(&Grammar::read("start: a | b\na.2: \"x\"\nb: \"x\"")?)?;
    /// let search = Search::new(&parser);
    /// assert!(matches!(search.shortest()?, Outcome::Ambiguous(_)));
    /// assert!(matches!(search.priorities(true).shortest()?, Outcome::Unambiguous(_)));
    /// # Ok::<(), forkline::Error>(())
    /// ```
    pub fn priorities(self, priorities: bool) -> Self {
        let priorities = priorities || Self::new(self.parser).priorities;
        Self { priorities, ..self }
    }

    fn every_reading(&self) -> Self {
        Self {
            priorities: false,
            ..*self
        }
    }

    fn always_chooses(&self) -> bool {
        let choice = self.parser.grammar().conventions().choice;
        matches!(choice, Choice::PriorityThenOrder | Choice::Least)
    }

    /// The shortest sentence with two derivations. It never holds Yacc's `error`.
    pub fn shortest(&self) -> Result<Outcome<'p>, Error> {
        if self.always_chooses() {
            return Ok(Outcome::Unambiguous(Proof::Choice));
        }
        if self.priorities {
            return ties::shortest(*self);
        }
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
        let mut jobs = self.job_for_each_cause();
        if jobs.is_empty() || self.always_chooses() {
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

    fn job_for_each_cause(&self) -> Vec<Job<Finding<'p>>> {
        let mut seeds: BTreeMap<_, Vec<Seed>> = BTreeMap::new();
        for clash in clashes(self.parser.table()).0 {
            seeds.entry(clash.actions).or_default().push(clash.seed());
        }
        seeds.into_values().map(Job::new).collect()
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
        explain::explain(self.every_reading())
    }

    /// The conflicts that `tool` settles in its table, and how many more were not looked at. The
    /// search's own parser must have the same table before those choices. This is outside the
    /// compatibility promise.
    #[doc(hidden)]
    pub fn settlements(&self, tool: &'p Parser) -> Result<(Vec<Settlement<'p>>, usize), Error> {
        losses::settlements(self.every_reading(), tool)
    }

    /// Two terminals between which the lexer does not choose, if a sample of each terminal shows any.
    pub fn overlap(&self) -> Result<Option<Overlap>, Error> {
        if self.always_chooses() || self.parser.grammar().conventions().choice.is_in_table() {
            return Ok(None);
        }
        let found = Speller::new(self.parser)?.overlap()?;
        Ok(found.map(|(terminals, text)| Overlap { terminals, text }))
    }

    /// The longest length that is exhausted, if no finding is shorter than `not_below`.
    fn searched(&self, not_below: u32) -> Option<usize> {
        Some(not_below.checked_sub(1)?.min(self.max_length) as usize)
    }
}
