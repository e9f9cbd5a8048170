//! The cheapest tree of each node, where a tree costs the sum of its rules.

use forkline_table::{Grammar, Rule, RuleId, Span};
use rustc_hash::FxHashMap;

use super::cost_order::{self, Component};
use crate::forest::Forest;
use crate::forest::sppf::{ChoiceGraph, NodeId, PackedNode, Stored, Vertex};
use crate::interrupt;

/// A cost is a whole number, since those add up the same in any order, so ties and gains are exact.
pub(crate) type Cost = i128;

/// The cheapest tree of a vertex so far.
#[derive(Clone, Copy, Default)]
struct Cheapest {
    /// These two mean nothing until it `has_tree`. The choice is the index of the packed node that it takes.
    cost: Cost,
    choice: u32,
    has_tree: bool,
    /// Whether the vertex is on the loop that is being settled.
    is_on_loop: bool,
}

impl Cheapest {
    /// Takes a packed node of this cost if that is cheaper, and says whether it is.
    #[inline(always)]
    fn improve(&mut self, cost: Cost, choice: Choice) -> bool {
        let is_cheaper = !self.has_tree || cost < self.cost;
        if is_cheaper {
            (self.cost, self.choice, self.has_tree) = (cost, choice.index as u32, true);
        }
        is_cheaper
    }
}

/// A packed node of a vertex, with its index there.
#[derive(Clone, Copy)]
struct Choice {
    of: Vertex,
    pays_rule: bool,
    index: usize,
    packed: PackedNode,
}

/// The cost of each rule, worked out on first use: a forest may use few rules of a large grammar.
struct RuleCosts<'f> {
    grammar: &'f Grammar,
    cost: fn(&Rule) -> Cost,
    known: Vec<Cost>,
}

impl RuleCosts<'_> {
    /// Zeroed memory is cheap to get, and a rule that really costs this is only asked again.
    const UNKNOWN: Cost = 0;

    #[inline(always)]
    fn of(&mut self, rule: RuleId) -> Cost {
        let known = &mut self.known[rule.index()];
        if *known == Self::UNKNOWN {
            *known = (self.cost)(self.grammar.rule(rule));
        }
        *known
    }
}

/// Why the costs could not be settled.
enum Failure {
    /// A vertex came before one of its children.
    OutOfOrder,
    /// The loop over this span gets cheaper on each round.
    NegativeCycle(Span),
}

pub(crate) struct Costs<'f> {
    forest: &'f Forest<'f>,
    graph: &'f ChoiceGraph,
    rules: RuleCosts<'f>,
    /// The cost of an entry's subtree, without that of the symbol nodes in it.
    entries: FxHashMap<NodeId, Cost>,
    cheapest: Vec<Cheapest>,
    /// Room for the packed nodes of one vertex.
    buffer: Vec<PackedNode>,
}

impl<'f> Costs<'f> {
    /// Fails with the span of a loop that gets cheaper on each round.
    pub(crate) fn new(forest: &'f Forest<'f>, cost: fn(&Rule) -> Cost) -> Result<Self, Span> {
        let (grammar, graph) = (forest.grammar, forest.graph());
        let known = vec![RuleCosts::UNKNOWN; grammar.rules().len()];
        let mut this = Self {
            forest,
            graph,
            rules: RuleCosts {
                grammar,
                cost,
                known,
            },
            entries: FxHashMap::default(),
            cheapest: Vec::new(),
            buffer: Vec::new(),
        };
        // Only a dense forest has enough packed nodes for each vertex to pay for the sort.
        let is_dense = !forest.sppf.runs.list.is_empty();
        if is_dense && this.settle(cost_order::by_end(&forest.sppf, graph)).is_ok() {
            return Ok(this);
        }
        match this.settle(cost_order::children_first(graph)) {
            Ok(()) => Ok(this),
            Err(Failure::NegativeCycle(span)) => Err(span),
            Err(Failure::OutOfOrder) => unreachable!("the graph's order has children first"),
        }
    }

    /// Works out all costs anew.
    fn settle(&mut self, order: impl Iterator<Item = Component>) -> Result<(), Failure> {
        self.cheapest = vec![Cheapest::default(); self.graph.uses.len()];
        self.cheapest[Vertex::FIXED.index()].has_tree = true;
        for component in order {
            let vertices = &self.graph.order[component.range()];
            match component.is_loop {
                true => self.settle_loop(vertices)?,
                false => self.settle_vertex(vertices[0])?,
            }
        }
        Ok(())
    }

    /// Settles a vertex that is on no loop.
    #[inline(always)]
    fn settle_vertex(&mut self, vertex: Vertex) -> Result<(), Failure> {
        let (mut least, mut is_in_order) = (Cheapest::default(), true);
        self.for_each_packed(vertex, |this, choice| match this.of_choice(choice) {
            Some(cost) => _ = least.improve(cost, choice),
            None => is_in_order = false,
        });
        self.cheapest[vertex.index()] = least;
        is_in_order.then_some(()).ok_or(Failure::OutOfOrder)
    }

