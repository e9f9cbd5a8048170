//! Feeding tokens one at a time, completion, and the stack graph.

mod completion;

use std::sync::atomic::{AtomicBool, Ordering};

use forkline::generate::Generator;
use forkline::{Action, ErrorKind, Forest, Grammar, Parser, TerminalId, Token};
use rand_core::{RngCore, SeedableRng};
use rand_pcg::Pcg64;

use crate::support::oracle::Oracle;
use crate::support::random::RandomGrammar;
use crate::support::{builder, check_each_setting, counted, numbers, parser, tested, tokens};

#[test]
fn one_push_parser_that_goes_back_agrees_with_fresh_parses() {
    fn property(random: RandomGrammar) {
        let grammar = random.grammar();
        let parser = builder(&grammar).build().unwrap();
        let mut push = parser.push();
        let mut held: Vec<Token> = Vec::new();
        let mut checkpoints = vec![push.checkpoint()];
        for input in random.inputs(&grammar) {
            let tokens = tokens(&input);
            let shared = held.iter().zip(&tokens).take_while(|(a, b)| a == b).count();
            push.restore(&checkpoints[shared]).unwrap();
            held.truncate(shared);
            checkpoints.truncate(shared + 1);
            for &token in &tokens[shared..] {
                let is_expected = push.expected().unwrap().contains(&token.terminal());
                assert_eq!(push.feed(token).is_ok(), is_expected, "{input:?}");
                if !is_expected {
                    break;
                }
                held.push(token);
                checkpoints.push(push.checkpoint());
            }
            if let Some(rejection) = Oracle::new(&grammar, &input).rejection() {
                assert_eq!(
                    (held.len(), push.expected().unwrap()),
                    rejection,
                    "{input:?}"
                );
                continue;
            }
            assert!(push.is_complete().unwrap());
            tested();
            let (pushed, whole) = (
                push.forest().unwrap(),
                parser.parse_tokens(&tokens).unwrap(),
            );
            assert_eq!(
                pushed.count().unwrap().to_string(),
                whole.count().unwrap().to_string()
            );
            assert!(
                pushed
                    .derivations()
                    .map(Result::unwrap)
                    .take(20)
                    .map(numbers)
                    .eq(whole
                        .derivations()
                        .map(Result::unwrap)
                        .take(20)
                        .map(numbers))
            );
        }
    }
    check_each_setting(200, property as fn(_));
}

/// Checkpoints come and go, so the parse changes between the paths, and goes back onto frames.
#[test]
fn a_push_parser_that_keeps_few_checkpoints_agrees_with_a_whole_parse() {
    fn property(random: RandomGrammar, seed: u64) {
        for rules in [random.text(), random.text_with_precedence()] {
            let parser = builder(&Grammar::read(&rules).unwrap()).build().unwrap();
            let generator = Generator::new(&parser).ok();
            let sentence = generator.and_then(|it| it.random(24, seed).next()?.ok());
            let Some(sentence) = counted(sentence) else {
                continue;
            };
            let input = Vec::from_iter(sentence.tokens().iter().map(|token| token.terminal()));
            let (tokens, mut dice) = (tokens(&input), Pcg64::seed_from_u64(seed));
            let mut push = parser.push();
            for &token in &tokens {
                match dice.next_u32() % 6 {
                    0 => assert!(push.expected().unwrap().contains(&token.terminal())),
                    1 => assert_eq!(push.forest().is_ok(), push.is_complete().unwrap()),
                    2 => {
                        let here = push.checkpoint();
                        for _ in 0..6 {
                            let other = tokens[dice.next_u32() as usize % tokens.len()];
                            let is_expected = push.expected().unwrap().contains(&other.terminal());
                            let other = Token::new(other.terminal(), token.span());
                            assert_eq!(push.feed(other).is_ok(), is_expected);
                        }
                        push.restore(&here).unwrap();
                    }
                    _ => {}
                }
                push.feed(token).unwrap();
            }
            let outline = |forest: Forest| {
                let count = forest.count().unwrap();
                let most = if count.is_infinite() { 0 } else { 10 };
                let trees = forest.derivations().take(most).map(|found| {
                    let tree = found.unwrap().raw_tree();
                    Vec::from_iter(tree.root().descendants().map(|it| (it.symbol(), it.span())))
                });
                (count.to_string(), Vec::from_iter(trees))
            };
            let whole = outline(parser.parse_tokens(&tokens).unwrap());
            assert_eq!(outline(push.forest().unwrap()), whole, "{rules}");
            assert_eq!(outline(push.into_forest().unwrap()), whole, "{rules}");
        }
    }
    check_each_setting(280, property as fn(_, _));
}

#[test]
fn a_push_parser_leaves_the_deterministic_path_only_while_a_checkpoint_exists() {
    let parser = parser("L -> L a | a");
    let a = Token::new(TerminalId::new(1), 0..1);
    let mut push = parser.push();
    (0..1_000).for_each(|_| push.feed(a).unwrap());
    let checkpoint = push.checkpoint();
    (0..10).for_each(|_| push.feed(a).unwrap());
    drop(checkpoint);
    (0..1_000).for_each(|_| push.feed(a).unwrap());
    // A reduction and a shift for each of those ten, and a reduction at the end.
    assert_eq!(
        push.into_forest().unwrap().stats().general_steps(),
        2 * 10 + 1
    );
}

