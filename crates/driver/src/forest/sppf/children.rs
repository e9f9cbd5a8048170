//! The children of a vertex as two lists, for loops that read millions of packed nodes.

use super::packed::Part;
use super::{ChoiceGraph, NodeId, Sppf, Vertex};

/// Room for the children of one vertex at a time.
#[derive(Default)]
pub(crate) struct Children([Vec<Vertex>; 2]);

impl Children {
    /// The first child of each packed node, and the second of each. Runs are copied from their rows
    /// and columns.
    #[inline(always)]
    pub(crate) fn of(&mut self, sppf: &Sppf, graph: &ChoiceGraph, of: Vertex) -> [&[Vertex]; 2] {
        let (all, [lefts, rests]) = (graph.packed(sppf, of), &mut self.0);
        if lefts.len() < all.len() {
            lefts.resize(all.len(), Vertex::FIXED);
            rests.resize(all.len(), Vertex::FIXED);
        }
        let (mut end, mut buffer) = (0, [NodeId::NONE; 64]);
        all.for_each_part(
            #[inline(always)]
            |part| match part {
                Part::Stored(stored) => {
                    for &packed in stored {
                        [lefts[end], rests[end]] = graph.children(packed);
                        end += 1;
                    }
                }
                Part::Implied(_, overlap) => {
                    write_vertices(graph, overlap.side(0, &mut buffer), &mut lefts[end..]);
                    write_vertices(graph, overlap.side(1, &mut buffer), &mut rests[end..]);
                    end += overlap.len();
                }
            },
        );
        [&lefts[..end], &rests[..end]]
    }
}

/// Nearly all are symbol nodes, so a loop without branches, which is vectorised, is tried first.
#[inline(always)]
fn write_vertices(graph: &ChoiceGraph, nodes: &[NodeId], to: &mut [Vertex]) {
    let (to, mut are_symbols) = (&mut to[..nodes.len()], true);
    for index in 0..nodes.len() {
        are_symbols &= nodes[index].is_symbol();
        to[index] = Vertex::if_symbol(nodes[index]);
    }
    if !are_symbols {
        for index in 0..nodes.len() {
            to[index] = graph.vertex(nodes[index]);
        }
    }
}
