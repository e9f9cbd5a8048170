//! A forest's ambiguities, cut to stretches that a person can take in.

use forkline::{
    Ambiguity, Dispute, Forest, ForestNode, Grammar, Location, RuleId, Shape, Span, Symbol,
};

/// A stretch can have exponentially many readings, and this many are looked at.
const READINGS_KEPT: usize = 100;
/// So few readings by different rules are easier to compare whole.
const FEW_READINGS: usize = 4;

pub(super) struct Stretch<'f> {
    pub(super) symbol: Symbol,
    pub(super) span: Span,
    pub(super) location: Option<Location>,
    /// At least two.
    pub(super) readings: Vec<Reading<'f>>,
    pub(super) has_more: bool,
}

pub(super) struct Reading<'f> {
    /// `None` where the children are only part of a rule's.
    pub(super) rule: Option<RuleId>,
    pub(super) children: Vec<ForestNode<'f>>,
}

/// What a reading is, apart from where it stands.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rival {
    Rule(RuleId),
    Part(Vec<Symbol>),
}

impl Reading<'_> {
    pub(super) fn rival(&self) -> Rival {
        match self.rule {
            Some(rule) => Rival::Rule(rule),
            None => Rival::Part(self.children.iter().map(|child| child.symbol()).collect()),
        }
    }
}

pub(super) fn stretches<'f>(forest: &'f Forest) -> impl Iterator<Item = Stretch<'f>> {
    forest.ambiguities().into_iter().flat_map(|ambiguity| {
        let whole = Stretch::whole(&ambiguity);
        let mut parts = Vec::new();
        if whole.is_repetition(forest.grammar()) {
            let part = |dispute| Stretch::part(whole.symbol, &dispute);
            parts.extend(ambiguity.disputes().map(part));
        }
        if parts.is_empty() { vec![whole] } else { parts }
    })
}

impl<'f> Stretch<'f> {
    fn whole(ambiguity: &Ambiguity<'f>) -> Self {
        let mut readings = ambiguity.readings().map(|reading| Reading {
            rule: Some(reading.rule()),
            children: reading.children().to_vec(),
        });
        Self {
            symbol: ambiguity.node().symbol(),
            span: ambiguity.span(),
            location: ambiguity.location(),
            readings: readings.by_ref().take(READINGS_KEPT).collect(),
            has_more: readings.next().is_some(),
        }
    }

    /// Whether the choices lie within a repetition or an option. There they multiply, and the rule
    /// says little, so each is better shown by itself.
    fn is_repetition(&self, grammar: &Grammar) -> bool {
        let is_helper = |symbol: &Symbol| matches!(*symbol, Symbol::Nonterminal(id) if grammar.nonterminal(id).shape() == Shape::Helper);
        let mut rules = self.readings.iter().filter_map(|reading| reading.rule);
        let is_one_rule = self
            .readings
            .iter()
            .all(|reading| reading.rule == self.readings[0].rule);
        (is_one_rule || self.readings.len() > FEW_READINGS)
            && rules.any(|rule| grammar.rule(rule).rhs().iter().any(is_helper))
    }

    fn part(symbol: Symbol, dispute: &Dispute<'f>) -> Self {
        let reading = |side: &[ForestNode<'f>]| Reading {
            rule: None,
            children: side.to_vec(),
        };
        Self {
            symbol,
            span: dispute.span(),
            location: dispute.location(),
            readings: dispute.sides().take(READINGS_KEPT).map(reading).collect(),
            has_more: dispute.sides().len() > READINGS_KEPT,
        }
    }
}
