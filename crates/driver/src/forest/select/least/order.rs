//! Comparing sequences of choices.
//!
//! Two trees are walked side by side, and a subtree that both have next is passed over whole. A node with
//! several alternatives is settled when a walk first comes to it, by more such walks.

use std::cmp::Ordering;

use forkline_table::Grammar;
use rustc_hash::FxHashMap;

use super::parts::{Head, Part, push_entry, push_packed};
use crate::forest::sppf::{NodeId, PackedNode, Sppf, Stored};

/// The bounds of how many pairs are remembered. In lists only recent ones are asked about again, but a dense
/// forest needs a few for each of its alternatives.
const LEAST_ROOM: usize = 1 << 15;
const MOST_ROOM: usize = 1 << 21;
/// Of the nested pairs at which a walk turns from one side to the other, this many of the outermost are
/// remembered. A later walk down the same two lists, when they have grown, soon comes to one of those.
const MOST_OPEN: usize = 12;
/// A walk of more steps than this is likely going down a list. From then on it also pairs a node with one
/// that stands behind a few choices, so that it can be remembered.
const SHORT_WALK: u64 = 16;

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
    fn mirrored_if(self, is_mirrored: bool) -> Self {
        match self {
            _ if !is_mirrored => self,
            Self::Ordered(order) => Self::Ordered(order.reverse()),
            Self::Prefix { side, next } => Self::Prefix {
                side: 1 - side,
                next,
            },
            Self::Unknown => self,
        }
    }
}

/// Where a comparison's own share of [`Least::sides`] and [`Least::open`] starts. What lies below belongs
/// to those that wait for it.
#[derive(Clone, Copy, Debug, Default)]
struct Floor {
    sides: [usize; 2],
    open: usize,
}

/// A node that is being settled, by comparing the least of its alternatives so far with the next.
#[derive(Clone, Copy, Debug)]
struct Contest {
    node: NodeId,
    dot: u32,
    least: u32,
    rival: u32,
    floor: Floor,
}

/// Two heads that a walk is within. It leaves them when a side gets lower than it was with its node on top.
#[derive(Clone, Copy, Debug)]
struct OpenPair {
    heads: [Head; 2],
    heights: [usize; 2],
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
    /// For pairs of heads, the lower first. A list's first choices lie at the bottom of its left edge, and
    /// this spares the way down.
    relations: FxHashMap<[Head; 2], Relation>,
    /// The alternatives met so far, beyond the first two of each node.
    crowding: usize,
    /// What is left of the two sequences.
    sides: [Vec<Part>; 2],
    open: Vec<OpenPair>,
    /// Each waits for the one above it.
    contests: Vec<Contest>,
    /// The parts that were looked at.
    pub(crate) steps: u64,
}

impl Least {
    pub(crate) fn clear(&mut self) {
        self.known.clear();
        self.relations.clear();
        (self.crowding, self.steps) = (0, 0);
    }

