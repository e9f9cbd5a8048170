//! Lines without an arrow above the first rule.

use rustc_hash::FxHashSet;

use super::lexer::{Kind, Token};

/// Whether a line above the first rule is a rule that lost its arrow, rather than a title.
pub(super) fn is_broken_rule(tokens: &[Token], in_rules: &FxHashSet<String>) -> bool {
    let has_bar = tokens.iter().any(|token| token.kind == Kind::Bar);
    let has_half_arrow = match tokens {
        // `G = (N, T, P, S)` and `P = {` are titles.
        [_, sign, next, ..] if sign.is_word("=") => !next.text.starts_with(['(', '{', '<', '⟨']),
        [name, sign, _, ..] => {
            let is_short = name.kind == Kind::Name || name.text.chars().count() <= 2;
            matches!(&*sign.text, ">" | "=>" | ":=" | "<-" | "←")
                || is_short && matches!(&*sign.text, "-" | "–" | "—" | ":")
        }
        _ => false,
    };
    let is_known = |token: &Token| in_rules.contains(&*token.text);
    let is_prose = |token: &Token| {
        token.text.len() > 3
            && token.text.chars().skip(1).all(char::is_lowercase)
            && !is_known(token)
    };
    let is_all_symbols = matches!(tokens, [name, next, ..] if is_known(name) && !next.is_word("="))
        && !tokens.iter().any(is_prose);
    has_bar || has_half_arrow || is_all_symbols
}

/// A word, and its capitals in case the grammar turns out to be compact.
pub(super) fn possible_symbols<'t>(word: &'t Token) -> impl Iterator<Item = String> + 't {
    let capitals = word.text.matches(char::is_uppercase);
    capitals.chain([&*word.text]).map(str::to_owned)
}
