//! The lowering against a naive matcher: the same language, and one derivation for each word.

use std::collections::BTreeSet;

use quickcheck::{Arbitrary, Gen};

use super::*;
use crate::conventions::Conventions;
use crate::{Grammar, Table, TableKind, Terminal, TerminalId};

fn letter(index: usize) -> Child {
    Child::kept(TerminalId::new(index + 1))
}

fn lower(body: Expr) -> Result<Grammar, Diagnostic> {
    let mut draft = Draft::new(None, Conventions::DEFAULT);
    for name in 'a'..='j' {
        draft.add_terminal(Terminal::new(name, None, None));
    }
    let start = draft.add_nonterminal(Nonterminal::new("start", Shape::Plain, None));
    let rule = Rule::new(start, Vec::new(), None);
    Lowering::new(Budget::new(Limits::new())).add_rule(&mut draft, rule, body)?;
    Ok(draft.finish(start).unwrap())
}

/// The places of `word` where a match of `expr` that starts at one of `starts` can end.
fn ends(
    expr: &Expr,
    starts: BTreeSet<usize>,
    fits: &impl Fn(usize, Child) -> bool,
) -> BTreeSet<usize> {
    match expr {
        Expr::Child(child) => (starts.into_iter())
            .filter_map(|place| fits(place, *child).then_some(place + 1))
            .collect(),
        Expr::Sequence(parts) => parts.iter().fold(starts, |at, part| ends(part, at, fits)),
        Expr::Choice(branches) => (branches.iter())
            .flat_map(|branch| ends(branch, starts.clone(), fits))
            .collect(),
        Expr::Any(_) | Expr::Lazy(..) | Expr::Optional(..) => unreachable!("none is made here"),
        Expr::Repeat(body, count) => {
            let mut fresh = (0..count.min).fold(starts, |at, _| ends(body, at, fits));
            let mut all = fresh.clone();
            for _ in count.min..count.max.unwrap_or(u64::MAX) {
                fresh = &ends(body, fresh, fits) - &all;
                if fresh.is_empty() {
                    break;
                }
                all.extend(&fresh);
            }
            all
        }
    }
}

fn matches(expr: &Expr, length: usize, fits: impl Fn(usize, Child) -> bool) -> bool {
    let fits = |place, child| place < length && fits(place, child);
    ends(expr, BTreeSet::from([0]), &fits).contains(&length)
}

/// The word of every derivation that has at most `most` children.
fn derive(grammar: &Grammar, most: usize) -> Vec<Vec<Child>> {
    let mut shortest = vec![most + 1; grammar.nonterminals().len()];
    let length = |shortest: &[usize], symbol: &Symbol| match symbol {
        Symbol::Terminal(_) => 1,
        Symbol::Nonterminal(id) => shortest[id.index()],
    };
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for rule in grammar.rules().map(|id| grammar.rule(id)) {
            let sum = rule.rhs.iter().map(|s| length(&shortest, s)).sum();
            if sum < shortest[rule.lhs.index()] {
                (shortest[rule.lhs.index()], changed) = (sum, true);
            }
        }
    }

    let mut words = Vec::new();
    let mut pending = vec![vec![Child::kept(grammar.start())]];
    while let Some(form) = pending.pop() {
        let lengths = form.iter().map(|child| length(&shortest, &child.symbol));
        if lengths.sum::<usize>() > most {
            continue;
        }
        let leftmost = form
            .iter()
            .enumerate()
            .find_map(|(place, c)| match c.symbol {
                Symbol::Nonterminal(id) => Some((place, id)),
                Symbol::Terminal(_) => None,
            });
        let Some((place, nonterminal)) = leftmost else {
            words.push(form);
            continue;
        };
        for &id in grammar.nonterminal(nonterminal).rules() {
            let rule = grammar.rule(id);
            let children = rule.rhs.iter().enumerate().map(|(at, &symbol)| Child {
                symbol,
                dropped: rule.drops(at),
            });
            let mut next = form.clone();
            next.splice(place..=place, children);
            pending.push(next);
        }
    }
    words
}

