//! Comparing sequences of choices.
//!
//! Two trees are walked side by side, and a subtree that both have next is passed over whole. A node with
//! several alternatives is settled when a walk first comes to it, by more such walks.

use std::cmp::Ordering;

use forkline_table::Grammar;
use rustc_hash::FxHashMap;

use super::parts::{Part, push_entry, push_packed};
use crate::forest::sppf::{NodeId, PackedNode, Sppf, Stored};

/// Only recent pairs are asked about again.
const MOST_REMEMBERED: usize = 1 << 14;

/// How two sequences compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    /// They differ at some choice.
    Ordered(Ordering),
    /// The one on this side ends where the other goes on with a choice of this rank.
    Prefix {
        side: usize,
        next: u32,
    },
    Unknown,
}

impl Relation {
    fn mirrored(self) -> Self {
        match self {
            Self::Ordered(order) => Self::Ordered(order.reverse()),
            Self::Prefix { side, next } => Self::Prefix {
                side: 1 - side,
                next,
            },
            Self::Unknown => self,
        }
    }
}

/// A node that is being settled, by comparing the least of its alternatives so far with the next.
#[derive(Clone, Copy, Debug)]
struct Contest {
    node: NodeId,
    dot: u32,
    least: u32,
    rival: u32,
    /// How many parts on each side belong to the comparisons that wait for this one.
    floors: [usize; 2],
}

enum Progress {
    Done(Relation),
    /// It needs the least alternative of this node, which has this dot.
    Waits(NodeId, u32),
}

/// The least alternatives of the nodes of one forest without loops, found as they are needed.
#[derive(Debug, Default)]
pub(crate) struct Least {
    /// For each symbol node with a choice, the index of its least packed node.
    known: Vec<Option<u32>>,
    /// For pairs of nodes. A list that has grown since it was last compared is then not walked down again.
    relations: FxHashMap<[NodeId; 2], Relation>,
    /// What is left of the two sides.
    sides: [Vec<Part>; 2],
    /// Each waits for the one above it.
    contests: Vec<Contest>,
    /// The parts that were looked at.
    pub(crate) steps: u64,
}

impl Least {
    pub(crate) fn clear(&mut self) {
        self.known.clear();
        self.relations.clear();
    }

    /// Compares two nodes that start at one place in the input.
    pub(crate) fn compare_nodes(
        &mut self,
        grammar: &Grammar,
        sppf: &Sppf,
        [first, second]: [NodeId; 2],
    ) -> Relation {
        if let Some(&known) = self.relations.get(&[first, second]) {
            return known;
        }
        let relation = self.compare(grammar, sppf, [&[Part::node(first)], &[Part::node(second)]]);
        if self.relations.len() >= MOST_REMEMBERED {
            self.relations.clear();
        }
        self.relations.insert([first, second], relation);
        self.relations.insert([second, first], relation.mirrored());
        relation
    }

    /// Compares two sequences that start at one place in the input, each given with its last part first.
    pub(crate) fn compare(
        &mut self,
        grammar: &Grammar,
        sppf: &Sppf,
        sides: [&[Part]; 2],
    ) -> Relation {
        for (own, side) in self.sides.iter_mut().zip(sides) {
            side.clone_into(own);
        }
        loop {
            match self.walk(grammar, sppf, [0, 0]) {
                Progress::Done(relation) => return relation,
                Progress::Waits(node, dot) => self.settle(grammar, sppf, node, dot),
            }
        }
    }

    /// A symbol node's least packed node, if that is known.
    #[inline(always)]
    pub(super) fn packed(&self, sppf: &Sppf, node: NodeId) -> Option<PackedNode> {
        let all = sppf.packed_nodes(node);
        match all.stored() {
            Some(&[only]) => Some(only),
            _ if all.len() == 1 => Some(all.get(0)),
            _ => Some(all.get((*self.known.get(node.index())?)? as usize)),
        }
    }

    /// A symbol node's least packed node.
    pub(super) fn settled(
        &mut self,
        grammar: &Grammar,
        sppf: &Sppf,
        node: NodeId,
        dot: u32,
    ) -> PackedNode {
        loop {
            match self.packed(sppf, node) {
                Some(packed) => return packed,
                None => self.settle(grammar, sppf, node, dot),
            }
        }
    }

