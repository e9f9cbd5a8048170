//! A map from numbers that keeps its keys as bits, so that two are intersected 64 keys at a time.

use std::collections::VecDeque;

/// The keys that differ only in their last six bits.
#[derive(Clone, Copy, Debug)]
struct Block {
    /// The lowest key that it could hold.
    base: u32,
    /// Its values lie together from here on, in the order of their keys.
    first: u32,
    bits: u64,
}

impl Block {
    #[inline]
    fn base_of(key: u32) -> u32 {
        key & !63
    }

    /// The bits of the keys below `key`.
    #[inline]
    fn below(self, key: u32) -> u64 {
        match key.saturating_sub(self.base) {
            64.. => u64::MAX,
            place => (1 << place) - 1,
        }
    }

    /// Where the value of `key` lies, or would.
    #[inline]
    fn place(self, key: u32) -> usize {
        self.place_after(self.below(key))
    }

    #[inline]
    fn place_after(self, below: u64) -> usize {
        (self.first + (self.bits & below).count_ones()) as usize
    }

    #[inline]
    fn end(self) -> usize {
        (self.first + self.bits.count_ones()) as usize
    }
}

/// Keys are cheapest to add in ascending or in descending order.
#[derive(Clone, Debug)]
pub(crate) struct SparseMap<T> {
    blocks: VecDeque<Block>,
    values: Vec<T>,
    /// Where the keys end of the block whose values lie last; 0 if that is not known.
    appends_below: u32,
}

impl<T: Copy> SparseMap<T> {
    pub(crate) const fn new() -> Self {
        Self {
            blocks: VecDeque::new(),
            values: Vec::new(),
            appends_below: 0,
        }
    }

    /// The keys must be strictly ascending.
    pub(crate) fn from_sorted(pairs: impl ExactSizeIterator<Item = (u32, T)>) -> Self {
        let (mut blocks, mut values) = (Vec::<Block>::new(), Vec::with_capacity(pairs.len()));
        for (key, value) in pairs {
            let (base, bit) = (Block::base_of(key), 1 << (key % 64));
            match blocks.last_mut() {
                Some(last) if last.base == base => last.bits |= bit,
                _ => blocks.push(Block {
                    base,
                    first: values.len() as u32,
                    bits: bit,
                }),
            }
            values.push(value);
        }
        Self {
            blocks: blocks.into(),
            values,
            appends_below: 0,
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>() + self.blocks.len() * size_of::<Block>() + size_of_val(&*self.values)
    }

    /// The first block that holds no keys below `base`.
    #[inline]
    fn seek(&self, base: u32) -> usize {
        if base == 0 {
            return 0;
        }
        self.blocks.partition_point(|block| block.base < base)
    }

    pub(crate) fn get(&self, key: u32) -> Option<T> {
        let block = self.blocks.get(self.seek(Block::base_of(key)))?;
        let is_there = block.base <= key && block.bits >> (key % 64) & 1 == 1;
        is_there.then(|| self.values[block.place(key)])
    }

    /// The value of `key`, which becomes `value` if it had none.
    #[inline]
    pub(crate) fn get_or_insert(&mut self, key: u32, value: T) -> T {
        let bit = 1 << (key % 64);
        if let Some(last) = self.blocks.back_mut()
            && (last.base..self.appends_below).contains(&key)
            && last.bits < bit
        {
            last.bits |= bit;
            self.values.push(value);
            return value;
        }
        self.get_or_insert_anywhere(key, value)
    }

    fn get_or_insert_anywhere(&mut self, key: u32, value: T) -> T {
        let (base, bit) = (Block::base_of(key), 1 << (key % 64));
        let (index, end) = (self.seek(base), self.values.len());
        if self.blocks.get(index).is_none_or(|next| next.base != base) {
            let (first, bits) = (end as u32, 0);
            self.blocks.insert(index, Block { base, first, bits });
        }
        let block = &mut self.blocks[index];
        if block.bits & bit != 0 {
            return self.values[block.place(key)];
        }
        // Moving one block to the end leaves a gap, but never shifts all the others.
        if block.end() != end {
            self.values
                .extend_from_within(block.first as usize..block.end());
            block.first = end as u32;
        }
        self.values.insert(block.place(key), value);
        block.bits |= bit;
        self.appends_below = base.saturating_add(64);
        value
    }

    /// Removes the keys from `key` on.
    pub(crate) fn cut(&mut self, key: u32) {
        self.appends_below = 0;
        while let Some(last) = self.blocks.back_mut() {
            let was_at_end = last.end() == self.values.len();
            last.bits &= last.below(key);
            if was_at_end {
                self.values.truncate(last.end());
            }
            if last.bits != 0 {
                break;
            }
            self.blocks.pop_back();
        }
    }

    /// Offers each block's lowest possible key and its bits to `pick`, and visits the entries
    /// whose bits that gives back.
    #[inline]
    pub(crate) fn for_picked(
        &self,
        mut pick: impl FnMut(u32, u64) -> u64,
        mut visit: impl FnMut(T),
    ) {
        for block in &self.blocks {
            let picked = pick(block.base, block.bits);
            if picked == block.bits {
                for &value in &self.values[block.first as usize..block.end()] {
                    visit(value);
                }
                continue;
            }
            for place in ones(picked) {
                visit(self.values[block.place_after((1 << place) - 1)]);
            }
        }
    }

    /// The keys from `from` on that both maps have, ascending.
    #[inline]
    pub(crate) fn common<'m>(
        &'m self,
        other: &'m Self,
        from: u32,
    ) -> impl Iterator<Item = Overlap<'m, T>> {
        let [mut our_next, mut their_next] =
            [self, other].map(|map| map.seek(Block::base_of(from)));
        std::iter::from_fn(move || {
            loop {
                let ours = *self.blocks.get(our_next)?;
                let theirs = *other.blocks.get(their_next)?;
                if ours.base < theirs.base {
                    our_next = self.catch_up(our_next + 1, theirs.base);
                } else if theirs.base < ours.base {
                    their_next = other.catch_up(their_next + 1, ours.base);
                } else {
                    (our_next, their_next) = (our_next + 1, their_next + 1);
                    let bits = ours.bits & theirs.bits & !ours.below(from);
                    if bits != 0 {
                        let sides = [(self, ours), (other, theirs)];
                        return Some(Overlap { bits, sides });
                    }
                }
            }
        })
    }

    /// [`seek`](Self::seek), where block `next` is likely to be the one.
    #[inline]
    fn catch_up(&self, next: usize, base: u32) -> usize {
        match self.blocks.get(next) {
            Some(block) if block.base < base => self.seek(base),
            _ => next,
        }
    }
}

