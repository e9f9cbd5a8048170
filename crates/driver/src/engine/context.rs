//! What every path borrows: the table, the stack, and the account of the work done.

use forkline_table::Table;

use super::cells::CellTable;
use super::gss::{GraphSize, Gss};
use super::meter::Meter;
use super::sink::Sink;
use crate::Error;

#[derive(Debug)]
pub(super) struct Context<'a> {
    pub(super) cells: &'a CellTable,
    pub(super) gss: Gss,
    pub(super) meter: Meter<'a>,
    /// What the reducer's buffers held when it last checked the limits. Other paths' are small.
    pub(super) reducer_bytes: usize,
}

impl<'a> Context<'a> {
    #[inline(always)]
    pub(super) fn table(&self) -> &'a Table {
        &self.cells.table
    }

    /// Opens the first level, for a parse that stays on the general path.
    pub(super) fn start_without_frames(&mut self) {
        self.gss.start_without_frames();
        self.meter.count_growth(1, 0);
    }

    /// Counts what the stack graph has got since it had this size.
    #[inline(always)]
    pub(super) fn count_growth(&mut self, before: GraphSize) {
        let GraphSize { nodes, edges } = self.gss.size();
        self.meter
            .count_growth(nodes - before.nodes, edges - before.edges);
    }

    /// Checks memory and cancellation, and makes room for what can be added until the next check.
    #[inline(never)]
    pub(super) fn check_limits(&mut self, sink: &mut impl Sink) -> Result<(), Error> {
        self.meter
            .check(self.gss.bytes() + sink.bytes() + self.reducer_bytes)?;
        self.gss.make_room()?;
        Ok(sink.make_room()?)
    }

    /// Counts work that visits no edge, such as a token without reductions, and checks the limits if it is time.
    #[inline(always)]
    pub(super) fn count_work(&mut self, sink: &mut impl Sink, steps: u64) -> Result<(), Error> {
        self.meter.count_other_work(steps);
        if self.meter.is_check_due() {
            self.check_limits(sink)?;
        }
        Ok(())
    }
}
