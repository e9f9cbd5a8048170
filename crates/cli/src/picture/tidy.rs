//! Tree layout: each subtree gets a strip of its own, so the leaves read in the input's order.

use super::geometry::{FONT, HEADING_HEIGHT, Layout, Piece, Point, Rect, Route, text_width};
use super::graph::{Graph, Subject};

const SIBLING_GAP: f64 = 14.0;
/// The straight end of an arrow, beside which its label stands at a distance.
const SHAFT: f64 = 28.0;
const LABEL_GAP: f64 = 9.0;

/// Each node comes after its parent, so a pass backwards meets children before their parents.
pub(super) fn layout(graph: &Graph) -> Layout {
    let count = graph.nodes.len();
    let mut children = vec![Vec::new(); count];
    for edge in &graph.edges {
        children[edge.from].push(edge.to);
    }
    let label_reach = |node: usize| match text_width(&graph.nodes[node].entry, FONT) {
        0.0 => 0.0,
        width => LABEL_GAP + width,
    };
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
        widths[node] = f64::max(end, centre + half.max(label_reach(node))) + overhang;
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
    let has_arrows = graph.subject == Subject::Branches;
    let mut gaps = vec![22.0_f64; depths];
    for edge in &graph.edges {
        let gap = &mut gaps[graph.nodes[edge.from].rank];
        let aside = (centres[edge.from] - centres[edge.to]).abs();
        let needed = match has_arrows {
            true if aside < 0.01 => SHAFT,
            true => SHAFT + 20.0 + aside / 12.0,
            false => aside / 5.0,
        };
        *gap = gap.max(needed).min(90.0).round();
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
    let routes = graph.edges.iter().map(|edge| {
        let (from, to) = (top(edge.from), top(edge.to));
        let start = Point {
            y: from.y + HEADING_HEIGHT,
            ..from
        };
        let bend = Point {
            y: to.y - SHAFT,
            ..to
        };
        let y = (start.y + bend.y) / 2.0;
        let curve = Piece::Curve([Point { y, ..start }, Point { y, ..bend }, bend]);
        let curve = (has_arrows && (from.x - to.x).abs() >= 0.01).then_some(curve);
        Route {
            start,
            pieces: curve.into_iter().chain([Piece::Line(to)]).collect(),
        }
    });
    let label = |node: usize| {
        let centre = Point {
            x: centres[node] + (LABEL_GAP + label_reach(node)) / 2.0,
            y: top(node).y - SHAFT / 2.0,
        };
        Vec::from_iter(has_arrows.then_some(centre))
    };
    let boxes: Vec<Rect> = (0..count).map(rect).collect();
    let bottoms = boxes.iter().map(|area| area.y + area.height);
    Layout {
        width: widths.first().copied().unwrap_or(0.0),
        height: bottoms.fold(0.0, f64::max),
        boxes,
        routes: routes.collect(),
        labels: (0..count).map(label).collect(),
        ranks: Vec::new(),
    }
}
