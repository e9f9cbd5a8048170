//! The shared packed parse forest (SPPF), and all that is read from it.
//!
//! Each folder answers one question, and imports only from those listed before it:
//!
//! - [`sppf`]: how is a forest stored and walked?
//! - [`trellis`]: how are the readings of a grammar without a scanner stored?
//! - [`loops`]: where does it go round without consuming input, and how is that cut?
//! - [`count`]: how many derivations are there?
//! - [`derivations`]: which are they?
//! - [`tree`]: what does one of them look like as a tree?
//! - [`view`]: what does the whole forest look like in terms of the written rules?
//! - [`select`]: which derivations are to be kept?
//! - `owned`: how do they outlive the scope that holds their parser and text?
//!
//! Nothing here recurses on the input's depth.

mod budget;
mod copy;
mod count;
mod derivations;
mod input;
mod loops;
#[cfg(feature = "owned")]
mod owned;
mod select;
pub(crate) mod sppf;
mod storage;
mod tree;
pub(crate) mod trellis;
mod view;

use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Arc, OnceLock};

use forkline_table::{Grammar, LimitError, Limits, Location, NonterminalId, RuleId, Span};

use crate::pool::Pool;
use crate::{Error, ErrorKind, Parser, Stats, error};
use budget::Budget;
pub use count::{Count, Natural};
pub use derivations::{Derivation, Derivations, Listing};
use input::LocationIndex;
use loops::Components;
pub use loops::Loop;
#[cfg(feature = "owned")]
pub use owned::{OwnedDerivation, OwnedDerivations, OwnedForest, OwnedTree};
pub(crate) use select::{Joint, Least, Part, Relation, is_grouped};
use sppf::{ChoiceGraph, NodeId, Sppf, Stored};
pub(crate) use storage::Storage;
pub use tree::{Ignored, Tree, TreeCursor, TreeNode, TreeOptions, Visit};
pub use view::{Alternative, Ambiguity, Dispute, ForestNode, ForestNodeId};

/// Every reading of one input, with what they have in common stored once.
///
/// ```
/// use forkline::{Grammar, Parser};
///
/// let parser = Parser::new(&Grammar::read("E -> E + E | n")?)?;
/// let forest = parser.parse("n + n + n")?;
/// assert_eq!(forest.count()?, 2);
///
/// let mut trees = Vec::new();
/// for derivation in forest.derivations() {
///     trees.push(derivation?.tree().to_string());
/// }
/// assert_eq!(trees, ["(E (E n) + (E (E n) + (E n)))", "(E (E (E n) + (E n)) + (E n))"]);
/// # Ok::<(), forkline::Error>(())
/// ```
pub struct Forest<'a> {
    parser: &'a Parser,
    grammar: &'a Grammar,
    text: Option<&'a str>,
    sppf: Storage<'a>,
    stats: Stats,
    limits: Limits,
    pool: Option<&'a Pool<Sppf>>,
    // All that follows is worked out on first use.
    graph: OnceLock<ChoiceGraph>,
    components: OnceLock<Components>,
    count: OnceLock<Result<Count, LimitError>>,
    entry_bounds: OnceLock<Vec<(u32, u32)>>,
    locations: OnceLock<Arc<LocationIndex>>,
}

impl<'a> Forest<'a> {
    /// When the forest is dropped, its storage goes to `pool` for the next parse.
    pub(crate) fn new(
        parser: &'a Parser,
        text: Option<&'a str>,
        sppf: impl Into<Storage<'a>>,
        stats: Stats,
        limits: Limits,
        pool: Option<&'a Pool<Sppf>>,
    ) -> Self {
        Self {
            parser,
            grammar: parser.grammar(),
            text,
            sppf: sppf.into(),
            stats,
            limits,
            pool,
            graph: OnceLock::new(),
            components: OnceLock::new(),
            count: OnceLock::new(),
            entry_bounds: OnceLock::new(),
            locations: OnceLock::new(),
        }
    }

    /// The grammar that it was parsed with.
    pub fn grammar(&self) -> &'a Grammar {
        self.grammar
    }

    /// The input, unless it was tokens.
    pub fn text(&self) -> Option<&'a str> {
        self.text
    }

    /// Gives a forest of your own lexer's tokens the text that their spans refer to.
    ///
    /// Its nodes and trees then have texts, lines and columns. A span that is not in the text is empty.
    #[must_use]
    pub fn with_text(mut self, text: &'a str) -> Self {
        self.text = Some(text);
        self.locations = OnceLock::new();
        self
    }

    /// The work that the parse took.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    /// The line and column of a byte, if the input was text. The first call indexes the text.
    pub fn location(&self, offset: usize) -> Option<Location> {
        Some(self.locations().location(self.text?, offset))
    }

    /// The rules that any of its derivations has, ascending. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn rules(&self) -> Result<BTreeSet<RuleId>, Error> {
        self.sppf.make()?;
        let mut rules = BTreeSet::new();
        for node in self.sppf.post_order(self.grammar) {
            match self.sppf.get(node) {
                Stored::Token(..) => {}
                Stored::Rule(rule) => rules.extend([rule]),
                Stored::Symbol(_, packed) => rules.extend(packed.iter().map(|one| one.rule)),
            }
        }
        Ok(rules)
    }

    /// An error whose message starts with where `span` is.
    fn error_at(&self, span: Span, kind: ErrorKind, message: &str) -> Error {
        let place = error::place(self.location(span.start()), span);
        Error::new(kind, format!("{place}: {message}")).at(span)
    }

    /// `None` for a token and for an intermediate node.
    #[inline]
    fn nonterminal_of(&self, node: NodeId) -> Option<NonterminalId> {
        match self.sppf.get(node) {
            Stored::Token(..) => None,
            Stored::Rule(rule) => Some(self.grammar.rule(rule).lhs()),
            Stored::Symbol(nonterminal, _) => nonterminal,
        }
    }

    /// From a node's first token to its last; if it has none, at the end of the token before.
    #[inline(always)]
    fn span_of(&self, node: NodeId) -> Span {
        let (start, end) = self.sppf.bounds(node, || self.entry_bounds());
        Span::new(start.min(end) as usize, end as usize)
    }

    #[inline]
    fn entry_bounds(&self) -> &[(u32, u32)] {
        let find = || self.sppf.entry_bounds(self.grammar);
        self.entry_bounds.get_or_init(find)
    }

    pub(crate) fn limits(&self) -> Limits {
        self.limits
    }

    fn budget(&self) -> Budget {
        Budget::new(&self.sppf, self.limits)
    }

    fn locations(&self) -> &Arc<LocationIndex> {
        self.locations.get_or_init(Arc::default)
    }

    fn graph(&self) -> &ChoiceGraph {
        let build = || ChoiceGraph::new(&self.sppf);
        self.graph.get_or_init(build)
    }

    fn components(&self) -> &Components {
        // A loop needs a choice to leave it by, so a forest without choices is spared the search. No
        // trellis has a loop.
        let may_loop = || self.sppf.trellis().is_none() && self.sppf.has_choices();
        let search = || Components::new(&self.sppf, self.graph());
        let find = || may_loop().then(search).unwrap_or_default();
        self.components.get_or_init(find)
    }
}

impl Drop for Forest<'_> {
    fn drop(&mut self) {
        if let Some(pool) = self.pool
            && let Some(sppf) = self.sppf.take()
        {
            pool.give(sppf);
        }
    }
}

impl fmt::Debug for Forest<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut forest = f.debug_struct("Forest");
        forest.field("stats", &self.stats).finish_non_exhaustive()
    }
}
