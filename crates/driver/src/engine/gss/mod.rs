//! The graph-structured stack (GSS), whose unbranched stretches are plain arrays.
//!
//! The deterministic path works on an array of *frames*. When it forks, the frames stay where they are
//! and the general path builds *nodes* on top, reading each frame as a node with one edge. A *vertex*
//! is either. When one top is left, [`Gss::flatten`] turns the unbranched nodes under it back into
//! frames. If it meets a branched node on the way down, the frames start a new *segment* that stands
//! on that node.
//!
//! ```text
//! frames  0 ─ 1 ─ 2 ─ 3          ▌ 5 ─ 6 ─ 7      frame 4 is the barrier that names g
//!                 │   └─ a ─┐    │
//! nodes           └──── b ──┴─ g ┘                frame 5 is g
//! ```
//!
//! An edge leads down, from a state to the one under it, and is labelled with the forest node of the
//! symbol between them.

mod bookmark;
mod frames;
mod sweep;

use std::ops::Range;

use forkline_table::{LimitError, StateId};

pub(crate) use self::bookmark::{Bookmark, Stack};
use self::frames::Segment;
pub(super) use self::frames::{Frame, Labels};
pub(super) use self::sweep::{FEWEST_WORTH_SWEEPING, Sweeper};
use super::growth::make_room;
use crate::forest::sppf::{NodeId, Sppf};

/// A place between tokens, counted in the order in which the driver reaches them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LevelId(pub(crate) u32);

/// A node or a frame. Nodes are numbered from 0 in the order in which they are made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct VertexId(u32);

impl VertexId {
    const FRAME: u32 = 1 << 31;

    #[inline(always)]
    pub(super) fn node(index: usize) -> Self {
        Self(index as u32)
    }

    /// A node's index. A frame's is past those of all nodes.
    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    fn as_frame(self) -> Option<usize> {
        (self.0 >= Self::FRAME).then_some((self.0 & !Self::FRAME) as usize)
    }
}

/// An edge of a node, numbered in the order in which edges are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct EdgeId(u32);

impl EdgeId {
    /// Ends a node's list of edges, and stands for the edge of a frame.
    pub(super) const NONE: Self = Self(u32::MAX);
}

#[derive(Clone, Copy, Debug)]
struct Node {
    state: StateId,
    level: LevelId,
    newest_edge: EdgeId,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) to: VertexId,
    pub(super) label: NodeId,
    /// The edge that its node got before it.
    pub(super) older: EdgeId,
}

/// How many nodes and edges there were at some moment.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct GraphSize {
    pub(crate) nodes: usize,
    pub(crate) edges: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Gss {
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    /// Valid up to `depth`. The rest is kept, so that undoing a pop needs no writing.
    frames: Vec<Frame>,
    depth: usize,
    segments: Vec<Segment>,
    /// The open level: the one whose reductions come next.
    level: LevelId,
    /// The vertices that shifts led to at the open level. They are made together, so they are a range.
    tops: Range<u32>,
    /// Where the token before the open level ends.
    last_end: u32,
    /// The node last made for each state. It may be stale, so a reader checks it against `nodes`.
    newest_by_state: Vec<VertexId>,
    /// No node below this index has gone or moved since [`Self::take_unmoved`].
    unmoved: usize,
    /// The nodes from this index on were made without going back in between, so they are in order of level.
    first_in_order: usize,
    /// Room for [`Self::flatten`].
    path: Vec<(Node, NodeId)>,
}

impl Gss {
    /// Empties it, for a table with this many states.
    pub(super) fn reset(&mut self, states: usize) {
        self.newest_by_state.resize(states, VertexId(0));
        self.segments.clear();
        self.truncate(GraphSize::default());
        (self.depth, self.level, self.tops, self.last_end) = Default::default();
    }

    #[inline(always)]
    pub(crate) fn size(&self) -> GraphSize {
        GraphSize {
            nodes: self.nodes.len(),
            edges: self.edges.len(),
        }
    }

    /// Frees the nodes and edges made since it had this size. No older node may have got one of them.
    #[inline]
    pub(super) fn truncate(&mut self, size: GraphSize) {
        self.unmoved = self.unmoved.min(size.nodes);
        self.first_in_order = self.first_in_order.min(size.nodes);
        self.nodes.truncate(size.nodes);
        self.edges.truncate(size.edges);
        let has_its_edges =
            |node: &Node| node.newest_edge == EdgeId::NONE || self.edge(node.newest_edge).is_some();
        debug_assert!(self.nodes.last().is_none_or(has_its_edges));
    }

    /// How many nodes have kept their index since the last call, for a cache that goes by index.
    #[inline(always)]
    pub(super) fn take_unmoved(&mut self) -> usize {
        std::mem::replace(&mut self.unmoved, usize::MAX)
    }