    /// Bellman and Ford's algorithm. A cheapest tree repeats no member on a path, so each round
    /// settles one more member, and a change after that many means a negative cycle.
    fn settle_loop(&mut self, vertices: &[Vertex]) -> Result<(), Failure> {
        let components = self.forest.components();
        let member = |&vertex| components.member(self.graph.node(vertex)?);
        let mut members: Vec<_> = vertices.iter().filter_map(member).collect();
        members.sort_by_key(|member| member.rank);
        // After the first round, only a packed node with a child on the loop can get cheaper.
        let (mut on_loop, mut is_in_order) = (Vec::new(), true);
        self.mark_loop(vertices, true);
        for member in &members {
            self.for_each_packed(Vertex::of(member.node), |this, choice| {
                let [left, rest] = this.graph.children(choice.packed);
                let (left, rest) = (&this.cheapest[left.index()], &this.cheapest[rest.index()]);
                if left.is_on_loop || rest.is_on_loop {
                    on_loop.push(choice);
                }
                is_in_order &= [left, rest].iter().all(|it| it.has_tree || it.is_on_loop);
                this.improve(choice);
            });
        }
        self.mark_loop(vertices, false);
        if !is_in_order {
            return Err(Failure::OutOfOrder);
        }
        for _ in 0..members.len() {
            interrupt::tick();
            let mut has_changed = false;
            for &choice in &on_loop {
                has_changed |= self.improve(choice);
            }
            let nears_overflow = |&vertex: &Vertex| self.cheapest(vertex).0 < Cost::MIN / 2;
            if vertices.iter().any(nears_overflow) {
                break;
            } else if !has_changed {
                return Ok(());
            }
        }
        Err(Failure::NegativeCycle(self.forest.span_of(members[0].node)))
    }

    fn mark_loop(&mut self, vertices: &[Vertex], is_on_loop: bool) {
        for vertex in vertices {
            self.cheapest[vertex.index()].is_on_loop = is_on_loop;
        }
    }

    /// Takes a packed node if it makes its vertex cheaper, and says whether it does.
    #[inline(always)]
    fn improve(&mut self, choice: Choice) -> bool {
        let cost = self.of_choice(choice);
        cost.is_some_and(|cost| self.cheapest[choice.of.index()].improve(cost, choice))
    }

    /// The cost of a vertex's cheapest tree, and the index of the packed node that it takes.
    pub(crate) fn cheapest(&self, vertex: Vertex) -> (Cost, usize) {
        let least = self.cheapest[vertex.index()];
        debug_assert!(least.has_tree, "every node has a tree");
        (least.cost, least.choice as usize)
    }

    /// Visits the index of each packed node, with the cost of the cheapest tree that takes it.
    pub(crate) fn for_each_choice(&mut self, of: Vertex, mut visit: impl FnMut(usize, Cost)) {
        self.for_each_packed(of, |this, choice| {
            visit(
                choice.index,
                this.of_choice(choice).expect("every node has a tree"),
            );
        });
    }

    #[inline(always)]
    fn for_each_packed(&mut self, of: Vertex, mut visit: impl FnMut(&mut Self, Choice)) {
        interrupt::tick();
        let (forest, mut buffer) = (self.forest, std::mem::take(&mut self.buffer));
        // A rule is paid for at its symbol node, not again at intermediate nodes or joins.
        let nonterminal = self
            .graph
            .node(of)
            .and_then(|node| forest.nonterminal_of(node));
        let pays_rule = nonterminal.is_some();
        let all = self.graph.packed(&forest.sppf, of).as_slice(&mut buffer);
        for (index, &packed) in all.iter().enumerate() {
            visit(
                self,
                Choice {
                    of,
                    pays_rule,
                    index,
                    packed,
                },
            );
        }
        self.buffer = buffer;
    }

    /// The cost of the cheapest tree that takes a packed node, if its children have a tree yet.
    #[inline(always)]
    fn of_choice(
        &mut self,
        Choice {
            packed, pays_rule, ..
        }: Choice,
    ) -> Option<Cost> {
        let [left, rest] = self.graph.children(packed);
        let (left, rest) = (&self.cheapest[left.index()], &self.cheapest[rest.index()]);
        if !left.has_tree || !rest.has_tree {
            return None;
        }
        let mut cost = left.cost.saturating_add(rest.cost);
        if pays_rule {
            cost = cost.saturating_add(self.rules.of(packed.rule));
        }
        for child in packed.children() {
            if self.forest.sppf.is_rule_entry(child) {
                cost = cost.saturating_add(self.of_entry(child));
            }
        }
        Some(cost)
    }

    #[inline(never)]
    fn of_entry(&mut self, entry: NodeId) -> Cost {
        let (sppf, grammar) = (&self.forest.sppf, self.forest.grammar);
        let mut own_cost = |node| match sppf.get(node) {
            Stored::Rule(rule) => self.rules.of(rule),
            _ => 0,
        };
        *self.entries.entry(entry).or_insert_with(|| {
            let mut cost = 0;
            sppf.walk_entry(grammar, entry, |node| cost += own_cost(node));
            cost
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Parser;

    #[test]
    fn the_order_by_end_changes_no_choice_and_a_wrong_order_is_noticed() {
        for rules in [
            "S -> SS | SSS | b",
            "S -> SS | b | ε",
            "S -> SS | A | b; A -> S | Ab",
        ] {
            let parser = Parser::new(&Grammar::read(rules).unwrap()).unwrap();
            let text = "b".repeat(70);
            let forest = parser.parse(&text).unwrap();
            let graph = forest.graph();
            let mut costs = Costs::new(&forest, |rule| rule.rhs().len() as Cost).unwrap();
            let mut settle = |order: Vec<Component>| {
                costs.settle(order.into_iter()).ok()?;
                Some(Vec::from_iter(
                    graph.order.iter().map(|&v| costs.cheapest(v)),
                ))
            };
            let plain = Vec::from_iter(cost_order::children_first(graph));
            let expected = settle(plain.clone()).unwrap();
            let by_end = cost_order::by_end(&forest.sppf, graph).collect();
            assert!(settle(by_end) == Some(expected), "{rules}");
            // The start symbol's component is the one before the root's.
            assert!(settle(plain[plain.len() - 2..].into()).is_none(), "{rules}");
        }
    }
}
