//! The `[0.3]` of a probabilistic grammar.

use super::lexer::{Kind, Token};
use super::outline::{Alternative, Outline};

fn weight(number: &str) -> Option<f64> {
    let is_number = number.starts_with(|c: char| c.is_ascii_digit() || c == '.');
    let weight = number.parse().ok();
    weight.filter(|weight: &f64| is_number && weight.is_finite())
}

/// Takes the weight off the end of an alternative.
pub(super) fn take_last(symbols: &mut Vec<Token>) -> Option<f64> {
    let last = symbols.last().filter(|last| last.kind == Kind::Word)?;
    let (before, number) = last.text.strip_suffix(']')?.rsplit_once('[')?;
    let weight = weight(number)?;
    let rest = (!before.is_empty()).then(|| last.part(0, before.len()));
    symbols.pop();
    symbols.extend(rest);
    Some(weight)
}

/// A weight before or among the symbols.
struct Early {
    place: usize,
    /// With its brackets.
    length: usize,
    weight: f64,
    has_point: bool,
}

fn early(alternative: &Alternative) -> Option<Early> {
    let mut symbols = alternative.symbols.iter().enumerate();
    let early = symbols.find_map(|(place, word)| {
        let (number, rest) = word.text.strip_prefix('[')?.split_once(']')?;
        let has_point = number.contains('.');
        let can_be = word.kind == Kind::Word && (place == 0 || has_point && rest.is_empty());
        Some(Early {
            place,
            length: number.len() + 2,
            weight: weight(number).filter(|_| can_be)?,
            has_point,
        })
    });
    early.filter(|_| alternative.weight.is_none())
}

/// Takes the weights that do not end their alternatives, as NLTK does. A `[1]` there may as well be
/// terminals, so it takes some other sign that the grammar has weights.
pub(super) fn take_early(outline: &mut Outline) {
    let all = || outline.alternatives.iter();
    let has_fraction = |it: &Alternative| {
        it.weight.is_some_and(|weight| weight.fract() != 0.0)
            || early(it).is_some_and(|early| early.has_point)
    };
    let is_quoted = |symbol: &Token| symbol.kind == Kind::Quoted;
    let is_weighted = all().any(has_fraction)
        || all().all(|it| early(it).is_some()) && all().flat_map(|it| &it.symbols).any(is_quoted);
    for alternative in outline.alternatives.iter_mut().filter(|_| is_weighted) {
        if let Some(early) = early(alternative) {
            let word = &alternative.symbols[early.place];
            let rest = word.part(early.length, word.text.len());
            let rest = Some(rest).filter(|rest| !rest.text.is_empty());
            alternative.symbols.splice(early.place..=early.place, rest);
            alternative.weight = Some(early.weight);
        }
    }
}
