//! The places that an input can come from.

use std::ffi::OsStr;
use std::path::Path;

use forkline::{Limit, Limits};

use super::files::{read_file, read_stdin};
use super::{Content, Decoder, Input};
use crate::failure::Failure;
use crate::output::{Message, Print};

#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    Argument(&'a OsStr),
    File(&'a Path),
    Stdin,
}

impl<'a> Source<'a> {
    /// The file of `-f`, where `-` is standard input.
    pub(crate) fn file(path: &'a Path) -> Self {
        if path == Path::new("-") {
            Self::Stdin
        } else {
            Self::File(path)
        }
    }

    pub(crate) fn name(self) -> String {
        match self {
            Self::Argument(_) => "input".to_owned(),
            Self::File(path) => path.display().to_string(),
            Self::Stdin => "stdin".to_owned(),
        }
    }

    /// The input, and a note if its encoding is a guess.
    pub(crate) fn read(
        self,
        decoder: Decoder,
        limits: Limits,
    ) -> Result<(Input<'static>, Option<Message>), Failure> {
        let bytes = match self {
            Self::Argument(text) => text.as_encoded_bytes().to_vec(),
            Self::File(path) => read_file(path, limits)?,
            Self::Stdin => read_stdin(limits)?,
        };
        let name = self.name();
        let content = match self {
            Self::Argument(_) => Content::InputArgument,
            Self::File(_) | Self::Stdin => Content::InputFile,
        };
        let (text, note) = decoder.decode(bytes, &name, content)?;
        limits.check(Limit::InputSize, text.len() as u64)?;
        let input = Input {
            name: name.into(),
            text: text.into(),
            line: None,
            is_argument: content == Content::InputArgument,
        };
        Ok((input, note))
    }

    /// Like [`read`](Self::read), and prints the note.
    pub(crate) fn read_aloud(
        self,
        decoder: Decoder,
        limits: Limits,
    ) -> Result<Input<'static>, Failure> {
        let (input, note) = self.read(decoder, limits)?;
        note.iter().for_each(Message::print);
        Ok(input)
    }
}
