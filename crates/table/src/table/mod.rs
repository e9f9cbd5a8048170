//! LR tables that keep every conflict.
//!
//! Every kind starts from the LR(0) automaton (`lr0`, built from `stems`). `lalr` or `lr1` adds
//! lookaheads, and `precedence` then takes actions away, as do a tool's `choices`. No step stores a cell for each state and
//! terminal: a state has two shared `rows` of transitions, and a shared set for each reduction.

mod actions;
mod builder;
mod choices;
mod items;
mod lalr;
mod lr0;
mod lr1;
mod operators;
mod precedence;
mod rows;
mod sources;
mod states;
mod stems;
mod terminal_set;

use std::fmt;
use std::sync::{Arc, OnceLock};

pub use actions::{Action, Actions, Conflict, ConflictCounts};
pub use builder::TableBuilder;
pub use items::Item;
pub use sources::LookaheadSource;
pub use terminal_set::TerminalSet;

use crate::conventions::Grouping;
use crate::{Analysis, Grammar, LimitError, NonterminalId, RuleId, StateId, Symbol, TerminalId};

/// How a table decides on which terminals to reduce. Each kind has no conflict that the one before
/// it lacks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TableKind {
    /// On every terminal.
    Lr0,
    /// On FOLLOW of the rule's left side.
    Slr,
    /// On what can follow the rule in this LR(0) state.
    #[default]
    Lalr,
    /// Canonical LR(1): states are split until their lookaheads are exact.
    Lr1,
}

/// `LR(0)`, `SLR(1)`, `LALR(1)` or `LR(1)`.
impl fmt::Display for TableKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Lr0 => "LR(0)",
            Self::Slr => "SLR(1)",
            Self::Lalr => "LALR(1)",
            Self::Lr1 => "LR(1)",
        })
    }
}

/// The ACTION and GOTO table of a grammar, as a textbook draws it: no state after `$end`, no default
/// reductions, and every conflict kept. Cloning is cheap.
///
/// States are numbered breadth-first from 0, nonterminal transitions before shifts. Methods that take
/// a state expect one of this table, and panic like a slice on any other.
///
/// ```
/// use forkline_table::{Grammar, Table, TableKind};
///
/// let grammar: Grammar = "S -> aSa | bSb | ε".parse()?;
/// let table = Table::new(&grammar, TableKind::Lalr)?;
/// assert_eq!(table.states().len(), 8);
///
/// let conflict = table.conflicts().next().unwrap();
/// let cell: Vec<String> = conflict.actions().map(|action| action.to_string()).collect();
/// assert_eq!(grammar.name(conflict.terminal()), "a");
/// assert_eq!(cell, ["s2", "r3"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Table(Arc<Parts>);

struct Parts {
    grammar: Grammar,
    analysis: Analysis,
    kind: TableKind,
    stems: stems::Stems,
    kernels: lr0::Kernels,
    states: states::States,
    transitions: rows::Transitions,
    /// What the set ids in `states` stand for.
    sets: Vec<TerminalSet>,
    uses_precedence: bool,
    uses_declared_precedence: bool,
    grouping: Grouping,
    conflict_counts: OnceLock<ConflictCounts>,
    nearest_sources: OnceLock<Vec<Option<StateId>>>,
    predecessors: OnceLock<rows::Predecessors>,
}

impl Table {
    /// The table of this kind, with the grammar's precedence and the default limits.
    pub fn new(grammar: &Grammar, kind: TableKind) -> Result<Self, LimitError> {
        Self::builder(grammar).kind(kind).build()
    }

    /// Starts on a table with other options.
    pub fn builder(grammar: &Grammar) -> TableBuilder {
        TableBuilder::new(grammar)
    }

    /// Its grammar.
    #[inline]
    pub fn grammar(&self) -> &Grammar {
        &self.0.grammar
    }

    /// The analysis of its grammar.
    #[inline]
    pub fn analysis(&self) -> &Analysis {
        &self.0.analysis
    }

    /// Its kind.
    pub fn kind(&self) -> TableKind {
        self.0.kind
    }

    /// Whether precedence removed any action, or the choices of a [`Tool`](crate::Tool) did.
    pub fn uses_precedence(&self) -> bool {
        self.0.uses_precedence
    }

    /// The same, leaving a tool's choices aside. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn uses_declared_precedence(&self) -> bool {
        self.0.uses_declared_precedence
    }

    /// How far it groups the operators of left-recursive rules. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn grouping(&self) -> Grouping {
        self.0.grouping
    }

    /// Every state.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + Clone + use<> {
        self.0.transitions.states()
    }

    /// The state with the same items in the grammar's LR(0) table without precedence. An LALR(1)
    /// state merges the LR(1) states that share its core.
    pub fn core(&self, state: StateId) -> StateId {
        self.0.states.core(state)
    }

    /// The symbol on every transition to this state. The start state has none.
    #[inline]
    pub fn symbol(&self, state: StateId) -> Option<Symbol> {
        let stems = &self.0.stems;
        let stem = stems.get(self.0.kernels.of(self.core(state))[0]);
        (stem.dot > 0).then(|| stems.symbol(stem.label))
    }

    /// The state that shifting the terminal leads to.
    #[inline]
    pub fn shift(&self, state: StateId, terminal: TerminalId) -> Option<StateId> {
        self.0.transitions.shifts.row(state).get(terminal.index())
    }

    /// A state's shifts, by ascending terminal.
    #[inline]
    pub fn shifts(
        &self,
        state: StateId,
    ) -> impl ExactSizeIterator<Item = (TerminalId, StateId)> + Clone + '_ {
        let row = self.0.transitions.shifts.row(state).iter();
        row.map(|(index, target)| (TerminalId::new(index), target))
    }

    /// The state that follows once the nonterminal has been reduced on top of this one.
    #[inline]
    pub fn goto(&self, state: StateId, nonterminal: NonterminalId) -> Option<StateId> {
        self.0.transitions.gotos.row(state).get(nonterminal.index())
    }

    /// A state's gotos, by ascending nonterminal.
    #[inline]
    pub fn gotos(
        &self,
        state: StateId,
    ) -> impl ExactSizeIterator<Item = (NonterminalId, StateId)> + Clone + '_ {
        let row = self.0.transitions.gotos.row(state).iter();
        row.map(|(index, target)| (NonterminalId::new(index), target))
    }

    /// A state's gotos, then its shifts.
    pub fn transitions(&self, state: StateId) -> impl Iterator<Item = (Symbol, StateId)> + Clone {
        let gotos = self.gotos(state).map(|(id, to)| (id.into(), to));
        gotos.chain(self.shifts(state).map(|(id, to)| (id.into(), to)))
    }

    /// The rules that a state reduces, ascending, each with the terminals on which it does.
    /// Rule 0 on `$end` is accept.
    #[inline]
    pub fn reductions(
        &self,
        state: StateId,
    ) -> impl ExactSizeIterator<Item = (RuleId, &TerminalSet)> + Clone {
        let reductions = self.0.states.reductions(state).iter();
        reductions.map(|&(rule, set)| (rule, &self.0.sets[set.0 as usize]))
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Table")
            .field("kind", &self.kind())
            .field("states", &self.states().len())
            .finish_non_exhaustive()
    }
}
