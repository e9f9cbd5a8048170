//! The stretches of input that have more than one reading.

use std::cmp::Reverse;

use forkline_table::{Location, NonterminalId, Span, Symbol};
use rustc_hash::FxHashSet;

use super::ForestNode;
use super::alternative::Alternative;
use crate::forest::Forest;
use crate::forest::sppf::{NodeId, NodeMap};

/// A stretch of input that one nonterminal derives in several ways, one level deep.
#[derive(Clone, Copy, Debug)]
pub struct Ambiguity<'f> {
    node: ForestNode<'f>,
}

impl<'f> Ambiguity<'f> {
    /// The node that has the choice.
    pub fn node(&self) -> ForestNode<'f> {
        self.node
    }

    /// Its nonterminal, which is never a helper.
    pub fn nonterminal(&self) -> NonterminalId {
        match self.node.symbol() {
            Symbol::Nonterminal(nonterminal) => nonterminal,
            Symbol::Terminal(_) => unreachable!("a token has no choice"),
        }
    }

    /// Its nonterminal's name.
    pub fn name(&self) -> &'f str {
        self.node.name()
    }

    /// The stretch.
    pub fn span(&self) -> Span {
        self.node.span()
    }

    /// The line and column of its start, if the input was text.
    pub fn location(&self) -> Option<Location> {
        self.node.location()
    }

    /// The competing readings, lazily: at least two, and possibly exponentially many.
    pub fn readings(&self) -> impl Iterator<Item = Alternative<'f>> + Clone + use<'f> {
        self.node.alternatives()
    }
}

impl Forest<'_> {
    /// Each ambiguous stretch once, by where it starts and then outermost first, in time linear
    /// in the number of alternatives.
    ///
    /// ```
    /// # use forkline::{Grammar, Parser};
    /// let parser = Parser::new(&Grammar::read("E -> E + E | ( E ) | n")?)?;
    /// let forest = parser.parse("n+(n+n+n)")?;
    /// let [ambiguity] = forest.ambiguities()[..] else { panic!() };
    /// assert_eq!(ambiguity.node().text(), "n+n+n");
    /// assert_eq!(ambiguity.readings().count(), 2);
    /// # Ok::<(), forkline::Error>(())
    /// ```
    pub fn ambiguities(&self) -> Vec<Ambiguity<'_>> {
        if !self.sppf.has_choices() {
            return Vec::new();
        }
        let mut known = NodeMap::new(&self.sppf, None);
        let (mut pending, mut nodes) = (Vec::new(), Vec::new());
        // `S'` is no written node, but it is the root where tokenisations end at several offsets.
        if self.root().node == self.sppf.root() {
            nodes.push(self.root());
        }
        for node in self.sppf.post_order(self.grammar).into_iter().rev() {
            if !self.is_hidden(node) && self.has_choice(node, &mut known, &mut pending) {
                nodes.extend(self.written_node(node));
            }
        }
        // Precedence and unrolling can leave several nodes for one stretch.
        let mut seen = FxHashSet::default();
        nodes.retain(|node| seen.insert((node.symbol(), node.span())));
        nodes.sort_by_key(|node| (node.span().start(), Reverse(node.span().end())));
        nodes.into_iter().map(|node| Ambiguity { node }).collect()
    }

    /// Whether `root`, or a hidden node that is part of it, has several packed nodes.
    ///
    /// The search meets no cycle: every cycle has such a node, and the search stops there.
    fn has_choice(
        &self,
        root: NodeId,
        known: &mut NodeMap<Option<bool>>,
        pending: &mut Vec<NodeId>,
    ) -> bool {
        pending.push(root);
        while let Some(&node) = pending.last() {
            let from = pending.len();
            if self.sppf.packed_nodes(node).len() > 1 {
                known[node] = Some(true);
            } else if known[node].is_none() {
                self.sppf.push_children(self.grammar, node, pending);
                let is_visible = |child: &mut NodeId| !self.is_hidden(*child);
                pending.extract_if(from.., is_visible).for_each(drop);
                let mut answers = pending[from..].iter().map(|&child| known[child]);
                known[node] = answers.try_fold(false, |any, answer| Some(any | answer?));
            }
            // Without an answer yet, the node comes up again after its hidden children.
            if known[node].is_some() {
                pending.truncate(from - 1);
            }
        }
        known[root] == Some(true)
    }
}
