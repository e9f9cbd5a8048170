//! The textbook's definitions, word for word, with no thought for speed.

use std::collections::{BTreeMap, BTreeSet};

use forkline_table::{Grammar, NonterminalId, RuleId, Symbol, TerminalId};

pub(super) type Terminals = BTreeSet<TerminalId>;
/// Each rule and dot, with its lookaheads.
pub(super) type Items = BTreeMap<(RuleId, usize), Terminals>;

pub(super) struct Naive {
    grammar: Grammar,
    pub(super) nullable: BTreeSet<Symbol>,
    pub(super) productive: BTreeSet<Symbol>,
    pub(super) reachable: BTreeSet<Symbol>,
    pub(super) useful: Vec<RuleId>,
    pub(super) first: BTreeSet<(Symbol, TerminalId)>,
    pub(super) follow: BTreeSet<(Symbol, TerminalId)>,
    /// The pairs with `A ⇒+ B`.
    pub(super) derives: BTreeSet<(Symbol, Symbol)>,
}

/// The least set that holds `start` and all that `step` finds for each rule.
fn fixpoint<T: Ord>(
    grammar: &Grammar,
    rules: &[RuleId],
    start: impl IntoIterator<Item = T>,
    step: impl Fn(&BTreeSet<T>, Symbol, &[Symbol]) -> Vec<T>,
) -> BTreeSet<T> {
    let mut set = BTreeSet::from_iter(start);
    loop {
        let size = set.len();
        for rule in rules.iter().map(|&id| grammar.rule(id)) {
            set.extend(step(&set, rule.lhs().into(), rule.rhs()));
        }
        if set.len() == size {
            return set;
        }
    }
}

pub(super) fn related<T: Copy>(pairs: &BTreeSet<(Symbol, T)>, symbol: Symbol) -> Vec<T> {
    let pairs = pairs.iter().filter(|pair| pair.0 == symbol);
    pairs.map(|pair| pair.1).collect()
}

fn all_in(set: &BTreeSet<Symbol>, symbols: &[Symbol]) -> bool {
    symbols.iter().all(|symbol| set.contains(symbol))
}

/// FIRST of `symbols` followed by any of `then`.
fn first_of(
    first: &BTreeSet<(Symbol, TerminalId)>,
    nullable: &BTreeSet<Symbol>,
    symbols: &[Symbol],
    then: impl IntoIterator<Item = TerminalId>,
) -> Terminals {
    let places = (0..symbols.len()).filter(|&place| all_in(nullable, &symbols[..place]));
    let mut set: Terminals = places.flat_map(|p| related(first, symbols[p])).collect();
    if all_in(nullable, symbols) {
        set.extend(then);
    }
    set
}

impl Naive {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let mut rules: Vec<RuleId> = grammar.rules().collect();
        let start = Symbol::from(NonterminalId::ADDED_START);
        let lhs_if_all = |set: &_, lhs, rhs: &[_]| Vec::from_iter(all_in(set, rhs).then_some(lhs));
        let nullable = fixpoint(grammar, &rules, [], lhs_if_all);
        let terminals = grammar.terminals().map(Symbol::from);
        let productive = fixpoint(grammar, &rules, terminals, lhs_if_all);
        let derives = fixpoint(grammar, &rules, [], |set, lhs, rhs| {
            let is_alone =
                |&p: &usize| all_in(&nullable, &rhs[..p]) && all_in(&nullable, &rhs[p + 1..]);
            let alone = (0..rhs.len()).filter(is_alone).map(|place| rhs[place]);
            let onward = alone.flat_map(|symbol| related(set, symbol).into_iter().chain([symbol]));
            onward.map(|symbol| (lhs, symbol)).collect()
        });
        rules.retain(|&id| all_in(&productive, grammar.rule(id).rhs()));
        let themselves = grammar.terminals().map(|id| (id.into(), id));
        let first = fixpoint(grammar, &rules, themselves, |set, lhs, rhs| {
            let terminals = first_of(set, &nullable, rhs, []).into_iter();
            terminals.map(|terminal| (lhs, terminal)).collect()
        });
        let reachable = fixpoint(grammar, &rules, [start], |set, lhs, rhs| {
            rhs.iter().copied().filter(|_| set.contains(&lhs)).collect()
        });
        rules.retain(|&id| reachable.contains(&grammar.rule(id).lhs().into()));
        let end = [(start, TerminalId::END)];
        let follow = fixpoint(grammar, &rules, end, |set, lhs, rhs| {
            let after = |p: usize| first_of(&first, &nullable, &rhs[p + 1..], related(set, lhs));
            let pairs = |place| after(place).into_iter().map(move |t| (rhs[place], t));
            (0..rhs.len()).flat_map(pairs).collect()
        });
        Self {
            grammar: grammar.clone(),
            nullable,
            productive,
            reachable,
            useful: rules,
            first,
            follow,
            derives,
        }
    }

    fn closure(&self, mut items: Items) -> Items {
        loop {
            let before = items.clone();
            for (&(rule, dot), lookaheads) in &before {
                let Some((&next, rest)) = self.grammar.rule(rule).rhs()[dot..].split_first() else {
                    continue;
                };
                let after = first_of(&self.first, &self.nullable, rest, lookaheads.clone());
                for &added in &self.useful {
                    if next == self.grammar.rule(added).lhs().into() {
                        items.entry((added, 0)).or_default().extend(&after);
                    }
                }
            }
            if items == before {
                return items;
            }
        }
    }

    /// The canonical LR(1) states with their transitions, numbered breadth-first.
    pub(super) fn lr1(&self) -> Vec<(Items, BTreeMap<Symbol, usize>)> {
        let start = Items::from([((RuleId::START, 0), Terminals::from([TerminalId::END]))]);
        let mut kernels = vec![start];
        let mut states = Vec::new();
        while let Some(kernel) = kernels.get(states.len()) {
            let items = self.closure(kernel.clone());
            let mut moved = BTreeMap::<_, Items>::new();
            for (&(rule, dot), lookaheads) in &items {
                if let Some(&next) = self.grammar.rule(rule).rhs().get(dot) {
                    let is_terminal = matches!(next, Symbol::Terminal(_));
                    let kernel = moved.entry((is_terminal, next)).or_default();
                    kernel.insert((rule, dot + 1), lookaheads.clone());
                }
            }
            let transitions = moved.into_iter().map(|((_, symbol), kernel)| {
                let known = kernels.iter().position(|other| *other == kernel);
                let target = known.unwrap_or_else(|| {
                    kernels.push(kernel);
                    kernels.len() - 1
                });
                (symbol, target)
            });
            states.push((items, transitions.collect()));
        }
        states
    }
}
