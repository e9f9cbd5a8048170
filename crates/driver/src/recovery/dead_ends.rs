//! Remembering the stacks from which the walk to an error gets stuck.
//!
//! Most changes before an error either fail at once or are harmless, as one name for another is. After a
//! token or two, a harmless one has the stack that an earlier one had, and would only follow it to the error.

use rustc_hash::FxHashMap;

use super::history::TOKENS_BACK;
use super::walker::{Outcome, Walk, Walker};
use crate::Error;
use crate::source::Source;

/// For one error.
#[derive(Default)]
pub(super) struct DeadEnds {
    /// By the hash of a place, the work from there until the walk is stuck.
    known: FxHashMap<u64, usize>,
    /// The places that the present walk has passed, with the walker's work at each.
    passed: Vec<(u64, usize)>,
}

impl DeadEnds {
    /// As [`Walker::confirm`], but a walk that is stuck may end sooner. It counts all its work.
    pub(super) fn confirm(
        &mut self,
        walker: &mut Walker<'_, '_, impl Source>,
        error: u32,
        work_limit: usize,
    ) -> Result<Walk, Error> {
        let (start, mut spared) = (walker.work, None);
        self.passed.clear();
        let mut walk = walker.confirm_unless(error, |walker| {
            if (1..=TOKENS_BACK).contains(&(walker.work - start))
                && let Some(place) = walker.hash_of_only_stack()
            {
                spared = self.known.get(&place).copied();
                self.passed.push((place, walker.work));
            }
            spared.is_some() || walker.work > work_limit
        })?;
        if let Some(spared) = spared {
            (walk.outcome, walk.work) = (Outcome::Stuck, walk.work + spared);
            walker.work += spared;
        }
        if walk.outcome == Outcome::Stuck {
            let passed = self.passed.iter();
            self.known
                .extend(passed.map(|&(place, work)| (place, walker.work - work)));
        }
        Ok(walk)
    }
}
