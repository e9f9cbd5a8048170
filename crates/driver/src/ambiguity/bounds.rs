//! Lower bounds on the length of a sentence whose parse passes through a stack.
//!
//! A stack's *outlook* holds a number for each kernel item of its top state: the fewest terminals
//! that a sentence with this item needs besides the known symbols and the rest of the item. For a
//! stack of which only the top is known, that includes all that lies below. Precedence is ignored,
//! which can only lower a bound.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use forkline_table::{Item, NonterminalId, RuleId, StateId, Symbol, Table, TerminalId};

use crate::language::length::{NEVER, add};
use crate::language::{Paths, Yields, shortest_paths};

/// The symbol after an item's dot.
pub(super) fn next_symbol(table: &Table, item: Item) -> Option<Symbol> {
    let rule = table.grammar().rule(item.rule());
    rule.rhs().get(item.dot()).copied()
}

pub(super) struct Bounds<'t> {
    table: &'t Table,
    pub(super) yields: Yields,
    /// For each rule and dot, the shortest yield of what follows the dot.
    rests: Vec<Vec<u32>>,
    kernels: Vec<Vec<Item>>,
    /// For a nonterminal after a kernel's dot: each nonterminal that can stand at its left edge,
    /// and the fewest terminals that then follow within it.
    corners: Vec<Paths<NonterminalId>>,
    /// For each state, the outlook of the stack that is just that state.
    outlooks: Vec<Vec<u32>>,
}

impl<'t> Bounds<'t> {
    pub(super) fn new(table: &'t Table, yields: Yields) -> Self {
        let grammar = table.grammar();
        let rests = grammar.rules().map(|rule| {
            let rhs = grammar.rule(rule).rhs();
            let mut rests = vec![0; rhs.len() + 1];
            for (dot, &symbol) in rhs.iter().enumerate().rev() {
                rests[dot] = add(rests[dot + 1], yields.length(symbol));
            }
            rests
        });
        let kernel = |state| Vec::from_iter(table.kernel(state).iter().map(|&(item, _)| item));
        let kernels: Vec<_> = table.states().map(kernel).collect();
        let mut bounds = Self {
            table,
            rests: rests.collect(),
            yields,
            outlooks: (kernels.iter().map(|items| vec![NEVER; items.len()])).collect(),
            kernels,
            corners: vec![Paths::default(); grammar.nonterminals().len()],
        };
        bounds.find_corners();
        bounds.find_outlooks();
        bounds
    }

    /// The shortest yield of what follows the dot, once that has moved on by `skipped` symbols.
    fn rest(&self, item: Item, skipped: usize) -> u32 {
        self.rests[item.rule().index()][item.dot() + skipped]
    }

    fn find_corners(&mut self) {
        let grammar = self.table.grammar();
        let mut edges = vec![Vec::new(); self.corners.len()];
        for (rule, rests) in grammar.rules().map(|id| grammar.rule(id)).zip(&self.rests) {
            if let Some(&Symbol::Nonterminal(first)) = rule.rhs().first() {
                edges[rule.lhs().index()].push((first, rests[1], ()));
            }
        }
        for edges in &mut edges {
            edges.sort_unstable();
            edges.dedup_by_key(|&mut (first, ..)| first);
        }
        for &item in self.kernels.iter().flatten() {
            if let Some(Symbol::Nonterminal(top)) = next_symbol(self.table, item)
                && self.corners[top.index()].is_empty()
            {
                let below = |corner: NonterminalId| edges[corner.index()].iter().copied();
                self.corners[top.index()] = shortest_paths(top, below);
            }
        }
    }

    /// Shortest paths from the start state. A state is visited again if one of its items improves.
    fn find_outlooks(&mut self) {
        self.outlooks[StateId::START.index()][0] = 0;
        let mut queued = vec![false; self.kernels.len()];
        let mut agenda = BinaryHeap::from([Reverse((0, StateId::START))]);
        let mut around = vec![NEVER; self.corners.len()];
        let mut next = Vec::new();
        while let Some(Reverse((_, state))) = agenda.pop() {
            queued[state.index()] = false;
            for (nonterminal, _) in self.table.gotos(state) {
                around[nonterminal.index()] = NEVER;
            }
            let outlook = self.outlooks[state.index()].clone();
            let mut opened: Vec<_> = self.opened(state, &outlook).collect();
            opened.sort_unstable();
            opened.dedup_by_key(|&mut (top, _)| top);
            for (top, length) in opened {
                for (corner, &(rest, _)) in &self.corners[top.index()] {
                    around[corner.index()] = around[corner.index()].min(add(length, rest));
                }
            }
            for (symbol, target) in self.table.transitions(state) {
                next.clear();
                next.extend(self.advanced(state, &outlook, target, |lhs| around[lhs.index()]));
                let mut improved = NEVER;
                for (known, &length) in self.outlooks[target.index()].iter_mut().zip(&next) {
                    let length = add(length, self.yields.length(symbol));
                    if length < *known {
                        (*known, improved) = (length, improved.min(length));
                    }
                }
                if improved != NEVER && !std::mem::replace(&mut queued[target.index()], true) {
                    agenda.push(Reverse((improved, target)));
                }
            }
        }
    }

