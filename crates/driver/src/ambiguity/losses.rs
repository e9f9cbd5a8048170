//! The conflicts that a tool settles in its table, and the sentences that it loses by that.

use std::collections::BTreeMap;

use forkline_table::{Item, RuleId, StateId, TerminalId};

use super::blame::Blame;
use super::clashes::{Clash, clashes, next_action};
use super::explain::shifting_items;
use super::finding::tokens;
use super::pairs::{Event, Goal, Judgment, Seed};
use super::rounds::{Found, Job, ROUNDS, Rounds};
use super::space::Space;
use super::stacks::NextAction;
use super::{Finding, Search};
use crate::generate::Speller;
use crate::language::length::NEVER;
use crate::{Error, Parser};

/// The conflicts in which a tool drops one reduction for a shift, or for one other reduction.
#[derive(Clone, Debug)]
pub struct Settlement<'p> {
    /// The cells. A lost sentence is lost in the first.
    pub cells: Vec<(StateId, TerminalId)>,
    /// The reduction that wins, unless a shift does. Rule 0 stands for accepting.
    pub kept: Option<RuleId>,
    /// The items that shift.
    pub shifts: Vec<Item>,
    /// The reduction that loses.
    pub dropped: RuleId,
    /// What that costs.
    pub loss: Loss,
    /// If no lost sentence is known, one with a derivation by each action, where one was found.
    pub readings: Option<Finding<'p>>,
}

/// What a tool loses by one choice.
#[derive(Clone, Debug)]
pub enum Loss {
    /// The grammar has this sentence, and the tool rejects it.
    Sentence {
        /// The sentence.
        terminals: Vec<TerminalId>,
        /// How many of them come before the choice.
        at: usize,
        /// A text for it that the tool rejects too.
        text: Option<String>,
        /// Whether the choice loses no shorter one.
        is_shortest: bool,
    },
    /// No sentence, as is proved.
    Nothing,
    /// No sentence of up to this many terminals; `None` if the steps ran out at once.
    NoneFound(Option<usize>),
}

struct Lost {
    terminals: Vec<TerminalId>,
    seed: Seed,
    at: usize,
}

impl Found for Lost {
    fn length(&self) -> usize {
        self.terminals.len()
    }
}

/// Causes that lose a sentence come first, then they go by rule.
pub(super) fn settlements<'p>(
    search: Search<'p>,
    tool: &'p Parser,
) -> Result<(Vec<Settlement<'p>>, usize), Error> {
    let (parser, table, settled) = (search.parser, search.parser.table(), tool.table());
    let (all, left_out) = clashes_with_winners(search, tool);
    if all.is_empty() {
        return Ok((Vec::new(), left_out));
    }
    let seeds = |clashes: &[Clash]| clashes.iter().map(Clash::seed).collect();
    let unusable = table.grammar().error_terminal();
    let mut jobs = Vec::from_iter(all.values().map(|clashes| Job::new(seeds(clashes))));
    let mut rounds = Rounds::against(search, settled, unusable);
    // A quarter of the steps are kept for the sentences with two readings.
    let kept = rounds.left / 4;
    rounds.left -= kept;
    for round in ROUNDS {
        rounds.run_for(Goal::Loss, &mut jobs, round, |space, seeds, events| {
            judge([parser, tool], space, seeds, events)
        })?;
    }
    let harmless = all
        .values()
        .zip(&jobs)
        .map(|(clashes, job)| job.finding.is_none().then(|| Job::new(seeds(clashes))));
    let mut harmless = Vec::from_iter(harmless);
    rounds.left += kept;
    for &round in &ROUNDS[..3] {
        rounds.run(harmless.iter_mut().flatten(), round)?;
    }

    let mut speller = Speller::new(parser)?;
    let mut settlements = Vec::new();
    for ((((dropped, kept), mut clashes), job), readings) in all.into_iter().zip(jobs).zip(harmless)
    {
        let loss = match job.finding {
            Some(Lost {
                terminals,
                seed,
                at,
            }) => {
                clashes.sort_by_key(|clash| {
                    (clash.state, clash.seed().clash) != (seed.state, seed.clash)
                });
                let sentence = speller.plainly(&terminals)?.ok();
                let text = sentence.map(|it| it.text().to_owned());
                Loss::Sentence {
                    is_shortest: terminals.len() <= job.not_below as usize,
                    text: text.filter(|text| {
                        parser.recognize(text).is_ok() && is_rejection(tool.recognize(text))
                    }),
                    terminals,
                    at,
                }
            }
            None if job.not_below == NEVER => Loss::Nothing,
            None => Loss::NoneFound(search.searched(job.not_below)),
        };
        let readings = readings.and_then(|job| job.finding);
        settlements.push(Settlement {
            cells: clashes.iter().map(|it| (it.state, it.terminal)).collect(),
            kept: match kept {
                NextAction::Reduce(rule) => Some(rule),
                _ => None,
            },
            shifts: shifting_items(table, &clashes),
            dropped,
            loss,
            readings: readings.map(|it| it.spelt(&mut speller)).transpose()?,
        });
    }
    settlements.sort_by_key(|it| !matches!(it.loss, Loss::Sentence { .. }));
    Ok((settlements, left_out))
}

/// For each dropped rule and the action that beats it, their clashes with the winner first.
fn clashes_with_winners(
    search: Search,
    tool: &Parser,
) -> (BTreeMap<(RuleId, NextAction), Vec<Clash>>, usize) {
    let table = search.parser.table();
    let (pairs, left_out) = clashes(table);
    let mut cells = Vec::from_iter(pairs.iter().map(|it| (it.state, it.terminal)));
    cells.dedup();
    let mut all: BTreeMap<_, Vec<Clash>> = BTreeMap::new();
    for (state, terminal) in cells {
        let Some(kept) = tool
            .table()
            .actions(state, terminal)
            .next()
            .map(next_action)
        else {
            continue;
        };
        for dropped in table.actions(state, terminal).map(next_action) {
            if let NextAction::Reduce(rule) = dropped
                && dropped != kept
            {
                let actions = [kept, dropped];
                all.entry((rule, kept)).or_default().push(Clash {
                    state,
                    terminal,
                    actions,
                });
            }
        }
    }
    (all, left_out)
}

/// Takes a sentence if one of the seeds is to blame for its loss, and both parsers confirm that.
fn judge(
    [parser, tool]: [&Parser; 2],
    space: &Space,
    seeds: &[Seed],
    events: &[Event],
) -> Result<Judgment<Lost>, Error> {
    let (terminals, _) = space.replay(events)?;
    let mut blame = Blame {
        table: space.table,
        settled: space.settled,
        steps: 0,
    };
    let culprit = blame.find(seeds, &terminals).filter(|_| {
        let tokens = tokens(&terminals);
        parser.recognize_tokens(&tokens).is_ok() && is_rejection(tool.recognize_tokens(&tokens))
    });
    Ok(Judgment {
        found: culprit.map(|(seed, at)| Lost {
            terminals,
            seed,
            at,
        }),
        steps: blame.steps,
    })
}

fn is_rejection<T>(result: Result<T, Error>) -> bool {
    result.is_err_and(|error| error.rejection().is_some())
}
