//! Bit sets that leave out their empty words.
//!
//! A set costs what it holds, however large the grammar, and equal sets have equal blocks. Each
//! block also knows the rank of its first member, so a set can index an array with one value for
//! each member. The table's rows do that, and so do the sparse maps of the driver's forests.

/// The members of a set from `64 * index` to `64 * index + 63`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    /// One bit for each member. A set keeps no block in which this is 0.
    pub word: u64,
    /// Any of its members, divided by 64.
    pub index: u32,
    /// The rank of its first member: where its values start in an array beside the set.
    pub first_rank: u32,
}

impl Block {
    /// The block that would hold `member`, without any member yet.
    #[inline]
    pub fn empty(member: u32, first_rank: usize) -> Self {
        Self {
            word: 0,
            index: member / 64,
            first_rank: first_rank as u32,
        }
    }

    /// The bit that stands for `member` in the word of its block.
    #[inline]
    pub fn bit(member: u32) -> u64 {
        1 << (member % 64)
    }

    /// The least member that the block could hold.
    #[inline]
    pub fn base(self) -> u32 {
        self.index * 64
    }

    /// The bits that stand for numbers below `bound`, which may lie outside the block.
    #[inline]
    pub fn mask_below(self, bound: u32) -> u64 {
        match bound.saturating_sub(self.base()) {
            64.. => u64::MAX,
            bit => (1 << bit) - 1,
        }
    }

    /// The rank of `member`, if the block holds it.
    #[inline]
    pub fn rank(self, member: u32) -> Option<usize> {
        let is_member = self.index == member / 64 && self.word & Self::bit(member) != 0;
        is_member.then(|| self.rank_at(member))
    }

    /// The rank that a number within the block has, or would have as a member.
    #[inline]
    pub fn rank_at(self, number: u32) -> usize {
        self.rank_after(Self::bit(number) - 1)
    }

    /// The rank that follows the members in `mask`, which must be the word's lowest bits.
    #[inline]
    pub fn rank_after(self, mask: u64) -> usize {
        (self.first_rank + (self.word & mask).count_ones()) as usize
    }

    /// The ranks of all its members.
    #[inline]
    pub fn ranks(self) -> std::ops::Range<usize> {
        self.first_rank as usize..self.rank_after(u64::MAX)
    }
}

impl std::hash::Hash for Block {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u64(self.word ^ u64::from(self.index).rotate_right(17));
    }
}

/// Adds a member to a set that holds no greater one.
#[inline]
pub fn push_member(blocks: &mut Vec<Block>, member: usize) {
    let (member, bit) = (member as u32, Block::bit(member as u32));
    debug_assert!(
        blocks
            .last()
            .is_none_or(|last| last.base() + last.word.ilog2() <= member)
    );
    match blocks.last_mut() {
        Some(last) if last.index == member / 64 => last.word |= bit,
        _ => blocks.push(Block {
            word: bit,
            ..Block::empty(member, Bits(blocks).len())
        }),
    }
}

/// The positions of a word's set bits, ascending.
#[inline]
pub fn ones(word: u64) -> impl Iterator<Item = u32> {
    Ones(word)
}

#[derive(Clone, Debug)]
struct Ones(u64);

impl Iterator for Ones {
    type Item = u32;

    #[inline]
    fn next(&mut self) -> Option<u32> {
        let position = (self.0 != 0).then(|| self.0.trailing_zeros())?;
        self.0 &= self.0 - 1;
        Some(position)
    }
}

/// A borrowed set: its blocks in ascending order.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bits<'a>(pub(crate) &'a [Block]);

impl<'a> Bits<'a> {
    #[inline]
    pub(crate) fn len(self) -> usize {
        self.0.last().map_or(0, |last| last.ranks().end)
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
        self.rank(member).is_some()
    }

    /// The place of a member in ascending order.
    #[inline]
    pub(crate) fn rank(self, member: usize) -> Option<usize> {
        self.block(member)?.rank(member as u32)
    }

    #[inline]
    pub(crate) fn iter(self) -> Members<'a> {
        Members {
            blocks: self.0.iter(),
            ones: Ones(0),
            base: 0,
            left: self.len(),
        }
    }
}

/// The members of a set, ascending.
#[derive(Clone, Debug)]
pub(crate) struct Members<'a> {
    blocks: std::slice::Iter<'a, Block>,
    ones: Ones,
    base: usize,
    left: usize,
}

impl Iterator for Members<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        if self.ones.0 == 0 {
            let block = self.blocks.next()?;
            (self.ones, self.base) = (Ones(block.word), block.base() as usize);
        }
        self.left -= 1;
        Some(self.base + self.ones.next()? as usize)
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
