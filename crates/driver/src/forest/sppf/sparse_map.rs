//! A map from numbers that keeps its keys as bits, so that two are intersected 64 keys at a time.

use forkline_table::internal::{Block, ones};

use super::blocks::Blocks;

/// A sparse bit set of keys, in which a key's rank is the index of its value.
///
/// Keys are cheapest to add in ascending or in descending order.
#[derive(Clone, Debug)]
pub(crate) struct SparseMap<T> {
    blocks: Blocks,
    /// The values of one block are adjacent and ordered by key. The blocks come in any order.
    values: Vec<T>,
    /// The end of the key range of the block whose values come last, or 0 if that is unknown.
    appends_below: u32,
}

impl<T: Copy> SparseMap<T> {
    pub(crate) const fn new() -> Self {
        Self {
            blocks: Blocks::new(),
            values: Vec::new(),
            appends_below: 0,
        }
    }

    /// The keys must be strictly ascending.
    pub(crate) fn from_sorted(pairs: impl ExactSizeIterator<Item = (u32, T)>) -> Self {
        let mut map = Self::new();
        map.values.reserve_exact(pairs.len());
        let mut pairs = pairs.peekable();
        while let Some(&(first, _)) = pairs.peek() {
            let mut block = Block::empty(first, map.values.len());
            while let Some((key, value)) = pairs.next_if(|&(key, _)| key / 64 == first / 64) {
                debug_assert!(block.word < Block::bit(key));
                block.word |= Block::bit(key);
                map.values.push(value);
            }
            map.blocks.insert(map.blocks.len(), block);
        }
        map
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>() + self.blocks.len() * size_of::<Block>() + size_of_val(&*self.values)
    }

    #[inline(always)]
    pub(super) fn get(&self, key: u32) -> Option<T> {
        Some(self.values[self.blocks.get(self.blocks.seek(key / 64))?.rank(key)?])
    }

    /// The value of `key`, which becomes `value` if it had none.
    #[inline]
    pub(super) fn get_or_insert(&mut self, key: u32, value: T) -> T {
        if let Some(last) = self.blocks.last_mut()
            && (last.base()..self.appends_below).contains(&key)
            && last.word < Block::bit(key)
        {
            last.word |= Block::bit(key);
            self.values.push(value);
            return value;
        }
        self.get_or_insert_anywhere(key, value)
    }

    fn get_or_insert_anywhere(&mut self, key: u32, value: T) -> T {
        let (at, end) = (self.blocks.seek(key / 64), self.values.len());
        if self.blocks.get(at).is_none_or(|b| b.index != key / 64) {
            self.blocks.insert(at, Block::empty(key, end));
        }
        let block = self.blocks.get_mut(at).expect("the key has a block");
        if let Some(rank) = block.rank(key) {
            return self.values[rank];
        }
        // Moving this block's values to the end leaves a gap, but spares shifting all later ones.
        if block.ranks().end != end {
            self.values.extend_from_within(block.ranks());
            block.first_rank = end as u32;
        }
        self.values.insert(block.rank_at(key), value);
        block.word |= Block::bit(key);
        self.appends_below = block.base().saturating_add(64);
        value
    }

    /// Removes the keys from `key` on.
    pub(super) fn cut(&mut self, key: u32) {
        self.appends_below = 0;
        while let Some(last) = self.blocks.last_mut() {
            let was_at_end = last.ranks().end == self.values.len();
            last.word &= last.mask_below(key);
            if was_at_end {
                self.values.truncate(last.ranks().end);
            }
            if last.word != 0 {
                break;
            }
            self.blocks.remove_last();
        }
    }

    /// Gives `pick` each block's least possible key and its word, and visits the values of the
    /// bits that `pick` returns.
    #[inline]
    pub(crate) fn for_picked(
        &self,
        mut pick: impl FnMut(u32, u64) -> u64,
        mut visit: impl FnMut(T),
    ) {
        for block in self.blocks.iter() {
            let picked = pick(block.base(), block.word);
            debug_assert_eq!(picked & !block.word, 0);
            if picked == block.word {
                self.values[block.ranks()].iter().for_each(|&v| visit(v));
            } else {
                ones(picked).for_each(|bit| visit(self.values[block.rank_at(bit)]));
            }
        }
    }

    /// The keys from `from` on that both maps have, ascending, a block at a time.
    #[inline]
    pub(super) fn intersect<'m>(
        &'m self,
        other: &'m Self,
        from: u32,
    ) -> impl Iterator<Item = Overlap<'m, T>> {
        let [mut our_next, mut their_next] = [self, other].map(|map| map.blocks.seek(from / 64));
        std::iter::from_fn(move || {
            loop {
                let ours = *self.blocks.get(our_next)?;
                let theirs = *other.blocks.get(their_next)?;
                if ours.index < theirs.index {
                    our_next = self.blocks.seek_near(our_next + 1, theirs.index);
                } else if theirs.index < ours.index {
                    their_next = other.blocks.seek_near(their_next + 1, ours.index);
                } else {
                    (our_next, their_next) = (our_next + 1, their_next + 1);
                    let word = ours.word & theirs.word & !ours.mask_below(from);
                    if word != 0 {
                        let maps = [(self, ours), (other, theirs)];
                        return Some(Overlap { word, maps });
                    }
                }
            }
        })
    }
}

