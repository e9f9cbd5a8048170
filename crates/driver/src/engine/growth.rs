//! Growing the big vectors, without aborting when the system has no more to give.

use forkline_table::{Limit, LimitError};

use crate::forest::sppf::NodeId;

/// Makes room for `more` elements, within what 32-bit ids can name.
#[inline]
pub(crate) fn reserve<T>(vector: &mut Vec<T>, more: usize) -> Result<(), LimitError> {
    if vector.capacity() - vector.len() >= more {
        Ok(())
    } else {
        grow(vector, more)
    }
}

/// Makes room for what can be added between two checks of the limits, so that a large vector never has
/// to grow in `push`, which would abort on failure. A small one is left to grow by itself.
pub(super) fn make_room<T>(vector: &mut Vec<T>) -> Result<(), LimitError> {
    reserve(vector, vector.len().min(1 << 14))
}

#[cold]
fn grow<T>(vector: &mut Vec<T>, more: usize) -> Result<(), LimitError> {
    const DOUBLES_UP_TO: usize = 32 << 20;
    let held = size_of_val(vector.as_slice());
    let step = if held < DOUBLES_UP_TO {
        vector.len().max(64)
    } else {
        vector.len() / 4
    };
    let step = step
        .max(more)
        .min(NodeId::CAPACITY.saturating_sub(vector.len()));
    if step < more || vector.try_reserve_exact(step).is_err() {
        let needed = held + more * size_of::<T>();
        return Err(LimitError::new(Limit::Memory, held as u64, needed as u64));
    }
    #[cfg(target_os = "linux")]
    ask_for_huge_pages(vector);
    Ok(())
}

/// On a first parse, faulting in 4 kB pages one by one takes as long as the parse itself. Huge pages
/// save 6% to 33% of a whole process on JSON.
#[cfg(target_os = "linux")]
fn ask_for_huge_pages<T>(vector: &mut Vec<T>) {
    const WORTH_IT: usize = 4 << 20;
    const PAGE: usize = 4096;
    let bytes = vector.capacity() * size_of::<T>();
    if bytes >= WORTH_IT {
        // From the page's start: advice on a part would split the mapping, which then cannot grow in place.
        let start = vector.as_mut_ptr().cast::<libc::c_void>();
        let lead = start.addr() % PAGE;
        // SAFETY: this advice changes neither contents nor access rights, and a refusal is harmless.
        unsafe {
            libc::madvise(
                start.wrapping_byte_sub(lead),
                lead + bytes,
                libc::MADV_HUGEPAGE,
            )
        };
    }
}

/// Appends to a vector while its length stays in a register, which `Vec::push` does not manage. That
/// saves 2% to 6% of a parse of expressions.
///
/// Invariant: `start` and `capacity` are the vector's, and its first `length` elements are written.
pub(crate) struct Appender<'a, T: Copy> {
    vector: &'a mut Vec<T>,
    start: *mut T,
    length: usize,
    capacity: usize,
}

impl<'a, T: Copy> Appender<'a, T> {
    #[inline(always)]
    pub(crate) fn new(vector: &'a mut Vec<T>) -> Self {
        let (start, length, capacity) = (vector.as_mut_ptr(), vector.len(), vector.capacity());
        Self {
            vector,
            start,
            length,
            capacity,
        }
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.length
    }

    /// Appends the first `count` values. Writing them all is cheaper than a branch on the count.
    #[inline(always)]
    pub(crate) fn push_first<const N: usize>(
        &mut self,
        values: [T; N],
        count: usize,
    ) -> Result<(), LimitError> {
        if self.length + N > self.capacity {
            self.publish();
            grow(self.vector, N)?;
            (self.start, self.capacity) = (self.vector.as_mut_ptr(), self.vector.capacity());
        }
        debug_assert!(self.length + N <= self.vector.capacity());
        // SAFETY: by the invariant and the test above, the slots lie within the allocation.
        unsafe { self.start.add(self.length).cast::<[T; N]>().write(values) };
        self.length += count.min(N);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn truncate(&mut self, length: usize) {
        self.length = self.length.min(length);
    }

    #[inline(always)]
    fn publish(&mut self) {
        debug_assert!(self.length <= self.vector.capacity());
        // SAFETY: by the invariant, that many elements are written.
        unsafe { self.vector.set_len(self.length) };
    }
}

impl<T: Copy> Drop for Appender<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        self.publish();
    }
}
