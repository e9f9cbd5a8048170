//! Inputs that are sentences of a grammar, or not far from one.

use forkline::{Grammar, Pattern, Symbol, Terminal};

use super::LONGEST_INPUT;
use super::choices::Choices;

const SCRAPS: [&str; 16] = [
    "a", "b", "ab", "aa", " ", "1", "+", "(", ")", "é", "A", "\n", "\n ", "\n   ", "#", "?",
];

/// Follows a leftmost derivation for some steps, then damages the result.
pub(super) fn compose(grammar: &Grammar, choices: &mut Choices) -> String {
    const STEPS: usize = 60;
    const MOST_TOKENS: usize = 16;
    let separator = choices.pick(&["", " "]);
    let mut pending = vec![Symbol::from(grammar.start())];
    let mut pieces: Vec<&str> = Vec::new();
    for _ in 0..STEPS {
        match pending.pop() {
            Some(Symbol::Nonterminal(id)) => {
                let rules = grammar.nonterminal(id).rules();
                if !rules.is_empty() {
                    pending.extend(grammar.rule(choices.pick(rules)).rhs().iter().rev());
                }
            }
            Some(Symbol::Terminal(id)) => pieces.push(spell(grammar.terminal(id), choices)),
            None => break,
        }
    }
    pieces.truncate(MOST_TOKENS);
    for _ in 0..choices.below(8).saturating_sub(3) {
        let place = choices.below(pieces.len() + 1);
        if place < pieces.len() && choices.one_in(2) {
            pieces.remove(place);
        } else {
            pieces.insert(place, choices.pick(&SCRAPS));
        }
    }
    pieces.join(separator).chars().take(LONGEST_INPUT).collect()
}

fn spell<'g>(terminal: &'g Terminal, choices: &mut Choices) -> &'g str {
    match (terminal.name(), terminal.pattern()) {
        ("_INDENT" | "_DEDENT", _) => "",
        ("_NL", _) => choices.pick(&["\n", "\n ", "\n   "]),
        (_, Some(Pattern::Literal(text) | Pattern::CaselessLiteral(text))) => text,
        (_, Some(_)) => choices.pick(&SCRAPS),
        (name, None) => name,
    }
}
