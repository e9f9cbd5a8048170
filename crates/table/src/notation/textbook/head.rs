//! The start of a statement: a rule's number, name and arrow, or a `%directive`.

use super::lexer::{Dialect, Kind, Lexer, Token};
use crate::notation::characters::is_blank;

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
    labels.find_map(label_number)
}

/// The number in a label such as `(1)` or `P1:`.
pub(super) fn label_number(label: &str) -> Option<usize> {
    label
        .trim_matches(|c: char| !c.is_ascii_digit())
        .parse()
        .ok()
}

/// A word without the `1.` that it may start with, unless it is all label.
pub(super) fn without_number<'a>(word: &Token<'a>) -> Option<Token<'a>> {
    (!is_label(word)).then(|| word.part(number_length(&word.text), word.text.len()))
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
pub(super) fn starts_with_rule(line: &str) -> bool {
    let tokens: Vec<_> = Lexer::new(line, 0, Dialect::of(line))
        .take(LONGEST)
        .collect();
    rule_head(&tokens).is_some()
}

/// Whether a line of a text in `dialect` starts with a name that has a letter, and an arrow.
pub(super) fn starts_rule_in(line: &str, dialect: Dialect) -> bool {
    let tokens = Vec::from_iter(Lexer::new(line, 0, dialect).take(LONGEST));
    let is_name = |name: &str| name.contains(char::is_alphabetic) && !name.contains(['{', '}']);
    rule_head(&tokens).is_some_and(|(name, _)| is_name(&name.text))
}

/// Comments, and the fence around a block of Markdown.
pub(super) fn is_comment(line: &str, dialect: Dialect) -> bool {
    let line = line.trim_start_matches(is_blank);
    line.starts_with('#')
        || line.starts_with("//")
        || line.starts_with("```")
        || dialect.latex && line.starts_with("%%")
}

/// A rule number, a bullet, or a tag such as `P1:` or `a)`.
pub(super) fn is_label(token: &Token) -> bool {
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

pub(super) fn is_number(text: &str) -> bool {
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
