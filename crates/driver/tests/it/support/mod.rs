//! What the tests share: seeded properties, random grammars, and a naive reference.

pub(crate) mod random;
pub(crate) mod reference;

use forkline::{Derivation, Grammar, Parser, TerminalId, Token};
use quickcheck::{Gen, QuickCheck, Testable};

/// Checks a property, and shrinks a case that fails.
///
/// `FORKLINE_SEED` and `FORKLINE_CASES` override the seed and the number of cases.
pub(crate) fn check(cases: u64, property: impl Testable) {
    let setting = |name| Some(std::env::var(name).ok()?.parse().expect("a number"));
    let cases = setting("FORKLINE_CASES").unwrap_or(cases);
    let random = Gen::from_size_and_seed(10, setting("FORKLINE_SEED").unwrap_or(1));
    let check = QuickCheck::new().rng(random).tests(cases).max_tests(cases);
    check.min_tests_passed(cases / 4).quickcheck(property);
}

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
