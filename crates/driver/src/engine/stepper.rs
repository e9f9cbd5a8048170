//! A parse that is driven a level at a time from outside: by recovery, by the push parser, and to draw
//! the stack graph.
//!
//! A step takes the general path and frees nothing. So the stack graph only grows, and the parse can go
//! back to any level. Where its caller will not go back, [`Stepper::advance`] and [`Stepper::leap`] take
//! the faster paths.

use forkline_table::{Limits, Table, TerminalId};

use super::context::Context;
use super::glr::{PendingShift, Probe};
use super::gss::{Bookmark, Gss, Stack, VertexId};
use super::options::Options;
use super::sink::{Recognize, Sink};
use super::strategy::{Buffers, Paths, Strategy, Top};
use super::verdict::Verdict;
use crate::pool::Pool;
use crate::source::{Cursor, Lexeme, Source};
use crate::{Error, Stats};

/// Longer leaps save little more, and a level within one is only reached by stepping from its start.
pub(super) const LEAP_TOKENS: u32 = 256;
/// A leap copies the stack, so it does not pay on one that is higher than this.
const HIGHEST_LEAP: usize = 1024;
/// With fewer terminals, trying each costs no more than sorting them into classes.
pub(super) const CLASSED_TERMINALS: usize = 12;

/// An open level, with the shifts of longer tokens that lead past it.
#[derive(Clone, Debug)]
pub(crate) struct Snapshot {
    bookmark: Bookmark,
    pending: Vec<PendingShift>,
}

impl Snapshot {
    /// Where the token before its level ends.
    pub(crate) fn last_end(&self) -> u32 {
        self.bookmark.last_end
    }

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
    options: Options,
    cx: Context<'a>,
    paths: Box<Paths>,
    top: Top,
}

impl<'a, S: Sink> Stepper<'a, S> {
    /// Opens the first level.
    pub(super) fn new(
        sink: S,
        pool: &'a Pool<Buffers>,
        options: Options,
        mut cx: Context<'a>,
        paths: Box<Paths>,
    ) -> Self {
        cx.start_without_frames();
        Self {
            sink,
            pool,
            options,
            cx,
            paths,
            top: Top::Graph,
        }
    }

    /// Keeps the buffers for the next parse, and gives back the sink.
    pub(crate) fn finish(self) -> S {
        self.pool.give((self.cx.gss, self.paths));
        self.sink
    }

    pub(crate) fn table(&self) -> &'a Table {
        self.cx.table()
    }

    #[inline]
    pub(crate) fn gss(&self) -> &Gss {
        &self.cx.gss
    }

    pub(crate) fn limits(&self) -> Limits {
        self.cx.meter.limits
    }

    pub(crate) fn stats(&self) -> Stats {
        self.cx.meter.stats()
    }

    /// The top, if there is only one and no longer token passes over its level.
    #[inline]
    pub(crate) fn only_top(&self) -> Option<VertexId> {
        let mut tops = self.cx.gss.tops();
        let is_alone = tops.len() == 1 && self.paths.glr.is_at_one_level();
        tops.next().filter(|_| is_alone)
    }

    /// The stack, if it is all there is to the parse, and not too high to copy.
    pub(crate) fn only_stack(&self) -> Option<Stack> {
        self.only_top()?;
        self.cx.gss.only_stack(HIGHEST_LEAP)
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
            .try_step(&mut self.cx, &mut self.sink, source, cursor)
    }

    /// As [`try_step`](Self::try_step), on the fastest path. Unless it `keeps_snapshots`, it ends them all,
    /// and all else needs [`unflatten`](Self::unflatten) first.
    #[inline(always)]
    pub(crate) fn advance(
        &mut self,
        source: &mut impl Source,
        cursor: Cursor,
        keeps_snapshots: bool,
    ) -> Result<Option<Cursor>, Error> {
        self.stage(source, cursor, u32::from(!keeps_snapshots))
    }

    #[inline(always)]
    fn stage<T: Source>(
        &mut self,
        source: &mut T,
        cursor: Cursor,
        most: u32,
    ) -> Result<Option<Cursor>, Error> {
        self.cx.meter.count_other_work(most.max(1).into());
        if self.cx.meter.is_check_due() || self.cx.meter.is_cancelled() {
            self.cx.check_limits(&mut self.sink)?;
        }
        let mut strategy = Strategy {
            options: &self.options,
            paths: &mut self.paths,
            cx: &mut self.cx,
            sink: &mut self.sink,
            source,
        };
        strategy.stage(&mut self.top, cursor, most)
    }

    /// Takes the top of the stack back from the deterministic path.
    pub(crate) fn unflatten(&mut self) -> Result<(), Error> {
        Ok(self.top.unflatten(&mut self.cx.gss, &self.sink)?)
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

    /// Exactly the terminals that some branch of the open level can take, Yacc's `error` aside.
    pub(crate) fn expected(&mut self) -> Result<Probe, Error> {
        self.paths.glr.expected(&mut self.cx)
    }

    pub(crate) fn can_take(&mut self, terminal: TerminalId) -> Result<bool, Error> {
        self.paths.glr.can_take(&mut self.cx, terminal)
    }

    pub(crate) fn snapshot(&self) -> Snapshot {
        debug_assert!(matches!(self.top, Top::Graph));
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
        self.paths.lr.reset();
        let first = snapshot.bookmark.first_open_node();
        self.paths.glr.rewind(&mut self.cx, &mut self.sink, first);
        self.cx.gss.free_since(snapshot.bookmark);
    }
}

impl Stepper<'_, Recognize> {
    /// From how many expected terminals on they are sorted into classes.
    pub(crate) fn classed_terminals(&self) -> usize {
        self.options.classed_terminals
    }

    /// How many tokens a leap takes at least; 0 if there are no leaps.
    pub(crate) fn leap_tokens(&self) -> u32 {
        self.options.leap_tokens * u32::from(self.options.deterministic)
    }

    /// Goes from one branch to one branch some way ahead, up to the offset `until`, and keeps nothing of the
    /// levels between. Snapshots stay valid. `None` if it cannot, and then nothing has changed.
    pub(crate) fn leap(
        &mut self,
        source: &mut impl Source,
        cursor: Cursor,
        until: u32,
    ) -> Result<Option<Cursor>, Error> {
        if self.only_stack().is_none() {
            return Ok(None);
        }
        let start = self.snapshot();
        let landing = self.find_landing(source, cursor, until)?;
        self.cx.gss.drop_frames();
        self.top = Top::Graph;
        self.rewind(&start);
        Ok(landing.map(|(cursor, stack)| {
            self.cx.gss.add_stack(&stack);
            cursor
        }))
    }

    fn find_landing(
        &mut self,
        source: &mut impl Source,
        mut cursor: Cursor,
        until: u32,
    ) -> Result<Option<(Cursor, Stack)>, Error> {
        let (first, tokens) = (self.cx.gss.open_level().0, self.leap_tokens());
        loop {
            let taken = self.cx.gss.open_level().0 - first;
            // The last levels take the general path, which notes where their tokens end.
            let most = (tokens - 1).saturating_sub(taken);
            match self.stage(source, cursor, most)? {
                Some(next) if next.offset <= until && self.paths.glr.is_at_one_level() => {
                    cursor = next
                }
                _ => return Ok(None),
            }
            if most == 0 {
                let stack = self.cx.gss.only_stack(HIGHEST_LEAP);
                if stack.is_some() || taken >= 2 * tokens {
                    return Ok(stack.map(|stack| (cursor, stack)));
                }
            }
        }
    }
}
