//! Right-linear rules for an automaton without cycles.
//!
//! Paths are written out whole while that is small, which costs no reduction. Elsewhere a state gets
//! a helper, its *tail*, which derives all that can follow it.

use rustc_hash::FxHashMap;

use super::dfa::State;
use super::{Body, Child, PrecedenceSource, Writer};
use crate::{LimitError, NonterminalId, Precedence};

/// The most paths from one state that are written into the rules that reach it.
const INLINED_PATHS: usize = 8;
/// The most symbols that are copied to spare one state its tail.
const COPIED_SYMBOLS: usize = 48;
/// The fewest edges that are shared with a later state instead of being repeated.
const SHARED_EDGES: usize = 6;

/// A state, with the choices made for it. An edge without a child reads nothing.
struct Plan {
    accepts: bool,
    edges: Vec<(Option<Child>, usize)>,
    has_tail: bool,
}

/// The tails made so far. A rule takes the precedence of its last terminal, which may lie before
/// the tail, so a state has one tail for each precedence that reaches it.
#[derive(Default)]
struct Tails {
    helpers: FxHashMap<(usize, Option<Precedence>), NonterminalId>,
    unwritten: Vec<(usize, Option<Precedence>)>,
}

impl Writer<'_> {
    pub(super) fn right_linear(
        &mut self,
        states: &[State],
        source: PrecedenceSource,
    ) -> Result<Vec<Body>, LimitError> {
        let plans = plan(states);
        let mut tails = Tails::default();
        let bodies = self.paths(&plans, (plans.len() - 1, None), &mut tails);
        while let Some(key) = tails.unwritten.pop() {
            for body in self.paths(&plans, key, &mut tails) {
                self.add_helper_rule(tails.helpers[&key], &body, source)?;
            }
        }
        Ok(bodies)
    }

    /// Every path from a state, up to its end or the first tail.
    fn paths(
        &mut self,
        plans: &[Plan],
        (from, precedence): (usize, Option<Precedence>),
        tails: &mut Tails,
    ) -> Vec<Body> {
        let mut bodies = Vec::new();
        let children = Vec::new();
        let empty = Body {
            children,
            precedence,
        };
        let mut pending = vec![(from, empty)];
        while let Some((state, mut body)) = pending.pop() {
            let plan = &plans[state];
            if plan.has_tail && state != from {
                let key = (state, body.precedence);
                let tail = *tails.helpers.entry(key).or_insert_with(|| {
                    tails.unwritten.push(key);
                    self.new_helper()
                });
                body.children.push(Child::kept(tail));
                bodies.push(body);
                continue;
            }
            if plan.accepts {
                bodies.push(body.clone());
            }
            let copies = std::iter::repeat_n(body, plan.edges.len());
            for (&(child, target), mut longer) in plan.edges.iter().rev().zip(copies) {
                if let Some(child) = child {
                    self.push_child(&mut longer, child);
                }
                pending.push((target, longer));
            }
        }
        bodies
    }
}

fn plan(states: &[State]) -> Vec<Plan> {
    let mut plans: Vec<Plan> = states.iter().map(|s| share_edges(s, states)).collect();
    let mut arrivals = vec![0_usize; plans.len()];
    for &(_, target) in plans.iter().flat_map(|plan| &plan.edges) {
        arrivals[target] += 1;
    }
    // The paths and symbols that each state adds to a rule that reaches it.
    let mut sizes: Vec<(usize, usize)> = Vec::with_capacity(plans.len());
    for (plan, arrivals) in plans.iter_mut().zip(arrivals) {
        let (mut paths, mut symbols) = (usize::from(plan.accepts), 0);
        for &(_, target) in &plan.edges {
            paths += sizes[target].0;
            symbols += sizes[target].0 + sizes[target].1;
        }
        let copied = symbols.saturating_mul(arrivals.saturating_sub(1));
        plan.has_tail = paths > INLINED_PATHS || symbols > 1 && copied > COPIED_SYMBOLS;
        sizes.push(if plan.has_tail {
            (1, 1)
        } else {
            (paths, symbols)
        });
    }
    plans
}

/// In a row of options, each state has all the edges of the next. An empty edge to that state in
/// their place keeps the rules linear in the row's length.
fn share_edges(state: &State, states: &[State]) -> Plan {
    let widest = state
        .edges
        .iter()
        .map(|&(_, target)| target)
        .max_by_key(|&target| states[target].edges.len());
    let has = |state: &State, edge| state.edges.binary_search(edge).is_ok();
    let shared = widest.filter(|&target| {
        let later = &states[target];
        later.edges.len() >= SHARED_EDGES
            && (state.accepts || !later.accepts)
            && later.edges.iter().all(|edge| has(state, edge))
    });
    let later = shared.map(|target| &states[target]);
    let own_edges = state
        .edges
        .iter()
        .filter(|edge| !later.is_some_and(|later| has(later, edge)));
    Plan {
        accepts: state.accepts && !later.is_some_and(|later| later.accepts),
        edges: own_edges
            .map(|&(child, target)| (Some(child), target))
            .chain(shared.map(|target| (None, target)))
            .collect(),
        has_tail: false,
    }
}
