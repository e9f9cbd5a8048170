//! Upper bounds on counts, as logarithms in fixed point that are always rounded up.

use super::primes;

/// The logarithm of 2.
const BIT: u32 = 256;
/// A term that is more than this many bits below the largest of its sum is raised to that.
const RANGE: u32 = 22;

/// At least the binary logarithm of a count, and at least the bound of any child.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Bound(u32);

impl Bound {
    pub(super) const OF_ONE: Self = Self(0);
    /// Stands for every count that the primes do not suffice for.
    pub(super) const TOO_LARGE: Self = Self(Self::within(primes::MOST).0 + 1);
    /// That of a vertex that has not had its turn. It exceeds any product of others.
    pub(super) const UNKNOWN: Self = Self(1 << 30);

    /// The largest that this many primes suffice for.
    pub(super) const fn within(primes: usize) -> Self {
        Self((primes as u32 * primes::BITS - 1) * BIT - 1)
    }

    /// The count is below 2 to the power of this.
    #[inline]
    pub(super) fn bits(self) -> u32 {
        self.0 / BIT + 1
    }

    #[inline]
    pub(super) fn primes(self) -> usize {
        primes::needed_for(self.bits())
    }

    #[inline(always)]
    pub(super) fn times(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }

    /// `None` if a term is [unknown](Self::UNKNOWN).
    #[inline(always)]
    pub(super) fn of_sum(terms: &[Self]) -> Option<Self> {
        let (mut largest, mut sum) = (0, 0);
        for term in terms {
            largest = term.0.max(largest);
        }
        for term in terms {
            let exponent = (RANGE * BIT).saturating_sub(largest - term.0);
            // 2^x is convex, so between two whole exponents it lies below the straight line.
            sum += u64::from((BIT + exponent % BIT) << (exponent / BIT));
        }
        if terms.len() > 1 {
            let ratio = sum as f64 / f64::from(BIT << RANGE);
            // The half is far more than any rounding error of `log2`.
            largest += (ratio.log2() * f64::from(BIT) + 1.5) as u32;
        }
        (largest < Self::UNKNOWN.0).then_some(Self(largest.min(Self::TOO_LARGE.0)))
    }
}
