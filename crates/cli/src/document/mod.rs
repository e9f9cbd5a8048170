//! Headings, paragraphs and grids, written as aligned text, Markdown, CSV or LaTeX.
//!
//! Callers hand over text as they would print it, painted or not. Each format takes off the colours
//! that it cannot show, and escapes whatever it would otherwise act on.

mod csv;
mod forms;
mod grid;
mod latex;
mod markdown;
mod plain;

use std::borrow::Cow;
use std::io::{self, Write};

pub(crate) use grid::{Column, Grid};

use crate::output::{Output, Style, paint};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    #[default]
    Text,
    #[value(alias = "md")]
    Markdown,
    Csv,
    #[value(alias = "tex")]
    Latex,
}

impl Format {
    /// The format that was asked for, or else the one that the output file's extension names.
    pub(crate) fn choose(asked: Option<Self>, file: Option<&std::path::Path>) -> Self {
        let named = || clap::ValueEnum::from_str(file?.extension()?.to_str()?, true).ok();
        asked.or_else(named).unwrap_or_default()
    }
}

/// A series of blocks with blank lines between. CSV holds only the grids.
pub(crate) struct Document<'o> {
    out: &'o mut dyn Write,
    /// The columns that a line of text should keep within.
    width: usize,
    format: Format,
    /// Whether the next block needs a blank line before it.
    needs_gap: bool,
    follows_label: bool,
}

impl<'o> Document<'o> {
    /// Call [`end`](Self::end) after the last block.
    pub(crate) fn begin(out: &'o mut Output, format: Format) -> io::Result<Self> {
        Self::begin_on(out.width(), out, format)
    }

    pub(crate) fn begin_on(
        width: usize,
        out: &'o mut dyn Write,
        format: Format,
    ) -> io::Result<Self> {
        if format == Format::Latex {
            out.write_all(latex::BEGIN.as_bytes())?;
        }
        Ok(Self {
            out,
            width,
            format,
            needs_gap: format == Format::Latex,
            follows_label: false,
        })
    }

    pub(crate) fn format(&self) -> Format {
        self.format
    }

    pub(crate) fn heading(&mut self, text: &str) -> io::Result<()> {
        let line = match self.format {
            Format::Text => paint(Style::Heading, text).to_string(),
            Format::Markdown => format!("## {}", markdown::escape(text)),
            Format::Csv => return Ok(()),
            Format::Latex => format!("\\subsection*{{{}}}", latex::escape(text)),
        };
        self.gap()?;
        self.needs_gap = self.format != Format::Text;
        writeln!(self.out, "{line}")
    }

    /// A line about the grid before or after it. As text it is indented, with no blank lines.
    pub(crate) fn label(&mut self, text: &str) -> io::Result<()> {
        if self.format != Format::Text {
            return self.paragraph(text);
        }
        self.follows_label = true;
        writeln!(self.out, "  {text}")
    }

    /// Lines that stay lines.
    pub(crate) fn paragraph(&mut self, text: &str) -> io::Result<()> {
        let joined = |escape: fn(&str) -> String, between: &str| {
            text.lines().map(escape).collect::<Vec<_>>().join(between)
        };
        let text = match self.format {
            Format::Text => text.to_owned(),
            Format::Markdown => joined(markdown::escape_line, "\\\n"),
            Format::Csv => return Ok(()),
            Format::Latex => joined(latex::escape, "\\par\n"),
        };
        self.gap()?;
        writeln!(self.out, "{text}")
    }

    /// Writes a grid without holding it: `rows` is called once to measure, and again to write.
    /// A row may end early.
    pub(crate) fn grid<R>(&mut self, grid: &Grid, rows: impl Fn() -> R) -> io::Result<()>
    where
        R: Iterator<Item = Vec<String>>,
    {
        let indent = match (grid.is_list, self.follows_label) {
            (false, _) => "",
            (true, false) => "  ",
            (true, true) => "    ",
        };
        self.needs_gap &= !(grid.is_list && self.follows_label);
        self.gap()?;
        match self.format {
            Format::Text => plain::write(self.width, indent, &mut self.out, grid, rows),
            Format::Markdown => markdown::write(&mut self.out, grid, rows),
            Format::Csv => csv::write(&mut self.out, grid, rows()),
            Format::Latex => latex::write(&mut self.out, grid, rows),
        }
    }

    pub(crate) fn end(self) -> io::Result<()> {
        match self.format {
            Format::Latex => self.out.write_all(latex::END.as_bytes()),
            _ => Ok(()),
        }
    }

    fn gap(&mut self) -> io::Result<()> {
        self.follows_label = false;
        if std::mem::replace(&mut self.needs_gap, true) {
            writeln!(self.out)?;
        }
        Ok(())
    }
}

fn uncoloured(text: &str) -> Cow<'_, str> {
    if text.contains('\x1b') {
        Cow::Owned(anstream::adapter::strip_str(text).to_string())
    } else {
        Cow::Borrowed(text)
    }
}
