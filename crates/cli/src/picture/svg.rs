//! Writes a picture as SVG.
//!
//! Colours are plain attributes and arrowheads plain shapes, which slide programs and editors all
//! read. Nothing has an id, so any number of pictures can share a page.

use std::fmt::{self, Display, Formatter};

use super::geometry::{ARROW, Layout, Piece, Point, Rect, Route, SMALL_FONT, text_width};
use super::graph::{Graph, Role, Stroke, Subject};
use super::shapes::{BODY, FADED, SMALL, SMALL_HEADING, caption, centred, items, shape, text};
use super::{Markup, layered, tidy};

const MARGIN: f64 = 20.0;
const COLUMN_HEADING: f64 = 34.0;
const KEY_HEIGHT: f64 = 32.0;
const FONTS: &str = "'DejaVu Sans Mono', Menlo, Consolas, 'Liberation Mono', monospace";

/// A picture that has been laid out; it displays as an `svg` element.
pub(crate) struct Svg<'a> {
    graph: &'a Graph,
    layout: Layout,
}

impl<'a> Svg<'a> {
    pub(crate) fn new(graph: &'a Graph) -> Self {
        let layout = match graph.subject {
            Subject::Tree | Subject::Branches => tidy::layout(graph),
            _ => layered::layout(graph),
        };
        Self { graph, layout }
    }

    fn columns(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (index, column) in self.graph.columns.iter().enumerate() {
            let start = self.layout.ranks[column.ranks.start].0 - 4.0;
            let end = self.layout.ranks[column.ranks.end - 1].1 + 4.0;
            let height = self.layout.height + COLUMN_HEADING + 18.0;
            let area = Rect {
                x: start,
                y: -COLUMN_HEADING - 8.0,
                width: end - start,
                height,
            };
            write!(
                f,
                r##"<g class="column" data-column="{index}"><rect {area} rx="8" fill="#f3f5f8"/>"##
            )?;
            let centre = Point {
                x: (start + end) / 2.0,
                y: 7.0 - COLUMN_HEADING,
            };
            centred(f, &column.heading, centre, BODY)?;
            writeln!(f, "</g>")?;
        }
        Ok(())
    }

    fn edge(&self, f: &mut Formatter<'_>, index: usize) -> fmt::Result {
        let (stroke, route) = (self.graph.edges[index].stroke, &self.layout.routes[index]);
        let (class, colour) = stroke.paint();
        write!(
            f,
            r#"<g class="edge {class}" data-edge="{index}"><path class="line" d="M{}"#,
            route.start
        )?;
        for piece in &route.pieces {
            match piece {
                Piece::Line(end) => write!(f, " L{end}")?,
                Piece::Curve([a, b, end]) => write!(f, " C{a} {b} {end}")?,
            }
        }
        let dashes = if stroke == Stroke::Loop {
            r#" stroke-dasharray="5 3""#
        } else {
            ""
        };
        write!(
            f,
            r#"" fill="none" stroke="{colour}" stroke-width="1.4"{dashes}/>"#
        )?;
        let (tail, tip) = match self.graph.subject {
            Subject::Stack => (end_of(&route.pieces[0]), route.start),
            Subject::Automaton | Subject::Branches => last_stretch(route),
            _ if stroke == Stroke::Loop => last_stretch(route),
            _ => return writeln!(f, "</g>"),
        };
        // Routes meet boxes squarely, so an arrow points along one axis.
        let (dx, dy) = if self.graph.subject.flows_down() {
            (0.0, ARROW.copysign(tail.y - tip.y))
        } else {
            (ARROW.copysign(tail.x - tip.x), 0.0)
        };
        let [left, right] = [0.45, -0.45].map(|side| Point {
            x: tip.x + dx + side * dy,
            y: tip.y + dy + side * dx,
        });
        writeln!(
            f,
            r#"<path class="head" d="M{tip} L{left} L{right}Z" fill="{colour}"/></g>"#
        )
    }

