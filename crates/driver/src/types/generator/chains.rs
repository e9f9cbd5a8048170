//! The alternatives that only lead to another symbol, and so need no struct of their own.
//!
//! A variant holds that symbol's view. Where one `?rule` or `_rule` leads to another, its enum takes
//! over all the variants of the other, and rules that end up with the same variants share one enum.

use std::collections::BTreeSet;

use forkline_table::{Grammar, LimitError, NonterminalId, RuleId, Shape, Symbol};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::unionfind::UnionFind;

use super::body::{Atom, Body, Part};
use super::model::Budget;
use super::symbols::Symbols;

/// How many enums may hold one another. The compiler limits the depth of a type.
const DEEPEST: usize = 32;

/// What an alternative is to its enum.
#[derive(Clone, Copy)]
pub(super) enum Step {
    /// A struct.
    Own,
    /// One symbol.
    Unit(Atom),
    /// `"(" rule ")"` in a `?rule`.
    Bracketed(Atom),
    /// In a `?rule`, one rule and optional parts. It is a struct where any of those is there.
    Sometimes(Atom),
}

impl Step {
    pub(super) fn target(self) -> Option<Atom> {
        match self {
            Self::Own => None,
            Self::Unit(atom) | Self::Bracketed(atom) | Self::Sometimes(atom) => Some(atom),
        }
    }

    pub(super) fn has_struct(self) -> bool {
        matches!(self, Self::Own | Self::Sometimes(_))
    }
}

pub(super) struct Chains<'g> {
    symbols: Symbols<'g>,
    /// By rule.
    pub(super) parts: Vec<Part>,
    pub(super) steps: Vec<Step>,
    /// By nonterminal: the rule and the atom of each element, if it is a list written by recursion.
    pub(super) lists: Vec<Option<Vec<(RuleId, Atom)>>>,
    /// By nonterminal: the rules that its enum chooses among. A struct has none.
    pub(super) reach: Vec<BTreeSet<RuleId>>,
    /// Which nonterminals share an enum.
    pub(super) sharing: UnionFind<usize>,
}

impl<'g> Chains<'g> {
    pub(super) fn new(grammar: &'g Grammar, budget: &mut Budget) -> Result<Self, LimitError> {
        let symbols = Symbols(grammar);
        let part = |id| match symbols.is_hidden(grammar.rule(id).lhs()) {
            true => Part::sequence(Vec::new()),
            false => Body::of(grammar, &[id]).part,
        };
        let count = grammar.nonterminals().len();
        let mut this = Self {
            symbols,
            parts: grammar.rules().map(part).collect(),
            steps: Vec::new(),
            lists: Vec::new(),
            reach: vec![BTreeSet::new(); count],
            sharing: UnionFind::new(count),
        };
        this.lists = grammar.nonterminals().map(|id| this.list(id)).collect();
        this.steps = grammar.rules().map(|id| this.step(id)).collect();
        this.break_cycles();
        this.find_reach(budget)?;
        Ok(this)
    }

