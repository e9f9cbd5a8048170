//! The start of a statement: a rule's number, name and arrow, or a `%directive`.

use super::lexer::{Dialect, Kind, Lexer, Token};

/// The most tokens that a head has: a bullet, a number, a name and an arrow.
const LONGEST: usize = 4;

/// The name that a rule starts with, and how many tokens there are up to and including its arrow.
pub(super) fn rule_head<'a>(tokens: &[Token<'a>]) -> Option<(Token<'a>, usize)> {
    let arrow = (tokens.iter().take(LONGEST)).position(|token| token.kind == Kind::Arrow)?;
    let (name, labels) = tokens[..arrow].split_last()?;
    if !labels.iter().all(is_label)
        || is_label(name) && name.text.len() > 1 && !is_number(&name.text)
    {
        return None;
    }
    let name = match name.kind {
        Kind::Word => name.part(number_length(&name.text), name.text.len()),
        Kind::Name => name.clone(),
        // Treebank grammars have a nonterminal for the comma.
        Kind::Separator => Token {
            kind: Kind::Word,
            ..name.clone()
        },
        _ => return None,
    };
    (!name.text.is_empty()).then_some((name, arrow + 1))
}

/// The number among the labels of a rule's `head`, which ends with its name.
pub(super) fn rule_number(head: &[Token]) -> Option<usize> {
    let (name, labels) = head.split_last()?;
    let glued = &name.text[..number_length(&name.text)];
    let mut labels = labels.iter().map(|label| &*label.text).chain([glued]);
    labels.find_map(|label| {
        label
            .trim_matches(|c: char| !c.is_ascii_digit())
            .parse()
            .ok()
    })
}

/// Where a line goes on after the `|` or the arrow by which it continues the rule above.
pub(super) fn continuation(tokens: &[Token]) -> Option<usize> {
    let is_numbered = |token: &Token| is_label(token) && token.text.contains(char::is_numeric);
    let place = usize::from(is_numbered(tokens.first()?));
    let kind = tokens.get(place)?.kind;
    let is_named = place == 1 && is_number(&tokens[0].text);
    (kind == Kind::Bar || kind == Kind::Arrow && !is_named).then_some(place + 1)
}

/// The name of the directive that `tokens` start with, and how many tokens it takes.
pub(super) fn directive<'t>(tokens: &'t [Token]) -> Option<(&'t str, usize)> {
    match tokens {
        [percent, start, ..] if percent.is_word("%") && start.is_word("start") => {
            Some(("start", 2))
        }
        [first, ..] if first.kind == Kind::Word => Some((first.text.strip_prefix('%')?, 1)),
        _ => None,
    }
}

/// Whether `line` starts with a name and an arrow.
pub(in crate::notation) fn starts_with_rule(line: &str) -> bool {
    let tokens: Vec<_> = Lexer::new(line, 0, Dialect::of(line))
        .take(LONGEST)
        .collect();
    rule_head(&tokens).is_some()
}

/// A rule number, a bullet, or a tag such as `P1:` or `a)`.
fn is_label(token: &Token) -> bool {
    let text = &*token.text;
    let tag = text.trim_start_matches('(').strip_suffix(['.', ')']);
    token.kind == Kind::Word
        && (is_number(text)
            || number_length(text) == text.len()
            || text.len() > 1 && text.ends_with(':')
            || tag.is_some_and(|tag| {
                matches!(tag.len(), 1..=4) && tag.chars().all(char::is_alphanumeric)
            })
            || matches!(
                text,
                "•" | "◦" | "▪" | "‣" | "●" | "·" | "–" | "-" | "*" | "\u{f0b7}"
            ))
}

fn is_number(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The length of the `1.`, `(1)`, `1)`, `[1]` or `1:` that `text` starts with, or 0.
fn number_length(text: &str) -> usize {
    let digits = text.strip_prefix(['(', '[']).unwrap_or(text);
    let rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    match rest.strip_prefix(['.', ')', ']', ':']) {
        Some(after) if rest.len() < digits.len() => text.len() - after.len(),
        _ => 0,
    }
}
