//! A GLR parser for any context-free grammar, which keeps every reading of the input.
//!
//! ```
//! use forkline::{Grammar, Parser};
//!
//! let parser = Parser::new(&Grammar::read("E -> E - E | 8 | 2 | 1")?)?;
//! let forest = parser.parse("8 - 2 - 1")?;
//! assert_eq!(forest.count()?, 2);
//!
//! let mut values = Vec::new();
//! for derivation in forest.derivations() {
//!     let tree = derivation?.tree();
//!     values.push(tree.root().fold(|node, below: Vec<i32>| match below[..] {
//!         [left, _, right] => left - right,
//!         _ => node.text().parse().unwrap_or(0),
//!     }));
//! }
//! assert_eq!(values, [7, 5]);
//! # Ok::<(), forkline::Error>(())
//! ```
//!
//! # Where things are
//!
//! Data flows one way: [`Grammar`] → [`Parser`] → [`Forest`] → [`Derivation`] → [`Tree`].
//!
//! | to | use |
//! | --- | --- |
//! | get a grammar in any [`Notation`] | [`Grammar::read`], [`Reader`], [`GrammarBuilder`] |
//! | look at it and its table | [`Analysis`], [`Table`] |
//! | parse text, or your own lexer's [`Token`]s | [`Parser`], [`ParserBuilder`] |
//! | cancel a parse, or bound it | [`Run`], [`Limits`] |
//! | parse as the input comes | [`PushParser`], [`Parser::complete`] |
//! | carry on past mistakes | [`Parser::recover`] |
//! | get the one answer that Lark, ANTLR or Bison gives | [`ParserBuilder::like`] |
//! | get the only reading | [`Forest::tree`], [`TreeNode`] |
//! | have a Rust type for each rule | [`types`] |
//! | count, list, index or sample readings | [`Forest::count`], [`Listing`] |
//! | choose among them | [`Forest::filter`], [`Forest::prioritized`], [`Forest::best`] |
//! | work on all of them at once | [`Forest::fold`], [`ForestNode`], [`Forest::ambiguities`] |
//! | keep a forest or a tree without a lifetime | `OwnedForest`, with the feature `owned` |
//! | show errors and repairs with a caret | `render`, with the feature of that name |
//! | watch the parser work | [`trace`], [`StackGraph`], [`Stats`] |
//! | test a grammar | [`ambiguity`], [`generate`] |
//!
//! # Glossary
//!
//! - A *symbol* is a *terminal* or a *nonterminal*, and a *rule* rewrites one nonterminal to symbols.
//!   A *token* is a terminal at a place in the input.
//! - A *conflict* is a table cell with more than one action. There the parse forks into *branches*,
//!   whose stacks make up the *stack graph*.
//! - A *derivation* is one reading: a parse tree, written as the rules of its rightmost derivation.
//! - A *forest* holds all derivations of one input. Its nodes are symbols over stretches of input,
//!   and an *alternative* is one way to derive a node, one level deep.
//! - A *loop* is a node with a descendant of the same nonterminal over the same stretch. It makes
//!   the count infinite.
//!
//! # Guarantees
//!
//! - Rule 0 is the added `S' → S`. Written rules follow from 1, one for each alternative in the order
//!   written, and helper rules for repetitions and options come last. Terminal 0 is `$end`.
//! - Offsets are bytes from 0. Lines and columns count from 1, columns in characters.
//! - Counts are exact, and the order of a listing depends on grammar and input alone. Without
//!   precedence, every [`TableKind`] gives the same answers.
//! - A [`Rejection`] names the first token that no sentence can have there, and exactly the terminals
//!   that could stand in its place.
//! - Nothing is dropped silently: work past a [`Limit`] is an [`Error`]. Limits count steps and bytes,
//!   never time.
//! - No grammar or input makes the library panic, print or exit, and nothing recurses on the input's
//!   depth. An id is an index, though: a grammar or a table panics like a slice on one past its end.
//! - Parsers, forests, trees and errors are [`Send`] and [`Sync`].

pub mod ambiguity;
mod choice;
mod engine;
mod error;
mod forest;
pub mod generate;
#[doc(hidden)]
pub mod internal;
mod interrupt;
mod language;
mod parser;
mod pool;
mod recovery;
mod rejection;
#[cfg(feature = "render")]
pub mod render;
mod scanner;
mod source;
mod stats;
pub mod trace;
pub mod types;

/// For the project's tests and benchmarks. It is outside the promise of compatibility.
#[doc(hidden)]
pub use engine::Options as EngineOptions;
pub use error::{Error, ErrorKind};
pub use forest::{
    Alternative, Ambiguity, Count, Derivation, Derivations, Dispute, Forest, ForestNode,
    ForestNodeId, Ignored, Listing, Loop, Natural, Tree, TreeCursor, TreeNode, TreeOptions, Visit,
};
#[cfg(feature = "owned")]
#[doc(hidden)]
pub use forest::{OwnedDerivation, OwnedDerivations};
#[cfg(feature = "owned")]
pub use forest::{OwnedForest, OwnedTree};
pub use forkline_table::{
    Action, Actions, Analysis, Associativity, Conflict, ConflictCounts, Diagnostic, DiagnosticKind,
    Grammar, GrammarBuilder, GrammarError, Item, Limit, LimitError, Limits, Location,
    LookaheadSource, Nonterminal, NonterminalId, Notation, Pattern, Precedence, Reader, Rule,
    RuleId, Shape, Span, StateId, Symbol, Table, TableBuilder, TableKind, Terminal, TerminalId,
    TerminalSet, Tool,
};
#[doc(hidden)]
pub use forkline_table::{body, conventions};
#[doc(hidden)]
pub use interrupt::interruptible;
pub use parser::{
    Checkpoint, Completion, Driver, Parser, ParserBuilder, PushParser, Run, StackEdge, StackGraph,
    StackLevel, StackNode, StackNodeId, StackStep,
};
pub use recovery::{Mistake, Recovery, Repair};
pub use rejection::Rejection;
pub use scanner::Lexer;
#[doc(hidden)]
pub use scanner::Outmatched;
pub use source::Token;
pub use stats::Stats;

// The file is a link to the manual's page, so that a package holds a copy.
#[cfg(doctest)]
#[doc = include_str!("../GUIDE.md")]
struct LibraryGuide;

#[cfg(doctest)]
#[doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]
struct Readme;
