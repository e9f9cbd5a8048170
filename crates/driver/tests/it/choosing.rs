//! Finding ambiguities, and choosing among readings by filter, priority and weight.

use forkline::{
    Alternative, Derivation, ErrorKind, Forest, ForestNode, Grammar, Lexer, Limit, Limits, Parser,
};

use crate::support::random::words;
use crate::support::{numbers, parser, tokens};

/// Its choices all lie inside a repetition.
const RUNS: &str = r#"
start: (one | two | other)*
one: "x"
two: "x" "x"
other: "y"
%ignore " "
"#;

fn names(children: &[ForestNode]) -> String {
    children
        .iter()
        .map(|child| child.name())
        .collect::<Vec<_>>()
        .join(" ")
}

fn readings(node: ForestNode) -> Vec<String> {
    let mut readings: Vec<_> = node
        .alternatives()
        .map(|way| names(way.children()))
        .collect();
    readings.sort();
    readings
}

fn trees(forest: &Forest) -> Vec<String> {
    let mut trees: Vec<_> = forest
        .derivations()
        .map(Result::unwrap)
        .map(|one| one.tree().to_string())
        .collect();
    trees.sort();
    trees
}

#[test]
fn choices_inside_a_repetition_belong_to_the_written_node() {
    let parser = parser(RUNS);
    let forest = parser.parse("y xxx y").unwrap();
    let [ambiguity] = forest.ambiguities()[..] else {
        panic!("one ambiguity")
    };
    assert_eq!(ambiguity.node(), forest.root());
    assert_eq!(
        readings(forest.root()),
        [
            "other one one one other",
            "other one two other",
            "other two one other"
        ]
    );
    let samples = ambiguity.readings().map(|way| way.derivation().unwrap());
    assert!(samples.eq(forest.derivations().map(Result::unwrap)));
    let count = forest.fold(
        |_| 1,
        |_, counts| counts.iter().product(),
        |_, a, b: u32| a + b,
    );
    assert_eq!(count.unwrap(), 3);
}

#[test]
fn disputes_split_one_ambiguity_into_its_spots() {
    let (parser, text) = (parser(RUNS), "y xx y ".repeat(80));
    let forest = parser.parse(&text).unwrap();
    assert_eq!(
        forest.count().unwrap().to_string(),
        (1u128 << 80).to_string()
    );
    let disputes: Vec<_> = forest.ambiguities()[0].disputes().collect();
    assert_eq!(disputes.len(), 80);
    for (number, dispute) in disputes.iter().enumerate() {
        assert_eq!(dispute.span().range(), 7 * number + 2..7 * number + 4);
        let mut sides: Vec<_> = dispute.sides().map(names).collect();
        sides.sort();
        assert_eq!(sides, ["one one", "two"]);
    }
}

#[test]
fn a_repetition_of_something_empty_shows_one_round() {
    let parser = parser("start: \"x\" nothing*\nnothing:\n");
    let forest = parser.parse("x").unwrap();
    assert!(forest.count().unwrap().is_infinite());
    assert_eq!(forest.tree().unwrap_err().kind(), ErrorKind::Ambiguous);
    let readings = readings(forest.root());
    assert!(readings.len() <= 3 && readings.starts_with(&["x".into(), "x nothing".into()]));
    let mut disputes = forest.ambiguities()[0].disputes().peekable();
    assert!(disputes.peek().is_some() && disputes.all(|dispute| dispute.span().range() == (1..1)));
    let error = forest.fold(|_| (), |_, _| (), |_, (), ()| ()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Loop);
    assert!(
        error.to_string().starts_with("line 1, column 2: "),
        "{error}"
    );
}

