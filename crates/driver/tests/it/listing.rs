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

/// How many steps the listing writes after its first derivation.
fn steps_rewritten(rules: &str, text: &str) -> usize {
    let parser = parser(rules);
    let forest = parser.parse(text).unwrap();
    let (mut all, mut before, mut rewritten) = (forest.derivations(), Vec::new(), 0);
    while let Some(kept) = all.advance().unwrap() {
        let steps = Vec::from_iter(all.current().steps_from(0));
        assert_eq!(steps[..kept], before[..kept]);
        if !before.is_empty() {
            rewritten += steps.len() - kept;
        }
        before = steps;
    }
    rewritten
}

#[test]
fn the_steps_before_the_changed_choice_are_not_written_again() {
    // The second has loops. A rightmost derivation comes to the first item of the list last.
    for item in ["S -> SS | b", "S -> SS | S | b"] {
        let rules = format!("L -> L ! | S; {item}");
        let steps = |more| steps_rewritten(&rules, &("bbbbbb".to_owned() + &"!".repeat(more)));
        assert!(steps(1) > 0);
        assert_eq!(steps(1), steps(100), "{rules}");
    }
}
