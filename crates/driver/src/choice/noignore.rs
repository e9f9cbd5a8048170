//! Drops the readings that go against `%noignore`, where the scanner could not tell whose a gap was.

use forkline_table::Span;

use crate::scanner::Doubts;
use crate::source::{Cursor, Source};
use crate::{Alternative, Error, ErrorKind, Forest, Rejection};

/// The forest of `source` without those readings, or a rejection if it has no others.
pub(crate) fn apply<'a>(forest: Forest<'a>, source: &mut impl Source) -> Result<Forest<'a>, Error> {
    let Some(doubts) = source.doubts().filter(|it| !it.is_empty()) else {
        return Ok(forest);
    };
    let mut faults = Vec::new();
    let error = match forest.filter(|alternative| {
        let fault = fault(&forest, alternative, doubts);
        faults.extend(fault);
        fault.is_none()
    }) {
        Err(error) if error.kind() == ErrorKind::Rejected => error,
        kept => return kept,
    };
    let node = error.span().unwrap_or(Span::new(0, 0)).range();
    let within = faults
        .iter()
        .rfind(|&&start| node.contains(&(start as usize)));
    let offset = within.or(faults.last()).copied().unwrap_or(0);
    let must_be_adjacent = doubts.skipped_before.contains(&offset);
    let found = source.found(Cursor { offset, mode: 0 })?;
    let text = forest.text().unwrap_or_default();
    let rejection = Rejection {
        span: found.span,
        location: forest.location(found.span.start()),
        found: text[found.span.range()].to_owned(),
        terminal: found.terminal,
        expected: Vec::new(),
        ambiguous: None,
        must_be_adjacent,
    };
    Err(Error::rejected(rejection, forest.grammar()))
}

/// The start of the first child that has the wrong gap before it.
fn fault(forest: &Forest<'_>, alternative: &Alternative<'_>, doubts: &Doubts) -> Option<u32> {
    let grammar = forest.grammar();
    let lhs = grammar.rule(alternative.rule()).lhs();
    let wrong = match grammar.nonterminal(lhs).is_noignore() {
        true => &doubts.skipped_before,
        false => &doubts.not_skipped,
    };
    let children = alternative.children();
    let spans = children
        .iter()
        .map(|child| child.span())
        .filter(|span| !span.is_empty());
    let is_wrong = |(before, span): &(Span, Span)| {
        let has_gap = before.end() < span.start();
        has_gap == grammar.nonterminal(lhs).is_noignore() && wrong.contains(&(span.start() as u32))
    };
    let (_, span) = spans.clone().zip(spans.skip(1)).find(is_wrong)?;
    Some(span.start() as u32)
}
