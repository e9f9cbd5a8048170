//! The fuzzer's bytes as a row of small choices.

/// Each choice takes one byte, so that a mutation stays local. Past the end every choice is 0.
pub(super) struct Choices<'a>(std::slice::Iter<'a, u8>);

impl<'a> Choices<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self(bytes.iter())
    }

    pub(super) fn rest(&self) -> &'a [u8] {
        self.0.as_slice()
    }

    pub(super) fn below(&mut self, bound: usize) -> usize {
        self.0.next().map_or(0, |&byte| usize::from(byte) % bound)
    }

    pub(super) fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == odds - 1
    }

    pub(super) fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// Joins from `least` to `most` parts.
    pub(super) fn several(
        &mut self,
        (least, most): (usize, usize),
        separator: &str,
        mut part: impl FnMut(&mut Self) -> String,
    ) -> String {
        let count = least + self.below(most - least + 1);
        let parts: Vec<String> = (0..count).map(|_| part(self)).collect();
        parts.join(separator)
    }
}
