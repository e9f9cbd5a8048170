//! The subset construction: what all branches of a state do on one letter.

use forkline_table::{Action, StateId, TerminalId};

use super::Pushdown;
use super::alphabet::Letter;
use crate::forest::trellis::{NewMove, RuleShape, Step};

/// The most work for one transition. Only this ends the reductions of a loop or of hidden left recursion.
pub(super) const MOST_WORK: u32 = 8192;
/// Copying this many states or steps takes about as long as one action.
const COPIES_AN_ACTION: usize = 16;

/// One LR stack, above the part that all branches share.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Branch {
    /// Never empty.
    pub(super) stack: Vec<StateId>,
    /// A token is shifted at its first character. Until its last, this says how many have been read.
    pub(super) inside: Option<(TerminalId, u8)>,
}

/// A branch on its way over a letter.
#[derive(Clone)]
pub(super) struct Successor {
    pub(super) branch: Branch,
    pub(super) so_far: NewMove,
}

impl AsRef<NewMove> for Successor {
    fn as_ref(&self) -> &NewMove {
        &self.so_far
    }
}

/// Why a transition was not found.
pub(super) enum Obstacle {
    /// A reduction pops all that a branch holds.
    TooShallow,
    TooMuchWork,
}

/// The search for one transition.
pub(super) struct Subset<'p> {
    pushdown: &'p Pushdown,
    /// The actions taken, with those of branches that died, and what copying branches has cost.
    pub(super) work: u32,
}

impl<'p> Subset<'p> {
    pub(super) fn new(pushdown: &'p Pushdown) -> Self {
        Self { pushdown, work: 0 }
    }

    /// Each way in which one of these branches gets past the letter. Several may lead to equal branches.
    pub(super) fn successors(
        &mut self,
        branches: &[Branch],
        letter: Letter,
    ) -> Result<Vec<Successor>, Obstacle> {
        let (alphabet, table) = (&self.pushdown.alphabet, self.pushdown.forced.table());
        let mut found = Vec::new();
        for (branch, from) in branches.iter().zip(0..) {
            let start = || Successor {
                branch: branch.clone(),
                so_far: NewMove {
                    from,
                    ..NewMove::default()
                },
            };
            if let Some((terminal, read)) = branch.inside {
                if alphabet.continues(terminal, read, letter) {
                    let mut next = start();
                    self.spend(&next)?;
                    next.branch.inside = self.inside(terminal, read + 1);
                    found.push(next);
                }
                continue;
            }
            for &terminal in alphabet.terminals_starting_with(letter) {
                if table.actions(branch.top(), terminal).next().is_some() {
                    self.take_token(start(), terminal, &mut found)?;
                }
            }
        }
        for Successor { branch, so_far } in &mut found {
            so_far.keeps_stack = branch.stack == branches[usize::from(so_far.from)].stack;
        }
        Ok(found)
    }

    /// Plain LR up to the shift, with a copy of the branch for each further action of a conflict.
    fn take_token(
        &mut self,
        start: Successor,
        terminal: TerminalId,
        found: &mut Vec<Successor>,
    ) -> Result<(), Obstacle> {
        let Pushdown {
            alphabet, forced, ..
        } = self.pushdown;
        let mut pending = vec![start];
        while let Some(next) = pending.pop() {
            let actions = forced.table().actions(next.branch.top(), terminal);
            let copies = std::iter::repeat_n(next, actions.clone().count());
            for (action, mut next) in actions.zip(copies) {
                self.spend(&next)?;
                match action {
                    Action::Reduce(rule) => {
                        self.reduce(&mut next, Some(forced.shape(rule)))?;
                        pending.push(next);
                    }
                    Action::Shift(state) => {
                        let characters = alphabet.length(terminal);
                        next.branch.stack.push(state);
                        next.branch.inside = self.inside(terminal, 1);
                        next.so_far.steps.push(Step::Shift { characters, state });
                        next.so_far.entries += 1;
                        self.reduce(&mut next, forced.of(state))?;
                        found.push(next);
                    }
                    _ => found.push(next),
                }
            }
        }
        Ok(())
    }

    /// Makes a reduction and the forced ones after it. Taking those at once makes the branch forget which
    /// character it has read, so the inside of a string or a name is a single state.
    fn reduce(&mut self, next: &mut Successor, mut due: Option<RuleShape>) -> Result<(), Obstacle> {
        let Pushdown { forced, lists, .. } = self.pushdown;
        let mut is_unwinding = false;
        while let Some(RuleShape { rule, lhs, length }) = due {
            let stack = &mut next.branch.stack;
            stack.truncate(stack.len().saturating_sub(length as usize));
            let state = forced.goto(*stack.last().ok_or(Obstacle::TooShallow)?, lhs);
            stack.push(state);
            (due, next.so_far.entries) = (forced.of(state), next.so_far.entries + 1);
            self.work += u32::from(due.is_some());
            if !is_unwinding {
                next.so_far.steps.push(Step::Reduce {
                    rule,
                    length,
                    state,
                });
                is_unwinding = due.is_some() && lists.may_hide_items(lhs);
                next.so_far
                    .steps
                    .extend(is_unwinding.then_some(Step::Unwind));
            }
        }
        Ok(())
    }

    fn inside(&self, terminal: TerminalId, read: u8) -> Option<(TerminalId, u8)> {
        (read < self.pushdown.alphabet.length(terminal)).then_some((terminal, read))
    }

    fn spend(&mut self, on: &Successor) -> Result<(), Obstacle> {
        self.work +=
            1 + ((on.branch.stack.len() + on.so_far.steps.len()) / COPIES_AN_ACTION) as u32;
        if self.work > MOST_WORK {
            return Err(Obstacle::TooMuchWork);
        }
        Ok(())
    }
}

impl Branch {
    fn top(&self) -> StateId {
        self.stack[self.stack.len() - 1]
    }
}
