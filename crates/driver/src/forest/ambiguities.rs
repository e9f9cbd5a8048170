//! Where the readings of an input part.

use std::cmp::Reverse;

use forkline_table::{Location, NonterminalId, Span, Symbol};
use rustc_hash::FxHashSet;

use super::Forest;
use super::alternative::Alternative;
use super::node::ForestNode;
use super::skeleton::{NodeMap, packings, post_order, push_children};
use super::sppf::NodeId;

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
        let mut pending = Vec::new();
        let mut nodes = Vec::new();
        if self.root().node == self.sppf.root() {
            nodes.push(self.root());
        }
        for node in post_order(&self.sppf, self.grammar).into_iter().rev() {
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

    /// Whether the node, or a hidden one that is part of it, has several packings.
    ///
    /// The search stops at each that has, and so meets no cycle.
    fn has_choice(
        &self,
        root: NodeId,
        known: &mut NodeMap<Option<bool>>,
        pending: &mut Vec<NodeId>,
    ) -> bool {
        pending.push(root);
        while let Some(&node) = pending.last() {
            let from = pending.len();
            if packings(&self.sppf, node).len() > 1 {
                known[node] = Some(true);
            } else if known[node].is_none() {
                push_children(&self.sppf, self.grammar, node, pending);
                let (mut kept, mut has_choice) = (from, false);
                for place in from..pending.len() {
                    let child = pending[place];
                    match known[child] {
                        _ if !self.is_hidden(child) => {}
                        Some(answer) => has_choice |= answer,
                        None => (pending[kept], kept) = (child, kept + 1),
                    }
                }
                pending.truncate(kept);
                if kept > from {
                    continue;
                }
                known[node] = Some(has_choice);
            }
            pending.pop();
        }
        known[root] == Some(true)
    }
}
