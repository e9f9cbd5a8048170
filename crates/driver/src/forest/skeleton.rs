//! The part of a forest that can hold a choice, in an order that puts children first.
//!
//! Its *vertices* are the reachable packed nodes, and *joins*. Entries have no choices of their own,
//! so each shrinks to a chain of joins over the packed nodes below it, and mostly to nothing.

use std::ops::Range;

use forkline_table::Grammar;
use rustc_hash::FxHashMap;

use super::store::{NodeId, Packing, Store, Stored};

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
struct Frame<'s> {
    vertex: Vertex,
    /// Empty for a join.
    packings: &'s [Packing],
    next_child: usize,
    /// The lowest number that it is known to reach.
    lowest: u32,
    is_own_child: bool,
}

impl Skeleton {
    pub(super) fn new(store: &Store, grammar: &Grammar) -> Self {
        const UNSEEN: u32 = 0;
        const DONE: u32 = u32::MAX;
        let first_join = store.nodes.len() + 1;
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
        let root = Vertex::packed(store.root());
        let (mut open, mut path) = (vec![root], vec![this.frame(store, root, 1)]);
        numbers[Vertex::FIXED.index()] = DONE;
        numbers[root.index()] = 1;
        let mut shrunk = FxHashMap::default();
        while let Some(frame) = path.last_mut() {
            let (packing, side) = (frame.next_child / 2, frame.next_child % 2);
            frame.next_child += 1;
            let child = if let Some(packing) = frame.packings.get(packing) {
                let node = [packing.left, packing.rest][side];
                if is_rule_entry(store, node) {
                    let shrink = || this.shrink(store, grammar, node);
                    let vertex = *shrunk.entry(node).or_insert_with(shrink);
                    numbers.resize(this.uses.len(), UNSEEN);
                    vertex
                } else {
                    this.vertex(node)
                }
            } else if frame.packings.is_empty() && packing == 0 {
                this.joins[frame.vertex.index() - first_join][side]
            } else {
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
                path.pop();
                if let Some(parent) = path.last_mut() {
                    parent.lowest = parent.lowest.min(lowest);
                }
                continue;
            };
            this.uses[child.index()] = this.uses[child.index()].saturating_add(1);
            if numbers[child.index()] == UNSEEN {
                open.push(child);
                numbers[child.index()] = open.len() as u32;
                path.push(this.frame(store, child, open.len() as u32));
            } else {
                frame.lowest = frame.lowest.min(numbers[child.index()]);
                frame.is_own_child |= child == frame.vertex;
            }
        }
        shrunk.retain(|_, vertex| *vertex != Vertex::FIXED);
        this.entries = shrunk;
        this
    }

    fn frame<'s>(&self, store: &'s Store, vertex: Vertex, number: u32) -> Frame<'s> {
        Frame {
            vertex,
            packings: self.node(vertex).map_or(&[], |node| packings(store, node)),
            next_child: 0,
            lowest: number,
            is_own_child: false,
        }
    }

    /// Joins the packed nodes below an entry, keeping their order.
    fn shrink(&mut self, store: &Store, grammar: &Grammar, entry: NodeId) -> Vertex {
        let mut joined = Vertex::FIXED;
        let mut pending = vec![entry];
        while let Some(node) = pending.pop() {
            match store.get(node) {
                Stored::Token(_) => {}
                Stored::Rule(rule) => pending.extend(store.children_reversed(grammar, node, rule)),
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
    #[inline]
    pub(super) fn vertex(&self, node: NodeId) -> Vertex {
        if node == NodeId::NONE {
            Vertex::FIXED
        } else if node.is_packed() {
            Vertex::packed(node)
        } else {
            self.entries.get(&node).copied().unwrap_or(Vertex::FIXED)
        }
    }

    pub(super) fn reaches(&self, store: &Store, packed: NodeId) -> bool {
        packed == store.root() || self.uses[Vertex::packed(packed).index()] > 0
    }

    /// The packed node that a vertex is, unless it is a join.
    #[inline]
    pub(super) fn node(&self, vertex: Vertex) -> Option<NodeId> {
        let is_packed = (1..self.first_join).contains(&vertex.index());
        is_packed.then(|| NodeId::packed(vertex.index() - 1))
    }

    /// The left and right children of each way to derive a vertex other than [`Vertex::FIXED`].
    #[inline]
    pub(super) fn ways<'s>(
        &'s self,
        store: &'s Store,
        vertex: Vertex,
    ) -> impl ExactSizeIterator<Item = [Vertex; 2]> + 's {
        let packings = self.node(vertex).map(|node| packings(store, node));
        (0..packings.map_or(1, <[_]>::len)).map(move |way| match packings {
            Some(packings) => self.children(packings[way]),
            None => self.joins[vertex.index() - self.first_join],
        })
    }

    /// The children of one of the [`ways`](Self::ways).
    pub(super) fn way(&self, store: &Store, vertex: Vertex, way: usize) -> [Vertex; 2] {
        match self.node(vertex) {
            Some(node) => self.children(packings(store, node)[way]),
            None => self.joins[vertex.index() - self.first_join],
        }
    }

    #[inline]
    fn children(&self, packing: Packing) -> [Vertex; 2] {
        [self.vertex(packing.left), self.vertex(packing.rest)]
    }
}

/// A node's packings; none for an entry.
#[inline]
pub(super) fn packings(store: &Store, node: NodeId) -> &[Packing] {
    match store.get(node) {
        Stored::Packed { packings, .. } => packings,
        _ => &[],
    }
}

#[inline]
pub(super) fn is_rule_entry(store: &Store, node: NodeId) -> bool {
    node != NodeId::NONE && !node.is_packed() && matches!(store.get(node), Stored::Rule(_))
}

/// Adds the children of every way to derive a node, the leftmost of the first way last.
pub(super) fn push_children(store: &Store, grammar: &Grammar, node: NodeId, to: &mut Vec<NodeId>) {
    match store.get(node) {
        Stored::Token(_) => {}
        Stored::Rule(rule) => to.extend(store.children_reversed(grammar, node, rule)),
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
    pub(super) fn new(store: &Store, value: T) -> Self {
        Self {
            entries: store.entries.len(),
            values: vec![value; store.entries.len() + store.nodes.len()],
        }
    }

    #[inline]
    fn place(&self, node: NodeId) -> usize {
        node.index() + if node.is_packed() { self.entries } else { 0 }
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
pub(super) fn post_order(store: &Store, grammar: &Grammar) -> Vec<NodeId> {
    let mut seen = NodeMap::new(store, false);
    let mut order = Vec::new();
    // `NONE` lies above each node whose children are under way.
    let mut pending = vec![store.root()];
    while let Some(node) = pending.pop() {
        if node == NodeId::NONE {
            order.extend(pending.pop());
        } else if !std::mem::replace(&mut seen[node], true) {
            pending.extend([node, NodeId::NONE]);
            push_children(store, grammar, node, &mut pending);
        }
    }
    order
}
