//! The moves from one pair of parsers to the next.

use forkline_table::{LimitError, RuleId, StateId};

use super::{Event, Goal, Pair, PairSearch};
use crate::ambiguity::stacks::NextAction;

impl PairSearch<'_, '_> {
    pub(super) fn expand(&mut self, id: u32, pair: Pair) -> Result<(), LimitError> {
        for side in [0, 1] {
            if let NextAction::Reduce(rule) = pair.actions[side] {
                match self.reduced(pair, side, rule) {
                    Some((next, event)) => self.offer(Some(id), next, event, 0),
                    None => self.prepend(id, pair)?,
                }
                return Ok(());
            }
        }
        // The parser with fewer actions chooses first, which narrows the lookaheads for the other.
        let open = (0..2).filter(|&side| pair.actions[side] == NextAction::Open);
        let top = |side: usize| self.top(pair.stacks[side]);
        match open.min_by_key(|&side| self.space.table.reductions(top(side)).len()) {
            Some(0) if self.budget.goal == Goal::Loss && !pair.has_met() => {
                self.follow_tool(id, pair)
            }
            Some(side) => self.choose(id, pair, side),
            None => self.shift(id, pair),
        }
        Ok(())
    }

    fn choose(&mut self, id: u32, pair: Pair, side: usize) {
        let top = self.top(pair.stacks[side]);
        for index in 0..self.space.lookaheads.actions(top).len() {
            let (chosen, set) = self.space.lookaheads.actions(top)[index];
            let Some(lookaheads) = self.space.lookaheads.meet(pair.lookaheads, set) else {
                continue;
            };
            self.take(id, Pair { lookaheads, ..pair }, side, chosen);
        }
    }

    pub(super) fn take(&mut self, id: u32, pair: Pair, side: usize, chosen: NextAction) {
        let mut next = pair;
        next.actions[side] = chosen;
        if pair.has_met() {
            next.actions = [chosen; 2];
        }
        let reduced = match chosen {
            NextAction::Reduce(rule) => self.reduced(next, side, rule),
            _ => None,
        };
        let (next, event) = reduced.unwrap_or((next, Event::Choice));
        self.offer(Some(id), next, event, 0);
    }

    /// `None` if too little of the stack is known.
    fn reduced(&mut self, mut pair: Pair, side: usize, id: RuleId) -> Option<(Pair, Event)> {
        let rule = self.space.table.grammar().rule(id);
        let below = self.stacks.pop(pair.stacks[side], rule.rhs().len())?;
        let (stack, then) = match self.space.table.goto(self.top(below), rule.lhs()) {
            Some(target) => (self.push(Some(below), target), NextAction::Open),
            None => (below, NextAction::Accepted),
        };
        let sides = [0, 1].map(|other| other == side || pair.has_met());
        for side in (0..2).filter(|&side| sides[side]) {
            (pair.stacks[side], pair.actions[side]) = (stack, then);
        }
        Some((pair, Event::Reduce(id, sides)))
    }

    fn prepend(&mut self, id: u32, pair: Pair) -> Result<(), LimitError> {
        let bottom = self.stacks.get(pair.stacks[0]).bottom;
        let states = pair.stacks.map(|stack| self.stacks.states(stack));
        for &below in self.space.table.predecessors(bottom) {
            self.steps += (states[0].len() + states[1].len()) as u64 / 4;
            let base = self.push(None, below);
            let mut push = |stack, &state: &StateId| self.push(Some(stack), state);
            let stacks = [0, 1].map(|side| states[side].iter().fold(base, &mut push));
            for &(first, phrase) in &*self.space.readings(below, bottom, pair.first)? {
                let next = Pair {
                    stacks,
                    first,
                    ..pair
                };
                let added = self.space.language.phrase(phrase).shortest;
                self.offer(Some(id), next, Event::Prepend(phrase), added);
            }
        }
        Ok(())
    }

    fn shift(&mut self, id: u32, pair: Pair) {
        for terminal in self.space.lookaheads.terminals(pair.lookaheads) {
            let stacks = pair.stacks.map(|stack| {
                let target = self.space.table.shift(self.top(stack), terminal)?;
                Some(self.push(Some(stack), target))
            });
            if let [Some(one), Some(other)] = stacks {
                let next = Pair {
                    stacks: [one, other],
                    actions: [NextAction::Open; 2],
                    lookaheads: self.space.every_terminal,
                    ..pair
                };
                self.offer(Some(id), next, Event::Shift(terminal), 1);
            }
        }
    }
}
