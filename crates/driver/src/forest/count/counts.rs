//! The count of each vertex, and unranking: finding a derivation by its position in the listing.

use std::borrow::Cow;

use forkline_table::{Limit, LimitError};

use super::modular::Modular;
use super::natural::{Natural, Sum};
use crate::forest::budget::Budget;
use crate::forest::sppf::{Children, ChoiceGraph, NodeId, PackedNode, Sppf, Vertex};
use crate::interrupt;

/// Which numbers are wanted once counting is over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keep {
    /// The root's. Every other is freed after its last use.
    Total,
    All,
}

/// The number of derivations of each vertex of a graph without loops.
pub(crate) struct Counts {
    /// A vertex with one packed node and one parent is *inlined*: it has 0 in place of a number, and
    /// its children are factors of its parent. A list of n ambiguous items is then one balanced
    /// product, instead of n numbers that each are a little longer than the last.
    counts: Vec<Natural>,
    /// How often each vertex is still to be a factor. Empty with [`Keep::All`].
    uses_left: Vec<u32>,
    bits_held: u64,
    root: Vertex,
}

impl Counts {
    pub(crate) fn new(
        sppf: &Sppf,
        graph: &ChoiceGraph,
        keep: Keep,
        budget: Budget,
    ) -> Result<Self, LimitError> {
        debug_assert!(graph.loops.is_empty());
        let mut this = Self {
            counts: vec![Natural::ONE; graph.uses.len()],
            uses_left: Vec::new(),
            bits_held: 0,
            root: Vertex::of(sppf.root()),
        };
        let (mut sum, mut factors, mut buffer) = (Sum::default(), Vec::new(), Vec::new());
        let mut plain = Cow::from(&graph.order);
        if let Some(modular) = Modular::new(sppf, graph, keep, budget.limits) {
            plain = modular.uncovered().collect();
            for (vertex, count) in modular.into_counts() {
                this.store(vertex, count, budget)?;
            }
        }
        if keep == Keep::Total {
            this.uses_left = uses_by(&plain, sppf, graph);
        }
        for &vertex in plain.iter() {
            let all = graph.packed(sppf, vertex);
            if graph.uses[vertex.index()] == 1 && all.len() == 1 {
                this.counts[vertex.index()] = Natural::ZERO;
                continue;
            }
            for &packed in all.as_slice(&mut buffer) {
                let [left, right] = graph.children(packed);
                if this.is_inlined(left) || this.is_inlined(right) {
                    this.find_factors(sppf, graph, packed, &mut factors);
                    let width = |factor: &Vertex| this.of(*factor).width() - 64;
                    budget.check(factors.iter().map(width).sum())?;
                    this.add_factors(&factors, &mut sum);
                } else {
                    sum.add_product(this.of(left), this.of(right));
                    this.release(left);
                    this.release(right);
                }
            }
            this.store(vertex, sum.take(), budget)?;
        }
        Ok(this)
    }

    #[inline]
    fn store(&mut self, vertex: Vertex, count: Natural, budget: Budget) -> Result<(), LimitError> {
        interrupt::tick();
        self.bits_held += count.width();
        budget.check(count.width())?;
        budget.limits.check(Limit::Memory, self.bits_held / 8)?;
        self.counts[vertex.index()] = count;
        Ok(())
    }

    #[inline(never)]
    fn add_factors(&mut self, factors: &[Vertex], sum: &mut Sum) {
        sum.add_product(&Natural::ONE, &self.product(factors));
        factors.iter().for_each(|&factor| self.release(factor));
    }

    /// Notes one use of a factor, and frees its number if that was the last.
    #[inline(always)]
    fn release(&mut self, factor: Vertex) {
        if let Some(uses) = self.uses_left.get_mut(factor.index()) {
            // At `u32::MAX` the true number of uses is unknown, so the factor is never freed.
            *uses -= u32::from(*uses != u32::MAX);
            if *uses == 0 {
                self.bits_held -= self.of(factor).width();
                self.counts[factor.index()] = Natural::ZERO;
            }
        }
    }

