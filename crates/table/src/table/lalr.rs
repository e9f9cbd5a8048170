//! LALR(1) lookaheads, by the relations of DeRemer and Pennello, "Efficient computation of LALR(1)
//! look-ahead sets" (1982).
//!
//! Two things differ from the paper. `Read(p, A)` depends only on the state that the transition
//! leads to, so it is kept for each state. And `includes` and `lookback`, which go back over the
//! symbols of a rule, do so one symbol at a time, through a node for each kernel stem. Rules and
//! paths then share their steps, no relation is stored, and every kernel item gets its lookaheads.
//!
//! Lark's `includes` has more pairs than the paper's. From a state with a goto on `A`, it follows
//! the kernel items of `A` as well as those that closure adds. For [`Construction::Lark`], each kernel
//! stem gets a second node for what it passes on in this way, and does not reduce on.

use rustc_hash::FxHashMap;

use super::lr0::Lr0;
use super::rows::Predecessors;
use super::stems::StemId;
use crate::conventions::Construction;
use crate::sets::{Budget, Digraph, SetId, SetPool, bytes_of};
use crate::{Analysis, LimitError, NonterminalId, StateId, TerminalId};

/// For each state, the terminals that it can shift next, perhaps after empty reductions: the
/// closure of `DR` under `reads`.
pub(super) fn read_sets(
    lr0: &Lr0,
    analysis: &Analysis,
    pool: &mut SetPool,
    budget: Budget,
) -> Result<Vec<SetId>, LimitError> {
    let transitions = &lr0.transitions;
    let direct: Vec<SetId> = (transitions.states())
        .map(|state| pool.intern(transitions.shifts.row(state).symbols))
        .collect();
    Digraph::default().solve(direct.len(), pool, budget, |state, parts| {
        parts.add_set(direct[state]);
        for (nonterminal, target) in transitions.gotos.row(StateId::new(state)).iter() {
            if analysis.is_nullable(NonterminalId::new(nonterminal)) {
                parts.add_node(target.index());
            }
        }
    })
}

/// Where a stem stands in a state.
#[derive(Clone, Copy)]
pub(super) enum Place {
    /// At this index of the kernel.
    Kernel(usize),
    /// In the closure, as the root of the nonterminal with this index among the state's gotos.
    Closure(usize),
}

impl Lr0 {
    /// Finds a stem that the state is known to hold.
    #[inline]
    pub(super) fn place(&self, state: StateId, stem: StemId) -> Place {
        // The root of `S'` is the only one in a kernel.
        let place = if (1..self.stems.roots()).contains(&stem.0) {
            let gotos = self.transitions.gotos.row(state).symbols;
            gotos.rank(stem.0 as usize).map(Place::Closure)
        } else {
            let kernel = self.kernels.of(state);
            kernel.binary_search(&stem).ok().map(Place::Kernel)
        };
        place.expect("a state holds the parents of its successors' kernels")
    }

    /// The stems of `state` that pass their lookaheads on to the nonterminal that leads to `target`.
    #[inline]
    pub(super) fn includes(&self, state: StateId, target: StateId) -> impl Iterator<Item = Place> {
        let kernel = self.kernels.of(target).iter().map(|&s| self.stems.get(s));
        let passing = kernel.filter(|stem| stem.has_nullable_rest);
        passing.map(move |stem| self.place(state, stem.parent))
    }
}

/// The lookaheads of every stem of every state.
pub(super) struct Lookaheads {
    /// Those of all kernels, end to end; then `Follow(p, A)` for all gotos.
    sets: Vec<SetId>,
    goto_starts: Vec<usize>,
}

