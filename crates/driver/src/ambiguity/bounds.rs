//! Lower bounds on the length of a sentence whose parse passes through a stack.
//!
//! A stack's *outlook* holds a number for each kernel item of its top state: the fewest terminals
//! that a sentence with this item needs besides the known symbols and the rest of the item. For a
//! stack of which only the top is known, that includes all that lies below. Precedence is ignored,
//! which can only lower a bound.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use forkline_table::{NonterminalId, RuleId, StateId, Symbol, Table, TerminalId};
use rustc_hash::FxHashMap;

use crate::language::Yields;
use crate::language::length::{NEVER, add};

#[derive(Clone, Copy)]
struct KernelItem {
    rule: RuleId,
    dot: u32,
}

pub(super) struct Bounds<'t> {
    table: &'t Table,
    yields: Yields,
    /// For each rule and dot, the shortest yield of what follows the dot.
    rests: Vec<Vec<u32>>,
    kernels: Vec<Vec<KernelItem>>,
    /// For a nonterminal after a kernel's dot: each nonterminal that can stand at its left edge,
    /// and the fewest terminals that then follow within it.
    corners: Vec<FxHashMap<NonterminalId, u32>>,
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
        let kernel = |state| -> Vec<KernelItem> {
            let items = table.kernel(state).into_iter();
            let items = items.map(|(item, _)| KernelItem {
                rule: item.rule(),
                dot: item.dot() as u32,
            });
            items.collect()
        };
        let kernels: Vec<_> = table.states().map(kernel).collect();
        let mut bounds = Self {
            table,
            rests: rests.collect(),
            yields,
            outlooks: (kernels.iter().map(|items| vec![NEVER; items.len()])).collect(),
            kernels,
            corners: vec![FxHashMap::default(); grammar.nonterminals().len()],
        };
        bounds.find_corners();
        bounds.find_outlooks();
        bounds
    }

    pub(super) fn yields(&self) -> &Yields {
        &self.yields
    }

    fn awaited(&self, item: KernelItem) -> Option<NonterminalId> {
        match self
            .table
            .grammar()
            .rule(item.rule)
            .rhs()
            .get(item.dot as usize)?
        {
            Symbol::Nonterminal(nonterminal) => Some(*nonterminal),
            Symbol::Terminal(_) => None,
        }
    }

    fn find_corners(&mut self) {
        let grammar = self.table.grammar();
        let mut edges = vec![Vec::new(); self.corners.len()];
        for rule in grammar.rules() {
            if let Some(first) = self.awaited(KernelItem { rule, dot: 0 }) {
                edges[grammar.rule(rule).lhs().index()].push((first, self.rests[rule.index()][1]));
            }
        }
        for edges in &mut edges {
            edges.sort_unstable();
            edges.dedup_by_key(|&mut (first, _)| first);
        }
        for &item in self.kernels.iter().flatten() {
            let Some(top) = self.awaited(item) else {
                continue;
            };
            let corners = &mut self.corners[top.index()];
            let mut agenda = BinaryHeap::new();
            agenda.extend(corners.is_empty().then_some(Reverse((0, top))));
            while let Some(Reverse((length, corner))) = agenda.pop() {
                if length != NEVER && !corners.contains_key(&corner) {
                    corners.insert(corner, length);
                    let below = edges[corner.index()].iter();
                    agenda.extend(below.map(|&(first, rest)| Reverse((add(length, rest), first))));
                }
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
                for (corner, &rest) in &self.corners[top.index()] {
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
        items.filter_map(|(&item, &outside)| {
            let top = self.awaited(item)?;
            Some((
                top,
                add(
                    outside,
                    self.rests[item.rule.index()][item.dot as usize + 1],
                ),
            ))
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
            match self.place(state, item.rule, item.dot - 1) {
                Some(place) => outlook[place],
                None => around(self.table.grammar().rule(item.rule).lhs()),
            }
        })
    }

    fn place(&self, state: StateId, rule: RuleId, dot: u32) -> Option<usize> {
        if dot == 0 && rule != RuleId::START {
            return None;
        }
        let kernel = &self.kernels[state.index()];
        (kernel.binary_search_by_key(&(rule, dot), |item| (item.rule, item.dot))).ok()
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
                let rest = self.rests[item.rule.index()][item.dot as usize].max(1);
                let around = add(outside.saturating_sub(self.yields.length(before)), rest);
                for &symbol in &grammar.rule(item.rule).rhs()[item.dot as usize..] {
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
        let mut last = None;
        self.advanced(state, outlook, target, move |lhs| {
            let around = || {
                let lengths = self.opened(state, outlook).filter_map(|(top, length)| {
                    Some(add(length, *self.corners[top.index()].get(&lhs)?))
                });
                (lhs, lengths.min().unwrap_or(NEVER))
            };
            // Neighbouring rules mostly share their left side.
            last.insert(
                last.filter(|&(known, _)| known == lhs)
                    .unwrap_or_else(around),
            )
            .1
        })
    }

    /// The fewest terminals that a stack still needs.
    pub(super) fn least(&self, state: StateId, outlook: &[u32]) -> u32 {
        let items = self.kernels[state.index()].iter().zip(outlook);
        let rest = |item: &KernelItem| self.rests[item.rule.index()][item.dot as usize];
        (items.map(|(item, &outside)| add(outside, rest(item))).min()).unwrap_or(NEVER)
    }

    /// The same, if its next move is to reduce by `rule`, which is not empty.
    pub(super) fn reducing(&self, state: StateId, outlook: &[u32], rule: RuleId) -> u32 {
        let dot = self.rests[rule.index()].len() as u32 - 1;
        self.place(state, rule, dot)
            .map_or(0, |place| outlook[place])
    }

    /// The same, if its next move is to shift.
    pub(super) fn shifting(&self, state: StateId, outlook: &[u32]) -> u32 {
        let grammar = self.table.grammar();
        let items = self.kernels[state.index()].iter().zip(outlook);
        let lengths = items.filter_map(|(item, &outside)| {
            let dot = item.dot as usize;
            let rests = &self.rests[item.rule.index()];
            let next = self.yields.length(*grammar.rule(item.rule).rhs().get(dot)?);
            Some(add(outside, add(next.max(1), rests[dot + 1])))
        });
        lengths.min().unwrap_or(NEVER)
    }
}
