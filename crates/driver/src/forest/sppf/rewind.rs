//! Cutting a forest back to a token that the deterministic path has shifted.

use std::ops::Range;

use super::Sppf;

impl Sppf {
    /// The position after the token that lies `tokens` tokens before `position`, if only the deterministic
    /// path has written from there on, and that token's bytes.
    pub(crate) fn token_before(&self, position: u32, tokens: u32) -> Option<(u32, Range<u32>)> {
        let entries = self.entries[..position as usize].iter().enumerate().rev();
        let plain = entries.take_while(|(_, entry)| entry.target().is_none());
        let (index, token) = plain
            .filter(|(_, entry)| entry.is_token())
            .nth(tokens as usize)?;
        Some((index as u32 + 1, token.head..token.tail))
    }

    /// Where each symbol starts that is on the stack at `position`, from the top down.
    pub(crate) fn symbol_starts(&self, position: u32) -> impl Iterator<Item = u32> {
        let mut after = position as usize;
        std::iter::from_fn(move || {
            (after > 0).then(|| {
                self.step_back(&mut after);
                after as u32
            })
        })
    }

    /// Whether it has rows, columns or runs. Only the parse that made them can cut them back.
    pub(crate) fn is_dense(&self) -> bool {
        self.runs.bytes() > 0
    }

    /// Forgets all that was added since the token before `position`, which must not be empty.
    pub(crate) fn cut_after_token(&mut self, position: u32) {
        debug_assert!(!self.is_dense());
        self.entries.truncate(position as usize);
        let end = self.entries[position as usize - 1].tail;
        let earlier = self.nodes.partition_point(|node| node.end < end);
        self.nodes.truncate(earlier);
        let packed = self.nodes.last().map_or(0, |last| last.packed_end);
        self.packed.truncate(packed as usize);
    }
}
