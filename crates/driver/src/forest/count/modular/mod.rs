//! Counting a dense forest modulo small primes.
//!
//! A product of long numbers takes quadratic time and a chain of carries. Modulo many primes it is one
//! short product for each, and those run side by side in vector registers. Each pass over the forest
//! finds the [`residues`] of the counts for 32 primes. The first also finds [`bounds`] on the counts,
//! which say how many [`primes`] are needed. The Chinese remainder theorem then gives the exact numbers.
//!
//! Every vertex pays for as many primes as the largest needs. So the vertices above the dense part,
//! such as those of a long list of dense stretches, are left to plain arithmetic.

mod bounds;
mod order;
mod primes;
mod residues;
#[cfg(test)]
mod tests;
mod vectors;

use std::sync::LazyLock;

use forkline_table::{Limit, Limits};

use super::{Keep, Natural};
use crate::engine::reserve;
use crate::forest::sppf::{Children, ChoiceGraph, Sppf, Vertex};
use crate::interrupt;
use bounds::Bound;
use primes::Garner;
use residues::{LANES, Moduli, Residues};
use vectors::Vectors;

/// With fewer packed nodes to a vertex, reducing the sums costs more than the short products save.
const DENSE: u64 = 16;
/// A vertex's residues, its bound, its number of packed nodes and its place in the order.
const BYTES_PER_VERTEX: u64 = size_of::<Residues>() as u64 + 12;
/// Finding a vertex's runs misses the cache three times in a row. For this many vertices at once the misses
/// overlap, which saves 8% of a count.
const READ_AHEAD: usize = 32;

static FIRST_PRIMES: LazyLock<Vec<u64>> =
    LazyLock::new(|| primes::descending().take(LANES).collect());

/// The counts of the vertices up to some size.
pub(super) struct Modular<'f> {
    sppf: &'f Sppf,
    graph: &'f ChoiceGraph,
    vectors: Vectors,
    /// Children first.
    order: Vec<Vertex>,
    /// The residues that the latest pass found for each vertex.
    values: Vec<Residues>,
    bounds: Vec<Bound>,
    alternatives: Vec<u32>,
    /// The largest bound of a vertex that is counted in this way.
    cutoff: Bound,
    /// The vertices whose exact counts are needed.
    wanted: Vec<Vertex>,
}

impl<'f> Modular<'f> {
    /// Makes the first pass. `None` if the forest is sparse, or the limit on memory leaves no room.
    pub(super) fn new(
        sppf: &'f Sppf,
        graph: &'f ChoiceGraph,
        keep: Keep,
        limits: Limits,
    ) -> Option<Self> {
        let room = limits.get(Limit::Memory);
        let room = room.checked_sub(BYTES_PER_VERTEX * graph.uses.len() as u64)?;
        // The nodes of dead branches have packed nodes too, so they count on both sides.
        if sppf.alternatives() < DENSE * graph.uses.len() as u64 {
            return None;
        }
        let pass = |order| Self::first_pass(sppf, graph, order, Vectors::widest());
        let mut this = pass(order::in_bands(sppf, graph)).or_else(|| pass(graph.order.clone()))?;
        this.raise_cutoff();
        this.find_wanted(keep);
        (this.bytes_to_finish() <= room).then_some(this)
    }

    /// `None` if `order` has a parent before its child, or the system has no memory for the residues.
    fn first_pass(
        sppf: &'f Sppf,
        graph: &'f ChoiceGraph,
        order: Vec<Vertex>,
        vectors: Vectors,
    ) -> Option<Self> {
        // A row's values lie far apart, so they gain from the huge pages that this asks for.
        let mut values = Vec::new();
        reserve(&mut values, graph.uses.len()).ok()?;
        values.resize(graph.uses.len(), Residues::ONE);
        let mut bounds = vec![Bound::UNKNOWN; values.len()];
        bounds[Vertex::FIXED.index()] = Bound::OF_ONE;
        let mut alternatives = vec![0; values.len()];
        let (mut children, mut terms) = (Children::default(), Vec::new());
        let moduli = Moduli::new(&FIRST_PRIMES);
        for (place, &vertex) in order.iter().enumerate() {
            if place.is_multiple_of(READ_AHEAD) {
                interrupt::poll();
                for &next in order[place..].iter().take(READ_AHEAD) {
                    alternatives[next.index()] = graph.packed(sppf, next).len() as u32;
                }
            }
            let children = vectors.run(
                #[inline(always)]
                || children.of(sppf, graph, vertex),
            );
            let length = children[0].len();
            if terms.len() < length {
                terms.resize(length, Bound::OF_ONE);
            }
            let (value, bound) = vectors.run(
                #[inline(always)]
                || {
                    // Slices of equal lengths share their checks of indices.
                    let (values, bounds) = (&values[..], &bounds[..values.len()]);
                    let terms = &mut terms[..children[0].len()];
                    let value = moduli.sum_of_products(values, children, |term, left, rest| {
                        terms[term] = bounds[left.index()].times(bounds[rest.index()]);
                    });
                    (value, Bound::of_sum(terms))
                },
            );
            (values[vertex.index()], bounds[vertex.index()]) = (value, bound?);
        }
        Some(Self {
            sppf,
            graph,
            vectors,
            order,
            values,
            bounds,
            alternatives,
            cutoff: Bound::within(LANES),
            wanted: Vec::new(),
        })
    }

