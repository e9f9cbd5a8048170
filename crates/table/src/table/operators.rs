//! Precedence by the order of a left-recursive rule's alternatives, as in ANTLR.
//!
//! It picks one grouping of any row of operators, and never loses a sentence. A tree is excluded if
//!
//! 1. an operator stands on the left edge of an operand that needs a tighter one, as `+` in `a*(b+c)`; or
//! 2. an operator comes right after an operand that could have taken it, as `*` in `(a+b)*c`.
//!
//! Yacc's way, by the next token, would lose sentences: that token may also start another operator, or
//! follow the whole expression. So an action is removed only if every tree that uses it is excluded.
//! Mostly that settles all, and the rest is left to a filter on the forest.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lr0::Kernels;
use super::precedence::prune;
use super::rows::Transitions;
use super::states::States;
use super::stems::{StemId, Stems};
use crate::conventions::Grouping;
use crate::sets::{SetId, SetPool};
use crate::{Analysis, Grammar, NonterminalId, RuleId, StateId, Symbol, TerminalId};

/// Indices of terminals.
type Terminals = FxHashSet<usize>;

pub(super) struct Operators<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) analysis: &'a Analysis,
    pub(super) stems: &'a Stems,
    pub(super) kernels: &'a Kernels,
}

impl Operators<'_> {
    /// Removes the actions that only excluded trees use.
    pub(super) fn apply(
        &self,
        states: &mut States,
        transitions: &mut Transitions,
        pool: &mut SetPool,
    ) -> Grouping {
        let Some(too_early) = self.too_early() else {
            return Grouping::None;
        };
        let (mut grouping, mut removed_shifts) = (Grouping::Operands, FxHashSet::default());
        for state in transitions.states() {
            let mut reductions = states.reductions(state).to_vec();
            if !(reductions.iter()).any(|(rule, _)| too_early.contains_key(rule)) {
                continue;
            }
            let items = self.items(states.core(state));
            let demands = || items.iter().filter_map(|&item| self.demand(item));
            let least = demands().min().unwrap_or(0);
            if demands().any(|demand| demand != least) {
                grouping = Grouping::Partial;
            }
            let fits = |&&(rule, dot): &&(RuleId, usize)| {
                let precedence = self.grammar.rule(rule).operator().precedence;
                dot != 1 || precedence.is_none_or(|precedence| precedence >= least)
            };
            let awaited = self.awaited(items.iter().filter(fits));
            let shifts = transitions.shifts.row(state).symbols.iter();
            let is_needless = |&index: &usize| !awaited.contains(&TerminalId::new(index).into());
            removed_shifts.extend(shifts.filter(is_needless).map(|terminal| (state, terminal)));
            reductions.retain_mut(|(id, set)| {
                if let Some(terminals) = too_early.get(id) {
                    let kept = pool.get(*set).iter().filter(|it| !terminals.contains(it));
                    *set = pool.of_ascending(Vec::from_iter(kept));
                }
                let rule = self.grammar.rule(*id);
                let is_needless = rule.rhs().is_empty() && !awaited.contains(&rule.lhs().into());
                *set != SetId::EMPTY && !is_needless
            });
            states.narrow_reductions(state, &reductions);
        }
        if !removed_shifts.is_empty() {
            prune(states, transitions, &removed_shifts, false);
        }
        grouping
    }

    fn items(&self, core: StateId) -> Vec<(RuleId, usize)> {
        let of_stem = |&stem: &StemId| {
            let dot = self.stems.get(stem).dot as usize;
            self.stems.rules(stem).iter().map(move |&rule| (rule, dot))
        };
        self.kernels.of(core).iter().flat_map(of_stem).collect()
    }

    /// The least precedence that an item allows in the expression before its dot. It is `None` if that is
    /// the item's left operand, which depends on where the whole item stands.
    fn demand(&self, (rule, dot): (RuleId, usize)) -> Option<u32> {
        let rule = self.grammar.rule(rule);
        match rule.operator() {
            operator if dot == 1 && operator.precedence.is_some() => None,
            operator if dot == rule.rhs().len() => Some(operator.operand.unwrap_or(0)),
            _ => Some(0),
        }
    }

    /// The symbols after the dots of these items and of their closure.
    fn awaited<'i>(&self, items: impl Iterator<Item = &'i (RuleId, usize)>) -> FxHashSet<Symbol> {
        let next = |&(rule, dot): &(RuleId, usize)| self.grammar.rule(rule).rhs().get(dot).copied();
        let (mut pending, mut awaited) =
            (Vec::from_iter(items.filter_map(next)), FxHashSet::default());
        while let Some(symbol) = pending.pop() {
            if let (true, Symbol::Nonterminal(id)) = (awaited.insert(symbol), symbol) {
                let stems = self.stems.children(StemId(id.index() as u32));
                pending.extend(stems.map(|stem| self.stems.symbol(self.stems.get(stem).label)));
            }
        }
        awaited
    }

    /// For each rule with a right operand, the terminals that can only start an operator which that
    /// operand must take. `None` if the grammar has no operators.
    fn too_early(&self) -> Option<FxHashMap<RuleId, Terminals>> {
        let rules = || {
            self.grammar
                .rules()
                .filter(|&id| self.analysis.is_useful(id))
        };
        // For each left-recursive nonterminal, the least precedence that each terminal can stand for.
        let mut loosest: FxHashMap<NonterminalId, FxHashMap<usize, u32>> = FxHashMap::default();
        for rule in rules().map(|id| self.grammar.rule(id)) {
            if rule.operator().precedence.is_some() {
                loosest.entry(rule.lhs()).or_default();
            }
        }
        if loosest.is_empty() {
            return None;
        }
        for rule in rules().map(|id| self.grammar.rule(id)) {
            for (place, symbol) in rule.rhs().iter().enumerate() {
                let is_right_operand =
                    rule.operator().operand.is_some() && place + 1 == rule.rhs().len();
                if let (Symbol::Nonterminal(id), false) = (symbol, is_right_operand)
                    && let Some(loosest) = loosest.get_mut(id)
                {
                    // What follows a whole expression is looser than any operator.
                    let precedence = rule
                        .operator()
                        .precedence
                        .filter(|_| place == 0)
                        .unwrap_or(0);
                    for terminal in self.next_terminals(rule.lhs(), &rule.rhs()[place + 1..]) {
                        let least = loosest.entry(terminal).or_insert(precedence);
                        *least = precedence.min(*least);
                    }
                }
            }
        }
        let of_rule = |id| {
            let rule = self.grammar.rule(id);
            let (operand, loosest) = (rule.operator().operand?, loosest.get(&rule.lhs())?);
            let tighter = loosest.iter().filter(|&(_, &least)| least >= operand);
            Some((id, tighter.map(|(&terminal, _)| terminal).collect()))
        };
        Some(rules().filter_map(of_rule).collect())
    }

    /// The terminals that can come first where `rest` is left of a rule of `lhs`.
    fn next_terminals(&self, lhs: NonterminalId, rest: &[Symbol]) -> Vec<usize> {
        let mut terminals = Vec::new();
        for &symbol in rest {
            match symbol {
                Symbol::Terminal(id) => terminals.push(id.index()),
                Symbol::Nonterminal(id) => terminals.extend(self.analysis.first_bits(id).iter()),
            }
            if !self.analysis.is_nullable(symbol) {
                return terminals;
            }
        }
        terminals.extend(self.analysis.follow_bits(lhs).iter());
        terminals
    }
}
