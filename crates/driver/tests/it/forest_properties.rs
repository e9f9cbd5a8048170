//! On random grammars, all that is read from a forest agrees with the oracle.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use forkline::{
    Alternative, ErrorKind, Forest, ForestNode, Grammar, RuleId, Span, Symbol, TerminalId, TreeNode,
};

use crate::support::oracle::{Oracle, Stretch, replay};
use crate::support::random::RandomGrammar;
use crate::support::{builder, check_each_setting, counted, numbers, tested, tokens};

/// Calls `test` on the forest of each of the grammar's inputs that is a sentence.
fn each_forest(
    random: &RandomGrammar,
    grammar: &Grammar,
    test: impl Fn(&Forest, &Oracle, &[TerminalId]),
) {
    let parser = builder(grammar).build().unwrap();
    for input in random.inputs(grammar) {
        let oracle = Oracle::new(grammar, &input);
        if oracle.accepts() {
            test(
                &parser.parse_tokens(&tokens(&input)).unwrap(),
                &oracle,
                &input,
            );
        }
    }
}

/// The places of the tokens in a span, as `support::tokens` lays them out.
fn places(span: Span) -> (usize, usize) {
    (span.start() / 2, span.end() / 2)
}

fn stretch(node: ForestNode) -> Stretch {
    let (start, end) = places(node.span());
    (node.symbol(), start, end)
}

fn outline(alternative: &Alternative) -> (RuleId, Vec<Stretch>) {
    let children = alternative.children().iter().copied().map(stretch);
    (alternative.rule(), children.collect())
}

fn reachable(oracle: &Oracle) -> BTreeSet<Stretch> {
    let mut all = oracle.below(oracle.root());
    all.insert(oracle.root());
    all
}

#[test]
fn unrolled_listings_can_be_counted_and_indexed() {
    fn property(random: RandomGrammar) {
        each_forest(&random, &random.grammar(), |forest, oracle, input| {
            for unroll in 0..3 {
                let Some(expected) = counted(oracle.derivations(unroll as usize)) else {
                    break;
                };
                let listing = forest.listing().unroll(unroll);
                let length = expected.len() as u64;
                assert_eq!(
                    listing
                        .iter()
                        .map(Result::unwrap)
                        .map(numbers)
                        .collect::<Vec<_>>(),
                    expected,
                    "{input:?}"
                );
                assert_eq!(listing.count().unwrap(), length, "{input:?}");
                let nth = |index: u64| listing.nth(&index.into()).unwrap().map(numbers);
                assert_eq!(
                    (0..=length).filter_map(nth).collect::<Vec<_>>(),
                    expected,
                    "{input:?}"
                );
                let cut = forest.without_loops(unroll).unwrap();
                assert_eq!(cut.count().unwrap(), length, "{input:?}");
                assert!(
                    cut.derivations()
                        .map(Result::unwrap)
                        .eq(listing.iter().map(Result::unwrap)),
                    "{input:?}"
                );
            }
        });
    }
    check_each_setting(240, property as fn(_));
}

#[test]
fn samples_are_uniform() {
    const EACH: usize = 60;
    fn property(random: RandomGrammar) {
        each_forest(&random, &random.grammar(), |forest, oracle, input| {
            let is_small = |all: &Vec<_>| all.len() <= 6;
            if oracle.count() == Some(1) {
                return;
            }
            let Some(all) = counted(oracle.derivations(1).filter(is_small)) else {
                return;
            };
            let mut seen: BTreeMap<_, usize> = BTreeMap::new();
            let samples = forest
                .listing()
                .unroll(1)
                .samples(input.len() as u64)
                .unwrap();
            for sample in samples.map(Result::unwrap).take(EACH * all.len()) {
                *seen.entry(numbers(sample)).or_default() += 1;
            }
            assert!(seen.keys().eq(BTreeSet::from_iter(&all)), "{input:?}");
            // With five degrees of freedom, chance exceeds this once in 400,000 times.
            let chi_squared: usize = seen.values().map(|times| times.abs_diff(EACH).pow(2)).sum();
            assert!(chi_squared < 34 * EACH, "{input:?}: {seen:?}");
        });
    }
    check_each_setting(200, property as fn(_));
}

