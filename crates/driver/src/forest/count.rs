//! Counting derivations, and finding one by its place in the listing.

use std::fmt;

use forkline_table::{Limit, LimitError};

use super::budget::Budget;
use super::natural::{Natural, Sum};
use super::skeleton::{Skeleton, Vertex};
use super::store::{NodeId, Store};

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
    counts: Vec<Natural>,
    /// A vertex with one way and one parent is *absorbed*: it has no number of its own, and its
    /// children are factors of its parent. A list of n ambiguous items is then one balanced product,
    /// instead of n numbers that each are a little longer than the last.
    absorbed: Vec<bool>,
    root: Vertex,
}

impl Counts {
    pub(super) fn new(
        store: &Store,
        skeleton: &Skeleton,
        keep: Keep,
        budget: Budget,
    ) -> Result<Self, LimitError> {
        let mut this = Self {
            counts: vec![Natural::ONE; skeleton.uses.len()],
            absorbed: vec![false; skeleton.uses.len()],
            root: Vertex::packed(store.root()),
        };
        let mut uses = skeleton.uses.clone();
        let (mut sum, mut factors) = (Sum::default(), Vec::new());
        let mut bits_held = 0;
        for &vertex in &skeleton.order {
            let ways = skeleton.ways(store, vertex);
            if ways.len() == 1 && skeleton.uses[vertex.index()] == 1 {
                this.absorbed[vertex.index()] = true;
                continue;
            }
            for children in ways {
                let factors = if children.iter().any(|child| this.absorbed[child.index()]) {
                    this.find_factors(store, skeleton, children, &mut factors);
                    let width = |factor: &Vertex| this.of(*factor).width() - 64;
                    budget.check(factors.iter().map(width).sum())?;
                    sum.add_product(&Natural::ONE, &this.product(&factors));
                    &factors[..]
                } else {
                    sum.add_product(this.of(children[0]), this.of(children[1]));
                    &children[..]
                };
                for &factor in factors {
                    if keep == Keep::Total && factor != Vertex::FIXED {
                        uses[factor.index()] -= 1;
                        if uses[factor.index()] == 0 {
                            bits_held -= this.of(factor).width();
                            this.counts[factor.index()] = Natural::ZERO;
                        }
                    }
                }
            }
            let count = sum.take();
            bits_held += count.width();
            budget.check(count.width())?;
            budget.limits.check(Limit::Memory, bits_held / 8)?;
            this.counts[vertex.index()] = count;
        }
        Ok(this)
    }

    pub(super) fn total(&self) -> &Natural {
        self.of(self.root)
    }

    #[inline]
    fn of(&self, vertex: Vertex) -> &Natural {
        &self.counts[vertex.index()]
    }

    /// The vertices with numbers of their own at or below `children`, from right to left.
    fn find_factors(
        &self,
        store: &Store,
        skeleton: &Skeleton,
        children: [Vertex; 2],
        factors: &mut Vec<Vertex>,
    ) {
        factors.clear();
        let mut pending = children.to_vec();
        while let Some(vertex) = pending.pop() {
            if self.absorbed[vertex.index()] {
                pending.extend(skeleton.way(store, vertex, 0));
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
        store: &'s Store,
        skeleton: &'s Skeleton,
        index: Natural,
    ) -> impl FnMut(NodeId) -> usize + 's {
        let mut pending = vec![(self.root, index)];
        let mut factors = Vec::new();
        move |node| {
            let asked = Vertex::packed(node);
            if self.absorbed[asked.index()] {
                return 0;
            }
            loop {
                let (vertex, mut index) = pending.pop().expect("the walk follows the skeleton");
                let ways = skeleton.ways(store, vertex);
                let last = ways.len() - 1;
                let mut chosen = 0;
                for children in ways {
                    self.find_factors(store, skeleton, children, &mut factors);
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
