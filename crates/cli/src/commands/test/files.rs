//! Finding, reading and replacing corpus files.

use std::io::Write;
use std::path::{Path, PathBuf};

use forkline::render::Source;
use walkdir::WalkDir;

use super::corpus::{self, Case, Fault};
use crate::failure::{Failure, Status};
use crate::input::{Content, read_file};
use crate::options::GrammarOptions;
use crate::output::{Message, Output, Print};
use crate::watch;

const BYTE_ORDER_MARK: &str = "\u{feff}";

pub(super) struct CorpusFile {
    path: PathBuf,
    pub(super) name: String,
    text: String,
    bytes: Vec<u8>,
}

/// The file at `path`, or the files below it by name, each with whether it is sure to be a corpus.
pub(super) fn find(path: &Path) -> Vec<Result<(PathBuf, bool), Failure>> {
    if !path.is_dir() {
        return vec![Ok((path.to_owned(), true))];
    }
    let is_visible = |below: &Path| {
        let name = below.file_name().unwrap_or_default().to_string_lossy();
        below == path || !name.starts_with(['.', '#']) && !name.ends_with('~')
    };
    let walk = WalkDir::new(path).follow_links(true).sort_by_file_name();
    let mut files = Vec::new();
    for entry in walk.into_iter().filter_entry(|it| is_visible(it.path())) {
        match entry {
            Ok(entry) if entry.file_type().is_dir() => watch::note(entry.path()),
            Ok(entry) if entry.file_type().is_file() => {
                let extension = entry.path().extension();
                let is_text = extension.is_some_and(|it| it.eq_ignore_ascii_case("txt"));
                files.push(Ok((entry.into_path(), is_text)));
            }
            // The filter never sees a link that leads nowhere, such as Emacs's lock, `.#a.txt`.
            Err(error) if error.path().is_none_or(is_visible) => {
                let message = format!("cannot list {}: {error}", path.display());
                files.push(Err(Failure::invalid(message)));
            }
            _ => {}
        }
    }
    files
}

impl CorpusFile {
    /// `None` for a file that is not sure to be a corpus, and does not look like one.
    pub(super) fn read(
        path: PathBuf,
        is_sure: bool,
        options: &GrammarOptions,
    ) -> Result<Option<Self>, Failure> {
        let (bytes, name) = (
            read_file(&path, options.limits())?,
            path.display().to_string(),
        );
        let (text, note) =
            match options
                .decoder()
                .decode(bytes.clone(), &name, Content::GrammarFile)
            {
                Ok((text, note)) if is_sure || corpus::looks_like_corpus(&text) => (text, note),
                Err(failure) if is_sure => return Err(failure),
                _ => return Ok(None),
            };
        note.iter().for_each(Message::print);
        Ok(Some(Self {
            path,
            name,
            text,
            bytes,
        }))
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }

    pub(super) fn cases(&self) -> Result<Vec<Case<'_>>, Failure> {
        corpus::read(&self.text).map_err(
            |Fault {
                 message,
                 span,
                 help,
             }| {
                let excerpt = Source::new(&self.name, &self.text).excerpt(span);
                let message = help
                    .into_iter()
                    .fold(Message::error(message).at(excerpt), Message::help);
                Failure::new(Status::Invalid, vec![message])
            },
        )
    }

    /// Replaces the file once the new one is whole, and only if that loses nothing.
    pub(super) fn replace(&self, text: &str, options: &GrammarOptions) -> Result<(), Failure> {
        let refuse = |why| Failure::invalid(format!("{} is not updated: {why}", self.name));
        let marks = ["", BYTE_ORDER_MARK];
        let is_mark =
            |mark: &&str| self.bytes.strip_prefix(mark.as_bytes()) == Some(self.text.as_bytes());
        let mark = marks.into_iter().find(is_mark);
        let mark =
            mark.ok_or_else(|| refuse("only UTF-8 can be written").help("save it as UTF-8"))?;
        if read_file(&self.path, options.limits())? != self.bytes {
            return Err(refuse("it has changed since it was read"));
        }
        let mut out = Output::replacing(&self.path)?;
        let written = write!(out, "{mark}{text}").and_then(|()| out.flush());
        written.map_err(|error| Failure::cannot(format_args!("write {}", self.name), &error))?;
        out.finish()
    }
}
