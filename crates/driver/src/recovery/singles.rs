//! Every change of one token, at the error or a little before it (Burke and Fisher, 1987).

use super::classes::{Insertable, insertable};
use super::dead_ends::DeadEnds;
use super::history::{Script, StopId, TOKENS_BACK};
use super::patched::Edit;
use super::race::{Candidate, Winner, race, sure_winner};
use super::search::{BUDGET, Search};
use super::walker::{Configuration, Outcome, Walk, Walker};
use crate::Error;
use crate::source::Source;

/// How many open constructs a change may lie before the error, besides `TOKENS_BACK` tokens.
const CONSTRUCTS_BACK: usize = 24;

/// What has come of the changes so far.
#[derive(Default)]
struct Changes {
    confirmed: Vec<Candidate>,
    /// Those whose walk has used up the budget on its way to the error, with where it has got to.
    distant: Vec<(Script, Configuration)>,
    dead_ends: DeadEnds,
}

impl Changes {
    #[inline]
    fn add(
        &mut self,
        walker: &Walker<'_, '_, impl Source>,
        from: StopId,
        edits: &[Edit],
        walk: &Walk,
    ) {
        if walk.outcome != Outcome::Stuck {
            let lost_words = walker.words_deleted(edits) + walk.swallowed_words;
            self.add_script(Script::new(from, edits).losing(lost_words), walk);
        }
    }

    fn add_script(&mut self, script: Script, walk: &Walk) {
        match walk.outcome {
            Outcome::Stuck => {}
            Outcome::Paused => self.distant.push((script, walk.end.clone())),
            _ => self.confirmed.push(Candidate::new(script, walk)),
        }
    }
}

/// The walks after inserting any terminal of one class.
struct Trial {
    inserted: Walk,
    /// After deleting the next token as well, unless the input ends.
    replaced: Option<Walk>,
    /// The work of both, and of the edits.
    work: usize,
}

impl Trial {
    fn new<'a, 's, S: Source>(
        walker: &mut Walker<'a, 's, S>,
        insertion: Edit,
        deletion: Option<Edit>,
        mut confirm: impl FnMut(&mut Walker<'a, 's, S>) -> Result<Walk, Error>,
    ) -> Result<Self, Error> {
        let start = walker.work;
        walker.make(insertion)?;
        let place = walker.configuration();
        let (inserted, mut replaced) = (confirm(walker)?, None);
        // Looking for a token to delete counts as a level.
        walker.work += 1;
        if let Some(deletion) = deletion {
            walker.go_to(&place);
            walker.make(deletion)?;
            replaced = Some(confirm(walker)?);
        }
        Ok(Self {
            inserted,
            replaced,
            work: walker.work - start,
        })
    }
}

impl<S: Source> Search<'_, '_, '_, S> {
    /// The best insertion, deletion or replacement of one token.
    pub(super) fn best_single_change(&mut self) -> Result<Option<Winner>, Error> {
        let mut changes = self.single_changes()?;
        self.rank(&mut changes.confirmed);
        let distant = std::mem::take(&mut changes.distant);
        // A walk from the start of a long construct costs as much as a parse of it, and seldom matters.
        if let Some(cheapest) = distant.iter().map(|(script, _)| script.price()).min() {
            let leader = changes.confirmed.first();
            if leader.is_some_and(|it| it.script.lost_words == 0 && it.script.price() <= cheapest)
                && let Some(winner) = sure_winner(self.walker, &changes.confirmed, self.budget)?
            {
                return Ok(Some(winner));
            }
            for (script, place) in distant {
                self.walker.go_to(&place);
                let walk = self.walker.confirm(self.error)?;
                changes.add_script(script, &walk);
            }
            self.rank(&mut changes.confirmed);
        }
        race(self.walker, changes.confirmed, self.budget)
    }

    fn single_changes(&mut self) -> Result<Changes, Error> {
        let (history, limit) = (self.history, self.work_limit());
        let mut stops: Vec<StopId> = history.recent().collect();
        let earliest = stops[stops.len() - 1];
        let mut open = history.on_stack(self.walker, TOKENS_BACK + CONSTRUCTS_BACK);
        open.retain(|&stop| stop < earliest && history.is_recent(stop));
        stops.extend(open);
        let mut changes = Changes::default();
        for stop in stops {
            self.change_at(stop, limit, &mut changes)?;
            if self.walker.work > limit {
                break;
            }
        }
        Ok(changes)
    }

    fn change_at(&mut self, stop: StopId, limit: usize, found: &mut Changes) -> Result<(), Error> {
        // Under a small budget, even one more runner could end a race before its leader is clean.
        let may_pause = self.budget == BUDGET
            && self.walker.stepper.leap_tokens() > 0
            && self.history.distance(stop) > BUDGET;
        let pause_at = if may_pause { limit } else { usize::MAX };
        self.history.visit(self.walker, stop)?;
        let start = self.walker.configuration();
        let deletion = self.walker.delete()?;
        self.walker.go_to(&start);
        let resumes = [Some(start.cursor), deletion.map(|edit| edit.resume)];
        let terminals = insertable(self.walker, resumes.into_iter().flatten())?;
        let (error, are_many) = (
            self.error,
            terminals.len() >= self.walker.stepper.classed_terminals(),
        );
        let confirm = |walker: &mut Walker<'_, '_, S>, dead_ends: &mut DeadEnds| match are_many {
            true => dead_ends.confirm(walker, error, pause_at),
            false => walker.confirm_unless(error, |it| it.work > pause_at),
        };
        if let Some(deletion) = deletion {
            self.walker.make(deletion)?;
            let walk = confirm(self.walker, &mut found.dead_ends)?;
            found.add(self.walker, stop, &[deletion], &walk);
        }
        let mut trials = Vec::new();
        for Insertable { terminal, class } in terminals {
            if self.walker.work > limit {
                break;
            }
            let insertion = start.insertion(terminal);
            if let Some(Trial { work, .. }) = trials.get(class) {
                self.walker.work += work;
            } else {
                self.walker.go_to(&start);
                trials.push(Trial::new(self.walker, insertion, deletion, |walker| {
                    confirm(walker, &mut found.dead_ends)
                })?);
            }
            found.add(self.walker, stop, &[insertion], &trials[class].inserted);
            if let (Some(deletion), Some(walk)) = (deletion, &trials[class].replaced) {
                found.add(self.walker, stop, &[insertion, deletion], walk);
            }
        }
        Ok(())
    }
}
