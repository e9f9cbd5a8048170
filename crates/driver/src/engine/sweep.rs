//! Freeing dead nodes while the stack stays branched.
//!
//! Besides the memory, it saves time: live nodes that lie far apart each cost a cache miss.

use super::stack::{Edge, EdgeId, GraphSize, Stack, VertexId};

const DEAD: u32 = u32::MAX;
/// Fewer new nodes than this fit in the cache anyway.
const FEWEST_WORTH_SWEEPING: usize = 1 << 16;

#[derive(Debug, Default)]
pub(super) struct Sweeper {
    /// The size of the graph, in nodes and edges, that the last sweep left.
    survivors: usize,
    /// For each node from the segment's first on: where it moves to.
    moved: Vec<u32>,
    open: Vec<VertexId>,
    edges: Vec<Edge>,
}

impl Sweeper {
    pub(super) fn clear(&mut self) {
        self.survivors = 0;
    }

    /// Waiting for the graph to grow manyfold keeps sweeping a small share of the time.
    #[inline(always)]
    pub(super) fn is_due(&self, stack: &Stack) -> bool {
        let (size, kept) = (stack.size(), stack.kept());
        size.nodes - kept.nodes + size.edges - kept.edges
            > 16 * self.survivors + FEWEST_WORTH_SWEEPING
    }

    /// Keeps what `tops` reach, in order, and renumbers `tops`.
    #[cold]
    pub(super) fn sweep(&mut self, stack: &mut Stack, tops: &mut [VertexId]) {
        let kept = stack.kept();
        stack.intact = stack.intact.min(kept.nodes);
        let place = |vertex: VertexId| vertex.as_node()?.checked_sub(kept.nodes);
        self.moved.clear();
        self.moved.resize(stack.nodes.len() - kept.nodes, DEAD);
        self.open.extend_from_slice(tops);
        while let Some(vertex) = self.open.pop() {
            if let Some(place) = place(vertex)
                && std::mem::replace(&mut self.moved[place], 0) == DEAD
            {
                self.open.extend(stack.edges_of(vertex).map(|(_, to)| to));
            }
        }
        let mut nodes = kept.nodes;
        for moved in self.moved.iter_mut().filter(|moved| **moved != DEAD) {
            *moved = nodes as u32;
            nodes += 1;
        }
        let renumbered = |vertex| place(vertex).map_or(vertex, |place| VertexId(self.moved[place]));
        self.edges.clear();
        for (place, &moved) in self
            .moved
            .iter()
            .enumerate()
            .filter(|&(_, &moved)| moved != DEAD)
        {
            let mut node = stack.nodes[kept.nodes + place];
            let next_id = |edges: &Vec<Edge>| EdgeId((kept.edges + edges.len()) as u32);
            let newest = next_id(&self.edges);
            for (id, to) in stack.edges_of(VertexId::node(kept.nodes + place)) {
                let edge = stack.edges[id.0 as usize];
                let is_last = edge.older == EdgeId::NONE;
                let older = if is_last {
                    edge.older
                } else {
                    EdgeId(next_id(&self.edges).0 + 1)
                };
                self.edges.push(Edge {
                    to: renumbered(to),
                    older,
                    ..edge
                });
            }
            node.newest_edge = newest;
            stack.nodes[moved as usize] = node;
        }
        stack.truncate(GraphSize {
            nodes,
            edges: kept.edges,
        });
        stack.edges.extend_from_slice(&self.edges);
        tops.iter_mut().for_each(|top| *top = renumbered(*top));
        self.survivors = nodes - kept.nodes + self.edges.len();
    }
}
