//! The cheapest tree of each node, where a tree costs the sum of its rules.

use forkline_table::{RuleId, Span};
use rustc_hash::FxHashMap;

use super::Forest;
use super::skeleton::{Vertex, is_rule_entry, packings};
use super::sppf::{NodeId, PackedNode, Stored, SymbolNode};

/// Whole numbers add up the same in any order, so ties and gains are exact.
pub(super) type Cost = i128;

pub(super) struct Costs<'f> {
    forest: &'f Forest<'f>,
    rules: Vec<Cost>,
    /// What the entries at and below an entry cost, without the packed nodes below them.
    entries: FxHashMap<NodeId, Cost>,
    /// The cost of each vertex's cheapest tree, and the way that it takes.
    cheapest: Vec<Option<(Cost, usize)>>,
}

impl<'f> Costs<'f> {
    /// Fails with the span of a loop that gets cheaper on each round.
    pub(super) fn new(forest: &'f Forest<'f>, cost: impl Fn(RuleId) -> Cost) -> Result<Self, Span> {
        let skeleton = forest.skeleton();
        let mut this = Self {
            forest,
            rules: forest.grammar.rules().map(cost).collect(),
            entries: FxHashMap::default(),
            cheapest: vec![None; skeleton.uses.len()],
        };
        this.cheapest[Vertex::FIXED.index()] = Some((0, 0));
        let mut loops = skeleton.loops.iter().peekable();
        let mut next = 0;
        while let Some(&vertex) = skeleton.order.get(next) {
            if let Some(stretch) = loops.next_if(|stretch| stretch.start == next) {
                this.settle_loop(&skeleton.order[stretch.clone()])?;
                next = stretch.end;
            } else {
                this.improve(vertex);
                next += 1;
            }
        }
        Ok(this)
    }

    /// Bellman and Ford's rounds. A cheapest tree repeats no member on a path, so each round settles one.
    fn settle_loop(&mut self, vertices: &[Vertex]) -> Result<(), Span> {
        let (skeleton, components) = (self.forest.skeleton(), self.forest.components());
        let member = |&vertex| components.member(skeleton.node(vertex)?);
        let mut members: Vec<_> = vertices.iter().filter_map(member).collect();
        members.sort_by_key(|member| member.rank);
        for _ in 0..=members.len() {
            let mut has_changed = false;
            for member in &members {
                has_changed |= self.improve(Vertex::packed(member.node));
            }
            let has_run_away = |&vertex: &Vertex| self.cheapest(vertex).0 < Cost::MIN / 2;
            if vertices.iter().any(has_run_away) {
                break;
            } else if !has_changed {
                return Ok(());
            }
        }
        Err(self.forest.span_of(members[0].node))
    }

    fn improve(&mut self, vertex: Vertex) -> bool {
        let before = self.cheapest[vertex.index()];
        self.for_each_way(vertex, |this, way, cost| {
            let cheapest = &mut this.cheapest[vertex.index()];
            if cheapest.is_none_or(|(least, _)| cost < least) {
                *cheapest = Some((cost, way));
            }
        });
        self.cheapest[vertex.index()] != before
    }

    pub(super) fn cheapest(&self, vertex: Vertex) -> (Cost, usize) {
        self.cheapest[vertex.index()].expect("every node has a tree")
    }

    /// Visits each way whose children have a tree, with the cost of the cheapest tree that takes it.
    #[inline]
    pub(super) fn for_each_way(
        &mut self,
        vertex: Vertex,
        mut visit: impl FnMut(&mut Self, usize, Cost),
    ) {
        let (sppf, skeleton) = (&self.forest.sppf, self.forest.skeleton());
        if let Some(node) = skeleton.node(vertex) {
            for (way, packing) in packings(sppf, node).iter().enumerate() {
                if let Some(cost) = self.of_packing(node, packing) {
                    visit(self, way, cost);
                }
            }
        } else if let Some(cost) = self.of_children(skeleton.way(sppf, vertex, 0)) {
            visit(self, 0, cost);
        }
    }

    #[inline]
    fn of_children(&self, children: [Vertex; 2]) -> Option<Cost> {
        let [left, right] = children.map(|child| self.cheapest[child.index()]);
        Some(left?.0.saturating_add(right?.0))
    }

    /// The cost of the cheapest tree that takes this packing, once its children have one.
    #[inline]
    pub(super) fn of_packing(&mut self, node: NodeId, packing: PackedNode) -> Option<Cost> {
        let sppf = &self.forest.sppf;
        let mut cost = self.of_children(self.forest.skeleton().children(packing))?;
        if sppf.nodes[node.index()].nonterminal != SymbolNode::INTERMEDIATE {
            cost = cost.saturating_add(self.rules[packing.rule.index()]);
        }
        for child in [packing.left, packing.rest] {
            if is_rule_entry(sppf, child) {
                cost = cost.saturating_add(self.of_entry(child));
            }
        }
        Some(cost)
    }

    fn of_entry(&mut self, entry: NodeId) -> Cost {
        let (sppf, grammar) = (&self.forest.sppf, self.forest.grammar);
        *self.entries.entry(entry).or_insert_with(|| {
            let (mut cost, mut pending) = (0, vec![entry]);
            while let Some(node) = pending.pop() {
                if let Stored::Rule(rule) = sppf.get(node) {
                    cost += self.rules[rule.index()];
                    pending.extend(sppf.children_reversed(grammar, node, rule));
                }
            }
            cost
        })
    }
}
