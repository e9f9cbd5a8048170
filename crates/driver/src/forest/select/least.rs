//! ANTLR's choice: the derivation whose choices, read from left to right, are least.
//!
//! Two derivations of one nonterminal over one stretch differ in some choice of their own. So each node
//! has a least alternative whatever stands around it, and the least tree is made of those.
//!
//! No sequence of choices is ever written out. Two trees are walked side by side, and a subtree that
//! both have next is passed over whole.

use std::cmp::Ordering;

use forkline_table::{Grammar, RuleId};

use crate::Error;
use crate::forest::Forest;
use crate::forest::sppf::{NodeId, PackedNode, Sppf, Stored, SymbolNode};

/// A part of a sequence of choices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    /// The rank of one choice.
    Choice(u32),
    /// The choices of a node's least derivation.
    Node(NodeId),
    /// Choices that are not known yet.
    Unknown,
}

/// A comparison that is under way. Its parts lie on [`Least::walks`].
#[derive(Clone, Copy, Debug)]
struct Comparison {
    /// How many parts under its own belong to other comparisons, on each side.
    floors: [usize; 2],
    /// The node whose alternatives it compares, the least of them so far, and the one to try against that.
    node: NodeId,
    least: u32,
    rival: u32,
}

enum Progress {
    /// `None` if a side has come to its end, or to choices that are not known.
    Done(Option<Ordering>),
    /// It needs this node's least alternative.
    Waits(NodeId),
}

/// The least alternatives of the nodes of one forest without loops, found as they are needed.
#[derive(Debug, Default)]
pub(crate) struct Least {
    /// For each symbol node with a choice, the index of its least packed node.
    known: Vec<Option<u32>>,
    /// What is left of the two sides, the next part last.
    walks: [Vec<Part>; 2],
    /// Each waits for the one above it.
    comparisons: Vec<Comparison>,
    /// The parts that were looked at.
    pub(crate) steps: u64,
}

impl Least {
    pub(crate) fn clear(&mut self) {
        self.known.clear();
    }

    /// Compares two sequences that start at one place in the input, each given with its last part first.
    pub(crate) fn compare(
        &mut self,
        grammar: &Grammar,
        sppf: &Sppf,
        sides: [&[Part]; 2],
    ) -> Option<Ordering> {
        for (walk, side) in self.walks.iter_mut().zip(sides) {
            side.clone_into(walk);
        }
        loop {
            match self.walk(grammar, sppf, [0, 0]) {
                Progress::Done(order) => return order,
                Progress::Waits(node) => self.settle(grammar, sppf, node),
            }
        }
    }

    /// A symbol node's least packed node, if that is known.
    fn packed(&self, sppf: &Sppf, node: NodeId) -> Option<PackedNode> {
        let all = sppf.packed_nodes(node);
        let index = if all.len() == 1 {
            0
        } else {
            (*self.known.get(node.index())?)?
        };
        Some(all.get(index as usize))
    }

    /// Finds the least alternative of a node with a choice, and of those that this depends on.
    fn settle(&mut self, grammar: &Grammar, sppf: &Sppf, node: NodeId) {
        self.known.resize(sppf.nodes.len(), None);
        self.begin(grammar, sppf, node, 0, 1);
        while let Some(&Comparison {
            floors,
            node,
            least,
            rival,
        }) = self.comparisons.last()
        {
            let order = match self.walk(grammar, sppf, floors) {
                Progress::Done(order) => order,
                Progress::Waits(below) => {
                    self.begin(grammar, sppf, below, 0, 1);
                    continue;
                }
            };
            self.comparisons.pop();
            self.walks[0].truncate(floors[0]);
            self.walks[1].truncate(floors[1]);
            let least = if order == Some(Ordering::Greater) {
                rival
            } else {
                least
            };
            match rival as usize + 1 < sppf.packed_nodes(node).len() {
                true => self.begin(grammar, sppf, node, least, rival + 1),
                false => self.known[node.index()] = Some(least),
            }
        }
    }

    fn begin(&mut self, grammar: &Grammar, sppf: &Sppf, node: NodeId, least: u32, rival: u32) {
        let floors = self.walks.each_ref().map(Vec::len);
        self.comparisons.push(Comparison {
            floors,
            node,
            least,
            rival,
        });
        for (walk, index) in self.walks.iter_mut().zip([least, rival]) {
            push_packed(
                grammar,
                sppf,
                node,
                sppf.packed_nodes(node).get(index as usize),
                walk,
            );
        }
    }

