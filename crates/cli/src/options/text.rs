//! Where the one input of a command comes from.

use std::ffi::OsString;
use std::path::PathBuf;

use super::GrammarOptions;
use crate::failure::Failure;
use crate::input::{Input, Source};

#[derive(clap::Args)]
#[command(next_help_heading = None)]
pub(crate) struct TextOptions {
    /// The input [default: standard input]
    #[arg(value_name = "TEXT")]
    text: Option<OsString>,
    /// Read the input from a file
    #[arg(short, long, value_name = "FILE", conflicts_with = "text")]
    file: Option<PathBuf>,
}

impl TextOptions {
    /// Whether there is a text or a file, so that standard input would not be read.
    pub(crate) fn is_given(&self) -> bool {
        self.text.is_some() || self.file.is_some()
    }

    pub(crate) fn read(&self, options: &GrammarOptions) -> Result<Input<'static>, Failure> {
        let source = match (&self.text, &self.file) {
            (Some(text), _) => Source::Argument(text),
            (None, Some(path)) => Source::file(path),
            (None, None) => Source::Stdin,
        };
        source.read_aloud(options.decoder(), options.limits())
    }
}
