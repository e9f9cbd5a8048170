//! A hash map for the work of one level, which is emptied in constant time.

use super::cells::ItemId;

/// So few slots are filled that a search mostly ends at its first.
const SLOTS_AN_ENTRY: usize = 4;
/// From this many slots on, twice as many are filled: a cache miss costs more than a longer search.
const MANY_SLOTS: usize = 1 << 13;

/// A value for an item and a place where it starts: a vertex, a word of 64 vertices, or a level.
///
/// It uses open addressing, and a slot counts as empty unless it is of the present generation.
/// With `FxHashMap` in its place, ambiguous parses take 4% to 8% more instructions.
#[derive(Debug)]
pub(super) struct Memo<T> {
    slots: Vec<Slot<T>>,
    generation: u32,
    filled: usize,
    /// Takes a hash's top bits as the index of a slot.
    shift: u32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Slot<T> {
    key: u64,
    generation: u32,
    value: T,
}

impl<T: Copy + Default> Default for Memo<T> {
    fn default() -> Self {
        Self {
            slots: vec![Slot::default(); 256],
            generation: 1,
            filled: 0,
            shift: 64 - 8,
        }
    }
}

impl<T: Copy + Default> Memo<T> {
    #[inline]
    pub(super) fn clear(&mut self) {
        self.filled = 0;
        self.generation = self.generation.wrapping_add(1);
        if self.generation == 0 {
            *self = Self::default();
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.filled * SLOTS_AN_ENTRY * size_of::<Slot<T>>()
    }

    #[inline(always)]
    pub(super) fn get(&self, item: ItemId, place: u32) -> Option<T> {
        let index = self.search(key(item, place)).ok()?;
        Some(self.slots[index].value)
    }

    #[inline(always)]
    pub(super) fn entry(&mut self, item: ItemId, place: u32) -> Lookup<'_, T> {
        let key = key(item, place);
        match self.search(key) {
            Ok(index) => Lookup::Found(&mut self.slots[index].value),
            Err(index) => Lookup::Missing(Vacancy {
                memo: self,
                index,
                key,
            }),
        }
    }

    /// The slot that has a key, or else the empty one where it would go.
    #[inline(always)]
    fn search(&self, key: u64) -> Result<usize, usize> {
        // Fibonacci hashing: the factor is 2^64 over the golden ratio.
        let mut index = (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> self.shift) as usize;
        loop {
            let slot = &self.slots[index];
            if slot.generation != self.generation {
                return Err(index);
            }
            if slot.key == key {
                return Ok(index);
            }
            index = (index + 1) & (self.slots.len() - 1);
        }
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        let (wanted, slots) = (self.filled * SLOTS_AN_ENTRY, self.slots.len());
        wanted > slots && (slots < MANY_SLOTS || wanted > 2 * slots)
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![Slot::default(); self.slots.len() * 2];
        let old = std::mem::replace(&mut self.slots, larger);
        self.shift -= 1;
        for slot in old {
            if slot.generation == self.generation
                && let Err(index) = self.search(slot.key)
            {
                self.slots[index] = slot;
            }
        }
    }
}

#[inline(always)]
fn key(item: ItemId, place: u32) -> u64 {
    u64::from(item.0) << 32 | u64::from(place)
}

pub(super) enum Lookup<'m, T> {
    Found(&'m mut T),
    Missing(Vacancy<'m, T>),
}

/// The slot for a key that is missing.
pub(super) struct Vacancy<'m, T> {
    memo: &'m mut Memo<T>,
    index: usize,
    key: u64,
}

impl<T: Copy + Default> Vacancy<'_, T> {
    #[inline(always)]
    pub(super) fn insert(self, value: T) -> T {
        let Self { memo, index, key } = self;
        memo.slots[index] = Slot {
            key,
            generation: memo.generation,
            value,
        };
        memo.filled += 1;
        if memo.is_full() {
            memo.grow();
        }
        value
    }
}