    /// Goes on with the comparison whose parts lie above `floors`.
    fn walk(&mut self, grammar: &Grammar, sppf: &Sppf, floors: [usize; 2]) -> Progress {
        loop {
            self.steps += 1;
            let next = [0, 1].map(|side| self.walks[side][floors[side]..].last().copied());
            let (side, node) = match next {
                [None | Some(Part::Unknown), _] | [_, None | Some(Part::Unknown)] => {
                    return Progress::Done(None);
                }
                [first, second] if first == second => {
                    self.walks
                        .iter_mut()
                        .for_each(|walk| walk.truncate(walk.len() - 1));
                    continue;
                }
                [Some(Part::Choice(first)), Some(Part::Choice(second))] => {
                    return Progress::Done(Some(first.cmp(&second)));
                }
                // The shorter node may be a part of the longer.
                [Some(Part::Node(first)), Some(Part::Node(second))]
                    if sppf.end(first) < sppf.end(second) =>
                {
                    (1, second)
                }
                [Some(Part::Node(first)), _] => (0, first),
                [_, Some(Part::Node(second))] => (1, second),
            };
            let packed = node.is_symbol().then(|| self.packed(sppf, node));
            if packed == Some(None) {
                return Progress::Waits(node);
            }
            let walk = &mut self.walks[side];
            walk.pop();
            match (packed.flatten(), sppf.get(node)) {
                (Some(packed), _) => push_packed(grammar, sppf, node, packed, walk),
                (None, Stored::Rule(rule)) => push_entry(grammar, sppf, node, rule, walk),
                (None, _) => {}
            }
        }
    }
}

/// Pushes the choices that a rule makes after its first `place` symbols.
fn push_choices(grammar: &Grammar, rule: RuleId, place: usize, walk: &mut Vec<Part>) {
    let all = grammar.rule(rule).choices();
    let here = all[..all.partition_point(|it| it.0 <= place)].iter().rev();
    walk.extend(
        here.take_while(|it| it.0 == place)
            .map(|it| Part::Choice(it.1)),
    );
}

fn push_entry(grammar: &Grammar, sppf: &Sppf, node: NodeId, rule: RuleId, walk: &mut Vec<Part>) {
    let children = sppf.children_reversed(grammar, node, rule);
    for (place, child) in (1..=children.len()).rev().zip(children) {
        push_choices(grammar, rule, place, walk);
        walk.push(Part::Node(child));
    }
    push_choices(grammar, rule, 0, walk);
}

/// An intermediate node has the choices after each of its symbols, and not those before the first.
fn push_packed(
    grammar: &Grammar,
    sppf: &Sppf,
    node: NodeId,
    packed: PackedNode,
    walk: &mut Vec<Part>,
) {
    let is_intermediate = |node: NodeId| {
        node.is_symbol() && sppf.nodes[node.index()].nonterminal == SymbolNode::INTERMEDIATE
    };
    let (rule, length) = (packed.rule, grammar.rule(packed.rule).rhs().len());
    let mut place = 0;
    if is_intermediate(node) {
        let rest = |&it: &NodeId| is_intermediate(it).then(|| sppf.packed_nodes(it).get(0).rest);
        place = length - std::iter::successors(Some(node), rest).count();
    }
    if packed.rest != NodeId::NONE {
        if !is_intermediate(packed.rest) {
            push_choices(grammar, rule, length, walk);
        }
        walk.push(Part::Node(packed.rest));
    }
    if packed.left != NodeId::NONE {
        push_choices(grammar, rule, place + 1, walk);
        walk.push(Part::Node(packed.left));
    }
    if place == 0 {
        push_choices(grammar, rule, 0, walk);
    }
}

impl Forest<'_> {
    /// The forest of the least derivation. If the grammar `can_loop`, loops are cut first.
    pub(crate) fn least(mut self, can_loop: bool) -> Result<Self, Error> {
        if !self.sppf.has_choices() {
            return Ok(self);
        } else if can_loop && !self.components().is_empty() {
            return self.without_loops(0)?.least(false);
        }
        let (grammar, sppf) = (self.grammar, &self.sppf);
        let (mut least, mut pending) = (Least::default(), vec![sppf.root()]);
        // An empty subtree can occur many times.
        let mut is_seen = vec![false; sppf.nodes.len()];
        while let Some(node) = pending.pop() {
            if sppf.is_rule_entry(node) {
                pending.extend(sppf.linked_from(node));
            } else if node.is_symbol() && !std::mem::replace(&mut is_seen[node.index()], true) {
                if least.packed(sppf, node).is_none() {
                    least.settle(grammar, sppf, node);
                }
                pending.extend(
                    least
                        .packed(sppf, node)
                        .into_iter()
                        .flat_map(PackedNode::children),
                );
            }
        }
        let mut only = Sppf::default();
        for (index, &model) in sppf.nodes.iter().enumerate() {
            let node = NodeId::symbol(index);
            let unreached = || sppf.packed_nodes(node).get(0);
            only.packed
                .push(least.packed(sppf, node).unwrap_or_else(unreached));
            only.close_node(model);
        }
        only.entries = std::mem::take(&mut self.sppf.entries);
        let mut forest = self.with_sppf(only);
        forest.pool = self.pool.take();
        Ok(forest)
    }
}
