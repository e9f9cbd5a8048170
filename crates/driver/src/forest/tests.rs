//! With fans and runs, a forest is node for node the one that popping edge by edge stores.

use quickcheck::{Arbitrary, Gen};

use crate::engine::Build;
use crate::generate::Generator;
use crate::support::random::RandomGrammar;
use crate::support::{check, tokens};
use crate::{Forest, Grammar, Lexer, Parser, TableKind, TerminalId};

/// A parser, and its like without fans.
fn parsers(rules: &str, kind: TableKind) -> [Parser; 2] {
    let grammar = Grammar::read(rules).unwrap();
    let builder = Parser::builder(&grammar).kind(kind).lexer(Lexer::Each);
    let parsers = [builder.clone(), builder].map(|builder| builder.build().unwrap());
    let mut engine = parsers[1].run().engine::<Build>();
    engine.turn_off_fans();
    parsers[1].run().release(engine);
    parsers
}

/// Says whether the first has runs.
fn assert_same(forest: &Forest, stored: &Forest) -> bool {
    assert!(stored.sppf.runs.list.is_empty());
    let nodes = stored.sppf.post_order(stored.grammar);
    assert_eq!(forest.sppf.post_order(forest.grammar), nodes);
    let mut has_runs = false;
    for node in nodes {
        let found = forest.sppf.packed_nodes(node);
        let expected = stored.sppf.packed_nodes(node).stored().unwrap();
        assert_eq!(found.iter().collect::<Vec<_>>(), expected);
        let one_by_one = (0..found.len()).map(|way| found.get(way));
        assert_eq!(one_by_one.collect::<Vec<_>>(), expected);
        assert_eq!(forest.span_of(node), stored.span_of(node));
        has_runs |= found.stored().is_none();
    }
    has_runs
}

fn assert_same_parse([parser, storing]: &[Parser; 2], text: &str) -> bool {
    let [ours, theirs] = [parser, storing].map(|parser| parser.recognize(text).ok());
    assert_eq!(ours, theirs, "{text}");
    match (parser.parse(text), storing.parse(text)) {
        (Ok(forest), Ok(stored)) => assert_same(&forest, &stored),
        (ours, theirs) => {
            assert_eq!(
                ours.unwrap_err().rejection(),
                theirs.unwrap_err().rejection()
            );
            false
        }
    }
}

/// The grammar with and without precedence, and each also with terminals that overlap.
fn variants(random: &RandomGrammar) -> impl Iterator<Item = String> {
    let overlapping = |rules: String| [rules.replace("'b'", "'aa'"), rules];
    let rules = [random.text(), random.text_with_precedence()];
    rules.into_iter().flat_map(overlapping)
}

fn sentences(parser: &Parser, length: usize, seed: u64) -> Vec<Vec<TerminalId>> {
    // Precedence can rule out every sentence.
    let Ok(generator) = Generator::new(parser) else {
        return Vec::new();
    };
    let sentences = generator.random(length as _, seed).take(2).flatten();
    let terminals = sentences.map(|one| one.tokens().iter().map(|t| t.terminal()).collect());
    terminals.collect()
}

#[test]
fn fans_change_no_forest() {
    fn property(random: RandomGrammar, seed: u64) {
        for rules in variants(&random) {
            let parsers = parsers(&rules, [TableKind::Lr0, TableKind::Lalr][seed as usize % 2]);
            for sentence in sentences(&parsers[0], 16, seed) {
                let name = |&terminal| parsers[0].grammar().name(terminal);
                assert_same_parse(&parsers, &sentence.iter().map(name).collect::<String>());
            }
        }
    }
    check(100, property as fn(_, _));
}