    fn settle(&mut self, grammar: &Grammar, sppf: &Sppf, node: NodeId, dot: u32) {
        self.known.resize(sppf.nodes.len(), None);
        self.begin(grammar, sppf, (node, dot), [0, 1]);
        while let Some(&Contest {
            node,
            dot,
            least,
            rival,
            floors,
        }) = self.contests.last()
        {
            let least = match self.walk(grammar, sppf, floors) {
                Progress::Done(Relation::Ordered(Ordering::Greater)) => rival,
                Progress::Done(_) => least,
                Progress::Waits(below, dot) => {
                    self.begin(grammar, sppf, (below, dot), [0, 1]);
                    continue;
                }
            };
            self.contests.pop();
            self.sides[0].truncate(floors[0]);
            self.sides[1].truncate(floors[1]);
            match rival as usize + 1 < sppf.packed_nodes(node).len() {
                true => self.begin(grammar, sppf, (node, dot), [least, rival + 1]),
                false => self.known[node.index()] = Some(least),
            }
        }
    }

    fn begin(
        &mut self,
        grammar: &Grammar,
        sppf: &Sppf,
        (node, dot): (NodeId, u32),
        [least, rival]: [u32; 2],
    ) {
        let floors = [self.sides[0].len(), self.sides[1].len()];
        self.contests.push(Contest {
            node,
            dot,
            least,
            rival,
            floors,
        });
        for (side, index) in self.sides.iter_mut().zip([least, rival]) {
            push_packed(
                grammar,
                sppf.packed_nodes(node).get(index as usize),
                dot,
                side,
            );
        }
    }

    /// Goes on with the comparison whose parts lie above `floors`.
    fn walk(&mut self, grammar: &Grammar, sppf: &Sppf, floors: [usize; 2]) -> Progress {
        use Part::{Choice, Node, Unknown};
        loop {
            self.steps += 1;
            let next = |side: usize| self.sides[side][floors[side]..].last().copied();
            let (side, node, dot) = match (next(0), next(1)) {
                (Some(Unknown), _) | (_, Some(Unknown)) | (None, None) => {
                    return Progress::Done(Relation::Unknown);
                }
                (first, second) if first == second => {
                    self.sides[0].pop();
                    self.sides[1].pop();
                    continue;
                }
                (Some(Choice(first)), Some(Choice(second))) => {
                    return Progress::Done(Relation::Ordered(first.cmp(&second)));
                }
                (None, Some(Choice(next))) => {
                    return Progress::Done(Relation::Prefix { side: 0, next });
                }
                (Some(Choice(next)), None) => {
                    return Progress::Done(Relation::Prefix { side: 1, next });
                }
                (Some(Node(first, first_dot)), Some(Node(second, second_dot))) => {
                    if let Some(relation) = self.recall([first, second], floors) {
                        return Progress::Done(relation);
                    }
                    // The shorter node may be a part of the longer.
                    match sppf.end(first) < sppf.end(second) {
                        true => (1, second, second_dot),
                        false => (0, first, first_dot),
                    }
                }
                (Some(Node(first, dot)), _) => (0, first, dot),
                (_, Some(Node(second, dot))) => (1, second, dot),
            };
            if node.is_symbol() {
                let Some(packed) = self.packed(sppf, node) else {
                    return Progress::Waits(node, dot);
                };
                self.sides[side].pop();
                push_packed(grammar, packed, dot, &mut self.sides[side]);
            } else {
                self.sides[side].pop();
                if let Stored::Rule(rule) = sppf.get(node) {
                    push_entry(grammar, sppf, node, rule, &mut self.sides[side]);
                }
            }
        }
    }

    /// The end of a comparison that has these nodes next, if their relation is known and enough to tell.
    #[inline]
    fn recall(&self, nodes: [NodeId; 2], floors: [usize; 2]) -> Option<Relation> {
        let relation = *self.relations.get(&nodes)?;
        let Relation::Prefix { side, next } = relation else {
            return (relation != Relation::Unknown).then_some(relation);
        };
        match self.sides[side][floors[side]..] {
            [_] => Some(relation),
            [.., Part::Choice(own), _] if own != next => {
                let ordered = Relation::Ordered(own.cmp(&next));
                Some(if side == 0 {
                    ordered
                } else {
                    ordered.mirrored()
                })
            }
            _ => None,
        }
    }
}
