//! Grids as aligned text.

use std::io::{self, Write};

use super::Grid;
use super::grid::{cell, cell_width, widen};
use crate::output::{Style, paint};
use crate::text::pad;

const GAP: &str = "  ";

pub(super) fn write<R: Iterator<Item = Vec<String>>>(
    page_width: usize,
    indent: &str,
    out: &mut impl Write,
    grid: &Grid,
    rows: impl Fn() -> R,
) -> io::Result<()> {
    let mut widths = vec![0; grid.columns.len()];
    rows().for_each(|row| widen(&mut widths, &row, cell_width));
    for (width, column) in widths.iter_mut().zip(&grid.columns) {
        *width = column.most_width.min(*width);
    }
    let bar = format!(" {} ", paint(Style::Faint, "│"));
    let mut line = String::new();
    let mut write_row = |out: &mut dyn Write, row: &[String], widths: &[usize]| {
        line.clear();
        for (index, column) in grid.columns.iter().enumerate() {
            match index.checked_sub(1).map(|left| &grid.columns[left]) {
                Some(left) if left.group != column.group => line.push_str(&bar),
                None => line.push_str(indent),
                _ if widths[index] == 0 => {}
                _ => line.push_str(GAP),
            }
            column.align(&mut line, cell(row, index), widths[index]);
        }
        writeln!(out, "{}", line.trim_end_matches(' '))
    };
    if !grid.is_list {
        widen(&mut widths, &grid.titles(), cell_width);
        let spans = group_widths(grid, &mut widths);
        let groups = grid.groups();
        if groups.iter().any(|(title, _)| title.is_some()) {
            let titles = groups
                .iter()
                .zip(&spans)
                .map(|((title, _), &span)| pad(&title.map(heading).unwrap_or_default(), span));
            writeln!(out, "{}", Vec::from_iter(titles).join(&bar).trim_end())?;
        }
        let titles = grid.columns.iter().map(|column| heading(&column.title));
        write_row(out, &Vec::from_iter(titles), &widths)?;
        // One long cell in the last column should not make the rule wrap.
        let before_last = line_width(grid, &mut widths) - widths.last().unwrap_or(&0);
        let rule = Vec::from_iter(spans.iter().map(|&span| "─".repeat(span))).join("─┼─");
        let rule: String = rule.chars().take(page_width.max(before_last + 8)).collect();
        writeln!(out, "{}", paint(Style::Faint, rule))?;
    }
    rows().try_for_each(|row| write_row(out, &row, &widths))
}

fn heading(title: &str) -> String {
    match title {
        "" => String::new(),
        _ => paint(Style::Heading, title).to_string(),
    }
}

/// The width of each group. A group's last column grows if the group's title needs it.
fn group_widths(grid: &Grid, widths: &mut [usize]) -> Vec<usize> {
    let spans = grid.groups().into_iter().map(|(title, columns)| {
        let shown = widths[columns.clone()].iter().filter(|&&width| width > 0);
        let span: usize = shown.map(|width| width + GAP.len()).sum();
        let span = span.saturating_sub(GAP.len());
        let lack = title.map_or(0, cell_width).saturating_sub(span);
        widths[columns.end - 1] += lack;
        span + lack
    });
    spans.collect()
}

pub(super) fn line_width(grid: &Grid, widths: &mut [usize]) -> usize {
    let spans = group_widths(grid, widths);
    spans.iter().sum::<usize>() + " | ".len() * spans.len().saturating_sub(1)
}
