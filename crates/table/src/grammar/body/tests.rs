//! The matcher against plain backtracking.

use quickcheck::{Arbitrary, Gen};

use super::*;
use crate::{Grammar, Limits, RuleId, TerminalId};

/// A way through an expression: each child's position, and the copy of each repetition that it is in.
type Way = Vec<(usize, Vec<u64>)>;

/// Every way in which `expr` matches a start of `word`, the preferred first.
fn ways(expr: &Expr, mut position: usize, word: &[Symbol]) -> Vec<Way> {
    let mut starts = expr.parts().iter().map(|part| {
        position += part.positions().len();
        (part, position - part.positions().len())
    });
    match expr {
        Expr::Child(_) | Expr::Any(_) => {
            let fits = expr.positions()[0]
                .iter()
                .any(|it| Some(&it.symbol) == word.first());
            Vec::from_iter(fits.then(|| vec![(position, Vec::new())]))
        }
        Expr::Sequence(_) => starts.fold(vec![Way::new()], |before, (part, start)| {
            followed_by(before, |read| ways(part, start, &word[read..]))
        }),
        Expr::Choice(_) => starts
            .flat_map(|(part, start)| ways(part, start, word))
            .collect(),
        _ => copies(expr, starts.next().unwrap().1, word, 0),
    }
}

fn followed_by(before: Vec<Way>, after: impl Fn(usize) -> Vec<Way>) -> Vec<Way> {
    let extend = |way: Way| {
        after(way.len())
            .into_iter()
            .map(move |rest| [way.clone(), rest].concat())
    };
    before.into_iter().flat_map(extend).collect()
}

/// The ways through the rest of a repetition that has had `done` copies.
fn copies(expr: &Expr, position: usize, word: &[Symbol], done: u64) -> Vec<Way> {
    let (body, count) = expr.repetition().unwrap();
    let mut first = if count.max == Some(done) {
        Vec::new()
    } else {
        ways(body, position, word)
    };
    if count.max != Some(1) {
        first
            .iter_mut()
            .flatten()
            .for_each(|child| child.1.insert(0, done));
    }
    let mut all = followed_by(first, |read| {
        copies(expr, position, &word[read..], done + 1)
    });
    if done >= count.min {
        all.insert(
            if matches!(expr, Expr::Lazy(..)) {
                0
            } else {
                all.len()
            },
            Way::new(),
        );
    }
    all
}

fn letter(index: u64) -> Child {
    Child::kept(TerminalId::new(index as usize + 1))
}

/// No repetition has an empty copy, on which plain backtracking would not end.
fn random(dice: &mut Gen, depth: u32) -> Expr {
    let [kind, size, times] =
        [if depth == 0 { 2 } else { 9 }, 2, 6].map(|it| u64::arbitrary(dice) % it);
    let (star, plus) = (Count::STAR, Count::PLUS);
    let count = [
        Count::OPTIONAL,
        star,
        star,
        plus,
        Count::between(1, 2),
        Count::between(2, 3),
    ][times as usize];
    let mut parts = |count| Vec::from_iter((0..count).map(|_| random(dice, depth - 1)));
    let mut element = || match parts(1).remove(0) {
        body if body.is_nullable() => Expr::Sequence(vec![body, Expr::Child(letter(size))]),
        body => body,
    };
    match kind {
        1 if times == 0 => Expr::Any(vec![letter(1), letter(0)]),
        0 | 1 => Expr::Child(letter(size)),
        2 | 3 => Expr::Repeat(element().into(), count),
        4 => Expr::Lazy(element().into(), count),
        5 => Expr::Optional(parts(1).remove(0).into(), size),
        6 => Expr::Choice(parts(size + 2)),
        _ => Expr::Sequence(parts(size + 2)),
    }
}

#[test]
fn children_take_the_positions_and_copies_of_the_preferred_way() {
    let (mut dice, mut matched) = (Gen::from_size_and_seed(10, 1), 0);
    for _ in 0..500 {
        let expr = random(&mut dice, 3);
        let matcher = Matcher::new(&expr);
        // Each number's binary digits after the first: all words of up to four letters.
        for number in 1..32_u64 {
            let word =
                Vec::from_iter((0..number.ilog2()).map(|bit| letter(number >> bit & 1).symbol));
            let way = ways(&expr, 0, &word)
                .into_iter()
                .find(|it| it.len() == word.len());
            let found = matcher.readings(&word, &Limits::new()).unwrap();
            assert_eq!(
                found,
                way.as_ref().map(|way| readings(&expr, way)),
                "{expr:?} on {word:?}"
            );
            matched += usize::from(way.is_some());
        }
    }
    assert!(matched > 1000);
}

/// A child continues the repetitions that it shares with the one before, up to the first new copy.
fn readings(expr: &Expr, way: &Way) -> Vec<Reading> {
    let copies = |(position, copies): &(usize, Vec<u64>)| {
        let (mut expr, mut position, mut repetitions) = (expr, *position, Vec::new());
        while !expr.parts().is_empty() {
            if expr
                .repetition()
                .is_some_and(|(_, count)| count.max != Some(1))
            {
                repetitions.push(std::ptr::from_ref(expr));
            }
            for part in expr.parts() {
                expr = part;
                let Some(later) = position.checked_sub(part.positions().len()) else {
                    break;
                };
                position = later;
            }
        }
        Vec::from_iter(repetitions.into_iter().zip(copies.clone()))
    };
    let reading = |place: usize| {
        let before = way[..place].last().map_or(Vec::new(), copies);
        let shared = before
            .into_iter()
            .zip(copies(&way[place]))
            .take_while(|(a, b)| a == b);
        Reading {
            position: way[place].0 as u32,
            continued: shared.count() as u32,
        }
    };
    (0..way.len()).map(reading).collect()
}

#[test]
fn a_rule_keeps_its_body_unless_it_is_plain() {
    let grammar = Grammar::read("grammar g; e: l=e ops+=('+' | '-') r=e | N; N: [0-9];").unwrap();
    let [sum, number] = [1, 2].map(|it| grammar.rule(RuleId::new(it)));
    let name = |children: &[Child]| grammar.name(children[0].symbol);
    let names = Vec::from_iter(sum.body().unwrap().positions().into_iter().map(name));
    assert_eq!(names, ["e", "+", "-", "e"]);
    let labels = Vec::from_iter(
        sum.labels()
            .iter()
            .map(|it| (it.position, &*it.name, it.is_list)),
    );
    assert_eq!(
        labels,
        [
            (0, "l", false),
            (1, "ops", true),
            (2, "ops", true),
            (3, "r", false)
        ]
    );
    assert!(number.body().is_none());
    assert_eq!(grammar.body(RuleId::new(2)).positions().len(), 1);
}
