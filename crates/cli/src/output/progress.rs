//! Signs of life on a terminal during long work.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Work that ends sooner shows nothing.
const DELAY: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

/// There is one line for progress, and the outermost work has it.
static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

fn shown() -> MutexGuard<'static, Option<ProgressBar>> {
    SHOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Shows on standard error if that is a terminal, until it is dropped.
pub(crate) struct Progress(Option<Ticker>);

struct Ticker {
    bar: ProgressBar,
    /// Dropping it stops the thread.
    stop: Sender<()>,
    thread: JoinHandle<()>,
}

impl Progress {
    /// For work of unknown length, such as "building the table".
    pub(crate) fn spinner(doing: &str) -> Self {
        Self(Ticker::start(None, "{spinner} {msg} {elapsed}", doing))
    }

    pub(crate) fn bar(steps: usize) -> Self {
        let template = "{bar:30} {pos}/{len} {elapsed}";
        Self(Ticker::start(Some(steps as u64), template, ""))
    }

    /// For a great many things, such as "derivations", whose number may be unknown.
    pub(crate) fn counter(total: Option<u64>, things: &str) -> Self {
        let template = match total {
            Some(_) => "{bar:30} {human_pos}/{human_len} {msg}, {eta} left",
            None => "{spinner} {human_pos} {msg} {elapsed}",
        };
        Self(Ticker::start(total, template, things))
    }

    pub(crate) fn reach(&self, position: u64) {
        if let Some(ticker) = &self.0 {
            ticker.bar.set_position(position);
        }
    }

    pub(crate) fn advance(&self) {
        if let Some(ticker) = &self.0 {
            ticker.bar.inc(1);
        }
    }

    /// Takes any progress off the screen while `print` runs.
    pub(crate) fn suspend<T>(print: impl FnOnce() -> T) -> T {
        let bar = shown().clone();
        match bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }
}

impl Ticker {
    fn start(steps: Option<u64>, template: &str, message: &str) -> Option<Self> {
        let mut shown = shown();
        if shown.is_some() || !io::stderr().is_terminal() {
            return None;
        }
        let bar = ProgressBar::with_draw_target(steps, ProgressDrawTarget::hidden())
            .with_style(ProgressStyle::with_template(template).ok()?)
            .with_message(message.to_owned());
        let (stop, stopped) = mpsc::channel();
        let ticking = bar.clone();
        let tick = move || {
            let still_running = |wait| stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            if still_running(DELAY) {
                ticking.set_draw_target(ProgressDrawTarget::stderr());
                while still_running(TICK) {
                    ticking.tick();
                }
            }
        };
        let thread = thread::Builder::new().spawn(tick).ok()?;
        *shown = Some(bar.clone());
        Some(Self { bar, stop, thread })
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(Ticker { bar, stop, thread }) = self.0.take() {
            drop(stop);
            let _ = thread.join();
            bar.finish_and_clear();
            *shown() = None;
        }
    }
}
