//! Bit sets that leave out their empty words.
//!
//! A set costs what it holds, however large the grammar, and equal sets have equal blocks.

/// The members from `64 * index` to `64 * index + 63`, of which there is at least one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Block {
    pub(super) word: u64,
    pub(super) index: u32,
    /// How many members the earlier blocks hold.
    pub(super) before: u32,
}

impl std::hash::Hash for Block {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u64(self.word ^ u64::from(self.index).rotate_right(17));
    }
}

/// Adds a member greater than all that `blocks` holds.
#[inline]
pub(crate) fn push_member(blocks: &mut Vec<Block>, member: usize) {
    let (index, bit) = ((member / 64) as u32, 1 << (member % 64));
    match blocks.last_mut() {
        Some(last) if last.index == index => last.word |= bit,
        _ => {
            let before = Bits(blocks).len() as u32;
            blocks.push(Block {
                word: bit,
                index,
                before,
            });
        }
    }
}

/// A borrowed set: its blocks in ascending order.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bits<'a>(pub(crate) &'a [Block]);

impl<'a> Bits<'a> {
    #[inline]
    pub(crate) fn len(self) -> usize {
        let last = self.0.last();
        last.map_or(0, |last| (last.before + last.word.count_ones()) as usize)
    }

    #[inline]
    fn block(self, member: usize) -> Option<&'a Block> {
        let index = member / 64;
        // With no gap before it, a block stands at its own index.
        match self.0.get(index) {
            Some(block) if block.index as usize == index => Some(block),
            _ => {
                let place = self.0.binary_search_by_key(&index, |b| b.index as usize);
                self.0.get(place.ok()?)
            }
        }
    }

    #[inline]
    pub(crate) fn contains(self, member: usize) -> bool {
        self.block(member)
            .is_some_and(|block| block.word >> (member % 64) & 1 == 1)
    }

    /// The place of a member in ascending order.
    #[inline]
    pub(crate) fn rank(self, member: usize) -> Option<usize> {
        let block = self.block(member)?;
        let bit = 1u64 << (member % 64);
        (block.word & bit != 0)
            .then(|| (block.before + (block.word & (bit - 1)).count_ones()) as usize)
    }

    #[inline]
    pub(crate) fn iter(self) -> Members<'a> {
        Members {
            blocks: self.0.iter(),
            word: 0,
            base: 0,
            left: self.len(),
        }
    }
}

/// The members of a set, ascending.
#[derive(Clone, Debug)]
pub(crate) struct Members<'a> {
    blocks: std::slice::Iter<'a, Block>,
    word: u64,
    base: usize,
    left: usize,
}

impl Iterator for Members<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        if self.word == 0 {
            let block = self.blocks.next()?;
            (self.word, self.base) = (block.word, block.index as usize * 64);
        }
        let member = self.base + self.word.trailing_zeros() as usize;
        self.word &= self.word - 1;
        self.left -= 1;
        Some(member)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl ExactSizeIterator for Members<'_> {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn members_are_found_and_ranked_across_gaps() {
        let members = [0, 63, 64, 200, 255, 100_000];
        let mut blocks = Vec::new();
        members.iter().for_each(|&m| push_member(&mut blocks, m));
        let bits = Bits(&blocks);
        assert_eq!(blocks.len(), 4);
        assert_eq!(bits.iter().collect::<Vec<_>>(), members);
        for candidate in (0..400).chain(99_990..100_100) {
            let rank = members.iter().position(|&m| m == candidate);
            assert_eq!(bits.rank(candidate), rank);
            assert_eq!(bits.contains(candidate), rank.is_some());
        }
    }
}
