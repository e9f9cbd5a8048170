//! The way that the repaired input has taken so far.

use super::patched::Edit;
use super::walker::{Outcome, Walker};
use crate::Error;
use crate::engine::{Bookmark, LevelId, Stack, Verdict};
use crate::source::{Cursor, Source};

/// How many tokens before an error a change may lie.
pub(super) const TOKENS_BACK: usize = 40;

/// A place that every tokenisation passes through.
#[derive(Clone, Copy, Debug)]
struct Stop {
    bookmark: Bookmark,
    cursor: Cursor,
    edits_made: usize,
    /// Whether the walk leapt from here to the next. The levels between are stops too, but are not kept.
    starts_leap: bool,
}

/// A stop that a [`History`] keeps, or one some levels into the leap from there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct StopId {
    index: usize,
    levels: u32,
}

impl StopId {
    fn kept(index: usize) -> Self {
        Self { index, levels: 0 }
    }
}

/// Edits to make from an earlier stop on.
#[derive(Clone, Debug)]
pub(super) struct Script {
    pub(super) from: StopId,
    pub(super) edits: Vec<Edit>,
    /// The words that they delete or turn into the text of a token, besides one for each token.
    pub(super) lost_words: usize,
}

impl Script {
    pub(super) fn new(from: StopId, edits: &[Edit]) -> Self {
        Self {
            from,
            edits: edits.to_vec(),
            lost_words: 0,
        }
    }

    pub(super) fn losing(self, lost_words: usize) -> Self {
        Self { lost_words, ..self }
    }

    pub(super) fn price(&self) -> usize {
        self.edits.len() + self.lost_words
    }
}

#[derive(Default)]
pub(super) struct History {
    stops: Vec<Stop>,
    /// Each with the number of the mistake that it answers.
    edits: Vec<(usize, Edit)>,
    has_cut_longer_tokens: bool,
}

impl History {
    /// Walks to the end of the input or to the next error, which is then the last stop.
    pub(super) fn walk_on(
        &mut self,
        walker: &mut Walker<'_, '_, impl Source>,
    ) -> Result<Verdict, Error> {
        let first = self.stops.len();
        let verdict = self.walk(walker, true)?;
        // The search needs each of the last stops, so the leaps over them are made again as steps.
        let (mut passed, mut redo_from) = (0, None);
        for index in (first..self.stops.len() - 1).rev() {
            if passed >= TOKENS_BACK {
                break;
            } else if self.stops[index].starts_leap {
                let [from, to] = [index, index + 1].map(|index| self.stops[index].bookmark.level.0);
                (passed, redo_from) = (passed + (to - from) as usize, Some(index));
            } else {
                passed += 1;
            }
        }
        if let (Verdict::Rejected(_), Some(index)) = (&verdict, redo_from) {
            self.rewind(walker, index);
            self.walk(walker, false)?;
        }
        Ok(verdict)
    }

    fn walk(
        &mut self,
        walker: &mut Walker<'_, '_, impl Source>,
        may_leap: bool,
    ) -> Result<Verdict, Error> {
        let mut steps = 0;
        loop {
            self.record(walker);
            while may_leap && walker.is_leap_due(steps) && walker.leap(u32::MAX)? {
                let start = self.last().index;
                self.stops[start].starts_leap = true;
                self.record(walker);
            }
            if walker.step()? != Outcome::Going {
                return walker.stepper.verdict();
            }
            steps += 1;
        }
    }

    fn record(&mut self, walker: &Walker<'_, '_, impl Source>) {
        let (cursor, edits_made) = (walker.cursor, self.edits.len());
        let bookmark = walker.stepper.snapshot().as_bookmark();
        self.stops.extend(bookmark.map(|bookmark| Stop {
            bookmark,
            cursor,
            edits_made,
            starts_leap: false,
        }));
    }

    pub(super) fn last(&self) -> StopId {
        StopId::kept(self.stops.len() - 1)
    }

