//! The part of a forest that can hold a choice, in an order that puts children first.
//!
//! Its *vertices* are the reachable packed nodes, and *joins*. Entries have no choices of their own,
//! so each shrinks to a chain of joins over the packed nodes below it, and mostly to nothing.

use std::ops::Range;

use forkline_table::Grammar;
use rustc_hash::FxHashMap;

use super::sppf::PackedNodes;
use super::sppf::{NodeId, PackedNode, Sppf, Stored};

/// A packed node under its own index, or a join.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Vertex(u32);

impl Vertex {
    /// Stands for what has exactly one derivation and no packed node.
    pub(super) const FIXED: Self = Self(0);

    #[inline]
    pub(super) fn packed(node: NodeId) -> Self {
        Self(node.index() as u32 + 1)
    }

    /// The index of a packed node's vertex. For any other node it is past all vertices.
    #[inline]
    fn index_if_packed(node: NodeId) -> usize {
        node.index_if_packed().saturating_add(1)
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

pub(super) struct Skeleton {
    first_join: usize,
    joins: Vec<[Vertex; 2]>,
    /// The rule entries that are children of packed nodes, unless they are fixed.
    entries: FxHashMap<NodeId, Vertex>,
    /// Children first, except within a loop. The root is last.
    pub(super) order: Vec<Vertex>,
    /// The strongly connected components that have a cycle, as stretches of `order`.
    pub(super) loops: Vec<Range<usize>>,
    /// How often each vertex is a child.
    pub(super) uses: Vec<u32>,
}

/// A vertex on the path of Tarjan's search.
struct Frame {
    vertex: Vertex,
    /// Each way has two children.
    next_child: usize,
    /// Its packings lie from here on among those spelt out for the path, unless they are stored.
    spelt_from: usize,
    /// The lowest number that it is known to reach.
    lowest: u32,
    is_own_child: bool,
}

impl Frame {
    fn new(vertex: Vertex, number: u32, spelt_from: usize) -> Self {
        Self {
            vertex,
            next_child: 0,
            spelt_from,
            lowest: number,
            is_own_child: false,
        }
    }
}

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

impl Skeleton {
    pub(super) fn new(sppf: &Sppf, grammar: &Grammar) -> Self {
        let first_join = sppf.nodes.len() + 1;
        let mut this = Self {
            first_join,
            joins: Vec::new(),
            entries: FxHashMap::default(),
            order: Vec::new(),
            loops: Vec::new(),
            uses: vec![0; first_join],
        };
        // A vertex's number is its place in `open`, from 1.
        let mut numbers = vec![UNSEEN; first_join];
        let root = Vertex::packed(sppf.root());
        let (mut open, mut path) = (vec![root], vec![Frame::new(root, 1, 0)]);
        let mut spelt = Vec::new();
        numbers[Vertex::FIXED.index()] = DONE;
        numbers[root.index()] = 1;
        while let Some(frame) = path.last_mut() {
            if let Some(child) = this.next_unseen(sppf, grammar, frame, &mut spelt, &mut numbers) {
                open.push(child);
                numbers[child.index()] = open.len() as u32;
                path.push(Frame::new(child, open.len() as u32, spelt.len()));
                continue;
            }
            let (number, lowest) = (numbers[frame.vertex.index()], frame.lowest);
            if lowest == number {
                let from = this.order.len();
                for member in open.drain(number as usize - 1..) {
                    numbers[member.index()] = DONE;
                    this.order.push(member);
                }
                if frame.is_own_child || this.order.len() > from + 1 {
                    this.loops.push(from..this.order.len());
                }
            }
            spelt.truncate(frame.spelt_from);
            path.pop();
            if let Some(parent) = path.last_mut() {
                parent.lowest = parent.lowest.min(lowest);
            }
        }
        this.entries.retain(|_, vertex| *vertex != Vertex::FIXED);
        this
    }

    /// Goes on through a frame's children, up to one that the search has not seen.
    #[inline]
    fn next_unseen(
        &mut self,
        sppf: &Sppf,
        grammar: &Grammar,
        frame: &mut Frame,
        spelt: &mut Vec<PackedNode>,
        numbers: &mut Vec<u32>,
    ) -> Option<Vertex> {
        let Some(node) = self.node(frame.vertex) else {
            let children = self.joins[frame.vertex.index() - self.first_join];
            let mut unmet = children.into_iter().skip(frame.next_child);
            return unmet.find(|&child| self.meet(frame, child, numbers));
        };
        let packings = packings(sppf, node);
        let packings = packings.stored().unwrap_or_else(|| {
            if frame.next_child == 0 {
                packings.append_to(spelt);
            }
            &spelt[frame.spelt_from..]
        });
        loop {
            if packings.len() > 1 && frame.next_child.is_multiple_of(2) {
                let unmet = &packings[frame.next_child / 2..];
                frame.next_child += 2 * pass_done(unmet, numbers, &mut self.uses);
            }
            let packing = packings.get(frame.next_child / 2)?;
            let child = [packing.left, packing.rest][frame.next_child % 2];
            let child = self.vertex_or_shrunk(sppf, grammar, child, numbers);
            if self.meet(frame, child, numbers) {
                return Some(child);
            }
        }
    }

    /// Notes a frame's next child, and says whether it is unseen.
    #[inline(always)]
    fn meet(&mut self, frame: &mut Frame, child: Vertex, numbers: &[u32]) -> bool {
        frame.next_child += 1;
        self.uses[child.index()] = self.uses[child.index()].saturating_add(1);
        let number = numbers[child.index()];
        if number != DONE && number != UNSEEN {
            frame.lowest = frame.lowest.min(number);
            frame.is_own_child |= child == frame.vertex;
        }
        number == UNSEEN
    }

    /// [`vertex`](Self::vertex), for a child that may be an entry that is not shrunk yet.
    #[inline(always)]
    fn vertex_or_shrunk(
        &mut self,
        sppf: &Sppf,
        grammar: &Grammar,
        node: NodeId,
        numbers: &mut Vec<u32>,
    ) -> Vertex {
        if node != NodeId::NONE && node.is_symbol() {
            Vertex::packed(node)
        } else if !is_rule_entry(sppf, node) {
            Vertex::FIXED
        } else if let Some(&known) = self.entries.get(&node) {
            known
        } else {
            let vertex = self.shrink(sppf, grammar, node);
            self.entries.insert(node, vertex);
            numbers.resize(self.uses.len(), UNSEEN);
            vertex
        }
    }

    /// Joins the packed nodes below an entry, keeping their order.
    #[inline(never)]
    fn shrink(&mut self, sppf: &Sppf, grammar: &Grammar, entry: NodeId) -> Vertex {
        let mut joined = Vertex::FIXED;
        let mut pending = vec![entry];
        while let Some(node) = pending.pop() {
            match sppf.get(node) {
                Stored::Token(_) => {}
                Stored::Rule(rule) => pending.extend(sppf.children_reversed(grammar, node, rule)),
                Stored::Packed { .. } if joined == Vertex::FIXED => joined = Vertex::packed(node),
                Stored::Packed { .. } => {
                    self.joins.push([joined, Vertex::packed(node)]);
                    joined = Vertex(self.uses.len() as u32);
                    self.uses.push(0);
                }
            }
        }
        joined
    }

    /// The vertex for a packing's child.
    #[inline(always)]
    fn vertex(&self, node: NodeId) -> Vertex {
        if node.index_if_packed() < NodeId::CAPACITY {
            Vertex::packed(node)
        } else {
            self.entry_vertex(node)
        }
    }

    fn entry_vertex(&self, node: NodeId) -> Vertex {
        let known = (node != NodeId::NONE).then(|| self.entries.get(&node));
        known.flatten().copied().unwrap_or(Vertex::FIXED)
    }

    pub(super) fn reaches(&self, sppf: &Sppf, packed: NodeId) -> bool {
        packed == sppf.root() || self.uses[Vertex::packed(packed).index()] > 0
    }

    /// The packed node that a vertex is, unless it is a join.
    #[inline]
    pub(super) fn node(&self, vertex: Vertex) -> Option<NodeId> {
        let is_packed = (1..self.first_join).contains(&vertex.index());
        is_packed.then(|| NodeId::symbol(vertex.index() - 1))
    }

    /// How many [`ways`](Self::ways) a vertex has.
    #[inline]
    pub(super) fn way_count(&self, sppf: &Sppf, vertex: Vertex) -> usize {
        let node = self.node(vertex);
        node.map_or(1, |node| packings(sppf, node).len())
    }

    /// The left and right children of each way to derive a vertex other than [`Vertex::FIXED`].
    #[inline]
    pub(super) fn ways<'s>(
        &'s self,
        sppf: &'s Sppf,
        vertex: Vertex,
    ) -> impl Iterator<Item = [Vertex; 2]> + 's {
        let (packings, join) = match self.node(vertex) {
            Some(node) => (packings(sppf, node), None),
            None => (sppf.no_packings(), Some(self.way(sppf, vertex, 0))),
        };
        packings
            .iter()
            .map(|packing| self.children(packing))
            .chain(join)
    }

