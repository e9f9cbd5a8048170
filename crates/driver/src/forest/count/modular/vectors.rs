//! The choice of vector instructions, made at run time.

/// The instructions that the compiler may use for a loop.
#[derive(Clone, Copy, Debug)]
pub(super) struct Vectors {
    /// True only if the processor has AVX2 and POPCNT.
    #[cfg(target_arch = "x86_64")]
    has_avx2: bool,
}

impl Vectors {
    /// Those that every processor of the target has.
    #[cfg(test)]
    pub(super) const PORTABLE: Self = Self {
        #[cfg(target_arch = "x86_64")]
        has_avx2: false,
    };

    pub(super) fn widest() -> Self {
        Self {
            #[cfg(target_arch = "x86_64")]
            has_avx2: is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt"),
        }
    }

    /// Runs `work`. What is inlined into it is compiled once for each set of instructions, so the
    /// closure and its loops must be `#[inline(always)]`.
    #[inline(always)]
    pub(super) fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2 {
            #[target_feature(enable = "avx2,popcnt")]
            fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            // SAFETY: only `widest` sets `has_avx2`, after it has asked the processor for both features.
            return unsafe { with_avx2(work) };
        }
        work()
    }
}
