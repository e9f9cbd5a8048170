//! Derivations by weight.
//!
//! This is the lazy search of Huang and Chiang, "Better k-best parsing" (2005), with an explicit
//! stack. The paper leaves out cycles, but they need nothing more once each vertex has its best tree:
//! a tree's successors depend only on the successors of its proper subtrees, so the search ends.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use forkline_table::Rule;
use rustc_hash::FxHashMap;

use super::cost::{Cost, Costs};
use crate::forest::Forest;
use crate::forest::sppf::{NodeId, Vertex};
use crate::{Error, ErrorKind};

/// The negated logarithm of a weight, in fixed point.
fn cost_of(weight: f64) -> Cost {
    /// The cost of weight 0: more than all other rules in any tree that fits in memory.
    const OF_ZERO: Cost = 1 << 94;
    const ONE: f64 = (1u64 << 52) as f64;
    if weight <= 0.0 || weight.is_nan() {
        return OF_ZERO;
    }
    let logarithm = weight.min(f64::MAX).ln();
    // A little more than the rounding error, so that a loop that weighs 10 × 0.1 gains nothing.
    let margin = 8.0 * (1.0 + logarithm.abs());
    (-logarithm * ONE) as Cost + margin as Cost
}

/// A tree of a vertex: a packed node's index, and the rank of the tree that each child takes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    cost: Cost,
    choice: usize,
    ranks: [usize; 2],
}

impl Candidate {
    /// The cheapest tree that takes this packed node.
    fn first(cost: Cost, choice: usize) -> Self {
        Self {
            cost,
            choice,
            ranks: [0; 2],
        }
    }

    /// The children that move on to their next tree in a successor. The second does so only while
    /// the first is at its best, so that no pair of ranks is reached twice.
    fn advancing(self) -> std::ops::Range<usize> {
        0..if self.ranks[0] == 0 { 2 } else { 1 }
    }
}

/// The trees of a vertex that has been asked for more than its best.
struct Ranking {
    found: Vec<Candidate>,
    frontier: BinaryHeap<Reverse<Candidate>>,
    is_complete: bool,
}

pub(super) struct BestFirst<'f> {
    forest: &'f Forest<'f>,
    costs: Costs<'f>,
    rankings: FxHashMap<Vertex, Ranking>,
    next_rank: usize,
}

impl<'f> BestFirst<'f> {
    pub(super) fn new(forest: &'f Forest<'f>) -> Result<Self, Error> {
        let cost = |rule: &Rule| cost_of(rule.weight().unwrap_or(1.0));
        let message = "a loop gains weight on each round, so no derivation is the best";
        let error = |span| forest.error_at(span, ErrorKind::Loop, message);
        Ok(Self {
            forest,
            costs: Costs::new(forest, cost).map_err(error)?,
            rankings: FxHashMap::default(),
            next_rank: 0,
        })
    }

    /// Says which packed node the next tree takes at each symbol node, if there is a next tree. The
    /// nodes must be asked about in the order of a rightmost derivation.
    pub(super) fn next_choices(&mut self) -> Option<impl FnMut(NodeId) -> usize> {
        let (root, rank) = (Vertex::of(self.forest.sppf.root()), self.next_rank);
        self.settle(root, rank);
        self.get(root, rank)?;
        self.next_rank += 1;
        let mut pending = vec![(root, rank)];
        Some(move |node| {
            // Joins may be pending above the node.
            loop {
                let (vertex, rank) = pending.pop().expect("the walk follows the graph");
                let tree = self.get(vertex, rank).expect("subtrees are found first");
                let children = self.children(vertex, tree).into_iter().zip(tree.ranks);
                pending.extend(children.filter(|&(child, _)| child != Vertex::FIXED));
                if vertex == Vertex::of(node) {
                    return tree.choice;
                }
            }
        })
    }

    #[inline]
    fn children(&self, vertex: Vertex, tree: Candidate) -> [Vertex; 2] {
        let graph = self.forest.graph();
        graph.children(graph.packed(&self.forest.sppf, vertex).get(tree.choice))
    }

    fn get(&self, vertex: Vertex, rank: usize) -> Option<Candidate> {
        if rank > 0 {
            return self.rankings.get(&vertex)?.found.get(rank).copied();
        }
        let (cost, choice) = self.costs.cheapest(vertex);
        Some(Candidate::first(cost, choice))
    }

    /// Whether this tree has been found, or is known not to exist.
    fn is_settled(&self, vertex: Vertex, rank: usize) -> bool {
        let settles = |ranking: &Ranking| ranking.is_complete || rank < ranking.found.len();
        rank == 0 || vertex == Vertex::FIXED || self.rankings.get(&vertex).is_some_and(settles)
    }

    /// Settles the tree of this rank. That of the rank before must have been found.
    fn settle(&mut self, vertex: Vertex, rank: usize) {
        let mut pending = vec![(vertex, rank)];
        while let Some(&(vertex, rank)) = pending.last() {
            if self.is_settled(vertex, rank) {
                pending.pop();
                continue;
            }
            let latest = self.get(vertex, rank - 1).expect("ranks come in order");
            let children = self.children(vertex, latest);
            let next_tree = |child: usize| (children[child], latest.ranks[child] + 1);
            let mut needs = latest.advancing().map(next_tree);
            match needs.find(|&(child, rank)| !self.is_settled(child, rank)) {
                Some(need) => pending.push(need),
                None => self.extend(vertex, latest, children),
            }
        }
    }

    /// Finds the tree after `latest`, given the next tree of each of its children.
    fn extend(&mut self, vertex: Vertex, latest: Candidate, children: [Vertex; 2]) {
        let successor = |child: usize| {
            let old = self.get(children[child], latest.ranks[child])?.cost;
            let new = self.get(children[child], latest.ranks[child] + 1)?.cost;
            let mut successor = latest;
            successor.ranks[child] += 1;
            successor.cost = latest.cost.saturating_add(new.saturating_sub(old));
            Some(Reverse(successor))
        };
        let successors: Vec<_> = latest.advancing().filter_map(successor).collect();
        let ranking = self.rankings.entry(vertex).or_insert_with(|| {
            let mut others = Vec::new();
            self.costs.for_each_choice(vertex, |choice, cost| {
                if choice != latest.choice {
                    others.push(Reverse(Candidate::first(cost, choice)));
                }
            });
            Ranking {
                found: vec![latest],
                frontier: others.into(),
                is_complete: false,
            }
        });
        ranking.frontier.extend(successors);
        match ranking.frontier.pop() {
            Some(Reverse(next)) => ranking.found.push(next),
            None => ranking.is_complete = true,
        }
    }
}
