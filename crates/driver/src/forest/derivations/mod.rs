//! Which derivations are there?
//!
//! A [`Derivation`] is one walk from the root that takes one packed node at each symbol node. It is
//! copied out, so it outlives the forest. The orders differ only in how the walk chooses: by
//! [backtracking](in_order), by the counts (the nth derivation, samples), or by weight ([`best`]).

mod backtrack;
mod best;
mod cost;
mod cost_order;
mod in_order;
mod listing;
mod small_trees;
mod stack;
mod walk;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use forkline_table::{Grammar, Limit, LimitError, Limits, RuleId, Span, Symbol};

use super::Forest;
use super::input::{Input, LocationIndex};
use super::sppf::{Entry, NodeId, Sppf, Stored};
use crate::Token;
pub(super) use backtrack::Backtracker;
pub(super) use cost::{Cost, Costs};
pub use listing::{Derivations, Listing};
use walk::{Choice, Walk};

/// A node of a parse tree. In a list of steps, each rule is followed by its children, last first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum DerivationStep {
    Rule(RuleId),
    /// A token's start and end.
    Token(u32, u32),
}

impl DerivationStep {
    /// `None` for a link.
    #[inline(always)]
    pub(super) fn of(entry: Entry) -> Option<Self> {
        match entry.stored()? {
            Stored::Token(start, end) => Some(Self::Token(start, end)),
            Stored::Rule(rule) => Some(Self::Rule(rule)),
            Stored::Symbol(..) => None,
        }
    }
}

impl<'a> Forest<'a> {
    /// The derivation of the whole input that takes packed node `choose(node)` at each symbol node.
    /// `sppf` is this forest's own, or an unrolled copy.
    pub(super) fn derive(
        &self,
        sppf: &Sppf,
        mut choose: impl FnMut(NodeId) -> usize,
    ) -> Result<Derivation<'a>, LimitError> {
        let mut derivation = self.empty_derivation();
        let choose = |at: Choice<()>| (choose(at.node), [(); 2]);
        Walk::new(self).run(sppf, (sppf.root(), ()), &mut derivation.steps, choose)?;
        Ok(derivation)
    }

    /// A derivation of this input, with its steps still to be added.
    pub(super) fn empty_derivation(&self) -> Derivation<'a> {
        let mut derivation = Derivation::empty(self.grammar, self.text, self.locations().clone());
        derivation.max_expansion = self.limits.get(Limit::Expansion);
        derivation.input.parser = Some(self.parser);
        derivation
    }
}

/// One parse tree, written as the rules of its rightmost derivation. It displays as their numbers.
///
/// ```
/// # use forkline::{Grammar, Parser};
/// let parser = Parser::new(&Grammar::read("S -> aSa | bSb | ε")?)?;
/// let derivation = parser.parse("abba")?.derivations().next().unwrap()?;
/// assert_eq!(derivation.to_string(), "1 2 3");
/// assert_eq!(derivation.tree().to_string(), "(S a (S b (S) b) a)");
/// # Ok::<(), forkline::Error>(())
/// ```
#[derive(Clone)]
pub struct Derivation<'a> {
    pub(super) input: Input<'a>,
    pub(super) steps: Vec<DerivationStep>,
    /// Where the tree sits if it has no token.
    pub(super) offset: u32,
    /// False for a derivation of one node of a forest.
    pub(super) is_whole: bool,
    /// Its forest's [`Limit::Expansion`], which bounds the placeholders of its tree.
    pub(super) max_expansion: u64,
}

impl<'a> Derivation<'a> {
    fn empty(grammar: &'a Grammar, text: Option<&'a str>, locations: Arc<LocationIndex>) -> Self {
        Self {
            input: Input {
                grammar,
                text,
                locations,
                parser: None,
            },
            steps: Vec::new(),
            offset: 0,
            is_whole: true,
            max_expansion: Limits::new().get(Limit::Expansion),
        }
    }

