//! The way that the repaired input has taken so far.

use super::Edits;
use super::patched::Edit;
use super::walker::{Outcome, Walker};
use crate::Error;
use crate::engine::{Bookmark, LevelId, Verdict};
use crate::source::Cursor;

/// A place that every tokenisation passes through.
#[derive(Clone, Copy, Debug)]
struct Stop {
    bookmark: Bookmark,
    cursor: Cursor,
    edits_made: usize,
}

/// An index into a [`History`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct StopId(usize);

/// Edits to make from an earlier stop on.
#[derive(Clone, Debug)]
pub(super) struct Script {
    pub(super) from: StopId,
    pub(super) edits: Vec<Edit>,
}

#[derive(Default)]
pub(super) struct History {
    stops: Vec<Stop>,
    edits: Edits,
}

impl History {
    /// Walks to the end of the input or to the next error, which is then the last stop.
    pub(super) fn walk_on(&mut self, walker: &mut Walker<'_, '_>) -> Result<Verdict, Error> {
        loop {
            self.record(walker);
            if walker.step()? != Outcome::Going {
                return walker.stepper.verdict();
            }
        }
    }

    fn record(&mut self, walker: &Walker<'_, '_>) {
        let (cursor, edits_made) = (walker.cursor, self.edits.len());
        let bookmark = walker.stepper.snapshot().as_bookmark();
        self.stops.extend(bookmark.map(|bookmark| Stop {
            bookmark,
            cursor,
            edits_made,
        }));
    }

    pub(super) fn last(&self) -> StopId {
        StopId(self.stops.len() - 1)
    }

    /// The stops since the last edit, latest first.
    pub(super) fn recent(&self) -> impl Iterator<Item = StopId> {
        let indexes = (0..self.stops.len()).rev();
        indexes
            .take_while(|&index| self.stops[index].edits_made == self.edits.len())
            .map(StopId)
    }

    pub(super) fn is_recent(&self, stop: StopId) -> bool {
        self.stops[stop.0].edits_made == self.edits.len()
    }

    /// The stops at which the symbols on the last stop's stacks begin, latest first.
    pub(super) fn on_stack(&self, walker: &Walker<'_, '_>, most: usize) -> Vec<StopId> {
        let levels = walker
            .stepper
            .gss()
            .levels_under(self.stops[self.last().0].bookmark, most);
        levels
            .into_iter()
            .filter_map(|level| self.at_level(level))
            .collect()
    }

    fn at_level(&self, level: LevelId) -> Option<StopId> {
        let index = self
            .stops
            .partition_point(|stop| stop.bookmark.level <= level)
            .checked_sub(1)?;
        (self.stops[index].bookmark.level == level).then_some(StopId(index))
    }

    pub(super) fn visit(&self, walker: &mut Walker<'_, '_>, stop: StopId) {
        let stop = self.stops[stop.0];
        walker.stepper.reopen(&stop.bookmark.into());
        walker.cursor = stop.cursor;
    }

    /// Goes back, forgets all that was tried since, and makes the edits for good.
    pub(super) fn apply(
        &mut self,
        walker: &mut Walker<'_, '_>,
        script: &Script,
        mistake: usize,
    ) -> Result<(), Error> {
        let stop = self.stops[script.from.0];
        walker.stepper.rewind(&stop.bookmark.into());
        walker.cursor = stop.cursor;
        self.stops.truncate(script.from.0);
        self.edits.truncate(stop.edits_made);
        for &edit in &script.edits {
            self.record(walker);
            while walker.cursor != edit.at && walker.try_step()? == Outcome::Going {
                self.record(walker);
            }
            walker.make(edit)?;
            self.edits.push((mistake, edit));
        }
        Ok(())
    }

    pub(super) fn into_edits(self) -> Edits {
        self.edits
    }
}
