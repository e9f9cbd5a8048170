//! A derivation as a grid of its sentential forms.

use std::io;

use forkline::RuleId;

use super::{Column, Document, Grid};
use crate::text::{Direction, Form, Order, Spelling};

impl Document<'_> {
    /// `rules` are a derivation in `order`. A long form is cut to `side` symbols on each side of its step.
    pub(crate) fn forms(
        &mut self,
        spelling: &Spelling,
        rules: &[RuleId],
        (order, direction): (Order, Direction),
        side: usize,
    ) -> io::Result<()> {
        let grid = Grid::list([
            Column::left("form"),
            Column::right("by"),
            Column::left("rule"),
        ]);
        let row = |(rule, form)| match rule {
            None => vec![format!("  {form}")],
            Some(rule) => vec![
                format!("{} {form}", direction.arrow()),
                spelling.number(rule).to_string(),
                spelling.rule(rule),
            ],
        };
        self.grid(&grid, || {
            let form = Form::new(spelling, order, side);
            form.all(rules, direction).map(row)
        })
    }
}
