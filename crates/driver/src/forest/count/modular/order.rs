//! An order of the vertices that keeps their children in the cache.
//!
//! A node over a stretch reads one row of the chart and one column. Row by row, each column would come
//! from memory again for each row. In a band of rows, it does so once for them all.

use std::cmp::Reverse;

use crate::forest::sppf::{ChoiceGraph, Sppf, Vertex};

const ROWS_IN_BAND: usize = 16;

/// The vertices by bands from the last, and by where they end within a band. Children come first as
/// long as their spans lie within their parents', which several tokenisations do not promise.
pub(super) fn in_bands(sppf: &Sppf, graph: &ChoiceGraph) -> Vec<Vertex> {
    let mut spans = vec![(0, 0); graph.uses.len()];
    for (span, node) in spans[1..].iter_mut().zip(&sppf.nodes) {
        *span = (node.start, node.end);
    }
    // A join's children are symbol nodes and earlier joins.
    for &join in graph.order.iter().filter(|&&v| graph.node(v).is_none()) {
        let [left, rest] = graph.children(graph.packed(sppf, join).get(0));
        spans[join.index()] = (spans[left.index()].0, spans[rest.index()].1);
    }
    let with_span = |&vertex: &Vertex| (spans[vertex.index()], vertex);
    let mut order = Vec::from_iter(graph.order.iter().map(with_span));
    // Both sorts are stable, so a child with its parent's span stays before it.
    order.sort_by_key(|&((start, _), _)| Reverse(start));
    let rows = Vec::from_iter(order.chunk_by(|a, b| a.0.0 == b.0.0).map(<[_]>::len));
    let mut first = 0;
    for band in rows.chunks(ROWS_IN_BAND) {
        let length: usize = band.iter().sum();
        order[first..][..length].sort_by_key(|&((_, end), _)| end);
        first += length;
    }
    order.iter().map(|&(_, vertex)| vertex).collect()
}
