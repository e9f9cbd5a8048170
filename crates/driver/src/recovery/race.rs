//! Choosing among repairs by how far the parse gets after each.

use rustc_hash::FxHashSet;

use super::history::Script;
use super::walker::{Configuration, Outcome, Walker};
use crate::Error;
use crate::source::Source;

/// A repair that the next few tokens have confirmed.
pub(super) struct Candidate {
    pub(super) script: Script,
    /// `None` once it has reached the end of the input.
    pub(super) place: Option<Configuration>,
}

pub(super) struct Winner {
    pub(super) candidate: Candidate,
    /// Whether it got so far that the next error, if any, is surely another mistake.
    pub(super) is_clean: bool,
}

const CLEAN_DISTANCE: usize = 48;
/// If all get stuck again, each edit must have won this many tokens to be worth its cost.
const TOKENS_AN_EDIT: usize = 4;

/// Runs the candidates side by side, and picks the first that is still going at the end or, if all
/// get stuck, the one that got furthest for its cost.
///
/// Those that come to have the same stack are merged, which is what makes a long race affordable.
/// It ends when one is left, or at `work_limit`.
pub(super) fn race(
    walker: &mut Walker<'_, '_, impl Source>,
    mut runners: Vec<Candidate>,
    work_limit: usize,
) -> Result<Option<Winner>, Error> {
    let (mut distance, mut lap) = (0, 2);
    let mut best_loser: Option<(isize, Winner)> = None;
    loop {
        let is_settled = runners.len() == 1 && distance >= CLEAN_DISTANCE;
        let Some(leader) = runners.first() else {
            return Ok(best_loser.map(|(_, winner)| winner));
        };
        let has_finished = leader.place.is_none();
        if has_finished || is_settled || walker.work > work_limit {
            let is_clean = has_finished || distance >= CLEAN_DISTANCE;
            return Ok(Some(Winner {
                candidate: runners.swap_remove(0),
                is_clean,
            }));
        }
        let mut goal = None;
        let mut seen = FxHashSet::default();

        for mut runner in std::mem::take(&mut runners) {
            let work_before = walker.work;
            let outcome = match &runner.place {
                Some(place) => run_lap(walker, place, lap, goal)?,
                None => Outcome::Accepted,
            };

            match outcome {
                Outcome::Accepted => {
                    runners.push(Candidate {
                        place: None,
                        ..runner
                    });
                    break;
                }
                Outcome::Going => {
                    goal.get_or_insert(walker.cursor.offset);
                    if seen.insert(walker.fingerprint()) {
                        runner.place = Some(walker.configuration());
                        runners.push(runner);
                    }
                }
                Outcome::Stuck => {
                    let reached = distance + walker.work - work_before;
                    let score =
                        reached as isize - (TOKENS_AN_EDIT * runner.script.edits.len()) as isize;
                    if best_loser.as_ref().is_none_or(|(best, _)| score > *best) {
                        let is_clean = reached >= CLEAN_DISTANCE;
                        best_loser = Some((
                            score,
                            Winner {
                                candidate: runner,
                                is_clean,
                            },
                        ));
                    }
                }
            }
        }
        distance += lap;
        lap = (lap * 2).min(256);
    }
}

/// The first runner to survive `lap` tokens sets the `goal` for the others.
fn run_lap(
    walker: &mut Walker<'_, '_, impl Source>,
    from: &Configuration,
    lap: usize,
    goal: Option<u32>,
) -> Result<Outcome, Error> {
    walker.go_to(from);
    match goal {
        None => walker.walk_past(from.cursor.offset, lap),
        Some(goal) if from.cursor.offset >= goal => Ok(Outcome::Going),
        Some(goal) => walker.walk_past(goal - 1, 1),
    }
}
