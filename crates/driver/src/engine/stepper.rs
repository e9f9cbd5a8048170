//! The general path, driven a level at a time from outside: by recovery, by the push parser, and to
//! draw the stack graph.
//!
//! It uses no frames and is never swept. So its stack graph only grows, and it can go back to any level.

use forkline_table::{Limits, Table, TerminalId};

use super::context::Context;
use super::glr::PendingShift;
use super::gss::{Bookmark, Gss, VertexId};
use super::sink::Sink;
use super::strategy::{Buffers, Paths};
use super::verdict::Verdict;
use crate::pool::Pool;
use crate::source::{Cursor, Lexeme, Source};
use crate::{Error, Stats};

/// An open level, with the shifts of longer tokens that lead past it.
#[derive(Clone, Debug)]
pub(crate) struct Snapshot {
    bookmark: Bookmark,
    pending: Vec<PendingShift>,
}

impl Snapshot {
    /// The bookmark, if that is all there is to it.
    pub(crate) fn as_bookmark(&self) -> Option<Bookmark> {
        self.pending.is_empty().then_some(self.bookmark)
    }
}

impl From<Bookmark> for Snapshot {
    fn from(bookmark: Bookmark) -> Self {
        Self {
            bookmark,
            pending: Vec::new(),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Stepper<'a, S> {
    pub(crate) sink: S,
    pool: &'a Pool<Buffers>,
    cx: Context<'a>,
    paths: Box<Paths>,
}

impl<'a, S: Sink> Stepper<'a, S> {
    /// Opens the first level.
    pub(super) fn new(
        sink: S,
        pool: &'a Pool<Buffers>,
        mut cx: Context<'a>,
        paths: Box<Paths>,
    ) -> Self {
        cx.start_without_frames();
        Self {
            sink,
            pool,
            cx,
            paths,
        }
    }

    /// Keeps the buffers for the next parse.
    pub(crate) fn finish(self) {
        self.pool.give((self.cx.gss, self.paths));
    }

    pub(crate) fn table(&self) -> &'a Table {
        self.cx.table()
    }

    pub(crate) fn gss(&self) -> &Gss {
        &self.cx.gss
    }

    pub(crate) fn limits(&self) -> Limits {
        self.cx.meter.limits
    }

    pub(crate) fn stats(&self) -> Stats {
        self.cx.meter.stats()
    }

    /// The nodes that have accepted.
    pub(crate) fn accepting(&self) -> &[VertexId] {
        self.paths.glr.accepting()
    }

    /// Takes the token at `cursor`, and opens the next level. `None` if there is none.
    pub(crate) fn step(
        &mut self,
        source: &mut impl Source,
        cursor: Cursor,
    ) -> Result<Option<Cursor>, Error> {
        self.cx.count_work(&mut self.sink, 1)?;
        self.paths
            .glr
            .step(&mut self.cx, &mut self.sink, source, cursor)
    }

    /// As [`step`](Self::step), but a level that is stuck is not diagnosed, and leaves the verdict as it is.
    pub(crate) fn try_step(
        &mut self,
        source: &mut impl Source,
        cursor: Cursor,
    ) -> Result<Option<Cursor>, Error> {
        self.paths
            .glr
            .take_next_token(&mut self.cx, &mut self.sink, source, cursor)?;
        Ok(self.paths.glr.open_next(&mut self.cx, &mut self.sink))
    }

    /// How the parse has ended, once there is no next level or some node has accepted.
    pub(crate) fn verdict(&mut self) -> Result<Verdict, Error> {
        self.paths.glr.conclude(&mut self.cx, &mut self.sink)
    }

    /// Takes this token in place of the source's, and says whether any branch could.
    pub(crate) fn feed(&mut self, lexeme: Lexeme) -> Result<bool, Error> {
        self.drop_longer_tokens();
        let is_taken = self
            .paths
            .glr
            .attempt(&mut self.cx, &mut self.sink, &[lexeme])?;
        self.paths.glr.open_next(&mut self.cx, &mut self.sink);
        Ok(is_taken)
    }

    /// Ends the tokenisations that pass over the open level.
    pub(crate) fn drop_longer_tokens(&mut self) {
        self.paths.glr.restore(&[]);
    }

    pub(crate) fn check_limits(&mut self) -> Result<(), Error> {
        self.cx.check_limits(&mut self.sink)
    }

    /// Exactly the terminals that some branch of the open level can take, Yacc's `error` aside.
    pub(crate) fn expected(&mut self) -> Result<Vec<TerminalId>, Error> {
        self.paths.glr.expected(&mut self.cx)
    }

    pub(crate) fn can_take(&mut self, terminal: TerminalId) -> Result<bool, Error> {
        self.paths.glr.can_take(&mut self.cx, terminal)
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        Snapshot {
            bookmark: self.cx.gss.bookmark(),
            pending: self.paths.glr.pending().to_vec(),
        }
    }

    /// Opens a snapshot's level again. What was built since stays, and other snapshots stay valid.
    pub(crate) fn reopen(&mut self, snapshot: &Snapshot) {
        self.cx.gss.reopen(snapshot.bookmark);
        self.paths.glr.restore(&snapshot.pending);
    }

    /// As [`reopen`](Self::reopen), and frees the stack graph built since, which ends the later snapshots.
    pub(crate) fn rewind(&mut self, snapshot: &Snapshot) {
        self.reopen(snapshot);
        self.paths.glr.rewind(&mut self.cx, &mut self.sink);
        self.cx.gss.free_since(snapshot.bookmark);
    }
}
