//! Asks a forest everything, and checks its answers against each other.

use std::hint::black_box;

use forkline::{Derivation, Derivations, Forest, RuleId, Span, Token, Tree};

/// How many derivations are looked at.
const LISTED: usize = 12;

/// What must be the same however the forest was built.
#[derive(Debug, PartialEq)]
pub(crate) struct Summary {
    count: String,
    pub(crate) listing: Vec<Reading>,
    ambiguities: Vec<(String, Span)>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Reading {
    pub(crate) rules: Vec<RuleId>,
    tokens: Vec<Token>,
    spans: Vec<Span>,
}

impl Summary {
    /// `None` if a limit is reached.
    pub(crate) fn of(forest: &Forest) -> Option<Self> {
        let count = forest.count().ok()?;
        let reading = |derivation: &Derivation| Reading {
            rules: derivation.rules(),
            tokens: derivation.tokens(),
            spans: spans(&derivation.raw_tree()),
        };
        let ambiguities = forest.ambiguities().into_iter();
        Some(Self {
            count: count.to_string(),
            listing: first(forest.derivations())?.iter().map(reading).collect(),
            ambiguities: ambiguities
                .map(|spot| (spot.name().to_owned(), spot.span()))
                .collect(),
        })
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.listing.len() < LISTED
    }
}

fn spans(tree: &Tree) -> Vec<Span> {
    tree.root().descendants().map(|node| node.span()).collect()
}

/// `None` if a limit is reached.
fn first<'a>(derivations: Derivations<'_, 'a>) -> Option<Vec<Derivation<'a>>> {
    derivations.take(LISTED).collect::<Result<_, _>>().ok()
}

pub(crate) fn check_forest(forest: &Forest) {
    let (count, Some(listed)) = (forest.count(), first(forest.derivations())) else {
        return;
    };
    assert!(!listed.is_empty(), "a forest lists nothing");
    for (index, derivation) in listed.iter().enumerate() {
        assert!(!listed[..index].contains(derivation), "listed twice");
    }
    if let Ok(count) = count {
        assert_eq!(forest.is_ambiguous(), count != 1);
        assert_eq!(forest.ambiguities().is_empty(), count == 1);
        assert_eq!(forest.loops().is_empty(), !count.is_infinite());
    }
    check_listing(forest, &listed);
    check_choices(forest, &listed);
    for derivation in listed.iter().take(3) {
        check_tree(&derivation.tree());
        check_tree(&derivation.raw_tree());
    }
    for spot in forest.ambiguities().iter().take(3) {
        assert!(spot.readings().take(LISTED).count() >= 1);
        black_box(spot.disputes().take(LISTED).count());
    }
}

fn check_listing(forest: &Forest, listed: &[Derivation]) {
    let listing = forest.listing();
    if let Ok(length) = listing.count() {
        if let Ok(count) = forest.count()
            && let Some(count) = count.finite()
        {
            assert_eq!(count, &length);
        }
        let length = length.to_u64().unwrap_or(u64::MAX);
        assert_eq!(listed.len() as u64, length.min(LISTED as u64));
    }
    for (index, derivation) in listed.iter().enumerate().step_by(3) {
        if let Ok(found) = listing.nth(&(index as u64).into()) {
            assert_eq!(found.as_ref(), Some(derivation), "derivation {index}");
        }
    }
    if let Ok(Some(Ok(sample))) = listing.samples(1).map(|mut all| all.next()) {
        assert!(listed.len() == LISTED || listed.contains(&sample));
    }
    if let Some(unrolled) = first(listing.unroll(1).iter()) {
        assert!(unrolled.len() >= listed.len());
    }
}

/// `best`, `filter` and `prioritized` choose among the listed derivations.
fn check_choices(forest: &Forest, listed: &[Derivation]) {
    if let Some(best) = forest.best().ok().and_then(first) {
        assert!(best.len() >= listed.len(), "best leaves derivations out");
        for derivation in listed {
            assert!(derivation.log_weight() <= best[0].log_weight() + 1e-6);
        }
    }
    if let Ok((kept, length)) = forest
        .filter(|_| true)
        .and_then(|kept| Ok((kept.count()?, forest.listing().count()?)))
    {
        assert_eq!(kept.finite(), Some(&length));
    }
    let preferred = forest.prioritized().ok();
    for derivation in preferred
        .iter()
        .flat_map(|kept| kept.derivations().flatten().take(2))
    {
        let is_same = |other: &Derivation| other.rules() == derivation.rules();
        assert!(listed.len() == LISTED || listed.iter().any(is_same));
    }
}

fn check_tree(tree: &Tree) {
    black_box(tree.to_string());
    for node in tree.root().descendants() {
        black_box((node.text(), node.location()));
        let mut reached = node.span().start();
        for child in node.children() {
            assert!(reached <= child.span().start(), "children overlap: {tree}");
            reached = child.span().end();
        }
        assert!(reached <= node.span().end(), "a child juts out: {tree}");
    }
}