    /// The nonterminals after the kernel's dots, with the fewest terminals around each.
    fn opened(
        &self,
        state: StateId,
        outlook: &[u32],
    ) -> impl Iterator<Item = (NonterminalId, u32)> {
        let items = self.kernels[state.index()].iter().zip(outlook);
        items.filter_map(|(&item, &outside)| match next_symbol(self.table, item)? {
            Symbol::Nonterminal(top) => Some((top, add(outside, self.rest(item, 1)))),
            Symbol::Terminal(_) => None,
        })
    }

    fn advanced(
        &self,
        state: StateId,
        outlook: &[u32],
        target: StateId,
        mut around: impl FnMut(NonterminalId) -> u32,
    ) -> impl Iterator<Item = u32> {
        self.kernels[target.index()].iter().map(move |item| {
            match self.place(state, item.rule(), item.dot() - 1) {
                Some(place) => outlook[place],
                None => around(self.table.grammar().rule(item.rule()).lhs()),
            }
        })
    }

    fn place(&self, state: StateId, rule: RuleId, dot: usize) -> Option<usize> {
        if dot == 0 && rule != RuleId::START {
            return None;
        }
        let kernel = &self.kernels[state.index()];
        (kernel.binary_search_by_key(&(rule, dot), |item| (item.rule(), item.dot()))).ok()
    }

    /// For each terminal, the fewest terminals around a nonterminal that it directly follows.
    pub(super) fn followings(&self) -> Vec<u32> {
        let (grammar, analysis) = (self.table.grammar(), self.table.analysis());
        let mut by_terminal = vec![NEVER; grammar.terminals().len()];
        let mut by_nonterminal = vec![NEVER; self.corners.len()];
        by_terminal[TerminalId::END.index()] = 0;
        for state in self.table.states() {
            let Some(before @ Symbol::Nonterminal(_)) = self.table.symbol(state) else {
                continue;
            };
            let items = self.kernels[state.index()].iter().zip(self.alone(state));
            for (item, &outside) in items.filter(|&(_, &outside)| outside != NEVER) {
                let rest = self.rest(*item, 0).max(1);
                let around = add(outside.saturating_sub(self.yields.length(before)), rest);
                for &symbol in &grammar.rule(item.rule()).rhs()[item.dot()..] {
                    let (known, is_nullable) = match symbol {
                        Symbol::Terminal(id) => (&mut by_terminal[id.index()], false),
                        Symbol::Nonterminal(id) => {
                            (&mut by_nonterminal[id.index()], analysis.is_nullable(id))
                        }
                    };
                    *known = around.min(*known);
                    if !is_nullable {
                        break;
                    }
                }
            }
        }
        for (nonterminal, around) in grammar.nonterminals().zip(by_nonterminal) {
            for terminal in analysis.first(nonterminal) {
                by_terminal[terminal.index()] = around.min(by_terminal[terminal.index()]);
            }
        }
        by_terminal
    }

    /// The outlook of the stack that is just `state`.
    pub(super) fn alone(&self, state: StateId) -> &[u32] {
        &self.outlooks[state.index()]
    }

    /// The outlook after pushing `target` on a stack with this top and outlook.
    pub(super) fn pushed(
        &self,
        state: StateId,
        outlook: &[u32],
        target: StateId,
    ) -> impl Iterator<Item = u32> {
        let mut last = (None, NEVER);
        self.advanced(state, outlook, target, move |lhs| {
            // Neighbouring rules mostly share their left side.
            if last.0 != Some(lhs) {
                let lengths = self.opened(state, outlook).filter_map(|(top, length)| {
                    Some(add(length, self.corners[top.index()].get(&lhs)?.0))
                });
                last = (Some(lhs), lengths.min().unwrap_or(NEVER));
            }
            last.1
        })
    }

    /// The fewest terminals that a stack still needs.
    pub(super) fn least(&self, state: StateId, outlook: &[u32]) -> u32 {
        let items = self.kernels[state.index()].iter().zip(outlook);
        let lengths = items.map(|(&item, &outside)| add(outside, self.rest(item, 0)));
        lengths.min().unwrap_or(NEVER)
    }

    /// The same, if its next action is to reduce by `rule`, which is not empty.
    pub(super) fn reducing(&self, state: StateId, outlook: &[u32], rule: RuleId) -> u32 {
        let dot = self.rests[rule.index()].len() - 1;
        self.place(state, rule, dot)
            .map_or(0, |place| outlook[place])
    }

    /// The same, if its next action is to shift.
    pub(super) fn shifting(&self, state: StateId, outlook: &[u32]) -> u32 {
        let items = self.kernels[state.index()].iter().zip(outlook);
        let lengths = items.filter_map(|(&item, &outside)| {
            let next = self.yields.length(next_symbol(self.table, item)?);
            Some(add(outside, add(next.max(1), self.rest(item, 1))))
        });
        lengths.min().unwrap_or(NEVER)
    }
}
