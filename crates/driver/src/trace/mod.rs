//! Every branch of a parse, step by step, as a course draws it: one plain LR stack for each.
//!
//! A branch follows the textbook table. At a conflict it takes the first action, and each other
//! action starts a branch of its own. A trace always ends, and its accepting branches are exactly
//! the derivations that [`Forest::derivations`](crate::Forest::derivations) lists. Branches never
//! merge, so there can be exponentially many: [`Tracer::max_steps`] bounds the work.
//!
//! ```
//! use forkline::trace::{End, Tracer};
//! use forkline::{Grammar, Parser};
//!
//! let parser = Parser::new(&Grammar::read("S -> aSa | bSb | ε")?)?;
//! let trace = Tracer::new(&parser).trace("abba")?;
//! let accepted = trace.branches().find(|branch| branch.end() == End::Accept).unwrap();
//! let rules: Vec<usize> = accepted.rules().iter().map(|rule| rule.index()).collect();
//! assert_eq!(rules, [1, 2, 3]);
//! assert!(trace.branches().any(|branch| branch.end() == End::Stuck));
//! # Ok::<(), forkline::Error>(())
//! ```

mod growth;
mod lattice;
mod repeat;
mod stacks;
mod walk;

use std::ops::Range;

use forkline_table::{Action, RuleId, StateId, Symbol};

use crate::{Error, Parser, Rejection, Token};
use lattice::Lattice;
use repeat::Repeat;
use stacks::{BranchStacks, CellId};

/// Makes [`Trace`]s.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Tracer<'p> {
    parser: &'p Parser,
    max_steps: usize,
}

impl<'p> Tracer<'p> {
    /// The bound on steps unless another is set.
    pub const DEFAULT_MAX_STEPS: usize = 100_000;

    /// A tracer with this parser's table and scanner.
    pub fn new(parser: &'p Parser) -> Self {
        Self {
            parser,
            max_steps: Self::DEFAULT_MAX_STEPS,
        }
    }

    /// Stops after this many steps, over all branches. One step is always taken.
    pub fn max_steps(mut self, max_steps: usize) -> Self {
        self.max_steps = max_steps;
        self
    }

    /// Traces `text`. A rejected input has a trace too.
    pub fn trace(&self, text: &str) -> Result<Trace, Error> {
        let graph = self.parser.observe(text)?;
        let (table, lattice) = (self.parser.table(), Lattice::new(&graph));
        let walk = |repeat| walk::walk(self.parser, &lattice, repeat, self.max_steps);
        let (mut rejection, mut has_loops) = (graph.rejection().cloned(), false);
        let has_gaps = self.parser.scanner().gaps().is_some();
        if rejection.is_none() && (has_gaps || table.uses_precedence()) {
            match self.parser.run().before_choices().parse(text) {
                Ok(forest) => has_loops = table.uses_precedence() && !forest.loops().is_empty(),
                // Only the forest shows that every reading goes against `%noignore`.
                Err(error) if has_gaps => {
                    rejection = Some(error.rejection().cloned().ok_or(error)?)
                }
                Err(error) => return Err(error),
            }
        }
        let is_restricted = table.uses_precedence() && rejection.is_none();
        let mut trace = if is_restricted && !has_loops {
            walk(Repeat::NonterminalAndState)
        } else {
            walk(Repeat::Nonterminal)
        };
        let accepts = trace.branches().any(|branch| branch.end() == End::Accept);
        if is_restricted && !accepts && !trace.is_truncated {
            trace = walk(Repeat::NonterminalAndState);
        }
        trace.rejection = rejection;
        Ok(trace)
    }
}

/// The branches of one parse.
#[derive(Clone, Debug)]
pub struct Trace {
    stacks: BranchStacks,
    steps: Vec<StepRecord>,
    branches: Vec<BranchRecord>,
    is_truncated: bool,
    /// Whether to accept is to reduce by a written rule.
    is_augmented: bool,
    rejection: Option<Rejection>,
}

#[derive(Clone, Copy, Debug)]
struct StepRecord {
    previous: Option<usize>,
    number: usize,
    top: CellId,
    offset: usize,
    token: Option<Token>,
    action: Option<Action>,
}

#[derive(Clone, Debug)]
struct BranchRecord {
    parent: Option<usize>,
    steps: Range<usize>,
    end: End,
}

