//! PackedNodes that are not stored, which keeps a dense forest quadratic.
//!
//! A *row* holds the nodes of one symbol that start at one place, by the level at which they end. A
//! *column* holds the nodes for the rest of one rule that end at one place, by the level at which
//! they start. Each level that is in both is a packing, and all of them take one *run*.
//!
//! ```text
//! row     S(0,1)  S(0,2)          S(0,4)  S(0,5) …
//! column  S(1,5)  S(2,5)  S(3,5)  S(4,5)
//! run     split 1 split 2         split 4            the packings of S(0,5) by S → S S
//! ```

use forkline_table::RuleId;

use super::sparse_map::{Overlap, SparseMap};
use super::{NodeId, PackedNode};

/// A row among those of one forest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RowId(u32);

/// A column among those of one forest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ColumnId(pub(crate) u32);

/// The packings of a rule that a row and a column make, from the split at level `from` on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Intersection {
    pub(crate) rule: RuleId,
    pub(crate) row: RowId,
    pub(crate) column: ColumnId,
    pub(crate) from: u32,
}

/// Where the packings of a run come from.
#[derive(Clone, Copy, Debug)]
pub(in crate::forest) enum Origin {
    Stored(PackedNode),
    Intersection(Intersection),
}

/// Some packings of one node that follow each other.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub(in crate::forest) origin: Origin,
    /// How many packings the node has up to this run's last.
    pub(in crate::forest) end: u32,
}

const _: () = assert!(size_of::<Run>() <= 24);

/// How many runs and columns there were at some moment.
#[derive(Clone, Copy, Debug)]
pub(in crate::forest) struct RunsSize {
    runs: usize,
    columns: usize,
    unstored: u64,
}

/// The runs of all nodes that have any, with their rows and columns.
#[derive(Clone, Debug, Default)]
pub(crate) struct PackedRuns {
    pub(crate) list: Vec<Run>,
    /// The runs from here on are those of the node being made.
    open: usize,
    rows: Vec<SparseMap<NodeId>>,
    columns: Vec<SparseMap<NodeId>>,
    map_bytes: usize,
    /// The packings in runs, less the one stand-in that each such node has among those stored.
    unstored: u64,
    /// A node keeps its runs only if they average more packed nodes than this.
    pub(crate) break_even: usize,
}

impl PackedRuns {
    pub(in crate::forest) fn bytes(&self) -> usize {
        size_of_val(&*self.list) + self.map_bytes
    }

    pub(in crate::forest) fn unstored(&self) -> u64 {
        self.unstored
    }

    pub(in crate::forest) fn size(&self) -> RunsSize {
        RunsSize {
            runs: self.list.len(),
            columns: self.columns.len(),
            unstored: self.unstored,
        }
    }

    /// Leaves the rows, which are not in the order of time.
    pub(in crate::forest) fn truncate(&mut self, size: RunsSize) {
        self.list.truncate(size.runs);
        (self.open, self.unstored) = (size.runs, size.unstored);
        let dropped = self.columns.drain(size.columns..);
        self.map_bytes -= dropped.map(|column| column.bytes()).sum::<usize>();
    }

    pub(in crate::forest) fn clear(&mut self) {
        self.list.clear();
        self.rows.clear();
        self.columns.clear();
        (self.open, self.map_bytes, self.unstored) = (0, 0, 0);
    }

    /// The same rows and columns, and no run yet.
    pub(in crate::forest) fn blank_copy(&self) -> Self {
        Self {
            rows: self.rows.clone(),
            columns: self.columns.clone(),
            map_bytes: self.map_bytes,
            break_even: self.break_even,
            ..Self::default()
        }
    }

    pub(crate) fn add_row(&mut self) -> RowId {
        let row = SparseMap::new();
        self.map_bytes += row.bytes();
        self.rows.push(row);
        RowId(self.rows.len() as u32 - 1)
    }

    /// Puts `node` in a row, unless another node has that level. Says whether it is there now.
    #[inline]
    pub(crate) fn insert_in_row(&mut self, row: RowId, level: u32, node: NodeId) -> bool {
        self.change_row(row, |row| row.get_or_insert(level, node) == node)
    }

    /// Takes the nodes that end at `level` or later out of a row.
    pub(crate) fn cut_row(&mut self, row: RowId, level: u32) {
        self.change_row(row, |row| row.cut(level));
    }

    #[inline]
    fn change_row<T>(&mut self, row: RowId, change: impl FnOnce(&mut SparseMap<NodeId>) -> T) -> T {
        let row = &mut self.rows[row.0 as usize];
        self.map_bytes -= row.bytes();
        let answer = change(row);
        self.map_bytes += row.bytes();
        answer
    }

    pub(crate) fn next_column(&self) -> ColumnId {
        ColumnId(self.columns.len() as u32)
    }

    /// The levels must be strictly ascending.
    pub(crate) fn add_column(&mut self, nodes: impl ExactSizeIterator<Item = (u32, NodeId)>) {
        let column = SparseMap::from_sorted(nodes);
        self.map_bytes += column.bytes();
        self.columns.push(column);
    }

    /// The levels of the splits, with the two children at each, without regard to where a run ends.
    #[inline]
    pub(super) fn splits(
        &self,
        crossing: Intersection,
    ) -> impl Iterator<Item = Overlap<'_, NodeId>> {
        let column = &self.columns[crossing.column.0 as usize];
        self.rows[crossing.row.0 as usize].intersect(column, crossing.from)
    }

    /// The packing that splits at `level`, if the row and the column both have that.
    pub(crate) fn packed_at(&self, crossing: Intersection, level: u32) -> Option<PackedNode> {
        Some(PackedNode {
            rule: crossing.rule,
            left: self.rows[crossing.row.0 as usize].get(level)?,
            rest: self.columns[crossing.column.0 as usize].get(level)?,
        })
    }

    /// Gives the node being made one more packing.
    #[inline]
    pub(crate) fn push_stored(&mut self, packing: PackedNode) {
        self.push(Origin::Stored(packing), 1);
    }

    /// Gives the node being made the packings that split below level `to`.
    #[inline]
    pub(crate) fn push_intersection(&mut self, crossing: Intersection, to: u32) {
        let splits = self.splits(crossing).map_while(|all| all.below(to));
        let length: usize = splits.map(Overlap::len).sum();
        self.push(Origin::Intersection(crossing), length as u32);
    }

    #[inline]
    pub(in crate::forest) fn push(&mut self, origin: Origin, length: u32) {
        if length > 0 {
            let end = self.list[self.open..].last().map_or(0, |last| last.end) + length;
            self.list.push(Run { origin, end });
        }
    }

    /// Ends the node being made. Appends a stand-in for its runs to `stored`, or else the packings
    /// themselves if that takes no more room.
    #[inline]
    pub(crate) fn close(&mut self, stored: &mut Vec<PackedNode>) {
        let runs = &self.list[self.open..];
        let length = runs.last().map_or(0, |last| last.end);
        if length as usize > runs.len() * self.break_even {
            stored.push(PackedNode::standing_for(self.open..self.list.len()));
            self.unstored += u64::from(length) - 1;
            self.open = self.list.len();
        } else {
            self.spell_out(runs, stored);
            self.list.truncate(self.open);
        }
    }
}
