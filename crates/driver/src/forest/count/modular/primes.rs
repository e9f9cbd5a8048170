//! The primes just below 2^28, and the way back from residues to a number.

use crate::forest::count::Natural;

/// The width of a prime. It leaves room to add up many products in 64 bits before reducing them.
pub(super) const BITS: u32 = 28;
/// This many primes all lie within 2^16 of 2^28, so `k` of them multiply to more than 2^(28k - 1).
pub(super) const MOST: usize = 2048;

/// How many primes tell apart all numbers below 2^`bits`.
#[inline]
pub(super) fn needed_for(bits: u32) -> usize {
    (bits + 1).div_ceil(BITS) as usize
}

/// The primes from 2^28 down.
pub(super) fn descending() -> impl Iterator<Item = u64> {
    let odd = (1 << (BITS - 1)..1 << BITS).rev().step_by(2);
    odd.filter(|&number| is_prime(number))
}

/// The test of Miller and Rabin, with bases that make it exact below 3,215,031,751.
fn is_prime(odd: u64) -> bool {
    let twos = (odd - 1).trailing_zeros();
    [2, 3, 5, 7].into_iter().all(|base| {
        let first = power(base, (odd - 1) >> twos, odd);
        let squares = std::iter::successors(Some(first), |x| Some(x * x % odd));
        first == 1 || squares.take(twos as usize).any(|x| x == odd - 1)
    })
}

fn power(base: u64, exponent: u64, modulus: u64) -> u64 {
    let bits = (0..u64::BITS - exponent.leading_zeros()).rev();
    bits.fold(1, |x, bit| match exponent >> bit & 1 {
        0 => x * x % modulus,
        _ => x * x % modulus * base % modulus,
    })
}

/// The Chinese remainder theorem by Garner's algorithm. It finds a number's digits in the mixed radix
/// of the primes, in which the weight of a digit is the product of the primes before its own.
pub(super) struct Garner {
    radices: Vec<Radix>,
    digits: Vec<u32>,
    limbs: Vec<u64>,
}

struct Radix {
    prime: u64,
    /// The weights of the earlier digits, modulo this prime.
    weights: Vec<u32>,
    /// The inverse of its own digit's weight.
    inverse: u64,
}

impl Garner {
    pub(super) fn new(primes: &[u64]) -> Self {
        let radix = |(index, &prime): (usize, &u64)| {
            let (mut weights, mut weight) = (Vec::with_capacity(index), 1);
            for earlier in &primes[..index] {
                weights.push(weight as u32);
                weight = weight * earlier % prime;
            }
            Radix {
                prime,
                weights,
                inverse: power(weight, prime - 2, prime),
            }
        };
        Self {
            radices: primes.iter().enumerate().map(radix).collect(),
            digits: Vec::new(),
            limbs: Vec::new(),
        }
    }

    /// The least number that has these residues modulo the first primes.
    pub(super) fn combine(&mut self, residues: &[u32]) -> Natural {
        self.digits.clear();
        for (&residue, radix) in residues.iter().zip(&self.radices) {
            let mut so_far = 0;
            // Up to 255 products fit 64 bits.
            for (digits, weights) in self.digits.chunks(255).zip(radix.weights.chunks(255)) {
                let product = |(&a, &b): (&u32, &u32)| u64::from(a) * u64::from(b);
                so_far += digits.iter().zip(weights).map(product).sum::<u64>();
                so_far %= radix.prime;
            }
            let missing = u64::from(residue) + radix.prime - so_far;
            self.digits
                .push((missing * radix.inverse % radix.prime) as u32);
        }
        self.limbs.clear();
        for (&digit, radix) in self.digits.iter().zip(&self.radices).rev() {
            let mut carry = u64::from(digit);
            for limb in &mut self.limbs {
                let wide = u128::from(*limb) * u128::from(radix.prime) + u128::from(carry);
                (*limb, carry) = (wide as u64, (wide >> 64) as u64);
            }
            self.limbs.extend((carry != 0).then_some(carry));
        }
        Natural::from_limbs(&self.limbs)
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use super::*;

    #[test]
    fn the_primes_are_those_of_trial_division_and_near_enough() {
        let has_no_factor = |n: &u64| (2..=n.isqrt()).all(|factor| !n.is_multiple_of(factor));
        let near = ((1 << BITS) - (1 << 16)..1 << BITS).rev();
        let expected = near.filter(has_no_factor).take(MOST);
        assert!(descending().take(MOST).eq(expected));
    }

    #[test]
    fn the_largest_number_of_each_width_comes_back() {
        let primes = Vec::from_iter(descending().take(MOST));
        let mut garner = Garner::new(&primes);
        for bits in [1, 27, 28, 55, 64, 65, 1000, MOST as u32 * BITS - 1] {
            let number = (BigUint::from(1u8) << bits) - 1u8;
            let residue = |&prime: &u64| u32::try_from(&number % prime).unwrap();
            let residues = Vec::from_iter(primes[..needed_for(bits)].iter().map(residue));
            assert_eq!(garner.combine(&residues).to_string(), number.to_string());
        }
    }
}
