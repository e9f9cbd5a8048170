//! The packings of a level that fans have found, and filing them among the loose ones.

use forkline_table::{LimitError, RuleId, StateId};
use rustc_hash::FxHashMap;

use super::{Packer, newest_first};
use crate::engine::agenda::Reduction;
use crate::engine::arena::reserve;
use crate::engine::stack::LevelId;
use crate::forest::sppf::{ColumnId, Intersection, PackedRuns, RowId};
use crate::forest::sppf::{NodeId, PackedNode, Sppf};

/// A column of the open level, counted from the level's first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::engine) struct OpenColumnId(u32);

/// A node in a column of the open level.
#[derive(Clone, Copy, Debug)]
struct Rest {
    level: LevelId,
    node: NodeId,
    /// How many loose packings there were when it came.
    time: u32,
}

/// A loose packing, and how many came before it.
#[derive(Clone, Copy, Debug)]
struct Timed {
    packing: PackedNode,
    split: LevelId,
    time: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct LooseCrossing {
    rule: RuleId,
    row: RowId,
    column: OpenColumnId,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Crossings {
    /// The columns of this pass, by item and, under precedence, by state.
    by_item: FxHashMap<(u32, Option<StateId>), OpenColumnId>,
    /// Each from the highest level down. Those past `used` are kept for their room.
    columns: Vec<Vec<Rest>>,
    used: usize,
    rests: usize,
    /// Each with the one that its node got before it.
    loose: Vec<(LooseCrossing, u32)>,
    /// For each node of the level, as far as they have any.
    newest: Vec<u32>,
    own: Vec<LooseCrossing>,
    sorting: Vec<Timed>,
}

impl Crossings {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.used == 0
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        if !self.is_empty() {
            self.by_item.clear();
            self.loose.clear();
            self.newest.clear();
            (self.used, self.rests) = (0, 0);
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.rests * size_of::<Rest>() + size_of_val(&*self.loose)
    }
}

impl Packer {
    /// The next pass at this level shares no node with the last, and so no column.
    pub(in crate::engine) fn close_columns(&mut self) {
        self.crossings.by_item.clear();
    }

    /// Puts what a reduction has popped in its column, unless another node has its place.
    #[inline]
    pub(in crate::engine) fn enter_in_column(
        &mut self,
        item: u32,
        state: Option<StateId>,
        reduction: Reduction,
    ) -> Option<OpenColumnId> {
        let this = &mut self.crossings;
        let id = *this.by_item.entry((item, state)).or_insert_with(|| {
            match this.columns.get_mut(this.used) {
                Some(column) => column.clear(),
                None => this.columns.push(Vec::new()),
            }
            this.used += 1;
            OpenColumnId(this.used as u32 - 1)
        });
        let (level, node) = (reduction.level, reduction.popped);
        let column = &mut this.columns[id.0 as usize];
        if let Some(last) = column.last().filter(|last| last.level <= level) {
            return ((last.level, last.node) == (level, node)).then_some(id);
        }
        let time = self.loose.len() as u32;
        column.push(Rest { level, node, time });
        this.rests += 1;
        Some(id)
    }

    /// Gives a node all packings that a row and a column make, once the column is whole.
    #[inline]
    pub(in crate::engine) fn add_crossing(
        &mut self,
        node: NodeId,
        rule: RuleId,
        row: RowId,
        column: OpenColumnId,
    ) {
        let (this, owner) = (&mut self.crossings, node.index() - self.first_node);
        while this.newest.len() <= owner {
            this.newest.push(u32::MAX);
        }
        let (crossing, older) = (LooseCrossing { rule, row, column }, this.newest[owner]);
        if this
            .loose
            .get(older as usize)
            .is_none_or(|known| known.0 != crossing)
        {
            this.newest[owner] = this.loose.len() as u32;
            this.loose.push((crossing, older));
        }
    }

    /// [`file`](Self::file), for a level at which fans were popped.
    pub(super) fn file_with_crossings(&mut self, sppf: &mut Sppf) -> Result<(), LimitError> {
        let crossings = &mut self.crossings;
        crossings.newest.resize(self.tallies.len(), u32::MAX);
        // A loose packing can cut a run in two, and take one packing out of it.
        let most_runs = 3 * self.loose.len() + crossings.loose.len();
        reserve(&mut sppf.runs.list, most_runs)?;
        reserve(&mut sppf.packed, most_runs * sppf.runs.break_even)?;
        let first_column = sppf.runs.next_column();
        for column in &crossings.columns[..crossings.used] {
            let ascending = column.iter().rev().map(|rest| (rest.level.0, rest.node));
            sppf.runs.add_column(ascending);
        }
        let nodes = sppf.nodes[self.first_node..].iter_mut();
        for ((node, tally), &(mut next)) in nodes.zip(&self.tallies).zip(&crossings.newest) {
            crossings.sorting.clear();
            let mut time = tally.newest;
            for loose in newest_first(&self.loose, tally.newest) {
                let (packing, split) = (loose.packing, loose.split);
                crossings.sorting.push(Timed {
                    packing,
                    split,
                    time,
                });
                time = loose.older;
            }
            if !tally.is_descending {
                crossings
                    .sorting
                    .sort_by_key(|loose| (loose.packing.rule, loose.split));
            }
            let mut loose = &crossings.sorting[..];
            crossings.own.clear();
            while let Some(&(crossing, older)) = crossings.loose.get(next as usize) {
                crossings.own.push(crossing);
                next = older;
            }
            if !crossings.own.is_empty() {
                crossings.own.sort_unstable();
                crossings.own.dedup();
                for open in &crossings.own {
                    let crossing = Intersection {
                        rule: open.rule,
                        row: open.row,
                        column: ColumnId(first_column.0 + open.column.0),
                        from: 0,
                    };
                    let (before, same);
                    (before, loose) = split_while(loose, |loose| loose.packing.rule < open.rule);
                    (same, loose) = split_while(loose, |loose| loose.packing.rule == open.rule);
                    push_all(&mut sppf.runs, before);
                    let column = &crossings.columns[open.column.0 as usize];
                    interleave(&mut sppf.runs, crossing, column, same);
                }
                push_all(&mut sppf.runs, loose);
                sppf.runs.close(&mut sppf.packed);
            } else {
                let packings = loose.iter().map(|loose| loose.packing);
                sppf.packed.extend(packings);
            }
            node.packed_end = sppf.packed.len() as u32;
        }
        Ok(())
    }
}

#[inline]
fn split_while(loose: &[Timed], holds: impl Fn(&Timed) -> bool) -> (&[Timed], &[Timed]) {
    loose.split_at(loose.partition_point(holds))
}

#[inline]
fn push_all(runs: &mut PackedRuns, loose: &[Timed]) {
    for loose in loose {
        runs.push_stored(loose.packing);
    }
}

/// Pushes the packings of a crossing and the loose ones of its rule, in order and each once.
///
/// No run spans a split that only a loose packing has, since the row may yet get that level.
#[inline]
fn interleave(runs: &mut PackedRuns, mut crossing: Intersection, column: &[Rest], loose: &[Timed]) {
    for tied in loose.chunk_by(|a, b| a.split == b.split) {
        let split = tied[0].split;
        let crossed = runs.packed_at(crossing, split.0);
        if matches!(tied, [only] if Some(only.packing) == crossed) {
            continue;
        }
        runs.push_intersection(crossing, split.0);
        crossing.from = split.0 + 1;
        let is_new = |crossed: &PackedNode| tied.iter().all(|loose| loose.packing != *crossed);
        let Some(crossed) = crossed.filter(is_new) else {
            push_all(runs, tied);
            continue;
        };
        // Of packings with one split, the newest comes first.
        let time = column[column.partition_point(|rest| rest.level > split)].time;
        let (newer, older) = split_while(tied, |loose| loose.time >= time);
        push_all(runs, newer);
        runs.push_stored(crossed);
        push_all(runs, older);
    }
    runs.push_intersection(crossing, u32::MAX);
}