    /// A derivation that is known without a forest. `rules` must be a rightmost derivation of `tokens`.
    pub(crate) fn replay(
        grammar: &'a Grammar,
        rules: impl Iterator<Item = RuleId>,
        tokens: &[Token],
    ) -> Self {
        let mut rules = rules.skip_while(|&rule| rule == RuleId::START);
        let mut this = Self::empty(grammar, None, Arc::default());
        let step = |token: &Token| DerivationStep::Token(token.start, token.end);
        let mut tokens = tokens.iter().rev().map(step);
        let mut form = vec![Symbol::from(grammar.start())];
        while let Some(symbol) = form.pop() {
            if let Symbol::Terminal(_) = symbol {
                this.steps.extend(tokens.next());
            } else if let Some(rule) = rules.next() {
                this.steps.push(DerivationStep::Rule(rule));
                form.extend(grammar.rule(rule).rhs());
            }
        }
        this
    }

    /// The rules in the order of the rightmost derivation, with helper rules. The start rule `S' → S`
    /// is among them only in an [augmented](Grammar::is_augmented) grammar.
    pub fn rules(&self) -> Vec<RuleId> {
        self.each_rule().collect()
    }

    fn each_rule(&self) -> impl Iterator<Item = RuleId> {
        let start = self.input.grammar.is_augmented().then_some(RuleId::START);
        start.into_iter().chain(self.steps_from(0).flatten())
    }

    /// The rule of each step after the first `kept`, or `None` for a token.
    #[doc(hidden)]
    #[inline]
    pub fn steps_from(&self, kept: usize) -> impl Iterator<Item = Option<RuleId>> {
        let steps = self.steps.get(kept..).unwrap_or_default();
        steps.iter().map(|step| match *step {
            DerivationStep::Rule(rule) => Some(rule),
            DerivationStep::Token(..) => None,
        })
    }

    /// The tokens from left to right. Derivations differ in them if the text can be cut in several ways.
    pub fn tokens(&self) -> Vec<Token> {
        let (mut tokens, mut form) = (Vec::new(), Vec::new());
        for &step in &self.steps {
            match (step, form.pop()) {
                (DerivationStep::Rule(rule), _) => form.extend(self.input.grammar.rule(rule).rhs()),
                (DerivationStep::Token(start, end), Some(Symbol::Terminal(terminal))) => {
                    let span = Span::new(start as usize, end as usize);
                    tokens.push(Token::new(terminal, span));
                }
                (DerivationStep::Token(..), _) => unreachable!("a token stands for a terminal"),
            }
        }
        tokens.reverse();
        tokens
    }

    fn weights(&self) -> impl Iterator<Item = f64> {
        self.each_rule()
            .filter_map(|rule| self.input.grammar.rule(rule).weight())
    }

    /// The product of its rules' weights, where a rule without one weighs 1.
    ///
    /// On a long input this underflows to 0, and [`log_weight`](Self::log_weight) does not.
    pub fn weight(&self) -> f64 {
        let times = |a: f64, b: f64| Some(a * b).filter(|product| product.is_normal());
        let product = self.weights().try_fold(1.0, times);
        product.unwrap_or_else(|| self.log_weight().exp())
    }

    /// The natural logarithm of its weight.
    pub fn log_weight(&self) -> f64 {
        self.weights().fold(0.0, |sum, weight| sum + weight.ln())
    }
}

/// Derivations of one grammar are equal if they have the same rules, and tokens at the same places.
impl PartialEq for Derivation<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.steps == other.steps
    }
}

impl Eq for Derivation<'_> {}

impl Hash for Derivation<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.steps.hash(state);
    }
}

impl fmt::Display for Derivation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, rule) in self.each_rule().enumerate() {
            let number = self.input.grammar.rule_number(rule);
            write!(f, "{}{number}", if index == 0 { "" } else { " " })?;
        }
        Ok(())
    }
}

impl fmt::Debug for Derivation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Derivation({self})")
    }
}