    pub(super) fn bytes(&self) -> usize {
        self.depth * size_of::<Frame>() + size_of_val(&*self.nodes) + size_of_val(&*self.edges)
    }

    pub(super) fn make_room(&mut self) -> Result<(), LimitError> {
        make_room(&mut self.nodes)?;
        make_room(&mut self.edges)
    }

    #[inline(always)]
    pub(crate) fn open_level(&self) -> LevelId {
        self.level
    }

    #[inline(always)]
    pub(crate) fn tops(&self) -> impl ExactSizeIterator<Item = VertexId> + use<> {
        self.tops.clone().map(VertexId)
    }

    #[inline(always)]
    pub(super) fn list_top_states(&self, states: &mut Vec<StateId>) {
        states.clear();
        self.tops().for_each(|top| states.push(self.state(top)));
    }

    #[inline(always)]
    pub(crate) fn last_end(&self) -> u32 {
        self.last_end
    }

    /// The nodes from this index on.
    pub(crate) fn nodes_from(&self, first: usize) -> impl Iterator<Item = VertexId> + use<> {
        Self::nodes_in(first..self.nodes.len())
    }

    #[inline]
    pub(super) fn nodes_in(indices: Range<usize>) -> impl Iterator<Item = VertexId> {
        indices.map(VertexId::node)
    }

    #[inline(always)]
    pub(super) fn first_in_order(&self) -> usize {
        self.first_in_order
    }

    /// The indices of the nodes from `first` on that have its level, unless that is open.
    #[inline]
    pub(super) fn closed_level_from(&self, first: usize) -> Option<Range<usize>> {
        debug_assert!(first >= self.first_in_order);
        let level = self.nodes.get(first)?.level;
        let same = self.nodes[first..].iter().take_while(|n| n.level == level);
        (level < self.level).then(|| first..first + same.count())
    }

    #[inline(always)]
    pub(crate) fn state(&self, vertex: VertexId) -> StateId {
        match vertex.as_frame() {
            None => self.nodes[vertex.index()].state,
            Some(index) => self.frames[index].state,
        }
    }

    #[inline(always)]
    pub(crate) fn level(&self, vertex: VertexId) -> LevelId {
        match vertex.as_frame() {
            None => self.nodes[vertex.index()].level,
            Some(index) => self.frames[index].level,
        }
    }

    /// `None` for [`EdgeId::NONE`].
    #[inline(always)]
    pub(super) fn edge(&self, id: EdgeId) -> Option<Edge> {
        self.edges.get(id.0 as usize).copied()
    }

    /// The newest edge of any vertex but the start. Its `older` leads to the others.
    #[inline(always)]
    pub(super) fn newest_edge(&self, vertex: VertexId, labels: &impl Labels) -> (EdgeId, Edge) {
        if let Some(index) = vertex.as_frame() {
            return (EdgeId::NONE, self.frame_edge(index, labels));
        }
        let id = self.nodes[vertex.index()].newest_edge;
        (id, self.edges[id.0 as usize])
    }

    /// The label of a vertex's newest edge in this forest; `NONE` for the start.
    pub(super) fn newest_label(&self, vertex: VertexId, sppf: &Sppf) -> NodeId {
        match vertex.as_frame() {
            _ if self.state(vertex) == StateId::START => NodeId::NONE,
            Some(index) => sppf.ending_before(self.frames[index].position as usize),
            None => self.edges[self.nodes[vertex.index()].newest_edge.0 as usize].label,
        }
    }

    /// The edges of a node, newest first.
    #[inline]
    pub(crate) fn edges(&self, node: VertexId) -> impl Iterator<Item = (EdgeId, Edge)> {
        let mut next = self.nodes[node.index()].newest_edge;
        std::iter::from_fn(move || {
            let edge = self.edge(next)?;
            Some((std::mem::replace(&mut next, edge.older), edge))
        })
    }

    /// The head of a node's list of edges, for a reader that takes turns among several lists. Their edges
    /// lie scattered, and taking turns lets the cache misses overlap.
    #[inline(always)]
    fn edge_list(&self, node: VertexId) -> EdgeId {
        self.nodes[node.index()].newest_edge
    }

    /// The vertices right under a node, newest edge first.
    pub(crate) fn under(&self, node: VertexId) -> impl Iterator<Item = VertexId> {
        self.edges(node).map(|(_, edge)| edge.to)
    }