    /// The children of one of the [`ways`](Self::ways).
    #[inline]
    pub(super) fn way(&self, sppf: &Sppf, vertex: Vertex, way: usize) -> [Vertex; 2] {
        match self.node(vertex) {
            Some(node) => self.children(packings(sppf, node).get(way)),
            None => self.joins[vertex.index() - self.first_join],
        }
    }

    #[inline(always)]
    pub(super) fn children(&self, packing: PackedNode) -> [Vertex; 2] {
        [self.vertex(packing.left), self.vertex(packing.rest)]
    }
}

/// Notes the uses by the first packings whose children are both packed and done, and counts those
/// packings. In a dense forest that is nearly all of the search.
#[inline]
fn pass_done(packings: &[PackedNode], numbers: &[u32], uses: &mut [u32]) -> usize {
    let uses = &mut uses[..numbers.len()];
    let passes = |packing: &&PackedNode| {
        let children = [packing.left, packing.rest].map(Vertex::index_if_packed);
        let are_done = children
            .iter()
            .all(|&child| numbers.get(child) == Some(&DONE));
        if are_done {
            for child in children {
                uses[child] = uses[child].saturating_add(1);
            }
        }
        are_done
    };
    packings.iter().take_while(passes).count()
}

/// A node's packings; none for an entry.
#[inline(always)]
pub(super) fn packings(sppf: &Sppf, node: NodeId) -> PackedNodes<'_> {
    match sppf.get(node) {
        Stored::Packed { packings, .. } => packings,
        _ => sppf.no_packings(),
    }
}

