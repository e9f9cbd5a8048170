//! Sums of products modulo many primes at once, in loops that the compiler vectorises.

use std::array;

use super::primes::BITS;
use crate::forest::sppf::Vertex;

/// The primes of one pass. Their sums take half of the registers of AVX2.
pub(super) const LANES: usize = 32;
const WORDS: usize = LANES / 2;
const LOW_HALF: u64 = u32::MAX as u64;
/// Residues stay below 2^28 + 2^18, so this many products and a folded sum fit 64 bits.
const TERMS_BETWEEN_FOLDS: usize = 240;

/// A number modulo [`LANES`] primes: the first in the low halves of the words, the others in the
/// high halves. A vector unit multiplies just such halves, so nothing has to be shuffled.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Residues([u64; WORDS]);

impl Residues {
    pub(super) const ONE: Self = Self([1 << 32 | 1; WORDS]);

    /// The residue for one prime, which it may exceed a little.
    #[inline]
    pub(super) fn get(&self, lane: usize) -> u32 {
        (self.0[lane % WORDS] >> (lane / WORDS * 32)) as u32
    }
}

/// The primes of some [`Residues`], each as its distance below 2^28, which is less than 2^16.
pub(super) struct Moduli([[u64; WORDS]; 2]);

impl Moduli {
    /// Takes the first [`LANES`] primes. If there are fewer, the other residues mean nothing.
    pub(super) fn new(primes: &[u64]) -> Self {
        let distance = |index: usize| primes.get(index).map_or(0, |prime| (1 << BITS) - prime);
        Self([0, WORDS].map(|first| array::from_fn(|word| distance(first + word))))
    }

    /// The sum, over the packed nodes, of the product of the children's values. Each packed node's
    /// index and children also go to `visit`, which spares the caller a loop of its own.
    #[inline(always)]
    pub(super) fn sum_of_products(
        &self,
        values: &[Residues],
        [lefts, rests]: [&[Vertex]; 2],
        mut visit: impl FnMut(usize, Vertex, Vertex),
    ) -> Residues {
        let (mut sums, rests) = ([[0; WORDS]; 2], &rests[..lefts.len()]);
        let mut start = 0;
        while start < lefts.len() {
            let end = lefts.len().min(start + TERMS_BETWEEN_FOLDS);
            for term in start..end {
                let (left, rest) = (lefts[term], rests[term]);
                visit(term, left, rest);
                let (left, rest) = (&values[left.index()].0, &values[rest.index()].0);
                for word in 0..WORDS {
                    sums[0][word] += (left[word] & LOW_HALF) * (rest[word] & LOW_HALF);
                    sums[1][word] += (left[word] >> 32) * (rest[word] >> 32);
                }
            }
            self.fold(&mut sums, 32);
            start = end;
        }
        // The sums fall from below 2^53 to below 2^41, 2^30, and 2^28 + 2^18.
        for _ in 0..3 {
            self.fold(&mut sums, BITS);
        }
        let [mut words, high] = sums;
        for word in 0..WORDS {
            words[word] |= high[word] << 32;
        }
        Residues(words)
    }

    /// Shortens each sum without changing its residue, since 2^28 is congruent to its prime's distance.
    /// At most 32 bits may stand from bit `at` on.
    #[inline(always)]
    #[expect(
        clippy::needless_range_loop,
        reason = "plain indices vectorise without link-time inlining"
    )]
    fn fold(&self, sums: &mut [[u64; WORDS]; 2], at: u32) {
        for half in 0..2 {
            for word in 0..WORDS {
                let (sum, weight) = (sums[half][word], self.0[half][word] << (at - BITS));
                let high = (sum >> at & LOW_HALF) * (weight & LOW_HALF);
                sums[half][word] = high + (sum & ((1 << at) - 1));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::primes;
    use super::*;

    #[test]
    fn the_largest_residues_do_not_overflow() {
        const LARGEST: u64 = (1 << BITS) + (1 << 18) - 1;
        let primes = Vec::from_iter(primes::descending().skip(primes::MOST - LANES).take(LANES));
        let values = [Residues([LARGEST << 32 | LARGEST; WORDS])];
        for terms in [1, TERMS_BETWEEN_FOLDS, 5 * TERMS_BETWEEN_FOLDS + 1] {
            let children = vec![Vertex::FIXED; terms];
            let sum =
                Moduli::new(&primes).sum_of_products(&values, [&children[..]; 2], |_, _, _| {});
            for (lane, prime) in primes.iter().enumerate() {
                let residue = u64::from(sum.get(lane));
                assert!(residue <= LARGEST);
                let expected = LARGEST * LARGEST % prime * terms as u64 % prime;
                assert_eq!(residue % prime, expected);
            }
        }
    }
}
