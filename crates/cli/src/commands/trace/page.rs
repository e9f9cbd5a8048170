//! A trace as grids of steps.

use std::io;

use forkline::trace::{Branch, End, Step, Trace};
use forkline::{Action, RuleId, Table};
use rustc_hash::FxHashMap;

use crate::document::{Column, Document, Format, Grid};
use crate::output::{Style, paint};
use crate::text::{
    Direction, Order, Spelling, StepSpelling, end_last, first_few, grouped, in_prose, list, pad,
    plural, width,
};

/// Unless asked for in full, a sentential form shows so many symbols on each side of its step.
const SYMBOLS: usize = 12;
const EXPECTED_TERMINALS: usize = 8;
const TITLES: [&str; 5] = ["step", "stack", "input", "action", "rule"];

pub(super) struct Page<'a> {
    trace: &'a Trace,
    table: &'a Table,
    spelling: &'a Spelling,
    steps: StepSpelling<'a>,
    /// The sentential forms that were asked for after each accepting branch.
    forms: Vec<(Order, Direction)>,
    /// For a branch and the number of a step, the branches that fork off there.
    forks: FxHashMap<(usize, usize), Vec<Branch<'a>>>,
}

impl<'a> Page<'a> {
    pub(super) fn new(
        trace: &'a Trace,
        table: &'a Table,
        steps: StepSpelling<'a>,
        forms: Vec<(Order, Direction)>,
    ) -> Self {
        let mut forks: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for branch in trace.branches() {
            if let Some(parent) = branch.parent() {
                forks
                    .entry((parent.index(), first_step(branch).number()))
                    .or_default()
                    .push(branch);
            }
        }
        Self {
            trace,
            table,
            spelling: steps.spelling,
            steps,
            forms,
            forks,
        }
    }

    pub(super) fn write(&self, document: &mut Document<'_>) -> io::Result<()> {
        if document.format() == Format::Csv {
            return self.write_one_grid(document);
        }
        let grid = self.grid(document.format());
        let is_alone = self.trace.branches().len() == 1;
        for branch in self.trace.branches() {
            if !is_alone {
                document.heading(&heading(branch))?;
            }
            document.grid(&grid, || {
                branch.steps().map(move |step| self.row(branch, step))
            })?;
            document.paragraph(&self.ending(branch))?;
            if branch.end() == End::Accept {
                self.write_derivation(document, &branch.rules(), is_alone)?;
            }
        }
        if !is_alone || self.trace.is_truncated() {
            document.paragraph(&self.summary())?;
        }
        Ok(())
    }

    /// As text, the titles are padded so that the columns of all branches line up.
    fn grid(&self, format: Format) -> Grid {
        let mut widths = [0; TITLES.len()];
        if format == Format::Text && !self.forks.is_empty() {
            for branch in self.trace.branches() {
                for row in branch.steps().map(|step| self.row(branch, step)) {
                    widths
                        .iter_mut()
                        .zip(row)
                        .for_each(|(most, cell)| *most = width(&cell).max(*most));
                }
            }
        }
        let columns = TITLES
            .into_iter()
            .zip(widths)
            .map(|(title, width)| match title {
                "step" | "input" => Column::right(format!("{title:>width$}")),
                _ => Column::left(pad(title, width)),
            });
        Grid::new(columns.chain((!self.forks.is_empty()).then(|| Column::left("fork"))))
    }

