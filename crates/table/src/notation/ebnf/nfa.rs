//! Thompson's automaton for an expression, and the test for its ambiguity.

use rustc_hash::FxHashSet;

use super::{Budget, Child, Count, Expr};
use crate::{LimitError, Symbol};

/// An index into [`Nfa::nodes`]. What is written earlier has the larger one.
pub(super) type NodeId = usize;

/// The node that accepts.
pub(super) const END: NodeId = 0;

/// Steps after which [`Nfa::is_unambiguous`] gives up.
const AMBIGUITY_STEPS: usize = 200_000;

enum Node {
    End,
    Read(Child, NodeId),
    Split(Vec<NodeId>),
}

/// How long repetitions are built.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum LongCounts {
    Exact,
    /// As `*` or `+`: small, and ambiguous whenever the exact automaton is.
    Unbounded,
}

pub(super) struct Nfa {
    nodes: Vec<Node>,
    pub(super) start: NodeId,
}

/// What can happen next without reading.
pub(super) struct Closure {
    /// The nodes that read or accept, ascending.
    pub(super) nodes: Vec<NodeId>,
    pub(super) steps: usize,
    /// Whether two paths led to one node.
    merged: bool,
}

impl Nfa {
    pub(super) fn new(
        expr: &Expr,
        counts: LongCounts,
        budget: &mut Budget,
    ) -> Result<Self, LimitError> {
        let mut nfa = Self {
            nodes: vec![Node::End],
            start: END,
        };
        nfa.start = nfa.build(expr, END, counts, budget)?;
        Ok(nfa)
    }

    /// The node from which `expr` leads to `next`.
    fn build(
        &mut self,
        expr: &Expr,
        next: NodeId,
        counts: LongCounts,
        budget: &mut Budget,
    ) -> Result<NodeId, LimitError> {
        budget.spend(1)?;
        let mut entry = next;
        match expr {
            Expr::Child(child) => entry = self.add(Node::Read(*child, next)),
            Expr::Sequence(parts) => {
                for part in parts.iter().rev() {
                    entry = self.build(part, entry, counts, budget)?;
                }
            }
            Expr::Choice(branches) => {
                let mut entries = Vec::with_capacity(branches.len());
                for branch in branches.iter().rev() {
                    entries.push(self.build(branch, next, counts, budget)?);
                }
                entry = self.add(Node::Split(entries));
            }
            Expr::Any(_) | Expr::Lazy(..) | Expr::Optional(..) => unreachable!("it is simplified"),
            Expr::Repeat(body, count) => {
                let Count { min, max } = match counts {
                    LongCounts::Unbounded if count.is_long() && count.min == 0 => Count::STAR,
                    LongCounts::Unbounded if count.is_long() => Count::PLUS,
                    _ => *count,
                };
                let mut copies = min;
                if let Some(max) = max {
                    for _ in min..max {
                        let copy = self.build(body, entry, counts, budget)?;
                        entry = self.add(Node::Split(vec![copy, next]));
                    }
                } else {
                    let again = self.add(Node::End);
                    let copy = self.build(body, again, counts, budget)?;
                    self.nodes[again] = Node::Split(vec![copy, next]);
                    entry = if min == 0 { again } else { copy };
                    copies = min.saturating_sub(1);
                }
                for _ in 0..copies {
                    entry = self.build(body, entry, counts, budget)?;
                }
            }
        }
        Ok(entry)
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The child that each of these nodes reads, and where it then goes.
    pub(super) fn reads(&self, nodes: &[NodeId]) -> impl Iterator<Item = (Child, NodeId)> {
        nodes.iter().filter_map(|&node| match self.nodes[node] {
            Node::Read(child, next) => Some((child, next)),
            _ => None,
        })
    }

    /// For each symbol that is both dropped and kept, the way that it is written first.
    pub(super) fn preferred_children(&self) -> FxHashSet<Child> {
        let (mut seen, mut preferred) = (FxHashSet::default(), FxHashSet::default());
        for node in self.nodes.iter().rev() {
            if let Node::Read(child, _) = *node {
                let twin = Child {
                    dropped: !child.dropped,
                    ..child
                };
                if seen.insert(child) && seen.contains(&twin) {
                    preferred.insert(twin);
                }
            }
        }
        preferred
    }

    pub(super) fn closure(&self, from: &[NodeId]) -> Closure {
        let mut closure = Closure {
            nodes: Vec::new(),
            steps: 0,
            merged: false,
        };
        let mut seen = FxHashSet::default();
        let mut pending = from.to_vec();
        while let Some(node) = pending.pop() {
            closure.steps += 1;
            match &self.nodes[node] {
                _ if !seen.insert(node) => closure.merged = true,
                Node::Split(targets) => pending.extend(targets),
                Node::End | Node::Read(..) => closure.nodes.push(node),
            }
        }
        closure.nodes.sort_unstable();
        closure
    }

    /// Whether it is proved that no sequence of symbols has two paths.
    ///
    /// Two paths over one sequence part somewhere and meet again, at [`END`] if not before, so it
    /// is enough to walk pairs of nodes in step and look for a meeting.
    pub(super) fn is_unambiguous(&self) -> bool {
        let mut seen = FxHashSet::from_iter([(self.start, self.start)]);
        let mut pending = vec![(self.start, self.start)];
        let mut steps = 0;
        while let Some((left, right)) = pending.pop() {
            let pair = [left, right];
            let closure = self.closure(&pair[usize::from(left == right)..]);
            if closure.merged {
                return false;
            }
            steps += closure.steps;
            let [left_reads, right_reads] = pair.map(|node| self.sorted_reads(node));
            for &(symbol, left_node, left_next) in &left_reads {
                let first = right_reads.partition_point(|read| read.0 < symbol);
                let matching = right_reads[first..].iter();
                for &(_, right_node, right_next) in matching.take_while(|read| read.0 == symbol) {
                    steps += 1;
                    if steps > AMBIGUITY_STEPS || left_node != right_node && left_next == right_next
                    {
                        return false;
                    }
                    if seen.insert((left_next, right_next)) {
                        pending.push((left_next, right_next));
                    }
                }
            }
        }
        true
    }

    /// The symbol, the node and its successor for each read that `from` leads to.
    fn sorted_reads(&self, from: NodeId) -> Vec<(Symbol, NodeId, NodeId)> {
        let mut reads = Vec::new();
        for node in self.closure(&[from]).nodes {
            if let Node::Read(child, next) = self.nodes[node] {
                reads.push((child.symbol, node, next));
            }
        }
        reads.sort_unstable();
        reads
    }
}
