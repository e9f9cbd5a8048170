//! The edges of one node, with their targets as a bit set.

use crate::engine::gss::{Gss, VertexId};
use crate::engine::sink::Rows;
use crate::forest::sppf::{NodeId, SparseMap};

#[derive(Debug)]
pub(super) struct EdgeSet {
    /// Each edge's label and target, newest first.
    pub(super) edges: Box<[(NodeId, VertexId)]>,
    /// For the index of each target, its place in `edges`.
    pub(super) targets: SparseMap<u32>,
    pub(super) rows: Rows,
}

impl EdgeSet {
    pub(super) fn of(gss: &Gss, node: VertexId) -> Self {
        let edges: Box<[_]> = gss
            .edges(node)
            .map(|(_, edge)| (edge.label, edge.to))
            .collect();
        // A target in the high half and its place in the low: words sort faster than pairs.
        let word = |((_, to), place): (&(NodeId, VertexId), u64)| (to.index() as u64) << 32 | place;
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

    pub(super) fn bytes(&self) -> usize {
        let lists = size_of_val(&*self.edges) + size_of_val(&*self.rows.ids);
        size_of::<Self>() + lists + self.targets.bytes()
    }
}
