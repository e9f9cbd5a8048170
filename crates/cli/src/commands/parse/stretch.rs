//! A forest's ambiguities, cut to stretches that a person can take in.

use forkline::{
    Alternative, Ambiguity, Dispute, ForestNode, Grammar, Location, RuleId, Shape, Span, Symbol,
};

use super::answer::Answer;
use super::taken::Taken;

/// A stretch can have exponentially many readings, and this many are looked at.
const READINGS_KEPT: usize = 100;
/// The one that a tool takes is looked for among this many.
const READINGS_SEARCHED: usize = 10_000;
/// So few readings by different rules are easier to compare whole.
const FEW_READINGS: usize = 4;

pub(super) struct Stretch<'f> {
    pub(super) symbol: Symbol,
    pub(super) span: Span,
    pub(super) location: Option<Location>,
    /// At least two.
    pub(super) readings: Vec<Reading<'f>>,
    pub(super) has_more: bool,
    /// Under `--like`, the index of the reading that the tool takes, if its tree has any of them.
    pub(super) taken: Option<usize>,
}

#[derive(PartialEq)]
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

pub(super) fn stretches<'f>(answer: &'f Answer) -> impl Iterator<Item = Stretch<'f>> {
    let (forest, taken) = (answer.whole, answer.taken.as_ref());
    forest.ambiguities().into_iter().flat_map(move |ambiguity| {
        let whole = Stretch::whole(&ambiguity);
        let mut stretches = Vec::new();
        if whole.is_repetition(forest.grammar()) {
            let part = |dispute| Stretch::part(whole.symbol, &dispute);
            stretches.extend(ambiguity.disputes().map(part));
        }
        if stretches.is_empty() {
            stretches.push(whole);
        }
        if let Some(taken) = taken {
            stretches.retain_mut(|stretch| stretch.mark(&ambiguity, taken));
        }
        stretches
    })
}

impl<'f> From<Alternative<'f>> for Reading<'f> {
    fn from(alternative: Alternative<'f>) -> Self {
        Self {
            rule: Some(alternative.rule()),
            children: alternative.children().to_vec(),
        }
    }
}

impl<'f> Stretch<'f> {
    fn whole(ambiguity: &Ambiguity<'f>) -> Self {
        let mut readings = ambiguity.readings().map(Reading::from);
        Self {
            symbol: ambiguity.node().symbol(),
            span: ambiguity.span(),
            location: ambiguity.location(),
            readings: readings.by_ref().take(READINGS_KEPT).collect(),
            has_more: readings.next().is_some(),
            taken: None,
        }
    }

    /// Finds the reading that the tool takes. Says whether it had a choice that shows: Lark's helper
    /// rules can derive one sequence of children in several ways.
    fn mark(&mut self, ambiguity: &Ambiguity<'f>, taken: &Taken) -> bool {
        for reading in std::mem::take(&mut self.readings) {
            if !self.readings.contains(&reading) {
                self.readings.push(reading);
            }
        }
        let owner = &ambiguity.node();
        let is_taken = |reading: &Reading| match reading.rule {
            Some(rule) => taken.has_whole(owner, rule, &reading.children),
            None => taken.has_run(owner, &reading.children),
        };
        if self.has_more && taken.has(owner) && !self.readings.iter().any(is_taken) {
            let further = ambiguity.readings().take(READINGS_SEARCHED);
            let is_whole = self.readings[0].rule.is_some();
            let mut further = further.take_while(|_| is_whole).map(Reading::from);
            self.readings.extend(further.find(is_taken));
        }
        // A shorter run may be a part of the one that is meant.
        let found = self
            .readings
            .iter()
            .enumerate()
            .filter(|(_, it)| is_taken(it));
        self.taken = found
            .max_by_key(|(_, it)| it.children.len())
            .map(|(index, _)| index);
        self.readings.len() > 1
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
            taken: None,
        }
    }
}
