//! Slices stored once each, end to end.

use std::hash::{BuildHasher, Hash};
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::bytes_of;

/// Numbers distinct slices from 0, in the order first seen.
#[derive(Clone, Debug)]
pub(crate) struct Interner<T> {
    entries: Vec<T>,
    /// Slice `n` lies between `bounds[n]` and `bounds[n + 1]`.
    bounds: Vec<usize>,
    /// Each id with its hash, so that growing reads no slice again.
    ids: HashTable<(u32, u32)>,
}

impl<T: Copy + Eq + Hash> Interner<T> {
    pub(crate) fn new() -> Self {
        Self {
            entries: Vec::new(),
            bounds: vec![0],
            ids: HashTable::new(),
        }
    }

    pub(crate) fn intern(&mut self, slice: &[T]) -> u32 {
        let hash = FxBuildHasher.hash_one(slice) as u32;
        let widen = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let same = |&(id, other): &(u32, u32)| other == hash && self.get(id) == slice;
        if let Some(&(id, _)) = self.ids.find(widen(hash), same) {
            return id;
        }
        let id = self.len() as u32;
        self.entries.extend_from_slice(slice);
        self.bounds.push(self.entries.len());
        self.ids
            .insert_unique(widen(hash), (id, hash), |&(_, hash)| widen(hash));
        id
    }

    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Where a slice lies among [`entries`](Self::entries).
    #[inline]
    pub(crate) fn range(&self, id: u32) -> Range<usize> {
        self.bounds[id as usize]..self.bounds[id as usize + 1]
    }

    #[inline]
    pub(crate) fn get(&self, id: u32) -> &[T] {
        &self.entries[self.range(id)]
    }

    #[inline]
    pub(crate) fn entries(&self) -> &[T] {
        &self.entries
    }

    /// Gives back the memory that only further interning needs.
    pub(crate) fn freeze(&mut self) {
        self.ids = HashTable::new();
        self.entries.shrink_to_fit();
        self.bounds.shrink_to_fit();
    }

    pub(crate) fn bytes(&self) -> usize {
        bytes_of(&self.entries) + bytes_of(&self.bounds) + self.ids.allocation_size()
    }
}
