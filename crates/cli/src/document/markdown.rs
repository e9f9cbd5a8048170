//! Grids as pipe tables.

use std::io::{self, Write};

use super::grid::{cell, cell_width};
use super::{Grid, uncoloured};

/// Padding only helps those who read the source, so one long cell does not widen every row.
const MOST_PADDING: usize = 40;

pub(super) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in uncoloured(text).chars() {
        match character {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '#' => {
                escaped.extend(['\\', character]);
            }
            _ => escaped.push(character),
        }
    }
    escaped
}

/// At the start of a line, indentation and the marks of lists and underlines also mean something.
pub(super) fn escape_line(text: &str) -> String {
    let mut line = escape(text).trim_start().to_owned();
    let digits = line.bytes().take_while(u8::is_ascii_digit).count();
    let marks: &[char] = match digits {
        0 => &['+', '-', '='],
        _ => &['.', ')'],
    };
    if line[digits..].starts_with(marks) {
        line.insert(digits, '\\');
    }
    line
}

pub(super) fn write<R: Iterator<Item = Vec<String>>>(
    out: &mut impl Write,
    grid: &Grid,
    rows: impl Fn() -> R,
) -> io::Result<()> {
    let mut widths = grid.widths(rows(), |cell| cell_width(&escape(cell)));
    for width in &mut widths {
        *width = (*width).clamp(3, MOST_PADDING);
    }
    let rule = grid.columns.iter().zip(&widths).map(|(column, width)| {
        "-".repeat(width - 1) + if column.is_right_aligned { ":" } else { "-" }
    });
    let mut line = String::new();
    for row in [grid.titles(), rule.collect()].into_iter().chain(rows()) {
        line.clear();
        for (index, column) in grid.columns.iter().enumerate() {
            line.push_str("| ");
            column.align(&mut line, &escape(cell(&row, index)), widths[index]);
            line.push(' ');
        }
        writeln!(out, "{line}|")?;
    }
    Ok(())
}