    fn later_pass(&mut self, moduli: &Moduli) {
        let mut children = Children::default();
        for &vertex in &self.order {
            if self.covers(vertex) {
                interrupt::tick();
                let children = self.vectors.run(
                    #[inline(always)]
                    || children.of(self.sppf, self.graph, vertex),
                );
                self.values[vertex.index()] = self.vectors.run(
                    #[inline(always)]
                    || moduli.sum_of_products(&self.values, children, |_, _, _| {}),
                );
            }
        }
    }

    #[inline]
    fn bound(&self, vertex: Vertex) -> Bound {
        self.bounds[vertex.index()]
    }

    /// Whether the vertex is counted in this way. All below it then are too.
    #[inline]
    fn covers(&self, vertex: Vertex) -> bool {
        self.bound(vertex) <= self.cutoff
    }

    /// Takes in the largest dense vertex, if the further passes cost less than plain arithmetic would.
    fn raise_cutoff(&mut self) {
        let sizes = self.order.iter();
        let sizes = sizes.map(|v| (self.bound(*v), u64::from(self.alternatives[v.index()])));
        let is_dense = |&(bound, alternatives): &(Bound, u64)| {
            bound < Bound::TOO_LARGE && alternatives >= DENSE.max(bound.primes() as u64)
        };
        let largest = sizes.clone().filter(is_dense).map(|(bound, _)| bound).max();
        let Some(largest) = largest.filter(|&largest| largest > self.cutoff) else {
            return;
        };
        let (mut vertices, mut products, mut primes_needed) = (0, 0, 0);
        for (bound, alternatives) in sizes.filter(|&(bound, _)| bound <= largest) {
            vertices += 1;
            products += alternatives;
            primes_needed += alternatives * bound.primes() as u64;
        }
        // Even with one short factor, a plain product costs as much as four times the primes that it needs.
        let primes = largest.primes() as u64;
        if products / vertices >= DENSE && primes <= 4 * primes_needed / products {
            self.cutoff = Bound::within(largest.primes().next_multiple_of(LANES));
        }
    }

    fn find_wanted(&mut self, keep: Keep) {
        let mut is_wanted = vec![keep == Keep::All; self.bounds.len()];
        is_wanted[Vertex::of(self.sppf.root()).index()] = true;
        let mut children = Children::default();
        for above in self.uncovered() {
            let children = children.of(self.sppf, self.graph, above);
            for child in children.into_iter().flatten() {
                is_wanted[child.index()] = true;
            }
        }
        let order = self.order.iter().copied();
        let wanted = order.filter(|&vertex| is_wanted[vertex.index()] && self.covers(vertex));
        self.wanted = wanted.collect();
    }

    /// The vertices that are left to plain arithmetic, children first.
    pub(super) fn uncovered(&self) -> impl Iterator<Item = Vertex> {
        let order = self.graph.order.iter().copied();
        order.filter(|&vertex| !self.covers(vertex))
    }

    /// How many primes each wanted vertex needs.
    fn widths(&self) -> impl Iterator<Item = usize> {
        self.wanted.iter().map(|&v| self.bound(v).primes())
    }

    /// The memory for the wanted residues of all passes, the numbers that they make, and Garner's weights.
    fn bytes_to_finish(&self) -> u64 {
        let numbers: u64 = self.widths().map(|primes| 8 * primes as u64 + 12).sum();
        numbers + 2 * self.cutoff.primes().pow(2) as u64
    }

    /// The count of each covered vertex that is kept, or is the child of one that is not covered.
    pub(super) fn into_counts(mut self) -> impl Iterator<Item = (Vertex, Natural)> {
        let primes = match self.widths().max().unwrap_or(0) {
            few @ ..=LANES => FIRST_PRIMES[..few].to_vec(),
            many => primes::descending().take(many).collect(),
        };
        // The residues of each wanted vertex in turn.
        let mut kept = vec![0; self.widths().sum()];
        for first in (0..primes.len()).step_by(LANES) {
            if first > 0 {
                self.later_pass(&Moduli::new(&primes[first..]));
            }
            let mut start = 0;
            for (vertex, width) in self.wanted.iter().zip(self.widths()) {
                for lane in 0..width.saturating_sub(first).min(LANES) {
                    kept[start + first + lane] = self.values[vertex.index()].get(lane);
                }
                start += width;
            }
        }
        let Self { wanted, bounds, .. } = self;
        let (mut garner, mut start) = (Garner::new(&primes), 0);
        wanted.into_iter().map(move |vertex| {
            let residues = &kept[start..][..bounds[vertex.index()].primes()];
            start += residues.len();
            (vertex, garner.combine(residues))
        })
    }
}
