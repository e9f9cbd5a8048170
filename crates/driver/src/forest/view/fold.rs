//! Semantic values for all derivations at once.

use forkline_table::LimitError;
use rustc_hash::FxHashMap;

use super::ForestNode;
use super::alternative::Alternative;
use crate::forest::Forest;
use crate::forest::sppf::NodeMap;
use crate::{Error, ErrorKind};

impl Forest<'_> {
    /// Computes a value for each node from the bottom up, once however often the node is shared.
    ///
    /// `token` gives a token's value, and `rule` an alternative's from those of its children. `merge`
    /// combines the values of a node's alternatives, in their order. Only shared values are cloned.
    ///
    /// ```
    /// # use forkline::{Grammar, Parser};
    /// let parser = Parser::new(&Grammar::read("E -> E - E | 1 | 2 | 8")?)?;
    /// let largest_and_smallest = parser.parse("8 - 2 - 1")?.fold(
    ///     |token| token.text().parse().map_or((0, 0), |number: i32| (number, number)),
    ///     |_, values| match values[..] {
    ///         [left, _, right] => (left.0 - right.1, left.1 - right.0),
    ///         _ => values[0],
    ///     },
    ///     |_, one, other| (one.0.max(other.0), one.1.min(other.1)),
    /// )?;
    /// assert_eq!(largest_and_smallest, (7, 5));
    /// # Ok::<(), forkline::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Both come before any action is called. [`ErrorKind::Loop`] if the count is infinite: fold
    /// [`without_loops`](Self::without_loops) instead. [`Limit::Expansion`](crate::Limit::Expansion)
    /// if one node has too many [alternatives](ForestNode::alternatives).
    pub fn fold<'f, T: Clone>(
        &'f self,
        mut token: impl FnMut(ForestNode<'f>) -> T,
        mut rule: impl FnMut(&Alternative<'f>, Vec<T>) -> T,
        mut merge: impl FnMut(ForestNode<'f>, T, T) -> T,
    ) -> Result<T, Error> {
        if let Some(first) = self.loops().first() {
            let name = self.grammar.name(first.nonterminals()[0]);
            let message = format!("{name} derives itself, so there is no end to its readings");
            return Err(self.error_at(first.span(), ErrorKind::Loop, &message));
        }
        let mut uses = NodeMap::new(&self.sppf, 0);
        let mut values = FxHashMap::default();
        for node in self.written_order(&mut uses)? {
            let own_values = node.alternatives().map(|alternative| {
                let value_of = |&child: &ForestNode<'f>| {
                    let value = values.remove(&child.id()).unwrap_or_else(|| token(child));
                    uses[child.node] -= 1;
                    if uses[child.node] > 0 {
                        values.insert(child.id(), value.clone());
                    }
                    value
                };
                let children = alternative.children().iter().map(value_of).collect();
                rule(&alternative, children)
            });
            let merged = own_values.reduce(|merged, value| merge(node, merged, value));
            values.extend(merged.map(|value| (node.id(), value)));
        }
        let root = values.remove(&self.root().id());
        Ok(root.expect("every node has an alternative"))
    }

    /// The written nodes other than tokens, children first. Counts in `uses` how often each node is
    /// a child, so that its last parent can take its value without a clone.
    fn written_order(&self, uses: &mut NodeMap<u64>) -> Result<Vec<ForestNode<'_>>, LimitError> {
        let mut seen = NodeMap::new(&self.sppf, false);
        let mut order = Vec::new();
        let mut pending = vec![(self.root(), false)];
        while let Some((node, is_finished)) = pending.pop() {
            if is_finished {
                order.push(node);
            } else if !std::mem::replace(&mut seen[node.node], true) {
                pending.push((node, true));
                let from = pending.len();
                for alternative in node.bounded_alternatives() {
                    for &child in alternative?.children() {
                        uses[child.node] += 1;
                        if !child.is_token() && !seen[child.node] {
                            pending.push((child, false));
                        }
                    }
                }
                pending[from..].reverse();
            }
        }
        Ok(order)
    }
}
