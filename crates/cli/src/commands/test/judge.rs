//! Parsing a case's input, and what comes of it.

use std::collections::BTreeSet;

use forkline::{Error, Forest, Parser, Rejection, RuleId, Shape, Tree, TreeOptions, Visit};

use super::corpus::Case;
use super::expectation::{Expectation, Part};

/// With more derivations than these, and than it lists, a case gets their count in place of their trees.
const MOST_TREES: usize = 4;

pub(super) struct Judge<'p> {
    parser: &'p Parser,
    trees: TreeOptions,
    heeds_priorities: bool,
    /// The rules that some derivation of some case has.
    used: BTreeSet<RuleId>,
}

pub(super) struct Actual {
    /// In the form of what the case expects, if it has that form.
    pub(super) result: Expectation,
    pub(super) rejection: Option<Rejection>,
}

impl<'p> Judge<'p> {
    pub(super) fn new(parser: &'p Parser, trees: TreeOptions, heeds_priorities: bool) -> Self {
        Self {
            parser,
            trees,
            heeds_priorities,
            used: BTreeSet::new(),
        }
    }

    pub(super) fn run(&mut self, case: &Case) -> Result<Actual, Error> {
        let error = match self.parser.parse(&case.input) {
            Ok(mut forest) => {
                if self.heeds_priorities {
                    forest = forest.prioritized()?;
                }
                self.used.extend(forest.rules()?);
                let result = self.accepted(case, &forest)?;
                return Ok(Actual {
                    result,
                    rejection: None,
                });
            }
            Err(error) => error,
        };
        let rejection = error.rejection().cloned().ok_or(error)?;
        let place = rejection.location().map(|at| (at.line(), at.column()));
        Ok(Actual {
            result: Expectation::Rejection(
                place.filter(|_| case.expected != Expectation::Rejection(None)),
            ),
            rejection: Some(rejection),
        })
    }

    fn accepted(&self, case: &Case, forest: &Forest) -> Result<Expectation, Error> {
        let count = forest.count()?;
        if count.is_infinite() {
            return Ok(Expectation::Count(None));
        }
        let count = count.to_string();
        let most = MOST_TREES.max(case.expected.tree_count());
        if matches!(case.expected, Expectation::Count(_))
            || !count.parse().is_ok_and(|it: usize| it <= most)
        {
            return Ok(Expectation::Count(Some(count)));
        }
        let (mut parts, mut options) = (Vec::new(), self.trees.clone());
        if case.attributes.raw {
            options = options.raw(true);
        }
        for derivation in forest.derivations() {
            push_parts(&derivation?.tree_with(&options)?, &mut parts);
        }
        Ok(Expectation::Trees(parts))
    }

    /// The written rules that a sentence could use, and no case has.
    pub(super) fn unused_rules(&self) -> Vec<RuleId> {
        let grammar = self.parser.grammar();
        let is_unused = |&id: &RuleId| {
            let lhs = grammar.rule(id).lhs();
            let is_written =
                grammar.nonterminal(lhs).shape() != Shape::Helper && !grammar.is_end_token(lhs);
            is_written && self.parser.table().analysis().is_useful(id) && !self.used.contains(&id)
        };
        grammar.rules().skip(1).filter(is_unused).collect()
    }
}

/// As a tree displays: a token is its text or, if it has none, its name.
fn push_parts(tree: &Tree, parts: &mut Vec<Part>) {
    for visit in tree.root().walk() {
        match visit {
            Visit::Enter(node) => {
                let has_text = node.is_token() && !node.text().is_empty();
                let atom = if has_text { node.text() } else { node.name() };
                parts.extend((!node.is_token()).then_some(Part::Open));
                parts.extend((!node.is_placeholder()).then(|| Part::Atom(atom.to_owned())));
            }
            Visit::Leave(node) => parts.extend((!node.is_token()).then_some(Part::Close)),
        }
    }
}
