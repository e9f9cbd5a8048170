//! Counts, listings and loops on grammars whose answers are known.

use forkline::{Error, Forest, Grammar, Limit, Limits, Natural, Parser, RuleId, TableKind};
use num_bigint::BigUint;

use crate::support::{numbers, parser};

fn listed(forest: &Forest, unroll: u32) -> Vec<Vec<usize>> {
    forest
        .listing()
        .unroll(unroll)
        .iter()
        .map(Result::unwrap)
        .map(numbers)
        .collect()
}

fn tightly_limited(grammar: &str) -> Parser {
    let limits = Limits::new().with(Limit::Expansion, 10_000);
    Parser::builder(&Grammar::read(grammar).unwrap())
        .limits(limits)
        .build()
        .unwrap()
}

fn is_past_expansion<T>(outcome: Result<T, Error>) -> bool {
    outcome
        .err()
        .and_then(|error| error.limit())
        .is_some_and(|limit| limit.limit() == Limit::Expansion)
}

/// `length` nonterminals, each with the right side that `rhs` gives for its number.
fn numbered_rules(length: usize, rhs: impl Fn(usize) -> String) -> String {
    (0..length)
        .map(|number| format!("N{number} -> {}\n", rhs(number)))
        .collect()
}

#[test]
fn two_hundred_leaves_have_catalan_199_trees() {
    let next = |catalan: BigUint, n: u32| catalan * (4 * n + 2) / (n + 2);
    let catalan = (0..199).fold(BigUint::from(1u8), next);
    let (parser, text) = (parser("S -> SS | b"), "b".repeat(200));
    let forest = parser.parse(&text).unwrap();
    assert_eq!(forest.count().unwrap().to_string(), catalan.to_string());

    // The first tree always splits as early as it can, and the last as late.
    let leaning_right = [vec![1; 199], vec![2; 200]].concat();
    let leaning_left = [[1, 2].repeat(199), vec![2]].concat();
    assert_eq!(
        forest
            .derivations()
            .next()
            .transpose()
            .unwrap()
            .map(numbers),
        Some(leaning_right)
    );
    let listing = forest.listing();
    let nth = |index: BigUint| listing.nth(&index.to_string().parse().unwrap()).unwrap();
    assert_eq!(nth(&catalan - 1u8).map(numbers), Some(leaning_left));
    assert_eq!(nth(catalan), None);
}

#[test]
fn a_million_nested_brackets_need_no_deep_stack() {
    const DEPTH: usize = 1_000_000;
    let parser = parser("S -> [ S ] | x");
    let text = format!("{}x{}", "[".repeat(DEPTH), "]".repeat(DEPTH));
    let forest = parser.parse(&text).unwrap();
    assert_eq!(forest.count().unwrap(), 1);
    let printed = forest.tree().unwrap().to_string();
    assert!(printed == format!("{}(S x){}", "(S [ ".repeat(DEPTH), " ])".repeat(DEPTH)));
}

