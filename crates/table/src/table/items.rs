//! The items of a state, their lookaheads, and the way to the state.

use rustc_hash::FxHashMap;

use super::stems::StemId;
use crate::sets::{Accumulator, Bits, Block, Budget, Digraph, SetId, SetPool, push_member};
use crate::{NonterminalId, RuleId, StateId, Symbol, Table, TableKind, TerminalSet};

/// A rule with a dot in it: what stands before the dot has been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    rule: RuleId,
    dot: u32,
}

impl Item {
    /// Its rule.
    pub fn rule(self) -> RuleId {
        self.rule
    }

    /// How many symbols stand before the dot.
    pub fn dot(self) -> usize {
        self.dot as usize
    }

    /// Whether it belongs to its state's kernel; if not, closure added it.
    pub fn is_kernel(self) -> bool {
        self.dot > 0 || self.rule == RuleId::START
    }

    /// The kernel item that this one came from, with the dot one symbol earlier.
    pub(super) fn retreated(self) -> Option<Self> {
        let dot = self.dot.checked_sub(1)?;
        Some(Self { dot, ..self })
    }
}

impl Table {
    /// The items of a state: the kernel by rule, then the others in the order that closure adds them.
    pub fn items(&self, state: StateId) -> Vec<Item> {
        let kernel = self.kernel(state).into_iter();
        let mut items: Vec<Item> = kernel.map(|(item, _)| item).collect();
        let predicted = self.0.transitions.gotos.row(state).symbols;
        let mut is_added = vec![false; predicted.len()];
        let mut next = 0;
        while let Some(&item) = items.get(next) {
            if let Some(nonterminal) = self.awaited(item)
                && let Some(rank) = predicted.rank(nonterminal.index())
                && !std::mem::replace(&mut is_added[rank], true)
            {
                let first = items.len();
                items.extend(self.items_of(StemId(nonterminal.index() as u32)));
                items[first..].sort_unstable();
            }
            next += 1;
        }
        items
    }

