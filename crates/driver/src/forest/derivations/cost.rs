//! The cheapest tree of each node, where a tree costs the sum of its rules.

use forkline_table::{Grammar, Rule, RuleId, Span};
use rustc_hash::FxHashMap;

use crate::forest::Forest;
use crate::forest::sppf::{ChoiceGraph, NodeId, PackedNode, Stored, Vertex};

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
            cheapest: vec![Cheapest::default(); graph.uses.len()],
            buffer: Vec::new(),
        };
        this.cheapest[Vertex::FIXED.index()].has_tree = true;
        let mut done = 0;
        for range in &graph.loops {
            this.settle(&graph.order[done..range.start]);
            this.settle_loop(&graph.order[range.clone()])?;
            done = range.end;
        }
        this.settle(&graph.order[done..]);
        Ok(this)
    }

    /// The vertices come after their children.
    fn settle(&mut self, vertices: &[Vertex]) {
        for &vertex in vertices {
            self.for_each_packed(vertex, |this, choice| {
                this.improve(choice);
            });
        }
    }

    /// Bellman and Ford's algorithm. A cheapest tree repeats no member on a path, so each round
    /// settles one more member, and a change after that many means a negative cycle.
    fn settle_loop(&mut self, vertices: &[Vertex]) -> Result<(), Span> {
        let components = self.forest.components();
        let member = |&vertex| components.member(self.graph.node(vertex)?);
        let mut members: Vec<_> = vertices.iter().filter_map(member).collect();
        members.sort_by_key(|member| member.rank);
        // After the first round, only a packed node with a child on the loop can get cheaper.
        let mut on_loop = Vec::new();
        self.mark_loop(vertices, true);
        for member in &members {
            self.for_each_packed(Vertex::of(member.node), |this, choice| {
                let [left, rest] = this.graph.children(choice.packed);
                if this.cheapest[left.index()].is_on_loop || this.cheapest[rest.index()].is_on_loop
                {
                    on_loop.push(choice);
                }
                this.improve(choice);
            });
        }
        self.mark_loop(vertices, false);
        for _ in 0..members.len() {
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
        Err(self.forest.span_of(members[0].node))
    }

    fn mark_loop(&mut self, vertices: &[Vertex], is_on_loop: bool) {
        for vertex in vertices {
            self.cheapest[vertex.index()].is_on_loop = is_on_loop;
        }
    }

    /// Takes a packed node if it makes its vertex cheaper, and says whether it does.
    #[inline(always)]
    fn improve(&mut self, choice: Choice) -> bool {
        let Some(cost) = self.of_choice(choice) else {
            return false;
        };
        let least = &mut self.cheapest[choice.of.index()];
        let is_cheaper = !least.has_tree || cost < least.cost;
        if is_cheaper {
            (least.cost, least.choice, least.has_tree) = (cost, choice.index as u32, true);
        }
        is_cheaper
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