#[test]
fn tokenisations_that_end_apart_share_one_root() {
    let grammar =
        Grammar::read("start: BARE | PADDED\nBARE: \"x\"\nPADDED: \"x \"\n%ignore \" \"\n")
            .unwrap();
    let parser = Parser::builder(&grammar)
        .lexer(Lexer::Each)
        .build()
        .unwrap();
    let forest = parser.parse("x ").unwrap();
    assert_eq!(forest.count().unwrap(), 2);
    assert_eq!(readings(forest.root()), ["BARE", "PADDED"]);
    let [ambiguity] = forest.ambiguities()[..] else {
        panic!("one ambiguity")
    };
    assert_eq!(
        (ambiguity.name(), ambiguity.span().range()),
        ("start", 0..2)
    );
    assert!(
        ambiguity
            .readings()
            .map(|way| way.derivation().unwrap())
            .eq(forest.derivations().map(Result::unwrap))
    );
    let bare = forest
        .filter(|way| way.children()[0].name() == "BARE")
        .unwrap();
    assert_eq!(bare.tree().unwrap().to_string(), "(start x)");
}

#[test]
fn a_filter_can_reject_one_spelling_of_a_repetition() {
    let parser = parser(RUNS);
    let forest = parser.parse("xxxx").unwrap();
    let kept = forest
        .filter(|way| way.name() != "start" || way.children().len() == 3)
        .unwrap();
    assert_eq!(
        trees(&kept),
        [
            "(start (one) (one) (two))",
            "(start (one) (two) (one))",
            "(start (two) (one) (one))"
        ]
    );
}

