//! Conflicts, grouped by cause, each with a verdict.

use std::collections::BTreeMap;

use forkline_table::{Item, RuleId, StateId, Table, TableKind, TerminalId};

use super::bounds::next_symbol;
use super::clashes::{Clash, Stronger, clashes};
use super::rounds::{Job, ROUNDS, Rounds};
use super::stacks::NextAction;
use super::suggestion::{Suggestion, reconcile};
use super::{Finding, Search};
use crate::Error;
use crate::generate::Speller;
use crate::language::length::NEVER;

/// The result of [`Search::explain`].
#[derive(Clone, Debug, Default)]
pub struct Explanation<'p> {
    causes: Vec<Cause<'p>>,
    left_out: usize,
}

impl<'p> Explanation<'p> {
    /// The causes, ambiguities first, then by rule.
    pub fn causes(&self) -> &[Cause<'p>] {
        &self.causes
    }

    /// The conflicts that were not looked at, in a table with tens of thousands.
    pub fn left_out(&self) -> usize {
        self.left_out
    }
}

/// What lies behind a conflict.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict<'p> {
    /// Both actions lead to a parse of this sentence.
    Ambiguous(Finding<'p>),
    /// The table's lookaheads are too coarse: this is the weakest kind that has no such conflict.
    Artifact(TableKind),
    /// No sentence takes both actions, but one terminal of lookahead cannot tell which is right.
    NeedsLookahead,
    /// No sentence of up to this many terminals takes both actions; `None` if the steps ran out at once.
    NoneFound(Option<usize>),
}

/// The conflicts in which one reduction clashes with a shift, or with one other reduction, and that
/// have the same sort of verdict.
#[derive(Clone, Debug)]
pub struct Cause<'p> {
    cells: Vec<(StateId, TerminalId)>,
    reductions: Vec<RuleId>,
    shifts: Vec<Item>,
    input: Option<Vec<TerminalId>>,
    verdict: Verdict<'p>,
    suggestion: Option<Suggestion>,
}

impl<'p> Cause<'p> {
    /// The cells. The input and the verdict's sentence are those of the first.
    pub fn cells(&self) -> &[(StateId, TerminalId)] {
        &self.cells
    }

    /// The one or two rules that are reduced. Rule 0 stands for accepting.
    pub fn reductions(&self) -> &[RuleId] {
        &self.reductions
    }

    /// The items that shift, those of the first cell first; none if two reductions clash.
    pub fn shifts(&self) -> &[Item] {
        &self.shifts
    }

    /// A shortest input that leads to the first cell's state, where its terminal comes next; `None`
    /// if precedence rules out every one.
    pub fn input(&self) -> Option<&[TerminalId]> {
        self.input.as_deref()
    }

    /// The verdict.
    pub fn verdict(&self) -> &Verdict<'p> {
        &self.verdict
    }

    /// Declarations that would settle all the cells. Only an ambiguity gets them: elsewhere they
    /// would lose sentences.
    pub fn suggestion(&self) -> Option<&Suggestion> {
        self.suggestion.as_ref()
    }
}

struct Case<'p> {
    clash: Clash,
    job: Job<Finding<'p>>,
    removed_by: Option<TableKind>,
}

impl<'p> Case<'p> {
    fn is_open(&self) -> bool {
        self.removed_by.is_none() && self.job.finding.is_none()
    }

    /// Equal for verdicts of one sort.
    fn sort(&self) -> (u8, u8) {
        match (&self.job.finding, self.removed_by) {
            (Some(_), _) => (0, 0),
            (None, Some(kind)) => (3, kind as u8),
            (None, None) if self.job.not_below == NEVER => (2, 0),
            (None, None) => (1, 0),
        }
    }
}

