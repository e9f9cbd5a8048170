//! One reading of the input.

use std::fmt;
use std::hash::{Hash, Hasher};

use forkline_table::{Grammar, LimitError, RuleId, Span, Symbol};

use super::budget::Budget;
use super::input::Input;
use super::sppf::PackedNodes;
use super::sppf::{NodeId, PackedNode, Sppf, Stored};
use super::tree::{Shaping, Tree};
use crate::Token;

/// A node of a parse tree. In a list of steps, each rule is followed by its children, last first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Step {
    Rule(RuleId),
    Token { start: u32, end: u32 },
}

/// Appends the steps of one tree of `root`.
///
/// `choose` picks a packing for each packed node, and hands a state to its left and right child.
pub(super) fn derive<S: Copy + Default>(
    sppf: &Sppf,
    grammar: &Grammar,
    budget: Budget,
    root: NodeId,
    steps: &mut Vec<Step>,
    mut choose: impl FnMut(NodeId, PackedNodes, S) -> (usize, [S; 2]),
) -> Result<(), LimitError> {
    let mut pending = vec![(root, S::default())];
    while let Some((node, state)) = pending.pop() {
        match sppf.get(node) {
            Stored::Token(span) => steps.push(Step::Token {
                start: span.start() as u32,
                end: span.end() as u32,
            }),
            Stored::Rule(rule) => {
                steps.push(Step::Rule(rule));
                let from = pending.len();
                let children = sppf.children_reversed(grammar, node, rule);
                pending.extend(children.map(|child| (child, S::default())));
                pending[from..].reverse();
            }
            Stored::Packed {
                nonterminal,
                packings,
            } => {
                budget.check(steps.len() as u64)?;
                let (chosen, states) = choose(node, packings, state);
                let PackedNode { rule, left, rest } = packings.get(chosen);
                if nonterminal.is_some() && rule != RuleId::START {
                    steps.push(Step::Rule(rule));
                }
                let children = [left, rest].into_iter().zip(states);
                pending.extend(children.filter(|&(child, _)| child != NodeId::NONE));
            }
        }
    }
    Ok(())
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
    pub(super) steps: Vec<Step>,
    /// Where the tree sits if it has no token.
    pub(super) offset: usize,
}

impl<'a> Derivation<'a> {
    /// The rules in the order of the rightmost derivation: with helper rules, without rule 0.
    pub fn rules(&self) -> Vec<RuleId> {
        self.each_rule().collect()
    }

    fn each_rule(&self) -> impl Iterator<Item = RuleId> {
        self.steps.iter().filter_map(|step| match *step {
            Step::Rule(rule) => Some(rule),
            Step::Token { .. } => None,
        })
    }

    /// The tokens from left to right. Derivations differ in them if the text can be cut in several ways.
    pub fn tokens(&self) -> Vec<Token> {
        let (mut tokens, mut form) = (Vec::new(), Vec::new());
        for &step in &self.steps {
            match (step, form.pop()) {
                (Step::Rule(rule), _) => form.extend(self.input.grammar.rule(rule).rhs()),
                (Step::Token { start, end }, Some(Symbol::Terminal(terminal))) => {
                    tokens.push(Token::new(
                        terminal,
                        Span::new(start as usize, end as usize),
                    ));
                }
                (Step::Token { .. }, _) => unreachable!("a token stands for a terminal"),
            }
        }
        tokens.reverse();
        tokens
    }

    /// The tree as the grammar shapes it, with Lark's `?rule`, `_rule`, aliases and dropped punctuation.
    pub fn tree(&self) -> Tree<'a> {
        Tree::new(self, Shaping::Shaped)
    }

    /// The tree with every token and every written rule.
    pub fn raw_tree(&self) -> Tree<'a> {
        Tree::new(self, Shaping::Raw)
    }

    fn weights(&self) -> impl Iterator<Item = f64> {
        self.each_rule()
            .filter_map(|rule| self.input.grammar.rule(rule).weight())
    }

    /// The product of its rules' weights, where a rule without one weighs 1.
    ///
    /// On a long input this underflows to 0, and [`log_weight`](Self::log_weight) does not.
    pub fn weight(&self) -> f64 {
        let times =
            |product: f64, weight| Some(product * weight).filter(|next: &f64| next.is_normal());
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
        for (place, rule) in self.each_rule().enumerate() {
            write!(f, "{}{rule}", if place == 0 { "" } else { " " })?;
        }
        Ok(())
    }
}

impl fmt::Debug for Derivation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Derivation({self})")
    }
}
