//! Numbers of any size. Only sums of products are written here; the rest is left to `num-bigint`.
//!
//! The sums for 200 tokens of `S → SS | b` take 165 million instructions, 667 million with `BigUint`.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use num_bigint::BigUint;
use rand_core::RngCore;

use crate::{Error, ErrorKind};

/// A whole number of any size, from 0 up.
///
/// ```
/// use forkline::Natural;
///
/// let large: Natural = "100000000000000000000".parse()?;
/// assert!(large > Natural::from(u64::MAX));
/// assert_eq!(large.to_u64(), None);
/// # Ok::<(), forkline::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Natural(Limbs);

/// Base 2^64, least significant first. Most counts fit one limb, and then need no allocation.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Limbs {
    One(u64),
    /// Two or more, of which the last is not zero, so that equal numbers have equal limbs.
    Several(Box<[u64]>),
}

impl Natural {
    pub(super) const ZERO: Self = Self(Limbs::One(0));
    pub(super) const ONE: Self = Self(Limbs::One(1));

    /// The same number, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        match self.0 {
            Limbs::One(value) => Some(value),
            Limbs::Several(_) => None,
        }
    }

    #[inline]
    fn limbs(&self) -> &[u64] {
        match &self.0 {
            Limbs::One(value) => std::slice::from_ref(value),
            Limbs::Several(limbs) => limbs,
        }
    }

    pub(super) fn from_limbs(limbs: &[u64]) -> Self {
        match limbs.iter().rposition(|&limb| limb != 0) {
            None => Self::ZERO,
            Some(0) => limbs[0].into(),
            Some(last) => Self(Limbs::Several(limbs[..=last].into())),
        }
    }

    /// This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn to_big(&self) -> BigUint {
        let halves = |&limb: &u64| [limb as u32, (limb >> 32) as u32];
        BigUint::new(self.limbs().iter().flat_map(halves).collect())
    }

    /// This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn from_big(big: &BigUint) -> Self {
        Self::from_limbs(&big.to_u64_digits())
    }

    /// The bits that its limbs take up.
    pub(super) fn width(&self) -> u64 {
        self.limbs().len() as u64 * 64
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        if let (Some(a), Some(b)) = (self.to_u64(), other.to_u64())
            && let Some(product) = a.checked_mul(b)
        {
            return product.into();
        }
        let mut sum = Sum::default();
        sum.add_product(self, other);
        sum.take()
    }

    /// The product of the factors' values. It recurses on halves, so at most 32 deep.
    pub(super) fn product<'f, T>(factors: &'f [T], value: &impl Fn(&'f T) -> &'f Self) -> Self {
        match factors {
            [] => Self::ONE,
            [only] => value(only).clone(),
            [high, low] => value(high).times(value(low)),
            _ => {
                let (high, low) = factors.split_at(factors.len() / 2);
                Self::product(high, value).times(&Self::product(low, value))
            }
        }
    }

    #[inline]
    pub(super) fn plus(&self, other: &Self) -> Self {
        if let (Some(a), Some(b)) = (self.to_u64(), other.to_u64())
            && let Some(sum) = a.checked_add(b)
        {
            return sum.into();
        }
        let mut sum = Sum::default();
        sum.add_product(&Self::ONE, self);
        sum.add_product(&Self::ONE, other);
        sum.take()
    }

    /// `other` must not be larger.
    pub(super) fn minus(&self, other: &Self) -> Self {
        match (self.to_u64(), other.to_u64()) {
            (Some(a), Some(b)) => (a - b).into(),
            _ => Self::from_big(&(self.to_big() - other.to_big())),
        }
    }

    /// The quotient and the remainder.
    pub(super) fn divided_by(&self, divisor: &Self) -> (Self, Self) {
        if let (Some(a), Some(b)) = (self.to_u64(), divisor.to_u64()) {
            return ((a / b).into(), (a % b).into());
        }
        let quotient = Self::from_big(&(self.to_big() / divisor.to_big()));
        let remainder = self.minus(&quotient.times(divisor));
        (quotient, remainder)
    }

    /// A uniform draw from the numbers below this one, which must not be zero.
    pub(crate) fn random_below(&self, random: &mut impl RngCore) -> Self {
        debug_assert!(*self != 0);
        let last = self.limbs().len() - 1;
        let mask = u64::MAX >> self.limbs()[last].leading_zeros();
        loop {
            let mut limbs: Vec<u64> = (0..=last).map(|_| random.next_u64()).collect();
            limbs[last] &= mask;
            let draw = Self::from_limbs(&limbs);
            if draw < *self {
                return draw;
            }
        }
    }
}

/// A sum of products that allocates nothing for a term, since a forest can have millions.
#[derive(Default)]
pub(super) struct Sum {
    limbs: Vec<u64>,
    /// The carries still to be added at each limb. To propagate each at once would mispredict often.
    carries: Vec<u128>,
}

impl Sum {
    /// From this many limbs in both factors, long multiplication loses to `num-bigint`.
    const LONG: usize = 64;

