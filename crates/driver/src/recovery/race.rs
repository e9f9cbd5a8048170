//! Choosing among repairs by how far the parse gets after each.

use rustc_hash::{FxHashMap, FxHashSet};

use super::history::Script;
use super::walker::{Configuration, Outcome, Walk, Walker};
use crate::Error;
use crate::source::Source;

/// A repair that the next few tokens have confirmed.
#[derive(Clone)]
pub(super) struct Candidate {
    pub(super) script: Script,
    /// `None` once it has reached the end of the input.
    place: Option<Configuration>,
}

impl Candidate {
    pub(super) fn new(script: Script, confirming: &Walk) -> Self {
        Self {
            script,
            place: (confirming.outcome != Outcome::Accepted).then(|| confirming.end.clone()),
        }
    }
}

pub(super) struct Winner {
    pub(super) script: Script,
    /// Whether it got so far that the next error, if any, is surely another mistake.
    pub(super) is_clean: bool,
}

const CLEAN_DISTANCE: usize = 48;
const LONGEST_LAP: usize = 256;
/// If all get stuck again, each edit must have won this many tokens to be worth its cost.
const TOKENS_AN_EDIT: usize = 4;

/// Runs the candidates side by side, and picks the first that is still going at the end or, if all
/// get stuck, the one that got furthest for its cost. The cheaper must come first.
///
/// Those that come to have the same stack are merged, which is what makes a long race affordable.
/// It ends when one is left, or when the `budget` is spent.
pub(super) fn race(
    walker: &mut Walker<'_, '_, impl Source>,
    runners: Vec<Candidate>,
    budget: usize,
) -> Result<Option<Winner>, Error> {
    let (mut race, limit) = (Race::new(runners), walker.work + budget);
    let mut may_go_ahead = walker.stepper.leap_tokens() > 0;
    while let Some(leader) = race.runners.first() {
        let is_clean = leader.place.is_none() || race.distance >= CLEAN_DISTANCE;
        let mut is_over = leader.place.is_none() || walker.work > limit;
        is_over |= is_clean && race.runners.len() == 1;
        // Runners that have not merged by now seldom will. Alone, the leader can leap.
        if !is_over && race.lap == LONGEST_LAP && std::mem::take(&mut may_go_ahead) {
            is_over = outlasts(walker, leader, limit - walker.work)?;
        }
        if is_over {
            let script = race.runners.swap_remove(0).script;
            return Ok(Some(Winner { script, is_clean }));
        }
        race.run_lap(walker)?;
    }
    Ok(race.best_loser.map(|(_, winner)| winner))
}

/// The first candidate, if it would win a [`race`] cleanly even with two more runners behind it.
pub(super) fn sure_winner(
    walker: &mut Walker<'_, '_, impl Source>,
    runners: &[Candidate],
    budget: usize,
) -> Result<Option<Winner>, Error> {
    // The other half of the budget is left for those two, while the race gets to a clean distance.
    let (mut race, limit) = (Race::new(runners.to_vec()), walker.work + budget / 2);
    while race.distance < CLEAN_DISTANCE && walker.work <= limit {
        race.run_lap(walker)?;
    }
    let is_sure = walker.work <= limit && outlasts(walker, &runners[0], budget)?;
    Ok(is_sure.then(|| Winner {
        script: runners[0].script.clone(),
        is_clean: true,
    }))
}

/// Whether a leader is still going when any race with this budget ends.
fn outlasts(
    walker: &mut Walker<'_, '_, impl Source>,
    leader: &Candidate,
    budget: usize,
) -> Result<bool, Error> {
    let place = leader.place.as_ref();
    place.map_or(Ok(true), |place| walker.lasts(place, budget, LONGEST_LAP))
}

struct Race {
    runners: Vec<Candidate>,
    /// The tokens run so far, and in the next lap.
    distance: usize,
    lap: usize,
    /// With its score.
    best_loser: Option<(isize, Winner)>,
}

impl Race {
    fn new(runners: Vec<Candidate>) -> Self {
        Self {
            runners,
            distance: 0,
            lap: 2,
            best_loser: None,
        }
    }

    /// The first runner to survive the lap's tokens sets the goal for the others.
    fn run_lap(&mut self, walker: &mut Walker<'_, '_, impl Source>) -> Result<(), Error> {
        let (mut goal, mut seen) = (None, FxHashSet::default());
        // The work of the lap from each place. A second runner from there can only merge or lose.
        let mut laps = FxHashMap::default();
        for mut runner in std::mem::take(&mut self.runners) {
            let Some(from) = &runner.place else {
                self.runners.push(runner);
                break;
            };
            let (key, work_before) = (from.identity().map(|it| (it, goal)), walker.work);
            if let Some(work) = key.and_then(|key| laps.get(&key)) {
                walker.work += work;
                continue;
            }
            walker.go_to(from);
            let outcome = match goal {
                None => walker.walk_past(from.cursor.offset, self.lap)?,
                Some(goal) if from.cursor.offset >= goal => Outcome::Going,
                Some(goal) => walker.walk_past(goal - 1, 1)?,
            };
            let work = walker.work - work_before;
            laps.extend(key.map(|key| (key, work)));
            match outcome {
                Outcome::Accepted => {
                    runner.place = None;
                    self.runners.push(runner);
                    break;
                }
                Outcome::Stuck => self.add_loser(runner.script, self.distance + work),
                Outcome::Going | Outcome::Paused => {
                    goal.get_or_insert(walker.cursor.offset);
                    if seen.insert(walker.fingerprint()) {
                        runner.place = Some(walker.configuration());
                        self.runners.push(runner);
                    }
                }
            }
        }
        self.distance += self.lap;
        self.lap = (self.lap * 2).min(LONGEST_LAP);
        Ok(())
    }

    fn add_loser(&mut self, script: Script, reached: usize) {
        let score =
            reached as isize - (TOKENS_AN_EDIT * script.edits.len() + script.lost_words) as isize;
        let best = self.best_loser.as_ref();
        if best.is_none_or(|(best, _)| score > *best) {
            let is_clean = reached >= CLEAN_DISTANCE;
            self.best_loser = Some((score, Winner { script, is_clean }));
        }
    }
}
