//! Derivations by weight.
//!
//! This is the lazy search of Huang and Chiang, "Better k-best parsing" (2005), with an explicit
//! stack. They leave out cycles, which need nothing more once each vertex has its best tree: the tree
//! after a vertex's latest depends only on the trees after that one's own proper subtrees.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use forkline_table::LimitError;
use rustc_hash::FxHashMap;

use super::Forest;
use super::cost::{Cost, Costs};
use super::derivation::{Step, derive};
use super::listing::Derivations;
use super::skeleton::Vertex;
use super::sppf::PackedNodes;
use crate::{Error, ErrorKind};

impl<'a> Forest<'a> {
    /// All derivations from the heaviest down, found lazily. Of equal weights, fewer rules come first.
    ///
    /// Weights are compared as logarithms, so none underflows. Trees that go round a loop take their
    /// turn like any other, so an infinite forest gives an endless sequence.
    ///
    /// ```
    /// # use forkline::{Grammar, Parser};
    /// let parser = Parser::new(&Grammar::read("S -> S [0.5] | 'a' [0.5]")?)?;
    /// let forest = parser.parse("a")?;
    /// let best: Vec<_> = forest.best()?.take(3).collect::<Result<_, _>>()?;
    /// let weights: Vec<f64> = best.iter().map(|one| one.weight()).collect();
    /// assert_eq!(weights, [0.5, 0.25, 0.125]);
    /// # Ok::<(), forkline::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Loop`] if a round of some loop weighs more than 1, since every tree then has a
    /// heavier one. [`without_loops`](Self::without_loops) gives a forest that has a best.
    pub fn best(&self) -> Result<Derivations<'_, 'a>, Error> {
        let cost = |rule| cost_of(self.grammar.rule(rule).weight().unwrap_or(1.0));
        let costs = Costs::new(self, cost).map_err(|span| {
            let place = self.place(span);
            let message =
                format!("{place}: a loop gains weight on each round, so no derivation is the best");
            Error::new(ErrorKind::Loop, message).at(span)
        })?;
        let search = Search {
            forest: self,
            costs,
            rankings: FxHashMap::default(),
            next_rank: 0,
        };
        Ok(Derivations::best(self, search))
    }
}

/// The negated logarithm, in fixed point.
fn cost_of(weight: f64) -> Cost {
    /// More than any tree that fits in memory can gain or lose otherwise.
    const OF_ZERO: Cost = 1 << 94;
    const ONE: f64 = (1u64 << 52) as f64;
    if weight <= 0.0 || weight.is_nan() {
        return OF_ZERO;
    }
    let logarithm = weight.min(f64::MAX).ln();
    // A little more than the rounding error, so that a loop that weighs 10 × 0.1 gains nothing.
    let toll = 8.0 * (1.0 + logarithm.abs());
    (-logarithm * ONE) as Cost + toll as Cost
}

/// A tree of a vertex: a way, and the rank of each child's tree among that child's.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    cost: Cost,
    way: usize,
    ranks: [usize; 2],
}

impl Candidate {
    /// The children whose next trees give its successors. Each pair of ranks is reached just once.
    fn sides(self) -> std::ops::Range<usize> {
        0..if self.ranks[0] == 0 { 2 } else { 1 }
    }
}

/// The trees of a vertex that has been asked for more than its best.
struct Ranking {
    found: Vec<Candidate>,
    frontier: BinaryHeap<Reverse<Candidate>>,
    is_complete: bool,
}

pub(super) struct Search<'f> {
    forest: &'f Forest<'f>,
    costs: Costs<'f>,
    rankings: FxHashMap<usize, Ranking>,
    next_rank: usize,
}

impl Search<'_> {
    pub(super) fn next_steps(&mut self) -> Result<Option<Vec<Step>>, LimitError> {
        let forest = self.forest;
        let (sppf, skeleton) = (&forest.sppf, forest.skeleton());
        let root = Vertex::packed(sppf.root());
        self.find(root, self.next_rank);
        if self.get(root, self.next_rank).is_none() {
            return Ok(None);
        }
        let mut pending = vec![(root, self.next_rank)];
        self.next_rank += 1;
        let choose = |node, _: PackedNodes, ()| loop {
            let (vertex, rank) = pending.pop().expect("the walk follows the skeleton");
            let tree = self.get(vertex, rank).expect("subtrees are found first");
            let children = skeleton
                .way(sppf, vertex, tree.way)
                .into_iter()
                .zip(tree.ranks);
            pending.extend(children.filter(|&(child, _)| child != Vertex::FIXED));
            // Anything else was a join on the way to the node.
            if vertex == Vertex::packed(node) {
                break (tree.way, [(); 2]);
            }
        };
        let mut steps = Vec::new();
        derive(
            sppf,
            forest.grammar,
            forest.budget(),
            sppf.root(),
            &mut steps,
            choose,
        )?;
        Ok(Some(steps))
    }

    fn get(&self, vertex: Vertex, rank: usize) -> Option<Candidate> {
        if rank > 0 {
            return self.rankings.get(&vertex.index())?.found.get(rank).copied();
        }
        let (cost, way) = self.costs.cheapest(vertex);
        let ranks = [0; 2];
        Some(Candidate { cost, way, ranks })
    }

    /// Whether this tree has been found, or is known not to exist.
    fn is_settled(&self, vertex: Vertex, rank: usize) -> bool {
        let settles = |ranking: &Ranking| ranking.is_complete || rank < ranking.found.len();
        rank == 0
            || vertex == Vertex::FIXED
            || self.rankings.get(&vertex.index()).is_some_and(settles)
    }

    /// Settles a tree whose predecessor is settled.
    fn find(&mut self, vertex: Vertex, rank: usize) {
        let (sppf, skeleton) = (&self.forest.sppf, self.forest.skeleton());
        let mut pending = vec![(vertex, rank)];
        while let Some(&(vertex, rank)) = pending.last() {
            if self.is_settled(vertex, rank) {
                pending.pop();
                continue;
            }
            let latest = self
                .get(vertex, rank - 1)
                .expect("ranks are asked in order");
            let children = skeleton.way(sppf, vertex, latest.way);
            let mut needs = latest
                .sides()
                .map(|side| (children[side], latest.ranks[side] + 1));
            match needs.find(|&(child, rank)| !self.is_settled(child, rank)) {
                Some(need) => pending.push(need),
                None => self.extend(vertex, latest, children),
            }
        }
    }

    /// Finds the tree after `latest`, given the next tree of each of its children.
    fn extend(&mut self, vertex: Vertex, latest: Candidate, children: [Vertex; 2]) {
        let successor = |side: usize| {
            let now = self.get(children[side], latest.ranks[side])?;
            let then = self.get(children[side], latest.ranks[side] + 1)?;
            let mut successor = latest;
            successor.ranks[side] += 1;
            successor.cost = latest
                .cost
                .saturating_add(then.cost.saturating_sub(now.cost));
            Some(Reverse(successor))
        };
        let successors: Vec<_> = latest.sides().filter_map(successor).collect();
        let ranking = self.rankings.entry(vertex.index()).or_insert_with(|| {
            let mut others = Vec::new();
            self.costs.for_each_way(vertex, |_, way, cost| {
                let ranks = [0; 2];
                others.extend((way != latest.way).then_some(Reverse(Candidate {
                    cost,
                    way,
                    ranks,
                })));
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
