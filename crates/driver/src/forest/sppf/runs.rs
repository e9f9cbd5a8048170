//! Packed nodes that are implied instead of stored, which keeps a dense forest quadratic.
//!
//! As in a CYK chart, a *row* holds the nodes of one symbol that start at one level, by the level at
//! which they end. A *column* holds the nodes for the rest of one rule that end at one level, by the
//! level at which they start. Each level that is in both is the *split* of a packed node, and one
//! *run* stands for all of these.
//!
//! ```text
//! row     S(0,1)  S(0,2)          S(0,4)  S(0,5) …
//! column  S(1,5)  S(2,5)  S(3,5)  S(4,5)
//! run     split 1 split 2         split 4            the packed nodes of S(0,5) by S → S S
//! ```

use forkline_table::RuleId;

use super::node::{NodeId, PackedNode};
use super::sparse_map::{Overlap, SparseMap};

/// A row among those of one forest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RowId(pub(super) u32);

/// A column among those of one forest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ColumnId(pub(crate) u32);

/// The packed nodes of a rule that a row and a column make, from the split at level `from` on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Intersection {
    pub(crate) rule: RuleId,
    pub(crate) row: RowId,
    pub(crate) column: ColumnId,
    pub(crate) from: u32,
}

/// Where the packed nodes of a run come from.
#[derive(Clone, Copy, Debug)]
pub(super) enum Origin {
    Stored(PackedNode),
    Intersection(Intersection),
}

/// Consecutive packed nodes of one symbol node.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PackedRun {
    pub(super) origin: Origin,
    /// How many packed nodes this run and the node's earlier runs hold.
    pub(super) end: u32,
}

const _: () = assert!(size_of::<PackedRun>() <= 24);

/// How many runs and columns there were at some moment.
#[derive(Clone, Copy, Debug)]
pub(super) struct RunsSize {
    runs: usize,
    columns: usize,
    unstored: u64,
}

/// The runs of all nodes that have any, with their rows and columns.
#[derive(Clone, Debug, Default)]
pub(crate) struct PackedRuns {
    pub(crate) list: Vec<PackedRun>,
    /// The runs from here on belong to the *open* node, the one that is being made.
    open: usize,
    rows: Vec<SparseMap<NodeId>>,
    columns: Vec<SparseMap<NodeId>>,
    /// The memory that the rows and columns take.
    map_bytes: usize,
    /// The number of packed nodes in runs, less the one pointer that is stored for each such node.
    pub(super) unstored: u64,
    /// A node keeps its runs only if they average more packed nodes than this.
    pub(crate) break_even: usize,
}

impl PackedRuns {
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.list) + self.map_bytes
    }

    pub(super) fn size(&self) -> RunsSize {
        RunsSize {
            runs: self.list.len(),
            columns: self.columns.len(),
            unstored: self.unstored,
        }
    }

    /// Leaves the rows alone: old rows gain nodes too, so the engine cuts each with `cut_row`.
    pub(super) fn truncate(&mut self, size: RunsSize) {
        self.list.truncate(size.runs);
        (self.open, self.unstored) = (size.runs, size.unstored);
        let dropped = self.columns.drain(size.columns..);
        self.map_bytes -= dropped.map(|column| column.bytes()).sum::<usize>();
    }

    pub(super) fn clear(&mut self) {
        self.list.clear();
        self.rows.clear();
        self.columns.clear();
        (self.open, self.map_bytes, self.unstored) = (0, 0, 0);
    }

    /// The same rows and columns, and no run yet.
    pub(super) fn blank_copy(&self) -> Self {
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

    /// Puts `node` in a row, unless another node has that level. Says whether the row holds `node`.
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

    /// The splits of an intersection, with both children. They may go on past the end of a run.
    #[inline]
    pub(super) fn splits(&self, of: Intersection) -> impl Iterator<Item = Overlap<'_, NodeId>> {
        let column = &self.columns[of.column.0 as usize];
        self.rows[of.row.0 as usize].intersect(column, of.from)
    }

    /// The packed node that splits at `level`, if the row and the column both have that.
    #[inline(always)]
    pub(crate) fn packed_at(&self, of: Intersection, level: u32) -> Option<PackedNode> {
        let left = self.rows[of.row.0 as usize].get(level)?;
        let rest = self.columns[of.column.0 as usize].get(level)?;
        Some(PackedNode::new(of.rule, [left, rest]))
    }

    /// Appends the packed nodes of one node's runs to `list`.
    pub(super) fn expand(&self, runs: &[PackedRun], list: &mut Vec<PackedNode>) {
        let first = list.len();
        for run in runs {
            let end = first + run.end as usize;
            match run.origin {
                Origin::Stored(packed) => list.push(packed),
                Origin::Intersection(of @ Intersection { rule, .. }) => {
                    for overlap in self.splits(of) {
                        overlap.append_to(list, |left, rest| PackedNode { rule, left, rest });
                        if list.len() >= end {
                            break;
                        }
                    }
                    list.truncate(end);
                }
            }
            debug_assert_eq!(list.len(), end);
        }
    }

    /// The packed node at `index` in one node's runs.
    #[inline(never)]
    pub(super) fn nth(&self, runs: &[PackedRun], index: usize) -> PackedNode {
        let (passed, later) = runs.split_at(runs.partition_point(|run| run.end as usize <= index));
        let of = match later[0].origin {
            Origin::Stored(packed) => return packed,
            Origin::Intersection(of) => of,
        };
        let mut to_skip = index - passed.last().map_or(0, |last| last.end as usize);
        for overlap in self.splits(of) {
            if to_skip >= overlap.len() {
                to_skip -= overlap.len();
            } else if let Some(level) = overlap.keys().nth(to_skip) {
                return PackedNode::new(of.rule, overlap.values(level));
            }
        }
        unreachable!("a run has as many packed nodes as it says")
    }

    /// Gives the open node one more packed node.
    #[inline]
    pub(crate) fn push_stored(&mut self, packed: PackedNode) {
        self.push(Origin::Stored(packed), 1);
    }

    /// Gives the open node the packed nodes that split below level `to`.
    #[inline]
    pub(crate) fn push_intersection(&mut self, of: Intersection, to: u32) {
        let splits = self.splits(of).map_while(|all| all.below(to));
        let length: usize = splits.map(Overlap::len).sum();
        self.push(Origin::Intersection(of), length as u32);
    }

    #[inline]
    pub(super) fn push(&mut self, origin: Origin, length: u32) {
        if length > 0 {
            let end = self.list[self.open..].last().map_or(0, |last| last.end) + length;
            self.list.push(PackedRun { origin, end });
        }
    }

    /// Ends the open node. Appends a pointer to its runs to `stored`, or else the packed nodes
    /// themselves if they take no more memory.
    #[inline]
    pub(crate) fn close(&mut self, stored: &mut Vec<PackedNode>) {
        let runs = &self.list[self.open..];
        let length = runs.last().map_or(0, |last| last.end);
        if length as usize > runs.len() * self.break_even {
            stored.push(PackedNode::pointer_to(self.open..self.list.len()));
            self.unstored += u64::from(length) - 1;
            self.open = self.list.len();
        } else {
            self.expand(runs, stored);
            self.list.truncate(self.open);
        }
    }
}
