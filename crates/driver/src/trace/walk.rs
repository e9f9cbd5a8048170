//! Follows the branches, depth first.

use forkline_table::{Action, RuleId, Span, Symbol, Table};

use super::growth::may_close;
use super::lattice::{Lattice, Lookahead};
use super::repeat::Repeat;
use super::stacks::{BranchStacks, Cell, CellId};
use super::{BranchRecord, End, StepRecord, Trace};
use crate::Parser;

/// The stack and lookahead of a branch before a step.
#[derive(Clone, Copy)]
struct Configuration {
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
    at: Configuration,
    choice: Option<Choice>,
}

struct Walker<'a> {
    table: &'a Table,
    lattice: &'a Lattice,
    repeat: Repeat,
    max_steps: usize,
    /// False where the input is the names of terminals, which need blanks between them.
    heeds_gaps: bool,
    forks: Vec<Fork>,
    trace: Trace,
}

pub(super) fn walk(parser: &Parser, lattice: &Lattice, repeat: Repeat, max_steps: usize) -> Trace {
    let table = parser.table();
    let at = Configuration {
        previous: None,
        number: 1,
        top: BranchStacks::BOTTOM,
        lookahead: None,
    };
    let mut walker = Walker {
        table,
        lattice,
        repeat,
        max_steps: max_steps.max(1),
        heeds_gaps: parser.scanner().gaps().is_some(),
        forks: vec![Fork {
            parent: None,
            at,
            choice: None,
        }],
        trace: Trace {
            stacks: BranchStacks::new(),
            steps: Vec::new(),
            branches: Vec::new(),
            is_truncated: false,
            is_augmented: table.grammar().is_augmented(),
            rejection: None,
        },
    };
    while !walker.is_spent()
        && let Some(fork) = walker.forks.pop()
    {
        let (parent, first) = (fork.parent, walker.trace.steps.len());
        let end = walker.follow(fork.at, fork.choice);
        let trace = &mut walker.trace;
        let steps = first..trace.steps.len();
        trace.branches.push(BranchRecord { parent, steps, end });
        trace.is_truncated = end == End::Unfinished;
    }
    walker.trace.is_truncated |= !walker.forks.is_empty();
    walker.trace
}

