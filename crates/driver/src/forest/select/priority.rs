//! Choosing among readings by the grammar's rule priorities.

use forkline_table::Rule;
use forkline_table::conventions::Priorities;

use crate::Error;
use crate::forest::Forest;
use crate::forest::derivations::{Cost, Costs};
use crate::forest::sppf::{NodeId, Vertex};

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
        self.sppf.make()?;
        if !self.components().is_empty() {
            return self.without_loops(0)?.prioritized();
        }
        let priority = |rule| self.grammar.rule(rule).priority();
        match self.grammar.conventions().priorities {
            Priorities::HighestAtEachNode => self.retaining(|node, stays| {
                let packed = self.sppf.packed_nodes(node).iter();
                let numbers = packed.map(|one| priority(one.rule));
                let highest = numbers.clone().filter(|&number| number != 0).max();
                stays.extend(numbers.map(|number| number == 0 || Some(number) == highest));
            }),
            Priorities::HighestSum => {
                let cost = |rule: &Rule| -Cost::from(rule.priority());
                let mut costs = Costs::new(self, cost).expect("only a loop can gain for ever");
                self.retaining(|node, stays| {
                    let (least, _) = costs.cheapest(Vertex::of(node));
                    costs.for_each_choice(Vertex::of(node), |_, cost| stays.push(cost == least));
                })
            }
        }
    }

    /// The forest of the derivation that is listed first.
    pub(crate) fn first_derivation_only(&self) -> Result<Forest<'a>, Error> {
        if !self.components().is_empty() {
            return self.without_loops(0)?.first_derivation_only();
        }
        self.retaining(|node, stays| {
            stays.extend((0..self.sppf.packed_nodes(node).len()).map(|index| index == 0));
        })
    }

    /// A copy in which, at each reachable node with a choice, `judge` says of each packed node
    /// whether it stays. One at least must.
    pub(super) fn retaining(
        &self,
        mut judge: impl FnMut(NodeId, &mut Vec<bool>),
    ) -> Result<Self, Error> {
        let (mut copy, mut stays) = (self.sppf.blank_copy(), Vec::new());
        for (index, &model) in self.sppf.nodes.iter().enumerate() {
            let node = NodeId::symbol(index);
            let packed = self.sppf.packed_nodes(node);
            if packed.len() > 1 && self.graph().reaches(&self.sppf, node) {
                judge(node, &mut stays);
                let mut stays = stays.drain(..);
                packed.copy_edited(&mut copy, |one| stays.next()?.then_some(one));
            } else {
                copy.packed.push(packed.get(0));
            }
            copy.close_node(model);
            self.check_size(&copy, copy.nodes.len())?;
        }
        Ok(self.with_sppf(copy))
    }
}
