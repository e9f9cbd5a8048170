//! EBNF in a textbook grammar. Brackets and stars are everyday terminals, so each needs a further sign.

use super::lexer::{Kind, Token};
use super::outline::Outline;

const BRACKETS: [[&str; 2]; 3] = [["(", ")"], ["[", "]"], ["{", "}"]];

/// The first token of each rule that was probably meant as an operator.
pub(super) fn find<'o>(outline: &'o Outline) -> impl Iterator<Item = &'o Token<'o>> {
    let mut all = outline.alternatives.iter().flat_map(|a| &a.symbols);
    let quotes_terminals = all.any(|symbol| symbol.kind == Kind::Quoted);
    let rules = outline.alternatives.chunk_by(|a, b| a.head == b.head);
    rules.filter_map(move |alternatives| {
        let own_name = &*outline.heads[alternatives[0].head].text;
        let bodies = alternatives.iter().map(|a| &a.symbols[..]);
        let operator = bodies
            .clone()
            .find_map(|body| operator(body, own_name, quotes_terminals));
        operator.or_else(|| bar_in_brackets(bodies))
    })
}

fn operator<'t>(
    symbols: &'t [Token],
    own_name: &str,
    quotes_terminals: bool,
) -> Option<&'t Token<'t>> {
    let is_any = |token: &Token, words: &[&str]| words.iter().any(|word| token.is_word(word));
    let place = (0..symbols.len()).find(|&place| {
        let token = &symbols[place];
        let before = place.checked_sub(1).map(|place| &symbols[place]);
        let after = symbols.get(place + 1);
        let is_suffix = before.is_some_and(|before| before.touches(token));
        if is_any(token, &["[", "{"]) {
            after.is_some_and(|after| {
                // No block or index starts as in `term { + term }` or `digit { digit }`.
                let opens_tail = before.is_some_and(|before| {
                    is_any(after, &[",", ";", "+", "*", "else"])
                        || !is_suffix && before.text == after.text
                });
                let hugs_name = after.kind == Kind::Name && token.touches(after) && !is_suffix;
                quotes_terminals || opens_tail || hugs_name
            })
        } else if is_any(token, &["*", "+", "?"]) {
            // `R -> R*` is the grammar of regular expressions.
            let recurses = || symbols.iter().any(|symbol| symbol.text == own_name);
            let is_apart = after.is_none_or(|after| !token.touches(after));
            is_suffix && (quotes_terminals && is_apart || after.is_none() && !recurses())
        } else {
            is_any(token, &[")*", ")+", ")?"])
        }
    });
    place.map(|place| &symbols[place])
}

/// The bracket that one alternative opens and a later one closes, as in `n ( + | - ) n`.
fn bar_in_brackets<'t>(
    bodies: impl Iterator<Item = &'t [Token<'t>]> + Clone,
) -> Option<&'t Token<'t>> {
    BRACKETS.iter().find_map(|&[open, close]| {
        let count = |body: &[Token], bracket| body.iter().filter(|s| s.is_word(bracket)).count();
        let mut bodies = bodies.clone().filter(|body| body.len() > 1);
        let opening = bodies.find(|body| count(body, open) > count(body, close))?;
        bodies.find(|body| count(body, close) > count(body, open))?;
        opening.iter().rfind(|symbol| symbol.is_word(open))
    })
}
