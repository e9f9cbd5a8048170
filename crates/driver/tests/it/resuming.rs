//! After a repair, the parse goes on from just before it, and builds the forest that a new parse would.

use forkline::{Driver, ErrorKind, Forest, Parser, Span, Token};

use crate::recovery::{C, JSON, repairs};
use crate::support::random::RandomGrammar;
use crate::support::{builder, check_each_setting, counted, numbers, parser};

/// A derivation's rules and tokens.
type Reading = (Vec<usize>, Vec<Token>);

/// The count, the span and the first derivations.
fn readings(forest: &Forest) -> (String, Span, Vec<Reading>) {
    let first = forest.derivations().take(20).map(Result::unwrap);
    let first = first.map(|derivation| (numbers(derivation.clone()), derivation.tokens()));
    let count = forest.count().unwrap().to_string();
    (count, forest.root().span(), first.collect())
}

/// Says whether there was a forest. The reference driver always starts over.
fn agrees_with_the_reference(parser: &Parser, text: &str) -> bool {
    let reference = Parser::builder(parser.grammar()).driver(Driver::Reference);
    let reference = reference.build().unwrap();
    let [found, expected] = [parser, &reference].map(|parser| {
        let recovery = parser.recover(text).ok()?;
        let forest = recovery.forest();
        let mistakes = recovery.mistakes().len();
        Some((mistakes, forest.stats().tokens(), readings(forest)))
    });
    assert_eq!(found, expected, "{text}");
    found.is_some()
}

#[test]
fn the_forest_is_that_of_a_new_parse() {
    fn property(random: RandomGrammar, uses_precedence: bool) {
        let grammar = match uses_precedence {
            true => random.with_precedence(),
            false => random.grammar(),
        };
        let parser = builder(&grammar).build().unwrap();
        for input in random.inputs(&grammar).iter().rev().take(12) {
            let text = String::from_iter(input.iter().map(|&terminal| grammar.name(terminal)));
            let text = format!("{text}?{}", &text[text.len() / 2..]);
            counted(agrees_with_the_reference(&parser, &text).then_some(()));
        }
    }
    check_each_setting(90, property as fn(_, _));
}

#[test]
fn so_is_that_of_c_with_ambiguities_before_and_between_its_mistakes() {
    let function = |slip| format!("void f() {{ a * b; x = (t) - 1; return {slip}; }}\n");
    let text = String::from_iter(["1", "1 +", "2", "2", "3 )", "(a) (b", "4"].map(function));
    let c = parser(C);
    assert_eq!(repairs(&c, &text).len(), 3);
    assert!(agrees_with_the_reference(&c, &text));
}

#[test]
fn the_parse_takes_again_only_the_steps_since_the_repair() {
    let (json, list) = (parser(JSON), "1, ".repeat(1_000));
    let [valid, broken] = ["[", ""].map(|open| format!(r#"[{list}{{"a": {open}1, 2]}}, {list}3]"#));
    let once = json.parse(&valid).unwrap().stats().fast_steps();
    let recovery = json.recover(&broken).unwrap();
    // A parse that started over would count from 0 again, and so have no step more.
    let again = recovery.forest().stats().fast_steps() - once;
    assert!((1..10).contains(&again), "{again}");
}

#[test]
fn the_search_reads_once_up_to_the_last_error_and_little_more() {
    // Each half has 300,000 tokens. A whole parse does not count those on the deterministic path.
    let (json, half) = (parser(JSON), "[1, 2], ".repeat(50_000));
    let [halfway, last] = [format!("[{half}3 {half}4]"), format!("[{half}{half}3 4]")];
    let run = json.run().give_up_after(450_000);
    assert_eq!(run.recover(&halfway).unwrap().mistakes().len(), 1);
    assert_eq!(run.recover(&last).unwrap_err().kind(), ErrorKind::Cancelled);
}

/// The construct is longer than the budget, so the walk from its start is put off.
#[test]
fn a_change_at_the_start_of_a_long_construct_wins_if_the_near_ones_fail() {
    let parser = parser("S -> B Q | A P; B -> b | B x; A -> a | A x; P -> p | P p; Q -> q | Q q");
    let (long, short) = ("x".repeat(45_000), "q".repeat(100));
    assert_eq!(repairs(&parser, &format!("a{long}{short}")), ["+b@0 -a"]);
    // One that costs less, or as much and is nearer, wins if it lasts.
    let text = format!("a{long}q{}", "p".repeat(100));
    assert_eq!(repairs(&parser, &text), ["-q"]);
}
