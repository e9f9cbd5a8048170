use forkline_table::{Grammar, Limits};
use num_bigint::BigUint;

use super::*;
use crate::{Forest, Parser};

fn with_forest(rules: &str, text: &str, test: impl FnOnce(&Forest)) {
    let parser = Parser::new(&Grammar::read(rules).unwrap()).unwrap();
    test(&parser.parse(text).unwrap());
}

fn plan<'f>(forest: &'f Forest, keep: Keep, limits: Limits) -> Option<Modular<'f>> {
    Modular::new(&forest.sppf, forest.graph(), keep, limits)
}

/// Each vertex's count, straight from the definition.
fn plain_counts(forest: &Forest) -> Vec<BigUint> {
    let graph = forest.graph();
    let mut counts = vec![BigUint::from(1u8); graph.uses.len()];
    for &vertex in &graph.order {
        let children = graph.packed(&forest.sppf, vertex).iter();
        let children = children.map(|packed| graph.children(packed));
        let products = children.map(|[a, b]| &counts[a.index()] * &counts[b.index()]);
        counts[vertex.index()] = products.sum();
    }
    counts
}

#[test]
fn each_set_of_instructions_gives_every_plain_count() {
    // Each `b` of the last has 4096 readings, so it takes several passes.
    let cases = [
        ("S -> SS | b", "b".repeat(70)),
        ("S -> SSS | SS | b", "b".repeat(50)),
        (
            "E -> E+E | E*E | (E) | n",
            "n+n*n*(n+n+n)+".repeat(15) + "n",
        ),
        ("S -> SS | aSa | A; A -> a | ab | b", "aab".repeat(20)),
        (
            "S -> SS | bAAA; A -> BBBB; B -> C | ε; C -> ε",
            "b".repeat(90),
        ),
    ];
    for (rules, text) in cases {
        with_forest(rules, &text, |forest| {
            let (sppf, graph, expected) = (&forest.sppf, forest.graph(), plain_counts(forest));
            for vectors in [Vectors::PORTABLE, Vectors::widest()] {
                // One tokenisation never needs the order to fall back on.
                let order = order::in_bands(sppf, graph);
                let mut modular = Modular::first_pass(sppf, graph, order, vectors).unwrap();
                modular.cutoff = modular.bound(Vertex::of(sppf.root()));
                modular.find_wanted(Keep::All);
                assert_eq!(modular.wanted.len(), graph.order.len());
                let bounds = modular.bounds.clone();
                for (vertex, count) in modular.into_counts() {
                    let expected = &expected[vertex.index()];
                    assert_eq!(count.to_string(), expected.to_string(), "{rules}");
                    let (bits, bound) = (expected.bits(), bounds[vertex.index()].bits());
                    assert!(
                        (bits..bits + bits / 16 + 3).contains(&bound.into()),
                        "{rules}"
                    );
                }
            }
        });
    }
}

#[test]
fn a_parent_before_its_child_is_noticed() {
    with_forest("S -> SS | b", "bbbbb", |forest| {
        let mut order = forest.graph().order.clone();
        order.rotate_right(1);
        let pass = Modular::first_pass(&forest.sppf, forest.graph(), order, Vectors::widest());
        assert!(pass.is_none());
    });
}

#[test]
fn a_dense_forest_needs_one_long_number() {
    for rules in [
        "S -> SS | b",
        "S -> SS | bAAA; A -> BBBB; B -> C | ε; C -> ε",
    ] {
        with_forest(rules, &"b".repeat(100), |forest| {
            let modular = plan(forest, Keep::Total, Limits::new()).unwrap();
            assert_eq!(modular.wanted, [Vertex::of(forest.sppf.root())]);
        });
    }
}

#[test]
fn a_list_of_dense_stretches_takes_the_primes_of_one() {
    let text = vec!["b".repeat(80); 12].join("!");
    with_forest("L -> L ! S | S; S -> SS | b", &text, |forest| {
        let modular = plan(forest, Keep::Total, Limits::new()).unwrap();
        // Only the list's own nodes are left, three at most for each stretch.
        assert!((1..=36).contains(&modular.uncovered().count()));
        assert_eq!(modular.cutoff.primes(), LANES);
        let expected = &plain_counts(forest)[Vertex::of(forest.sppf.root()).index()];
        assert_eq!(forest.count().unwrap().to_string(), expected.to_string());
    });
}

#[test]
fn the_search_for_the_order_passes_over_most_packed_nodes() {
    with_forest("S -> SS | b", &"b".repeat(300), |forest| {
        let counted = forest.graph().uses.iter().filter(|&&uses| uses != u32::MAX);
        let counted: u64 = counted.map(|&uses| u64::from(uses)).sum();
        assert!(counted < forest.sppf.alternatives() / 10);
    });
}

#[test]
fn a_sparse_forest_is_left_to_plain_arithmetic() {
    let text = vec!["bbbbb"; 200].join("!");
    with_forest("L -> L ! S | S; S -> SS | b", &text, |forest| {
        assert!(plan(forest, Keep::Total, Limits::new()).is_none());
    });
}

#[test]
fn the_residues_keep_to_the_limit_on_memory() {
    with_forest("S -> SS | b", &"b".repeat(100), |forest| {
        let vertices = forest.graph().uses.len() as u64;
        let within = |each| Limits::new().with(Limit::Memory, each * vertices);
        let fits = |keep, each| plan(forest, keep, within(each)).is_some();
        assert!(!fits(Keep::Total, 128) && fits(Keep::Total, 150));
        assert!(!fits(Keep::All, 150) && fits(Keep::All, 250));
    });
}
