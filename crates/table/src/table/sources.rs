//! Where the lookaheads of kernel items come from, in the terms of the textbook's LALR(1)
//! construction: each is generated spontaneously, or propagated from another kernel item.

use rustc_hash::FxHashMap;

use super::rows::Predecessors;
use crate::{Item, NonterminalId, StateId, Table, TableKind, TerminalSet};

/// One item's contribution to the lookaheads of a kernel item.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LookaheadSource {
    state: StateId,
    item: Item,
    terminals: TerminalSet,
    is_spontaneous: bool,
}

impl LookaheadSource {
    /// The state that the lookaheads come from.
    pub fn state(&self) -> StateId {
        self.state
    }

    /// The item of that state that they come from.
    pub fn item(&self) -> Item {
        self.item
    }

    /// The lookaheads.
    pub fn terminals(&self) -> &TerminalSet {
        &self.terminals
    }

    /// Whether the item is `A → α•Bβ` and they are FIRST of β. If not, they are propagated: the item
    /// is a kernel item, and they are its own lookaheads.
    pub fn is_spontaneous(&self) -> bool {
        self.is_spontaneous
    }
}

impl Table {
    /// The states with a transition to this one, ascending.
    pub fn predecessors(&self, state: StateId) -> &[StateId] {
        let all = || Predecessors::new(&self.0.transitions);
        self.0.predecessors.get_or_init(all).of(state)
    }

    /// Each kernel item of a state, with where its lookaheads come from.
    ///
    /// The sources make up the lookaheads exactly, but for the `$end` that `S' → •S` starts with and
    /// for what came over a shift that precedence then removed. LR(0) and SLR(1) tables have none.
    pub fn lookahead_sources(&self, state: StateId) -> Vec<(Item, Vec<LookaheadSource>)> {
        let kernel = self.kernel(state).into_iter();
        let mut all: Vec<_> = kernel.map(|(item, _)| (item, Vec::new())).collect();
        if matches!(self.kind(), TableKind::Lalr | TableKind::Lr1) {
            for &source in self.predecessors(state) {
                let mut tracer = Tracer::new(self, source);
                for (item, sources) in &mut all {
                    if let Some(earlier) = item.retreated() {
                        tracer.trace(earlier, sources);
                    }
                }
            }
        }
        all
    }
}

/// Follows lookaheads backwards through the closure of one state.
struct Tracer<'t> {
    table: &'t Table,
    state: StateId,
    kernel: Vec<(Item, &'t TerminalSet)>,
    /// The items that await each nonterminal, once a closure item has been traced.
    awaiting: Option<FxHashMap<NonterminalId, Vec<Item>>>,
}

impl<'t> Tracer<'t> {
    fn new(table: &'t Table, state: StateId) -> Self {
        Self {
            table,
            state,
            kernel: table.kernel(state),
            awaiting: None,
        }
    }

    fn trace(&mut self, item: Item, sources: &mut Vec<LookaheadSource>) {
        let (table, state, kernel) = (self.table, self.state, &self.kernel);
        let propagated = |item: Item| {
            let place = kernel.binary_search_by_key(&item, |&(item, _)| item).ok()?;
            Some(LookaheadSource {
                state,
                item,
                terminals: kernel[place].1.clone(),
                is_spontaneous: false,
            })
        };
        if item.is_kernel() {
            return sources.extend(propagated(item));
        }
        let awaiting = self.awaiting.get_or_insert_with(|| {
            let mut awaiting = FxHashMap::<_, Vec<_>>::default();
            for item in table.items(state) {
                if let Some(nonterminal) = table.awaited(item) {
                    awaiting.entry(nonterminal).or_default().push(item);
                }
            }
            awaiting
        });
        let lhs = |item: Item| table.grammar().rule(item.rule()).lhs();
        let mut pending = vec![lhs(item)];
        let mut seen = rustc_hash::FxHashSet::from_iter([lhs(item)]);
        let first_new = sources.len();
        while let Some(nonterminal) = pending.pop() {
            for &parent in &awaiting[&nonterminal] {
                let (terminals, passes_on) = table.after_awaited(parent);
                if !terminals.is_empty() {
                    sources.push(LookaheadSource {
                        state,
                        item: parent,
                        terminals,
                        is_spontaneous: true,
                    });
                }
                if passes_on && parent.is_kernel() {
                    sources.extend(propagated(parent));
                } else if passes_on && seen.insert(lhs(parent)) {
                    pending.push(lhs(parent));
                }
            }
        }
        sources[first_new..].sort_by_key(|source| (!source.is_spontaneous, source.item));
    }
}
