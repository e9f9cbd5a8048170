//! The boxes and the text of a picture, as SVG.

use std::fmt::{self, Display, Formatter};

use super::Markup;
use super::geometry::{
    ASIDE_GAP, FONT, HEADING_HEIGHT, PADDING, Point, ROW_HEIGHT, Rect, SMALL_FONT, text_width,
};
use super::graph::{Node, Role};

/// A kind of text: its class, size and further attributes.
#[derive(Clone, Copy)]
pub(super) struct Type(&'static str, f64, &'static str);

const HEADING: Type = Type("ink", FONT, r##"fill="#1c2430" font-weight="bold""##);
pub(super) const BODY: Type = Type("ink", FONT, r##"fill="#1c2430""##);
const MINOR: Type = Type("pale", FONT, r##"fill="#5d6877""##);
pub(super) const SMALL: Type = Type("pale", SMALL_FONT, r##"fill="#5d6877""##);
pub(super) const SMALL_HEADING: Type = Type("ink", SMALL_FONT, r##"fill="#1c2430""##);
pub(super) const FADED: Type = Type("faded", FONT, r##"fill="#8a929c""##);

pub(super) fn shape(
    f: &mut Formatter<'_>,
    class: &str,
    area: Rect,
    role: Role,
    radius: f64,
) -> fmt::Result {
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
pub(super) fn caption(f: &mut Formatter<'_>, node: &Node, area: Rect) -> fmt::Result {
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

pub(super) fn items(f: &mut Formatter<'_>, node: &Node, area: Rect) -> fmt::Result {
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
pub(super) fn text(f: &mut Formatter<'_>, content: &str, start: Point, kind: Type) -> fmt::Result {
    anchored(f, content, start, kind, "")
}

pub(super) fn centred(
    f: &mut Formatter<'_>,
    content: &str,
    centre: Point,
    kind: Type,
) -> fmt::Result {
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
