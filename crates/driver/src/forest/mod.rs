//! The shared packed forest, and all that is read from it.
//!
//! `store` is the layout that the drivers write. `skeleton` orders the part of it that can hold a
//! choice, which is all that counting and ranking look at. A derivation is copied out of the store,
//! so it and its trees outlive the forest. Nothing here recurses on the input's depth.

mod alternative;
mod ambiguities;
mod best;
mod budget;
mod cost;
mod count;
mod derivation;
mod dispute;
mod filter;
mod fold;
mod input;
mod listing;
mod loops;
mod natural;
mod node;
mod odometer;
mod priority;
mod replay;
mod skeleton;
pub(crate) mod sppf;
mod tree;
mod twins;
mod unroll;

use std::fmt;
use std::sync::{Arc, OnceLock};

use forkline_table::{Grammar, LimitError, Limits, Location, Span};

use crate::pool::Pool;
use crate::{Error, ErrorKind, Stats, error};
pub use alternative::Alternative;
pub use ambiguities::Ambiguity;
use budget::Budget;
pub use count::Count;
use count::{Counts, Keep};
pub use derivation::Derivation;
use derivation::{Step, derive};
pub use dispute::Dispute;
use input::{Input, Landmarks};
pub use listing::{Derivations, Listing};
use loops::Components;
pub use loops::Loop;
pub use natural::Natural;
pub use node::{ForestNode, ForestNodeId};
use skeleton::{Skeleton, packings};
use sppf::PackedNodes;
use sppf::Sppf;
pub use tree::{Tree, TreeCursor, TreeNode, Visit};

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
    grammar: &'a Grammar,
    text: Option<&'a str>,
    sppf: Sppf,
    stats: Stats,
    limits: Limits,
    pool: Option<&'a Pool<Sppf>>,
    /// False where that is known without a search.
    may_loop: bool,
    // All that follows is worked out on first use.
    skeleton: OnceLock<Skeleton>,
    components: OnceLock<Components>,
    count: OnceLock<Result<Count, LimitError>>,
    entry_edges: OnceLock<Vec<(u32, u32)>>,
    landmarks: OnceLock<Arc<Landmarks>>,
}

impl<'a> Forest<'a> {
    /// When the forest is dropped, its store goes to `pool` for the next parse.
    pub(crate) fn new(
        grammar: &'a Grammar,
        text: Option<&'a str>,
        sppf: Sppf,
        stats: Stats,
        limits: Limits,
        pool: Option<&'a Pool<Sppf>>,
    ) -> Self {
        Self {
            grammar,
            text,
            may_loop: sppf.has_choices(),
            sppf,
            stats,
            limits,
            pool,
            skeleton: OnceLock::new(),
            components: OnceLock::new(),
            count: OnceLock::new(),
            entry_edges: OnceLock::new(),
            landmarks: OnceLock::new(),
        }
    }

    /// A forest of the same input, whose store has no loop.
    fn with_store(&self, sppf: Sppf) -> Self {
        let stats = self.stats.clone();
        let mut forest = Self::new(self.grammar, self.text, sppf, stats, self.limits, None);
        forest.may_loop = false;
        forest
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
        self.landmarks = OnceLock::new();
        self
    }

    /// The work that the parse took.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    /// The line and column of a byte, if the input was text. The first call indexes the text.
    pub fn location(&self, offset: usize) -> Option<Location> {
        Some(self.landmarks().location(self.text?, offset))
    }

    /// The exact number of derivations, in time linear in the number of alternatives.
    ///
    /// # Errors
    ///
    /// [`Limit::Expansion`](crate::Limit::Expansion) if the number itself is too long: forty rules
    /// such as `A → B B` over an ambiguous empty word ask for 2^40 bits.
    pub fn count(&self) -> Result<Count, Error> {
        let count = || {
            if !self.sppf.has_choices() {
                return Ok(Some(Natural::ONE));
            } else if !self.skeleton().loops.is_empty() {
                return Ok(None);
            }
            let counts = Counts::new(&self.sppf, self.skeleton(), Keep::Total, self.budget())?;
            Ok(Some(counts.total().clone()))
        };
        Ok(self.count.get_or_init(|| count().map(Count)).clone()?)
    }

    /// Whether there is more than one derivation. This does not count them.
    pub fn is_ambiguous(&self) -> bool {
        let has_choice = |node| packings(&self.sppf, node).len() > 1;
        self.sppf.has_choices() && {
            let skeleton = self.skeleton();
            let mut vertices = skeleton.order.iter();
            vertices.any(|&vertex| skeleton.node(vertex).is_some_and(has_choice))
        }
    }

    /// The only tree, [shaped](Derivation::tree) as the grammar says.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Ambiguous`], with the span of the first ambiguous stretch, if there are several.
    pub fn tree(&self) -> Result<Tree<'a>, Error> {
        Ok(self.only_derivation()?.tree())
    }

    /// As [`tree`](Self::tree), with every token and every written rule.
    pub fn raw_tree(&self) -> Result<Tree<'a>, Error> {
        Ok(self.only_derivation()?.raw_tree())
    }

    fn only_derivation(&self) -> Result<Derivation<'a>, Error> {
        if self.is_ambiguous() {
            let first = self.ambiguities()[0];
            let (place, name) = (self.place(first.span()), first.name());
            let message = format!("{place}: this {name} has more than one reading");
            return Err(Error::new(ErrorKind::Ambiguous, message).at(first.span()));
        }
        let (sppf, mut steps) = (&self.sppf, Vec::new());
        let first = |_, _: PackedNodes, ()| (0, [(); 2]);
        derive(
            sppf,
            self.grammar,
            self.budget(),
            sppf.root(),
            &mut steps,
            first,
        )?;
        Ok(self.derivation(steps))
    }

    fn derivation(&self, steps: Vec<Step>) -> Derivation<'a> {
        let input = Input {
            grammar: self.grammar,
            text: self.text,
            landmarks: Arc::clone(self.landmarks()),
        };
        Derivation {
            input,
            steps,
            offset: 0,
        }
    }

    fn place(&self, span: Span) -> String {
        error::place(self.location(span.start()), span)
    }

    fn budget(&self) -> Budget {
        Budget::new(&self.sppf, self.limits)
    }

    fn landmarks(&self) -> &Arc<Landmarks> {
        self.landmarks.get_or_init(Arc::default)
    }

    fn skeleton(&self) -> &Skeleton {
        let build = || Skeleton::new(&self.sppf, self.grammar);
        self.skeleton.get_or_init(build)
    }

    fn components(&self) -> &Components {
        if !self.may_loop {
            return Components::NONE;
        }
        let find = || Components::new(&self.sppf, self.skeleton());
        self.components.get_or_init(find)
    }
}

impl Drop for Forest<'_> {
    fn drop(&mut self) {
        if let Some(pool) = self.pool {
            pool.give(std::mem::take(&mut self.sppf));
        }
    }
}

impl fmt::Debug for Forest<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut forest = f.debug_struct("Forest");
        forest.field("stats", &self.stats).finish_non_exhaustive()
    }
}