    /// The vertices right under any vertex.
    pub(super) fn all_under(&self, vertex: VertexId, labels: &impl Labels) -> Vec<VertexId> {
        let has_edges = self.state(vertex) != StateId::START;
        let newest = has_edges.then(|| self.newest_edge(vertex, labels).1);
        let edges = std::iter::successors(newest, |edge| self.edge(edge.older));
        edges.map(|edge| edge.to).collect()
    }

    /// The node in this state, among those from index `first` on.
    #[inline(always)]
    pub(super) fn find_node(&self, state: StateId, first: usize) -> Option<VertexId> {
        let node = self.newest_by_state[state.index()];
        let is_current = node.index() >= first && self.nodes.get(node.index())?.state == state;
        is_current.then_some(node)
    }

    /// A node at the open level, which [`find_node`](Self::find_node) will find.
    #[inline(always)]
    pub(super) fn add_node(&mut self, state: StateId) -> VertexId {
        let node = self.push_node(state, EdgeId::NONE);
        self.newest_by_state[state.index()] = node;
        node
    }

    /// A node at the open level that gets this one edge and no other.
    #[inline(always)]
    pub(super) fn add_unshared_node(
        &mut self,
        state: StateId,
        to: VertexId,
        label: NodeId,
    ) -> VertexId {
        let edge = self.push_edge(to, label, EdgeId::NONE);
        self.push_node(state, edge)
    }

    #[inline(always)]
    pub(super) fn add_edge(&mut self, from: VertexId, to: VertexId, label: NodeId) -> EdgeId {
        debug_assert_eq!(self.level(from), self.level, "a closed level gets no edge");
        let id = EdgeId(self.edges.len() as u32);
        let older = std::mem::replace(&mut self.nodes[from.index()].newest_edge, id);
        self.push_edge(to, label, older)
    }

    /// Unlinks some edges of a node that no reduction of a later level has popped yet. One must stay.
    pub(super) fn retain_edges(&mut self, node: VertexId, keep: impl Fn(EdgeId) -> bool) {
        let (mut next, mut last_kept) = (self.nodes[node.index()].newest_edge, None::<EdgeId>);
        while let Some(Edge { older, .. }) = self.edge(next) {
            match last_kept {
                _ if keep(next) => last_kept = Some(next),
                Some(newer) => self.edges[newer.0 as usize].older = older,
                None => self.nodes[node.index()].newest_edge = older,
            }
            next = older;
        }
        debug_assert!(last_kept.is_some());
    }

    /// Gives a node an edge with this label to each of these vertices.
    #[inline]
    pub(super) fn add_edges(
        &mut self,
        from: VertexId,
        targets: impl Iterator<Item = VertexId>,
        label: NodeId,
    ) {
        let (mut newest, mut next) = (self.nodes[from.index()].newest_edge, self.edges.len());
        self.edges.extend(targets.map(|to| {
            let older = std::mem::replace(&mut newest, EdgeId(next as u32));
            next += 1;
            Edge { to, label, older }
        }));
        self.nodes[from.index()].newest_edge = newest;
    }

    #[inline(always)]
    fn push_node(&mut self, state: StateId, newest_edge: EdgeId) -> VertexId {
        self.nodes.push(Node {
            state,
            level: self.level,
            newest_edge,
        });
        VertexId(self.nodes.len() as u32 - 1)
    }

    #[inline(always)]
    fn push_edge(&mut self, to: VertexId, label: NodeId, older: EdgeId) -> EdgeId {
        debug_assert!(self.level(to) <= self.level, "an edge leads down");
        self.edges.push(Edge { to, label, older });
        EdgeId(self.edges.len() as u32 - 1)
    }

    /// Makes the start node the only top, for a parse that starts on the general path.
    pub(super) fn start_without_frames(&mut self) {
        debug_assert!(self.nodes.is_empty() && self.depth == 0);
        self.add_node(StateId::START);
        self.tops = 0..1;
    }

    /// Opens the next level, which has no tops until the first [`shift`](Self::shift).
    #[inline(always)]
    pub(super) fn next_level(&mut self) {
        self.level.0 += 1;
        self.tops = self.nodes.len() as u32..self.nodes.len() as u32;
    }

    /// Pushes `state` on a vertex of an earlier level, over a token that ends at `end`. All shifts into
    /// one state share its top: this is where stacks merge.
    #[inline(always)]
    pub(super) fn shift(
        &mut self,
        from: VertexId,
        state: StateId,
        token: NodeId,
        end: u32,
    ) -> EdgeId {
        debug_assert_eq!(
            self.tops.end as usize,
            self.nodes.len(),
            "shifts precede reductions"
        );
        let top = self
            .find_node(state, self.tops.start as usize)
            .unwrap_or_else(|| {
                self.tops.end += 1;
                self.add_node(state)
            });
        self.last_end = end;
        self.add_edge(top, from, token)
    }
}
