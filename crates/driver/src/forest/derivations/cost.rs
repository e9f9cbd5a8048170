//! The cheapest tree of each node, where a tree costs the sum of its rules.

use forkline_table::{RuleId, Span};
use rustc_hash::FxHashMap;

use crate::forest::Forest;
use crate::forest::sppf::{NodeId, Stored, Vertex};

/// A cost is a whole number, since those add up the same in any order, so ties and gains are exact.
pub(crate) type Cost = i128;

pub(crate) struct Costs<'f> {
    forest: &'f Forest<'f>,
    rules: Vec<Cost>,
    /// The cost of an entry's subtree, without that of the symbol nodes in it.
    entries: FxHashMap<NodeId, Cost>,
    /// The cost of each vertex's cheapest tree, and the index of the packed node that it takes.
    cheapest: Vec<Option<(Cost, usize)>>,
}

impl<'f> Costs<'f> {
    /// Fails with the span of a loop that gets cheaper on each round.
    pub(crate) fn new(forest: &'f Forest<'f>, cost: impl Fn(RuleId) -> Cost) -> Result<Self, Span> {
        let graph = forest.graph();
        let mut this = Self {
            forest,
            rules: forest.grammar.rules().map(cost).collect(),
            entries: FxHashMap::default(),
            cheapest: vec![None; graph.uses.len()],
        };
        this.cheapest[Vertex::FIXED.index()] = Some((0, 0));
        let mut done = 0;
        for range in &graph.loops {
            this.improve(graph.order[done..range.start].iter().copied());
            this.settle_loop(&graph.order[range.clone()])?;
            done = range.end;
        }
        this.improve(graph.order[done..].iter().copied());
        Ok(this)
    }

    /// Bellman and Ford's algorithm. A cheapest tree repeats no member on a path, so each round
    /// settles one more member, and a change after that many means a negative cycle.
    fn settle_loop(&mut self, vertices: &[Vertex]) -> Result<(), Span> {
        let (graph, components) = (self.forest.graph(), self.forest.components());
        let member = |&vertex| components.member(graph.node(vertex)?);
        let mut members: Vec<_> = vertices.iter().filter_map(member).collect();
        members.sort_by_key(|member| member.rank);
        for _ in 0..=members.len() {
            let has_changed = self.improve(members.iter().map(|member| Vertex::of(member.node)));
            let nears_overflow = |&vertex: &Vertex| self.cheapest(vertex).0 < Cost::MIN / 2;
            if vertices.iter().any(nears_overflow) {
                break;
            } else if !has_changed {
                return Ok(());
            }
        }
        Err(self.forest.span_of(members[0].node))
    }

    /// Updates each vertex in turn from its children, and says whether any got cheaper.
    fn improve(&mut self, vertices: impl Iterator<Item = Vertex>) -> bool {
        let mut has_changed = false;
        for vertex in vertices {
            self.for_each_choice(vertex, |this, choice, cost| {
                let cheapest = &mut this.cheapest[vertex.index()];
                if cheapest.is_none_or(|(least, _)| cost < least) {
                    (*cheapest, has_changed) = (Some((cost, choice)), true);
                }
            });
        }
        has_changed
    }

    pub(crate) fn cheapest(&self, vertex: Vertex) -> (Cost, usize) {
        self.cheapest[vertex.index()].expect("every node has a tree")
    }

    /// Visits the index of each packed node whose children have a tree yet, with the cost of the
    /// cheapest tree that takes it.
    #[inline]
    pub(crate) fn for_each_choice(
        &mut self,
        of: Vertex,
        mut visit: impl FnMut(&mut Self, usize, Cost),
    ) {
        let (forest, graph) = (self.forest, self.forest.graph());
        // A rule is paid for at its symbol node, not again at intermediate nodes or joins.
        let nonterminal = graph.node(of).and_then(|node| forest.nonterminal_of(node));
        for (choice, packed) in graph.packed(&forest.sppf, of).iter().enumerate() {
            let [left, rest] = graph.children(packed).map(|c| self.cheapest[c.index()]);
            let Some((left, rest)) = left.zip(rest) else {
                continue;
            };
            let mut cost = left.0.saturating_add(rest.0);
            if nonterminal.is_some() {
                cost = cost.saturating_add(self.rules[packed.rule.index()]);
            }
            for child in packed.children() {
                if forest.sppf.is_rule_entry(child) {
                    cost = cost.saturating_add(self.of_entry(child));
                }
            }
            visit(self, choice, cost);
        }
    }

    fn of_entry(&mut self, entry: NodeId) -> Cost {
        let (sppf, grammar) = (&self.forest.sppf, self.forest.grammar);
        let own_cost = |node| match sppf.get(node) {
            Stored::Rule(rule) => self.rules[rule.index()],
            _ => 0,
        };
        *self.entries.entry(entry).or_insert_with(|| {
            let mut cost = 0;
            sppf.walk_entry(grammar, entry, |node| cost += own_cost(node));
            cost
        })
    }
}