/// The keys, one at least, that two maps have in common within one block.
#[derive(Clone, Copy)]
pub(super) struct Overlap<'m, T> {
    word: u64,
    maps: [(&'m SparseMap<T>, Block); 2],
}

impl<'m, T: Copy> Overlap<'m, T> {
    #[inline]
    pub(super) fn len(self) -> usize {
        self.word.count_ones() as usize
    }

    /// Its keys below `key`, if there are any.
    pub(super) fn below(self, key: u32) -> Option<Self> {
        let word = self.word & self.maps[0].1.mask_below(key);
        (word != 0).then_some(Self { word, ..self })
    }

    /// Its lowest keys, `most` at most, which must not be 0.
    #[inline(always)]
    pub(super) fn first(mut self, most: usize) -> Self {
        for _ in most..self.len() {
            self.word ^= 1 << self.word.ilog2();
        }
        self
    }

    /// The least possible key of its block, and its keys as bits from there on.
    #[inline]
    pub(super) fn key_bits(self) -> (u32, u64) {
        (self.maps[0].1.base(), self.word)
    }

    /// The values of its keys in one of the maps, written to `buffer` unless they are adjacent there.
    #[inline(always)]
    pub(super) fn side<'b>(self, which: usize, buffer: &'b mut [T; 64]) -> &'b [T]
    where
        'm: 'b,
    {
        self.adjacent(which).unwrap_or_else(
            #[inline(always)]
            || {
                let (map, block) = self.maps[which];
                for (value, bit) in buffer.iter_mut().zip(ones(self.word)) {
                    *value = map.values[block.rank_at(bit)];
                }
                &buffer[..self.len()]
            },
        )
    }

    /// If a map has no other key between the common ones, their values are one slice.
    #[inline(always)]
    fn adjacent(self, which: usize) -> Option<&'m [T]> {
        let ((map, block), lowest) = (self.maps[which], self.word.trailing_zeros());
        let between = u64::MAX << lowest & u64::MAX >> self.word.leading_zeros();
        if block.word & between != self.word {
            return None;
        }
        Some(&map.values[block.rank_at(lowest)..][..self.len()])
    }

    pub(super) fn keys(self) -> impl Iterator<Item = u32> {
        let base = self.maps[0].1.base();
        ones(self.word).map(move |bit| base + bit)
    }

    /// The value of one of its keys in each map.
    #[inline]
    pub(super) fn values(self, key: u32) -> [T; 2] {
        let [(ours, our_block), (theirs, their_block)] = self.maps;
        [
            ours.values[our_block.rank_at(key)],
            theirs.values[their_block.rank_at(key)],
        ]
    }

    /// Appends `make` of each key's two values. It ranks fewer keys than [`values`](Self::values).
    #[inline]
    pub(super) fn append_to<U>(self, list: &mut Vec<U>, make: impl Fn(T, T) -> U) {
        // A value that is not in a slice is found by the mask of the bits below its key.
        let mut unread = self.word;
        let mut next_mask = || {
            let mask = !unread & unread.wrapping_sub(1);
            unread &= unread.wrapping_sub(1);
            mask
        };
        let at = |which: usize, mask: u64| {
            let (map, block) = self.maps[which];
            map.values[block.rank_after(mask)]
        };
        match (self.adjacent(0), self.adjacent(1)) {
            (Some(a), Some(b)) => list.extend(a.iter().zip(b).map(|(&a, &b)| make(a, b))),
            (Some(a), None) => list.extend(a.iter().map(|&a| make(a, at(1, next_mask())))),
            (None, Some(b)) => list.extend(b.iter().map(|&b| make(at(0, next_mask()), b))),
            (None, None) => {
                let masks = (0..self.len()).map(|_| next_mask());
                list.extend(masks.map(|mask| make(at(0, mask), at(1, mask))));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use quickcheck::{Gen, QuickCheck};

    use super::*;

    /// Adds the keys in their order, cuts, and adds some again with other values.
    fn both_maps(keys: &[u16], cut: u32) -> (SparseMap<usize>, BTreeMap<u32, usize>) {
        let (mut map, mut model) = (SparseMap::new(), BTreeMap::new());
        let stretch = |&key: &u16| u32::from(key % 700)..u32::from(key % 700 + key % 41);
        let keys: Vec<u32> = keys.iter().flat_map(stretch).collect();
        for (value, &key) in keys.iter().chain(keys.iter().rev().step_by(3)).enumerate() {
            if value == keys.len() {
                map.cut(cut);
                model.split_off(&cut);
            }
            assert_eq!(
                map.get_or_insert(key, value),
                *model.entry(key).or_insert(value)
            );
        }
        (map, model)
    }

    #[test]
    fn it_agrees_with_an_ordered_map() {
        fn property(ours: Vec<u16>, theirs: Vec<u16>, numbers: (u32, u32, u32)) {
            let [cut, from, to] = <[u32; 3]>::from(numbers).map(|number| number % 750);
            let (one, model) = both_maps(&ours, cut);
            let other_model = both_maps(&theirs, 750).1;
            let other = SparseMap::from_sorted(other_model.clone().into_iter());
            assert!((0..800).all(|key| one.get(key) == model.get(&key).copied()));

            let with_other = |(&key, &value)| Some((key, [value, *other_model.get(&key)?]));
            let shared = model.range(from..).take_while(|(key, _)| **key < to);
            let expected: Vec<_> = shared.filter_map(with_other).collect();
            let (mut keyed, mut values) = (Vec::new(), Vec::new());
            for overlap in one.intersect(&other, from).map_while(|all| all.below(to)) {
                keyed.extend(overlap.keys().map(|key| (key, overlap.values(key))));
                overlap.append_to(&mut values, |a, b| [a, b]);
            }
            assert_eq!(keyed, expected);
            assert!(values.iter().eq(expected.iter().map(|(_, values)| values)));
        }
        let check = QuickCheck::new().rng(Gen::from_size_and_seed(10, 1));
        check.tests(2_000).quickcheck(property as fn(_, _, _));
    }
}
