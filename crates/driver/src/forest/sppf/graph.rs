//! The part of a forest that can hold a choice, in an order that puts children first.
//!
//! Counting and ranking look only at this graph. Its *vertices* are the reachable symbol nodes, and
//! *joins*. A subtree of entries has no choice of its own, so it is contracted to the symbol nodes
//! below it: mostly none or one, and otherwise a chain of joins. A join is like an intermediate
//! node with one packed node, and is numbered after the symbol nodes.

use std::ops::Range;

use forkline_table::RuleId;
use rustc_hash::FxHashMap;

use super::finished::Finished;
use super::{NodeId, PackedNode, PackedNodes, Sppf};
use crate::interrupt;

/// A symbol node, a join, or [`Self::FIXED`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Vertex(u32);

impl Vertex {
    /// The vertex of every subtree without a symbol node, which has exactly one derivation.
    pub(crate) const FIXED: Self = Self(0);

    /// The vertex of a symbol node or a join.
    #[inline]
    pub(crate) fn of(node: NodeId) -> Self {
        debug_assert!(node.is_symbol());
        Self::if_symbol(node)
    }

    /// As [`of`](Self::of), but any other node gives a number that means nothing.
    #[inline]
    pub(super) fn if_symbol(node: NodeId) -> Self {
        Self((node.symbol_index() as u32).wrapping_add(1))
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Default)]
pub(crate) struct ChoiceGraph {
    first_join: usize,
    joins: Vec<PackedNode>,
    /// What each entry that is the child of a symbol node is contracted to, unless that is fixed.
    entries: FxHashMap<NodeId, Vertex>,
    /// The vertices, children first except within a loop. The root is last.
    pub(crate) order: Vec<Vertex>,
    /// The strongly connected components that have a cycle, as ranges of `order`.
    pub(crate) loops: Vec<Range<usize>>,
    /// How often each vertex is a child. It is `u32::MAX` where that was not counted, which means that
    /// some parent is outside its component.
    pub(crate) uses: Vec<u32>,
}

impl ChoiceGraph {
    pub(crate) fn new(sppf: &Sppf) -> Self {
        let mut graph = Self::default();
        graph.first_join = sppf.nodes.len() + 1;
        graph.uses = vec![0; graph.first_join];
        let mut search = Tarjan {
            sppf,
            numbers: vec![UNSEEN; graph.first_join],
            finished: Finished::default(),
            graph,
        };
        search.run();
        search.graph.entries.retain(|_, to| *to != Vertex::FIXED);
        search.graph
    }

    /// Whether a symbol node can be reached from the root.
    pub(crate) fn reaches(&self, sppf: &Sppf, node: NodeId) -> bool {
        node == sppf.root() || self.uses[Vertex::of(node).index()] > 0
    }

    /// The symbol node that a vertex is, unless it is a join or fixed.
    #[inline]
    pub(crate) fn node(&self, vertex: Vertex) -> Option<NodeId> {
        let is_symbol = (1..self.first_join).contains(&vertex.index());
        is_symbol.then(|| NodeId::symbol(vertex.index() - 1))
    }

    /// The packed nodes of a vertex other than [`Vertex::FIXED`].
    #[inline(always)]
    pub(crate) fn packed<'s>(&'s self, sppf: &'s Sppf, vertex: Vertex) -> PackedNodes<'s> {
        match vertex.index().checked_sub(self.first_join) {
            Some(join) => PackedNodes::new(&self.joins[join..=join], &sppf.runs),
            None => sppf.packed_nodes(NodeId::symbol(vertex.index() - 1)),
        }
    }

    #[inline(always)]
    pub(crate) fn children(&self, packed: PackedNode) -> [Vertex; 2] {
        [self.vertex(packed.left), self.vertex(packed.rest)]
    }

    #[inline(always)]
    pub(super) fn vertex(&self, child: NodeId) -> Vertex {
        match child {
            _ if child.is_symbol() => Vertex::of(child),
            NodeId::NONE => Vertex::FIXED,
            entry => self.contracted(entry).unwrap_or(Vertex::FIXED),
        }
    }

    #[inline(never)]
    fn contracted(&self, entry: NodeId) -> Option<Vertex> {
        self.entries.get(&entry).copied()
    }
}

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

/// Tarjan's search for strongly connected components, which finds the graph as it goes.
///
/// petgraph's version recurses, so a deep forest would overflow the stack.
struct Tarjan<'s> {
    sppf: &'s Sppf,
    graph: ChoiceGraph,
    /// For each vertex `UNSEEN`, `DONE`, or its position from 1 on the stack of open vertices.
    numbers: Vec<u32>,
    finished: Finished,
}

/// A vertex on the search's path from the root.
struct Ancestor {
    vertex: Vertex,
    /// How many children have been looked at, counting two for each packed node.
    next_child: usize,
    /// Where its packed nodes start in the path's buffer, if the forest does not store them.
    buffered_from: usize,
    /// The lowest number of an open vertex that it is known to reach.
    low_link: u32,
    is_own_child: bool,
}

