//! Choosing among readings by the grammar's rule priorities.

use forkline_table::Notation;

use super::Forest;
use super::cost::{Cost, Costs};
use super::skeleton::{Vertex, packings};
use super::store::{NodeId, Store};
use super::unroll::close_node;
use crate::Error;

impl<'a> Forest<'a> {
    /// The forest of the readings that the rules' priorities prefer. Ties all stay.
    ///
    /// In a Yacc grammar, as with Bison's `%dprec`, a rule loses to one of a higher number over the
    /// same stretch, and a rule without a number is not compared. In any other, as with Lark's
    /// `rule.2:`, the trees with the highest sum of priorities win.
    ///
    /// Loops are cut first, as by [`without_loops(0)`](Self::without_loops), whose errors it shares.
    ///
    /// ```
    /// # use forkline::{Grammar, Parser};
    /// let grammar = Grammar::read("start: name | word\nname: /[a-z]+/\nword.2: /[a-z]+/\n")?;
    /// let parser = Parser::new(&grammar)?;
    /// let forest = parser.parse("hi")?;
    /// assert_eq!(forest.count()?, 2);
    /// assert_eq!(forest.prioritized()?.tree()?.to_string(), "(start (word hi))");
    /// # Ok::<(), forkline::Error>(())
    /// ```
    pub fn prioritized(&self) -> Result<Forest<'a>, Error> {
        if !self.components().is_empty() {
            return self.without_loops(0)?.prioritized();
        }
        let priority = |rule| self.grammar.rule(rule).priority();
        if self.grammar.notation() == Some(Notation::Yacc) {
            return Ok(self.retaining(|node| {
                let priorities = packings(&self.store, node)
                    .iter()
                    .map(|way| priority(way.rule));
                let highest = priorities.clone().filter(|&number| number != 0).max();
                priorities
                    .map(|number| number == 0 || Some(number) == highest)
                    .collect()
            }));
        }
        let cost = |rule| -Cost::from(priority(rule));
        let mut costs = Costs::new(self, cost).expect("only a loop can gain for ever");
        Ok(self.retaining(|node| {
            let vertex = Vertex::packed(node);
            let least = Some(costs.cheapest(vertex).0);
            let ways = 0..packings(&self.store, node).len();
            ways.map(|way| costs.of_way(vertex, way) == least).collect()
        }))
    }

    /// A copy in which `keep` says which packings of each reachable choice stay: one at least.
    fn retaining(&self, mut keep: impl FnMut(NodeId) -> Vec<bool>) -> Forest<'a> {
        let mut store = Store::default();
        store.entries.clone_from(&self.store.entries);
        for (index, &model) in self.store.nodes.iter().enumerate() {
            let node = NodeId::packed(index);
            let ways = packings(&self.store, node);
            if ways.len() > 1 && self.skeleton().reaches(&self.store, node) {
                let kept = ways.iter().zip(keep(node)).filter(|&(_, stays)| stays);
                store.packings.extend(kept.map(|(way, _)| way));
            } else {
                store.packings.extend(ways.first());
            }
            close_node(&mut store, model);
        }
        self.with_store(store)
    }
}
