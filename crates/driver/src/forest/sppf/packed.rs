//! Reading a node's packings, whether they are stored or in runs.

use super::runs::{Intersection, Origin, PackedRuns, Run};
use super::{PackedNode, Sppf};

/// The packings of one node. They are distinct, and sorted by rule and then by where `left` ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PackedNodes<'s> {
    /// The packings themselves, or one that stands for their runs.
    stored: &'s [PackedNode],
    all_runs: &'s PackedRuns,
}

impl<'s> PackedNodes<'s> {
    #[inline]
    pub(in crate::forest) fn new(stored: &'s [PackedNode], all_runs: &'s PackedRuns) -> Self {
        Self { stored, all_runs }
    }

    #[inline]
    fn runs(self) -> Option<&'s [Run]> {
        Some(&self.all_runs.list[self.stored.first()?.runs()?])
    }

    #[inline]
    pub(in crate::forest) fn len(self) -> usize {
        let last = self.runs().and_then(<[_]>::last);
        last.map_or(self.stored.len(), |last| last.end as usize)
    }

    /// One packing. Going through them all is faster in any of the ways below.
    #[inline(always)]
    pub(in crate::forest) fn get(self, way: usize) -> PackedNode {
        match self.runs() {
            None => self.stored[way],
            Some(runs) => self.all_runs.nth(runs, way),
        }
    }

    /// All of them, if they are stored.
    #[inline]
    pub(in crate::forest) fn stored(self) -> Option<&'s [PackedNode]> {
        self.runs().is_none().then_some(self.stored)
    }

    #[inline]
    pub(in crate::forest) fn append_to(self, list: &mut Vec<PackedNode>) {
        match self.runs() {
            None => list.extend_from_slice(self.stored),
            Some(runs) => self.all_runs.spell_out(runs, list),
        }
    }

    /// All of them, in `room` unless they are stored.
    #[inline]
    pub(in crate::forest) fn all(self, room: &'s mut Vec<PackedNode>) -> &'s [PackedNode] {
        self.stored().unwrap_or_else(|| {
            room.clear();
            self.append_to(room);
            room
        })
    }

    #[inline]
    pub(in crate::forest) fn iter(self) -> impl DoubleEndedIterator<Item = PackedNode> + Clone {
        let mut implied = Vec::new();
        let stored = self.stored().unwrap_or_else(|| {
            implied.reserve(self.len());
            self.append_to(&mut implied);
            &[]
        });
        stored.iter().copied().chain(implied)
    }
}

impl PackedRuns {
    /// Appends the packings of one node's runs.
    pub(in crate::forest) fn spell_out(&self, runs: &[Run], list: &mut Vec<PackedNode>) {
        let first = list.len();
        for run in runs {
            match run.origin {
                Origin::Stored(packing) => list.push(packing),
                Origin::Intersection(crossing) => {
                    let (rule, end) = (crossing.rule, first + run.end as usize);
                    for overlap in self.splits(crossing) {
                        overlap.append_to(list, |left, rest| PackedNode { rule, left, rest });
                        if list.len() >= end {
                            break;
                        }
                    }
                    list.truncate(end);
                }
            }
        }
    }

    #[inline(never)]
    fn nth(&self, runs: &[Run], way: usize) -> PackedNode {
        let (passed, others) = runs.split_at(runs.partition_point(|run| run.end as usize <= way));
        let crossing = match others[0].origin {
            Origin::Stored(packing) => return packing,
            Origin::Intersection(crossing) => crossing,
        };
        let mut before = way - passed.last().map_or(0, |last| last.end as usize);
        let found = self.splits(crossing).find_map(|overlap| {
            if let Some(fewer) = before.checked_sub(overlap.len()) {
                before = fewer;
                return None;
            }
            Some(overlap.values(overlap.keys().nth(before)?))
        });
        let [left, rest] = found.expect("a run has as many packings as it says");
        let rule = crossing.rule;
        PackedNode { rule, left, rest }
    }
}

impl Sppf {
    #[inline]
    pub(in crate::forest) fn no_packings(&self) -> PackedNodes<'_> {
        PackedNodes::new(&[], &self.runs)
    }

    /// A store with the same entries, rows and columns, and no packed node yet.
    pub(in crate::forest) fn blank_copy(&self) -> Self {
        Self {
            entries: self.entries.clone(),
            runs: self.runs.blank_copy(),
            ..Self::default()
        }
    }

    /// Pushes what `edit` makes of each packing, in a [blank copy](Self::blank_copy) of their store.
    /// Those that it leaves as they are stay in runs.
    pub(in crate::forest) fn push_edited(
        &mut self,
        old: PackedNodes<'_>,
        mut edit: impl FnMut(PackedNode) -> Option<PackedNode>,
    ) {
        let Some(runs) = old.runs() else {
            let edited = old.stored.iter().copied().filter_map(edit);
            return self.packed.extend(edited);
        };
        let mut start = 0;
        for run in runs {
            match run.origin {
                Origin::Stored(packing) => {
                    if let Some(edited) = edit(packing) {
                        self.runs.push_stored(edited);
                    }
                }
                Origin::Intersection(mut crossing) => {
                    let (rule, mut unchanged) = (crossing.rule, 0);
                    let splits = old.all_runs.splits(crossing).flat_map(|overlap| {
                        overlap
                            .keys()
                            .map(move |level| (level, overlap.values(level)))
                    });
                    for (level, [left, rest]) in splits.take((run.end - start) as usize) {
                        let packing = PackedNode { rule, left, rest };
                        let edited = edit(packing);
                        if edited == Some(packing) {
                            unchanged += 1;
                            continue;
                        }
                        self.runs.push(Origin::Intersection(crossing), unchanged);
                        if let Some(edited) = edited {
                            self.runs.push_stored(edited);
                        }
                        let from = level + 1;
                        (crossing, unchanged) = (Intersection { from, ..crossing }, 0);
                    }
                    self.runs.push(Origin::Intersection(crossing), unchanged);
                }
            }
            start = run.end;
        }
        self.runs.close(&mut self.packed);
    }
}
