//! Grammars, the notations they are written in, and their LR tables.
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

mod analysis;
mod diagnostic;
mod grammar;
mod ids;
mod limits;
mod notation;
mod sets;
mod span;
mod spelling;
mod table;

pub use analysis::*;
pub use diagnostic::{Diagnostic, DiagnosticKind, GrammarError};
pub use grammar::*;
pub use ids::{NonterminalId, RuleId, StateId, Symbol, TerminalId};
pub use limits::{Limit, LimitError, Limits};
pub use notation::*;
pub use span::{Location, Span};
pub use table::*;
