//! Many jobs on all cores, with their output streamed in the jobs' order.
//!
//! Each job writes to a bounded channel of its own, and the calling thread drains those channels one
//! after another. Jobs start in order, so the one being drained is always running or done; and a job
//! with endless output waits for its turn in bounded memory.

use std::io::{self, BufWriter, Write};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Mutex, PoisonError};
use std::thread;

use crate::failure::Status;
use crate::memory::process_allowance;
use crate::output::{Message, Output, Print};

/// How far the work may run ahead of the output: in jobs, and in pieces of each.
const JOBS_AHEAD: usize = 256;
const PIECES_AHEAD: usize = 64;
const PIECE_BYTES: usize = 16 << 10;
/// As much as the main thread has, so that one input and many behave alike.
const STACK_BYTES: usize = 8 << 20;

/// Results, and messages that keep their place among them.
pub(super) trait Console: Write {
    fn tell(&mut self, message: Message) -> io::Result<()>;
}

impl Console for Output {
    fn tell(&mut self, message: Message) -> io::Result<()> {
        let flushed = self.flush();
        message.print();
        flushed
    }
}

enum Piece {
    Results(Vec<u8>),
    Message(Box<Message>),
    End(Status),
}

struct Pipe(SyncSender<Piece>);

impl Pipe {
    fn send(&self, piece: Piece) -> io::Result<()> {
        self.0
            .send(piece)
            .map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.send(Piece::Results(bytes.to_vec()))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Console for BufWriter<Pipe> {
    fn tell(&mut self, message: Message) -> io::Result<()> {
        self.flush()?;
        self.get_ref().send(Piece::Message(Box::new(message)))
    }
}

/// Runs `work` on each job, and returns the worst status. One job starts no thread.
pub(super) fn in_order<J>(
    jobs: impl Iterator<Item = J> + Send,
    out: &mut Output,
    work: impl Fn(J, &mut dyn Console) -> io::Result<Status> + Sync,
) -> io::Result<Status> {
    let threads = threads_for(jobs.size_hint().0);
    let (announce, announced) = sync_channel(JOBS_AHEAD);
    // Taking a job and announcing its channel happen under one lock, which keeps them in order.
    let queue = Mutex::new((jobs, Some(announce)));
    let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
    let take = || {
        let (jobs, announce) = &mut *lock();
        let Some(job) = jobs.next() else {
            *announce = None;
            return None;
        };
        let (sender, receiver) = sync_channel(PIECES_AHEAD);
        announce.as_ref()?.send(receiver).ok()?;
        Some((job, BufWriter::with_capacity(PIECE_BYTES, Pipe(sender))))
    };
    let worker = || -> io::Result<()> {
        while let Some((job, mut console)) = take() {
            let status = work(job, &mut console)?;
            console.flush()?;
            console.get_ref().send(Piece::End(status))?;
        }
        Ok(())
    };

    thread::scope(|scope| {
        let start = |_: &usize| {
            let builder = thread::Builder::new().stack_size(STACK_BYTES);
            builder.spawn_scoped(scope, worker).is_ok()
        };
        if (0..threads).filter(start).count() > 0 {
            return drain(announced, out);
        }
        lock()
            .0
            .try_fold(Status::Fine, |worst, job| Ok(worst.max(work(job, out)?)))
    })
}

fn threads_for(jobs: usize) -> usize {
    // The default limit on memory leaves room for one parse under `ulimit -v`.
    if jobs < 2 || process_allowance().is_some() {
        return 0;
    }
    thread::available_parallelism().map_or(0, |cores| cores.get().min(jobs))
}

fn drain(jobs: Receiver<Receiver<Piece>>, out: &mut Output) -> io::Result<Status> {
    let mut worst = Status::Fine;
    for pieces in jobs {
        let mut status = None;
        for piece in pieces {
            match piece {
                Piece::Results(bytes) => out.write_all(&bytes)?,
                Piece::Message(message) => out.tell(*message)?,
                Piece::End(end) => status = Some(end),
            }
        }
        worst = worst.max(status.ok_or_else(|| io::Error::other("a thread stopped"))?);
        out.flush()?;
    }
    Ok(worst)
}