    pub(crate) fn total(&self) -> &Natural {
        self.of(self.root)
    }

    fn of(&self, vertex: Vertex) -> &Natural {
        &self.counts[vertex.index()]
    }

    fn is_inlined(&self, vertex: Vertex) -> bool {
        *self.of(vertex) == 0
    }

    /// Lists the nearest vertices below `of` that have numbers of their own, from right to left.
    fn find_factors(&self, sppf: &Sppf, graph: &ChoiceGraph, of: PackedNode, to: &mut Vec<Vertex>) {
        to.clear();
        let [left, rest] = graph.children(of);
        if !self.is_inlined(left) && !self.is_inlined(rest) {
            return to.extend([rest, left].iter().filter(|&&one| one != Vertex::FIXED));
        }
        let mut pending = vec![left, rest];
        while let Some(vertex) = pending.pop() {
            if self.is_inlined(vertex) {
                pending.extend(graph.children(graph.packed(sppf, vertex).get(0)));
            } else if vertex != Vertex::FIXED {
                to.push(vertex);
            }
        }
    }

    fn product(&self, factors: &[Vertex]) -> Natural {
        Natural::product(factors, &|&factor| self.of(factor))
    }

    /// Writes `index` in the mixed radix of the factors' counts, and pushes the lowest digit first.
    fn split(&self, index: Natural, factors: &[Vertex], digits: &mut Vec<(Vertex, Natural)>) {
        if factors.len() < 2 || index == 0 {
            digits.extend(factors.iter().rev().map(|&factor| (factor, index.clone())));
            return;
        }
        let (high, low) = factors.split_at(factors.len() / 2);
        let (quotient, remainder) = index.divided_by(&self.product(low));
        self.split(remainder, low, digits);
        self.split(quotient, high, digits);
    }

    /// Says which packed node derivation `index` takes at each symbol node. The nodes must be asked
    /// about in the order of a rightmost derivation.
    pub(crate) fn unrank<'s>(
        &'s self,
        sppf: &'s Sppf,
        graph: &'s ChoiceGraph,
        index: Natural,
    ) -> impl FnMut(NodeId) -> usize + 's {
        debug_assert!(self.uses_left.is_empty() && index < *self.total());
        let (mut pending, mut factors) = (vec![(self.root, index)], Vec::new());
        move |node| {
            if self.is_inlined(Vertex::of(node)) {
                return 0;
            }
            // Joins may be pending above the node.
            loop {
                let (vertex, mut index) = pending.pop().expect("the walk follows the graph");
                let (all, mut choice) = (graph.packed(sppf, vertex), 0);
                let last = all.len() - 1;
                for packed in all.iter() {
                    self.find_factors(sppf, graph, packed, &mut factors);
                    if choice == last || index == 0 {
                        break;
                    }
                    let count = self.product(&factors);
                    if index < count {
                        break;
                    }
                    index = index.minus(&count);
                    choice += 1;
                }
                self.split(index, &factors, &mut pending);
                if vertex == Vertex::of(node) {
                    return choice;
                }
            }
        }
    }
}

/// How often each vertex is a child of these parents, which must be all that are still to be counted.
fn uses_by(parents: &[Vertex], sppf: &Sppf, graph: &ChoiceGraph) -> Vec<u32> {
    let mut uses = graph.uses.clone();
    if parents.len() < graph.order.len() || uses.contains(&u32::MAX) {
        uses.fill(0);
        let mut children = Children::default();
        for &parent in parents {
            for side in children.of(sppf, graph, parent) {
                for child in side {
                    uses[child.index()] = uses[child.index()].saturating_add(1);
                }
            }
        }
    }
    uses[Vertex::FIXED.index()] = u32::MAX;
    uses
}