pub(super) fn explain(search: Search<'_>) -> Result<Explanation<'_>, Error> {
    let (parser, table) = (search.parser, search.parser.table());
    let mut rounds = Rounds::new(search, None);
    let (clashes, left_out) = clashes(table);
    let case = |clash: Clash| Case {
        clash,
        job: Job::new(vec![clash.seed()]),
        removed_by: None,
    };
    let mut cases: Vec<Case> = clashes.into_iter().map(case).collect();
    let try_kind = |cases: &mut [Case], kind| {
        if let Some(stronger) = Stronger::new(table, kind, parser.limits()) {
            for case in cases.iter_mut().filter(|case| case.is_open()) {
                case.removed_by = stronger.removes(table, &case.clash).then_some(kind);
            }
        }
    };
    for kind in [TableKind::Slr, TableKind::Lalr] {
        try_kind(&mut cases, kind);
    }
    for (number, round) in ROUNDS.into_iter().enumerate() {
        let real = cases.iter_mut().filter(|case| case.removed_by.is_none());
        rounds.run(real.map(|case| &mut case.job), round)?;
        // LR(1) is dear, and merging its states never makes a conflict with a shift.
        let is_suspect = |case: &Case| case.is_open() && case.clash.actions[0] != NextAction::Shift;
        if number == 1 && left_out == 0 && cases.iter().any(is_suspect) {
            try_kind(&mut cases, TableKind::Lr1);
        }
    }

    let mut groups: BTreeMap<_, Vec<Case>> = BTreeMap::new();
    for case in cases {
        let [first, second] = case.clash.actions;
        let key = (case.sort(), second, first);
        groups.entry(key).or_default().push(case);
    }
    let mut speller = Speller::new(parser)?;
    let mut causes = Vec::new();
    for mut cases in groups.into_values() {
        let space = &mut rounds.space;
        cases.sort_by_key(|case| {
            let length = (case.job.finding.as_ref()).map(|found| found.terminals().len());
            (length, space.distance(case.clash.state))
        });
        let clashes: Vec<Clash> = cases.iter().map(|case| case.clash).collect();
        let bounds = cases.iter().map(|case| case.job.not_below);
        let not_below = bounds.min().unwrap_or(0);
        let first = cases.swap_remove(0);
        let verdict = match (first.job.finding, first.removed_by) {
            (Some(finding), _) => Verdict::Ambiguous(finding.spelt(&mut speller)?),
            (None, Some(kind)) => Verdict::Artifact(kind),
            (None, None) if not_below == NEVER => Verdict::NeedsLookahead,
            (None, None) => Verdict::NoneFound(search.searched(not_below)),
        };
        let is_ambiguous = matches!(verdict, Verdict::Ambiguous(_));
        let rule = |action| match action {
            NextAction::Reduce(rule) => Some(rule),
            _ => None,
        };
        causes.push(Cause {
            cells: (clashes.iter().map(|clash| (clash.state, clash.terminal))).collect(),
            reductions: first.clash.actions.into_iter().filter_map(rule).collect(),
            shifts: shifting_items(table, &clashes),
            input: space.input_to(first.clash.state, first.clash.terminal)?,
            suggestion: is_ambiguous
                .then(|| Suggestion::new(table, &clashes))
                .flatten(),
            verdict,
        });
    }
    reconcile(
        table.grammar(),
        causes.iter_mut().flat_map(|cause| &mut cause.suggestion),
    );
    Ok(Explanation { causes, left_out })
}

pub(super) fn shifting_items(table: &Table, clashes: &[Clash]) -> Vec<Item> {
    let mut by_state: BTreeMap<StateId, Vec<Item>> = BTreeMap::new();
    let (mut items, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
    for clash in clashes
        .iter()
        .filter(|clash| clash.actions[0] == NextAction::Shift)
    {
        let all = (by_state.entry(clash.state)).or_insert_with(|| table.items(clash.state));
        let shifts = |item| next_symbol(table, item) == Some(clash.terminal.into());
        items.extend(
            all.iter()
                .filter(|&&item| shifts(item) && seen.insert(item)),
        );
    }
    items
}
