//! All that Lark's Earley parser can answer: its one derivation, every reading in its order, or where it
//! got stuck.

use forkline_table::conventions::TokenChoice;
use forkline_table::{Grammar, RuleId, TerminalId};

use super::acyclic::AcyclicForest;
use super::chart;
use crate::parser::TokenSource;
use crate::source::Source;
use crate::{Error, Forest, Run, Token};

/// What is parsed.
#[derive(Clone, Copy, Debug)]
pub enum EarleyInput<'a> {
    /// By the grammar's lexer.
    Text(&'a str),
    /// From another lexer.
    Tokens(&'a [Token]),
}

/// Which readings are asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    /// The one that Lark chooses.
    OneReading,
    /// All that have no loop.
    EveryReading,
    /// None: the input goes on with something that no rule can take.
    DeadEnd,
}

/// The answer.
#[derive(Debug)]
pub enum EarleyOutcome {
    /// One derivation, in post-order.
    Derivation(Vec<Step>),
    /// Every reading of an input that may have several.
    Readings(AcyclicForest),
    /// The input is no sentence.
    Rejected(DeadEnd),
}

/// What a bottom-up parser does for one node of a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// A leaf.
    Shift(Token),
    /// A node whose children are finished.
    Reduce(RuleId),
}

/// The last column of the chart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DeadEnd {
    /// A byte of the text, or an index into the tokens.
    pub offset: usize,
    /// Each item that waits for a token there: a number for its dotted rule, and that token's terminal.
    pub items: Vec<(u32, TerminalId)>,
}

impl<'a> Run<'a> {
    /// Parses with a grammar that is [like](crate::Grammar::like) Lark's default parser. This is outside the
    /// compatibility promise.
    #[doc(hidden)]
    pub fn earley(self, input: EarleyInput<'a>, wanted: Wanted) -> Result<EarleyOutcome, Error> {
        let run = self.before_choices();
        match input {
            EarleyInput::Text(text) => {
                let parsed = run.parse(text);
                (self.parser).with_source(text, |source| self.outcome(parsed, source, wanted))
            }
            EarleyInput::Tokens(tokens) => {
                let check = self.token_check();
                let source = &mut TokenSource { tokens, check };
                self.outcome(run.parse_tokens(tokens), source, wanted)
            }
        }
    }

    fn outcome(
        self,
        parsed: Result<Forest<'a>, Error>,
        source: &mut impl Source,
        wanted: Wanted,
    ) -> Result<EarleyOutcome, Error> {
        let needs_chart = |forest: &Forest| match wanted {
            Wanted::OneReading => super::needs_chart(forest),
            Wanted::EveryReading => {
                super::needs_chart(forest) || may_repeat_readings(forest.grammar())
            }
            Wanted::DeadEnd => true,
        };
        match parsed {
            Ok(forest) if !needs_chart(&forest) => {
                return Ok(EarleyOutcome::Derivation(post_order(&forest)?));
            }
            Err(error) if error.rejection().is_none() => return Err(error),
            _ => {}
        }
        let (grammar, limits) = (self.parser.grammar(), self.parser.limits());
        let (readings, dead_end) = chart::fill(self.parser.table(), source, &mut self.meter())?;
        Ok(match (readings, wanted) {
            (None, _) | (_, Wanted::DeadEnd) => EarleyOutcome::Rejected(dead_end),
            (Some(readings), Wanted::EveryReading) => {
                EarleyOutcome::Readings(AcyclicForest::new(&readings, grammar, limits)?)
            }
            (Some(readings), Wanted::OneReading) => {
                EarleyOutcome::Derivation(readings.first_without_loops(grammar, limits)?)
            }
        })
    }
}

/// Lark completes the start symbol again after ignored text. If a rule has that symbol, one derivation can so
/// be found twice, and Lark shows both.
fn may_repeat_readings(grammar: &Grammar) -> bool {
    let has_start = |rule| grammar.rule(rule).rhs().contains(&grammar.start().into());
    grammar.conventions().token_choice == TokenChoice::EachOrSkip
        && grammar
            .terminals()
            .any(|id| grammar.terminal(id).is_ignored())
        && grammar.rules().skip(1).any(has_start)
}

fn post_order(forest: &Forest) -> Result<Vec<Step>, Error> {
    let derivation = forest.only_derivation()?;
    let mut tokens = derivation.tokens().into_iter().rev();
    let steps = derivation.steps_from(0);
    let step = |rule: Option<RuleId>| {
        rule.map(Step::Reduce)
            .or_else(|| tokens.next().map(Step::Shift))
    };
    let mut steps = Vec::from_iter(steps.filter_map(step));
    steps.reverse();
    Ok(steps)
}
