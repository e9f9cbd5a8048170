//! The drivers: a plain GLR to read, and a tuned one that gives the same answers.
//!
//! Start with [`reference`](mod@reference), which is the whole idea. [`strategy`] then shows how the tuned engine passes
//! a parse between its *paths*:
//!
//! | path | serves |
//! | --- | --- |
//! | [`lr`] | one branch: plain LR on an array |
//! | [`speculate`] | a fork that one branch outlives: looks ahead, and has `lr` replay that branch |
//! | [`glr`] | all else: the general path, with accelerators for branches that do not meet and for dense forests |
//!
//! Each path owns its buffers. It borrows a [`Context`] with the table ([`cells`]) and the stack
//! ([`gss`]), and tells a [`Sink`] what it does.
//!
//! A grammar without a scanner is first tried on the [`pushdown`] automaton, which takes a whole input or none.

mod build;
mod cells;
mod context;
mod glr;
mod growth;
mod gss;
mod lr;
mod memo;
mod meter;
mod options;
mod prune;
mod pushdown;
mod reference;
mod resume;
mod sink;
mod skipping;
mod speculate;
mod stepper;
mod strategy;
mod verdict;
mod watch;

use forkline_table::conventions::TokenChoice;
use forkline_table::{Limit, Limits, Table};

pub(crate) use self::build::Build;
use self::cells::CellTable;
use self::context::Context;
pub(crate) use self::glr::{Probe, Transition};
pub(crate) use self::growth::{Appender, reserve};
pub(crate) use self::gss::{Bookmark, LevelId, Stack, VertexId};
pub(crate) use self::meter::Meter;
pub use self::options::Options;
pub(crate) use self::pushdown::Pushdown;
pub(crate) use self::resume::Resumable;
pub(crate) use self::sink::{Recognize, Sink};
pub(crate) use self::stepper::{Snapshot, Stepper};
use self::strategy::{Buffers, Paths, Strategy};
pub(crate) use self::verdict::Verdict;
pub(crate) use self::watch::Watch;
use crate::pool::Pool;
use crate::source::Source;
use crate::{Driver, Error, Stats};

/// A table made ready for the drivers, and the buffers that earlier parses have left.
#[derive(Debug)]
pub(crate) struct Engine {
    pub(crate) options: Options,
    cells: CellTable,
    buffers: Pool<Buffers>,
}

impl Engine {
    pub(crate) fn new(table: Table, mut options: Options, limits: &Limits) -> Self {
        options.prune &= prune::applies_to(&table);
        let matrix_bytes = options.matrix_bytes.min(limits.get(Limit::Memory) / 4);
        // A chain hides the state that a shift leads to, and that state decides what such a lexer reads.
        let is_contextual = table.grammar().conventions().token_choice == TokenChoice::FirstInOrder;
        let cells = CellTable::new(table, matrix_bytes, options.chains && !is_contextual);
        Self {
            options,
            cells,
            buffers: Pool::default(),
        }
    }

    pub(crate) fn table(&self) -> &Table {
        &self.cells.table
    }

    /// Parses all of a source. After an error the buffers are dropped, since they may be huge.
    pub(crate) fn parse(
        &self,
        options: &Options,
        driver: Driver,
        meter: Meter<'_>,
        sink: &mut impl Sink,
        source: &mut impl Source,
    ) -> Result<(Verdict, Stats), Error> {
        let (mut cx, mut paths) = self.lend(options, meter);
        let verdict = Strategy {
            options,
            paths: &mut paths,
            cx: &mut cx,
            sink,
            source,
        }
        .run(driver)?;
        self.buffers.give((cx.gss, paths));
        Ok((verdict, cx.meter.stats()))
    }

    /// A parse that its caller drives a level at a time.
    pub(crate) fn stepper<'a, S: Sink>(
        &'a self,
        options: &Options,
        meter: Meter<'a>,
        sink: S,
    ) -> Stepper<'a, S> {
        let (cx, paths) = self.lend(options, meter);
        Stepper::new(sink, &self.buffers, *options, cx, paths)
    }

    fn lend<'a>(&'a self, options: &Options, meter: Meter<'a>) -> (Context<'a>, Box<Paths>) {
        let (mut gss, mut paths) = self.buffers.take();
        gss.reset(self.table().states().len());
        paths.reset(options);
        (
            Context {
                cells: &self.cells,
                gss,
                meter,
                reducer_bytes: 0,
            },
            paths,
        )
    }
}