    fn rules(&self, id: NonterminalId) -> &'g [RuleId] {
        self.symbols.0.nonterminal(id).rules()
    }

    fn shape(&self, id: NonterminalId) -> Shape {
        self.symbols.0.nonterminal(id).shape()
    }

    fn step(&self, id: RuleId) -> Step {
        let (symbols, rule) = (self.symbols, self.symbols.0.rule(id));
        let is_struct = self.rules(rule.lhs()).len() == 1 && !self.is_link(rule.lhs());
        if is_struct || rule.alias().is_some() || !rule.labels().is_empty() {
            return Step::Own;
        }
        let part = &self.parts[id.index()];
        let is = |it: &Atom, text| it.is_dropped && symbols.text(it) == Some(text);
        let is_rule = |it: &Atom| symbols.nonterminal(it).is_some();
        let needed = Vec::from_iter(part.items().iter().filter(|it| !it.is_nullable()));
        match (part.items(), &needed[..]) {
            ([Part::Atom(only)], _) if symbols.has_view(only) => Step::Unit(*only),
            _ if self.shape(rule.lhs()) != Shape::InlinedIfSingle => Step::Own,
            ([Part::Atom(open), Part::Atom(inner), Part::Atom(close)], _)
                if is(open, "(") && is_rule(inner) && is(close, ")") =>
            {
                Step::Bracketed(*inner)
            }
            (_, [Part::Atom(only)]) if is_rule(only) => Step::Sometimes(*only),
            _ => Step::Own,
        }
    }

    /// Knows `list: item | list "," item`, its mirror image, and the same from an empty alternative.
    fn list(&self, id: NonterminalId) -> Option<Vec<(RuleId, Atom)>> {
        let (symbols, rules) = (self.symbols, self.rules(id));
        if self.shape(id) == Shape::InlinedIfSingle || rules.len() > 4 {
            return None;
        }
        let bodies = Vec::from_iter(rules.iter().map(|it| self.parts[it.index()].atoms()));
        let error = symbols.0.error_terminal().map(Symbol::from);
        let matters = |it: &&Atom| {
            !it.is(id)
                && symbols.has_view(it)
                && !symbols.is_fixed(it)
                && (error.is_none() || it.symbol != error)
        };
        let others = Vec::from_iter(bodies.iter().flatten().filter(matters));
        let element = others
            .iter()
            .find(|it| !symbols.is_token(it))
            .or(others.first())?
            .symbol;
        // Without a lexer, a separator looks like any other token.
        if others
            .iter()
            .any(|it| it.symbol != element && symbols.text(it).is_none())
        {
            return None;
        }
        let (mut elements, mut links) = (Vec::new(), 0);
        for (&rule, atoms) in rules.iter().zip(&bodies) {
            let part = &self.parts[rule.index()];
            let own = part.count(&|it| it.is(id)).1;
            let found = Vec::from_iter(atoms.iter().filter(|it| it.symbol == element));
            let is_end = |end: Option<&Atom>| end.is_some_and(|it| it.is(id));
            let has_error = error.is_some() && atoms.iter().any(|it| it.symbol == error);
            match (own, &found[..]) {
                (0, []) if atoms.is_empty() || has_error => {}
                (0, &[&only]) => elements.push((rule, only)),
                (1, []) if is_end(atoms.first()) => {}
                (1, &[&only]) if is_end(atoms.first()) || is_end(atoms.last()) => {
                    elements.push((rule, only));
                    links += 1;
                }
                _ => return None,
            }
        }
        let has_alias = rules.iter().any(|&it| symbols.0.rule(it).alias().is_some());
        (links == 1 && !has_alias).then_some(elements)
    }

    /// Whether it can be a link of a chain.
    fn is_link(&self, id: NonterminalId) -> bool {
        matches!(self.shape(id), Shape::Inlined | Shape::InlinedIfSingle)
            && self.lists[id.index()].is_none()
    }

    fn target(&self, rule: RuleId) -> Option<NonterminalId> {
        self.symbols
            .nonterminal(&self.steps[rule.index()].target()?)
    }

    /// The nonterminal whose variants this rule brings into its enum.
    pub(super) fn looks_through(&self, rule: RuleId) -> Option<NonterminalId> {
        let lhs = self.symbols.0.rule(rule).lhs();
        self.target(rule)
            .filter(|&it| self.is_link(it) && self.is_link(lhs))
    }

    /// The nonterminals that lead to one another, those that they lead to first.
    fn components(&self) -> Vec<Vec<NonterminalId>> {
        let grammar = self.symbols.0;
        let mut graph = DiGraph::<(), ()>::new();
        grammar.nonterminals().for_each(|_| _ = graph.add_node(()));
        for rule in grammar.rules() {
            if let Some(target) = self.target(rule) {
                let [from, to] =
                    [grammar.rule(rule).lhs(), target].map(|it| NodeIndex::new(it.index()));
                graph.add_edge(from, to, ());
            }
        }
        let ids = |nodes: Vec<NodeIndex>| {
            nodes
                .iter()
                .map(|it| NonterminalId::new(it.index()))
                .collect()
        };
        kosaraju_scc(&graph).into_iter().map(ids).collect()
    }

    fn rules_of(&self, members: &[NonterminalId]) -> Vec<RuleId> {
        members
            .iter()
            .flat_map(|&it| self.rules(it))
            .copied()
            .collect()
    }

    /// An enum cannot hold itself, so a struct stands between.
    fn break_cycles(&mut self) {
        for members in self.components() {
            let within = BTreeSet::from_iter(&members);
            for rule in self.rules_of(&members) {
                let is_cyclic = self.target(rule).is_some_and(|it| within.contains(&it));
                if is_cyclic && self.looks_through(rule).is_none() {
                    self.steps[rule.index()] = Step::Own;
                }
            }
        }
    }

    /// How many variants these rules give, before aliases join any.
    fn variant_count(&self, rules: &BTreeSet<RuleId>) -> usize {
        let holds = |rule: &&RuleId| self.looks_through(**rule).is_none();
        let held = rules
            .iter()
            .filter(holds)
            .filter_map(|it| self.steps[it.index()].target());
        let structs = rules
            .iter()
            .filter(|it| self.steps[it.index()].has_struct());
        BTreeSet::from_iter(held.map(|it| it.symbol)).len() + structs.count()
    }

    fn find_reach(&mut self, budget: &mut Budget) -> Result<(), LimitError> {
        let (mut depths, mut counts) = (vec![0; self.reach.len()], vec![0; self.reach.len()]);
        for members in self.components() {
            let (rules, mut depth) = (self.rules_of(&members), 0);
            let mut reach = BTreeSet::from_iter(rules.iter().copied());
            for &rule in &rules {
                let Some(target) = self.target(rule) else {
                    continue;
                };
                if self.looks_through(rule).is_some() {
                    budget.spend(self.reach[target.index()].len())?;
                    reach.extend(&self.reach[target.index()]);
                    depth = depth.max(depths[target.index()]);
                } else if depths[target.index()] < DEEPEST {
                    depth = depth.max(depths[target.index()] + 1);
                } else {
                    self.steps[rule.index()] = Step::Own;
                }
            }
            if self.variant_count(&reach) == 0 {
                // These rules derive nothing, but an enum needs a variant.
                rules
                    .iter()
                    .for_each(|it| self.steps[it.index()] = Step::Own);
            }
            let count = self.variant_count(&reach);
            for id in members {
                budget.spend(reach.len())?;
                (self.reach[id.index()], depths[id.index()]) = (reach.clone(), depth);
                counts[id.index()] = count;
            }
        }
        let grammar = self.symbols.0;
        for id in grammar.nonterminals() {
            if self.rules(id).len() <= 1 && counts[id.index()] <= 1 {
                self.reach[id.index()].clear();
            }
        }
        for rule in grammar.rules() {
            let Some(target) = self.looks_through(rule) else {
                continue;
            };
            let ends = [grammar.rule(rule).lhs().index(), target.index()];
            if counts[ends[0]] == counts[ends[1]]
                && ends.iter().all(|&it| !self.reach[it].is_empty())
            {
                self.sharing.union(ends[0], ends[1]);
            }
        }
        Ok(())
    }
}
