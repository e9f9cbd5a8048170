//! `--watch`: running a command again whenever a file that it read is saved.
//!
//! It polls. The files are few, and that also sees a file that an editor replaces or that is still missing.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::sleep;
use std::time::{Duration, SystemTime};

use crate::failure::Outcome;
use crate::output::{Message, Print};
use crate::text::plural;

const INTERVAL: Duration = Duration::from_millis(100);

/// When a file or a folder last changed, and its length; `None` if there is none.
type Stamp = Option<(SystemTime, u64)>;

/// What this run has read or looked for; `None` without `--watch`.
static READ: Mutex<Option<BTreeMap<PathBuf, Stamp>>> = Mutex::new(None);

/// The arguments of a command that can be watched.
#[derive(clap::Args)]
#[command(next_help_heading = None)]
pub(crate) struct Watched<A: clap::Args> {
    /// Run again whenever the grammar, one of its imports or an input is saved
    #[arg(long)]
    watch: bool,
    #[command(flatten)]
    args: A,
}

impl<A: clap::Args> Watched<A> {
    /// Under `--watch` it returns only if the output fails, or the command has called [`stop`].
    pub(crate) fn run(self, command: fn(&A) -> Outcome) -> Outcome {
        if !self.watch {
            return command(&self.args);
        }
        loop {
            *read() = Some(BTreeMap::new());
            let outcome = command(&self.args);
            let Some(files) = read().take() else {
                return outcome;
            };
            if let Err(failure) = outcome {
                failure.unless_output()?.report();
            }
            let count = plural(files.values().flatten().count(), "file");
            Message::note(format!("watching {count}; Ctrl-C stops")).print();
            wait_for_change(&files);
            if io::stdout().is_terminal() {
                anstream::print!("\x1b[2J\x1b[H");
            }
        }
    }
}

fn read() -> MutexGuard<'static, Option<BTreeMap<PathBuf, Stamp>>> {
    READ.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn is_watching() -> bool {
    read().is_some()
}

/// Ends the watching after this run, and says whether there was any.
pub(crate) fn stop() -> bool {
    read().take().is_some()
}

/// Call it before reading, so that a change during the run counts too.
pub(crate) fn note(path: &Path) {
    if let Some(files) = &mut *read() {
        files.entry(path.to_owned()).or_insert_with(|| stamp(path));
    }
}

fn stamp(path: &Path) -> Stamp {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// An editor may save in several steps, so the files must also have come to rest.
fn wait_for_change(files: &BTreeMap<PathBuf, Stamp>) {
    let first = Vec::from_iter(files.values().copied());
    let mut last = first.clone();
    loop {
        sleep(INTERVAL);
        let now = Vec::from_iter(files.keys().map(|path| stamp(path)));
        if now != first && now == last {
            return;
        }
        last = now;
    }
}
