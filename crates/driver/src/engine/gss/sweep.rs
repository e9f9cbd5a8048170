//! Freeing dead nodes while the stack stays branched, by marking and compacting.
//!
//! Besides memory it saves time, since live nodes that lie far apart each cost a cache miss.

use super::{Edge, EdgeId, GraphSize, Gss, VertexId};

/// Fewer new nodes and edges than this fit in the processor's cache anyway.
pub(in crate::engine) const FEWEST_WORTH_SWEEPING: usize = 1 << 16;
/// Waiting for the survivors to multiply this much keeps sweeping a small share of the time.
const GROWTH: usize = 16;

#[derive(Debug, Default)]
pub(in crate::engine) struct Sweeper {
    /// How many nodes and edges the last sweep left.
    survivors: usize,
    /// For each node that may move, its new index if it is live.
    moved: Vec<Option<u32>>,
    unmarked: Vec<VertexId>,
    edges: Vec<Edge>,
}

impl Sweeper {
    pub(in crate::engine) fn reset(&mut self) {
        self.survivors = 0;
    }

    /// Sweeps if the graph has grown enough. Nothing but the tops may hold on to a node.
    #[inline(always)]
    pub(in crate::engine) fn sweep_if_due(&mut self, gss: &mut Gss, fewest: usize) {
        let (size, fixed) = (gss.size(), gss.segment().graph);
        let movable = size.nodes - fixed.nodes + size.edges - fixed.edges;
        if movable > fewest.saturating_add(GROWTH * self.survivors) {
            self.sweep(gss, fixed);
        }
    }

    /// Keeps what the tops reach, in its order. The `fixed` part of the graph lies under frames and stays.
    #[cold]
    fn sweep(&mut self, gss: &mut Gss, fixed: GraphSize) {
        let slot = |vertex: VertexId| match vertex.as_frame() {
            None => vertex.index().checked_sub(fixed.nodes),
            Some(_) => None,
        };
        self.moved.clear();
        self.moved.resize(gss.nodes.len() - fixed.nodes, None);
        self.unmarked.extend(gss.tops());
        while let Some(vertex) = self.unmarked.pop() {
            if slot(vertex).is_some_and(|slot| self.moved[slot].replace(0).is_none()) {
                self.unmarked.extend(gss.under(vertex));
            }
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
        self.survivors = nodes - fixed.nodes + self.edges.len();
    }
}
