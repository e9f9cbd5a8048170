//! Maps that are emptied for each level in constant time, by moving on to a new generation.

use forkline_table::StateId;

use super::stack::VertexId;
use crate::forest::sppf::NodeId;

/// What is known of an item and a place where it starts: mostly its forest node.
#[derive(Clone, Debug)]
pub(super) struct Memo<T = NodeId> {
    slots: Vec<Slot<T>>,
    generation: u32,
    filled: usize,
    shift: u32,
}

#[derive(Clone, Copy, Debug, Default)]
struct Slot<T> {
    key: u64,
    generation: u32,
    value: T,
}

/// Where a key that is missing would go.
pub(super) struct Vacancy(usize);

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

impl Memo {
    /// `place` is the number of a vertex, of 64 vertices or of a level.
    #[inline(always)]
    pub(super) fn key(item: u32, place: u32) -> u64 {
        u64::from(item) << 32 | u64::from(place)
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
        self.filled * 4 * size_of::<Slot<T>>()
    }

    #[inline(always)]
    pub(super) fn find(&self, key: u64) -> Result<T, Vacancy> {
        self.place(key).map(|index| self.slots[index].value)
    }

    /// Gives a key what `change` makes of its value, or of the default. Returns what it had.
    #[inline(always)]
    pub(super) fn update(&mut self, key: u64, change: impl FnOnce(T) -> T) -> T {
        match self.place(key) {
            Ok(index) => {
                let value = &mut self.slots[index].value;
                std::mem::replace(value, change(*value))
            }
            Err(vacancy) => {
                self.fill(vacancy, key, change(T::default()));
                T::default()
            }
        }
    }

    #[inline(always)]
    fn place(&self, key: u64) -> Result<usize, Vacancy> {
        let mut index = (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> self.shift) as usize;
        loop {
            let slot = &self.slots[index];
            if slot.generation != self.generation {
                return Err(Vacancy(index));
            }
            if slot.key == key {
                return Ok(index);
            }
            index = (index + 1) & (self.slots.len() - 1);
        }
    }

    #[inline(always)]
    pub(super) fn fill(&mut self, vacancy: Vacancy, key: u64, value: T) {
        self.slots[vacancy.0] = Slot {
            key,
            generation: self.generation,
            value,
        };
        self.filled += 1;
        if self.filled * 4 > self.slots.len() {
            self.grow();
        }
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![Slot::default(); self.slots.len() * 2];
        let old = std::mem::replace(&mut self.slots, larger);
        self.shift -= 1;
        for slot in old {
            if slot.generation == self.generation
                && let Err(Vacancy(index)) = self.find(slot.key)
            {
                self.slots[index] = slot;
            }
        }
    }
}

/// The node that each state has among the newest nodes.
#[derive(Clone, Debug, Default)]
pub(super) struct NodeByState(Vec<VertexId>);

impl NodeByState {
    pub(super) fn cover(&mut self, states: usize) {
        self.0.resize(states, VertexId::node(0));
    }

    /// The node last recorded for `state`. It may be stale, so the caller checks that it is new
    /// enough and still has that state.
    #[inline(always)]
    pub(super) fn slot(&mut self, state: StateId) -> &mut VertexId {
        &mut self.0[state.index()]
    }
}
