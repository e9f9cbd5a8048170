//! Grids as comma-separated values.

use std::io::{self, Write};

use super::grid::cell;
use super::{Grid, uncoloured};

/// A spreadsheet takes a field that starts with one of these for a formula, even in quotes.
const FORMULA_MARKS: [char; 4] = ['=', '+', '-', '@'];

pub(super) fn write(
    out: &mut impl Write,
    grid: &Grid,
    rows: impl Iterator<Item = Vec<String>>,
) -> io::Result<()> {
    let mut line = String::new();
    for row in [grid.titles()].into_iter().chain(rows) {
        line.clear();
        for index in 0..grid.columns.len() {
            if index > 0 {
                line.push(',');
            }
            match cell(&row, index) {
                "" => {}
                text => push_field(&mut line, &uncoloured(text)),
            }
        }
        writeln!(out, "{line}")?;
    }
    Ok(())
}

fn push_field(line: &mut String, text: &str) {
    let is_formula = text.trim_start().starts_with(FORMULA_MARKS);
    let guard = if is_formula { "'" } else { "" };
    // Some spreadsheets split at `;` too.
    if text.contains([',', ';', '"', '\t', '\r', '\n']) {
        line.extend(["\"", guard, &text.replace('"', "\"\""), "\""]);
    } else {
        line.extend([guard, text]);
    }
}
