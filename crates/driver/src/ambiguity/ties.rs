//! The ambiguities that priorities leave.
//!
//! Priorities look at whole trees, so two sentences that bring the parsers to the same stacks can fare
//! differently. Past a settled sentence, the search of pairs can therefore find a tie but rule none
//! out. Lengths are ruled out by parsing every sentence.

use super::rounds::{ROUNDS, Rounds};
use super::{Finding, Outcome, Proof, Search};
use crate::Error;
use crate::generate::{Ordered, Speller};
use crate::language::length::NEVER;

pub(super) fn shortest(search: Search<'_>) -> Result<Outcome<'_>, Error> {
    let parser = search.parser;
    let first = match search.every_reading().shortest()? {
        Outcome::Ambiguous(first) => first,
        other => return Ok(other),
    };
    let mut best = Finding::tied(parser, first.terminals())?.found;
    let mut not_below = if first.is_shortest() {
        first.terminals().len() as u32
    } else {
        0
    };
    let mut rounds = Rounds::new(search, parser.grammar().error_terminal());
    if best.is_none() {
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
        let (found, reached) = parse_each(search, &mut rounds, not_below..end)?;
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

/// The first tie among the sentences of these lengths, and the length below which there is none.
fn parse_each<'p>(
    search: Search<'p>,
    rounds: &mut Rounds<'p>,
    lengths: std::ops::Range<u32>,
) -> Result<(Option<Finding<'p>>, u32), Error> {
    let language = &mut rounds.space.language;
    let Some(root) = language.sentences()? else {
        return Ok((None, NEVER));
    };
    let mut ordered = Ordered::new(language, root);
    while let Some(length) = ordered.next_length() {
        if length < lengths.start {
            continue;
        }
        // Listing a sentence takes time that is quadratic in its length at least.
        let listing = u64::from(length).pow(2) / 8;
        if length >= lengths.end || rounds.left <= listing {
            return Ok((None, length));
        }
        let judgment = Finding::tied(search.parser, ordered.sentence())?;
        if judgment.found.is_some() {
            return Ok((judgment.found, length));
        }
        rounds.left = rounds.left.saturating_sub(judgment.steps + listing);
    }
    Ok((None, NEVER))
}
