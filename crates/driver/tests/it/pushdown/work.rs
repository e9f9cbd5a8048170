//! Its work and memory, and where it gives up.

use std::sync::atomic::AtomicBool;

use forkline::{EngineOptions, ErrorKind, Forest, Limit, Limits, Natural, Parser};

use super::{abnf, is_trellis, outline, reference};

/// Nested lists, with a rule for blanks on both sides of each sign, and a right-recursive list.
pub(super) const LISTS: &str = r#"
value = word / list
list  = open [ items ] close
items = value ws "," ws items / value [ ws "," ]
open  = ws "(" ws
close = ws ")" ws
word  = 1*( ALPHA / %x80-10FFFF )
ws    = *SP
"#;

/// Its cache has room for a few hundred states, so it fails on any input whose states keep growing.
fn parser(rules: &str) -> Parser {
    let options = EngineOptions {
        pushdown_bytes: 1 << 17,
        ..EngineOptions::TUNED
    };
    Parser::builder(&abnf(rules))
        .engine_options(options)
        .build()
        .unwrap()
}

fn assert_linear(forest: &Forest, transitions_a_byte: u64) {
    let (stats, text) = (forest.stats(), forest.text().unwrap());
    assert!(is_trellis(stats, text), "{stats:?}");
    assert!(
        stats.fast_steps() <= transitions_a_byte * text.len() as u64,
        "{stats:?}"
    );
}

#[test]
fn a_repetition_takes_one_transition_and_four_bytes_a_character() {
    let (parser, text) = (parser(LISTS), "wörter".repeat(10_000));
    let stats = parser.parse(&text).unwrap().stats().clone();
    assert!(stats.fast_steps() < 60_010 && stats.general_steps() == 0);
    assert_eq!((stats.tokens(), stats.forest_bytes()), (60_000, 4 * 60_001));
    assert_eq!(
        parser.recognize(&text).unwrap().fast_steps(),
        stats.fast_steps()
    );
}

#[test]
fn long_lists_and_deep_nesting_need_no_more_states() {
    const ITEMS: usize = 20_000;
    let parser = parser(LISTS);
    for (text, values) in [
        (format!("({}a)", "a,".repeat(ITEMS)), ITEMS + 2),
        (format!("({}a)", "a, ".repeat(ITEMS)), ITEMS + 2),
        ("(".repeat(ITEMS) + &")".repeat(ITEMS), ITEMS),
    ] {
        let forest = parser.parse(&text).unwrap();
        assert_linear(&forest, 6);
        let tree = forest.tree().unwrap();
        assert_eq!(
            tree.root()
                .descendants()
                .filter(|it| it.name() == "value")
                .count(),
            values
        );
    }
}

#[test]
fn neighbouring_blanks_are_counted_and_give_their_first_tree_without_a_stack_graph() {
    let parser = parser(LISTS);
    // Each run of blanks is shared by two rules, so n of them can be cut in n + 1 ways.
    let text = "(         ".repeat(50) + &")".repeat(50);
    let forest = parser.parse(&text).unwrap();
    assert_linear(&forest, 2);
    let expected: Natural = format!("1{}", "0".repeat(50)).parse().unwrap();
    assert_eq!(forest.count().unwrap().finite(), Some(&expected));
    assert_eq!(
        outline(Ok(forest)),
        outline(reference(parser.grammar()).parse(&text))
    );
}

#[test]
fn a_count_can_outgrow_a_word_within_one_stretch() {
    let (parser, text) = (
        parser("s = *( t / u )\nt = \"a\" / \"aa\"\nu = \"a\"\n"),
        "a".repeat(100),
    );
    let forest = parser.parse(&text).unwrap();
    assert_linear(&forest, 2);
    assert_eq!(forest.count().unwrap().finite().unwrap().to_u64(), None);
    assert_eq!(
        outline(Ok(forest)),
        outline(reference(parser.grammar()).parse(&text))
    );
}

#[test]
fn a_forest_that_would_pass_the_limit_on_memory_is_an_error_of_the_parse() {
    let parser = parser(LISTS);
    let run = parser
        .run()
        .limits(Limits::new().with(Limit::Memory, 1 << 20));
    // The first has 25 bytes of forest a character, and the second a node for each stretch of blanks.
    for text in ["a".repeat(100_000), format!("({})", " ".repeat(2_000))] {
        assert_linear(&parser.parse(&text).unwrap(), 2);
        assert_eq!(run.parse(&text).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn it_can_be_cancelled() {
    let (parser, flag) = (parser(LISTS), AtomicBool::new(true));
    parser.parse("a").unwrap();
    let run = parser.run().cancel_on(&flag);
    assert_eq!(run.parse("a").unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(run.recognize("a").unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn loops_and_states_that_never_repeat_are_left_to_the_other_paths() {
    for (rules, text) in [
        ("s = s / \"a\"\n", "a".to_owned()),
        ("s = e s \"b\" / \"a\"\ne = \"\"\n", "abb".to_owned()),
        ("s = \"a\" s \"a\" / \"\"\n", "a".repeat(300)),
    ] {
        let grammar = abnf(rules);
        let parser = Parser::new(&grammar).unwrap();
        let forest = parser.parse(&text).unwrap();
        assert!(!is_trellis(forest.stats(), &text));
        assert_eq!(
            outline(Ok(forest)),
            outline(reference(&grammar).parse(&text))
        );
    }
}

#[test]
fn threads_read_forests_while_others_add_to_their_cache() {
    let parser = parser(LISTS);
    let texts = ["(a)", "( (b) , c )", "(é,(),( ))", "((( x, y,)))  "];
    std::thread::scope(|scope| {
        for text in texts {
            let (forest, parser) = (parser.parse(text), &parser);
            scope.spawn(move || {
                assert_eq!(
                    outline(forest),
                    outline(reference(parser.grammar()).parse(text))
                );
            });
        }
    });
}

#[test]
fn a_forest_is_still_safe_to_unwind_past() {
    fn is_safe<T: std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}
    is_safe::<Forest>();
    is_safe::<Parser>();
}
