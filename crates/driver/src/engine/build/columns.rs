//! The columns of the open level, and storing a level whose packed nodes are partly implied.
//!
//! A node of such a level has *intersections* of a row and a column, from dense pops, and single packed
//! nodes from the other pops. The two are merged into runs, in the [packer](super::packer)'s order.

use forkline_table::{LimitError, RuleId, StateId};
use rustc_hash::FxHashMap;

use super::packer::{Listed, Packer};
use crate::engine::cells::ItemId;
use crate::engine::growth::reserve;
use crate::engine::gss::LevelId;
use crate::engine::sink::OpenColumnId;
use crate::forest::sppf::{ColumnId, Intersection, NodeId, PackedNode, PackedRuns, RowId, Sppf};

/// A forest node in a column, which starts at `level`.
#[derive(Clone, Copy, Debug)]
struct ColumnEntry {
    level: LevelId,
    node: NodeId,
    /// How many single packed nodes there were when it came.
    singles_before: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct OpenIntersection {
    rule: RuleId,
    row: RowId,
    column: OpenColumnId,
}

#[derive(Debug, Default)]
pub(super) struct Columns {
    /// The columns of this pass, by item and, with precedence, by state.
    by_item: FxHashMap<(ItemId, Option<StateId>), OpenColumnId>,
    /// Each from the highest level down. Those from `used` on are kept only for their room.
    columns: Vec<Vec<ColumnEntry>>,
    used: usize,
    entries: usize,
    /// Each with the index of the one that its node got before it.
    intersections: Vec<(OpenIntersection, u32)>,
    /// For each node of the level, as far as they have any, the index of its newest intersection.
    newest: Vec<u32>,
    /// Room for one node's intersections and single packed nodes.
    own: Vec<OpenIntersection>,
    singles: Vec<Listed>,
}

impl Columns {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.used == 0
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        if !self.is_empty() {
            self.by_item.clear();
            self.intersections.clear();
            self.newest.clear();
            (self.used, self.entries) = (0, 0);
        }
    }

    /// Passes share no forest node, and so no column.
    #[inline]
    pub(super) fn begin_pass(&mut self) {
        self.by_item.clear();
    }

    pub(super) fn bytes(&self) -> usize {
        self.entries * size_of::<ColumnEntry>() + size_of_val(&*self.intersections)
    }

    /// Puts a node that starts at `level` in a column. `None` if the column has another node at that
    /// level, or has already gone below it.
    #[inline]
    pub(super) fn add(
        &mut self,
        packer: &Packer,
        key: (ItemId, Option<StateId>),
        level: LevelId,
        node: NodeId,
    ) -> Option<OpenColumnId> {
        let id = *self.by_item.entry(key).or_insert_with(|| {
            match self.columns.get_mut(self.used) {
                Some(column) => column.clear(),
                None => self.columns.push(Vec::new()),
            }
            self.used += 1;
            OpenColumnId(self.used as u32 - 1)
        });
        let column = &mut self.columns[id.0 as usize];
        if let Some(last) = column.last().filter(|last| last.level <= level) {
            return ((last.level, last.node) == (level, node)).then_some(id);
        }
        column.push(ColumnEntry {
            level,
            node,
            singles_before: packer.len() as u32,
        });
        self.entries += 1;
        Some(id)
    }

    /// Gives the level's `owner`th node all that a row and a column make, once the column is complete.
    #[inline]
    pub(super) fn intersect(
        &mut self,
        owner: usize,
        rule: RuleId,
        row: RowId,
        column: OpenColumnId,
    ) {
        while self.newest.len() <= owner {
            self.newest.push(u32::MAX);
        }
        let (intersection, older) = (OpenIntersection { rule, row, column }, self.newest[owner]);
        if self
            .intersections
            .get(older as usize)
            .is_none_or(|(last, _)| *last != intersection)
        {
            self.newest[owner] = self.intersections.len() as u32;
            self.intersections.push((intersection, older));
        }
    }

