//! Which nodes of the rows and columns a search has finished, so that it can pass over 64 packed nodes
//! at a time. That makes the search of a dense forest nearly quadratic.

use rustc_hash::FxHashMap;

use super::packed::Part;
use super::{PackedNode, PackedNodes, ones};

/// For each block of 64 levels in a row or a column, the levels whose nodes are known to be finished.
#[derive(Default)]
pub(super) struct Finished {
    rows: Words,
    columns: Words,
}

/// A word of bits for each row or column, and for the first level of each of its blocks.
#[derive(Default)]
struct Words {
    /// Of each row or column, the block that was first asked for. Most have no other.
    first: Vec<(Option<u32>, u64)>,
    others: FxHashMap<(u32, u32), u64>,
}

impl Words {
    #[inline]
    fn of(&mut self, id: u32, base: u32) -> &mut u64 {
        if self.first.len() <= id as usize {
            self.first.resize(id as usize + 1, (None, 0));
        }
        let (first, word) = &mut self.first[id as usize];
        match *first.get_or_insert(base) == base {
            true => word,
            false => self.others.entry((id, base)).or_default(),
        }
    }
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
                let row = self.rows.of(of.row.0, base);
                let column = self.columns.of(of.column.0, base);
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
