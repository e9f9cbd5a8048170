//! Coming back to earlier levels, in a graph that has no frames and is never swept, and so only grows.

use std::collections::BTreeSet;

use super::{GraphSize, Gss, LevelId, VertexId};

/// An open level and the graph's size at that time. It is small enough to keep for each token.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bookmark {
    pub(crate) level: LevelId,
    tops: [u32; 2],
    last_end: u32,
    nodes: u32,
    edges: u32,
}

impl Gss {
    pub(in crate::engine) fn bookmark(&self) -> Bookmark {
        debug_assert_eq!(self.depth, 0, "a bookmark needs a stack without frames");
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
        debug_assert!(end as usize <= self.nodes.len(), "its tops were freed");
        (self.level, self.tops, self.last_end) = (bookmark.level, first..end, bookmark.last_end);
    }

    /// Frees all that was built since a bookmark was made, which ends the bookmarks made since.
    pub(in crate::engine) fn free_since(&mut self, Bookmark { nodes, edges, .. }: Bookmark) {
        self.truncate(GraphSize {
            nodes: nodes as usize,
            edges: edges as usize,
        });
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
