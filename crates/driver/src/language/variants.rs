//! What precedence leaves of a nonterminal in each place of the automaton.
//!
//! After `E + •` with `%left +`, an `E` cannot use `E → E + E`, since the shift is gone; and a rule
//! whose reduction is gone on some terminals must not be followed by them. A *variant* is a
//! nonterminal with the rules that remain. Places that leave the same, at every depth, share one.

use std::hash::Hash;

use forkline_table::{Item, NonterminalId, RuleId, StateId, Symbol, Table, TerminalId};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Child {
    Terminal(TerminalId),
    Variant(usize),
}

#[derive(Clone, Debug)]
pub(super) struct Alternative {
    pub(super) rule: RuleId,
    pub(super) children: Vec<Child>,
    /// The terminals that must not follow, as an index into [`Variants::bans`].
    pub(super) ban: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Variant {
    pub(super) nonterminal: NonterminalId,
    pub(super) alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug)]
pub(super) struct Variants {
    pub(super) all: Vec<Variant>,
    /// Sorted sets of terminals. The first is empty.
    pub(super) bans: Vec<Vec<TerminalId>>,
    /// `None` without precedence, where each nonterminal is its own only variant.
    places: Option<FxHashMap<(StateId, NonterminalId), usize>>,
}

impl Variants {
    pub(super) fn new(table: &Table) -> Self {
        if table.uses_precedence() {
            Self::by_place(table).merged()
        } else {
            Self::by_nonterminal(table)
        }
    }

    /// The variant of `nonterminal` that is read in `state`.
    pub(super) fn at(&self, state: StateId, nonterminal: NonterminalId) -> Option<usize> {
        match &self.places {
            Some(places) => places.get(&(state, nonterminal)).copied(),
            None => Some(nonterminal.index()),
        }
    }

    fn by_nonterminal(table: &Table) -> Self {
        let grammar = table.grammar();
        let child = |symbol: &Symbol| match *symbol {
            Symbol::Terminal(terminal) => Child::Terminal(terminal),
            Symbol::Nonterminal(nonterminal) => Child::Variant(nonterminal.index()),
        };
        let variant = |nonterminal| Variant {
            nonterminal,
            alternatives: useful_rules(table, nonterminal)
                .map(|rule| Alternative {
                    rule,
                    children: grammar.rule(rule).rhs().iter().map(child).collect(),
                    ban: 0,
                })
                .collect(),
        };
        Self {
            all: grammar.nonterminals().map(variant).collect(),
            bans: vec![Vec::new()],
            places: None,
        }
    }

    /// One variant for each goto of the table.
    fn by_place(table: &Table) -> Self {
        let gotos: Vec<(StateId, NonterminalId)> = table
            .states()
            .flat_map(|state| table.gotos(state).map(move |(symbol, _)| (state, symbol)))
            .collect();
        let places: FxHashMap<_, _> = gotos.iter().copied().zip(0..).collect();
        let mut bans = vec![Vec::new()];
        let mut ban_ids = FxHashMap::from_iter([(Vec::new(), 0)]);
        let mut ban_of = FxHashMap::default();
        for state in table.states() {
            for (rule, ban) in removed_reductions(table, state) {
                let id = *ban_ids.entry(ban).or_insert_with_key(|ban| {
                    bans.push(ban.clone());
                    bans.len() - 1
                });
                ban_of.insert((state, rule), id);
            }
        }
        let walk = |mut state: StateId, rule: RuleId| {
            let mut children = Vec::new();
            for &symbol in table.grammar().rule(rule).rhs() {
                state = match symbol {
                    Symbol::Terminal(terminal) => {
                        children.push(Child::Terminal(terminal));
                        table.shift(state, terminal)?
                    }
                    Symbol::Nonterminal(nonterminal) => {
                        children.push(Child::Variant(*places.get(&(state, nonterminal))?));
                        table.goto(state, nonterminal)?
                    }
                };
            }
            Some(Alternative {
                rule,
                children,
                ban: ban_of.get(&(state, rule)).copied().unwrap_or(0),
            })
        };
        let all = gotos
            .iter()
            .map(|&(state, nonterminal)| Variant {
                nonterminal,
                alternatives: useful_rules(table, nonterminal)
                    .filter_map(|rule| walk(state, rule))
                    .collect(),
            })
            .collect();
        Self {
            all,
            bans,
            places: Some(places),
        }
    }

    /// Merges equal variants by partition refinement, as one minimises an automaton.
    fn merged(mut self) -> Self {
        let (mut block, mut blocks) = number(self.all.iter().map(|variant| {
            let rules = variant.alternatives.iter().map(|a| (a.rule, a.ban));
            (variant.nonterminal, rules.collect::<Vec<_>>())
        }));
        let below = |variant: &Variant| -> Vec<usize> {
            let children = variant.alternatives.iter().flat_map(|a| &a.children);
            let index = |child: &Child| match *child {
                Child::Variant(index) => Some(index),
                Child::Terminal(_) => None,
            };
            children.filter_map(index).collect()
        };
        let below: Vec<Vec<usize>> = self.all.iter().map(below).collect();
        loop {
            let (finer, count) =
                number(below.iter().zip(&block).map(|(below, &own)| {
                    (own, below.iter().map(|&at| block[at]).collect::<Vec<_>>())
                }));
            if count == blocks {
                break;
            }
            (block, blocks) = (finer, count);
        }
        let mut all = Vec::with_capacity(blocks);
        for (mut variant, &own) in self.all.into_iter().zip(&block) {
            if own == all.len() {
                let children = variant.alternatives.iter_mut();
                for child in children.flat_map(|a| &mut a.children) {
                    if let Child::Variant(index) = child {
                        *index = block[*index];
                    }
                }
                all.push(variant);
            }
        }
        for index in self
            .places
            .iter_mut()
            .flat_map(|places| places.values_mut())
        {
            *index = block[*index];
        }
        Self { all, ..self }
    }
}

/// Gives equal keys one number, in order of first appearance, and says how many there are.
pub(super) fn number<K: Hash + Eq>(keys: impl Iterator<Item = K>) -> (Vec<usize>, usize) {
    let mut seen = FxHashMap::default();
    let number = |key| {
        let next = seen.len();
        *seen.entry(key).or_insert(next)
    };
    let numbers = keys.map(number).collect();
    (numbers, seen.len())
}

fn useful_rules(table: &Table, nonterminal: NonterminalId) -> impl Iterator<Item = RuleId> {
    let rules = table.grammar().nonterminal(nonterminal).rules();
    let is_useful = |&rule: &RuleId| table.analysis().is_useful(rule);
    rules.iter().copied().filter(is_useful)
}

/// The reductions of `state` that precedence took from some terminals, with those terminals.
fn removed_reductions(table: &Table, state: StateId) -> Vec<(RuleId, Vec<TerminalId>)> {
    let grammar = table.grammar();
    let is_complete = |item: &Item| item.dot() == grammar.rule(item.rule()).rhs().len();
    let mut removed = Vec::new();
    for (item, lookaheads) in table.lookaheads(state) {
        if is_complete(&item) {
            let kept = table
                .reductions(state)
                .find(|&(rule, _)| rule == item.rule());
            let lost: Vec<TerminalId> = (lookaheads.iter())
                .filter(|&terminal| kept.is_none_or(|(_, kept)| !kept.contains(terminal)))
                .collect();
            removed.extend((!lost.is_empty()).then_some((item.rule(), lost)));
        }
    }
    removed
}
