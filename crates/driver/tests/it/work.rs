//! Counts of work, which catch a lost fast path or worse-than-cubic growth without a clock.

use std::sync::atomic::AtomicBool;

use forkline::{
    Driver, ErrorKind, Grammar, Limit, Limits, Parser, Stats, TableKind, TerminalId, Token,
};

use crate::support::settings::settings;
use crate::support::{numbers, parser, tokens};

const EXPRESSIONS: &str = "E -> E + T | T; T -> T * F | F; F -> ( E ) | n";

fn stats(grammar: &str, text: &str) -> Stats {
    parser(grammar).parse(text).unwrap().stats().clone()
}

fn with_memory(bytes: u64) -> Limits {
    Limits::new().with(Limit::Memory, bytes)
}

#[test]
fn a_conflict_free_grammar_never_leaves_the_fast_path() {
    let stats = stats(EXPRESSIONS, &format!("{}n", "(n+n)*".repeat(2_000)));
    assert_eq!((stats.general_steps(), stats.stack_nodes()), (0, 0));
    // Each `(n+n)*` shifts six tokens and reduces F T E, F T E, F T; the last n reduces F T E.
    assert_eq!(stats.fast_steps(), 2_000 * (6 + 8) + 1 + 3);
}

#[test]
fn input_in_words_never_leaves_the_fast_path() {
    assert_eq!(stats(EXPRESSIONS, "n + n * n ").general_steps(), 0);
    let lines = "%token NUM\n%%\nlines: %empty | lines NUM '\\n';";
    assert_eq!(stats(lines, "NUM \n  NUM\n").general_steps(), 0);
}

#[test]
fn empty_rules_and_long_right_recursion_stay_on_the_fast_path() {
    let stats = stats("L -> x L E | ε; E -> ε", &"x".repeat(5_000));
    assert_eq!(stats.general_steps(), 0);
}

#[test]
fn the_fast_path_comes_back_after_a_fork() {
    let grammar = "S -> A x y L | B x z L; A -> a; B -> a; L -> L n | n";
    let general = |length| stats(grammar, &format!("axz{}", "n".repeat(length))).general_steps();
    assert!(general(10) > 0);
    assert_eq!(general(10), general(5_000));
}

#[test]
fn the_fast_path_runs_on_top_of_a_stack_that_is_still_branched() {
    let grammar = "S -> A P y | B P z; A -> a; B -> a; P -> ( L ); L -> L n | n";
    let general = |length| stats(grammar, &format!("a({})z", "n".repeat(length))).general_steps();
    assert_eq!(general(10), general(5_000));
}

#[test]
fn work_is_cubic_whatever_the_length_of_the_rules() {
    for grammar in [
        "S -> SS | b",
        "S -> SSS | SS | b",
        "S -> SSSSS | SS | b | ε",
    ] {
        let visits = |length| stats(grammar, &"b".repeat(length)).edge_visits() as f64;
        let growth = visits(64) / visits(32);
        assert!(
            (6.0..10.0).contains(&growth),
            "{grammar}: {growth} times the work for twice the input"
        );
    }
}

#[test]
fn each_split_is_stored_once() {
    // One alternative for each three of the 41 places, one for each b, and the root's.
    let alternatives = stats("S -> SS | b", &"b".repeat(40)).forest_alternatives();
    let most = 41 * 40 * 39 / 6 + 40 + 1;
    // The first two b's are reduced on the fast path, which stores none.
    assert!((most - 3..=most).contains(&alternatives), "{alternatives}");
}

#[test]
fn recognising_needs_memory_for_the_live_stack_only() {
    let forks_and_rejoins = "S -> S I | I; I -> A x y | B x z; A -> a; B -> a";
    let sum = format!("{}n", "n+".repeat(50_000));
    for (grammar, text) in [
        (EXPRESSIONS, sum),
        (forks_and_rejoins, "axyaxz".repeat(10_000)),
    ] {
        let parser = parser(grammar);
        let run = parser.run().limits(with_memory(4_000));
        run.recognize(&text).unwrap();
        assert_eq!(
            run.parse(&text).unwrap_err().limit().unwrap().limit(),
            Limit::Memory
        );
    }
}

