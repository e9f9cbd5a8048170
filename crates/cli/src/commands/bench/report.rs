//! The timings, as text and as JSON.

use std::io;
use std::time::Duration;

use forkline::{StateId, Table, TerminalId};
use serde_json::{Value, json};

use super::measure::Measurement;
use crate::document::{Column, Document, Format, Grid};
use crate::options::kind_name;
use crate::output::Output;
use crate::output::values::conflicts_json;
use crate::text::{Cells, Spelling, escape, grouped, percent, plural};

const FORKS_SHOWN: usize = 10;

pub(super) struct Report<'a> {
    pub(super) table: &'a Table,
    pub(super) table_time: Duration,
    pub(super) measurements: Vec<Measurement>,
}

impl Report<'_> {
    pub(super) fn write(&self, out: &mut Output) -> io::Result<()> {
        let mut document = Document::begin(out, Format::Text)?;
        let (kind, states) = (
            self.table.kind(),
            plural(self.table.states().len(), "state"),
        );
        let mut summary = format!(
            "{kind} table: {states}, built in {:.2} ms",
            self.table_milliseconds()
        );
        if let Some(reason) = self.why_not_lr() {
            summary += &format!("\nPlain LR cannot run: {reason}.");
        }
        document.paragraph(&summary)?;

        let timings = Grid::new([
            Column::left("input"),
            Column::right("tokens"),
            Column::right("GLR ns/token"),
            Column::right("LR ns/token"),
            Column::right("GLR/LR"),
            Column::right("fast path"),
        ]);
        let row = |each: &Measurement| {
            vec![
                escape(&each.name).into_owned(),
                grouped(each.stats.tokens()),
                format!("{:.1}", each.glr_nanoseconds()),
                each.lr_nanoseconds()
                    .map_or("-".to_owned(), |time| format!("{time:.1}")),
                each.ratio()
                    .map_or("-".to_owned(), |ratio| format!("{ratio:.2}")),
                percent(each.stats.fast_share()),
            ]
        };
        document.heading("From text to forest, best of several runs")?;
        document.grid(&timings, || self.measurements.iter().map(row))?;

        if self.forks().next().is_some() {
            let spelling = Spelling::new(self.table.grammar());
            let forks = Grid::new([
                Column::right("forks"),
                Column::right("state"),
                Column::left("on"),
                Column::left("actions"),
            ]);
            let row = |(state, terminal, count): (StateId, TerminalId, u64)| {
                let actions =
                    Cells::Sr.cell(self.table.grammar(), self.table.actions(state, terminal));
                vec![
                    grouped(count),
                    state.to_string(),
                    spelling.painted(terminal),
                    actions,
                ]
            };
            document.heading("The conflicts that forked most on the largest input")?;
            document.grid(&forks, || self.forks().map(row))?;
        }
        document.end()
    }

    pub(super) fn to_json(&self) -> Value {
        let run = |each: &Measurement| {
            json!({
                "input": each.name,
                "tokens": each.stats.tokens(),
                "glr_ns_per_token": each.glr_nanoseconds(),
                "lr_ns_per_token": each.lr_nanoseconds(),
                "ratio": each.ratio(),
                "fast_share": each.stats.fast_share(),
            })
        };
        let fork = |(state, terminal, count): (StateId, TerminalId, u64)| json!({"state": state.index(), "terminal": self.table.grammar().name(terminal), "count": count});
        json!({
            "kind": kind_name(self.table.kind()),
            "states": self.table.states().len(),
            "conflicts": conflicts_json(self.table.conflict_counts()),
            "table_ms": self.table_milliseconds(),
            "why_not_lr": self.why_not_lr(),
            "runs": self.measurements.iter().map(run).collect::<Vec<_>>(),
            "forks": self.forks().map(fork).collect::<Vec<_>>(),
        })
    }

    fn table_milliseconds(&self) -> f64 {
        self.table_time.as_secs_f64() * 1e3
    }

    fn why_not_lr(&self) -> Option<String> {
        let counts = self.table.conflict_counts();
        let (shift_reduce, reduce_reduce) = (counts.shift_reduce(), counts.reduce_reduce());
        if shift_reduce + reduce_reduce > 0 {
            let conflicts = plural(shift_reduce + reduce_reduce, "conflict");
            let (shift_reduce, reduce_reduce) = (grouped(shift_reduce), grouped(reduce_reduce));
            return Some(format!(
                "the table has {conflicts} ({shift_reduce} shift/reduce, {reduce_reduce} reduce/reduce)"
            ));
        }
        let lacks_lr = self.measurements.iter().any(|each| each.ratio().is_none());
        lacks_lr.then(|| "an input can be cut into tokens in several ways".to_owned())
    }

    fn forks(&self) -> impl Iterator<Item = (StateId, TerminalId, u64)> {
        let largest = self
            .measurements
            .iter()
            .max_by_key(|each| each.stats.tokens());
        largest
            .into_iter()
            .flat_map(|each| each.forks.iter().copied())
            .take(FORKS_SHOWN)
    }
}
