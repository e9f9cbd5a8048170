//! The graph-structured stack, whose unbranched stretches are plain arrays.
//!
//! The deterministic path works on *frames*. When it forks, the frames stay where they are and the
//! general path builds *nodes* on top, reading each frame as a node with one edge. When one top is
//! left, [`Stack::straighten`] turns the unbranched nodes under it back into frames. If it meets a
//! branched node on the way down, the frames start a new *segment* that stands on that node.
//!
//! ```text
//! frames  0 ─ 1 ─ 2 ─ 3          ▌ 5 ─ 6 ─ 7      frame 4 is the barrier that names g
//!                 │   └─ a ─┐    │
//! nodes           └──── b ──┴─ g ┘                frame 5 is g
//! ```

use forkline_table::{LimitError, StateId};

use rustc_hash::FxHashSet;

use super::arena::reserve;
use crate::forest::sppf::{Entry, NodeId, Sppf};

/// A place between tokens, counted in the order in which the driver reaches them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LevelId(pub(crate) u32);

/// A node or a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct VertexId(pub(super) u32);

impl VertexId {
    const FRAME: u32 = 1 << 31;

    #[inline(always)]
    pub(crate) fn node(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its index among the nodes, unless it is a frame.
    #[inline(always)]
    pub(crate) fn as_node(self) -> Option<usize> {
        (self.0 < Self::FRAME).then_some(self.0 as usize)
    }

    #[inline(always)]
    fn frame_index(self) -> usize {
        (self.0 & !Self::FRAME) as usize
    }
}

/// An edge between nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct EdgeId(pub(crate) u32);

impl EdgeId {
    pub(super) const NONE: Self = Self(u32::MAX);
}

/// A state on the array stack, and where the symbol above it begins.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub(super) state: StateId,
    /// The first forest entry of the symbol above. A barrier keeps its node here.
    pub(super) first: u32,
    pub(super) level: LevelId,
}

impl Frame {
    const BARRIER: StateId = StateId::new(u32::MAX as usize);
    const BLANK: Self = Self {
        state: StateId::START,
        first: 0,
        level: LevelId(0),
    };
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub(crate) state: StateId,
    pub(crate) level: LevelId,
    pub(super) newest_edge: EdgeId,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) to: VertexId,
    pub(super) label: NodeId,
    pub(super) older: EdgeId,
}

/// How many nodes and edges there were at some moment.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct GraphSize {
    pub(crate) nodes: usize,
    pub(crate) edges: usize,
}

#[derive(Clone, Copy, Debug, Default)]
struct Segment {
    /// Its lowest frame.
    floor: usize,
    /// All that it can stand on.
    graph: GraphSize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Stack {
    /// Valid up to `depth`. The rest is kept so that undoing a pop needs no writing.
    pub(super) frames: Vec<Frame>,
    pub(super) depth: usize,
    segments: Vec<Segment>,
    pub(crate) nodes: Vec<Node>,
    pub(crate) edges: Vec<Edge>,
    /// No node below this one has gone or moved since the fans last looked.
    pub(super) intact: usize,
    path: Vec<(Node, NodeId)>,
}

impl Stack {
    pub(super) fn clear(&mut self) {
        self.depth = 0;
        self.segments.clear();
        self.truncate(GraphSize::default());
    }

    pub(crate) fn size(&self) -> GraphSize {
        GraphSize {
            nodes: self.nodes.len(),
            edges: self.edges.len(),
        }
    }

    pub(crate) fn truncate(&mut self, size: GraphSize) {
        self.intact = self.intact.min(size.nodes);
        self.nodes.truncate(size.nodes);
        self.edges.truncate(size.edges);
    }

    pub(super) fn bytes(&self) -> usize {
        self.depth * size_of::<Frame>() + size_of_val(&*self.nodes) + size_of_val(&*self.edges)
    }

    /// The part of the graph that frames may stand on.
    #[inline(always)]
    pub(super) fn kept(&self) -> GraphSize {
        self.segments
            .last()
            .map(|segment| segment.graph)
            .unwrap_or_default()
    }

    /// The lowest frame that the deterministic path may uncover.
    pub(super) fn floor(&self) -> usize {
        self.segments.last().map_or(0, |segment| segment.floor)
    }

    #[inline(always)]
    pub(crate) fn state(&self, vertex: VertexId) -> StateId {
        match vertex.as_node() {
            Some(index) => self.nodes[index].state,
            None => self.frames[vertex.frame_index()].state,
        }
    }

    #[inline(always)]
    pub(crate) fn level(&self, vertex: VertexId) -> LevelId {
        match vertex.as_node() {
            Some(index) => self.nodes[index].level,
            None => self.frames[vertex.frame_index()].level,
        }
    }

    #[inline(always)]
    pub(super) fn add_node(&mut self, state: StateId, level: LevelId) -> VertexId {
        self.nodes.push(Node {
            state,
            level,
            newest_edge: EdgeId::NONE,
        });
        VertexId::node(self.nodes.len() - 1)
    }

    /// A node with one edge.
    #[inline(always)]
    pub(super) fn add_node_on(
        &mut self,
        state: StateId,
        level: LevelId,
        to: VertexId,
        label: NodeId,
    ) -> VertexId {
        self.nodes.push(Node {
            state,
            level,
            newest_edge: EdgeId(self.edges.len() as u32),
        });
        self.edges.push(Edge {
            to,
            label,
            older: EdgeId::NONE,
        });
        VertexId::node(self.nodes.len() - 1)
    }

