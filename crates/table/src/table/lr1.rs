//! The canonical LR(1) automaton, as the LR(0) automaton unfolded.
//!
//! A state is an LR(0) state, its *core*, with a set of lookaheads for each kernel stem. Cores already
//! know their closures and transitions, so only the lookaheads are worked out here.

use super::lalr::Place;
use super::lr0::Lr0;
use super::rows::{Row, Rows, Transitions};
use super::states::States;
use crate::sets::{Budget, Digraph, Interner, SetId, SetPool};
use crate::{Limit, LimitError, Limits, StateId, TerminalId};

pub(super) fn unfold(
    lr0: &Lr0,
    reads: &[SetId],
    pool: &mut SetPool,
    limits: &Limits,
    budget: Budget,
) -> Result<(States, Transitions), LimitError> {
    // A key is the core and then the kernel's sets; its id is the state's number.
    let mut keys = Interner::<u32>::new();
    let end = pool.of_ascending([TerminalId::END.index()]);
    keys.intern(&[StateId::START.index() as u32, end.0]);
    let (mut states, mut transitions) = (States::new(), Transitions::new());
    let mut digraph = Digraph::default();
    let (mut kernel, mut key) = (Vec::new(), Vec::new());
    while states.len() < keys.len() {
        let budget = budget.spend(keys.bytes() + states.bytes() + transitions.bytes())?;
        budget.spend(pool.bytes())?;
        let current = keys.get(states.len() as u32);
        let core = StateId::new(current[0] as usize);
        kernel.clear();
        kernel.extend(current[1..].iter().map(|&set| SetId(set)));
        let gotos = lr0.transitions.gotos.row(core);
        let targets = gotos.targets();
        let closure = digraph.solve(targets.len(), pool, budget, |index, parts| {
            parts.add_set(reads[targets[index].index()]);
            for place in lr0.includes(core, targets[index]) {
                match place {
                    Place::Kernel(index) => parts.add_set(kernel[index]),
                    Place::Closure(index) => parts.add_node(index),
                }
            }
        })?;
        let lookaheads = |place| match place {
            Place::Kernel(index) => kernel[index],
            Place::Closure(index) => closure[index],
        };
        let mut unfold_row = |row: Row<'_>, rows: &mut Rows| {
            for (symbol, target) in row.iter() {
                let stems = lr0.kernels.of(target).iter();
                let parents = stems.map(|&stem| lr0.place(core, lr0.stems.get(stem).parent));
                key.clear();
                key.push(target.index() as u32);
                key.extend(parents.map(|place| lookaheads(place).0));
                rows.push(symbol, StateId::new(keys.intern(&key) as usize));
            }
        };
        unfold_row(gotos, &mut transitions.gotos);
        unfold_row(lr0.transitions.shifts.row(core), &mut transitions.shifts);
        transitions.end_state();
        states.push(lr0, core, |_, place| lookaheads(place));
        limits.check(Limit::Lr1States, keys.len() as u64)?;
    }
    transitions.freeze();
    Ok((states, transitions))
}