#[inline]
pub(super) fn is_rule_entry(sppf: &Sppf, node: NodeId) -> bool {
    node != NodeId::NONE && !node.is_symbol() && matches!(sppf.get(node), Stored::Rule(_))
}

/// Adds the children of every way to derive a node, the leftmost of the first way last.
pub(super) fn push_children(sppf: &Sppf, grammar: &Grammar, node: NodeId, to: &mut Vec<NodeId>) {
    match sppf.get(node) {
        Stored::Token(_) => {}
        Stored::Rule(rule) => to.extend(sppf.children_reversed(grammar, node, rule)),
        Stored::Packed { packings, .. } => {
            let children = packings.iter().rev().flat_map(|way| [way.rest, way.left]);
            to.extend(children.filter(|&child| child != NodeId::NONE));
        }
    }
}

/// A value for each entry and each packed node.
pub(super) struct NodeMap<T> {
    entries: usize,
    values: Vec<T>,
}

impl<T: Clone> NodeMap<T> {
    pub(super) fn new(sppf: &Sppf, value: T) -> Self {
        Self {
            entries: sppf.entries.len(),
            values: vec![value; sppf.entries.len() + sppf.nodes.len()],
        }
    }

    #[inline]
    fn place(&self, node: NodeId) -> usize {
        node.index() + if node.is_symbol() { self.entries } else { 0 }
    }
}

impl<T: Clone> std::ops::Index<NodeId> for NodeMap<T> {
    type Output = T;

    #[inline]
    fn index(&self, node: NodeId) -> &T {
        &self.values[self.place(node)]
    }
}

impl<T: Clone> std::ops::IndexMut<NodeId> for NodeMap<T> {
    #[inline]
    fn index_mut(&mut self, node: NodeId) -> &mut T {
        let place = self.place(node);
        &mut self.values[place]
    }
}

/// Every reachable node once, from left to right and, except within a loop, children first.
pub(super) fn post_order(sppf: &Sppf, grammar: &Grammar) -> Vec<NodeId> {
    let mut seen = NodeMap::new(sppf, false);
    let mut order = Vec::new();
    // `NONE` lies above each node whose children are under way.
    let mut pending = vec![sppf.root()];
    while let Some(node) = pending.pop() {
        if node == NodeId::NONE {
            order.extend(pending.pop());
        } else if !std::mem::replace(&mut seen[node], true) {
            pending.extend([node, NodeId::NONE]);
            push_children(sppf, grammar, node, &mut pending);
        }
    }
    order
}
