//! Follows the branches, depth first.

use forkline_table::{Action, RuleId, StateId, Symbol, Table};

use super::growth::hopeless_repeat;
use super::lattice::{Lattice, Lookahead};
use super::repeat::Repeat;
use super::stacks::{Cell, CellId, Stacks};
use super::{BranchRecord, End, StepRecord, Trace};

/// Where a branch stands before a step.
#[derive(Clone, Copy)]
struct Place {
    previous: Option<usize>,
    number: usize,
    top: CellId,
    /// Once a branch has reduced for a token, it keeps to that token.
    lookahead: Option<Lookahead>,
}

type Choice = (Lookahead, Action);

/// A branch that is yet to be followed.
struct Fork {
    parent: Option<usize>,
    place: Place,
    choice: Option<Choice>,
}

struct Walker<'a> {
    table: &'a Table,
    lattice: &'a Lattice,
    repeat: Repeat,
    max_steps: usize,
    forks: Vec<Fork>,
    trace: Trace,
}

pub(super) fn walk(table: &Table, lattice: &Lattice, repeat: Repeat, max_steps: usize) -> Trace {
    let place = Place {
        previous: None,
        number: 1,
        top: Stacks::BOTTOM,
        lookahead: None,
    };
    let mut walker = Walker {
        table,
        lattice,
        repeat,
        max_steps: max_steps.max(1),
        forks: vec![Fork {
            parent: None,
            place,
            choice: None,
        }],
        trace: Trace {
            stacks: Stacks::new(),
            steps: Vec::new(),
            branches: Vec::new(),
            is_truncated: false,
            rejection: None,
        },
    };
    while !walker.is_spent()
        && let Some(Fork {
            parent,
            place,
            choice,
        }) = walker.forks.pop()
    {
        let first = walker.trace.steps.len();
        let end = walker.follow(place, choice);
        let steps = first..walker.trace.steps.len();
        walker
            .trace
            .branches
            .push(BranchRecord { parent, steps, end });
        walker.trace.is_truncated = end == End::Unfinished;
    }
    walker.trace.is_truncated |= !walker.forks.is_empty();
    walker.trace
}

impl Walker<'_> {
    fn is_spent(&self) -> bool {
        self.trace.steps.len() >= self.max_steps
    }

    fn follow(&mut self, mut place: Place, mut choice: Option<Choice>) -> End {
        let mut cut = None;
        while !self.is_spent() {
            if let Some(end) = cut {
                self.record(place, place.lookahead, None);
                return end;
            }
            let Some((lookahead, action)) = choice.take().or_else(|| self.choose(place)) else {
                let lookahead = self.lookaheads(&place).first().copied();
                self.record(place, lookahead, None);
                return End::Stuck;
            };
            place.previous = Some(self.record(place, Some(lookahead), Some(action)));
            place.number += 1;
            match (action, lookahead.next) {
                (Action::Reduce(rule), _) => {
                    place.top = self.reduce(place, rule);
                    place.lookahead = Some(lookahead);
                    cut = self.loop_at(place.top);
                }
                (Action::Shift(state), Some(level)) => {
                    place.top = self.shift(place, lookahead, state, level);
                    place.lookahead = None;
                }
                _ => return End::Accept,
            }
        }
        End::Unfinished
    }

    fn lookaheads<'s>(&'s self, place: &'s Place) -> &'s [Lookahead] {
        match &place.lookahead {
            Some(lookahead) => std::slice::from_ref(lookahead),
            None => &self.lattice.levels[self.trace.stacks[place.top].level].lookaheads,
        }
    }

    /// The first thing to do here. The others become forks.
    fn choose(&mut self, place: Place) -> Option<Choice> {
        let state = self.trace.stacks[place.top].state;
        let mut choices = Vec::new();
        for &lookahead in self.lookaheads(&place) {
            let actions = self.table.actions(state, lookahead.token.terminal());
            // A rejection can name a token that the scanner never offered, and so nothing shifted.
            let is_open = |action: &Action| match action {
                Action::Reduce(_) => true,
                Action::Shift(_) => lookahead.next.is_some(),
                _ => self.lattice.is_accepted,
            };
            choices.extend(actions.filter(is_open).map(|action| (lookahead, action)));
        }
        let (&first, others) = choices.split_first()?;
        let parent = Some(self.trace.branches.len());
        let forks = others.iter().rev().map(|&choice| Fork {
            parent,
            place,
            choice: Some(choice),
        });
        self.forks.extend(forks);
        Some(first)
    }

    fn record(
        &mut self,
        place: Place,
        lookahead: Option<Lookahead>,
        action: Option<Action>,
    ) -> usize {
        let token = lookahead.map(|lookahead| lookahead.token);
        let level = &self.lattice.levels[self.trace.stacks[place.top].level];
        self.trace.steps.push(StepRecord {
            previous: place.previous,
            number: place.number,
            top: place.top,
            offset: token.map_or(level.offset, |token| token.span().start()),
            token,
            action,
        });
        self.trace.steps.len() - 1
    }

    fn shift(
        &mut self,
        place: Place,
        lookahead: Lookahead,
        state: StateId,
        level: usize,
    ) -> CellId {
        self.trace.stacks.push(Cell {
            below: Some(place.top),
            symbol: Some(lookahead.token.terminal().into()),
            state,
            level,
            step: place.number,
            inner: Box::default(),
        })
    }

    fn reduce(&mut self, place: Place, rule: RuleId) -> CellId {
        let (stacks, rule) = (&self.trace.stacks, self.table.grammar().rule(rule));
        let cells: Vec<CellId> = stacks
            .ids_downwards(place.top)
            .take(rule.rhs().len() + 1)
            .collect();
        let base = cells[rule.rhs().len()];
        let (start, end) = (stacks[base].level, stacks[place.top].level);
        let can_loop = |symbol| matches!(symbol, Some(Symbol::Nonterminal(id)) if self.table.analysis().is_looping(id));
        let inner = cells.windows(2).filter(|pair| {
            let (child, below) = (&stacks[pair[0]], &stacks[pair[1]]);
            (below.level, child.level) == (start, end) && can_loop(child.symbol)
        });
        let state = self.table.goto(stacks[base].state, rule.lhs());
        let cell = Cell {
            below: Some(base),
            symbol: Some(rule.lhs().into()),
            state: state.expect("the state below a handle has a goto on its nonterminal"),
            level: end,
            step: place.number,
            inner: inner.map(|pair| pair[0]).collect(),
        };
        self.trace.stacks.push(cell)
    }

    /// How the branch ends, if the reduction that made `top` went round.
    fn loop_at(&self, top: CellId) -> Option<End> {
        let stacks = &self.trace.stacks;
        let likeness = |cell: &Cell| match (cell.symbol?, cell.below?) {
            (Symbol::Nonterminal(id), below) => Some(self.repeat.likeness(id, stacks[below].state)),
            (Symbol::Terminal(_), _) => None,
        };
        if let Some(same) = stacks
            .nested(top)
            .find(|cell| likeness(cell) == likeness(&stacks[top]))
        {
            return Some(End::Loop { back_to: same.step });
        }
        let tokens_left = self.lattice.levels[stacks[top].level].tokens_left;
        hopeless_repeat(self.table, self.repeat, stacks, top, tokens_left)
            .map(|back_to| End::Growth { back_to })
    }
}