    /// The [items](Self::items) of a state, each with the terminals that this kind of table lets
    /// follow its rule there, before precedence: every terminal for LR(0), and FOLLOW of the left
    /// side for SLR(1).
    ///
    /// ```
    /// use forkline_table::{Grammar, StateId, Table, TableKind};
    ///
    /// let grammar: Grammar = "S -> A a | b A c; A -> d".parse()?;
    /// let table = Table::new(&grammar, TableKind::Lalr)?;
    /// let (item, lookaheads) = table.lookaheads(StateId::START).pop().unwrap();
    /// assert_eq!((item.rule().index(), item.dot()), (3, 0));
    /// assert_eq!(lookaheads.iter().map(|t| grammar.name(t)).collect::<Vec<_>>(), ["a"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn lookaheads(&self, state: StateId) -> Vec<(Item, TerminalSet)> {
        let items = self.items(state);
        let kernel = self.kernel(state);
        let closure = &items[kernel.len()..];
        let mut all: Vec<_> = (kernel.iter().map(|&(item, set)| (item, set.clone()))).collect();
        let lhs = |item: &Item| self.grammar().rule(item.rule).lhs();
        match self.kind() {
            TableKind::Lr0 => {
                // Every set of such a table is a part of the one that the written rules share.
                let every = self.0.sets.iter().max_by_key(|set| set.len());
                let every = every.cloned().unwrap_or_default();
                all.extend(closure.iter().map(|&item| (item, every.clone())));
            }
            TableKind::Slr => {
                let follow = |item| TerminalSet::new(self.analysis().follow_bits(lhs(item)));
                all.extend(closure.iter().map(|item| (*item, follow(item))));
            }
            TableKind::Lalr | TableKind::Lr1 => {
                let sets = self.closure_lookaheads(&kernel, &items);
                all.extend(closure.iter().map(|item| (*item, sets[&lhs(item)].clone())));
            }
        }
        all
    }

    /// A shortest string of symbols that leads from the start state to this one.
    pub fn viable_prefix(&self, mut state: StateId) -> Vec<Symbol> {
        let sources = self
            .0
            .nearest_sources
            .get_or_init(|| self.nearest_sources());
        let mut prefix = Vec::new();
        while let Some(source) = sources[state.index()] {
            prefix.extend(self.symbol(state));
            state = source;
        }
        prefix.reverse();
        prefix
    }

    /// For each state, the one that a breadth-first search reaches it from.
    fn nearest_sources(&self) -> Vec<Option<StateId>> {
        let mut sources = vec![None; self.states().len()];
        let mut queue = std::collections::VecDeque::from([StateId::START]);
        while let Some(state) = queue.pop_front() {
            for target in self.0.transitions.targets(state) {
                if sources[target.index()].is_none() {
                    sources[target.index()] = Some(state);
                    queue.push_back(target);
                }
            }
        }
        sources
    }

    fn items_of(&self, stem: StemId) -> impl Iterator<Item = Item> {
        let dot = self.0.stems.get(stem).dot;
        let rules = self.0.stems.rules(stem).iter();
        rules.map(move |&rule| Item { rule, dot })
    }

    /// A state's kernel items, ascending, with their [lookaheads](Self::lookaheads).
    pub fn kernel(&self, state: StateId) -> Vec<(Item, &TerminalSet)> {
        let stems = self.0.kernels.of(self.core(state));
        let mut kernel = Vec::new();
        for (&stem, set) in stems.iter().zip(self.0.states.lookaheads(state)) {
            let set = &self.0.sets[set.0 as usize];
            kernel.extend(self.items_of(stem).map(|item| (item, set)));
        }
        kernel.sort_unstable_by_key(|&(item, _)| item);
        kernel
    }

    /// The items of each stem: those of one nonterminal with the same symbols before the dot. This is
    /// outside the compatibility promise.
    #[doc(hidden)]
    pub fn stems(&self) -> impl ExactSizeIterator<Item = impl Iterator<Item = Item>> {
        self.0.stems.ids().map(|stem| self.items_of(stem))
    }

    /// A state's kernel, as indices of [stems](Self::stems). This is outside the compatibility promise.
    #[doc(hidden)]
    #[inline]
    pub fn kernel_stems(&self, state: StateId) -> impl Iterator<Item = usize> {
        let stems = self.0.kernels.of(self.core(state));
        stems.iter().map(|stem| stem.0 as usize)
    }

    /// The nonterminal after the dot.
    pub(super) fn awaited(&self, item: Item) -> Option<NonterminalId> {
        match self.grammar().rule(item.rule).rhs().get(item.dot())? {
            Symbol::Nonterminal(id) => Some(*id),
            Symbol::Terminal(_) => None,
        }
    }

    /// For `A → α•Bβ`: FIRST of β, and whether β is nullable.
    pub(super) fn after_awaited(&self, item: Item) -> (TerminalSet, bool) {
        let mut first = Accumulator::default();
        let mut is_nullable = true;
        for &symbol in &self.grammar().rule(item.rule).rhs()[item.dot() + 1..] {
            match symbol {
                Symbol::Nonterminal(id) => first.add(self.analysis().first_bits(id)),
                Symbol::Terminal(id) => {
                    let mut alone: Vec<Block> = Vec::new();
                    push_member(&mut alone, id.index());
                    first.add(Bits(&alone));
                }
            }
            if !self.analysis().is_nullable(symbol) {
                is_nullable = false;
                break;
            }
        }
        (TerminalSet::take(&mut first), is_nullable)
    }

    /// The lookaheads that LR(1) closure gives each nonterminal that a state's items await.
    fn closure_lookaheads(
        &self,
        kernel: &[(Item, &TerminalSet)],
        items: &[Item],
    ) -> FxHashMap<NonterminalId, TerminalSet> {
        let mut pool = SetPool::new();
        let mut nodes = FxHashMap::default();
        let mut inputs: Vec<Vec<(SetId, Option<usize>)>> = Vec::new();
        for (index, &item) in items.iter().enumerate() {
            let Some(awaited) = self.awaited(item) else {
                continue;
            };
            let node = *nodes.entry(awaited).or_insert(inputs.len());
            inputs.resize_with(nodes.len(), Vec::new);
            let (first, passes_on) = self.after_awaited(item);
            // An item's left side was awaited by an earlier item, so it has its node.
            let lhs = (passes_on && !item.is_kernel())
                .then(|| nodes[&self.grammar().rule(item.rule).lhs()]);
            inputs[node].push((pool.intern(first.bits()), lhs));
            if let Some((_, own)) = kernel.get(index).filter(|_| passes_on) {
                inputs[node].push((pool.intern(own.bits()), None));
            }
        }
        let sets = Digraph::default()
            .solve(inputs.len(), &mut pool, Budget::UNLIMITED, |node, parts| {
                for &(set, lhs) in &inputs[node] {
                    parts.add_set(set);
                    lhs.into_iter().for_each(|lhs| parts.add_node(lhs));
                }
            })
            .expect("there is no limit");
        let set_of = |(id, node): (_, usize)| (id, TerminalSet::new(pool.get(sets[node])));
        nodes.into_iter().map(set_of).collect()
    }
}
