//! The numbers that handouts write beside their rules.

use super::head;
use super::lexer::Kind;
use super::outline::Outline;

/// Takes the numbers from the ends of the rules, if each has its own there, as in `S → aSb  (1)`.
pub(super) fn take_trailing(outline: &mut Outline, numbers: &mut Vec<Option<usize>>) {
    let rules = outline.alternatives.chunk_by(|a, b| a.head == b.head);
    let trailing = rules.map(|rule| {
        let last = rule.last()?.symbols.last()?;
        let digits = last.text.strip_prefix('(')?.strip_suffix(')')?;
        let is_number = last.kind == Kind::Word && head::is_number(digits);
        digits.parse().ok().filter(|_| is_number)
    });
    let trailing = Vec::from_iter(trailing);
    let has_symbols = outline.alternatives.iter().all(|it| it.symbols.len() > 1);
    if trailing.len() > 1 && has_symbols && is_numbering(&trailing) {
        for rule in outline.alternatives.chunk_by_mut(|a, b| a.head == b.head) {
            rule[rule.len() - 1].symbols.pop();
        }
        *numbers = trailing;
    }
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
