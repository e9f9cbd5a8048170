//! The cheapest sequences of insertions and deletions from the error on, as in CPCT+ (Diekmann and Tratt,
//! ECOOP 2020).

use std::collections::VecDeque;

use forkline_table::{StateId, Table, TerminalId};
use rustc_hash::FxHashSet;

use super::classes::{Insertable, insertable};
use super::history::Script;
use super::patched::Edit;
use super::race::Candidate;
use super::search::Search;
use super::walker::{Configuration, Outcome, Walk, fingerprint};
use crate::Error;
use crate::source::{Cursor, Source};

const MOST_SEQUENCES: usize = 64;

/// A sequence of edits that more may follow.
struct Attempt {
    script: Script,
    place: Configuration,
    /// The last of the edits, if the place is the one before it.
    unmade: Option<Edit>,
}

/// A breadth-first search by the number of edits, between which up to two tokens may be shifted.
struct Frontier {
    queue: VecDeque<Attempt>,
    /// The fingerprints of the places that edits have led to.
    seen: FxHashSet<u64>,
    found: Vec<Candidate>,
}

impl Frontier {
    /// Adds an attempt with one more edit, which is made at `place` and followed by this walk.
    fn add(&mut self, mut script: Script, place: &Configuration, edit: Edit, walk: &Walk) {
        script.edits.push(edit);
        let walked = || {
            script
                .clone()
                .losing(script.lost_words + walk.swallowed_words)
        };
        if walk.outcome != Outcome::Stuck {
            self.found.push(Candidate::new(walked(), walk));
        } else if walk.end.cursor != edit.resume {
            self.queue.push_back(Attempt {
                script: walked(),
                place: walk.end.clone(),
                unmade: None,
            });
        }
        self.queue.push_back(Attempt {
            script,
            place: place.clone(),
            unmade: Some(edit),
        });
    }
}

/// Where inserting the first terminal of a class has led. The others differ only in the tops' states.
struct Inserted {
    place: Configuration,
    /// The place's paths without their tops, once a second terminal needs them.
    below: Vec<Vec<StateId>>,
    /// The walk on from there, once a terminal needs it.
    walk: Option<Walk>,
}

impl Inserted {
    fn fingerprint(&self, table: &Table, cursor: Cursor, terminal: TerminalId) -> u64 {
        let paths = self.below.iter().map(|below| {
            let top = table.shift(below[0], terminal);
            top.into_iter().chain(below.iter().copied())
        });
        fingerprint(cursor, paths)
    }
}

impl<S: Source> Search<'_, '_, '_, S> {
    /// Best first.
    pub(super) fn cheapest_sequences(&mut self) -> Result<Vec<Candidate>, Error> {
        let (limit, from) = (self.work_limit(), self.history.last());
        self.history.visit(self.walker, from)?;
        let first = Attempt {
            script: Script::new(from, &[]),
            place: self.walker.configuration(),
            unmade: None,
        };
        let mut frontier = Frontier {
            queue: VecDeque::from([first]),
            seen: FxHashSet::default(),
            found: Vec::new(),
        };
        while let Some(attempt) = frontier.queue.pop_front() {
            // One edit more than the cheapest is allowed, as that often saves a second message.
            let cheapest = frontier.found.iter().map(|it| it.script.price()).min();
            let is_dear = cheapest.is_some_and(|price| attempt.script.edits.len() > price);
            if is_dear || self.walker.work > limit || frontier.found.len() >= MOST_SEQUENCES {
                break;
            }
            if cheapest.is_some_and(|price| attempt.script.price() > price) {
                continue;
            }
            self.walker.go_to(&attempt.place);
            if let Some(edit) = attempt.unmade {
                // It was counted when it was first tried.
                let work = self.walker.work;
                self.walker.make(edit)?;
                self.walker.work = work;
            }
            self.expand(&attempt.script, &mut frontier)?;
        }
        self.rank(&mut frontier.found);
        Ok(frontier.found)
    }

    /// Tries each edit at the walker's place, which the `earlier` ones have led to.
    fn expand(&mut self, earlier: &Script, frontier: &mut Frontier) -> Result<(), Error> {
        let (walker, error) = (&mut *self.walker, self.error);
        let (table, start) = (walker.stepper.table(), walker.configuration());
        let terminals = insertable(walker, [start.cursor])?;
        if let Some(edit) = walker.delete()?
            && frontier.seen.insert(walker.fingerprint())
        {
            let lost_words = earlier.lost_words + walker.words_deleted(&[edit]);
            let script = earlier.clone().losing(lost_words);
            frontier.add(script, &start, edit, &walker.confirm(error)?);
        }
        let mut classes: Vec<Inserted> = Vec::new();
        for Insertable { terminal, class } in terminals {
            let edit = start.insertion(terminal);
            let fingerprint = if let Some(inserted) = classes.get_mut(class) {
                walker.work += 1;
                if inserted.below.is_empty() {
                    walker.go_to(&inserted.place);
                    inserted.below = walker.paths().map(|it| it.skip(1).collect()).collect();
                }
                inserted.fingerprint(table, start.cursor, terminal)
            } else {
                walker.go_to(&start);
                walker.make(edit)?;
                classes.push(Inserted {
                    place: walker.configuration(),
                    below: Vec::new(),
                    walk: None,
                });
                walker.fingerprint()
            };
            if frontier.seen.insert(fingerprint) {
                let Inserted { place, walk, .. } = &mut classes[class];
                let walk = if let Some(walk) = walk {
                    walker.work += walk.work;
                    walk
                } else {
                    walker.go_to(place);
                    walk.insert(walker.confirm(error)?)
                };
                frontier.add(earlier.clone(), &start, edit, walk);
            }
        }
        Ok(())
    }
}