    /// Moves the level's columns and packed nodes to the forest.
    pub(super) fn commit(&mut self, packer: &Packer, sppf: &mut Sppf) -> Result<(), LimitError> {
        // A single packed node can cut a run in two, and take one packed node out of it.
        let most_runs = 3 * packer.len() + self.intersections.len();
        reserve(&mut sppf.runs.list, most_runs)?;
        reserve(&mut sppf.packed, most_runs * sppf.runs.break_even)?;
        let first_column = sppf.runs.next_column();
        for column in &self.columns[..self.used] {
            sppf.runs
                .add_column(column.iter().rev().map(|entry| (entry.level.0, entry.node)));
        }
        let nodes = &mut sppf.nodes[packer.first_node..];
        self.newest.resize(nodes.len(), u32::MAX);
        for (owner, node) in nodes.iter_mut().enumerate() {
            packer.list(owner, &mut self.singles);
            self.own.clear();
            let mut next = self.newest[owner];
            while let Some(&(intersection, older)) = self.intersections.get(next as usize) {
                self.own.push(intersection);
                next = older;
            }
            if self.own.is_empty() {
                sppf.packed
                    .extend(self.singles.iter().map(|single| single.packed));
            } else {
                self.own.sort_unstable();
                self.own.dedup();
                self.push_runs(&mut sppf.runs, first_column);
                sppf.runs.close(&mut sppf.packed);
            }
            node.packed_end = sppf.packed.len() as u32;
        }
        Ok(())
    }

    /// Merges one node's intersections and single packed nodes, rule by rule.
    #[inline]
    fn push_runs(&self, runs: &mut PackedRuns, first_column: ColumnId) {
        let mut singles = &self.singles[..];
        for &OpenIntersection { rule, row, column } in &self.own {
            let (lower, same);
            (lower, singles) = split_while(singles, |single| single.packed.rule < rule);
            (same, singles) = split_while(singles, |single| single.packed.rule == rule);
            push_all(runs, lower);
            let entries = &self.columns[column.0 as usize];
            let column = ColumnId(first_column.0 + column.0);
            interleave(
                runs,
                Intersection {
                    rule,
                    row,
                    column,
                    from: 0,
                },
                entries,
                same,
            );
        }
        push_all(runs, singles);
    }
}

#[inline]
fn split_while(singles: &[Listed], holds: impl Fn(&Listed) -> bool) -> (&[Listed], &[Listed]) {
    singles.split_at(singles.partition_point(holds))
}

#[inline]
fn push_all(runs: &mut PackedRuns, singles: &[Listed]) {
    for single in singles {
        runs.push_stored(single.packed);
    }
}

/// Pushes the packed nodes of an intersection and the single ones of its rule, in order and each once.
///
/// No run spans a split that only a single packed node has, since the row may yet get that level.
#[inline]
fn interleave(
    runs: &mut PackedRuns,
    mut rest: Intersection,
    column: &[ColumnEntry],
    singles: &[Listed],
) {
    for tied in singles.chunk_by(|a, b| a.split == b.split) {
        let split = tied[0].split;
        let implied = runs.packed_at(rest, split.0);
        if matches!(tied, [only] if Some(only.packed) == implied) {
            continue;
        }
        runs.push_intersection(rest, split.0);
        rest.from = split.0 + 1;
        let is_new = |implied: &PackedNode| tied.iter().all(|single| single.packed != *implied);
        let Some(implied) = implied.filter(is_new) else {
            push_all(runs, tied);
            continue;
        };
        // Of packed nodes with one split, the newest comes first.
        let entry = column[column.partition_point(|entry| entry.level > split)];
        let (newer, older) = split_while(tied, |single| single.index >= entry.singles_before);
        push_all(runs, newer);
        runs.push_stored(implied);
        push_all(runs, older);
    }
    runs.push_intersection(rest, u32::MAX);
}