impl Lookaheads {
    pub(super) fn new(
        lr0: &Lr0,
        reads: &[SetId],
        construction: Construction,
        pool: &mut SetPool,
        budget: Budget,
    ) -> Result<Self, LimitError> {
        let (transitions, kernel_stems) = (&lr0.transitions, lr0.kernels.all());
        let mut goto_starts = Vec::new();
        let mut count = kernel_stems.len();
        for state in transitions.states() {
            goto_starts.push(count);
            count += transitions.gotos.row(state).symbols.len();
        }
        let budget = budget.spend(count * size_of::<StateId>())?;
        let budget = budget.spend(Predecessors::bytes_for(transitions))?;
        let mut owners = Vec::with_capacity(count);
        for state in transitions.states() {
            owners.extend(lr0.kernels.of(state).iter().map(|_| state));
        }
        for state in transitions.states() {
            owners.extend(transitions.gotos.row(state).targets().iter().map(|_| state));
        }
        let predecessors = Predecessors::new(transitions);
        let mut twins = Twins::default();
        let end = pool.of_ascending([TerminalId::END.index()]);
        let node = |state: StateId, place| match place {
            Place::Kernel(index) => lr0.kernels.start(state) + index,
            Place::Closure(index) => goto_starts[state.index()] + index,
        };
        let second_nodes = match construction {
            Construction::Textbook => 0,
            Construction::Lark => kernel_stems.len(),
        };
        let second = |state, place| match place {
            Place::Kernel(_) if second_nodes > 0 => Some(count + node(state, place)),
            _ => None,
        };
        let sets =
            Digraph::default().solve(count + second_nodes, pool, budget, |current, parts| {
                if let Some(first) = current.checked_sub(count) {
                    let (state, stem) = (owners[first], kernel_stems[first]);
                    let root = lr0.stems.root(stem).0 as usize;
                    let goto = transitions.gotos.row(state).symbols.rank(root);
                    let parent = lr0.stems.get(stem).parent;
                    let sources = predecessors.of(state).iter();
                    let inherited = sources.filter_map(|&it| second(it, lr0.place(it, parent)));
                    let own = goto.map(|index| node(state, Place::Closure(index)));
                    return inherited.chain(own).for_each(|part| parts.add_node(part));
                }
                let state = owners[current];
                match kernel_stems.get(current) {
                    Some(StemId(0)) => parts.add_set(end),
                    Some(&stem) => {
                        let parent = lr0.stems.get(stem).parent;
                        let sources = predecessors.of(state);
                        if let Some(twin) = twins.earlier(state, sources, parent, current) {
                            return parts.add_node(twin);
                        }
                        for &source in sources {
                            parts.add_node(node(source, lr0.place(source, parent)));
                        }
                    }
                    None => {
                        let index = current - goto_starts[state.index()];
                        let target = transitions.gotos.row(state).targets()[index];
                        parts.add_set(reads[target.index()]);
                        for place in lr0.includes(state, target) {
                            parts.add_node(node(state, place));
                            second(state, place)
                                .into_iter()
                                .for_each(|part| parts.add_node(part));
                        }
                    }
                }
            })?;
        Ok(Self { sets, goto_starts })
    }

    pub(super) fn get(&self, lr0: &Lr0, state: StateId, place: Place) -> SetId {
        self.sets[match place {
            Place::Kernel(index) => lr0.kernels.start(state) + index,
            Place::Closure(index) => self.goto_starts[state.index()] + index,
        }]
    }

    pub(super) fn bytes(&self) -> usize {
        bytes_of(&self.sets) + bytes_of(&self.goto_starts)
    }
}

/// Kernel stems with the same parent, in states with the same predecessors, have the same lookaheads.
/// In a dense grammar thousands of states share thousands of predecessors, so only one twin visits them.
#[derive(Default)]
struct Twins<'a> {
    lists: FxHashMap<&'a [StateId], usize>,
    list_of: FxHashMap<StateId, usize>,
    nodes: FxHashMap<(usize, StemId), usize>,
}

impl<'a> Twins<'a> {
    /// With fewer predecessors, visiting them is cheaper than a look-up.
    const FEWEST_SOURCES: usize = 16;

    fn earlier(
        &mut self,
        state: StateId,
        sources: &'a [StateId],
        parent: StemId,
        node: usize,
    ) -> Option<usize> {
        if sources.len() < Self::FEWEST_SOURCES {
            return None;
        }
        let list = *self.list_of.entry(state).or_insert_with(|| {
            let fresh = self.lists.len();
            *self.lists.entry(sources).or_insert(fresh)
        });
        let first = *self.nodes.entry((list, parent)).or_insert(node);
        (first != node).then_some(first)
    }
}
