//! The bytes of files and of standard input, within the limit on size.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use forkline::{Limit, Limits};

use crate::failure::Failure;
use crate::output::{Message, Print};
use crate::watch;

pub(crate) fn read_file(path: &Path, limits: Limits) -> Result<Vec<u8>, Failure> {
    let cannot_read = |error: io::Error| {
        let failure = Failure::cannot(format_args!("read {}", path.display()), &error);
        match similar_file(path).filter(|_| error.kind() == io::ErrorKind::NotFound) {
            Some(similar) => failure.help(format!("did you mean {similar}?")),
            None => failure,
        }
    };
    watch::note(path);
    let file = File::open(path).map_err(cannot_read)?;
    let metadata = file.metadata().ok().filter(fs::Metadata::is_file);
    let size = metadata.map_or(0, |metadata| metadata.len());
    limits.check(Limit::InputSize, size)?;
    read_within(file, size, limits, cannot_read)
}

pub(crate) fn read_stdin(limits: Limits) -> Result<Vec<u8>, Failure> {
    if watch::stop() {
        let failure = Failure::invalid("--watch cannot read standard input again");
        return Err(failure.help("give the input as an argument, or its file after -f"));
    }
    let stdin = io::stdin().lock();
    if stdin.is_terminal() {
        let key = if cfg!(windows) { "Ctrl-Z" } else { "Ctrl-D" };
        Message::note(format!("reading standard input; end it with {key}")).print();
    }
    read_within(stdin, 0, limits, |error| {
        Failure::cannot("read standard input", &error)
    })
}

fn read_within(
    source: impl Read,
    expected: u64,
    limits: Limits,
    cannot_read: impl FnOnce(io::Error) -> Failure,
) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::with_capacity(expected as usize);
    let mut bounded = source.take(limits.get(Limit::InputSize) + 1);
    bounded.read_to_end(&mut bytes).map_err(cannot_read)?;
    limits.check(Limit::InputSize, bytes.len() as u64)?;
    Ok(bytes)
}

/// A file in the same folder whose name is a slip of the finger away, or only adds an extension.
fn similar_file(path: &Path) -> Option<String> {
    let wanted = path.file_name()?.to_str()?.to_lowercase();
    let folder = Path::new(".").join(path.parent()?);
    let distance = |name: &str| {
        let name = name.to_lowercase();
        let stem = name.rsplit_once('.').map_or(&*name, |(stem, _)| stem);
        if stem == wanted {
            1
        } else {
            strsim::osa_distance(&wanted, &name)
        }
    };
    let names = fs::read_dir(folder).ok()?.flatten();
    let (distance, name) = names
        .filter_map(|entry| entry.file_name().into_string().ok())
        .map(|name| (distance(&name), name))
        .min()?;
    let is_near = distance <= (wanted.chars().count() / 4).clamp(1, 2);
    is_near.then(|| path.with_file_name(name).display().to_string())
}
