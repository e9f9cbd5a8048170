//! Maps that are emptied for each level in constant time, by moving on to a new generation.

use forkline_table::StateId;

use super::stack::VertexId;
use crate::forest::store::NodeId;

/// The forest node for an item and a place where it starts.
#[derive(Clone, Debug)]
pub(super) struct Memo {
    slots: Vec<Slot>,
    generation: u32,
    filled: usize,
    shift: u32,
}

#[derive(Clone, Copy, Debug)]
struct Slot {
    key: u64,
    generation: u32,
    value: NodeId,
}

impl Slot {
    const EMPTY: Self = Self {
        key: 0,
        generation: 0,
        value: NodeId::NONE,
    };
}

/// Where a key that is missing would go.
pub(super) struct Vacancy(usize);

impl Default for Memo {
    fn default() -> Self {
        Self {
            slots: vec![Slot::EMPTY; 256],
            generation: 1,
            filled: 0,
            shift: 64 - 8,
        }
    }
}

impl Memo {
    /// `place` is a vertex's or a level's number.
    #[inline(always)]
    pub(super) fn key(item: u32, place: u32) -> u64 {
        u64::from(item) << 32 | u64::from(place)
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.filled = 0;
        self.generation = self.generation.wrapping_add(1);
        if self.generation == 0 {
            *self = Self::default();
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.filled * 4 * size_of::<Slot>()
    }

    #[inline(always)]
    pub(super) fn find(&self, key: u64) -> Result<NodeId, Vacancy> {
        let mut index = (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> self.shift) as usize;
        loop {
            let slot = &self.slots[index];
            if slot.generation != self.generation {
                return Err(Vacancy(index));
            }
            if slot.key == key {
                return Ok(slot.value);
            }
            index = (index + 1) & (self.slots.len() - 1);
        }
    }

    #[inline(always)]
    pub(super) fn fill(&mut self, vacancy: Vacancy, key: u64, value: NodeId) {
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
        let larger = vec![Slot::EMPTY; self.slots.len() * 2];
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
