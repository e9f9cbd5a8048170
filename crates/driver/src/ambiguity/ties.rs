//! The ambiguities that priorities leave.
//!
//! Priorities look at whole trees, so two sentences that bring the parsers to the same stacks can fare
//! differently. Past a settled sentence, the search of pairs can therefore find a tie but rule none
//! out. Lengths are ruled out by parsing every sentence.

use super::listing::each_sentence;
use super::rounds::{ROUNDS, Rounds};
use super::{Finding, Outcome, Proof, Search};
use crate::Error;
use crate::generate::Speller;
use crate::language::length::NEVER;

pub(super) fn shortest(search: Search<'_>) -> Result<Outcome<'_>, Error> {
    let parser = search.parser;
    let (first, mut not_below) = match search.every_reading().shortest()? {
        Outcome::Ambiguous(first) => {
            let not_below = if first.is_shortest() {
                first.terminals().len()
            } else {
                0
            };
            (Some(first), not_below as u32)
        }
        Outcome::NoneFound(searched) => (None, searched.map_or(0, |length| length as u32 + 1)),
        proved => return Ok(proved),
    };
    let mut rounds = Rounds::new(search, parser.grammar().error_terminal());
    let mut best = None;
    match &first {
        Some(first) => best = Finding::tied(parser, first.terminals())?.found,
        // The budget is spent, but a few sentences get past a loop of empty rules that stalled the search.
        None => rounds.left /= 16,
    }
    if first.is_some() && best.is_none() {
        // Half of the steps are kept for parsing every sentence.
        let kept = rounds.left / 2;
        rounds.left -= kept;
        let mut jobs = search.job_for_each_cause();
        for round in ROUNDS {
            rounds.run(&mut jobs, round)?;
        }
        rounds.left += kept;
        let findings = jobs.into_iter().filter_map(|job| job.finding);
        best = findings.min_by_key(|found| found.terminals().len());
    }
    let length = |found: &Finding| found.terminals().len() as u32;
    let end = best
        .as_ref()
        .map_or(search.max_length.saturating_add(1), length);
    if not_below < end {
        let mut found = None;
        let language = &mut rounds.space.language;
        let reached = each_sentence(language, not_below..end, rounds.left, |sentence| {
            let judgment = Finding::tied(parser, sentence)?;
            found = judgment.found;
            Ok(found.is_none().then_some(judgment.steps))
        })?;
        (best, not_below) = (found.or(best), reached);
    }
    Ok(match best {
        Some(mut finding) => {
            finding.is_shortest = length(&finding) <= not_below;
            Outcome::Ambiguous(finding.spelt(&mut Speller::new(parser)?)?)
        }
        None if not_below == NEVER => Outcome::Unambiguous(Proof::Enumeration),
        None => Outcome::NoneFound(search.searched(not_below)),
    })
}