    fn node(&self, f: &mut Formatter<'_>, index: usize) -> fmt::Result {
        let (node, area) = (&self.graph.nodes[index], self.layout.boxes[index]);
        write!(
            f,
            r#"<g class="node {}" data-node="{index}">"#,
            node.role.paint().class
        )?;
        let radius = match node.role {
            Role::Token => 2.0,
            Role::Alternative => 8.0,
            _ => 7.0,
        };
        shape(f, "box", area, node.role, radius)?;
        if node.rows.is_empty() {
            caption(f, node, area)?;
        } else {
            items(f, node, area)?;
        }
        for &centre in &self.layout.labels[index] {
            let is_faded = node.role == Role::Dead && node.rows.is_empty();
            centred(f, &node.entry, centre, if is_faded { FADED } else { BODY })?;
        }
        writeln!(f, "</g>")
    }

    /// The entries of the key that occur, each with where it starts, and the key's width.
    fn key(&self) -> (Vec<(Role, &str, f64)>, f64) {
        let (mut entries, mut end) = (Vec::new(), -16.0);
        for &(role, meaning) in self.graph.key {
            if self.graph.nodes.iter().any(|node| node.role == role) {
                entries.push((role, meaning, end + 16.0));
                end += 16.0 + 18.0 + text_width(meaning, SMALL_FONT);
            }
        }
        (entries, end)
    }
}

impl Display for Svg<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (key, key_width) = self.key();
        let remark = Point {
            x: key_width + 16.0,
            y: 0.0,
        };
        let key_width = match self.graph.remark {
            "" => key_width,
            words => remark.x + text_width(words, SMALL_FONT),
        };
        let (above, below) = if self.graph.columns.is_empty() {
            (0.0, 0.0)
        } else {
            (COLUMN_HEADING, 8.0)
        };
        let bottom = self.layout.height + below + if key_width > 0.0 { KEY_HEIGHT } else { 0.0 };
        let page = Rect {
            x: -MARGIN,
            y: -MARGIN - above,
            width: (self.layout.width.max(key_width) + 2.0 * MARGIN).ceil(),
            height: (above + bottom + 2.0 * MARGIN).ceil(),
        };
        let Rect {
            x,
            y,
            width,
            height,
        } = page;
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="{x} {y} {width} {height}" font-family="{FONTS}" role="img">"#
        )?;
        writeln!(f, "<title>{}</title>", Markup(&self.graph.title))?;
        writeln!(f, r##"<rect class="paper" {page} rx="8" fill="#ffffff"/>"##)?;
        self.columns(f)?;
        // Where edges share a lane, the one that matters most lies on top.
        let mut edges: Vec<usize> = (0..self.graph.edges.len()).collect();
        edges.sort_by_key(|&edge| {
            !matches!(self.graph.edges[edge].stroke, Stroke::Dead | Stroke::Return)
        });
        edges.into_iter().try_for_each(|edge| self.edge(f, edge))?;
        (0..self.graph.nodes.len()).try_for_each(|node| self.node(f, node))?;
        for (role, meaning, x) in key {
            write!(f, r#"<g class="key {}">"#, role.paint().class)?;
            shape(
                f,
                "swatch",
                Rect {
                    x,
                    y: bottom - 12.0,
                    width: 12.0,
                    height: 12.0,
                },
                role,
                3.0,
            )?;
            text(
                f,
                meaning,
                Point {
                    x: x + 18.0,
                    y: bottom - 6.0,
                },
                SMALL,
            )?;
            writeln!(f, "</g>")?;
        }
        let y = bottom - 6.0;
        text(f, self.graph.remark, Point { y, ..remark }, SMALL_HEADING)?;
        writeln!(f, "</svg>")
    }
}

fn end_of(piece: &Piece) -> Point {
    match *piece {
        Piece::Line(end) | Piece::Curve([_, _, end]) => end,
    }
}

fn last_stretch(route: &Route) -> (Point, Point) {
    let mut ends = route.pieces.iter().rev().map(end_of);
    let tip = ends.next().unwrap_or(route.start);
    (ends.next().unwrap_or(route.start), tip)
}
