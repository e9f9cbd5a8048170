//! Reading a node's packed nodes, whether they are stored or in runs.

use super::Sppf;
use super::node::{NodeId, PackedNode};
use super::runs::{Intersection, Origin, PackedRun, PackedRuns};
use super::sparse_map::Overlap;

/// Consecutive packed nodes of one node, in the form in which the forest has them.
pub(super) enum Part<'s> {
    Stored(&'s [PackedNode]),
    /// Those of a run that split within one block of levels.
    Implied(Intersection, Overlap<'s, NodeId>),
}

/// The packed nodes of one node. They are distinct, and sorted by rule and then by where `left` ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PackedNodes<'s> {
    /// The packed nodes themselves, or one pointer to their runs.
    stored: &'s [PackedNode],
    all_runs: &'s PackedRuns,
}

impl<'s> PackedNodes<'s> {
    #[inline]
    pub(super) fn new(stored: &'s [PackedNode], all_runs: &'s PackedRuns) -> Self {
        Self { stored, all_runs }
    }

    #[inline]
    fn runs(self) -> Option<&'s [PackedRun]> {
        Some(&self.all_runs.list[self.stored.first()?.runs()?])
    }

    #[inline]
    pub(crate) fn len(self) -> usize {
        let last = self.runs().and_then(<[_]>::last);
        last.map_or(self.stored.len(), |last| last.end as usize)
    }

    /// One packed node. In runs this is a search, so use [`iter`](Self::iter) to read them all.
    #[inline(always)]
    pub(crate) fn get(self, index: usize) -> PackedNode {
        match self.runs() {
            None => self.stored[index],
            Some(runs) => self.all_runs.nth(runs, index),
        }
    }

    /// All of them, if they are stored.
    #[inline]
    pub(crate) fn stored(self) -> Option<&'s [PackedNode]> {
        self.runs().is_none().then_some(self.stored)
    }

    #[inline]
    pub(super) fn append_to(self, list: &mut Vec<PackedNode>) {
        match self.runs() {
            None => list.extend_from_slice(self.stored),
            Some(runs) => self.all_runs.expand(runs, list),
        }
    }

    /// All of them, written to `buffer` unless they are stored.
    #[inline]
    pub(crate) fn as_slice(self, buffer: &'s mut Vec<PackedNode>) -> &'s [PackedNode] {
        self.stored().unwrap_or_else(|| {
            buffer.clear();
            self.append_to(buffer);
            buffer
        })
    }

    #[inline]
    pub(crate) fn iter(self) -> impl DoubleEndedIterator<Item = PackedNode> + Clone {
        let mut implied = Vec::new();
        let stored = self.stored().unwrap_or_else(|| {
            implied.reserve(self.len());
            self.append_to(&mut implied);
            &[]
        });
        stored.iter().copied().chain(implied)
    }

    /// Visits them all in order, without spelling out the runs.
    #[inline(always)]
    pub(super) fn for_each_part(self, mut visit: impl FnMut(Part<'s>)) {
        let Some(runs) = self.runs() else {
            return visit(Part::Stored(self.stored));
        };
        let mut start = 0;
        for run in runs {
            let mut unread = (run.end - std::mem::replace(&mut start, run.end)) as usize;
            match &run.origin {
                Origin::Stored(packed) => visit(Part::Stored(std::slice::from_ref(packed))),
                &Origin::Intersection(of) => {
                    for overlap in self.all_runs.splits(of) {
                        let overlap = overlap.first(unread);
                        visit(Part::Implied(of, overlap));
                        unread -= overlap.len();
                        if unread == 0 {
                            break;
                        }
                    }
                }
            }
        }
    }

    /// Appends each packed node, as `edit` leaves it, to a [blank copy](Sppf::blank_copy) of their forest.
    /// Those that are unchanged stay in runs.
    pub(crate) fn copy_edited(
        self,
        copy: &mut Sppf,
        mut edit: impl FnMut(PackedNode) -> Option<PackedNode>,
    ) {
        let (stored, copy) = (&mut copy.packed, &mut copy.runs);
        let Some(runs) = self.runs() else {
            return stored.extend(self.stored.iter().copied().filter_map(edit));
        };
        let mut start = 0;
        for run in runs {
            match run.origin {
                Origin::Stored(packed) => {
                    if let Some(edited) = edit(packed) {
                        copy.push_stored(edited);
                    }
                }
                Origin::Intersection(mut part) => {
                    // An edit cuts the run: `part` and `unchanged` describe it from the last cut on.
                    let mut unchanged = 0;
                    let splits = self.all_runs.splits(part);
                    let splits = splits.flat_map(|o| o.keys().map(move |key| (key, o.values(key))));
                    for (level, children) in splits.take((run.end - start) as usize) {
                        let packed = PackedNode::new(part.rule, children);
                        let edited = edit(packed);
                        if edited == Some(packed) {
                            unchanged += 1;
                            continue;
                        }
                        copy.push(Origin::Intersection(part), unchanged);
                        if let Some(edited) = edited {
                            copy.push_stored(edited);
                        }
                        (part.from, unchanged) = (level + 1, 0);
                    }
                    copy.push(Origin::Intersection(part), unchanged);
                }
            }
            start = run.end;
        }
        copy.close(stored);
    }
}