#[test]
fn the_best_are_the_heaviest() {
    fn property(random: RandomGrammar) {
        let grammar = random.weighted();
        let weight = |rules: &Vec<usize>| -> f64 {
            let rules = rules
                .iter()
                .map(|&number| grammar.rule(RuleId::new(number)));
            rules.map(|rule| rule.weight().unwrap()).product()
        };
        let is_at_least = |a: f64, b: f64| a >= b * (1.0 - 1e-9);
        each_forest(&random, &grammar, |forest, oracle, input| {
            let Some(mut some) = counted(oracle.derivations(1)) else {
                return;
            };
            let cut = forest.without_loops(1).unwrap();
            let mut ranked: Vec<_> = cut
                .best()
                .unwrap()
                .map(Result::unwrap)
                .map(numbers)
                .collect();
            assert!(
                ranked.is_sorted_by(|a, b| is_at_least(weight(a), weight(b))),
                "{input:?}"
            );
            ranked.sort();
            some.sort();
            assert_eq!(ranked, some, "{input:?}");

            let best = match forest.best() {
                Ok(best) => best.map(Result::unwrap),
                Err(error) => {
                    assert!(error.kind() == ErrorKind::Loop && oracle.count().is_none());
                    return;
                }
            };
            let first: Vec<_> = best.take(12).collect();
            assert_eq!(
                first.len() as u128,
                oracle.count().unwrap_or(12).min(12),
                "{input:?}"
            );
            assert_eq!(
                first.iter().collect::<HashSet<_>>().len(),
                first.len(),
                "{input:?}"
            );
            assert!(
                first.is_sorted_by(|a, b| is_at_least(a.weight(), b.weight())),
                "{input:?}"
            );
            let lightest = first[first.len() - 1].weight();
            let first: Vec<_> = first.into_iter().map(numbers).collect();
            assert!(
                first
                    .iter()
                    .all(|rules| replay(&grammar, rules).unwrap() == input)
            );
            for rules in &some {
                assert!(
                    first.contains(rules) || is_at_least(lightest, weight(rules)),
                    "{input:?}"
                );
            }
        });
    }
    check_each_setting(240, property as fn(_));
}

#[test]
fn nodes_ambiguities_and_loops_are_the_oracles() {
    fn property(random: RandomGrammar) {
        each_forest(&random, &random.grammar(), |forest, oracle, input| {
            let (mut seen, mut pending) = (HashSet::new(), vec![forest.root()]);
            while let Some(node) = pending.pop() {
                let found: Vec<_> = node.alternatives().map(|way| outline(&way)).collect();
                assert_eq!(found, oracle.alternatives(stretch(node)), "{input:?}");
                for alternative in node.alternatives() {
                    pending.extend(
                        alternative
                            .children()
                            .iter()
                            .filter(|child| seen.insert(child.id())),
                    );
                }
            }

            tested();
            let all = reachable(oracle);
            let is_ambiguous = |&&stretch: &&Stretch| oracle.alternatives(stretch).len() > 1;
            let mut found: Vec<_> = forest
                .ambiguities()
                .iter()
                .map(|spot| stretch(spot.node()))
                .collect();
            found.sort();
            assert!(
                found.iter().eq(all.iter().filter(is_ambiguous)),
                "{input:?}"
            );
            assert_eq!(forest.tree().is_ok(), found.is_empty(), "{input:?}");
            for reading in forest
                .ambiguities()
                .iter()
                .flat_map(|spot| spot.readings().take(3))
            {
                let sample = reading.derivation().unwrap().raw_tree();
                let children = sample
                    .root()
                    .children()
                    .map(|child| (child.symbol(), child.span()));
                assert!(
                    children.eq(reading
                        .children()
                        .iter()
                        .map(|child| (child.symbol(), child.span())))
                );
            }

            let mut expected = BTreeSet::new();
            for &above in &all {
                for (rule, children) in oracle.alternatives(above) {
                    let leads_back = |child: Stretch| {
                        (child.1, child.2) == (above.1, above.2)
                            && oracle.below(child).contains(&above)
                    };
                    if children.into_iter().any(leads_back) {
                        expected.insert(((above.1, above.2), rule));
                    }
                }
            }
            let loops = forest.loops();
            let found = loops
                .iter()
                .flat_map(|one| one.rules().iter().map(|&rule| (places(one.span()), rule)));
            assert_eq!(found.collect::<BTreeSet<_>>(), expected, "{input:?}");
        });
    }
    check_each_setting(120, property as fn(_));
}

