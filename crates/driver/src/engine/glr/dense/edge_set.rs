//! The edges of one node, with their targets as a bit set.

use crate::engine::gss::VertexId;
use crate::engine::sink::Rows;
use crate::forest::sppf::{NodeId, RowId, SparseMap};

#[derive(Debug)]
pub(in crate::engine::glr) struct EdgeSet {
    /// Each edge's label and target, newest first.
    pub(in crate::engine::glr) edges: Box<[(NodeId, VertexId)]>,
    /// For the key of each target, its place in `edges`.
    pub(super) targets: SparseMap<u32>,
    pub(in crate::engine::glr) rows: Rows,
}

impl EdgeSet {
    /// No two vertices may have the same `key`, in this set or another.
    pub(in crate::engine::glr) fn new(
        edges: Box<[(NodeId, VertexId)]>,
        key: impl Fn(VertexId) -> u32,
    ) -> Self {
        // A target in the high half and its place in the low: words sort faster than pairs.
        let word = |((_, to), place): (&(NodeId, VertexId), u64)| u64::from(key(*to)) << 32 | place;
        let mut words: Vec<u64> = edges.iter().zip(0..).map(word).collect();
        words.sort_unstable();
        // A second edge to a target adds nothing if it has the same label. If it has another, the two
        // clash in their row, and the set is not used.
        words.dedup_by_key(|word| *word >> 32);
        let targets = words.iter().map(|&word| ((word >> 32) as u32, word as u32));
        Self {
            edges,
            targets: SparseMap::from_sorted(targets),
            rows: Rows::default(),
        }
    }

    /// The rows are counted from the start, so that the answer never changes.
    pub(in crate::engine::glr) fn bytes(&self) -> usize {
        let lists = size_of_val(&*self.edges) + self.edges.len() * size_of::<RowId>();
        size_of::<Self>() + lists + self.targets.bytes()
    }
}
