//! Tree layout: each subtree gets a strip of its own, so the leaves read in the input's order.

use super::geometry::{HEADING_HEIGHT, Layout, Piece, Point, Rect, Route};
use super::graph::Graph;

const SIBLING_GAP: f64 = 14.0;

/// The nodes are in pre-order, so a pass backwards meets children before their parents.
pub(super) fn layout(graph: &Graph) -> Layout {
    let count = graph.nodes.len();
    let mut children = vec![Vec::new(); count];
    for edge in &graph.edges {
        children[edge.from].push(edge.to);
    }
    // Each strip's width, its start within its parent's strip, and its node's centre within it.
    let (mut widths, mut starts, mut centres) =
        (vec![0.0; count], vec![0.0; count], vec![0.0; count]);
    for node in (0..count).rev() {
        let half = graph.nodes[node].size().0 / 2.0;
        let mut end = -SIBLING_GAP;
        for &child in &children[node] {
            starts[child] = end + SIBLING_GAP;
            end = starts[child] + widths[child];
        }
        let centre_of = |child: usize| starts[child] + centres[child];
        let centre: f64 = match &children[node][..] {
            [] => half,
            all => (centre_of(all[(all.len() - 1) / 2]) + centre_of(all[all.len() / 2])) / 2.0,
        };
        let overhang = (half - centre).max(0.0);
        for &child in &children[node] {
            starts[child] += overhang;
        }
        centres[node] = centre + overhang;
        widths[node] = f64::max(end, centre + half) + overhang;
    }
    for node in 0..count {
        for &child in &children[node] {
            starts[child] += starts[node];
        }
        centres[node] += starts[node];
    }

    let depths = graph
        .nodes
        .iter()
        .map(|node| node.rank + 1)
        .max()
        .unwrap_or(0);
    let mut gaps = vec![22.0_f64; depths];
    for edge in &graph.edges {
        let gap = &mut gaps[graph.nodes[edge.from].rank];
        *gap = gap
            .max((centres[edge.from] - centres[edge.to]).abs() / 5.0)
            .min(90.0)
            .round();
    }
    let mut tops = vec![0.0; depths];
    for depth in 1..depths {
        tops[depth] = tops[depth - 1] + HEADING_HEIGHT + gaps[depth - 1];
    }
    let top = |node: usize| Point {
        x: centres[node],
        y: tops[graph.nodes[node].rank],
    };
    let rect = |node: usize| {
        let (width, height) = graph.nodes[node].size();
        Rect {
            x: centres[node] - width / 2.0,
            y: top(node).y,
            width,
            height,
        }
    };
    let routes = graph.edges.iter().map(|edge| Route {
        start: Point {
            y: top(edge.from).y + HEADING_HEIGHT,
            ..top(edge.from)
        },
        pieces: vec![Piece::Line(top(edge.to))],
    });
    Layout {
        width: widths.first().copied().unwrap_or(0.0),
        height: tops.last().map_or(0.0, |top| top + HEADING_HEIGHT),
        boxes: (0..count).map(rect).collect(),
        routes: routes.collect(),
        labels: vec![Vec::new(); count],
        ranks: Vec::new(),
    }
}
