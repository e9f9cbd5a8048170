//! The columns of a grid.

use std::ops::Range;

use crate::text::width;

#[derive(Clone)]
pub(crate) struct Column {
    pub(super) title: String,
    pub(super) group: Option<&'static str>,
    pub(super) is_right_aligned: bool,
    pub(super) most_width: usize,
}

impl Column {
    pub(crate) fn left(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            group: None,
            is_right_aligned: false,
            most_width: usize::MAX,
        }
    }

    pub(crate) fn right(title: impl Into<String>) -> Self {
        Self {
            is_right_aligned: true,
            ..Self::left(title)
        }
    }

    /// Puts it under a title that it shares with its neighbours. Text and LaTeX rule groups off.
    pub(crate) fn under(mut self, group: &'static str) -> Self {
        self.group = Some(group);
        self
    }

    /// As text, lets cells wider than this stick out, so that one of them does not widen every row.
    pub(crate) fn at_most(mut self, columns: usize) -> Self {
        self.most_width = columns;
        self
    }

    /// Appends a cell, padded to `columns`.
    pub(super) fn align(&self, line: &mut String, cell: &str, columns: usize) {
        let padding = std::iter::repeat_n(' ', columns.saturating_sub(cell_width(cell)));
        if self.is_right_aligned {
            line.extend(padding);
            line.push_str(cell);
        } else {
            line.push_str(cell);
            line.extend(padding);
        }
    }
}

/// Columns, of which the first names the row.
pub(crate) struct Grid {
    pub(super) columns: Vec<Column>,
    pub(super) is_list: bool,
}

impl Grid {
    pub(crate) fn new(columns: impl IntoIterator<Item = Column>) -> Self {
        Self {
            columns: columns.into_iter().collect(),
            is_list: false,
        }
    }

    /// A grid that as text is indented and has no titles.
    pub(crate) fn list(columns: impl IntoIterator<Item = Column>) -> Self {
        Self {
            is_list: true,
            ..Self::new(columns)
        }
    }

    /// Whether it is at most `columns` wide as text. Stops at the first row that is not.
    pub(crate) fn fits(&self, columns: usize, mut rows: impl Iterator<Item = Vec<String>>) -> bool {
        let mut widths = self.widths(std::iter::empty(), cell_width);
        let fits = |widths: &mut [usize]| super::plain::line_width(self, widths) <= columns;
        fits(&mut widths)
            && rows.all(|row| {
                widen(&mut widths, &row, cell_width);
                fits(&mut widths)
            })
    }

    pub(super) fn titles(&self) -> Vec<String> {
        let titles = self.columns.iter().map(|column| column.title.clone());
        titles.collect()
    }

    /// The widest cell or title of each column.
    pub(super) fn widths(
        &self,
        rows: impl Iterator<Item = Vec<String>>,
        measure: fn(&str) -> usize,
    ) -> Vec<usize> {
        let mut widths = vec![0; self.columns.len()];
        for row in rows.chain([self.titles()]) {
            widen(&mut widths, &row, measure);
        }
        widths
    }

    /// The runs of neighbouring columns that share a group, or have none.
    pub(super) fn groups(&self) -> Vec<(Option<&'static str>, Range<usize>)> {
        let mut start = 0;
        let runs = self.columns.chunk_by(|a, b| a.group == b.group);
        runs.map(|run| {
            start += run.len();
            (run[0].group, start - run.len()..start)
        })
        .collect()
    }
}

pub(super) fn widen(widths: &mut [usize], row: &[String], measure: fn(&str) -> usize) {
    for (most, cell) in widths.iter_mut().zip(row) {
        if !cell.is_empty() {
            *most = measure(cell).max(*most);
        }
    }
}

/// Most cells of a big table are empty or plain ASCII, and need no look-up.
pub(super) fn cell_width(cell: &str) -> usize {
    if cell.bytes().all(|byte| (b' '..=b'~').contains(&byte)) {
        cell.len()
    } else {
        width(cell)
    }
}

/// A row's cell, which is empty past the row's end.
pub(super) fn cell(row: &[String], column: usize) -> &str {
    row.get(column).map_or("", String::as_str)
}