/// A random expression as it is written, and as the readers would build it.
fn random(random_source: &mut Gen, depth: u32) -> (Expr, Expr) {
    let mut below = |bound: u64| u64::arbitrary(random_source) % bound;
    let (kind, size) = (below(if depth == 0 { 1 } else { 7 }), below(4));
    let child = Child {
        dropped: below(6) == 0,
        ..letter(below(3) as usize)
    };
    let min = below(3);
    let count = match below(7) {
        0 | 1 => Count::OPTIONAL,
        2 => Count::between(min, min + below(3)),
        3 => Count::between(min, 17),
        _ => Count { min, max: None },
    };
    let mut parts = |size| -> (Vec<Expr>, Vec<Expr>) {
        (0..size).map(|_| random(random_source, depth - 1)).unzip()
    };
    match kind {
        0 => (Expr::Child(child), Expr::Child(child)),
        1..=3 => {
            let (written, built) = parts(size + kind / 2);
            (Expr::Sequence(written), Expr::sequence(built))
        }
        4 => {
            let (written, built) = parts(size + 1);
            (Expr::Choice(written), Expr::choice(built))
        }
        _ => {
            let (written, built) = random(random_source, depth - 1);
            (
                Expr::Repeat(Box::new(written), count),
                built.repeated(count),
            )
        }
    }
}

#[test]
fn each_word_of_an_expression_has_one_derivation() {
    const MOST: usize = 4;
    let setting = |name, default| std::env::var(name).map_or(default, |v| v.parse().unwrap());
    let mut source = Gen::from_size_and_seed(100, setting("FORKLINE_SEED", 1));
    for _ in 0..setting("FORKLINE_CASES", 300) {
        let (written, built) = random(&mut source, 3);
        let grammar = match lower(built) {
            Err(error) if matches!(error.kind(), crate::DiagnosticKind::Limit(_)) => continue,
            lowered => lowered.unwrap(),
        };
        assert_eq!(grammar.nonterminal(grammar.start()).rules().len(), 1);

        let mut derived: Vec<Vec<Symbol>> = Vec::new();
        for word in derive(&grammar, MOST) {
            let as_written = matches(&written, word.len(), |at, child| word[at] == child);
            assert!(as_written, "{written:?} does not hold {word:?}");
            derived.push(word.iter().map(|child| child.symbol).collect());
        }
        let mut expected = Vec::new();
        let mut pending = vec![Vec::new()];
        while let Some(word) = pending.pop() {
            if word.len() < MOST {
                pending.extend((0..3).map(|next| [&word[..], &[letter(next).symbol]].concat()));
            }
            if matches(&written, word.len(), |at, child| word[at] == child.symbol) {
                expected.push(word);
            }
        }
        derived.sort();
        expected.sort();
        assert_eq!(derived, expected, "{written:?}");
    }
}

#[test]
fn long_counts_are_exact_and_deterministic() {
    for min in [0, 1, 2, 7, 16, 17, 33] {
        for max in (min..70).step_by(3).map(Some).chain([None]) {
            let grammar = lower(Expr::Child(letter(0)).repeated(Count { min, max })).unwrap();
            let mut lengths: Vec<u64> = (derive(&grammar, 72).iter())
                .map(|word| word.len() as u64)
                .collect();
            lengths.sort_unstable();
            assert_eq!(lengths, Vec::from_iter(min..=max.unwrap_or(72)));
            let table = Table::new(&grammar, TableKind::Lalr).unwrap();
            assert_eq!(table.conflicts().count(), 0, "{min}..{max:?}");
        }
    }
}

#[test]
fn a_row_of_options_holds_each_selection_once() {
    const ROW: usize = 10;
    let option = |index| Expr::Child(letter(index)).repeated(Count::OPTIONAL);
    let row = Expr::sequence((0..ROW).map(option).collect());
    let mut words = derive(&lower(row).unwrap(), ROW);
    let mut selections: Vec<Vec<Child>> = (0..1 << ROW)
        .map(|bits: u32| (0..ROW).filter(move |index| bits >> index & 1 == 1))
        .map(|chosen| chosen.map(letter).collect())
        .collect();
    words.sort();
    selections.sort();
    assert_eq!(words, selections);
}

#[test]
fn counts_merge_only_where_the_language_stays_the_same() {
    let bounds =
        |min| [Some(min), Some(min + 1), Some(min + 3), None].map(|max| Count { min, max });
    let counts = || (0..4).flat_map(bounds);
    let a = || Expr::Child(letter(0));
    for (first, second) in counts().flat_map(|first| counts().map(move |second| (first, second))) {
        let written = |count| Expr::Repeat(Box::new(a()), count);
        let nested = Expr::Repeat(Box::new(written(first)), second);
        let adjacent = Expr::Sequence(vec![written(first), written(second)]);
        for (written, built) in [
            (nested, a().repeated(first).repeated(second)),
            (
                adjacent,
                Expr::sequence(vec![a().repeated(first), a().repeated(second)]),
            ),
        ] {
            for length in 0..20 {
                let [wanted, found] = [&written, &built].map(|e| matches(e, length, |_, _| true));
                assert_eq!(found, wanted, "{written:?} on {length}");
            }
        }
    }
}