/// The keys of one block that two maps have in common: one at least.
#[derive(Clone, Copy)]
pub(crate) struct Overlap<'m, T> {
    bits: u64,
    sides: [(&'m SparseMap<T>, Block); 2],
}

impl<T: Copy> Overlap<'_, T> {
    #[inline]
    pub(crate) fn len(self) -> usize {
        self.bits.count_ones() as usize
    }

    /// Its keys below `key`, if there are any.
    #[inline]
    pub(crate) fn below(self, key: u32) -> Option<Self> {
        let bits = self.bits & self.sides[0].1.below(key);
        (bits != 0).then_some(Self { bits, ..self })
    }

    #[inline]
    pub(crate) fn keys(self) -> impl Iterator<Item = u32> {
        let base = self.sides[0].1.base;
        ones(self.bits).map(move |place| base + place)
    }

    /// The values of one of its keys.
    #[inline]
    pub(crate) fn values(self, key: u32) -> [T; 2] {
        let value = |(map, block): (&SparseMap<T>, Block)| map.values[block.place(key)];
        [value(self.sides[0]), value(self.sides[1])]
    }

    /// Appends what `make` makes of each key's two values.
    #[inline]
    pub(crate) fn append_to<U>(self, list: &mut Vec<U>, make: impl Fn(T, T) -> U) {
        let (lowest, length) = (self.bits.trailing_zeros(), self.len());
        let between = u64::MAX << lowest & u64::MAX >> self.bits.leading_zeros();
        // Where a map has no other key among these, their values lie together.
        let together = |side: usize| {
            let (map, block) = self.sides[side];
            let values = || &map.values[block.place(block.base + lowest)..][..length];
            (block.bits & between == self.bits).then(values)
        };
        let mut unread = self.bits;
        let mut next = || {
            let below = !unread & unread.wrapping_sub(1);
            unread &= unread.wrapping_sub(1);
            below
        };
        let after = |side: usize, below: u64| {
            let (map, block) = self.sides[side];
            map.values[block.place_after(below)]
        };
        match (together(0), together(1)) {
            (Some(ours), Some(theirs)) => {
                list.extend(ours.iter().zip(theirs).map(|(&a, &b)| make(a, b)));
            }
            (Some(ours), None) => list.extend(ours.iter().map(|&a| make(a, after(1, next())))),
            (None, Some(theirs)) => list.extend(theirs.iter().map(|&b| make(after(0, next()), b))),
            (None, None) => {
                let belows = (0..length).map(|_| next());
                list.extend(belows.map(|below| make(after(0, below), after(1, below))));
            }
        }
    }
}

/// The places of a word's set bits, ascending.
#[inline]
pub(crate) fn ones(mut bits: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros())?;
        bits &= bits - 1;
        Some(place)
    })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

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
            for overlap in one.common(&other, from).map_while(|all| all.below(to)) {
                keyed.extend(overlap.keys().map(|key| (key, overlap.values(key))));
                overlap.append_to(&mut values, |a, b| [a, b]);
            }
            assert_eq!(keyed, expected);
            assert!(values.iter().eq(expected.iter().map(|(_, values)| values)));
        }
        quickcheck::quickcheck(property as fn(_, _, _));
    }
}
