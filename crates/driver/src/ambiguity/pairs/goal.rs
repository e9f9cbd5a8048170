//! What a search of pairs looks for, and how each goal changes the pairs.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::{Event, Pair, PairSearch};
use crate::Error;
use crate::ambiguity::space::Space;
use crate::ambiguity::stacks::NextAction;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::ambiguity) enum Goal {
    /// Both parsers accept.
    Ambiguity,
    /// The same, but priorities may settle one sentence and not the next. So parsers that have not met
    /// are told apart by their input too.
    Tie,
    /// The first parser makes a tool's choices and gets stuck, and the second accepts.
    Loss,
}

/// What was made of a sentence that the search came to, and the steps that it took.
pub(in crate::ambiguity) struct Judgment<T> {
    /// `None` if the search is to go on.
    pub(in crate::ambiguity) found: Option<T>,
    pub(in crate::ambiguity) steps: u64,
}

pub(in crate::ambiguity) type Judge<'j, T> =
    &'j dyn Fn(&Space, &[Event]) -> Result<Judgment<T>, Error>;

/// How the tool's parser fares. Once it has passed another conflict, the loss may be that one's fault.
/// Such doubtful pairs are kept apart, or they would hide the sure ones.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Fate {
    Running,
    RunningInDoubt,
    Stuck,
    StuckInDoubt,
}

impl Pair {
    /// The second parser goes on alone, as two that have met.
    fn alone(self, fate: Fate) -> Self {
        Self {
            stacks: [self.stacks[1]; 2],
            actions: [self.actions[1]; 2],
            fate,
            ..self
        }
    }

    /// Supposes that the tool's parser fails, and leaves it to the judge to find out.
    pub(super) fn abandoned(self) -> Self {
        self.alone(Fate::StuckInDoubt)
    }
}

impl PairSearch<'_, '_> {
    /// The pair as the goal sees it, or `None` if it cannot lead there.
    pub(super) fn for_goal(&self, pair: Pair, event: Event) -> Option<Pair> {
        /// A stack that outgrows the other by this much is probably pushing empty rules for ever.
        const RUNAWAY: u32 = 32;
        match (self.budget.goal, pair.fate) {
            (Goal::Tie, _) if !pair.has_met() => {
                let input = match event {
                    Event::Prepend(phrase) => (0, phrase.index()),
                    Event::Shift(terminal) => (1, terminal.index()),
                    _ => return Some(pair),
                };
                let history = FxBuildHasher.hash_one((pair.history, input)) as u32;
                Some(Pair { history, ..pair })
            }
            (Goal::Loss, Fate::Running | Fate::RunningInDoubt) => {
                let [tool, other] = pair.stacks.map(|stack| self.stacks.get(stack).height);
                if pair.has_met() || pair.actions[0] == NextAction::Accepted {
                    None
                } else if tool > other + RUNAWAY {
                    Some(pair.abandoned())
                } else {
                    Some(pair)
                }
            }
            _ => Some(pair),
        }
    }

    /// Lets the tool's parser take its one action on each lookahead, or get stuck.
    pub(super) fn follow_tool(&mut self, id: u32, pair: Pair) {
        let top = self.top(pair.stacks[0]);
        let has_conflict = self.space.has_conflict(top);
        for &(action, set) in &*self.space.lookaheads.kept(self.space.settled, top) {
            let Some(lookaheads) = self.space.lookaheads.meet(pair.lookaheads, set) else {
                continue;
            };
            let mut next = Pair { lookaheads, ..pair };
            match (action, pair.fate) {
                (Some(action), _) => {
                    if has_conflict {
                        next.fate = Fate::RunningInDoubt;
                    }
                    self.take(id, next, 0, action);
                }
                (None, Fate::Running) => {
                    self.offer(Some(id), next.alone(Fate::Stuck), Event::Choice, 0)
                }
                (None, _) => self.offer(Some(id), next.abandoned(), Event::Choice, 0),
            }
        }
    }
}
