//! Which nodes of the rows and columns a search has finished, so that it can pass over 64 packed nodes
//! at a time. That makes the search of a dense forest nearly quadratic.

use rustc_hash::FxHashMap;

use super::packed::Part;
use super::{ColumnId, PackedNode, PackedNodes, RowId, ones};

/// For each block of 64 levels in a row or a column, the levels whose nodes are known to be finished.
#[derive(Default)]
pub(super) struct Finished {
    rows: FxHashMap<(RowId, u32), u64>,
    columns: FxHashMap<(ColumnId, u32), u64>,
}

impl Finished {
    /// Appends the packed nodes that may have an unfinished child. An implied one is left out if
    /// `is_finished` says so, or has said so of others that had its children.
    #[inline]
    pub(super) fn append_others(
        &mut self,
        all: PackedNodes,
        list: &mut Vec<PackedNode>,
        mut is_finished: impl FnMut(PackedNode) -> bool,
    ) {
        all.for_each_part(|part| match part {
            Part::Stored(stored) => list.extend_from_slice(stored),
            Part::Implied(of, overlap) => {
                let (base, levels) = overlap.key_bits();
                let row = self.rows.entry((of.row, base)).or_default();
                let column = self.columns.entry((of.column, base)).or_default();
                for bit in ones(levels & !(*row & *column)) {
                    let packed = PackedNode::new(of.rule, overlap.values(base + bit));
                    if is_finished(packed) {
                        *row |= 1 << bit;
                        *column |= 1 << bit;
                    } else {
                        list.push(packed);
                    }
                }
            }
        });
    }
}
