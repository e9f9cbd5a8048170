//! Coming back to earlier levels, in a parse that stays on the general path and so only grows.

use std::collections::BTreeSet;

use super::Engine;
use super::general::Arrival;
use super::stack::{GraphSize, LevelId, VertexId};
use crate::forest::sppf::SppfSize;

/// An open level, with the shifts that lead past it.
#[derive(Clone, Debug)]
pub(crate) struct Front {
    tops: Vec<VertexId>,
    arrivals: Vec<Arrival>,
    level: LevelId,
    last_end: u32,
}

/// A level that was just opened and that no shift leads past. It is small enough to keep for each token.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bookmark {
    pub(crate) level: LevelId,
    /// The tops are the nodes from here on.
    first_top: u32,
    nodes: u32,
    edges: u32,
    last_end: u32,
}

impl Bookmark {
    pub(crate) fn size(self) -> GraphSize {
        GraphSize {
            nodes: self.nodes as usize,
            edges: self.edges as usize,
        }
    }

    fn tops(self) -> impl Iterator<Item = VertexId> {
        (self.first_top..self.nodes).map(VertexId)
    }
}

impl Engine<'_> {
    pub(crate) fn front(&self) -> Front {
        let (tops, arrivals) = (self.scratch.tops.clone(), self.scratch.arrivals.clone());
        Front {
            tops,
            arrivals,
            level: self.level,
            last_end: self.last_end,
        }
    }

    pub(crate) fn return_to(&mut self, front: &Front) {
        self.scratch.tops.clone_from(&front.tops);
        self.scratch.arrivals.clone_from(&front.arrivals);
        self.scratch.accepting.clear();
        (self.level, self.last_end) = (front.level, front.last_end);
    }

    /// As [`return_to`](Self::return_to), and frees all that was built since.
    pub(crate) fn rewind(&mut self, front: &Front, graph: GraphSize, sppf: SppfSize) {
        self.return_to(front);
        let (scratch, first_top) = (&mut *self.scratch, front.tops[0].0 as usize);
        scratch
            .fans
            .rewind(first_top, front.level, &mut self.sppf.runs);
        scratch.stack.truncate(graph);
        self.sppf.truncate(sppf);
    }

    pub(crate) fn bookmark(&self) -> Option<Bookmark> {
        let GraphSize { nodes, edges } = self.scratch.stack.size();
        let first_top = self.scratch.tops[0].0;
        debug_assert_eq!(first_top as usize + self.scratch.tops.len(), nodes);
        let (nodes, edges) = (nodes as u32, edges as u32);
        let bookmark = Bookmark {
            level: self.level,
            first_top,
            nodes,
            edges,
            last_end: self.last_end,
        };
        self.scratch.arrivals.is_empty().then_some(bookmark)
    }

    pub(crate) fn reopen(&mut self, bookmark: Bookmark) {
        let Bookmark {
            level, last_end, ..
        } = bookmark;
        self.return_to(&Front {
            tops: bookmark.tops().collect(),
            arrivals: Vec::new(),
            level,
            last_end,
        });
    }

    /// The `most` highest levels that the stacks of a bookmark have a node at, highest first.
    pub(crate) fn levels_below(&self, bookmark: Bookmark, most: usize) -> Vec<LevelId> {
        let stack = &self.scratch.stack;
        let mut levels = Vec::new();
        let mut open: BTreeSet<VertexId> = bookmark.tops().collect();
        while let Some(node) = open.pop_last() {
            if levels.last() != Some(&stack.level(node)) {
                if levels.len() == most {
                    break;
                }
                levels.push(stack.level(node));
            }
            // An edge to a newer node goes round a loop within the level.
            open.extend(
                stack
                    .edges_of(node)
                    .map(|(_, to)| to)
                    .filter(|&to| to < node),
            );
        }
        levels
    }
}
