//! Spaces the ranks along the flow, and draws each edge through its lanes.

use super::{Layers, is_forward};
use crate::picture::geometry::{ARROW, FONT, Layout, Piece, Point, Rect, Route, text_width};
use crate::picture::graph::{Graph, Subject};

/// How far an entry label's centre stands above its edge.
const LABEL_LIFT: f64 = 12.0;
/// Between two edges, it must be nearer to its own.
const CLOSE_LIFT: f64 = 10.0;

/// A rank's stretch along the flow: its boxes, and beside them the room for labels and arrows.
#[derive(Clone, Copy, Default)]
struct Band {
    start: f64,
    middle: f64,
    end: f64,
}

struct Router<'a> {
    layers: &'a Layers,
    graph: &'a Graph,
    bands: Vec<Band>,
    /// The room after each band.
    gaps: Vec<f64>,
}

pub(super) fn route(layers: &Layers, graph: &Graph) -> Layout {
    // For each node, whether edges enter it at its start and at its end.
    let mut entries = vec![[false; 2]; graph.nodes.len()];
    for edge in &graph.edges {
        entries[edge.to][usize::from(!is_forward(graph, edge))] = true;
    }
    let mut router = Router {
        layers,
        graph,
        bands: Vec::new(),
        gaps: Vec::new(),
    };
    router.space_ranks(&entries);

    let mut length = router.bands.last().map_or(0.0, |band| band.end);
    if layers
        .ranks
        .last()
        .into_iter()
        .flatten()
        .any(|&slot| !layers.slots[slot].beside.is_empty())
    {
        length += router.gaps[router.gaps.len() - 1];
    }
    let ends = layers
        .slots
        .iter()
        .map(|slot| slot.centre + slot.across / 2.0);
    let size = router.point(length, ends.fold(0.0, f64::max));
    Layout {
        width: size.x,
        height: size.y,
        boxes: (0..graph.nodes.len())
            .map(|node| router.rect(node))
            .collect(),
        routes: (0..graph.edges.len())
            .map(|edge| router.route(edge))
            .collect(),
        labels: router.labels(),
        ranks: router
            .bands
            .iter()
            .map(|band| (band.start, band.end))
            .collect(),
    }
}

