//! The readings that the chart has found, in that order, and Lark's choice among them.

use std::cmp::Reverse;
use std::num::NonZeroU32;
use std::ops::Range;

use forkline_table::conventions::{Expansion, TokenChoice};
use forkline_table::{Grammar, Limit, LimitError, Limits, NonterminalId, Table};

use super::earley::Step;
use crate::forest::sppf::{self, Entry, Sppf};
use crate::{Token, interrupt};

/// A nonterminal over a stretch of input, or the first symbols of a rule over one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct NodeId(NonZeroU32);

impl NodeId {
    pub(super) fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Child {
    Nothing,
    Token(u32),
    Node(NodeId),
}

/// One way to derive a node.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub(super) node: NodeId,
    /// The place of its rule among the nonterminal's expansions.
    order: u32,
    /// The symbols before the last.
    head: Option<NodeId>,
    last: Child,
}

impl Reading {
    pub(super) fn new(node: NodeId, order: u32, head: Option<NodeId>, last: Child) -> Self {
        Self {
            node,
            order,
            head,
            last,
        }
    }

    pub(super) fn children(self) -> [Child; 2] {
        [self.head.map_or(Child::Nothing, Child::Node), self.last]
    }
}

/// A sum of priorities. `None` is the lowest: it stands for a reading that leads back to its own node.
type Priority = Option<i64>;

#[derive(Default)]
pub(super) struct Readings {
    /// Each node's nonterminal; `None` for the first symbols of a rule.
    nodes: Vec<Option<NonterminalId>>,
    /// With their priorities.
    tokens: Vec<(Token, i32)>,
    all: Vec<Reading>,
    /// Once `all` is sorted, where each node's readings start, and where the last one's end.
    starts: Vec<usize>,
    /// Once it is sorted, the node of the whole input.
    root: Option<NodeId>,
}

/// A node on the path of a walk, the reading that it tries, and how many children of that are done.
struct Visit {
    node: NodeId,
    readings: Range<usize>,
    children_done: usize,
    first_step: usize,
}

impl Readings {
    pub(super) fn add_node(&mut self, nonterminal: Option<NonterminalId>) -> NodeId {
        self.nodes.push(nonterminal);
        NodeId(NonZeroU32::MIN.saturating_add(self.nodes.len() as u32 - 1))
    }

    pub(super) fn add_token(&mut self, token: Token, priority: i32) -> Child {
        self.tokens.push((token, priority));
        Child::Token(self.tokens.len() as u32 - 1)
    }