impl Walker<'_> {
    fn is_spent(&self) -> bool {
        self.trace.steps.len() >= self.max_steps
    }

    fn follow(&mut self, mut at: Configuration, mut choice: Option<Choice>) -> End {
        let mut cut = None;
        while !self.is_spent() {
            if let Some(end) = cut {
                self.record(at, at.lookahead, None);
                return end;
            }
            let Some((lookahead, action)) = choice.take().or_else(|| self.choose(at)) else {
                let lookahead = self.lookaheads(&at).first().copied();
                self.record(at, lookahead, None);
                return End::Stuck;
            };
            at.previous = Some(self.record(at, Some(lookahead), Some(action)));
            at.number += 1;
            match (action, lookahead.next) {
                (Action::Reduce(rule), _) => {
                    let stuck = self.has_forbidden_gap(at.top, rule).then_some(End::Stuck);
                    at.top = self.reduce(at, rule);
                    at.lookahead = Some(lookahead);
                    cut = stuck.or_else(|| self.loop_at(at.top));
                }
                (Action::Shift(state), Some(level)) => {
                    at.top = self.trace.stacks.push(Cell {
                        below: Some(at.top),
                        symbol: Some(lookahead.token.terminal().into()),
                        state,
                        level,
                        span: Some(lookahead.token.span()).filter(|span| !span.is_empty()),
                        step: at.number,
                        inner: Box::default(),
                    });
                    at.lookahead = None;
                }
                _ => return End::Accept,
            }
        }
        End::Unfinished
    }

    fn lookaheads<'s>(&'s self, at: &'s Configuration) -> &'s [Lookahead] {
        match &at.lookahead {
            Some(lookahead) => std::slice::from_ref(lookahead),
            None => &self.lattice.levels[self.trace.stacks[at.top].level].lookaheads,
        }
    }

    /// The first thing to do here. The others become forks.
    fn choose(&mut self, at: Configuration) -> Option<Choice> {
        let state = self.trace.stacks[at.top].state;
        let mut choices = Vec::new();
        for &lookahead in self.lookaheads(&at) {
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
            at,
            choice: Some(choice),
        });
        self.forks.extend(forks);
        Some(first)
    }

    fn record(
        &mut self,
        at: Configuration,
        lookahead: Option<Lookahead>,
        action: Option<Action>,
    ) -> usize {
        let token = lookahead.map(|lookahead| lookahead.token);
        let level = &self.lattice.levels[self.trace.stacks[at.top].level];
        self.trace.steps.push(StepRecord {
            previous: at.previous,
            number: at.number,
            top: at.top,
            offset: token.map_or(level.offset, |token| token.span().start()),
            token,
            action,
        });
        self.trace.steps.len() - 1
    }

    fn reduce(&mut self, at: Configuration, rule: RuleId) -> CellId {
        let (stacks, rule) = (&self.trace.stacks, self.table.grammar().rule(rule));
        let cells = Vec::from_iter(stacks.ids_downwards(at.top).take(rule.rhs().len() + 1));
        let base = cells[rule.rhs().len()];
        let (start, end) = (stacks[base].level, stacks[at.top].level);
        let can_loop = |symbol| matches!(symbol, Some(Symbol::Nonterminal(id)) if self.table.analysis().is_looping(id));
        let inner = cells.windows(2).filter(|pair| {
            let (child, below) = (&stacks[pair[0]], &stacks[pair[1]]);
            (below.level, child.level) == (start, end) && can_loop(child.symbol)
        });
        let state = self.table.goto(stacks[base].state, rule.lhs());
        let spans = stacks.spans(at.top, rule.rhs().len());
        let cell = Cell {
            below: Some(base),
            symbol: Some(rule.lhs().into()),
            state: state.expect("the state below a handle has a goto on its nonterminal"),
            level: end,
            span: (spans.first().zip(spans.last()))
                .map(|(first, last)| Span::new(first.start(), last.end())),
            step: at.number,
            inner: inner.map(|pair| pair[0]).collect(),
        };
        self.trace.stacks.push(cell)
    }

    /// Whether the rule is under `%noignore`, and text was skipped within its handle.
    fn has_forbidden_gap(&self, top: CellId, rule: RuleId) -> bool {
        let (grammar, stacks) = (self.table.grammar(), &self.trace.stacks);
        let rule = grammar.rule(rule);
        let has_gap = |pair: &[Span]| pair[0].end() < pair[1].start();
        self.heeds_gaps
            && grammar.nonterminal(rule.lhs()).is_noignore()
            && stacks.spans(top, rule.rhs().len()).windows(2).any(has_gap)
    }

    /// How the branch ends, if the reduction that made `top` went round.
    fn loop_at(&self, top: CellId) -> Option<End> {
        let stacks = &self.trace.stacks;
        let likeness = |cell: &Cell| match (cell.symbol?, cell.below?) {
            (Symbol::Nonterminal(id), below) => Some(self.repeat.likeness(id, stacks[below].state)),
            (Symbol::Terminal(_), _) => None,
        };
        let repeats_top = |cell: &&Cell| likeness(cell) == likeness(&stacks[top]);
        if let Some(same) = stacks.nested(top).find(repeats_top) {
            return Some(End::Loop { back_to: same.step });
        }
        let tokens_left = self.lattice.levels[stacks[top].level].tokens_left;
        let mut below = stacks.since_last_read(top).skip(1);
        let back_to = below.find(|cell| cell.state == stacks[top].state)?.step;
        let is_hopeless = !may_close(self.table, self.repeat, stacks, top, tokens_left);
        is_hopeless.then_some(End::Growth { back_to })
    }
}