    #[inline(always)]
    pub(super) fn add_edge(&mut self, from: VertexId, to: VertexId, label: NodeId) -> EdgeId {
        let id = EdgeId(self.edges.len() as u32);
        let older = std::mem::replace(&mut self.nodes[from.0 as usize].newest_edge, id);
        self.edges.push(Edge { to, label, older });
        id
    }

    /// The newest edge of a vertex other than the start; `older` leads to the others.
    /// Without a store, the label of a frame's edge is `NONE`.
    #[inline(always)]
    pub(super) fn newest_edge(&self, vertex: VertexId, sppf: Option<&Sppf>) -> (EdgeId, Edge) {
        if let Some(index) = vertex.as_node() {
            let id = self.nodes[index].newest_edge;
            return (id, self.edges[id.0 as usize]);
        }
        let index = vertex.frame_index();
        let label_in = |sppf: &Sppf| sppf.ending_before(self.frames[index].first as usize);
        let label = sppf.map_or(NodeId::NONE, label_in);
        (
            EdgeId::NONE,
            Edge {
                to: self.frame_vertex(index - 1),
                label,
                older: EdgeId::NONE,
            },
        )
    }

    /// The edges of a node, newest first.
    pub(crate) fn edges_of(&self, node: VertexId) -> impl Iterator<Item = (EdgeId, VertexId)> {
        let mut next = self.nodes[node.0 as usize].newest_edge;
        std::iter::from_fn(move || {
            let (id, edge) = (next, self.edges.get(next.0 as usize)?);
            next = edge.older;
            Some((id, edge.to))
        })
    }

    /// `tops` and every node under them, on a stack without frames.
    pub(crate) fn below(&self, tops: &[VertexId]) -> Vec<VertexId> {
        let mut seen: FxHashSet<VertexId> = tops.iter().copied().collect();
        let mut found = tops.to_vec();
        let mut next = 0;
        while let Some(&node) = found.get(next) {
            found.extend(
                self.edges_of(node)
                    .map(|(_, to)| to)
                    .filter(|&to| seen.insert(to)),
            );
            next += 1;
        }
        found
    }

    #[inline(always)]
    fn frame_vertex(&self, index: usize) -> VertexId {
        match self.frames.get(index.wrapping_sub(1)) {
            Some(below) if below.state == Frame::BARRIER => VertexId(below.first),
            _ => VertexId(index as u32 | VertexId::FRAME),
        }
    }

    #[cold]
    pub(super) fn grow_frames(frames: &mut Vec<Frame>) -> Result<(), LimitError> {
        const STEP: usize = 512;
        reserve(frames, STEP)?;
        frames.resize(frames.len() + STEP, Frame::BLANK);
        Ok(())
    }

    #[inline]
    fn push_frame(&mut self, frame: Frame) -> Result<(), LimitError> {
        if self.depth == self.frames.len() {
            Self::grow_frames(&mut self.frames)?;
        }
        self.frames[self.depth] = frame;
        self.depth += 1;
        Ok(())
    }

    /// Makes a vertex of the deterministic path's top, for the general path to build on.
    #[inline]
    pub(super) fn freeze(&mut self, top: Frame) -> Result<VertexId, LimitError> {
        if self.depth == self.floor() && self.segments.pop().is_some() {
            self.depth -= 1;
            return Ok(VertexId(self.frames[self.depth].first));
        }
        self.push_frame(top)?;
        Ok(self.frame_vertex(self.depth - 1))
    }

    /// Turns the unbranched nodes from the only `top` down into frames, and frees every node that
    /// nothing can reach any more. The top itself gets no frame: the driver holds it.
    pub(super) fn straighten(
        &mut self,
        top: VertexId,
        mut entries: Option<&mut Vec<Entry>>,
    ) -> Result<(), LimitError> {
        let mut base = top;
        while let Some(index) = base.as_node() {
            let node = self.nodes[index];
            match self.edges.get(node.newest_edge.0 as usize) {
                Some(edge) if edge.older == EdgeId::NONE => {
                    self.path.push((node, edge.label));
                    base = edge.to;
                }
                _ => break,
            }
        }
        let next_entry =
            |entries: &Option<&mut Vec<Entry>>| entries.as_ref().map_or(0, |e| e.len() as u32);
        let mut below = match base.as_node() {
            Some(index) => {
                let Node { state, level, .. } = self.nodes[index];
                self.push_frame(Frame {
                    state: Frame::BARRIER,
                    first: base.0,
                    level,
                })?;
                self.segments.push(Segment {
                    floor: self.depth,
                    graph: self.size(),
                });
                Frame {
                    state,
                    first: next_entry(&entries),
                    level,
                }
            }
            None => {
                self.depth = base.frame_index();
                while self.floor() > self.depth {
                    self.segments.pop();
                }
                self.truncate(self.kept());
                self.frames[self.depth]
            }
        };
        while let Some((node, label)) = self.path.pop() {
            self.push_frame(below)?;
            if let Some(entries) = &mut entries {
                reserve(entries, 1)?;
                entries.push(Entry::link(label, below.first));
            }
            below = Frame {
                state: node.state,
                first: next_entry(&entries),
                level: node.level,
            };
        }
        Ok(())
    }
}
