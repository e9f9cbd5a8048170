//! Long work asks the thread's check, and parsers and forests are whole after an interruption.

use std::fmt::Debug;

use forkline::{Forest, Grammar, Parser, interruptible};

fn parser(grammar: &str) -> Parser {
    Parser::new(&Grammar::read(grammar).unwrap()).unwrap()
}

/// A check that fails at its nth call, from 0.
fn failing_at(call: u32) -> impl FnMut() -> Result<(), u32> {
    let mut calls = 0..call;
    move || calls.next().map(drop).ok_or(call)
}

/// Interrupts `work` on a new subject ever later, and sees that it then still gives the usual answer.
fn assert_survives<S, T: PartialEq + Debug>(subject: impl Fn() -> S, work: impl Fn(&S) -> T) {
    let expected = work(&subject());
    for call in (0..).map(|power| (1 << power) - 1) {
        let subject = subject();
        match interruptible(failing_at(call), || work(&subject)) {
            Err(error) => assert_eq!((error, &work(&subject)), (call, &expected)),
            Ok(answer) => {
                assert!(call > 1, "the work hardly asked");
                return assert_eq!(answer, expected);
            }
        }
    }
}

#[test]
fn a_parser_survives_an_interrupted_parse() {
    let cases = [
        ("S -> SS | b", "b".repeat(60)),
        ("start: \"a\"+", "a".repeat(50_000)),
        ("s = *(\"a\" / \"b\")\n", "ab".repeat(20_000)),
    ];
    for (grammar, text) in cases {
        let count = |parser: &Parser| parser.parse(&text).unwrap().count().unwrap();
        assert_survives(|| parser(grammar), count);
    }
}

#[test]
fn a_parser_survives_an_interrupted_recovery() {
    let text = "(x)(x(x)x)".repeat(40);
    let mistakes = |parser: &Parser| parser.recover(&text).unwrap().mistakes().to_vec();
    assert_survives(|| parser("S -> S ( x ) | ε"), mistakes);
}

#[test]
fn a_forest_survives_an_interrupted_reader() {
    let readers: [fn(&Forest) -> String; 4] = [
        |forest| forest.listing().count().unwrap().to_string(),
        |forest| format!("{:?}", forest.best().unwrap().next()),
        |forest| forest.ambiguities().len().to_string(),
        |forest| forest.prioritized().unwrap().count().unwrap().to_string(),
    ];
    for (grammar, length) in [("S -> SS | b", 70), ("S -> SS | S | b", 20)] {
        let (parser, text) = (parser(grammar), "b".repeat(length));
        for read in readers {
            assert_survives(|| parser.parse(&text).unwrap(), read);
        }
    }
}

#[test]
fn a_check_holds_for_its_own_work_only() {
    let parser = parser("S -> SS | b");
    let parse = || parser.parse("bbb").is_ok();
    let outer = interruptible(failing_at(0), || {
        assert_eq!(interruptible(|| Ok::<_, ()>(()), parse), Ok(true));
        parse()
    });
    assert_eq!((outer, parse()), (Err(0), true));
}

#[test]
#[should_panic = "of the work"]
fn a_panic_is_no_interruption() {
    _ = interruptible(failing_at(0), || panic!("of the work"));
}