    #[inline(always)]
    pub(super) fn add_product(&mut self, a: &Natural, b: &Natural) {
        let (mut short, mut long) = (a.limbs(), b.limbs());
        if short.len() > long.len() {
            (short, long) = (long, short);
        }
        if short.len() < Self::LONG {
            self.add_long_multiplication(short, long);
        } else {
            self.add_large_product(a, b);
        }
    }

    #[cold]
    fn add_large_product(&mut self, a: &Natural, b: &Natural) {
        self.add_long_multiplication(&[1], &(a.to_big() * b.to_big()).to_u64_digits());
    }

    #[inline(always)]
    fn add_long_multiplication(&mut self, short: &[u64], long: &[u64]) {
        // The spare limb takes the carries of up to 2^64 terms.
        let room = short.len() + long.len() + 1;
        if self.limbs.len() < room {
            self.widen(room);
        }
        let (pairs, last) = short.as_chunks();
        let mut shift = 0;
        for &pair in pairs {
            self.add_rows::<2>(pair, long, shift);
            shift += 2;
        }
        if let &[last] = last {
            self.add_rows([last], long, shift);
        }
    }

    /// Adds `long` times `factors` from limb `shift` on: `N` rows of a long multiplication at once.
    #[inline(always)]
    fn add_rows<const N: usize>(&mut self, factors: [u64; N], long: &[u64], shift: usize) {
        // The limbs of the product so far that lie above `limb`.
        let mut carries = [0; N];
        for (limb, &other) in self.limbs[shift..shift + long.len()].iter_mut().zip(long) {
            let mut wide = u128::from(*limb) << 64;
            for row in 0..N {
                wide = (wide >> 64)
                    + u128::from(factors[row]) * u128::from(other)
                    + u128::from(carries[row]);
                match row {
                    0 => *limb = wide as u64,
                    _ => carries[row - 1] = wide as u64,
                }
            }
            carries[N - 1] = (wide >> 64) as u64;
        }
        let left_over = &mut self.carries[shift + long.len()..][..N];
        for (sum, carry) in left_over.iter_mut().zip(carries) {
            *sum += u128::from(carry);
        }
    }

    #[cold]
    fn widen(&mut self, limbs: usize) {
        self.limbs.resize(limbs, 0);
        self.carries.resize(limbs, 0);
    }

    /// The sum so far. The next starts from zero.
    pub(super) fn take(&mut self) -> Natural {
        let mut wide = 0;
        for (limb, carry) in self.limbs.iter_mut().zip(self.carries.drain(..)) {
            wide = (wide >> 64) + u128::from(*limb) + carry;
            *limb = wide as u64;
        }
        let sum = Natural::from_limbs(&self.limbs);
        self.limbs.clear();
        sum
    }
}

impl From<u64> for Natural {
    fn from(value: u64) -> Self {
        Self(Limbs::One(value))
    }
}

impl PartialEq<u64> for Natural {
    fn eq(&self, other: &u64) -> bool {
        self.to_u64() == Some(*other)
    }
}

impl Ord for Natural {
    fn cmp(&self, other: &Self) -> Ordering {
        let (a, b) = (self.limbs(), other.limbs());
        let by_length = a.len().cmp(&b.len());
        by_length.then_with(|| a.iter().rev().cmp(b.iter().rev()))
    }
}

impl PartialOrd for Natural {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl FromStr for Natural {
    type Err = Error;

    /// Reads decimal digits.
    fn from_str(text: &str) -> Result<Self, Error> {
        let is_digits = text.bytes().all(|byte| byte.is_ascii_digit());
        let big = BigUint::parse_bytes(text.as_bytes(), 10).filter(|_| is_digits);
        let error = || {
            Error::new(
                ErrorKind::Argument,
                format!("{text:?} is not a whole number"),
            )
        };
        big.as_ref().map(Self::from_big).ok_or_else(error)
    }
}

impl fmt::Display for Natural {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_u64() {
            Some(value) => fmt::Display::fmt(&value, f),
            None => fmt::Display::fmt(&self.to_big(), f),
        }
    }
}

impl fmt::Debug for Natural {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_of_products_carry_through_every_limb() {
        let all_ones = |limbs| Natural::from_limbs(&vec![u64::MAX; limbs]);
        let (mut sum, mut expected) = (Sum::default(), BigUint::ZERO);
        for (a, b) in [(1, 1), (3, 2), (3, 2), (1, 1), (70, 80), (2, 148), (1, 1)] {
            sum.add_product(&all_ones(a), &all_ones(b));
            expected += all_ones(a).to_big() * all_ones(b).to_big();
        }
        assert_eq!(sum.take().to_big(), expected);
        assert_eq!(sum.take(), 0);
    }

    #[test]
    fn only_digits_are_read() {
        assert_eq!("007".parse::<Natural>().unwrap(), 7);
        for text in ["", "-1", "+1", "1_0", "1.0", " 1"] {
            assert!(text.parse::<Natural>().is_err(), "{text:?}");
        }
    }
}
