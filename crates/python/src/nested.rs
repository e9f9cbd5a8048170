//! Dropping a grammar or a parser, which recurses on the grammar's nesting.

use std::ops::Deref;

use crate::interrupt::STACK_BYTES;

/// A value that is dropped on a new stack if that of the thread is small.
pub(crate) struct Nested<T>(Option<T>);

impl<T> Nested<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(Some(value))
    }
}

impl<T> Deref for Nested<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().expect("only dropping takes the value")
    }
}

impl<T> Drop for Nested<T> {
    fn drop(&mut self) {
        stacker::maybe_grow(STACK_BYTES, STACK_BYTES, || self.0 = None);
    }
}
