//! Layered layout, after Sugiyama, Tagawa and Toda, for nodes that already have ranks.
//!
//! *Along* is the direction of flow and *across* the other. Each rank is a band of *slots*: nodes,
//! and lanes for the edges that pass by. An edge runs straight within a band and bends only in the gaps
//! between bands, so it never meets a box or a label. Edges to one node share their lanes, but for an
//! automaton's *returns*, which do not go with the flow and could not be followed if they merged.

mod order;
mod place;
mod ports;
mod route;

use rustc_hash::{FxHashMap, FxHashSet};

use super::geometry::Layout;
use super::graph::{Edge, Graph, Subject};

/// More returns than these cannot be followed anyway, and take far less room when merged.
const MOST_SEPARATE_RETURNS: usize = 100;

/// A node, at the same index as in the graph, or a lane.
#[derive(Debug, Default)]
struct Slot {
    along: f64,
    across: f64,
    hint: usize,
    is_lane: bool,
    /// Where edges with the flow meet it, from its centre, unless returns are separate.
    forward_port: f64,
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
    /// The first edge that takes it.
    edge: usize,
    /// How far from the other slot's centre this one's must be for the link to be straight.
    shift: f64,
}

#[derive(Debug)]
struct Layers {
    slots: Vec<Slot>,
    ranks: Vec<Vec<usize>>,
    /// For each edge, the slots from its start to its end.
    chains: Vec<Vec<usize>>,
    /// For each edge, where it meets its first and its last slot, from their centres.
    ports: Vec<[f64; 2]>,
    /// Whether each return has its own lanes and ports.
    separates_returns: bool,
}

pub(super) fn layout(graph: &Graph) -> Layout {
    let mut layers = Layers::new(graph);
    // A forest's last rank is the input, whose order is not ours to change.
    order::untangle(&mut layers, graph.subject == Subject::Forest);
    ports::assign(&mut layers, graph);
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
        let returns = graph.edges.iter().filter(|edge| !is_forward(graph, edge));
        let mut layers = Self {
            slots: Vec::new(),
            ranks: vec![Vec::new(); rank_count],
            chains: Vec::new(),
            ports: Vec::new(),
            separates_returns: graph.subject == Subject::Automaton
                && returns.count() <= MOST_SEPARATE_RETURNS,
        };
        for node in &graph.nodes {
            let (along, across) = match node.size() {
                (width, height) if graph.subject.flows_down() => (height, width),
                size => size,
            };
            let slot = Slot {
                along,
                across,
                hint: node.hint,
                ..Slot::default()
            };
            layers.add(slot, node.rank);
        }
        layers.thread_edges(graph);
        layers
    }

    /// Where an edge meets a slot on its way to another rank, from that slot's centre.
    fn port(&self, edge: usize, slot: usize) -> f64 {
        match self.slots[slot].is_lane {
            true => 0.0,
            false => self.ports[edge][usize::from(slot != self.chains[edge][0])],
        }
    }

    fn add(&mut self, slot: Slot, rank: usize) -> usize {
        self.ranks[rank].push(self.slots.len());
        self.slots.push(slot);
        self.slots.len() - 1
    }

    fn thread_edges(&mut self, graph: &Graph) {
        let mut lanes = FxHashMap::default();
        let mut links = FxHashSet::default();
        for (index, edge) in graph.edges.iter().enumerate() {
            let (first, last) = (graph.nodes[edge.from].rank, graph.nodes[edge.to].rank);
            if first == last {
                self.slots[edge.from].beside.push(edge.to);
                self.slots[edge.to].beside.push(edge.from);
                self.chains.push(vec![edge.from, edge.to]);
                continue;
            }
            let is_forward = first < last;
            let owner = (self.separates_returns && !is_forward).then_some(index);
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
                        .entry((edge.to, rank, owner))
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
                let link = |slot| Link {
                    slot,
                    is_forward,
                    edge: index,
                    shift: 0.0,
                };
                self.slots[early].after.push(link(late));
                self.slots[late].before.push(link(early));
            }
            self.chains.push(chain);
        }
    }
}
