//! Inputs too long for the naive reference. The general path alone stands in for it, since only
//! long inputs make the hybrid pause, stack segments and sweep.

use forkline::generate::Generator;
use forkline::{Forest, Grammar, Limit, Limits, Parser, Span, TableKind, Token};

use crate::support::random::RandomGrammar;
use crate::support::{check, numbers, parser};

/// The count, and the names and spans in the first few trees.
fn outline(forest: &Forest<'_>) -> (String, Vec<(String, Span)>) {
    let mut nodes = Vec::new();
    let count = forest.count().unwrap();
    // A loop's trees can be past the limit on expansion.
    for derivation in forest
        .derivations()
        .take(if count.is_infinite() { 0 } else { 3 })
    {
        let tree = derivation.unwrap().raw_tree();
        nodes.extend(
            tree.root()
                .descendants()
                .map(|node| (node.name().to_owned(), node.span())),
        );
    }
    (count.to_string(), nodes)
}

fn assert_paths_agree(grammar: &Grammar, kind: TableKind, tokens: &[Token]) {
    let [hybrid, general] = [true, false].map(|fast_path| {
        let parser = Parser::builder(grammar)
            .kind(kind)
            .fast_path(fast_path)
            .build()
            .unwrap();
        let parsed = parser.parse_tokens(tokens).map(|forest| outline(&forest));
        assert_eq!(parser.recognize_tokens(tokens).is_ok(), parsed.is_ok());
        parsed.map_err(|error| error.rejection().unwrap().clone())
    });
    assert_eq!(hybrid, general, "{kind:?}");
}

#[test]
fn the_paths_agree_on_long_sentences_of_random_grammars() {
    fn property(random: RandomGrammar, seed: u64) {
        for grammar in [random.grammar(), random.with_precedence()] {
            let parser = Parser::new(&grammar).unwrap();
            // Precedence can rule out every sentence.
            let Ok(generator) = Generator::new(&parser) else {
                continue;
            };
            let Some(Ok(sentence)) = generator.random(30, seed).next() else {
                continue;
            };
            let tokens = sentence.tokens();
            for kind in [TableKind::Lr0, TableKind::Lalr] {
                assert_paths_agree(&grammar, kind, tokens);
                assert_paths_agree(&grammar, kind, &tokens[tokens.len() / 3..]);
            }
        }
    }
    check(25, property as fn(_, _));
}

#[test]
fn the_paths_agree_where_forks_go_on_for_hundreds_of_tokens() {
    fn property(random: RandomGrammar, seed: u64) {
        for grammar in [random.grammar(), random.with_precedence()] {
            let parser = Parser::new(&grammar).unwrap();
            let Ok(generator) = Generator::new(&parser) else {
                continue;
            };
            let sentence = |length| generator.random(length, seed).next()?.ok();
            // Dense forests would take too long.
            let is_sparse = |tokens: &[Token]| {
                let parsed = parser.parse_tokens(tokens).unwrap();
                parsed.stats().edge_visits() < 200 && !parsed.count().unwrap().is_infinite()
            };
            if sentence(30).is_some_and(|short| is_sparse(short.tokens()))
                && let Some(long) = sentence(300)
            {
                for kind in [TableKind::Lr0, TableKind::Lalr] {
                    assert_paths_agree(&grammar, kind, long.tokens());
                    assert_paths_agree(
                        &grammar,
                        kind,
                        &long.tokens()[..long.tokens().len() * 2 / 3],
                    );
                }
            }
        }
    }
    check(25, property as fn(_, _));
}

#[test]
fn the_paths_agree_on_thousands_of_tokens_with_nested_forks() {
    // Which of A and B stood before a bracket is only known after it, and P is ambiguous.
    let rules = "L -> L I | ε; I -> A ( L ) y | B ( L ) z | P; A -> a; B -> a; P -> p | p p";
    let grammar = Grammar::read(rules).unwrap();
    let parser = Parser::new(&grammar).unwrap();
    let generator = Generator::new(&parser).unwrap();
    for sentence in generator.random(5_000, 1).take(2) {
        assert_paths_agree(&grammar, TableKind::Lalr, sentence.unwrap().tokens());
    }
}

#[test]
fn dead_nodes_are_swept_out_while_the_stack_stays_branched() {
    let parser = parser("T -> A S y | B S z; A -> x; B -> x; S -> aSa | bSb | ε");
    let text = format!("x{}z", "a".repeat(1_400));
    let stats = parser
        .run()
        .limits(Limits::new().with(Limit::Memory, 3 << 20))
        .recognize(&text)
        .unwrap();
    // An edge takes 12 bytes, so all of them together would not have fitted.
    assert!(stats.stack_edges() * 12 > 3 << 20);
    let forest = parser.parse(&text).unwrap();
    let derivations: Vec<_> = forest
        .derivations()
        .map(Result::unwrap)
        .map(numbers)
        .collect();
    assert_eq!(derivations, [[&[2][..], &[5; 700], &[7, 4]].concat()]);
}
