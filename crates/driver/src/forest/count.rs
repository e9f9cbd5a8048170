//! Counting derivations, and finding one by its place in the listing.

use std::fmt;

use forkline_table::{Limit, LimitError};

use super::budget::Budget;
use super::natural::{Natural, Sum};
use super::skeleton::{Skeleton, Vertex, packings};
use super::sppf::{NodeId, Sppf};

/// How many derivations a forest holds. It displays as digits, or as `infinite`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Count(pub(super) Option<Natural>);

impl Count {
    /// Whether the forest has a [loop](crate::Forest::loops).
    pub fn is_infinite(&self) -> bool {
        self.0.is_none()
    }

    /// The exact number, unless it is infinite.
    pub fn finite(&self) -> Option<&Natural> {
        self.0.as_ref()
    }
}

impl PartialEq<u64> for Count {
    fn eq(&self, other: &u64) -> bool {
        self.finite().is_some_and(|count| count == other)
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(count) => count.fmt(f),
            None => f.pad("infinite"),
        }
    }
}

/// Which numbers are wanted once counting is over.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    Total,
    All,
}

/// The number of derivations of each vertex of a skeleton without loops.
pub(super) struct Counts {
    /// A vertex with one way and one parent is *absorbed*: it has 0 in place of a number, and its
    /// children are factors of its parent. A list of n ambiguous items is then one balanced product,
    /// instead of n numbers that each are a little longer than the last.
    counts: Vec<Natural>,
    root: Vertex,
}

/// Frees each number once it has been a factor for the last time.
struct Releaser {
    /// How often each vertex is still to be a factor. Empty if all numbers are kept.
    uses: Vec<u32>,
    bits_held: u64,
}

impl Releaser {
    #[inline(always)]
    fn release(&mut self, factor: Vertex, counts: &mut [Natural]) {
        if let Some(uses) = self.uses.get_mut(factor.index()) {
            // A number of uses that has overflowed never runs out.
            *uses -= u32::from(*uses != u32::MAX);
            if *uses == 0 {
                self.bits_held -= counts[factor.index()].width();
                counts[factor.index()] = Natural::ZERO;
            }
        }
    }
}

impl Counts {
    pub(super) fn new(
        sppf: &Sppf,
        skeleton: &Skeleton,
        keep: Keep,
        budget: Budget,
    ) -> Result<Self, LimitError> {
        let mut this = Self {
            counts: vec![Natural::ONE; skeleton.uses.len()],
            root: Vertex::packed(sppf.root()),
        };
        let mut releaser = Releaser {
            uses: Vec::new(),
            bits_held: 0,
        };
        if keep == Keep::Total {
            releaser.uses.clone_from(&skeleton.uses);
            releaser.uses[Vertex::FIXED.index()] = u32::MAX;
        }
        let (mut sum, mut factors, mut room) = (Sum::default(), Vec::new(), Vec::new());
        for &vertex in &skeleton.order {
            if skeleton.uses[vertex.index()] == 1 && skeleton.way_count(sppf, vertex) == 1 {
                this.counts[vertex.index()] = Natural::ZERO;
                continue;
            }
            let (ways, mut join) = match skeleton.node(vertex) {
                Some(node) => (packings(sppf, node).all(&mut room), None),
                None => (&[][..], Some(skeleton.way(sppf, vertex, 0))),
            };
            let mut ways = ways.iter().map(|&packing| skeleton.children(packing));
            while let Some(children @ [left, right]) = ways.next().or_else(|| join.take()) {
                if this.is_absorbed(left) || this.is_absorbed(right) {
                    this.find_factors(sppf, skeleton, children, &mut factors);
                    let width = |factor: &Vertex| this.of(*factor).width() - 64;
                    budget.check(factors.iter().map(width).sum())?;
                    this.add_factors(&factors, &mut sum, &mut releaser);
                } else {
                    sum.add_product(this.of(left), this.of(right));
                    releaser.release(left, &mut this.counts);
                    releaser.release(right, &mut this.counts);
                }
            }
            let count = sum.take();
            releaser.bits_held += count.width();
            budget.check(count.width())?;
            budget.limits.check(Limit::Memory, releaser.bits_held / 8)?;
            this.counts[vertex.index()] = count;
        }
        Ok(this)
    }

    #[inline(never)]
    fn add_factors(&mut self, factors: &[Vertex], sum: &mut Sum, releaser: &mut Releaser) {
        sum.add_product(&Natural::ONE, &self.product(factors));
        for &factor in factors {
            releaser.release(factor, &mut self.counts);
        }
    }

    pub(super) fn total(&self) -> &Natural {
        self.of(self.root)
    }

    #[inline]
    fn of(&self, vertex: Vertex) -> &Natural {
        &self.counts[vertex.index()]
    }

    #[inline]
    fn is_absorbed(&self, vertex: Vertex) -> bool {
        *self.of(vertex) == 0
    }

    /// The vertices with numbers of their own at or below `children`, from right to left.
    fn find_factors(
        &self,
        sppf: &Sppf,
        skeleton: &Skeleton,
        children: [Vertex; 2],
        factors: &mut Vec<Vertex>,
    ) {
        factors.clear();
        let mut pending = children.to_vec();
        while let Some(vertex) = pending.pop() {
            if self.is_absorbed(vertex) {
                pending.extend(skeleton.way(sppf, vertex, 0));
            } else if vertex != Vertex::FIXED {
                factors.push(vertex);
            }
        }
    }

    /// Recurses on halves, so at most 32 deep.
    fn product(&self, factors: &[Vertex]) -> Natural {
        match factors {
            [] => Natural::ONE,
            [only] => self.of(*only).clone(),
            _ => {
                let (high, low) = factors.split_at(factors.len() / 2);
                self.product(high).times(&self.product(low))
            }
        }
    }

    /// Writes `index` with one digit for each factor, and pushes the least significant first.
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

    /// The packing that derivation `index` takes at each packed node, to be asked in the order of
    /// a rightmost derivation. Needs [`Keep::All`].
    pub(super) fn chooser<'s>(
        &'s self,
        sppf: &'s Sppf,
        skeleton: &'s Skeleton,
        index: Natural,
    ) -> impl FnMut(NodeId) -> usize + 's {
        let mut pending = vec![(self.root, index)];
        let mut factors = Vec::new();
        move |node| {
            let asked = Vertex::packed(node);
            if self.is_absorbed(asked) {
                return 0;
            }
            loop {
                let (vertex, mut index) = pending.pop().expect("the walk follows the skeleton");
                let ways = skeleton.ways(sppf, vertex);
                let last = skeleton.way_count(sppf, vertex) - 1;
                let mut chosen = 0;
                for children in ways {
                    self.find_factors(sppf, skeleton, children, &mut factors);
                    if chosen == last || index == 0 {
                        break;
                    }
                    let count = self.product(&factors);
                    if index < count {
                        break;
                    }
                    index = index.minus(&count);
                    chosen += 1;
                }
                self.split(index, &factors, &mut pending);
                // Anything else was a join on the way to the node.
                if vertex == asked {
                    return chosen;
                }
            }
        }
    }
}