impl Trace {
    /// The branches, depth first: each is followed by those that fork from it, latest fork first.
    pub fn branches(&self) -> impl ExactSizeIterator<Item = Branch<'_>> + Clone {
        (0..self.branches.len()).map(|index| Branch { trace: self, index })
    }

    /// Whether [`Tracer::max_steps`] cut it short.
    pub fn is_truncated(&self) -> bool {
        self.is_truncated
    }

    /// Why the input was rejected, if it was. This does not depend on how far the trace got.
    pub fn rejection(&self) -> Option<&Rejection> {
        self.rejection.as_ref()
    }
}

/// How a branch ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum End {
    /// It accepts.
    Accept,
    /// The table has no action for its last step, or `%noignore` forbids a gap in what it has read.
    Stuck,
    /// It reduced to a nonterminal that it already had over the same stretch of input.
    Loop {
        /// The number of the step that had that nonterminal on top.
        back_to: usize,
    },
    /// It came back to a state with a taller stack and nothing read, and the rest of the input
    /// is too short to take the stack down again without a loop.
    Growth {
        /// The number of the step that had that state on top.
        back_to: usize,
    },
    /// [`Tracer::max_steps`] was reached. Only the last branch can end so.
    Unfinished,
}

/// One way through the table, from the start of the input.
#[derive(Clone, Copy, Debug)]
pub struct Branch<'t> {
    trace: &'t Trace,
    index: usize,
}

impl<'t> Branch<'t> {
    /// Its place in [`Trace::branches`].
    pub fn index(self) -> usize {
        self.index
    }

    /// The branch that it forks from, which chose otherwise at this one's first step.
    pub fn parent(self) -> Option<Self> {
        let index = self.trace.branches[self.index].parent?;
        Some(Self { index, ..self })
    }

    /// Its own steps, from its fork on. There is at least one.
    pub fn steps(self) -> impl DoubleEndedIterator<Item = Step<'t>> + ExactSizeIterator {
        let trace = self.trace;
        let records = &trace.steps[trace.branches[self.index].steps.clone()];
        records.iter().map(move |record| Step { trace, record })
    }

    /// How it ends.
    pub fn end(self) -> End {
        self.trace.branches[self.index].end
    }

    /// All its actions, with those before its fork.
    pub fn actions(self) -> Vec<Action> {
        let mut actions: Vec<Action> = self.actions_backwards().collect();
        actions.reverse();
        actions
    }

    /// Its reductions from last to first. If it accepts, that is its rightmost derivation.
    pub fn rules(self) -> Vec<RuleId> {
        let rule = |action| match action {
            Action::Reduce(rule) => Some(rule),
            Action::Accept if self.trace.is_augmented => Some(RuleId::START),
            _ => None,
        };
        self.actions_backwards().filter_map(rule).collect()
    }

    fn actions_backwards(self) -> impl Iterator<Item = Action> {
        let steps = &self.trace.steps;
        let last = &steps[self.trace.branches[self.index].steps.end - 1];
        std::iter::successors(Some(last), |step| Some(&steps[step.previous?]))
            .filter_map(|step| step.action)
    }
}

/// A stack, a place in the input, and what a branch does there.
#[derive(Clone, Copy, Debug)]
pub struct Step<'t> {
    trace: &'t Trace,
    record: &'t StepRecord,
}

impl<'t> Step<'t> {
    /// Its number from 1, counted along its branch from the start of the input.
    pub fn number(self) -> usize {
        self.record.number
    }

    /// The state on top.
    pub fn state(self) -> StateId {
        self.trace.stacks[self.record.top].state
    }

    /// The stack from the top down, without the start state at the bottom.
    pub fn stack(self) -> impl Iterator<Item = (Symbol, StateId)> + use<'t> {
        let cells = self.trace.stacks.downwards(self.record.top);
        cells.filter_map(|cell| Some((cell.symbol?, cell.state)))
    }

    /// Where the input that has not been shifted starts.
    pub fn offset(self) -> usize {
        self.record.offset
    }

    /// The lookahead; `None` where no token that could go on stands.
    pub fn token(self) -> Option<Token> {
        self.record.token
    }

    /// The action; `None` in the last step of a branch that is stuck or loops.
    pub fn action(self) -> Option<Action> {
        self.record.action
    }
}
