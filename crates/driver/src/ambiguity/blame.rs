//! Whether a tool loses a sentence by one particular choice.
//!
//! A rejected sentence may pass many settled conflicts, such as a harmless dangling `else`. The one to
//! blame is where the dropped action could still lead to a parse, and the kept one cannot, whatever is
//! chosen later.

use std::collections::{BTreeMap, BTreeSet};

use forkline_table::{Action, RuleId, StateId, Table, TerminalId};

use super::clashes::next_action;
use super::pairs::Seed;

/// Runs a tool's table beside the table before its choices.
pub(super) struct Blame<'t> {
    pub(super) table: &'t Table,
    pub(super) settled: &'t Table,
    pub(super) steps: u64,
}

impl Blame<'_> {
    /// The seed whose choice loses `sentence`, and how many terminals come before that choice.
    pub(super) fn find(
        &mut self,
        seeds: &[Seed],
        sentence: &[TerminalId],
    ) -> Option<(Seed, usize)> {
        let input = [sentence, &[TerminalId::END]].concat();
        let mut stack = vec![StateId::START];
        for (at, &terminal) in input.iter().enumerate() {
            let mut chance = None;
            let mut visits = Visits::default();
            loop {
                self.steps += 1;
                let state = *stack.last()?;
                if visits.repeats(stack.len(), state) {
                    // The tool reduces for ever, and a dropped action may have been the way out.
                    return chance;
                }
                let kept = self.settled.actions(state, terminal).next()?;
                for dropped in self.table.actions(state, terminal).filter(|&it| it != kept) {
                    let clash = Some((terminal, [kept, dropped].map(next_action)));
                    let seed = seeds
                        .iter()
                        .find(|it| it.state == state && it.clash == clash);
                    if let Some(&seed) = seed
                        && self.can_accept(&stack, dropped, &input[at..])
                    {
                        if !self.can_accept(&stack, kept, &input[at..]) {
                            return Some((seed, at));
                        }
                        chance = Some((seed, at));
                    }
                }
                match kept {
                    Action::Shift(target) => {
                        stack.push(target);
                        break;
                    }
                    Action::Reduce(rule) => self.reduce(&mut stack, rule)?,
                    _ => return None,
                }
            }
        }
        None
    }

    fn reduce(&self, stack: &mut Vec<StateId>, rule: RuleId) -> Option<()> {
        let rule = self.table.grammar().rule(rule);
        stack.truncate(stack.len().checked_sub(rule.rhs().len())?);
        stack.push(self.table.goto(*stack.last()?, rule.lhs())?);
        Some(())
    }

    /// Whether some parse of `input` starts with this stack and action. The drivers cannot start from a
    /// given stack, so this is a plain GLR recogniser of its own.
    fn can_accept(&mut self, stack: &[StateId], first: Action, mut input: &[TerminalId]) -> bool {
        let mut stack = stack.to_vec();
        match first {
            Action::Shift(target) => {
                stack.push(target);
                input = &input[1..];
            }
            Action::Reduce(rule) if self.reduce(&mut stack, rule).is_none() => return false,
            Action::Reduce(_) => {}
            _ => return true,
        }
        let node =
            |(index, &state): (usize, _)| (state, index.checked_sub(1).into_iter().collect());
        let mut graph = Graph {
            nodes: stack.iter().enumerate().map(node).collect(),
            level: BTreeMap::from([(stack[stack.len() - 1], stack.len() - 1)]),
        };
        for &terminal in input {
            while self.reduce_level(&mut graph, terminal) {}
            for (state, node) in std::mem::take(&mut graph.level) {
                for action in self.table.actions(state, terminal) {
                    match action {
                        Action::Shift(target) => _ = graph.link(target, node),
                        Action::Reduce(_) => {}
                        _ => return true,
                    }
                }
            }
        }
        false
    }

    /// Makes each reduction of the top level once, and says whether that added an edge.
    fn reduce_level(&mut self, graph: &mut Graph, terminal: TerminalId) -> bool {
        let mut has_grown = false;
        for (state, node) in graph.level.clone() {
            for action in self.table.actions(state, terminal) {
                let Action::Reduce(rule) = action else {
                    continue;
                };
                let rule = self.table.grammar().rule(rule);
                let mut bases = BTreeSet::from([node]);
                for _ in rule.rhs() {
                    bases = bases
                        .iter()
                        .flat_map(|&it| &graph.nodes[it].1)
                        .copied()
                        .collect();
                }
                for base in bases {
                    self.steps += 1;
                    if let Some(target) = self.table.goto(graph.nodes[base].0, rule.lhs()) {
                        has_grown |= graph.link(target, base);
                    }
                }
            }
        }
        has_grown
    }
}

/// The tops of a deterministic parser's stack since its last shift, as far as what lay below them
/// still does. Each has its height, its state, and whether it is itself still on the stack.
#[derive(Default)]
struct Visits(Vec<(usize, StateId, bool)>);

impl Visits {
    /// Records a new top, and says whether the parser is bound to come to it again and again.
    fn repeats(&mut self, height: usize, state: StateId) -> bool {
        self.0.retain(|visit| visit.0 <= height);
        let mut repeats = false;
        for (at, earlier, stays) in &mut self.0 {
            *stays &= *at < height;
            repeats |= *earlier == state && (*stays || *at == height);
        }
        self.0.push((height, state, true));
        repeats
    }
}

/// A graph-structured stack.
struct Graph {
    /// Each node's state, and the nodes below it.
    nodes: Vec<(StateId, BTreeSet<usize>)>,
    /// The top nodes.
    level: BTreeMap<StateId, usize>,
}

impl Graph {
    /// Puts `state` on top of `below`, and says whether that edge is new.
    fn link(&mut self, state: StateId, below: usize) -> bool {
        let node = *self.level.entry(state).or_insert_with(|| {
            self.nodes.push((state, BTreeSet::new()));
            self.nodes.len() - 1
        });
        self.nodes[node].1.insert(below)
    }
}