    /// Compares two nodes that start at one place in the input.
    pub(crate) fn compare_nodes(
        &mut self,
        grammar: &Grammar,
        sppf: &Sppf,
        nodes: [NodeId; 2],
    ) -> Relation {
        let heads = nodes.map(Head::bare);
        self.remembered(heads).unwrap_or_else(|| {
            let relation = self.compare(
                grammar,
                sppf,
                [&[Part::node(nodes[0])], &[Part::node(nodes[1])]],
            );
            self.remember(heads, relation);
            relation
        })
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
            match self.walk(grammar, sppf, Floor::default()) {
                Progress::Done(relation) => return self.finish(Floor::default(), relation),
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
        while let Some(&contest) = self.contests.last() {
            let relation = match self.walk(grammar, sppf, contest.floor) {
                Progress::Done(relation) => self.finish(contest.floor, relation),
                Progress::Waits(below, dot) => {
                    self.begin(grammar, sppf, (below, dot), [0, 1]);
                    continue;
                }
            };
            self.contests.pop();
            let Contest {
                node, dot, rival, ..
            } = contest;
            let least = match relation {
                Relation::Ordered(Ordering::Greater) => rival,
                _ => contest.least,
            };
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
        let (sides, open) = (self.heights(), self.open.len());
        let floor = Floor { sides, open };
        self.crowding += usize::from(rival > 1);
        self.contests.push(Contest {
            node,
            dot,
            least,
            rival,
            floor,
        });
        for (side, index) in self.sides.iter_mut().zip([least, rival]) {
            let packed = sppf.packed_nodes(node).get(index as usize);
            push_packed(grammar, packed, dot, side);
        }
    }

    /// Ends a comparison. A choice that decides it decides between all the pairs that it lies within.
    fn finish(&mut self, floor: Floor, relation: Relation) -> Relation {
        if let Relation::Ordered(_) = relation {
            (floor.open..self.open.len())
                .for_each(|it| self.remember(self.open[it].heads, relation));
        }
        self.open.truncate(floor.open);
        self.sides[0].truncate(floor.sides[0]);
        self.sides[1].truncate(floor.sides[1]);
        relation
    }

    #[inline(always)]
    fn heights(&self) -> [usize; 2] {
        [self.sides[0].len(), self.sides[1].len()]
    }

    /// Goes on with the comparison above `floor`.
    fn walk(&mut self, grammar: &Grammar, sppf: &Sppf, floor: Floor) -> Progress {
        use Part::{Choice, Node, Unknown};
        let (mut last_side, short_until) = (None, self.steps + SHORT_WALK);
        loop {
            self.steps += 1;
            let heights = self.heights();
            self.leave_pairs(heights, floor);
            let parts = [0, 1].map(|side| &self.sides[side][floor.sides[side]..]);
            let mut side = match (parts[0].last().copied(), parts[1].last().copied()) {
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
                (Some(Node(..)), _) => 0,
                (_, Some(Node(..))) => 1,
            };
            let (most, mut depth) = (if self.steps > short_until { 4 } else { 0 }, 0);
            if let [Some(first), Some(second)] = parts.map(|parts| Head::of(parts, most)) {
                let heads = [first, second];
                let heights = [0, 1].map(|side| heights[side] - heads[side].depth());
                self.leave_pairs(heights, floor);
                if let Some(relation) = self.recall(heads, floor) {
                    return Progress::Done(relation);
                }
                // The shorter node may be a part of the longer.
                side = usize::from(sppf.end(first.node) < sppf.end(second.node));
                depth = heads[side].depth();
                let turns = last_side.replace(side) != Some(side);
                if turns && self.open.len() < floor.open + MOST_OPEN {
                    self.open.push(OpenPair { heads, heights });
                }
            }
            let place = heights[side] - 1 - depth;
            if let Node(node, dot) = self.sides[side][place] {
                let packed = node.is_symbol().then(|| self.packed(sppf, node));
                if let Some(None) = packed {
                    return Progress::Waits(node, dot);
                }
                let parts = &mut self.sides[side];
                parts.remove(place);
                if let Some(Some(packed)) = packed {
                    push_packed(grammar, packed, dot, parts);
                } else if let Stored::Rule(rule) = sppf.get(node) {
                    push_entry(grammar, sppf, node, rule, parts);
                }
                parts[place..].rotate_left(depth);
            }
        }
    }

    /// Closes the pairs that do not hold the parts at these heights.
    #[inline(always)]
    fn leave_pairs(&mut self, heights: [usize; 2], floor: Floor) {
        let is_left = |it: &OpenPair| heights[0] < it.heights[0] || heights[1] < it.heights[1];
        while self.open[floor.open..].last().is_some_and(is_left) {
            self.open.pop();
        }
    }

    /// The end of a comparison that has these heads next, if their relation is known and enough to tell.
    #[inline]
    fn recall(&self, heads: [Head; 2], floor: Floor) -> Option<Relation> {
        let relation = self.remembered(heads)?;
        let Relation::Prefix { side, next } = relation else {
            return (relation != Relation::Unknown).then_some(relation);
        };
        match self.sides[side][floor.sides[side]..] {
            [_] => Some(relation),
            [.., Part::Choice(own), _] if own != next => {
                Some(Relation::Ordered(own.cmp(&next)).mirrored_if(side == 1))
            }
            _ => None,
        }
    }

    #[inline]
    fn remembered(&self, [first, second]: [Head; 2]) -> Option<Relation> {
        let relation = self
            .relations
            .get(&[first.min(second), first.max(second)])?;
        Some(relation.mirrored_if(first > second))
    }

    fn remember(&mut self, [first, second]: [Head; 2], relation: Relation) {
        if self.relations.len() >= (4 * self.crowding).clamp(LEAST_ROOM, MOST_ROOM) {
            self.relations.clear();
        }
        let key = [first.min(second), first.max(second)];
        self.relations
            .insert(key, relation.mirrored_if(first > second));
    }
}