    /// CSV has no headings or paragraphs, so they become columns.
    fn write_one_grid(&self, document: &mut Document<'_>) -> io::Result<()> {
        let titles = ["branch"].into_iter().chain(TITLES).chain(["fork", "end"]);
        let rows_of = |branch: Branch<'a>| {
            branch.steps().map(move |step| {
                let mut row = self.row(branch, step);
                row.resize(TITLES.len() + 1, String::new());
                row.insert(0, name(branch).to_string());
                row.extend(
                    (step.number() == last_step(branch).number()).then(|| self.ending(branch)),
                );
                row
            })
        };
        document.grid(&Grid::new(titles.map(Column::left)), || {
            self.trace.branches().flat_map(rows_of)
        })
    }

    fn row(&self, branch: Branch<'_>, step: Step<'_>) -> Vec<String> {
        let action = match (step.action(), branch.end()) {
            (Some(Action::Accept), _) => {
                paint(Style::Good, self.steps.action(Action::Accept)).to_string()
            }
            (Some(action), _) => self.steps.action(action),
            (None, End::Stuck) => paint(Style::Bad, "stuck").to_string(),
            (None, _) => paint(Style::Notice, "loop").to_string(),
        };
        let rule = match step.action() {
            Some(Action::Reduce(rule)) => self.spelling.rule(rule),
            _ => String::new(),
        };
        let mut row = vec![
            step.number().to_string(),
            self.steps.stack(step),
            self.steps.input(step),
            action,
            rule,
        ];
        row.extend(self.fork(branch, step));
        row
    }

    /// What else could be done at this step, and which branches do it.
    fn fork(&self, branch: Branch<'_>, step: Step<'_>) -> Option<String> {
        let others = self.forks.get(&(branch.index(), step.number()))?;
        let other = |&other: &Branch<'_>| {
            let first = first_step(other);
            let action = first
                .action()
                .map(|action| {
                    self.steps
                        .cells
                        .unwrap_or_default()
                        .action(self.table.grammar(), action)
                })
                .unwrap_or_default();
            let token = match first.token() {
                Some(token) if first.token() != step.token() => {
                    format!(" on {}", self.steps.lookahead(token))
                }
                _ => String::new(),
            };
            format!("{action}{token}: branch {}", name(other))
        };
        Some(
            paint(
                Style::Notice,
                Vec::from_iter(others.iter().map(other)).join(", "),
            )
            .to_string(),
        )
    }

    fn ending(&self, branch: Branch<'_>) -> String {
        let last = last_step(branch);
        let (style, verdict, reason) = match branch.end() {
            End::Accept => (
                Style::Good,
                "Accepted",
                format!("derivation {}", self.spelling.numbers(&branch.rules())),
            ),
            End::Stuck => (Style::Bad, "Stuck", self.why_stuck(last)),
            End::Loop { back_to } => {
                let top = last
                    .stack()
                    .next()
                    .map(|(symbol, _)| self.spelling.painted(symbol))
                    .unwrap_or_default();
                (
                    Style::Notice,
                    "Loop",
                    format!(
                        "back at step {back_to} with nothing consumed; {top} has been derived from itself"
                    ),
                )
            }
            End::Growth { back_to } => {
                let reason = format!(
                    "back in state {} of step {back_to} with nothing consumed; the input left cannot use up the growing stack",
                    last.state()
                );
                (Style::Notice, "Loop", reason)
            }
            _ => (
                Style::Notice,
                "Unfinished",
                "--max-steps was reached".to_owned(),
            ),
        };
        format!("{}: {reason}", paint(style, verdict))
    }

    fn why_stuck(&self, step: Step<'_>) -> String {
        let (state, grammar) = (step.state(), self.spelling.grammar());
        let terminals = end_last(self.table.terminals(state));
        let names = first_few(terminals, EXPECTED_TERMINALS, |id| in_prose(grammar, id));
        let found = match step.token() {
            Some(token) if self.table.actions(state, token.terminal()).next().is_none() => {
                self.steps.lookahead(token)
            }
            Some(_)
                if grammar
                    .nonterminals()
                    .any(|id| grammar.nonterminal(id).is_noignore()) =>
            {
                return "`%noignore` forbids ignored text within the last handle, or before this token".to_owned();
            }
            _ => "this text".to_owned(),
        };
        match names.is_empty() {
            true => format!("state {state} has no action on {found}"),
            false => format!(
                "state {state} has no action on {found}, only on {}",
                list(&names, "and")
            ),
        }
    }

    /// A branch that is alone gets its rightmost derivation unasked.
    fn write_derivation(
        &self,
        document: &mut Document<'_>,
        rules: &[RuleId],
        is_alone: bool,
    ) -> io::Result<()> {
        let is_unasked = is_alone && self.forms.is_empty();
        let unasked = is_unasked.then_some((Order::Rightmost, Direction::Derivation));
        for (order, direction) in self.forms.iter().copied().chain(unasked) {
            document.heading(match (order, direction) {
                (_, Direction::Reduction) => "Reduction",
                (Order::Rightmost, _) => "Rightmost derivation",
                (Order::Leftmost, _) => "Leftmost derivation",
            })?;
            let rules = order.arrange(self.table.grammar(), rules.to_vec());
            document.forms(
                self.spelling,
                &rules,
                (order, direction),
                self.steps.at_most(SYMBOLS),
            )?;
        }
        if is_unasked {
            let numbers = self.spelling.numbers(rules.iter().rev());
            document.paragraph(&format!(
                "The reductions are the same rules backwards: {numbers}"
            ))?;
        }
        Ok(())
    }

    fn summary(&self) -> String {
        let count = |is_such: fn(End) -> bool| {
            grouped(
                self.trace
                    .branches()
                    .filter(|branch| is_such(branch.end()))
                    .count(),
            )
        };
        format!(
            "{}: {} accepted, {} stuck, {} looping{}",
            plural(self.trace.branches().len(), "branch"),
            count(|end| end == End::Accept),
            count(|end| end == End::Stuck),
            count(|end| matches!(end, End::Loop { .. } | End::Growth { .. })),
            if self.trace.is_truncated() {
                "; cut short by --max-steps, so there is more"
            } else {
                ""
            },
        )
    }
}

fn name(branch: Branch<'_>) -> usize {
    branch.index() + 1
}

fn heading(branch: Branch<'_>) -> String {
    match branch.parent() {
        Some(parent) => format!(
            "Branch {}, from step {} of branch {}",
            name(branch),
            first_step(branch).number(),
            name(parent)
        ),
        None => format!("Branch {}", name(branch)),
    }
}

fn first_step(branch: Branch<'_>) -> Step<'_> {
    branch.steps().next().expect("a branch has a step")
}

fn last_step(branch: Branch<'_>) -> Step<'_> {
    branch.steps().next_back().expect("a branch has a step")
}