#[test]
fn what_a_filter_rejects_below_does_not_multiply_alternatives_above() {
    let limits = Limits::new().with(Limit::Expansion, 1000);
    let parser = Parser::builder(&Grammar::read(RUNS).unwrap())
        .limits(limits)
        .build()
        .unwrap();
    let text = "xx y ".repeat(80);
    let forest = parser.parse(&text).unwrap();
    assert_eq!(
        forest
            .filter(|way| way.name() != "one")
            .unwrap()
            .count()
            .unwrap(),
        1
    );
    assert_eq!(
        forest.filter(|_| true).unwrap_err().kind(),
        ErrorKind::Limit
    );
    let folded = forest.fold(|_| (), |_, _| (), |_, (), ()| ());
    assert_eq!(folded.unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_fold_clones_no_value_that_is_not_shared() {
    struct Unique(usize);
    impl Clone for Unique {
        fn clone(&self) -> Self {
            panic!("cloned")
        }
    }
    let parser = parser("L -> L x | ε");
    let sum = |_: &Alternative, parts: Vec<Unique>| Unique(parts.iter().map(|part| part.0).sum());
    let forest = parser.parse("xxxx").unwrap();
    assert_eq!(
        forest.fold(|_| Unique(1), sum, |_, one, _| one).unwrap().0,
        4
    );
}

#[test]
fn lark_priorities_add_up_over_a_tree() {
    let with = |one: i32, two: i32| {
        let parser = parser(&format!(
            "start: (one | two)+\none.{one}: \"x\"\ntwo.{two}: \"x\" \"x\"\n"
        ));
        let forest = parser.parse("xxx").unwrap();
        assert_eq!(forest.count().unwrap(), 3);
        trees(&forest.prioritized().unwrap())
    };
    assert_eq!(with(2, 3), ["(start (one) (one) (one))"]);
    assert_eq!(with(1, 3), ["(start (one) (two))", "(start (two) (one))"]);
    assert_eq!(with(1, 2).len(), 3);
}

#[test]
fn dprec_compares_only_the_rules_that_meet() {
    let kept = |rules: &str| {
        let parser = parser(&format!("%%\n{rules}\na: 'x' %dprec 9;\nb: 'x';\n"));
        let forest = parser.parse("x").unwrap().prioritized().unwrap();
        forest
            .derivations()
            .map(Result::unwrap)
            .map(numbers)
            .collect::<Vec<_>>()
    };
    assert_eq!(kept("s: a %dprec 1 | b %dprec 2;"), [[2, 4]]);
    assert_eq!(kept("s: a %dprec 1 | b;"), [[1, 3], [2, 4]]);
    assert_eq!(kept("s: s %dprec 3 | a %dprec 2 | b %dprec 1;"), [[2, 4]]);
}

#[test]
fn weights_are_told_apart_long_after_they_underflow() {
    let parser = parser("L -> L S | S\nS -> A [0.001] | B [0.002]\nA -> 'x'\nB -> 'x'");
    let text = "x ".repeat(500);
    let forest = parser.parse(&text).unwrap();
    let best: Vec<_> = forest.best().unwrap().map(Result::unwrap).take(2).collect();
    assert_eq!(best[0].weight(), 0.0);
    assert!((best[0].log_weight() - 500.0 * 0.002f64.ln()).abs() < 1e-6);
    assert!((best[0].log_weight() - best[1].log_weight() - 2f64.ln()).abs() < 1e-6);
}

#[test]
fn loops_that_lose_keep_or_gain_weight() {
    let best = |there: f64, back: f64| {
        let parser = parser(&format!("S -> A [{there}] | 'x' [0.5]\nA -> S [{back}]"));
        let forest = parser.parse("x").unwrap();
        let best = forest.best().map_err(|error| error.kind())?;
        Ok(best
            .map(Result::unwrap)
            .take(3)
            .map(numbers)
            .collect::<Vec<_>>())
    };
    let rounds = Ok(vec![vec![2], vec![1, 3, 2], vec![1, 3, 1, 3, 2]]);
    for (there, back) in [(4.0, 0.1), (1.0, 1.0), (10.0, 0.1), (0.0, 9.0)] {
        assert_eq!(best(there, back), rounds, "{there} × {back}");
    }
    assert_eq!(best(4.0, 0.26), Err(ErrorKind::Loop));
}

#[test]
fn every_view_of_ambiguous_repetitions_agrees_with_the_listing() {
    let items = "a: \"x\" | \"x\" \"y\"\nb: \"y\"+ | \"x\" b?\nc: [\"y\"]\n";
    for body in [
        "(a | b)*",
        "a* b* a?",
        "(a b?)+ c",
        "c (a | b)~1..3 c",
        "(a | c)* b",
        "(c c | b)+",
    ] {
        let parser = parser(&format!("start: {body}\n{items}"));
        let terminals: Vec<_> = parser.grammar().terminals().skip(1).collect();
        for word in words(&terminals, 4) {
            let Ok(whole) = parser.parse_tokens(&tokens(&word)) else {
                continue;
            };
            let case = format!("{body} on {word:?}");
            assert_eq!(
                whole.is_ambiguous(),
                !whole.ambiguities().is_empty(),
                "{case}"
            );
            for ambiguity in whole.ambiguities() {
                assert!(ambiguity.readings().nth(1).is_some(), "{case}");
                assert!(ambiguity.disputes().next().is_some(), "{case}");
                for dispute in ambiguity.disputes() {
                    let sides: Vec<_> = dispute.sides().collect();
                    assert!(sides.iter().any(|side| *side != sides[0]), "{case}");
                }
            }

            let forest = whole.without_loops(0).unwrap();
            let count = forest.fold(
                |_| 1,
                |_, counts| counts.iter().product(),
                |_, a, b: u64| a + b,
            );
            assert_eq!(forest.count().unwrap(), count.unwrap(), "{case}");
            let is_odd = |one: &Derivation| one.raw_tree().root().children().len() % 2 == 1;
            let expected: Vec<_> = whole
                .derivations()
                .map(Result::unwrap)
                .filter(is_odd)
                .collect();
            let odd = whole.filter(|way| way.name() != "start" || way.children().len() % 2 == 1);
            let found: Vec<_> = odd
                .iter()
                .flat_map(|forest| forest.derivations().map(Result::unwrap))
                .collect();
            assert!(
                found.len() == expected.len() && found.iter().all(|one| expected.contains(one)),
                "{case}"
            );
        }
    }
}
