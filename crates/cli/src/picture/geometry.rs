//! Sizes of text and boxes, and the result of a layout. The unit is the pixel.

use unicode_width::UnicodeWidthStr;

use super::graph::{Node, Role};

pub(super) const FONT: f64 = 14.0;
pub(super) const SMALL_FONT: f64 = 11.0;
pub(super) const PADDING: f64 = 9.0;
pub(super) const HEADING_HEIGHT: f64 = 28.0;
pub(super) const ROW_HEIGHT: f64 = 19.0;
/// Between a text and its aside.
pub(super) const ASIDE_GAP: f64 = 7.0;
/// Between an item and its lookaheads.
pub(super) const COLUMN_GAP: f64 = 14.0;
pub(super) const ARROW: f64 = 8.0;

/// Pictures are set in a monospaced font, so that text can be measured without the font at hand.
pub(super) fn text_width(text: &str, font: f64) -> f64 {
    /// The common monospaced fonts advance by 0.55 to 0.602 of their size.
    const ADVANCE: f64 = 0.61;
    text.width() as f64 * font * ADVANCE
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rect {
    pub(super) x: f64,
    pub(super) y: f64,
    pub(super) width: f64,
    pub(super) height: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Piece {
    Line(Point),
    /// Two control points, then the end.
    Curve([Point; 3]),
}

/// An edge's way from its `from` node to its `to` node.
#[derive(Debug)]
pub(super) struct Route {
    pub(super) start: Point,
    pub(super) pieces: Vec<Piece>,
}

/// Where everything stands, with the origin at the top left.
#[derive(Debug, Default)]
pub(super) struct Layout {
    pub(super) width: f64,
    pub(super) height: f64,
    pub(super) boxes: Vec<Rect>,
    pub(super) routes: Vec<Route>,
    /// For each node, the centres of its entry labels.
    pub(super) labels: Vec<Vec<Point>>,
    /// Where each rank starts and ends along the flow, with its labels.
    pub(super) ranks: Vec<(f64, f64)>,
}

impl Node {
    pub(super) fn heading_width(&self) -> f64 {
        let gap = if self.aside.is_empty() {
            0.0
        } else {
            ASIDE_GAP
        };
        text_width(&self.heading, FONT) + gap + text_width(&self.aside, SMALL_FONT)
    }

    /// Where the rows' asides start, from the left of their texts.
    pub(super) fn aside_indent(&self) -> f64 {
        let rows = self.rows.iter().filter(|row| !row.aside.is_empty());
        rows.map(|row| text_width(&row.text, FONT) + COLUMN_GAP)
            .fold(0.0, f64::max)
    }

    /// Its width and height.
    pub(super) fn size(&self) -> (f64, f64) {
        if self.role == Role::Alternative {
            return (
                (text_width(&self.heading, SMALL_FONT) + 12.0).max(26.0),
                20.0,
            );
        }
        let indent = self.aside_indent();
        let rows = self.rows.iter().map(|row| {
            text_width(&row.text, FONT).max(indent + text_width(&row.aside, SMALL_FONT))
        });
        let width = rows.fold(self.heading_width(), f64::max) + 2.0 * PADDING;
        let body = match self.rows.len() {
            0 => 0.0,
            rows => rows as f64 * ROW_HEIGHT + PADDING,
        };
        (width.max(HEADING_HEIGHT).ceil(), HEADING_HEIGHT + body)
    }
}
