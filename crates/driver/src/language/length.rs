//! Lengths of sentences, in terminals.

/// The length of what cannot be derived.
pub(crate) const NEVER: u32 = u32::MAX;

/// Sums stop here: thirty doubling rules are enough to spell a billion terminals.
pub(crate) const HUGE: u32 = 1 << 30;

/// Adds two lengths, either of which may be [`NEVER`].
#[inline]
pub(crate) fn add(a: u32, b: u32) -> u32 {
    if a == NEVER || b == NEVER {
        NEVER
    } else {
        (a + b).min(HUGE)
    }
}
