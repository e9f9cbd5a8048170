//! The stack's arrays, and the change between them and the graph.

use forkline_table::{LimitError, StateId};

use super::{Edge, EdgeId, GraphSize, Gss, LevelId, VertexId};
use crate::engine::growth::reserve;
use crate::forest::sppf::NodeId;

/// A state on the array, other than the top one, which the deterministic path holds itself.
#[derive(Clone, Copy, Debug)]
pub(in crate::engine) struct Frame {
    pub(in crate::engine) state: StateId,
    /// Where the symbol above it starts in the forest's post-order. In a barrier, this is instead the
    /// index of the branched node that the segment stands on.
    pub(in crate::engine) position: u32,
    pub(in crate::engine) level: LevelId,
}

impl Frame {
    /// The state of the frame that lies under each segment but the first.
    const BARRIER: StateId = StateId::new(u32::MAX as usize);
    const BLANK: Self = Self {
        state: StateId::START,
        position: 0,
        level: LevelId(0),
    };
}

/// Frames that stand on a branched node.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Segment {
    /// Its lowest frame.
    floor: usize,
    /// The part of the graph that it may stand on, which must not be freed or moved.
    pub(super) graph: GraphSize,
}

/// A frame has no edge to hold a label. The label is implied instead: it is the forest node that ends
/// at the frame's position in the post-order. The defaults suit a parse without a forest.
pub(crate) trait Labels {
    /// The length of the post-order so far.
    #[inline(always)]
    fn position(&self) -> u32 {
        0
    }

    /// The node that ends just before a position.
    #[inline(always)]
    fn label_before(&self, _position: u32) -> NodeId {
        NodeId::NONE
    }

    /// Where the last token in the post-order ends.
    #[inline(always)]
    fn last_end(&self) -> u32 {
        0
    }

    /// Appends a node of the general path to the post-order, to cover all from position `start` on.
    #[inline(always)]
    fn append(&mut self, _label: NodeId, _start: u32) -> Result<(), LimitError> {
        Ok(())
    }
}

impl Gss {
    #[inline(always)]
    pub(super) fn segment(&self) -> Segment {
        self.segments.last().copied().unwrap_or_default()
    }

    /// The frames of the top segment. Under them the stack is branched.
    #[inline(always)]
    pub(in crate::engine) fn frames(&self) -> &[Frame] {
        &self.frames[self.segment().floor..self.depth]
    }

    /// The same frames, and the spare slots after them.
    #[inline(always)]
    pub(in crate::engine) fn frame_slots(&mut self) -> &mut [Frame] {
        let floor = self.segment().floor;
        &mut self.frames[floor..]
    }

    #[cold]
    pub(in crate::engine) fn add_frame_slots(&mut self) -> Result<(), LimitError> {
        const STEP: usize = 512;
        reserve(&mut self.frames, STEP)?;
        self.frames.resize(self.frames.len() + STEP, Frame::BLANK);
        Ok(())
    }

    /// Notes that the deterministic path has got to `level` and filled that many slots.
    #[inline(always)]
    pub(in crate::engine) fn set_frames(&mut self, filled: usize, level: LevelId) {
        (self.depth, self.level) = (self.segment().floor + filled, level);
        debug_assert!(self.depth <= self.frames.len());
    }

    /// The highest frame, unless it stands on a branched node.
    pub(in crate::engine) fn unbranched_top_frame(&self) -> Option<Frame> {
        let top = self.frames().last().copied();
        top.filter(|_| self.segments.is_empty())
    }

    /// Whether the deterministic path's top state is itself a branched node.
    pub(in crate::engine) fn is_top_branched(&self) -> bool {
        !self.segments.is_empty() && self.frames().is_empty()
    }

    #[inline]
    fn push_frame(&mut self, frame: Frame) -> Result<(), LimitError> {
        if self.depth == self.frames.len() {
            self.add_frame_slots()?;
        }
        self.frames[self.depth] = frame;
        self.depth += 1;
        Ok(())
    }

    /// A segment's lowest frame is a copy of the node that it stands on, so it is known as that node.
    #[inline(always)]
    fn frame_vertex(&self, index: usize) -> VertexId {
        match self.frames.get(index.wrapping_sub(1)) {
            Some(below) if below.state == Frame::BARRIER => VertexId(below.position),
            _ => VertexId(index as u32 | VertexId::FRAME),
        }
    }

    #[inline(always)]
    pub(super) fn frame_edge(&self, index: usize, labels: &impl Labels) -> Edge {
        debug_assert!(
            index < self.depth,
            "an edge leads to a frame that was popped"
        );
        Edge {
            to: self.frame_vertex(index - 1),
            label: labels.label_before(self.frames[index].position),
            older: EdgeId::NONE,
        }
    }

    /// Makes the deterministic path's top state the only top, for the general path to build on.
    #[inline]
    pub(in crate::engine) fn unflatten(
        &mut self,
        state: StateId,
        labels: &impl Labels,
    ) -> Result<(), LimitError> {
        if !self.frames().is_empty() {
            self.last_end = labels.last_end();
        }
        let top = if self.is_top_branched() {
            // The segment is empty, so it goes, and its barrier with it.
            self.segments.pop();
            self.depth -= 1;
            VertexId(self.frames[self.depth].position)
        } else {
            let (position, level) = (labels.position(), self.level);
            self.push_frame(Frame {
                state,
                position,
                level,
            })?;
            self.frame_vertex(self.depth - 1)
        };
        debug_assert_eq!((self.state(top), self.level(top)), (state, self.level));
        self.tops = top.0..top.0 + 1;
        Ok(())
    }

    /// Turns the only top and the unbranched nodes under it into frames, and gives the top state.
    pub(in crate::engine) fn flatten(
        &mut self,
        labels: &mut impl Labels,
    ) -> Result<StateId, LimitError> {
        debug_assert_eq!(self.tops.len(), 1);
        let mut base = VertexId(self.tops.start);
        while let Some(&node) = self.nodes.get(base.index())
            && let Some(edge) = self.edge(node.newest_edge)
            && edge.older == EdgeId::NONE
        {
            self.path.push((node, edge.label));
            base = edge.to;
        }
        let mut top = match base.as_frame() {
            Some(index) => self.pop_to(index),
            None => self.start_segment(base, labels.position())?,
        };
        while let Some((node, label)) = self.path.pop() {
            self.push_frame(top)?;
            labels.append(label, top.position)?;
            top = Frame {
                state: node.state,
                position: labels.position(),
                level: node.level,
            };
        }
        Ok(top.state)
    }

    /// Takes a frame off the array with all above it, and frees the nodes that only they could reach.
    fn pop_to(&mut self, index: usize) -> Frame {
        self.depth = index;
        while self.segment().floor > index {
            self.segments.pop();
        }
        self.truncate(self.segment().graph);
        self.frames[index]
    }

    /// Starts a segment on a branched node, and gives that node as a frame.
    fn start_segment(&mut self, node: VertexId, position: u32) -> Result<Frame, LimitError> {
        let (state, level) = (self.state(node), self.level(node));
        self.push_frame(Frame {
            state: Frame::BARRIER,
            position: node.0,
            level,
        })?;
        self.segments.push(Segment {
            floor: self.depth,
            graph: self.size(),
        });
        Ok(Frame {
            state,
            position,
            level,
        })
    }
}
