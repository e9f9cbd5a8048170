//! What the tests share: seeded properties, the engine's settings, random grammars, and brute force.

mod dice;
pub(crate) mod oracle;
pub(crate) mod overlapping;
mod property;
pub(crate) mod random;
pub(crate) mod settings;

use forkline::{Derivation, Grammar, Parser, TerminalId, Token};

pub(crate) use self::dice::Dice;
pub(crate) use self::property::{builder, check, check_each_setting, counted, skipped, tested};

pub(crate) fn parser(grammar: &str) -> Parser {
    Parser::new(&Grammar::read(grammar).unwrap()).unwrap()
}

/// The tokens of a text in which each terminal is one byte, with a blank before each.
pub(crate) fn tokens(input: &[TerminalId]) -> Vec<Token> {
    let token = |(place, &terminal)| Token::new(terminal, 2 * place + 1..2 * place + 2);
    input.iter().enumerate().map(token).collect()
}

/// The rule numbers of a derivation.
pub(crate) fn numbers(derivation: Derivation) -> Vec<usize> {
    derivation.rules().iter().map(|rule| rule.index()).collect()
}
