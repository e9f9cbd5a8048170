//! The last resort, after Röhrich (Acta Informatica, 1980): follow the shortest way to the end of a
//! sentence, and skip input until some token fits in along that way.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use forkline_table::{Limit, RuleId, StateId, TerminalId};
use rustc_hash::FxHashSet;

use super::history::{History, Script};
use super::patched::Edit;
use super::walker::{CONFIRMING_SHIFTS, Configuration, Outcome, Walker};
use crate::Error;
use crate::engine::{Recognize, Stepper, VertexId};
use crate::language::{Yields, length};
use crate::source::Source;

/// How much may be closed before the input's end. It bounds the work for each token skipped.
const MOST_CLOSED: usize = 24;

pub(super) fn close_and_skip(
    walker: &mut Walker<'_, '_, impl Source>,
    history: &History,
    error: u32,
    yields: &Yields,
) -> Result<Option<Script>, Error> {
    let from = history.last();
    history.visit(walker, from)?;
    let mut places: Vec<Configuration> = vec![walker.configuration()];
    let mut insertions: Vec<Edit> = Vec::new();
    for terminal in shortest_ending(&walker.stepper, yields)? {
        let Some(insertion) = walker.insert(terminal)? else {
            break;
        };
        insertions.push(insertion);
        places.push(walker.configuration());
    }
    let all_closed = walker.stepper.snapshot();
    let mut deletions: Vec<Edit> = Vec::new();
    let mut cursor = walker.cursor;
    loop {
        walker.cursor = cursor;
        let deletion = walker.delete()?;
        let most = if deletion.is_some() {
            MOST_CLOSED
        } else {
            usize::MAX
        };
        for (closed, place) in places.iter().enumerate().take(most) {
            walker.go_to(place);
            walker.cursor = cursor;
            if walker.walk_past(error, CONFIRMING_SHIFTS)? != Outcome::Stuck {
                let edits = [&insertions[..closed], &deletions].concat();
                return Ok(Some(Script::new(from, &edits)));
            }
            walker.stepper.rewind(&all_closed);
        }
        let Some(deletion) = deletion else {
            return Ok(None);
        };
        deletions.push(deletion);
        cursor = deletion.resume;
    }
}

/// A state on top of a node, or `None` for the finished sentence.
type Top = Option<(StateId, VertexId)>;

/// The fewest terminals that finish some branch of the open level, precedence aside.
///
/// Dijkstra's algorithm, where a step finishes one kernel item of the top state and reduces by it.
fn shortest_ending(
    stepper: &Stepper<'_, Recognize>,
    yields: &Yields,
) -> Result<Vec<TerminalId>, Error> {
    let (table, gss) = (stepper.table(), stepper.gss());
    let grammar = table.grammar();
    let rest = |rule, dot| &grammar.rule(rule).rhs()[dot..];
    let cost_of = |rule, dot| {
        let total = rest(rule, dot)
            .iter()
            .map(|&symbol| yields.length(symbol))
            .fold(0, length::add);
        (total != length::NEVER).then_some(u64::from(total))
    };
    // Each step taken: the item that it finished, and the step before.
    let mut steps: Vec<(RuleId, usize, Option<usize>)> = Vec::new();
    let mut queue: BinaryHeap<Reverse<(u64, Top, Option<usize>)>> = BinaryHeap::new();
    for top in gss.tops() {
        let state = gss.state(top);
        queue.extend(
            gss.under(top)
                .map(|below| Reverse((0, Some((state, below)), None))),
        );
        if state == StateId::START {
            steps.push((RuleId::START, 0, None));
            queue.extend(cost_of(RuleId::START, 0).map(|cost| Reverse((cost, None, Some(0)))));
        }
    }
    let mut settled = FxHashSet::default();
    while let Some(Reverse((cost, top, last_step))) = queue.pop() {
        let Some((state, below)) = top else {
            stepper.limits().check(
                Limit::Memory,
                cost.saturating_mul(4 * size_of::<Configuration>() as u64),
            )?;
            let path: Vec<usize> =
                std::iter::successors(last_step, |&step| steps[step].2).collect();
            let mut ending = Vec::new();
            for (rule, dot, _) in path.into_iter().rev().map(|step| steps[step]) {
                rest(rule, dot)
                    .iter()
                    .for_each(|&symbol| yields.append(symbol, &mut ending));
            }
            return Ok(ending);
        };
        if !settled.insert((state, below)) {
            continue;
        }
        for (item, _) in table.kernel(state) {
            let Some(more) = cost_of(item.rule(), item.dot()) else {
                continue;
            };
            steps.push((item.rule(), item.dot(), last_step));
            let mut uncovered = vec![below];
            for _ in 1..item.dot() {
                uncovered = uncovered.iter().flat_map(|&node| gss.under(node)).collect();
                uncovered.sort_unstable();
                uncovered.dedup();
            }
            for node in uncovered {
                let target = table.goto(gss.state(node), grammar.rule(item.rule()).lhs());
                let top = target.map(|state| (state, node));
                queue.push(Reverse((
                    cost.saturating_add(more),
                    top,
                    Some(steps.len() - 1),
                )));
            }
        }
    }
    Ok(Vec::new())
}