#[test]
fn a_push_parser_takes_no_token_while_it_is_cancelled() {
    let (parser, cancelled) = (parser("L -> L a | a"), AtomicBool::new(false));
    let a = Token::new(TerminalId::new(1), 0..1);
    let mut push = parser.run().cancel_on(&cancelled).push();
    push.feed(a).unwrap();
    cancelled.store(true, Ordering::Relaxed);
    for _ in 0..2 {
        assert_eq!(push.feed(a).unwrap_err().kind(), ErrorKind::Cancelled);
    }
    cancelled.store(false, Ordering::Relaxed);
    push.feed(a).unwrap();
    let forest = push.into_forest().unwrap();
    assert_eq!(
        numbers(forest.derivations().next().unwrap().unwrap()),
        [1, 2]
    );
}

#[test]
fn a_checkpoint_off_the_way_is_refused() {
    let parser = parser("S -> a S | ε");
    let a = Token::new(TerminalId::new(1), 0..1);
    let mut push = parser.push();
    let start = push.checkpoint();
    push.feed(a).unwrap();
    let abandoned = push.checkpoint();
    push.restore(&start).unwrap();
    push.feed(a).unwrap();
    assert_eq!(
        push.restore(&abandoned).unwrap_err().kind(),
        ErrorKind::Argument
    );
    assert_eq!(
        parser.push().restore(&start).unwrap_err().kind(),
        ErrorKind::Argument
    );
}

#[test]
fn an_unfinished_input_has_no_forest_yet() {
    let parser = parser("S -> a b");
    let mut push = parser.push();
    push.feed(Token::new(TerminalId::new(1), 0..1)).unwrap();
    assert!(!push.is_complete().unwrap());
    assert_eq!(push.forest().unwrap_err().kind(), ErrorKind::Rejected);
    push.feed(Token::new(TerminalId::new(2), 1..2)).unwrap();
    assert_eq!(push.forest().unwrap().count().unwrap().to_string(), "1");
}

#[test]
fn completion_knows_whole_and_unfinished_tokens() {
    let grammar = Grammar::read(crate::recovery::JSON).unwrap();
    let parser = Parser::new(&grammar).unwrap();
    let complete = |prefix| {
        let completion = parser.complete(prefix).unwrap();
        let mut names: Vec<&str> = completion
            .expected()
            .iter()
            .map(|&t| grammar.name(t))
            .collect();
        names.sort_unstable();
        (names, completion.partial().map(|span| span.range()))
    };
    assert_eq!(complete("[1 "), (vec![",", "]"], None));
    assert_eq!(complete("[1]"), (vec!["$end"], None));
    assert_eq!(complete("[tr"), (vec!["true"], Some(1..3)));
    assert_eq!(complete("{\"ke"), (vec!["STRING"], Some(1..4)));
    assert_eq!(
        parser.complete("[1 2").unwrap_err().span().unwrap().start(),
        3
    );
}

#[test]
fn an_unfinished_token_may_start_with_whole_ones() {
    let text = r#"start: N (("/" | "*") N)*
N: /[0-9]+(\.[0-9]+)?/
COMMENT: /\/\*.*?\*\//
%ignore COMMENT
%ignore " ""#;
    let grammar = Grammar::read(text).unwrap();
    let parser = Parser::new(&grammar).unwrap();
    for (prefix, name, start) in [
        ("2 * 1.", "N", 4),
        ("1 /* so", "COMMENT", 2),
        ("/* so", "COMMENT", 0),
    ] {
        let completion = parser.complete(prefix).unwrap();
        assert_eq!(
            completion.expected(),
            [grammar.terminal_named(name).unwrap()]
        );
        assert_eq!(completion.partial().unwrap().range(), start..prefix.len());
    }
    for hopeless in ["1..", "1 /* so */ 2", "1 / * so"] {
        assert_eq!(
            parser.complete(hopeless).unwrap_err().kind(),
            ErrorKind::Rejected
        );
    }
}

#[test]
fn an_unfinished_token_may_be_an_alias() {
    let parser = parser("%token NUM LE \"<=\"\n%%\ns: NUM LE NUM;");
    let at_most = parser.grammar().terminal_named("LE").unwrap();
    assert_eq!(parser.complete("NUM <").unwrap().expected(), [at_most]);
}

#[test]
fn the_live_edges_of_an_unambiguous_parse_are_the_nodes_of_its_tree() {
    let parser = parser("S -> aSa | bSb | ε");
    let graph = parser.observe("abba").unwrap();
    let live = graph.edges().iter().filter(|edge| edge.is_live());
    let symbols: String = live
        .map(|edge| parser.grammar().name(edge.symbol()))
        .collect();
    assert_eq!(symbols, "abSbSaS");
    let last = graph.steps().last().unwrap();
    assert_eq!((last.action(), last.level()), (Action::Accept, 4));
    assert_eq!(
        (last.node_count(), last.edge_count()),
        (graph.nodes().len(), graph.edges().len())
    );
}

#[test]
fn a_rejected_input_still_has_a_stack_graph() {
    let graph = parser("S -> a b c").observe("a b b").unwrap();
    assert_eq!(graph.rejection().unwrap().span().start(), 4);
    assert_eq!((graph.levels().len(), graph.nodes().len()), (3, 3));
}
