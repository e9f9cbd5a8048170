//! The buffered destination of results.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::{Progress, json, style};
use crate::failure::Failure;

const BUFFER_BYTES: usize = 32 << 10;
/// The width of anything but a terminal, fixed so that saved output repeats.
const DEFAULT_WIDTH: usize = 120;

/// Call [`finish`](Self::finish) at the end: without it a file is not written at all.
pub(crate) struct Output {
    writer: BufWriter<Box<dyn Write>>,
    is_terminal: bool,
    /// A file is written beside its destination, and moved there when it is whole.
    pending: Option<(TempPath, PathBuf)>,
}

impl Output {
    fn new(writer: Box<dyn Write>) -> Self {
        Self {
            writer: BufWriter::with_capacity(BUFFER_BYTES, writer),
            is_terminal: false,
            pending: None,
        }
    }

    pub(crate) fn stdout() -> Self {
        let stdout = io::stdout();
        let is_terminal = stdout.is_terminal();
        let writer: Box<dyn Write> = if style::results_are_coloured() {
            Box::new(anstream::AutoStream::always(stdout))
        } else {
            Box::new(stdout)
        };
        let writer = if is_terminal {
            Box::new(AboveProgress(writer))
        } else {
            writer
        };
        Self {
            is_terminal,
            ..Self::new(writer)
        }
    }

    /// The file of `-o`; standard output if there is none, or it is `-`.
    pub(crate) fn create(path: Option<&Path>) -> Result<Self, Failure> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else {
            return Ok(Self::stdout());
        };
        style::stop_colouring_results();
        Self::replacing(path)
    }

    /// A file that is written besides the results.
    pub(crate) fn replacing(path: &Path) -> Result<Self, Failure> {
        Self::file(path).map_err(|error| cannot_write(path, &error))
    }

    fn file(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if let Some(existing) = &existing {
            // Opening it also tells whether it may be written. A device or a pipe cannot be replaced.
            let file = File::options().write(true).open(path)?;
            if !existing.is_file() {
                return Ok(Self::new(Box::new(file)));
            }
        }
        let destination = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = destination.parent().unwrap_or(Path::new("."));
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".forkline-")
            .make_in(folder, |path| File::create_new(path))?
            .into_parts();
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        Ok(Self {
            pending: Some((temporary, destination)),
            ..Self::new(Box::new(file))
        })
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    /// The columns that a line should keep within.
    pub(crate) fn width(&self) -> usize {
        let size = self
            .is_terminal
            .then(terminal_size::terminal_size)
            .flatten();
        size.map_or(DEFAULT_WIDTH, |(width, _)| usize::from(width.0))
    }

    /// Writes one line of JSON.
    pub(crate) fn json(&mut self, value: &serde_json::Value) -> io::Result<()> {
        json::write_value(self, value)?;
        writeln!(self)
    }

    pub(crate) fn finish(mut self) -> Result<(), Failure> {
        self.writer.flush()?;
        drop(self.writer);
        match self.pending {
            Some((temporary, destination)) => temporary
                .persist(&destination)
                .map_err(|failed| cannot_write(&destination, &failed.error)),
            None => Ok(()),
        }
    }
}

/// Results share a terminal with the line that shows progress.
struct AboveProgress(Box<dyn Write>);

impl Write for AboveProgress {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Progress::suspend(|| self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Failure::cannot(format_args!("write {}", path.display()), error)
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