    /// The last `TOKENS_BACK` stops since the last edit, latest first.
    pub(super) fn recent(&self) -> impl Iterator<Item = StopId> {
        let indexes = (0..self.stops.len()).rev().take(TOKENS_BACK);
        indexes
            .take_while(|&index| self.stops[index].edits_made == self.edits.len())
            .map(StopId::kept)
    }

    pub(super) fn is_recent(&self, stop: StopId) -> bool {
        self.stops[stop.index].edits_made == self.edits.len()
    }

    /// How many levels a stop lies before the last.
    pub(super) fn distance(&self, stop: StopId) -> usize {
        let level = |id: StopId| self.stops[id.index].bookmark.level.0 + id.levels;
        (level(self.last()) - level(stop)) as usize
    }

    /// The stops at which the symbols on the last stop's stacks begin, latest first.
    pub(super) fn on_stack(
        &self,
        walker: &Walker<'_, '_, impl Source>,
        most: usize,
    ) -> Vec<StopId> {
        let levels = walker
            .stepper
            .gss()
            .levels_under(self.stops[self.last().index].bookmark, most);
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
        let (stop, levels) = (
            self.stops[index],
            level.0 - self.stops[index].bookmark.level.0,
        );
        (levels == 0 || stop.starts_leap).then_some(StopId { index, levels })
    }

    pub(super) fn visit(
        &self,
        walker: &mut Walker<'_, '_, impl Source>,
        id: StopId,
    ) -> Result<(), Error> {
        let (stop, work) = (self.stops[id.index], walker.work);
        walker.stepper.reopen(&stop.bookmark.into());
        walker.cursor = stop.cursor;
        for _ in 0..id.levels {
            walker.try_step()?;
        }
        // Budgets must not depend on where the leaps were.
        walker.work = work;
        Ok(())
    }

    /// Offers the stacks of the last few stops up to both `stop` and `level`, latest first, where there is only
    /// one. For the first that `is_taken`, gives its place in the source and the number of edits before it.
    pub(super) fn offer_stacks(
        &self,
        walker: &mut Walker<'_, '_, impl Source>,
        stop: StopId,
        level: LevelId,
        mut is_taken: impl FnMut(&Stack) -> bool,
    ) -> Option<(Cursor, usize)> {
        let stops = &self.stops[..=stop.index];
        let stops = &stops[..stops.partition_point(|stop| stop.bookmark.level <= level)];
        let taken = stops.iter().rev().take(TOKENS_BACK).find(|stop| {
            walker.stepper.reopen(&stop.bookmark.into());
            walker.stepper.only_stack().is_some_and(|it| is_taken(&it))
        });
        taken.map(|stop| (stop.cursor, stop.edits_made))
    }

    /// Goes back to a stop, and forgets it and all since.
    fn rewind(&mut self, walker: &mut Walker<'_, '_, impl Source>, index: usize) {
        let stop = self.stops[index];
        walker.stepper.rewind(&stop.bookmark.into());
        walker.cursor = stop.cursor;
        self.stops.truncate(index);
        self.edits.truncate(stop.edits_made);
    }

    /// Goes back, forgets all that was tried since, and makes the edits for good.
    pub(super) fn apply(
        &mut self,
        walker: &mut Walker<'_, '_, impl Source>,
        script: &Script,
        mistake: usize,
    ) -> Result<(), Error> {
        self.rewind(walker, script.from.index);
        for &edit in &script.edits {
            self.record(walker);
            while walker.cursor != edit.at && walker.try_step()? == Outcome::Going {
                self.record(walker);
            }
            self.has_cut_longer_tokens |= walker.configuration().identity().is_none();
            walker.make(edit)?;
            self.edits.push((mistake, edit));
        }
        Ok(())
    }

    pub(super) fn edits(&self) -> &[(usize, Edit)] {
        &self.edits
    }

    /// Whether some edit was made within a token of another tokenisation.
    pub(super) fn has_cut_longer_tokens(&self) -> bool {
        self.has_cut_longer_tokens
    }
}