/// Feeds random tokens to two push parsers, and now and then goes back a few.
fn assert_same_on_a_walk(rules: &str, steps: usize, seed: u64) {
    let (parsers, mut dice) = (
        parsers(rules, TableKind::Lalr),
        Gen::from_size_and_seed(10, seed),
    );
    let [mut push, mut storing] = parsers.each_ref().map(Parser::push);
    let (mut input, mut checkpoints) = (Vec::new(), Vec::new());
    for _ in 0..steps {
        let mut expected = push.expected().unwrap();
        assert_eq!(expected, storing.expected().unwrap());
        if expected.contains(&TerminalId::END) {
            assert_same(&push.forest().unwrap(), &storing.forest().unwrap());
        }
        expected.retain(|&terminal| terminal != TerminalId::END);
        checkpoints.push((push.checkpoint(), storing.checkpoint()));
        match dice.choose(&expected) {
            Some(&next) if u8::arbitrary(&mut dice) % 6 > 0 => {
                input.push(next);
                let token = tokens(&input)[input.len() - 1];
                push.feed(token).unwrap();
                storing.feed(token).unwrap();
            }
            _ => {
                let back = dice.choose(&[1, 2, 4, 6]).unwrap();
                input.truncate(input.len().saturating_sub(*back));
                push.restore(&checkpoints[input.len()].0).unwrap();
                storing.restore(&checkpoints[input.len()].1).unwrap();
                checkpoints.truncate(input.len());
            }
        }
    }
}

#[test]
fn going_back_changes_no_forest() {
    fn property(random: RandomGrammar, seed: u64) {
        assert_same_on_a_walk(&random.text(), 40, seed);
        assert_same_on_a_walk(&random.text_with_precedence(), 40, seed);
    }
    check(60, property as fn(_, _));
}

#[test]
fn going_back_leaves_nothing_in_the_rows() {
    // Which stretches are an A depends on the tokens, so a row that was not cut is wrong.
    let rules = "S -> S S | A S | 'a' | 'b'\nA -> 'a' S | A 'b' A";
    for seed in 0..10 {
        assert_same_on_a_walk(rules, 60, seed);
        assert_same_on_a_walk(&format!("%right 'b'\n{rules}"), 60, seed);
    }
}

#[test]
fn each_kind_of_dense_forest_has_runs_and_is_the_same() {
    let sum = "E -> E '+' E | E '*' E | '(' E ')' | 'n'";
    let nested = format!("{}n", "n+(n*n+n+n*n+n)*n+".repeat(9));
    for (rules, text) in [
        ("S -> SS | b", "b".repeat(6)),
        ("S -> SSS | b", "b".repeat(71)),
        ("S -> SS | b | ε", "b".repeat(20)),
        (sum, nested.clone()),
        (&format!("%left '*'\n{sum}"), nested),
        ("S -> S S | 'a' | 'aa' | 'aaa'", "a".repeat(20)),
        // Each level is reduced once for each terminal, and both go on.
        (
            "%left 'x'\nS -> S S | 'a' | 'aa' | S 'x' S",
            "aaaaaaaaaxaaaxaaaaaaa".into(),
        ),
    ] {
        let parsers = parsers(rules, TableKind::Lalr);
        assert!(assert_same_parse(&parsers, &text), "{rules}");
    }
}

#[test]
fn fans_are_made_anew_after_a_sweep() {
    // The palindrome leaves enough dead nodes for a sweep in the middle of the sum, and X keeps the
    // stack branched, so that the sum's nodes move.
    let rules = "T -> E | X 'z'
        E -> E '+' E | E '*' E | 'n' | P
        P -> 'a' P 'a' | 'a' 'a'
        X -> X 'n' | X '+' | X '*' | X 'a' | ε";
    let sum = "n+n*n+n+".repeat(4);
    let text = format!("{sum}{}+{sum}n", "a".repeat(700));
    for rules in [rules, &format!("%left '*'\n{rules}")] {
        let parsers = parsers(rules, TableKind::Lalr);
        assert!(assert_same_parse(&parsers, &text), "{rules}");
    }
}
