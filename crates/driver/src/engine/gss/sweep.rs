//! Freeing dead nodes while the stack stays branched, by marking and compacting.
//!
//! Besides memory it saves time, since live nodes that lie far apart each cost a cache miss.

use std::collections::VecDeque;

use super::{Edge, EdgeId, GraphSize, Gss, VertexId};

/// Fewer new nodes and edges than this fit in the processor's cache anyway.
pub(in crate::engine) const FEWEST_WORTH_SWEEPING: usize = 1 << 16;
/// Waiting for the survivors to multiply this much keeps sweeping a small share of the time.
const GROWTH: usize = 16;

#[derive(Debug, Default)]
pub(in crate::engine) struct Sweeper {
    /// How many nodes and edges the last sweep found live.
    survivors: usize,
    /// For each node that may move, its new index if it is live.
    moved: Vec<Option<u32>>,
    /// For each marked node, the rest of its [list of edges](Gss::edge_list).
    unread: VecDeque<EdgeId>,
    edges: Vec<Edge>,
}

impl Sweeper {
    pub(in crate::engine) fn reset(&mut self) {
        self.survivors = 0;
    }

    /// Sweeps if the graph has grown enough. Nothing but the tops may hold on to a node.
    #[inline(always)]
    pub(in crate::engine) fn sweep_if_due(&mut self, gss: &mut Gss, fewest: usize) {
        let fixed = gss.segment().graph;
        if movable(gss, fixed) > fewest.saturating_add(GROWTH * self.survivors) {
            self.sweep(gss, fixed);
        }
    }

    /// Keeps what the tops reach, in its order. The `fixed` part of the graph lies under frames and stays.
    #[cold]
    fn sweep(&mut self, gss: &mut Gss, fixed: GraphSize) {
        let slot = |vertex| slot(vertex, fixed);
        let (size, live) = (movable(gss, fixed), self.mark(gss, fixed));
        self.survivors = live;
        // Moving nodes also drops every index of them, which freeing a few does not pay for.
        if 3 * live > 2 * size {
            return;
        }
        let mut nodes = fixed.nodes;
        for index in self.moved.iter_mut().flatten() {
            (*index, nodes) = (nodes as u32, nodes + 1);
        }
        let moved = |vertex| self.moved[slot(vertex)?];
        let renumbered = |vertex| moved(vertex).map_or(vertex, VertexId);

        // Each node's edges are copied out in a row, newest first, so that `older` is the next one.
        self.edges.clear();
        for (old, &new) in gss.nodes_from(fixed.nodes).zip(&self.moved) {
            let Some(new) = new else { continue };
            let id_at = |place: usize, link| match link {
                EdgeId::NONE => link,
                _ => EdgeId((fixed.edges + place) as u32),
            };
            let mut node = gss.nodes[old.index()];
            node.newest_edge = id_at(self.edges.len(), node.newest_edge);
            for (_, edge) in gss.edges(old) {
                let (to, older) = (renumbered(edge.to), id_at(self.edges.len() + 1, edge.older));
                self.edges.push(Edge { to, older, ..edge });
            }
            gss.nodes[new as usize] = node;
        }
        debug_assert_eq!(
            gss.tops.end as usize,
            gss.nodes.len(),
            "the tops are the newest nodes"
        );
        gss.tops = (nodes - gss.tops.len()) as u32..nodes as u32;
        gss.unmoved = gss.unmoved.min(fixed.nodes);
        gss.first_in_order = gss.first_in_order.min(fixed.nodes);
        gss.nodes.truncate(nodes);
        gss.edges.truncate(fixed.edges);
        gss.edges.extend_from_slice(&self.edges);
        debug_assert_eq!(movable(gss, fixed), live);
    }

    /// Marks the movable nodes that the tops reach, and counts them and their edges.
    fn mark(&mut self, gss: &Gss, fixed: GraphSize) -> usize {
        self.moved.clear();
        self.moved.resize(gss.nodes.len() - fixed.nodes, None);
        let mut reach = |vertex, unread: &mut VecDeque<EdgeId>| {
            if let Some(mark @ None) = slot(vertex, fixed).map(|slot| &mut self.moved[slot]) {
                *mark = Some(0);
                unread.push_back(gss.edge_list(vertex));
            }
        };
        gss.tops().for_each(|top| reach(top, &mut self.unread));
        let mut live = 0;
        while let Some(next) = self.unread.pop_front() {
            // The end of a list counts for its node.
            live += 1;
            if let Some(edge) = gss.edge(next) {
                self.unread.push_back(edge.older);
                reach(edge.to, &mut self.unread);
            }
        }
        live
    }
}

/// How many nodes and edges lie above the `fixed` part of the graph.
#[inline(always)]
fn movable(gss: &Gss, fixed: GraphSize) -> usize {
    gss.nodes.len() - fixed.nodes + gss.edges.len() - fixed.edges
}

/// A vertex's index among the nodes that may move.
#[inline(always)]
fn slot(vertex: VertexId, fixed: GraphSize) -> Option<usize> {
    match vertex.as_frame() {
        None => vertex.index().checked_sub(fixed.nodes),
        Some(_) => None,
    }
}

#[cfg(test)]
mod tests {
    use forkline_table::StateId;

    use super::*;
    use crate::forest::sppf::NodeId;

    /// Sweeps one stack of ten tokens, with some dead nodes beside it.
    fn nodes_after_a_sweep(dead: usize) -> usize {
        let (mut gss, state) = (Gss::default(), StateId::new(1));
        gss.reset(2);
        gss.start_without_frames();
        for _ in 0..dead {
            gss.add_unshared_node(state, VertexId(0), NodeId::NONE);
        }
        for end in 0..10 {
            let top = gss.tops().next().unwrap();
            gss.next_level();
            gss.shift(top, state, NodeId::NONE, end);
        }
        Sweeper::default().sweep_if_due(&mut gss, 0);
        assert_eq!(gss.only_stack(20).unwrap().states.len(), 11);
        gss.size().nodes
    }

    #[test]
    fn nodes_move_only_if_a_third_of_the_graph_is_dead() {
        assert_eq!([5, 6].map(nodes_after_a_sweep), [16, 11]);
    }
}
