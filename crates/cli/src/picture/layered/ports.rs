//! Says where edges meet their boxes, once the ranks are in order. A box grows to hold its ports.

use super::{Layers, is_forward};
use crate::picture::graph::Graph;

/// A label must fit between two ports.
const SPACING: f64 = 24.0;

pub(super) fn assign(layers: &mut Layers, graph: &Graph) {
    layers.ports = vec![[0.0; 2]; graph.edges.len()];
    if layers.separates_returns {
        separate(layers, graph);
    } else {
        shared(layers, graph);
    }
    for index in 0..layers.slots.len() {
        let slot = &layers.slots[index];
        let links = slot.before.iter().chain(&slot.after);
        let shifts = links.map(|it| layers.port(it.edge, it.slot) - layers.port(it.edge, index));
        let shifts = Vec::from_iter(shifts);
        let slot = &mut layers.slots[index];
        let links = slot.before.iter_mut().chain(&mut slot.after);
        links
            .zip(shifts)
            .for_each(|(link, shift)| link.shift = shift);
    }
}

/// A box has one port for the edges with the flow, and one for the others.
fn shared(layers: &mut Layers, graph: &Graph) {
    let Layers { slots, ports, .. } = layers;
    let flows_down = graph.subject.flows_down();
    let returns = graph.edges.iter().filter(|edge| !is_forward(graph, edge));
    for node in returns
        .flat_map(|edge| [edge.from, edge.to])
        .filter(|_| !flows_down)
    {
        slots[node].across = slots[node].across.max(2.0 * SPACING + 4.0);
        slots[node].forward_port = -SPACING / 2.0;
    }
    let port = |node: usize, is_forward| match is_forward {
        true => slots[node].forward_port,
        false if flows_down => (slots[node].across / 4.0).min(16.0),
        false => SPACING / 2.0,
    };
    for (edge, ports) in graph.edges.iter().zip(ports) {
        let [from, to] = [edge.from, edge.to].map(|node| graph.nodes[node].rank);
        *ports = [port(edge.from, from <= to), port(edge.to, from < to)];
    }
}

/// Where the edges of one port go. In this order they leave a side of a box without crossing.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Course {
    /// To an earlier slot of the same rank, the nearest first.
    Up(isize, isize),
    Round,
    /// To this place of a neighbouring rank, with a return after the others.
    Across(f64, bool),
    /// To a later slot of the same rank, the nearest last.
    Down(isize, isize),
}

/// The ends of edges that share a port: each an edge, and 0 for its start or 1 for its end.
type Port = (Course, Vec<(usize, usize)>);

/// Each end of a return has a port of its own. On each side of a box, the other edges share one.
fn separate(layers: &mut Layers, graph: &Graph) {
    let mut places = vec![0; layers.slots.len()];
    for rank in &layers.ranks {
        rank.iter()
            .zip(0_isize..)
            .for_each(|(&slot, place)| places[slot] = place);
    }
    // For each node, the ports of the side that faces the rank before it, and of the other.
    let mut sides: Vec<[Vec<Port>; 2]> = vec![Default::default(); graph.nodes.len()];
    let mut forward: Vec<[Vec<_>; 2]> = vec![Default::default(); graph.nodes.len()];
    for (index, (edge, chain)) in graph.edges.iter().zip(&layers.chains).enumerate() {
        let is_level = graph.nodes[edge.from].rank == graph.nodes[edge.to].rank;
        let ends = [(edge.from, chain[1]), (edge.to, chain[chain.len() - 2])];
        for (end, (node, next)) in ends.into_iter().enumerate() {
            let (place, tie) = (places[next], index as isize);
            let (side, course) = match is_level {
                _ if is_forward(graph, edge) => {
                    forward[node][1 - end].push((place, (index, end)));
                    continue;
                }
                false => (end, Course::Across(place as f64, true)),
                true if place < places[node] => (1, Course::Up(-place, tie)),
                true if place > places[node] => (1, Course::Down(-place, -tie)),
                true => (1, Course::Round),
            };
            sides[node][side].push((course, vec![(index, end)]));
        }
    }
    for (node, (sides, forward)) in sides.into_iter().zip(forward).enumerate() {
        for (mut ports, forward) in sides.into_iter().zip(forward) {
            let (places, ends): (Vec<_>, Vec<_>) = forward.into_iter().unzip();
            if !ends.is_empty() {
                let middle = places.iter().sum::<isize>() as f64 / ends.len() as f64;
                ports.push((Course::Across(middle, false), ends));
            }
            ports.sort_by(|a, b| a.0.partial_cmp(&b.0).expect("a place is a number"));
            let extent = ports.len() as f64 * SPACING;
            layers.slots[node].across = layers.slots[node].across.max(extent + 4.0);
            for (place, (_, ends)) in ports.into_iter().enumerate() {
                let offset = (place as f64 + 0.5) * SPACING - extent / 2.0;
                ends.into_iter()
                    .for_each(|(edge, end)| layers.ports[edge][end] = offset);
            }
        }
    }
}
