//! A stack that can go back to an earlier state in constant time.

/// A linked stack in an array. A [`Mark`] freezes the cells that exist, so popping one of those only
/// follows its link. The cells above them are an ordinary stack.
#[derive(Default)]
pub(super) struct Stack<T> {
    /// Each value, with what `top` was before it was pushed.
    cells: Vec<(T, usize)>,
    /// The top cell's position from 1, or 0 if the stack is empty.
    top: usize,
    frozen: usize,
}

/// A state of a [`Stack`].
#[derive(Clone, Copy)]
pub(super) struct Mark {
    top: usize,
    cells: usize,
}

impl<T: Copy> Stack<T> {
    #[inline(always)]
    pub(super) fn push(&mut self, value: T) {
        self.cells.push((value, self.top));
        self.top = self.cells.len();
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<T> {
        let (value, below) = *self.cells.get(self.top.wrapping_sub(1))?;
        if self.top > self.frozen {
            self.cells.pop();
        }
        self.top = below;
        Some(value)
    }

    #[inline]
    pub(super) fn mark(&mut self) -> Mark {
        self.frozen = self.cells.len();
        Mark {
            top: self.top,
            cells: self.frozen,
        }
    }

    /// Goes back to a mark. Those that were made after it are no longer valid.
    #[inline]
    pub(super) fn restore(&mut self, mark: Mark) {
        self.cells.truncate(mark.cells);
        (self.top, self.frozen) = (mark.top, mark.cells);
    }
}