impl Tarjan<'_> {
    fn run(&mut self) {
        let (mut open, mut path, mut buffer) = (Vec::new(), Vec::new(), Vec::new());
        self.numbers[Vertex::FIXED.index()] = DONE;
        let mut unseen = Some(Vertex::of(self.sppf.root()));
        loop {
            if let Some(vertex) = unseen {
                interrupt::tick();
                open.push(vertex);
                self.numbers[vertex.index()] = open.len() as u32;
                path.push(Ancestor {
                    vertex,
                    next_child: 0,
                    buffered_from: buffer.len(),
                    low_link: open.len() as u32,
                    is_own_child: false,
                });
            } else if let Some(finished) = path.pop() {
                buffer.truncate(finished.buffered_from);
                if finished.low_link == self.numbers[finished.vertex.index()] {
                    self.close_component(&finished, &mut open);
                } else if let Some(parent) = path.last_mut() {
                    parent.low_link = parent.low_link.min(finished.low_link);
                }
            }
            let Some(parent) = path.last_mut() else { break };
            unseen = self.next_unseen(parent, &mut buffer);
        }
    }

    /// Moves `first` and the open vertices above it, which are one component, into the order.
    fn close_component(&mut self, first: &Ancestor, open: &mut Vec<Vertex>) {
        let (order, from) = (&mut self.graph.order, first.low_link as usize - 1);
        let component = order.len()..order.len() + open.len() - from;
        if first.is_own_child || component.len() > 1 {
            self.graph.loops.push(component);
        }
        for member in open.drain(from..) {
            self.numbers[member.index()] = DONE;
            order.push(member);
        }
    }

    /// Goes on through the children of the path's last vertex, up to one that the search has not seen.
    #[inline]
    fn next_unseen(&mut self, top: &mut Ancestor, buffer: &mut Vec<PackedNode>) -> Option<Vertex> {
        let (sppf, node) = (self.sppf, self.graph.node(top.vertex));
        let stored = node.and_then(|node| sppf.packed_nodes(node).stored());
        let packed = stored.unwrap_or_else(|| {
            if top.next_child == 0 {
                self.append_unfinished(top.vertex, buffer);
            }
            &buffer[top.buffered_from..]
        });
        debug_assert!(top.next_child > 0 || packed.is_sorted_by_key(|one| one.rule));
        loop {
            if packed.len() > 1 && top.next_child.is_multiple_of(2) {
                let unread = &packed[top.next_child / 2..];
                top.next_child += 2 * skip_done(unread, &self.numbers, &mut self.graph.uses);
            }
            let child = packed.get(top.next_child / 2)?.children()[top.next_child % 2];
            top.next_child += 1;
            let child = self.vertex(child);
            let uses = &mut self.graph.uses[child.index()];
            *uses = uses.saturating_add(1);
            match self.numbers[child.index()] {
                UNSEEN => return Some(child),
                DONE => {}
                number => {
                    top.low_link = top.low_link.min(number);
                    top.is_own_child |= child == top.vertex;
                }
            }
        }
    }

    /// Appends the packed nodes of a join, or those of a node with runs that need to be looked at.
    fn append_unfinished(&mut self, vertex: Vertex, buffer: &mut Vec<PackedNode>) {
        let Some(node) = self.graph.node(vertex) else {
            return self.graph.packed(self.sppf, vertex).append_to(buffer);
        };
        let is_done = |c: NodeId| c.is_symbol() && self.numbers[Vertex::of(c).index()] == DONE;
        let (all, first) = (self.sppf.packed_nodes(node), buffer.len());
        self.finished.append_others(all, buffer, |packed| {
            let are_done = is_done(packed.left) && is_done(packed.rest);
            if are_done {
                // From now on they may be passed over unseen.
                for child in packed.children() {
                    self.graph.uses[Vertex::of(child).index()] = u32::MAX;
                }
            }
            are_done
        });
        // Reading ahead lets the children's cache misses overlap.
        for packed in &buffer[first..] {
            std::hint::black_box(self.sppf.packed_nodes(packed.rest).len());
        }
    }

    /// The vertex of a packed node's child. An entry is contracted when it is first met.
    #[inline(always)]
    fn vertex(&mut self, child: NodeId) -> Vertex {
        if child.is_symbol() {
            Vertex::of(child)
        } else if self.sppf.is_rule_entry(child) {
            let known = self.graph.contracted(child);
            known.unwrap_or_else(|| self.contract(child))
        } else {
            Vertex::FIXED
        }
    }

    /// Joins the symbol nodes below an entry, from left to right.
    #[inline(never)]
    fn contract(&mut self, entry: NodeId) -> Vertex {
        let (sppf, graph, mut chain) = (self.sppf, &mut self.graph, None);
        let mut join = |left, rest| {
            let packed = PackedNode::new(RuleId::START, [left, rest]);
            graph.joins.push(packed);
            graph.uses.push(0);
            self.numbers.push(UNSEEN);
            NodeId::symbol(sppf.nodes.len() + graph.joins.len() - 1)
        };
        let linked = sppf.linked_from(entry).filter(|node| node.is_symbol());
        for node in Vec::from_iter(linked).into_iter().rev() {
            chain = Some(chain.map_or(node, |left| join(left, node)));
        }
        let vertex = chain.map_or(Vertex::FIXED, Vertex::of);
        graph.entries.insert(entry, vertex);
        vertex
    }
}

/// Skips the leading packed nodes whose children are both finished symbol nodes, and counts their
/// uses. Returns how many it skipped. Among stored ones this loop is nearly all of the search.
#[inline]
fn skip_done(packed: &[PackedNode], numbers: &[u32], uses: &mut [u32]) -> usize {
    let uses = &mut uses[..numbers.len()];
    let skips = |one: &&PackedNode| {
        // Any other child's index is past all vertices, so the bounds check also tests its kind.
        let children = one.children().map(|c| c.symbol_index().saturating_add(1));
        let are_done = children.iter().all(|&c| numbers.get(c) == Some(&DONE));
        if are_done {
            for child in children {
                uses[child] = uses[child].saturating_add(1);
            }
        }
        are_done
    };
    packed.iter().take_while(skips).count()
}
