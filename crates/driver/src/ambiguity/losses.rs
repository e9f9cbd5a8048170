//! The conflicts that a tool settles in its table, and the sentences that it loses by that.

use std::collections::BTreeMap;

use forkline_table::{Item, RuleId, StateId, TerminalId};

use super::blame::Blame;
use super::clashes::{Clash, clashes, next_action};
use super::explain::shifting_items;
use super::finding::tokens;
use super::listing::{STEPS_A_TOKEN, each_sentence};
use super::pairs::{Goal, Judgment, Seed};
use super::rounds::{Found, Job, ROUNDS, Rounds};
use super::stacks::NextAction;
use super::{Finding, Search};
use crate::generate::Speller;
use crate::language::length::NEVER;
use crate::language::{Language, Restrictions};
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
    // Some steps are kept for the shortest sentences, and some for those with two readings.
    let (listed, kept) = (rounds.left / 32, rounds.left / 4);
    rounds.left -= listed + kept;
    for round in ROUNDS {
        rounds.run_for(Goal::Loss, &mut jobs, round, |space, seeds, events| {
            Ok(judge([parser, tool], seeds, &space.replay(events)?.0))
        })?;
    }
    try_shortest(search, tool, &mut jobs, listed)?;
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

/// Parses the shortest sentences for the jobs that are left. A loop of empty rules can stall their
/// search, and a sentence that was lost elsewhere can hide one of their own.
fn try_shortest(
    search: Search,
    tool: &Parser,
    jobs: &mut [Job<Lost>],
    steps: u64,
) -> Result<(), Error> {
    let parser = search.parser;
    let mut open =
        Vec::from_iter(jobs.iter_mut().filter(|job| {
            job.not_below < job.finding.as_ref().map_or(NEVER, |it| it.length() as u32)
        }));
    let Some(start) = open.iter().map(|job| job.not_below).min() else {
        return Ok(());
    };
    let restrictions = Restrictions::without(parser.grammar().error_terminal());
    let mut language = Language::new(parser.table(), &restrictions, parser.limits());
    let lengths = start..search.max_length.saturating_add(1);
    let reached = each_sentence(&mut language, lengths, steps, |sentence| {
        let mut steps = STEPS_A_TOKEN * (sentence.len() as u64 + 1);
        if is_rejection(tool.recognize_tokens(&tokens(sentence))) {
            for job in open.iter_mut().filter(|job| {
                job.finding
                    .as_ref()
                    .is_none_or(|it| it.length() > sentence.len())
            }) {
                let judgment = judge([parser, tool], &job.seeds, sentence);
                steps += judgment.steps;
                job.finding = judgment.found.or(job.finding.take());
            }
        }
        Ok(Some(steps))
    })?;
    for job in open {
        job.not_below = job.not_below.max(reached);
    }
    Ok(())
}

/// Takes a sentence if one of the seeds is to blame for its loss, and both parsers confirm that.
fn judge([parser, tool]: [&Parser; 2], seeds: &[Seed], terminals: &[TerminalId]) -> Judgment<Lost> {
    let mut blame = Blame {
        table: parser.table(),
        settled: tool.table(),
        steps: 0,
    };
    let culprit = blame.find(seeds, terminals).filter(|_| {
        let tokens = tokens(terminals);
        parser.recognize_tokens(&tokens).is_ok() && is_rejection(tool.recognize_tokens(&tokens))
    });
    Judgment {
        found: culprit.map(|(seed, at)| Lost {
            terminals: terminals.to_vec(),
            seed,
            at,
        }),
        steps: blame.steps,
    }
}

fn is_rejection<T>(result: Result<T, Error>) -> bool {
    result.is_err_and(|error| error.rejection().is_some())
}
