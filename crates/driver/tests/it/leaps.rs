//! Recovery leaps over valid stretches, and finds the repairs that it would find step by step.

use forkline::generate::Generator;
use forkline::{EngineOptions, ErrorKind, Grammar, Limit, Limits, Parser};
use rand_core::{RngCore, SeedableRng};

use crate::recovery::{C, JSON, repairs};
use crate::support::random::RandomGrammar;
use crate::support::{check, counted, parser};

fn leaping(grammar: &Grammar, leap_tokens: u32) -> Parser {
    let options = EngineOptions {
        leap_tokens,
        ..EngineOptions::TUNED
    };
    Parser::builder(grammar)
        .engine_options(options)
        .build()
        .unwrap()
}

/// Repairs that lie far before their errors, so that they start within a leap.
#[test]
fn leaps_change_no_repair() {
    let numbers = "1, ".repeat(400);
    let yacc =
        "%%\nlist: %empty | list stmt;\nstmt: 'x' sum ';' | error ';';\nsum: 'n' | sum '+' 'n';\n";
    let mut cases = vec![
        (
            JSON,
            format!(r#"[{numbers}"a": [{numbers}2]}}, {numbers}3]"#),
        ),
        (
            JSON,
            format!(r#"[{numbers}[{numbers}2}}, {numbers}3 4, {numbers}5"#),
        ),
        (
            yacc,
            format!(
                "{0}x {1}+ n ; {0}",
                "x n ; ".repeat(200),
                "n + ".repeat(300)
            ),
        ),
    ];
    let (program, mut dice) = (
        include_str!("../../../../fixtures/inputs/c11.c"),
        rand_pcg::Pcg64::seed_from_u64(1),
    );
    for _ in 0..2 {
        let marks = Vec::from_iter(program.match_indices([';', '{', '}', '(', ')']));
        let (at, _) = marks[dice.next_u32() as usize % marks.len()];
        cases.push((
            C,
            format!("{program}{}{}", &program[..at], &program[at + 1..]),
        ));
    }
    for (rules, text) in cases {
        let grammar = Grammar::read(rules).unwrap();
        let [stepping, short, long] = [0, 7, 256].map(|leap_tokens| {
            let parser = leaping(&grammar, leap_tokens);
            parser.recover(&text).unwrap().mistakes().to_vec()
        });
        assert!(!stepping.is_empty());
        assert_eq!((&short, &long), (&stepping, &stepping));
    }
}

#[test]
fn leaps_change_no_repair_under_random_grammars() {
    fn property(random: RandomGrammar, seed: u64) {
        let grammar = random.grammar();
        let parsers = [0, 2 + seed as u32 % 4].map(|tokens| leaping(&grammar, tokens));
        let generator = Generator::new(&parsers[0]).ok();
        let sentence = generator.and_then(|it| it.random(70, seed).next()?.ok());
        // Dense forests would take too long.
        let is_sparse = |text: &String| {
            parsers[0]
                .recognize(text)
                .is_ok_and(|it| it.edge_visits() < 500)
        };
        let text = sentence.map(|it| {
            String::from_iter(
                it.tokens()
                    .iter()
                    .map(|token| grammar.name(token.terminal())),
            )
        });
        if let Some(mut text) = counted(text.filter(is_sparse)) {
            text.insert(text.len() * 7 / 8, '?');
            text.remove(text.len() * 3 / 4);
            let [stepped, leapt] = parsers
                .each_ref()
                .map(|it| it.recover(&text).unwrap().mistakes().to_vec());
            assert_eq!(leapt, stepped, "{text}");
        }
    }
    check(60, property as fn(_, _));
}

#[test]
fn one_error_in_a_long_input_takes_few_steps_on_the_general_path() {
    let half = "[1, 2], ".repeat(50_000);
    let text = format!("[{half}3 {half}4]");
    // The forest takes 8 MB. A step for each token would leave over 30 MB of stack graph.
    let (json, limits) = (parser(JSON), Limits::new().with(Limit::Memory, 12 << 20));
    assert_eq!(
        json.run()
            .limits(limits)
            .recover(&text)
            .unwrap()
            .mistakes()
            .len(),
        1
    );
    let stepping = leaping(json.grammar(), 0);
    assert_eq!(
        stepping
            .run()
            .limits(limits)
            .recover(&text)
            .unwrap_err()
            .kind(),
        ErrorKind::Limit
    );
}

/// The walk takes the empty rule `o` within a leap. The repair's leap forks at that same level.
#[test]
fn a_leap_undoes_nothing_that_an_earlier_one_did() {
    let parser = parser(
        "%left 'e'\n%left 'k'\n%%
        s: 'a' m kk o 'e' m 'p' | 'a' m 'k' h 'p' | 'b' m 'k' h 'q' 'q' 'q' 'q' 'q' | 'b' m 'k' 'k' n 'e' 'z';
        kk: 'k' 'k'; h: 'k' 'e' m; m: m 'x' | 'x'; o: %empty; n: %empty;",
    );
    let text = format!("a{}kke{}qqqqq", "x".repeat(400), "x".repeat(800));
    assert_eq!(repairs(&parser, &text), ["+b@0 -a"]);
}
