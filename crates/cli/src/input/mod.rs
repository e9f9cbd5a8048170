//! Reading what the user hands over: grammars, their imports and inputs all come through here.

mod decode;
mod encoding;
mod files;
mod rejection;
mod source;

use std::borrow::Cow;

use forkline::{Location, render};

pub(crate) use decode::{Content, Decoder};
pub(crate) use files::read_file;
pub(crate) use rejection::{rejection_json, text_hint};
pub(crate) use source::Source;

/// One text to parse.
pub(crate) struct Input<'a> {
    name: Cow<'a, str>,
    text: Cow<'a, str>,
    /// Which line of its file it is, under `--lines`.
    line: Option<usize>,
    is_argument: bool,
}

impl Input<'_> {
    /// The file's name, or `input` or `stdin`.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn line(&self) -> Option<usize> {
        self.line
    }

    /// Each line as an input of its own, without its LF, CRLF or CR.
    pub(crate) fn lines(&self) -> impl Iterator<Item = Input<'_>> {
        let lines = self.text.split_terminator('\n');
        let lines = lines.flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'));
        lines.zip(1..).map(|(text, line)| Input {
            name: Cow::Borrowed(&self.name),
            text: Cow::Borrowed(text),
            line: Some(line),
            is_argument: self.is_argument,
        })
    }

    /// `line 3, column 5`, with lines counted in the whole file.
    pub(crate) fn place(&self, location: Location) -> String {
        let line = self.line.unwrap_or(location.line());
        format!("line {line}, column {}", location.column())
    }

    /// The text for messages, with lines counted in the whole file.
    pub(crate) fn source(&self) -> render::Source<'_> {
        render::Source::new(&self.name, &self.text).first_line(self.line.unwrap_or(1))
    }
}
