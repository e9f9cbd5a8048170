//! Coming back to earlier levels, in a graph that has been neither flattened nor swept since, and so has
//! only grown.

use std::collections::BTreeSet;

use forkline_table::StateId;

use super::{EdgeId, GraphSize, Gss, LevelId, VertexId};
use crate::engine::Recognize;
use crate::forest::sppf::NodeId;

/// An open level and the graph's size at that time. It is small enough to keep for each token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bookmark {
    pub(crate) level: LevelId,
    tops: [u32; 2],
    pub(in crate::engine) last_end: u32,
    nodes: u32,
    edges: u32,
}

impl Bookmark {
    /// The index of the first node of its level or a later one. Its top may be a frame, which has none.
    pub(in crate::engine) fn first_open_node(self) -> usize {
        self.tops[0].min(self.nodes) as usize
    }
}

/// A copy of the only branch, without its labels.
pub(crate) struct Stack {
    /// From the top down to the start.
    pub(in crate::engine) states: Vec<(StateId, LevelId)>,
    pub(in crate::engine) last_end: u32,
}

impl Gss {
    pub(in crate::engine) fn bookmark(&self) -> Bookmark {
        Bookmark {
            level: self.level,
            tops: [self.tops.start, self.tops.end],
            last_end: self.last_end,
            nodes: self.nodes.len() as u32,
            edges: self.edges.len() as u32,
        }
    }

    /// Opens a bookmark's level again. What was built since stays, and other bookmarks stay valid.
    pub(in crate::engine) fn reopen(&mut self, bookmark: Bookmark) {
        let [first, end] = bookmark.tops;
        debug_assert!(
            bookmark.nodes as usize <= self.nodes.len(),
            "its tops were freed"
        );
        (self.level, self.tops, self.last_end) = (bookmark.level, first..end, bookmark.last_end);
        self.first_in_order = self.nodes.len();
    }

    /// Frees all that was built since a bookmark was made, which ends the bookmarks made since.
    pub(in crate::engine) fn free_since(&mut self, Bookmark { nodes, edges, .. }: Bookmark) {
        self.truncate(GraphSize {
            nodes: nodes as usize,
            edges: edges as usize,
        });
        if self.tops.end == nodes {
            self.first_in_order = self.first_in_order.min(self.tops.start as usize);
        }
    }

    /// The stack, if there is only one and it has at most `most` states.
    pub(in crate::engine) fn only_stack(&self, most: usize) -> Option<Stack> {
        let mut vertex = self.tops().next().filter(|_| self.tops.len() == 1)?;
        let (mut states, last_end) = (Vec::new(), self.last_end);
        while states.len() < most {
            states.push((self.state(vertex), self.level(vertex)));
            if self.state(vertex) == StateId::START {
                return Some(Stack { states, last_end });
            }
            let (_, edge) = self.newest_edge(vertex, &Recognize);
            vertex = (edge.older == EdgeId::NONE).then_some(edge.to)?;
        }
        None
    }

    /// Builds a stack of new nodes on the start node, and opens the level of its top.
    pub(in crate::engine) fn add_stack(&mut self, stack: &Stack) {
        let mut top = VertexId(0);
        self.first_in_order = self.nodes.len();
        for &(state, level) in stack.states.iter().rev().skip(1) {
            self.level = level;
            top = self.add_unshared_node(state, top, NodeId::NONE);
        }
        (self.tops, self.last_end) = (top.0..top.0 + 1, stack.last_end);
    }

    /// Forgets all frames, to go back to a bookmark that was made without any.
    pub(in crate::engine) fn drop_frames(&mut self) {
        self.segments.clear();
        self.depth = 0;
    }

    /// The `most` highest levels at which a bookmark's stacks have a node, highest first.
    pub(crate) fn levels_under(&self, bookmark: Bookmark, most: usize) -> Vec<LevelId> {
        let mut levels = Vec::new();
        let mut open: BTreeSet<_> = (bookmark.tops[0]..bookmark.tops[1]).map(VertexId).collect();
        while let Some(node) = open.pop_last() {
            if levels.last() != Some(&self.level(node)) {
                if levels.len() == most {
                    break;
                }
                levels.push(self.level(node));
            }
            // An edge to a newer node goes round a loop within the level.
            open.extend(self.under(node).filter(|&to| to < node));
        }
        levels
    }
}
