//! `%noignore`: before which tokens ignored text may be skipped.
//!
//! The gap between two tokens belongs to the lowest rule that holds both. That rule has the earlier token
//! at the end of one child and the later one at the start of another, so the items of the state after the
//! earlier token, with FIRST and FOLLOW, tell which rules it can be. Where rules of both kinds can, the
//! scanner allows both and [notes the place](Doubts), and the forest decides.

use fixedbitset::FixedBitSet;
use forkline_table::{Grammar, NonterminalId, Span, StateId, Symbol, Table, TerminalId};
use rustc_hash::FxHashSet;

use super::dfa::Dfa;
use super::matchers::Matchers;

/// Terminals that may come next, by the rule that owns the gap before them. One can be in both sets.
#[derive(Clone, Debug, PartialEq)]
struct Next {
    /// The rule is under `%noignore`.
    adjacent: FixedBitSet,
    /// It skips as usual.
    apart: FixedBitSet,
}

impl Next {
    fn new(grammar: &Grammar) -> Self {
        let none = FixedBitSet::with_capacity(grammar.terminals().len());
        Self {
            adjacent: none.clone(),
            apart: none,
        }
    }

    /// Adds what can come after some child of a rule of `lhs`, when `rest` are its further children.
    fn add(&mut self, table: &Table, lhs: NonterminalId, rest: &[Symbol], follow: &[Self]) {
        let analysis = table.analysis();
        let own = match table.grammar().nonterminal(lhs).is_noignore() {
            true => &mut self.adjacent,
            false => &mut self.apart,
        };
        for &symbol in rest {
            match symbol {
                Symbol::Terminal(id) => own.insert(id.index()),
                Symbol::Nonterminal(id) => own.extend(analysis.first(id).map(TerminalId::index)),
            }
            if !analysis.is_nullable(symbol) {
                return;
            }
        }
        self.adjacent |= &follow[lhs.index()].adjacent;
        self.apart |= &follow[lhs.index()].apart;
    }
}

/// What may follow each nonterminal.
fn follow(table: &Table) -> Vec<Next> {
    let grammar = table.grammar();
    let mut follow = vec![Next::new(grammar); grammar.nonterminals().len()];
    follow[NonterminalId::ADDED_START.index()]
        .apart
        .insert(TerminalId::END.index());
    let mut pending = Vec::from_iter(grammar.nonterminals());
    while let Some(lhs) = pending.pop() {
        let rules = grammar.nonterminal(lhs).rules().iter();
        for &rule in rules.filter(|&&rule| table.analysis().is_useful(rule)) {
            let rhs = grammar.rule(rule).rhs();
            for (place, &symbol) in rhs.iter().enumerate() {
                let Symbol::Nonterminal(child) = symbol else {
                    continue;
                };
                let mut next = follow[child.index()].clone();
                next.add(table, lhs, &rhs[place + 1..], &follow);
                if next != follow[child.index()] {
                    follow[child.index()] = next;
                    pending.push(child);
                }
            }
        }
    }
    follow
}

/// Whether ignored text may come next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gap {
    Allowed,
    Forbidden,
    /// It depends on the token after it.
    Depends,
}

#[derive(Debug)]
struct StateGaps {
    next: Next,
    allows: bool,
    forbids: bool,
    /// The bytes that an adjacent terminal can start with.
    first_bytes: FixedBitSet,
}

/// The gaps of each state. The methods that take several states answer for their union.
#[derive(Debug)]
pub(crate) struct Gaps(Vec<StateGaps>);

impl Gaps {
    /// `None` if no rule is under `%noignore`.
    pub(super) fn new(matchers: &Matchers) -> Option<Self> {
        let (table, grammar) = (&matchers.table, matchers.table.grammar());
        grammar
            .nonterminals()
            .find(|&id| grammar.nonterminal(id).is_noignore())?;
        let (follow, mut dfa) = (follow(table), Dfa::default());
        let of_state = |state| {
            let mut next = Next::new(grammar);
            for (item, _) in table.kernel(state) {
                let rule = grammar.rule(item.rule());
                next.add(table, rule.lhs(), &rule.rhs()[item.dot()..], &follow);
            }
            let with_action = FixedBitSet::from_iter(table.terminals(state).map(TerminalId::index));
            next.adjacent &= &with_action;
            next.apart &= &with_action;
            let running = matchers.of_terminals(next.adjacent.ones().map(TerminalId::new));
            StateGaps {
                allows: !next.apart.is_clear(),
                forbids: !next.adjacent.is_clear(),
                first_bytes: dfa.first_bytes(matchers, &running),
                next,
            }
        };
        Some(Self(table.states().map(of_state).collect()))
    }

    #[inline]
    fn any(&self, states: &[StateId], test: impl Fn(&StateGaps) -> bool) -> bool {
        states.iter().any(|state| test(&self.0[state.index()]))
    }

    #[inline]
    pub(crate) fn after(&self, states: &[StateId]) -> Gap {
        if !self.any(states, |it| it.forbids) {
            Gap::Allowed
        } else if self.any(states, |it| it.allows) {
            Gap::Depends
        } else {
            Gap::Forbidden
        }
    }

    /// Whether a rule under `%noignore` can own the gap before `terminal`.
    pub(super) fn is_adjacent(&self, states: &[StateId], terminal: TerminalId) -> bool {
        self.any(states, |it| it.next.adjacent.contains(terminal.index()))
    }

    /// Whether another rule can.
    pub(super) fn is_apart(&self, states: &[StateId], terminal: TerminalId) -> bool {
        self.any(states, |it| it.next.apart.contains(terminal.index()))
    }

    /// Whether `terminal` can come next only if nothing is skipped.
    pub(crate) fn forbids_before(&self, states: &[StateId], terminal: TerminalId) -> bool {
        self.is_adjacent(states, terminal) && !self.is_apart(states, terminal)
    }

    /// Whether an adjacent terminal can start with `byte`.
    pub(super) fn may_start(&self, states: &[StateId], byte: u8) -> bool {
        self.any(states, |it| it.first_bytes.contains(byte.into()))
    }
}

/// What the scanner of one input could not decide by the states alone.
#[derive(Debug, Default)]
pub(crate) struct Doubts {
    /// The starts of tokens after ignored text, which a rule under `%noignore` must not take.
    pub(crate) skipped_before: FxHashSet<u32>,
    /// The starts of tokens that are shorter than the ignored text there, which only such a rule may take.
    pub(crate) not_skipped: FxHashSet<u32>,
    /// The last place after ignored text, and the terminals that cannot stand there because of it.
    pub(crate) ruled_out: (u32, Vec<TerminalId>),
    /// Set during a recovery: the gaps that the forest finds wrong go here, and reject nothing.
    pub(crate) deleted_gaps: Option<Vec<Span>>,
}

impl Doubts {
    /// Whether the forest has nothing to decide.
    pub(crate) fn is_empty(&self) -> bool {
        self.skipped_before.is_empty() && self.not_skipped.is_empty()
    }
}