#[test]
fn a_fold_counts_and_acts_once_on_each_alternative() {
    fn property(random: RandomGrammar) {
        each_forest(&random, &random.grammar(), |forest, oracle, input| {
            let mut seen = HashSet::new();
            let product = |alternative: &Alternative, counts: Vec<u128>| {
                let children: Vec<_> = alternative
                    .children()
                    .iter()
                    .map(|child| child.id())
                    .collect();
                assert!(seen.insert((alternative.node().id(), alternative.rule(), children)));
                counts.iter().product()
            };
            let count = forest.fold(|_| 1, product, |_, one, other| one + other);
            tested();
            let expected = oracle.count().ok_or(ErrorKind::Loop);
            assert_eq!(count.map_err(|error| error.kind()), expected, "{input:?}");
        });
    }
    check_each_setting(300, property as fn(_));
}

#[test]
fn a_filter_leaves_the_trees_that_pass_it() {
    /// Depends on the rule and on where its children end, so it tells splits apart.
    fn passes(rule: RuleId, children: impl Iterator<Item = Span>) -> bool {
        let mix = |hash: usize, span| hash * 3 + places(span).1;
        children.fold(rule.index(), mix) % 7 != 3
    }
    fn property(random: RandomGrammar) {
        each_forest(&random, &random.grammar(), |forest, oracle, input| {
            if counted(oracle.derivations(0)).is_none() {
                return;
            }
            let node_passes = |node: TreeNode| {
                let children = node.children().map(TreeNode::span);
                node.rule().is_none_or(|rule| passes(rule, children))
            };
            let mut expected: Vec<_> = forest.derivations().map(Result::unwrap).collect();
            expected.retain(|one| one.raw_tree().root().descendants().all(node_passes));
            match forest
                .filter(|way| passes(way.rule(), way.children().iter().map(|child| child.span())))
            {
                Ok(left) => {
                    assert_eq!(
                        left.derivations().map(Result::unwrap).collect::<Vec<_>>(),
                        expected,
                        "{input:?}"
                    );
                    assert_eq!(left.count().unwrap(), expected.len() as u64, "{input:?}");
                }
                Err(error) => assert!(error.kind() == ErrorKind::Rejected && expected.is_empty()),
            }
        });
    }
    check_each_setting(300, property as fn(_));
}

#[test]
fn spans_run_from_the_first_token_to_the_last() {
    fn property(random: RandomGrammar) {
        each_forest(&random, &random.grammar(), |forest, _, input| {
            for derivation in forest.derivations().map(Result::unwrap).take(4) {
                assert_eq!(derivation.tokens(), tokens(input));
                let mut before = 0;
                let tree = derivation.raw_tree();
                for node in tree.root().descendants() {
                    let length = node.descendants().filter(|below| below.is_token()).count();
                    let parent_start = node.parent().map_or(0, |parent| parent.span().start());
                    let expected = match length {
                        0 => (2 * before).max(parent_start)..(2 * before).max(parent_start),
                        _ => 2 * before + 1..2 * (before + length),
                    };
                    assert_eq!(node.span().range(), expected, "{input:?}: {tree}");
                    if node.is_token() {
                        assert_eq!(node.symbol(), Symbol::Terminal(input[before]));
                        before += 1;
                    }
                }
                assert_eq!(before, input.len());
                tested();
            }
        });
    }
    check_each_setting(300, property as fn(_));
}