impl Router<'_> {
    fn point(&self, along: f64, across: f64) -> Point {
        if self.graph.subject.flows_down() {
            Point {
                x: across,
                y: along,
            }
        } else {
            Point {
                x: along,
                y: across,
            }
        }
    }

    /// The straight stretch before a box that holds its label.
    fn apron(&self, node: usize) -> f64 {
        match text_width(&self.graph.nodes[node].entry, FONT) {
            0.0 => 0.0,
            width => width + ARROW + 6.0,
        }
    }

    fn space_ranks(&mut self, entries: &[[bool; 2]]) {
        let slots = &self.layers.slots;
        let (least_gap, arrow_room) = match self.graph.subject {
            Subject::Automaton => (34.0, ARROW + 2.0),
            Subject::Stack => (26.0, ARROW + 2.0),
            Subject::Forest | Subject::Tree | Subject::Branches => (22.0, 0.0),
        };
        let mut headings = vec![0.0; self.layers.ranks.len()];
        for column in &self.graph.columns {
            headings[column.ranks.start] = text_width(&column.heading, FONT);
        }
        let mut start = 0.0;
        for (rank, heading) in self.layers.ranks.iter().zip(headings) {
            let mut reach = [0.0_f64; 2];
            let mut steepest = 0.0_f64;
            for &index in rank {
                let slot = &slots[index];
                for side in (0..2).filter(|_| !slot.is_lane) {
                    let apron = if entries[index][side] {
                        self.apron(index)
                    } else {
                        0.0
                    };
                    reach[side] = reach[side].max(slot.along / 2.0 + apron.max(arrow_room));
                }
                for &other in slot.after.iter().map(|link| &link.slot).chain(&slot.beside) {
                    steepest = steepest.max((slots[other].centre - slot.centre).abs());
                }
            }
            let spare = (heading - reach[0] - reach[1]).max(0.0) / 2.0;
            let middle = (start + reach[0] + spare).round();
            let end = middle + reach[1] + spare;
            // Edges that cross far, or both ways, need a wider gap to be told apart.
            let has_returns = rank
                .iter()
                .any(|&slot| slots[slot].after.iter().any(|link| !link.is_forward));
            let gap = match has_returns {
                true if self.layers.separates_returns => (least_gap + steepest / 1.6).min(360.0),
                true => (least_gap + steepest / 3.0).min(220.0),
                false => (least_gap + steepest / 7.0).min(220.0),
            };
            self.bands.push(Band { start, middle, end });
            self.gaps.push(gap);
            start = end + gap;
        }
    }

    /// Where a node starts and ends along the flow.
    fn faces(&self, node: usize) -> (f64, f64) {
        let middle = self.bands[self.graph.nodes[node].rank].middle;
        let half = self.layers.slots[node].along / 2.0;
        (middle - half, middle + half)
    }

    fn rect(&self, node: usize) -> Rect {
        let slot = &self.layers.slots[node];
        let corner = self.point(self.faces(node).0, slot.centre - slot.across / 2.0);
        let size = self.point(slot.along, slot.across);
        Rect {
            x: corner.x,
            y: corner.y,
            width: size.x,
            height: size.y,
        }
    }

    fn port(&self, edge: usize, slot: usize) -> f64 {
        self.layers.slots[slot].centre + self.layers.port(edge, slot)
    }

    /// For each node, a label above each port by which edges enter it.
    fn labels(&self) -> Vec<Vec<Point>> {
        let mut labels = vec![Vec::<Point>::new(); self.graph.nodes.len()];
        for (edge, &[_, port]) in self.graph.edges.iter().zip(&self.layers.ports) {
            let (start, end) = self.faces(edge.to);
            let reach = (self.apron(edge.to) + ARROW) / 2.0;
            let along = if is_forward(self.graph, edge) {
                start - reach
            } else {
                end + reach
            };
            let lift = if self.layers.separates_returns {
                CLOSE_LIFT
            } else {
                LABEL_LIFT
            };
            let centre = self.point(along, self.layers.slots[edge.to].centre + port - lift);
            if !self.graph.nodes[edge.to].entry.is_empty() && !labels[edge.to].contains(&centre) {
                labels[edge.to].push(centre);
            }
        }
        labels
    }

    fn route(&self, edge: usize) -> Route {
        let chain = &self.layers.chains[edge];
        let (from, to) = (chain[0], chain[chain.len() - 1]);
        let (first, last) = (self.graph.nodes[from].rank, self.graph.nodes[to].rank);
        if first == last {
            return self.route_within_rank(edge, from, to);
        }
        let is_forward = first < last;
        let mut pieces = Vec::new();
        for (step, pair) in chain.windows(2).enumerate() {
            let (leaves, arrives) = if is_forward {
                (
                    self.bands[first + step].end,
                    self.bands[first + step + 1].start,
                )
            } else {
                (
                    self.bands[first - step].start,
                    self.bands[first - step - 1].end,
                )
            };
            let (near, far) = (self.port(edge, pair[0]), self.port(edge, pair[1]));
            if near != far {
                let middle = (leaves + arrives) / 2.0;
                pieces.push(Piece::Line(self.point(leaves, near)));
                let curve = [(middle, near), (middle, far), (arrives, far)];
                pieces.push(Piece::Curve(
                    curve.map(|(along, across)| self.point(along, across)),
                ));
            }
        }
        let (start, end) = if is_forward {
            (self.faces(from).1, self.faces(to).0)
        } else {
            (self.faces(from).0, self.faces(to).1)
        };
        pieces.push(Piece::Line(self.point(end, self.port(edge, to))));
        Route {
            start: self.point(start, self.port(edge, from)),
            pieces,
        }
    }

    /// Out into the gap after the rank, and back.
    fn route_within_rank(&self, edge: usize, from: usize, to: usize) -> Route {
        let rank = self.graph.nodes[from].rank;
        let (slots, [start, end]) = (&self.layers.slots, self.layers.ports[edge]);
        let (near, far) = (slots[from].centre + start, slots[to].centre + end);
        let turn = if from == to {
            self.faces(from).1 + self.apron(from)
        } else {
            self.bands[rank].end
        };
        // Arcs that lie within each other must keep apart.
        let flatness = if self.layers.separates_returns {
            3.0
        } else {
            6.0
        };
        let bulge = turn + (14.0 + (far - near).abs() / flatness).min(self.gaps[rank]);
        let curve = [(bulge, near), (bulge, far), (turn, far)];
        Route {
            start: self.point(self.faces(from).1, near),
            pieces: vec![
                Piece::Line(self.point(turn, near)),
                Piece::Curve(curve.map(|(along, across)| self.point(along, across))),
                Piece::Line(self.point(self.faces(to).1, far)),
            ],
        }
    }
}
