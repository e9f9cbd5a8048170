//! Writes a picture as SVG.
//!
//! Colours are plain attributes and arrowheads plain shapes, which slide programs and editors all
//! read. Nothing has an id, so any number of pictures can share a page.

use std::fmt::{self, Display, Formatter};

use super::geometry::{
    ARROW, ASIDE_GAP, FONT, HEADING_HEIGHT, Layout, PADDING, Piece, Point, ROW_HEIGHT, Rect, Route,
    SMALL_FONT, text_width,
};
use super::graph::{Graph, Node, Role, Stroke, Subject};
use super::{Markup, layered, tidy};

const MARGIN: f64 = 20.0;
const COLUMN_HEADING: f64 = 34.0;
const KEY_HEIGHT: f64 = 32.0;
const FONTS: &str = "'DejaVu Sans Mono', Menlo, Consolas, 'Liberation Mono', monospace";

/// A kind of text: its class, size and further attributes.
#[derive(Clone, Copy)]
struct Type(&'static str, f64, &'static str);

const HEADING: Type = Type("ink", FONT, r##"fill="#1c2430" font-weight="bold""##);
const BODY: Type = Type("ink", FONT, r##"fill="#1c2430""##);
const MINOR: Type = Type("pale", FONT, r##"fill="#5d6877""##);
const SMALL: Type = Type("pale", SMALL_FONT, r##"fill="#5d6877""##);
const SMALL_HEADING: Type = Type("ink", SMALL_FONT, r##"fill="#1c2430""##);
const FADED: Type = Type("faded", FONT, r##"fill="#8a929c""##);

/// A picture that has been laid out; it displays as an `svg` element.
pub(crate) struct Svg<'a> {
    graph: &'a Graph,
    layout: Layout,
}

impl<'a> Svg<'a> {
    pub(crate) fn new(graph: &'a Graph) -> Self {
        let layout = match graph.subject {
            Subject::Tree => tidy::layout(graph),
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
            Subject::Automaton => last_stretch(route),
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
            centred(
                f,
                &node.entry,
                centre,
                if node.role == Role::Dead { FADED } else { BODY },
            )?;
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
        let (above, below) = if self.graph.columns.is_empty() {
            (0.0, 0.0)
        } else {
            (COLUMN_HEADING, 8.0)
        };
        let bottom = self.layout.height + below + if key.is_empty() { 0.0 } else { KEY_HEIGHT };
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
        writeln!(f, "</svg>")
    }
}

fn shape(f: &mut Formatter<'_>, class: &str, area: Rect, role: Role, radius: f64) -> fmt::Result {
    let paint = role.paint();
    // Weight and dashes carry the meaning where colour does not.
    let outline = match role {
        Role::Fork | Role::Loop => r#"stroke-width="2.4""#,
        Role::Dead | Role::Empty => r#"stroke-width="1.2" stroke-dasharray="3 2""#,
        _ => r#"stroke-width="1.2""#,
    };
    write!(
        f,
        r#"<rect class="{class}" {area} rx="{radius}" fill="{}" stroke="{}" {outline}/>"#,
        paint.fill, paint.stroke
    )
}

/// A heading and its aside, in the middle of their box.
fn caption(f: &mut Formatter<'_>, node: &Node, area: Rect) -> fmt::Result {
    let centre = Point {
        x: area.x + area.width / 2.0,
        y: area.y + area.height / 2.0,
    };
    let kind = match node.role {
        Role::Alternative => SMALL_HEADING,
        Role::Dead => FADED,
        Role::Empty => MINOR,
        Role::Token => BODY,
        _ => HEADING,
    };
    if node.aside.is_empty() {
        return centred(f, &node.heading, centre, kind);
    }
    heading(
        f,
        node,
        Point {
            x: centre.x - node.heading_width() / 2.0,
            ..centre
        },
        kind,
    )
}

fn heading(f: &mut Formatter<'_>, node: &Node, start: Point, kind: Type) -> fmt::Result {
    text(f, &node.heading, start, kind)?;
    let x = start.x + text_width(&node.heading, FONT) + ASIDE_GAP;
    text(
        f,
        &node.aside,
        Point {
            x,
            y: start.y + 1.0,
        },
        SMALL,
    )
}

fn items(f: &mut Formatter<'_>, node: &Node, area: Rect) -> fmt::Result {
    let (x, top) = (area.x + PADDING, area.y + HEADING_HEIGHT);
    heading(
        f,
        node,
        Point {
            x,
            y: top - HEADING_HEIGHT / 2.0,
        },
        HEADING,
    )?;
    let (start, colour) = (
        Point {
            x: area.x,
            y: top - 1.0,
        },
        node.role.paint().stroke,
    );
    write!(
        f,
        r#"<path class="rule" d="M{start} h{}" stroke="{colour}" stroke-width="0.6"/>"#,
        area.width
    )?;
    let indent = node.aside_indent();
    for (index, row) in node.rows.iter().enumerate() {
        let y = top + 3.0 + (index as f64 + 0.5) * ROW_HEIGHT;
        text(
            f,
            &row.text,
            Point { x, y },
            if row.is_minor { MINOR } else { BODY },
        )?;
        text(
            f,
            &row.aside,
            Point {
                x: x + indent,
                y: y + 1.0,
            },
            SMALL,
        )?;
    }
    Ok(())
}

/// `start` is the middle of the text's left edge.
fn text(f: &mut Formatter<'_>, content: &str, start: Point, kind: Type) -> fmt::Result {
    anchored(f, content, start, kind, "")
}

fn centred(f: &mut Formatter<'_>, content: &str, centre: Point, kind: Type) -> fmt::Result {
    anchored(f, content, centre, kind, r#" text-anchor="middle""#)
}

fn anchored(
    f: &mut Formatter<'_>,
    content: &str,
    at: Point,
    kind: Type,
    anchor: &str,
) -> fmt::Result {
    if content.is_empty() {
        return Ok(());
    }
    let Type(class, size, attributes) = kind;
    let (x, y) = (short(at.x), short(at.y + 0.35 * size));
    write!(
        f,
        r#"<text class="{class}" x="{x}" y="{y}" font-size="{size}" {attributes}{anchor}>{}</text>"#,
        Markup(content)
    )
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

/// To a tenth of a pixel, and without a negative zero.
fn short(value: f64) -> f64 {
    (value * 10.0).round() / 10.0 + 0.0
}

impl Display for Point {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", short(self.x), short(self.y))
    }
}

impl Display for Rect {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let [x, y, width, height] = [self.x, self.y, self.width, self.height].map(short);
        write!(f, r#"x="{x}" y="{y}" width="{width}" height="{height}""#)
    }
}
