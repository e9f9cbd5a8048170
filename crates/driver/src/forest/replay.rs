//! A derivation that is known without a forest.

use forkline_table::{Grammar, RuleId, Symbol};

use super::derivation::{Derivation, Step};
use super::input::Input;
use crate::Token;

impl<'a> Derivation<'a> {
    /// `rules` must be a rightmost derivation of `tokens`.
    pub(crate) fn replay(
        grammar: &'a Grammar,
        mut rules: impl Iterator<Item = RuleId>,
        tokens: &[Token],
    ) -> Self {
        let (mut steps, mut tokens) = (Vec::new(), tokens.iter().rev());
        let mut form = vec![Symbol::from(grammar.start())];
        while let Some(symbol) = form.pop() {
            if let Symbol::Terminal(_) = symbol {
                steps.extend(
                    tokens
                        .next()
                        .map(|&Token { start, end, .. }| Step::Token { start, end }),
                );
            } else if let Some(rule) = rules.next() {
                steps.push(Step::Rule(rule));
                form.extend(grammar.rule(rule).rhs());
            }
        }
        let input = Input {
            grammar,
            text: None,
            landmarks: Default::default(),
        };
        Self {
            input,
            steps,
            offset: 0,
        }
    }
}
