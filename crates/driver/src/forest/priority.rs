//! Choosing among readings by the grammar's rule priorities.

use forkline_table::Notation;

use super::Forest;
use super::cost::{Cost, Costs};
use super::skeleton::{Vertex, packings};
use super::sppf::NodeId;
use super::unroll::{check_size, close_node};
use crate::Error;

impl<'a> Forest<'a> {
    /// The forest of the readings that the rules' priorities prefer. Ties all stay.
    ///
    /// In a Yacc grammar, as with Bison's `%dprec`, a rule loses to one of a higher number over the
    /// same stretch, and a rule without a number is not compared. In any other, as with Lark's
    /// `rule.2:`, the trees with the highest sum of priorities win.
    ///
    /// Loops are cut first, as by [`without_loops(0)`](Self::without_loops), whose errors it shares.
    /// The copy must fit [`Limit::Memory`](crate::Limit::Memory).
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
            return self.retaining(|node| {
                let priorities = packings(&self.sppf, node)
                    .iter()
                    .map(|way| priority(way.rule));
                let highest = priorities.clone().filter(|&number| number != 0).max();
                priorities
                    .map(|number| number == 0 || Some(number) == highest)
                    .collect()
            });
        }
        let cost = |rule| -Cost::from(priority(rule));
        let mut costs = Costs::new(self, cost).expect("only a loop can gain for ever");
        self.retaining(|node| {
            let vertex = Vertex::packed(node);
            let least = Some(costs.cheapest(vertex).0);
            let ways = packings(&self.sppf, node).iter();
            ways.map(|way| costs.of_packing(node, way) == least)
                .collect()
        })
    }

    /// A copy in which `keep` says which packings of each reachable choice stay: one at least.
    fn retaining(&self, mut keep: impl FnMut(NodeId) -> Vec<bool>) -> Result<Forest<'a>, Error> {
        let mut sppf = self.sppf.blank_copy();
        for (index, &model) in self.sppf.nodes.iter().enumerate() {
            let node = NodeId::symbol(index);
            let ways = packings(&self.sppf, node);
            if ways.len() > 1 && self.skeleton().reaches(&self.sppf, node) {
                let mut stays = keep(node).into_iter();
                sppf.push_edited(ways, |way| stays.next()?.then_some(way));
            } else {
                sppf.packed.push(ways.get(0));
            }
            close_node(&mut sppf, model);
            check_size(&sppf, sppf.nodes.len(), self)?;
        }
        Ok(self.with_store(sppf))
    }
}
