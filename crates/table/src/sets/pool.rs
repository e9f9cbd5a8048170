//! Interned sets and their unions.

use super::{Bits, Block, Interner, bytes_of, push_member};

/// A set in a [`SetPool`]. Equal sets have equal ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SetId(pub(crate) u32);

impl SetId {
    pub(crate) const EMPTY: Self = Self(0);
}

/// A union in the making. Clearing it costs only what was added.
#[derive(Clone, Debug, Default)]
pub(crate) struct Accumulator {
    words: Vec<u64>,
    touched: Vec<u32>,
}

impl Accumulator {
    #[inline]
    pub(crate) fn add(&mut self, bits: Bits<'_>) {
        let Some(last) = bits.0.last() else { return };
        if self.words.len() <= last.index as usize {
            self.words.resize(last.index as usize + 1, 0);
        }
        for block in bits.0 {
            let word = &mut self.words[block.index as usize];
            if *word == 0 {
                self.touched.push(block.index);
            }
            *word |= block.word;
        }
    }

    pub(crate) fn len(&self) -> usize {
        let words = self.touched.iter().map(|&index| self.words[index as usize]);
        words.map(|word| word.count_ones() as usize).sum()
    }

    pub(crate) fn clear(&mut self) {
        for index in self.touched.drain(..) {
            self.words[index as usize] = 0;
        }
    }

    /// Moves the union into `blocks`, in place of what that held.
    pub(crate) fn drain_into(&mut self, blocks: &mut Vec<Block>) {
        blocks.clear();
        self.touched.sort_unstable();
        let mut first_rank = 0;
        for index in self.touched.drain(..) {
            let word = std::mem::take(&mut self.words[index as usize]);
            blocks.push(Block {
                word,
                index,
                first_rank,
            });
            first_rank += word.count_ones();
        }
    }
}

/// Sets stored once each. Big grammars ask for millions of sets, of which a few thousand differ.
#[derive(Clone, Debug)]
pub(crate) struct SetPool {
    sets: Interner<Block>,
    /// The lists of sets that were united before, and what each gave.
    operands: Interner<SetId>,
    unions: Vec<SetId>,
    accumulator: Accumulator,
    blocks: Vec<Block>,
    distinct: Vec<SetId>,
    is_listed: Vec<bool>,
}

/// Bytes after which remembered unions are forgotten, so that they never outgrow the sets.
const MEMO_BYTES: usize = 4 << 20;

impl SetPool {
    pub(crate) fn new() -> Self {
        let mut sets = Interner::new();
        sets.intern(&[]);
        Self {
            sets,
            operands: Interner::new(),
            unions: Vec::new(),
            accumulator: Accumulator::default(),
            blocks: Vec::new(),
            distinct: Vec::new(),
            is_listed: Vec::new(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.sets.len()
    }

    #[inline]
    pub(crate) fn get(&self, set: SetId) -> Bits<'_> {
        Bits(self.sets.get(set.0))
    }

    pub(crate) fn intern(&mut self, bits: Bits<'_>) -> SetId {
        SetId(self.sets.intern(bits.0))
    }

    pub(crate) fn of_ascending(&mut self, members: impl IntoIterator<Item = usize>) -> SetId {
        self.blocks.clear();
        for member in members {
            push_member(&mut self.blocks, member);
        }
        SetId(self.sets.intern(&self.blocks))
    }

    pub(crate) fn union(&mut self, sets: &[SetId]) -> SetId {
        if let [only] = *sets {
            return only;
        }
        self.list_distinct(sets);
        match *self.distinct {
            [] => return SetId::EMPTY,
            [only] => return only,
            _ => {}
        }
        if self.operands.bytes() > MEMO_BYTES {
            self.operands = Interner::new();
            self.unions.clear();
        }
        let memo = self.operands.intern(&self.distinct) as usize;
        if memo == self.unions.len() {
            for set in &self.distinct {
                self.accumulator.add(Bits(self.sets.get(set.0)));
            }
            self.accumulator.drain_into(&mut self.blocks);
            self.unions.push(SetId(self.sets.intern(&self.blocks)));
        }
        self.unions[memo]
    }

    fn list_distinct(&mut self, sets: &[SetId]) {
        self.is_listed.resize(self.sets.len(), false);
        self.distinct.clear();
        for &set in sets {
            let is_listed = &mut self.is_listed[set.0 as usize];
            if set != SetId::EMPTY && !std::mem::replace(is_listed, true) {
                self.distinct.push(set);
            }
        }
        for set in &self.distinct {
            self.is_listed[set.0 as usize] = false;
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.sets.bytes() + self.operands.bytes() + bytes_of(&self.unions)
    }
}
