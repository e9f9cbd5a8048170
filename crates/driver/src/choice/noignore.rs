//! Drops the readings that go against `%noignore`, where the scanner could not tell whose a gap was.

use forkline_table::Span;

use crate::forest::Joint;
use crate::source::{Cursor, Source};
use crate::{Error, Forest, Rejection};

/// The cost of a fault that deleting a gap does not mend. It outweighs all others in an input.
const BEYOND_REPAIR: u64 = 1 << 32;

/// The forest of `source` without those readings, or a rejection if it has no others.
pub(crate) fn apply<'a>(forest: Forest<'a>, source: &mut impl Source) -> Result<Forest<'a>, Error> {
    let Some(doubts) = source.doubts().filter(|it| !it.is_empty()) else {
        return Ok(forest);
    };
    let grammar = forest.grammar();
    let (forest, faults) = forest.cheapest_by_joints(|Joint { rule, gap }| {
        let next = gap.end() as u32;
        match (
            grammar.nonterminal(grammar.rule(rule).lhs()).is_noignore(),
            gap.is_empty(),
        ) {
            (true, false) if doubts.skipped_before.contains(&next) => 1,
            (false, true) if doubts.not_skipped.contains(&next) => BEYOND_REPAIR,
            _ => 0,
        }
    })?;
    let gaps = Vec::from_iter(faults.iter().map(|it| it.gap));
    let Some(&first) = gaps.first() else {
        return Ok(forest);
    };
    match &mut doubts.deleted_gaps {
        Some(deleted) if !gaps.iter().any(|gap| gap.is_empty()) => {
            for gap in &gaps {
                doubts.skipped_before.remove(&(gap.end() as u32));
            }
            deleted.extend(gaps);
            // Readings with as many faults in other places are still to go.
            apply(forest, source)
        }
        _ => Err(Error::rejected(rejection(&forest, source, first)?, grammar)),
    }
}

/// Of the token after a wrong gap. An empty gap is one where ignored text had to be skipped.
pub(crate) fn rejection(
    forest: &Forest<'_>,
    source: &mut impl Source,
    gap: Span,
) -> Result<Rejection, Error> {
    let offset = gap.end() as u32;
    let found = source.found(Cursor { offset, mode: 0 })?;
    let text = forest.text().unwrap_or_default();
    Ok(Rejection {
        span: found.span,
        location: forest.location(found.span.start()),
        found: text[found.span.range()].to_owned(),
        terminal: found.terminal,
        expected: Vec::new(),
        ambiguous: None,
        must_be_adjacent: !gap.is_empty(),
    })
}