#[test]
fn nothing_recurses_above_a_deep_choice() {
    const DEPTH: usize = 10_000;
    let read_all = |fast_path| {
        let grammar = Grammar::read("S -> [ S ] | A | B; A -> x; B -> x").unwrap();
        let parser = Parser::builder(&grammar)
            .fast_path(fast_path)
            .build()
            .unwrap();
        let text = format!("{}x{}", "[".repeat(DEPTH), "]".repeat(DEPTH));
        let forest = parser.parse(&text).unwrap();
        let all: Vec<_> = forest.derivations().map(Result::unwrap).collect();
        assert!(forest.count().unwrap() == 2 && all.len() == 2 && all[0] != all[1]);
        assert!(forest.best().unwrap().map(Result::unwrap).eq(all.clone()));
        assert!(forest.listing().nth(&1.into()).unwrap().as_ref() == Some(&all[1]));
        assert_eq!(forest.ambiguities()[0].span().range(), DEPTH..DEPTH + 1);
        assert_eq!(forest.prioritized().unwrap().count().unwrap(), 2);
        let height = |_: &_, below: Vec<usize>| 1 + below.into_iter().max().unwrap();
        assert_eq!(forest.fold(|_| 0, height, |_, a, _| a).unwrap(), DEPTH + 2);
        let tree = forest
            .filter(|way| way.name() != "A")
            .unwrap()
            .tree()
            .unwrap();
        assert!(tree == all[1].tree() && tree != all[0].tree());
        assert!(format!("{tree:?} {forest:?} {:?}", all[0]).len() > DEPTH);
    };
    let small_stack = std::thread::Builder::new().stack_size(256 << 10);
    small_stack
        .spawn(move || [true, false].map(read_all))
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn a_long_list_of_choices_is_numbered_in_binary() {
    const LENGTH: usize = 20_000;
    let grammar = Grammar::read("L -> L S ; | ε\nS -> A | B\nA -> x\nB -> x").unwrap();
    let text = "x;".repeat(LENGTH);
    for fast_path in [true, false] {
        // A number for each prefix of the list would take 25 MB.
        let limits = Limits::new().with(Limit::Memory, 16 << 20);
        let parser = Parser::builder(&grammar)
            .fast_path(fast_path)
            .limits(limits)
            .build()
            .unwrap();
        let forest = parser.parse(&text).unwrap();
        assert_eq!(
            forest.count().unwrap().to_string(),
            (BigUint::from(1u8) << LENGTH).to_string()
        );
        let index: Natural = ((BigUint::from(1u8) << 15_000u32) + 5u8)
            .to_string()
            .parse()
            .unwrap();
        let tree = forest.listing().nth(&index).unwrap().unwrap().tree();
        let set_bits = tree.root().descendants().filter(|node| node.name() == "B");
        assert_eq!(
            set_bits
                .map(|node| node.span().start() / 2)
                .collect::<Vec<_>>(),
            [0, 2, 15_000]
        );
        assert_eq!(forest.ambiguities().len(), LENGTH);
    }
}

#[test]
fn a_seed_always_gives_the_same_samples() {
    let (parser, text) = (parser("S -> SS | b"), "b".repeat(50));
    let forest = parser.parse(&text).unwrap();
    let draw = |seed| {
        forest
            .listing()
            .samples(seed)
            .unwrap()
            .map(Result::unwrap)
            .take(3)
            .collect::<Vec<_>>()
    };
    assert_eq!(draw(1), draw(1));
    assert_ne!(draw(1), draw(2));
}

#[test]
fn only_an_input_that_reaches_a_loop_has_an_infinite_count() {
    let parser = parser("S -> a | b A; A -> B | c; B -> A");
    assert_eq!(parser.parse("a").unwrap().count().unwrap(), 1);
    let forest = parser.parse("bc").unwrap();
    assert!(forest.count().unwrap().is_infinite());
    let [only] = &forest.loops()[..] else {
        panic!("one loop")
    };
    assert_eq!(
        (only.span().range(), only.rules()),
        (1..2, &[3, 5].map(RuleId::new)[..])
    );
    assert_eq!(listed(&forest, 0), [[2, 4]]);
    assert_eq!(listed(&forest, 1), [vec![2, 3, 5, 4], vec![2, 4]]);
}

#[test]
fn a_tree_whose_stack_repeats_is_still_listed() {
    let parser = parser("S -> ABC; A -> aS | ε; B -> BC | b; C -> Bc | ε");
    assert!(listed(&parser.parse("bbc").unwrap(), 0).contains(&vec![1, 6, 5, 5, 3]));
}

#[test]
fn precedence_hides_no_loop() {
    let grammar = Grammar::read("%right 'a'\nS -> A | 'a'\nA -> A S A %prec 'a' | ε").unwrap();
    let parser = Parser::builder(&grammar)
        .kind(TableKind::Lr0)
        .build()
        .unwrap();
    let forest = parser.parse("a").unwrap();
    assert_eq!(listed(&forest, 0), [[2]]);
    assert_eq!(forest.listing().count().unwrap(), 1);
}

#[test]
fn listing_enters_no_dead_end_of_a_dense_loop() {
    // Only N0 leaves the loop, so each of the 29! paths that start elsewhere from it is a dead end.
    let others = (0..30).map(|to| format!("N{to} | ")).collect::<String>();
    let parser = parser(&numbered_rules(30, |from| {
        others.clone() + if from == 0 { "'x'" } else { "'y'" }
    }));
    let forest = parser.parse("x").unwrap();
    assert_eq!(listed(&forest, 0), [[31]]);
    assert_eq!(forest.listing().count().unwrap(), 1);
}

#[test]
fn a_dense_loop_is_listed_but_too_dear_to_count() {
    let others = (0..30).map(|to| format!("N{to} | ")).collect::<String>();
    let parser = tightly_limited(&numbered_rules(30, |_| others.clone() + "'x'"));
    let forest = parser.parse("x").unwrap();
    assert_eq!(
        forest.derivations().map(Result::unwrap).take(100).count(),
        100
    );
    assert!(is_past_expansion(forest.listing().count()));
    assert!(is_past_expansion(forest.listing().samples(1)));
}

#[test]
fn a_long_loop_is_cheap() {
    let last = || "N0 | 'x'".to_owned();
    let parser = parser(&numbered_rules(1000, |n| {
        if n == 999 {
            last()
        } else {
            format!("N{}", n + 1)
        }
    }));
    let forest = parser.parse("x").unwrap();
    assert_eq!(forest.listing().unroll(2).count().unwrap(), 3);
    assert_eq!(
        listed(&forest, 2).iter().map(Vec::len).collect::<Vec<_>>(),
        [3000, 2000, 1000]
    );
}

#[test]
fn trees_and_counts_far_larger_than_their_forest_reach_a_limit() {
    let parser = tightly_limited("S -> S S | ε");
    let forest = parser.parse("").unwrap();
    let mut derivations = forest.listing().unroll(40).iter();
    assert!(is_past_expansion(derivations.next().unwrap()));
    assert!(derivations.next().is_none());
    assert!(is_past_expansion(forest.listing().unroll(40).count()));
    assert!(is_past_expansion(forest.without_loops(u32::MAX)));

    let doubling = numbered_rules(40, |n| format!("N{0} N{0}", n + 1)) + "N40 -> ε | E\nE -> ε";
    let parser = tightly_limited(&doubling);
    let forest = parser.parse("").unwrap();
    assert!(is_past_expansion(forest.count()));
    assert!(forest.loops().is_empty());
}
