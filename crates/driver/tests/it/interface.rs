//! What the interface promises of every type, and of arguments at their extremes.

use std::fmt::Debug;

use forkline::ambiguity::{Explanation, Outcome, Search};
use forkline::generate::{Cover, Generator, OrderedSentences, RandomSentences};
use forkline::trace::{Branch, Trace, Tracer};
use forkline::*;

use crate::support::parser;

#[test]
fn types_can_be_shown_and_shared_among_threads() {
    fn shared<T: Debug + Send + Sync>() {}
    fn error<T: std::error::Error + Clone + Send + Sync + 'static>() {}
    error::<Error>();
    error::<GrammarError>();
    error::<LimitError>();
    shared::<(
        Reader,
        GrammarBuilder,
        Grammar,
        Analysis,
        TableBuilder,
        Table,
    )>();
    shared::<(
        ParserBuilder,
        Parser,
        Run,
        PushParser,
        Checkpoint,
        Completion,
        Recovery,
    )>();
    shared::<(
        Forest,
        ForestNode,
        Alternative,
        Ambiguity,
        Dispute,
        Listing,
        Derivations,
    )>();
    shared::<(Count, Derivation, Tree, TreeNode, TreeCursor, StackGraph)>();
    shared::<(Search, Outcome, Explanation, Tracer, Trace, Branch)>();
    shared::<(Generator, Cover, OrderedSentences, RandomSentences)>();
}

/// Asks a forest for all that depends on spans, and gives its listed trees.
fn explore(forest: &Forest) -> usize {
    for ambiguity in forest.ambiguities() {
        assert!(ambiguity.readings().all(|one| one.derivation().is_ok()));
        assert!(ambiguity.disputes().all(|one| one.sides().len() > 1));
    }
    let kept = forest.filter(|_| true).unwrap();
    let mut trees = 0;
    for derivation in forest.derivations() {
        let tree = derivation.unwrap().raw_tree();
        for node in tree.root().descendants() {
            assert!(node.text().len() <= node.span().range().len());
            assert!(node.location() <= node.end_location());
            assert_eq!(node.child(usize::MAX), None);
        }
        trees += 1;
    }
    assert_eq!(kept.count().unwrap(), trees as u64);
    trees
}

#[test]
fn the_spans_of_tokens_do_not_change_the_readings() {
    let spans = [
        [0..1, 1..2, 2..3, 3..4],
        [0..0, 0..0, 0..0, 0..0],
        [0..1, 1..1, 1..1, 1..2],
        [9..12, 5..7, 1..2, 0..1],
        [0..9, 0..9, 3..4, 1..900],
    ];
    for grammar in [
        "S -> S S | x",
        "S -> S S | S | x | ε",
        "%left y\nS -> S S | S y S | S | x",
        "start: (a | b)+\na: X | X X\nb: X\nX: \"x\"",
    ] {
        let parser = parser(grammar);
        let named = |name| parser.grammar().terminal_named(name);
        let x = named("X").or(named("x")).unwrap();
        let trees = spans.clone().map(|spans| {
            let forest = parser.parse_tokens(&spans.map(|span| Token::new(x, span)));
            explore(&forest.unwrap().with_text("é\r\n語x"))
        });
        assert_eq!(trees, [trees[0]; 5], "{grammar}");
    }
}

#[test]
fn a_token_that_is_not_the_parsers_is_refused() {
    let parser = parser("S -> x");
    let x = parser.grammar().terminal_named("x").unwrap();
    for (token, kind) in [
        (Token::new(TerminalId::END, 0..1), ErrorKind::Argument),
        (
            Token::new(TerminalId::new(usize::MAX), 0..1),
            ErrorKind::Argument,
        ),
        (Token::new(x, 0..usize::MAX), ErrorKind::Limit),
    ] {
        assert_eq!(parser.parse_tokens(&[token]).unwrap_err().kind(), kind);
        assert_eq!(parser.recognize_tokens(&[token]).unwrap_err().kind(), kind);
        assert_eq!(parser.push().feed(token).unwrap_err().kind(), kind);
    }
}

#[test]
fn extreme_numbers_give_an_answer_or_an_error() {
    let parser = parser("S -> S S | x");
    let forest = parser.parse("x\nx").unwrap();
    assert_eq!(forest.location(usize::MAX), forest.location(3));
    assert_eq!(forest.listing().unroll(u32::MAX).count().unwrap(), 1);
    assert_eq!(forest.listing().nth(&u64::MAX.into()).unwrap(), None);
    for text in ["", "-1", "1.5", "٣"] {
        assert!(text.parse::<Natural>().is_err(), "{text}");
    }

    let tracer = Tracer::new(&parser);
    assert!(tracer.max_steps(0).trace("xx").unwrap().is_truncated());
    assert!(
        !tracer
            .max_steps(usize::MAX)
            .trace("xx")
            .unwrap()
            .is_truncated()
    );

    let search = Search::new(&parser);
    let shortest = |search: Search| matches!(search.shortest().unwrap(), Outcome::Ambiguous(_));
    assert!(shortest(search.max_steps(u64::MAX).max_length(usize::MAX)));
    assert!(!shortest(search.max_length(0)));
    assert_eq!(search.max_steps(0).explain().unwrap().causes().len(), 1);

    let generator = Generator::new(&parser).unwrap();
    let random = |length| generator.random(length, u64::MAX).next().unwrap();
    assert_eq!(random(0).unwrap().text(), "x");
    assert_eq!(random(usize::MAX).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_limit_of_zero_or_of_everything_gives_the_answer_or_names_the_limit() {
    use Limit::*;
    let text =
        "%import common.WS\n%ignore WS\nstart: two{a}+\ntwo{t}: (t | A)~1..2\na: A\nA: /x(?!y)/";
    let count = |limits| {
        let grammar = Reader::new().limits(limits).read(text)?;
        let builder = Parser::builder(&grammar).kind(TableKind::Lr1);
        builder.limits(limits).build()?.parse("x x")?.count()
    };
    for limit in [
        InputSize,
        Nesting,
        Repetition,
        GrammarSize,
        TemplateDepth,
        ImportDepth,
        ScannerSize,
        Backtracking,
        Lr1States,
        Expansion,
        Memory,
    ] {
        // Each x is read in two ways, and the two are one item or two.
        assert_eq!(count(Limits::new().with(limit, u64::MAX)).unwrap(), 8);
        match count(Limits::new().with(limit, 0)) {
            Ok(count) => assert_eq!(count, 8, "{limit}"),
            Err(error) => assert_eq!(error.limit().map(|error| error.limit()), Some(limit)),
        }
    }
}
