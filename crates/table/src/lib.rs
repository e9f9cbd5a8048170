//! Grammars, the notations they are written in, and their LR tables.
//!
//! The crate `forkline` parses with these tables, and re-exports all that is here.
//!
//! ```
//! use forkline_table::{Grammar, Table, TableKind};
//!
//! let grammar = Grammar::read("S -> L = R | R; L -> * R | id; R -> L")?;
//! assert_eq!(Table::new(&grammar, TableKind::Slr)?.conflict_counts().total(), 1);
//! assert_eq!(Table::new(&grammar, TableKind::Lalr)?.conflict_counts().total(), 0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Reader`] or a [`GrammarBuilder`] makes a [`Grammar`]. [`Analysis`] says what its rules imply,
//! and [`Table`] is its ACTION and GOTO table. [`Limits`] bound the work of each step.
//!
//! # Glossary
//!
//! - A *symbol* is a *terminal* or a *nonterminal*. A *rule* rewrites one nonterminal to symbols.
//! - An *item* is a rule with a dot in it, and a *state* is a set of items.
//! - A *conflict* is a table cell with more than one action. Tables keep them all.
//!
//! # Numbering
//!
//! - Rule 0 is the added `S' → S`. Written rules follow from 1, in the order written, one for each
//!   alternative. Helper rules, which spell out repetitions and options, come after those.
//! - Terminal 0 is `$end`, nonterminal 0 is `S'`, and state 0 starts.
//! - An id is an index into one grammar or table, whose methods panic like a slice on one past the end.

mod analysis;
mod diagnostic;
mod grammar;
mod ids;
#[doc(hidden)]
pub mod internal;
mod limits;
mod notation;
mod sets;
mod span;
mod spelling;
mod table;
mod word_boundary;

pub use analysis::Analysis;
pub use diagnostic::{Diagnostic, DiagnosticKind, GrammarError};
use grammar::Draft;
pub use grammar::{
    Associativity, Grammar, GrammarBuilder, Nonterminal, Pattern, Precedence, Rule, Shape,
    Terminal, Tool,
};
#[doc(hidden)]
pub use grammar::{body, conventions};
pub use ids::{NonterminalId, RuleId, StateId, Symbol, TerminalId};
pub use limits::{Limit, LimitError, Limits};
pub use notation::{Notation, Reader};
pub use span::{Location, Span};
pub use table::{
    Action, Actions, Conflict, ConflictCounts, Item, LookaheadSource, Table, TableBuilder,
    TableKind, TerminalSet,
};
