//! A listing makes each derivation from the one before.

use crate::support::parser;

#[test]
fn long_listings_are_those_of_unranking() {
    let cases = [
        ("E -> E+E | E*E | (E) | n", "n+(n*n+n)*(n+n)+((n))*n+n", 0),
        ("L -> L ! S | S; S -> SS | b", "bbb!b!bbbb!bb!b!b!bbb!bb", 0),
        ("S -> SSS | SS | b", &"b".repeat(60), 0),
        ("S -> SS | A | b; A -> S | B; B -> A | b", "bbb", 1),
        ("S -> SS | b | ε", "bb", 2),
    ];
    for (rules, text, unroll) in cases {
        let parser = parser(rules);
        let forest = parser.parse(text).unwrap();
        let listing = forest.listing().unroll(unroll);
        let mut all = listing.iter();
        for index in 0..2_000 {
            let expected = listing.nth(&index.into()).unwrap();
            assert_eq!(all.next().transpose().unwrap(), expected, "{rules}");
        }
    }
}

/// The steps that a listing writes anew for each derivation, on average.
fn steps_rewritten(rules: &str, text: &str) -> usize {
    const LISTED: usize = 5_000;
    let parser = parser(rules);
    let forest = parser.parse(text).unwrap();
    let (mut all, mut before, mut rewritten) = (forest.derivations(), Vec::new(), 0);
    for _ in 0..LISTED {
        let kept = all.advance().unwrap().unwrap();
        let steps = Vec::from_iter(all.current().steps_from(0));
        assert_eq!(steps[..kept], before[..kept]);
        rewritten += steps.len() - kept;
        before = steps;
    }
    rewritten / LISTED
}

#[test]
fn a_longer_input_rewrites_no_more_steps() {
    for (rules, first, more) in [
        ("E -> E+E | E*E | n", "n", "+n"),
        ("S -> SS | b | ε", "b", "b"),
    ] {
        let steps = |size| steps_rewritten(rules, &(first.to_owned() + &more.repeat(size)));
        let (short, long) = (steps(15), steps(60));
        assert!(long <= short + 1, "{rules}: {short}, then {long}");
    }
}
