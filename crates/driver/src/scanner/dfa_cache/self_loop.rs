//! Skips the bytes on which a DFA state leads to itself, sixteen at a time.
//!
//! Most strings, names and blanks are shorter than that, so finding their end costs no branch that
//! the processor could guess wrong.

use std::cmp::Reverse;

const RANGES: usize = 4;
const WIDTH: usize = 16;

/// A set of ASCII bytes, as ranges. SSE2 compares only signed bytes, so a range's shift moves its
/// first byte to -128, and one comparison with its top tests both ends. Both fill every lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, align(16))]
pub(super) struct SelfLoop {
    shifts: [[i8; WIDTH]; RANGES],
    tops: [[i8; WIDTH]; RANGES],
}

impl SelfLoop {
    /// Keeps the widest few ranges in `bytes`. The other bytes are scanned one at a time.
    pub(super) fn new(bytes: &[u8]) -> Self {
        debug_assert!(!bytes.is_empty() && bytes.is_ascii() && bytes.is_sorted());
        let mut ranges: Vec<&[u8]> = bytes.chunk_by(|a, b| a + 1 == *b).collect();
        ranges.sort_by_key(|range| Reverse(range.len()));
        let range = |index: usize| ranges[index % ranges.len()];
        Self {
            shifts: std::array::from_fn(|i| [i8::MIN.wrapping_sub_unsigned(range(i)[0]); WIDTH]),
            tops: std::array::from_fn(|i| [i8::MIN + (range(i).len() - 1) as i8; WIDTH]),
        }
    }

    /// Skips bytes of the set from `offset` on. Near the end of `text` it may leave some.
    #[inline(always)]
    pub(super) fn skip(&self, text: &[u8], mut offset: usize) -> usize {
        while let Some(chunk) = text.get(offset..).and_then(<[u8]>::first_chunk) {
            let outside = self.outside(chunk);
            if outside != 0 {
                return offset + outside.trailing_zeros() as usize;
            }
            offset += WIDTH;
        }
        offset
    }

    /// A bit for each byte that is not in the set.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    #[inline(always)]
    fn outside(&self, chunk: &[u8; WIDTH]) -> u32 {
        use std::arch::x86_64::*;
        // SAFETY: the target has SSE2, and each load reads one array of exactly sixteen bytes.
        let outside = unsafe {
            let bytes = _mm_loadu_si128(chunk.as_ptr().cast());
            let mut outside = _mm_set1_epi8(-1);
            for (shift, top) in self.shifts.iter().zip(&self.tops) {
                let shifted = _mm_add_epi8(bytes, _mm_loadu_si128(shift.as_ptr().cast()));
                let above = _mm_cmpgt_epi8(shifted, _mm_loadu_si128(top.as_ptr().cast()));
                outside = _mm_and_si128(outside, above);
            }
            _mm_movemask_epi8(outside) as u32
        };
        debug_assert_eq!(outside, self.outside_portably(chunk));
        outside
    }

    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    #[inline(always)]
    fn outside(&self, chunk: &[u8; WIDTH]) -> u32 {
        self.outside_portably(chunk)
    }

    #[inline(always)]
    fn outside_portably(&self, chunk: &[u8; WIDTH]) -> u32 {
        let mut outside = 0;
        for (lane, &byte) in chunk.iter().enumerate() {
            let mut is_outside = true;
            for (shift, top) in self.shifts.iter().zip(&self.tops) {
                is_outside &= shift[lane].wrapping_add_unsigned(byte) > top[lane];
            }
            outside |= u32::from(is_outside) << lane;
        }
        outside
    }
}
