//! Layered layout, after Sugiyama, Tagawa and Toda, for nodes that already have ranks.
//!
//! *Along* is the direction of flow and *across* the other. Each rank is a band of *slots*: nodes,
//! and lanes for the edges that pass by. All edges to one node share their lanes. An edge runs
//! straight within a band and bends only in the gaps between bands, so it never meets a box or a label.

mod order;
mod place;
mod route;

use rustc_hash::{FxHashMap, FxHashSet};

use super::geometry::Layout;
use super::graph::{Edge, Graph, Subject};

/// A node, at the same index as in the graph, or a lane.
#[derive(Debug, Default)]
struct Slot {
    along: f64,
    across: f64,
    hint: usize,
    is_lane: bool,
    /// Where edges with the flow meet it, from its centre.
    forward_port: f64,
    /// Where the other edges do.
    return_port: f64,
    before: Vec<Link>,
    after: Vec<Link>,
    /// Slots of the same rank that it shares an edge with.
    beside: Vec<usize>,
    centre: f64,
}

/// A piece of an edge that leads to a neighbouring rank.
#[derive(Clone, Copy, Debug)]
struct Link {
    slot: usize,
    is_forward: bool,
}

impl Slot {
    fn port(&self, is_forward: bool) -> f64 {
        if is_forward {
            self.forward_port
        } else {
            self.return_port
        }
    }
}

#[derive(Debug)]
struct Layers {
    slots: Vec<Slot>,
    ranks: Vec<Vec<usize>>,
    /// For each edge, the slots from its start to its end.
    chains: Vec<Vec<usize>>,
}

pub(super) fn layout(graph: &Graph) -> Layout {
    let mut layers = Layers::new(graph);
    // A forest's last rank is the input, whose order is not ours to change.
    order::untangle(&mut layers, graph.subject == Subject::Forest);
    place::place(&mut layers, graph.subject);
    route::route(&layers, graph)
}

fn is_forward(graph: &Graph, edge: &Edge) -> bool {
    graph.nodes[edge.from].rank < graph.nodes[edge.to].rank
}

impl Layers {
    fn new(graph: &Graph) -> Self {
        let rank_count = graph
            .nodes
            .iter()
            .map(|node| node.rank + 1)
            .max()
            .unwrap_or(0);
        let mut layers = Self {
            slots: Vec::new(),
            ranks: vec![Vec::new(); rank_count],
            chains: Vec::new(),
        };
        let mut has_returns = vec![false; graph.nodes.len()];
        for edge in graph.edges.iter().filter(|edge| !is_forward(graph, edge)) {
            (has_returns[edge.from], has_returns[edge.to]) = (true, true);
        }
        for (node, has_returns) in graph.nodes.iter().zip(has_returns) {
            let (width, height) = node.size();
            let mut slot = Slot {
                hint: node.hint,
                ..Slot::default()
            };
            if graph.subject.flows_down() {
                (slot.along, slot.across) = (height, width);
                slot.return_port = (width / 4.0).min(16.0);
            } else {
                (slot.along, slot.across) = (width, height);
                if has_returns {
                    // A label must fit between the two ports.
                    slot.across = height.max(52.0);
                    (slot.forward_port, slot.return_port) = (-12.0, 12.0);
                }
            }
            layers.add(slot, node.rank);
        }
        layers.thread_edges(graph);
        layers
    }

    fn add(&mut self, slot: Slot, rank: usize) -> usize {
        self.ranks[rank].push(self.slots.len());
        self.slots.push(slot);
        self.slots.len() - 1
    }

    fn thread_edges(&mut self, graph: &Graph) {
        let mut lanes = FxHashMap::default();
        let mut links = FxHashSet::default();
        for edge in &graph.edges {
            let (first, last) = (graph.nodes[edge.from].rank, graph.nodes[edge.to].rank);
            if first == last {
                self.slots[edge.from].beside.push(edge.to);
                self.slots[edge.to].beside.push(edge.from);
                self.chains.push(vec![edge.from, edge.to]);
                continue;
            }
            let is_forward = first < last;
            let mut chain = vec![edge.from];
            for step in 1..first.abs_diff(last) {
                let rank = if is_forward {
                    first + step
                } else {
                    first - step
                };
                let hint = graph.nodes[edge.to].hint;
                let lane = Slot {
                    hint,
                    is_lane: true,
                    ..Slot::default()
                };
                chain.push(
                    *lanes
                        .entry((edge.to, rank))
                        .or_insert_with(|| self.add(lane, rank)),
                );
            }
            chain.push(edge.to);
            for pair in chain
                .windows(2)
                .filter(|pair| links.insert((pair[0], pair[1])))
            {
                let (early, late) = if is_forward {
                    (pair[0], pair[1])
                } else {
                    (pair[1], pair[0])
                };
                self.slots[early].after.push(Link {
                    slot: late,
                    is_forward,
                });
                self.slots[late].before.push(Link {
                    slot: early,
                    is_forward,
                });
            }
            self.chains.push(chain);
        }
    }
}