    pub(super) fn add(&mut self, reading: Reading) {
        self.all.push(reading);
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.nodes) + size_of_val(&*self.tokens) + size_of_val(&*self.all)
    }

    /// Puts each node's readings in Lark's order of preference.
    pub(super) fn sorted(mut self, table: &Table, root: NodeId) -> Self {
        self.root = Some(root);
        // The sorts are stable, so ties stay in the order in which they were found.
        self.group_by_node();
        for readings in self
            .all
            .chunk_by_mut(|a, b| a.node == b.node)
            .filter(|it| it.len() > 1)
        {
            interrupt::tick();
            readings.sort_by_key(|it| (it.last == Child::Nothing, it.order));
        }
        if has_priorities(table) {
            self.sort_by_priority(table.grammar(), root);
        }
        self
    }

    /// A counting sort.
    fn group_by_node(&mut self) {
        // Each node's count is two places on, and then its start one, which moves on to be the next one's.
        let mut starts = vec![0; self.nodes.len() + 2];
        self.all
            .iter()
            .for_each(|it| starts[it.node.index() + 2] += 1);
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        for reading in self.all.clone() {
            let next = &mut starts[reading.node.index() + 1];
            self.all[*next] = reading;
            *next += 1;
        }
        self.starts = starts;
    }

    pub(super) fn root(&self) -> NodeId {
        self.root.expect("the readings are sorted")
    }

    pub(super) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn all(&self) -> &[Reading] {
        &self.all
    }

    /// Where a node's readings are in [`all`](Self::all).
    pub(super) fn of(&self, node: NodeId) -> Range<usize> {
        self.starts[node.index()]..self.starts[node.index() + 1]
    }

    pub(super) fn token(&self, index: u32) -> Token {
        self.tokens[index as usize].0
    }

    /// The forest that holds only Lark's derivation.
    pub(super) fn choose(self, grammar: &Grammar, limits: Limits) -> Result<Sppf, LimitError> {
        let mut forest = Sppf::default();
        // The first entry of each finished node that has no parent yet.
        let mut firsts = Vec::new();
        for step in self.first_without_loops(grammar, limits)? {
            let mut first = forest.entries.len() as u32;
            forest.entries.push(match step {
                Step::Shift(token) => Entry::token(token.start, token.end),
                Step::Reduce(rule) => {
                    let children = firsts.len() - grammar.rule(rule).rhs().len();
                    first = firsts.drain(children..).next().unwrap_or(first);
                    Entry::rule(rule.index() as u32, first)
                }
            });
            firsts.push(first);
        }
        // A node's earliest reading has only older nodes under it, so the root has a derivation.
        forest.add_root(&[sppf::NodeId::entry(forest.entries.len() - 1)]);
        Ok(forest)
    }

    fn visit(&self, node: NodeId, first_step: usize) -> Visit {
        Visit {
            node,
            readings: self.of(node),
            children_done: 0,
            first_step,
        }
    }

    pub(super) fn expansion(&self, grammar: &Grammar, reading: Reading) -> Option<Expansion> {
        let nonterminal = grammar.nonterminal(self.nodes[reading.node.index()]?);
        Some(nonterminal.expansions()[reading.order as usize])
    }

    /// A reading's priority is its rule's and its children's together, and a node's is its best reading's.
    /// One walk works them out, children first, so on a loop they depend on where the walk comes in.
    fn sort_by_priority(&mut self, grammar: &Grammar, root: NodeId) {
        let mut priorities: Vec<Priority> = vec![None; self.nodes.len()];
        let mut is_seen = vec![false; self.nodes.len()];
        is_seen[root.index()] = true;
        let mut path = vec![self.visit(root, 0)];
        let mut ranked = Vec::new();
        while let Some(visit) = path.last_mut() {
            let readings = visit.readings.clone();
            if let Some(reading) = self.all[readings.clone()].get(visit.children_done / 2) {
                let child = reading.children()[visit.children_done % 2];
                visit.children_done += 1;
                if let Child::Node(child) = child
                    && !std::mem::replace(&mut is_seen[child.index()], true)
                {
                    path.push(self.visit(child, 0));
                }
                continue;
            }
            interrupt::tick();
            let of_child = |child| match child {
                Child::Nothing => Some(0),
                Child::Token(index) => Some(self.tokens[index as usize].1.into()),
                Child::Node(node) => priorities[node.index()],
            };
            let priority = |reading: Reading| {
                let rule = self
                    .expansion(grammar, reading)
                    .map(|it| grammar.rule(it.rule));
                let [head, last] = reading.children().map(of_child);
                let own = rule.map_or(0, |rule| rule.priority().into());
                Some(head?.saturating_add(last?).saturating_add(own))
            };
            ranked.extend(
                self.all[readings.clone()]
                    .iter()
                    .map(|&it| (priority(it), it)),
            );
            ranked.sort_by_key(|&(priority, it)| (it.last == Child::Nothing, Reverse(priority)));
            priorities[visit.node.index()] = ranked.iter().filter_map(|it| it.0).max();
            for (place, (_, reading)) in readings.zip(ranked.drain(..)) {
                self.all[place] = reading;
            }
            path.pop();
        }
    }

    /// Takes each node's first reading that does not lead back to a node above it.
    pub(super) fn first_without_loops(
        &self,
        grammar: &Grammar,
        limits: Limits,
    ) -> Result<Vec<Step>, LimitError> {
        let (root, mut taken) = (self.root(), Vec::new());
        let mut is_on_path = vec![false; self.nodes.len()];
        is_on_path[root.index()] = true;
        let mut path = vec![self.visit(root, 0)];
        let (mut steps, free_steps) = (0_u64, 8 * self.all.len() as u64);
        while let Some(visit) = path.last_mut() {
            // Shared empty nodes and backtracking can both make the walk exponential.
            steps += 1;
            limits.check(Limit::Expansion, steps.saturating_sub(free_steps))?;
            let reading = self.all[visit.readings.clone()].first().copied();
            let child = reading.and_then(|it| it.children().get(visit.children_done).copied());
            visit.children_done += 1;
            match child {
                Some(Child::Nothing) => {}
                Some(Child::Token(index)) => taken.push(Step::Shift(self.token(index))),
                Some(Child::Node(node)) if is_on_path[node.index()] => visit.try_next(&mut taken),
                Some(Child::Node(node)) => {
                    is_on_path[node.index()] = true;
                    path.push(self.visit(node, taken.len()));
                }
                None => {
                    if let Some(Expansion { written, rule }) =
                        reading.and_then(|it| self.expansion(grammar, it))
                    {
                        let rules = [rule]
                            .into_iter()
                            .chain((written != rule).then_some(written));
                        taken.extend(rules.map(Step::Reduce));
                    }
                    is_on_path[visit.node.index()] = false;
                    path.pop();
                    if let Some(parent) = path.last_mut().filter(|_| reading.is_none()) {
                        parent.try_next(&mut taken);
                    }
                }
            }
        }
        Ok(taken)
    }
}

impl Visit {
    fn try_next(&mut self, taken: &mut Vec<Step>) {
        taken.truncate(self.first_step);
        self.readings.start += 1;
        self.children_done = 0;
    }
}

/// Without any, Lark does not sum priorities at all, and so does not put loops last.
fn has_priorities(table: &Table) -> bool {
    let (grammar, analysis) = (table.grammar(), table.analysis());
    let is_dynamic = grammar.conventions().token_choice == TokenChoice::EachOrSkip;
    let mut nonterminals = grammar.nonterminals().map(|id| grammar.nonterminal(id));
    let mut terminals = grammar.terminals().map(|id| grammar.terminal(id));
    nonterminals
        .any(|it| it.has_priority() && it.rules().iter().any(|&rule| analysis.is_useful(rule)))
        || is_dynamic && terminals.any(|it| it.priority() != 0 && it.pattern().is_some())
}
