//! The numbers that handouts write beside their rules.

use super::head;
use super::lexer::Kind;
use super::outline::{Alternative, Outline};

/// Takes the numbers from the ends of the rules, if each has its own there, as in `S → aSb  (1)`.
/// `f (1)` may be terminals too, so a number needs a wide gap before it, unless rules stand side by side.
pub(super) fn take_trailing(
    outline: &mut Outline,
    numbers: &mut Vec<Option<usize>>,
    text: &str,
    is_side_by_side: bool,
) {
    let alternatives = &mut outline.alternatives;
    let is_set_off = |it: &Alternative| {
        let before = &text[..it.symbols.last().map_or(0, |last| last.span.start())];
        trailing(it).is_some() && (before.ends_with("  ") || before.ends_with('\t'))
    };
    let follows_empty_word =
        |it: &Alternative| trailing(it).is_some() && it.symbols[0].is_word("ε");
    let is_sure = |it: &Alternative| is_set_off(it) || follows_empty_word(it);
    if !is_side_by_side && !alternatives.iter().any(is_sure) {
        return;
    }
    let rules = alternatives.chunk_by(|a, b| a.head == b.head);
    let of_rules = Vec::from_iter(rules.map(|rule| trailing(rule.last()?)));
    let of_alternatives = Vec::from_iter(alternatives.iter().map(trailing));
    if of_rules.len() > 1 && is_numbering(&of_rules) {
        for rule in alternatives.chunk_by_mut(|a, b| a.head == b.head) {
            rule[rule.len() - 1].symbols.pop();
        }
        *numbers = of_rules;
    } else if alternatives.len() > 1
        && is_numbering(&of_alternatives)
        && of_alternatives.is_sorted()
    {
        for alternative in alternatives {
            alternative.symbols.pop();
        }
        numbers[0] = of_alternatives[0];
    }
}

/// The `(3)` after an alternative's symbols.
fn trailing(alternative: &Alternative) -> Option<usize> {
    let [_, .., last] = &alternative.symbols[..] else {
        return None;
    };
    let digits = last.text.strip_prefix('(')?.strip_suffix(')')?;
    let is_number = last.kind == Kind::Word && head::is_number(digits);
    digits.parse().ok().filter(|_| is_number)
}

/// Whether these count from 0 or 1 without a gap, in some order.
fn is_numbering(numbers: &[Option<usize>]) -> bool {
    let mut sorted = numbers.to_vec();
    sorted.sort_unstable();
    let first = usize::from(sorted.first() != Some(&Some(0)));
    sorted
        .into_iter()
        .zip(first..)
        .all(|(it, due)| it == Some(due))
}

/// Puts rules that were set in columns in the order of their numbers.
pub(super) fn sort(outline: &mut Outline, numbers: &mut [Option<usize>]) {
    if !is_numbering(numbers) {
        return;
    }
    let first = usize::from(!numbers.contains(&Some(0)));
    let place = |head: usize| numbers[head].map_or(0, |number| number - first);
    for alternative in &mut outline.alternatives {
        alternative.head = place(alternative.head);
    }
    outline.alternatives.sort_by_key(|it| it.head);
    let mut heads = Vec::from_iter(outline.heads.drain(..).enumerate());
    heads.sort_by_key(|&(head, _)| place(head));
    outline
        .heads
        .extend(heads.into_iter().map(|(_, name)| name));
    numbers.sort_unstable();
}

/// The number of the first rule. One above 1 that no other follows is that of an exercise.
pub(super) fn first(numbers: &[Option<usize>]) -> Option<usize> {
    let is_followed = numbers.get(1).is_some_and(Option::is_some);
    numbers.first()?.filter(|&number| number < 2 || is_followed)
}