#[test]
fn every_path_notices_cancellation_and_the_memory_limit() {
    let (cancelled, short_forks) = (
        AtomicBool::new(true),
        "S -> S T | T; T -> A x y | B x z; A -> a; B -> a",
    );
    for (rules, period) in [
        ("S -> S b | b", "b"),
        ("S -> SS | b", "b"),
        (short_forks, "axy"),
    ] {
        let grammar = Grammar::read(rules).unwrap();
        let terminal = |name: char| grammar.terminal_named(&name.to_string()).unwrap();
        let mut input: Vec<_> = period.repeat(50_000).chars().map(terminal).collect();
        // No token may be `$end`, so a parse that got this far would fail in another way.
        input.push(TerminalId::END);
        let input = tokens(&input);
        for setting in settings() {
            let parser = setting.builder(&grammar).build().unwrap();
            let run = parser.run().cancel_on(&cancelled);
            assert_eq!(
                run.parse_tokens(&input).unwrap_err().kind(),
                ErrorKind::Cancelled
            );
            let run = parser.run().limits(with_memory(100_000));
            let limit = run.parse_tokens(&input).unwrap_err().limit().unwrap();
            // The entries of a whole forest would take 800 kB or more.
            assert!(limit.needed() < 400_000, "{}: {rules}", setting.name);
            assert!(parser.parse(period).is_ok(), "the parser lives on");
        }
    }
}

#[test]
fn a_table_too_large_for_a_matrix_gives_the_same_answers() {
    let grammar = Grammar::read(&format!("{EXPRESSIONS}; F -> n ! | n ! !; F -> F !")).unwrap();
    let words: Vec<String> = (0..600).map(|word| format!("w{word}")).collect();
    let wide = Grammar::read(&format!(
        "{EXPRESSIONS}; F -> n ! | n ! !; F -> F !; F -> {}",
        words.join(" | ")
    ))
    .unwrap();
    // Its matrix takes 1.5 MB, which is more than a quarter of the limit.
    let sparse = Parser::builder(&wide)
        .limits(with_memory(4 << 20))
        .build()
        .unwrap();
    let dense = Parser::new(&grammar).unwrap();
    let listed = |parser: &Parser| {
        let forest = parser.parse("( n + n ! ! ) * n").unwrap();
        assert!(forest.stats().fast_steps() > 0);
        forest
            .derivations()
            .map(Result::unwrap)
            .map(|derivation| derivation.rules())
            .collect::<Vec<_>>()
    };
    assert_eq!(listed(&dense).len(), 3);
    assert_eq!(listed(&sparse), listed(&dense));
}

#[test]
fn a_stack_that_grows_without_a_conflict_is_stopped() {
    // Under LR(0) the only action on b is to reduce A → ε, again and again.
    let grammar = Grammar::read("S -> ASb | x; A -> ε").unwrap();
    let parser = Parser::builder(&grammar)
        .kind(TableKind::Lr0)
        .build()
        .unwrap();
    assert_eq!(parser.parse("b").unwrap_err().kind(), ErrorKind::Rejected);
}

#[test]
fn a_rule_too_long_for_a_cell_is_still_reduced() {
    let grammar = Grammar::read(&format!("S -> {}", "x ".repeat(300))).unwrap();
    let parser = Parser::builder(&grammar)
        .driver(Driver::Lr)
        .build()
        .unwrap();
    assert_eq!(
        parser
            .parse(&"x".repeat(300))
            .unwrap()
            .tree()
            .unwrap()
            .root()
            .children()
            .len(),
        300
    );
}

#[test]
fn forks_are_counted_on_request() {
    let parser = parser("E -> E + E | n");
    let forest = parser.run().count_forks(true).parse("n+n+n+n").unwrap();
    let forks: Vec<_> = forest.stats().forks().collect();
    // The second and the third + each find E + E on the stack.
    let [(_, terminal, 2)] = forks[..] else {
        panic!("{forks:?}")
    };
    assert_eq!(parser.grammar().name(terminal), "+");
}

#[test]
fn tokens_that_do_not_fit_the_parser_are_errors() {
    let parser = parser("S -> a");
    let kind = |terminal, span: std::ops::Range<usize>| {
        parser
            .parse_tokens(&[Token::new(terminal, span)])
            .unwrap_err()
            .kind()
    };
    assert_eq!(kind(TerminalId::END, 0..1), ErrorKind::Argument);
    assert_eq!(kind(TerminalId::new(2), 0..1), ErrorKind::Argument);
    assert_eq!(kind(TerminalId::new(1), 0..usize::MAX), ErrorKind::Limit);
}

#[test]
fn one_parser_serves_several_threads() {
    let parser = parser("S -> SS | b");
    std::thread::scope(|scope| {
        for (text, count) in [("bbb", "2"), ("bbbbb", "14"), ("bbbbbbb", "132")] {
            let parser = &parser;
            scope.spawn(move || {
                (0..50).for_each(|_| {
                    assert_eq!(
                        parser.parse(text).unwrap().count().unwrap().to_string(),
                        count
                    )
                })
            });
        }
    });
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
