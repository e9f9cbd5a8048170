//! A forest whose SPPF is made on first use is held to the limits like any other.

use std::sync::atomic::{AtomicBool, Ordering};

use forkline::{EngineOptions, Error, ErrorKind, Forest, Limit, Limits, Parser, TableKind};

use super::work::LISTS;
use super::{abnf, is_trellis};
use crate::support::{Dice, check, counted};

fn parse_within<'a>(parser: &'a Parser, text: &'a str, bytes: u64) -> Result<Forest<'a>, Error> {
    let limits = Limits::new().with(Limit::Memory, bytes);
    parser.run().limits(limits).parse(text)
}

/// Whether the parse leaves a forest whose SPPF needs a second parse.
fn defers(parser: &Parser, text: &str, bytes: u64) -> bool {
    let parsed = parse_within(parser, text, bytes);
    parsed.is_ok_and(|it| is_trellis(it.stats(), text) && it.is_ambiguous())
}

/// Checks that the bound exceeds all that the general path allocates, and 12 bytes for each edge that it visits.
/// `None` if the text leaves no ambiguous trellis.
fn assert_bounded(rules: &str, kind: TableKind, text: &str) -> Option<()> {
    const AMPLE: u64 = 24 << 20;
    let build = |options| {
        Parser::builder(&abnf(rules))
            .kind(kind)
            .engine_options(options)
            .build()
            .unwrap()
    };
    let parser = build(EngineOptions::TUNED);
    defers(&parser, text, AMPLE).then_some(())?;
    let hybrid = EngineOptions {
        deterministic: true,
        ..EngineOptions::PLAIN
    };
    for options in [EngineOptions::PLAIN, hybrid] {
        let general = build(options);
        let stats = parse_within(&general, text, AMPLE).unwrap().stats().clone();
        let bytes = stats.forest_bytes() + 12 * (stats.stack_nodes() + stats.stack_edges());
        let needed = bytes.max(12 * stats.edge_visits());
        assert!(
            !defers(&parser, text, needed),
            "{rules}on {text:?}: {stats:?}"
        );
    }
    Some(())
}

/// Pumps an ambiguous sentence of a random grammar, if it finds one.
fn assert_bounded_at_random(dice: &mut Dice) -> Option<()> {
    let rules = dice.rules();
    let grammar = abnf(&rules);
    let kind = dice.pick(&[
        TableKind::Lr0,
        TableKind::Slr,
        TableKind::Lalr,
        TableKind::Lr1,
    ]);
    let parser = Parser::builder(&grammar).kind(kind).build().unwrap();
    let is_ambiguous = |text: &String| defers(&parser, text, 1 << 20);
    let mut text = (0..4).map(|_| dice.text(&grammar)).find(is_ambiguous)?;
    for times in [dice.pick(&[1, 20]), dice.pick(&[60, 200])] {
        let mut longer = (0..4).map(|_| dice.pump(&text, times));
        text = longer
            .find(|it| parser.recognize(it).is_ok())
            .unwrap_or(text);
    }
    assert_bounded(&rules, kind, &text)
}

#[test]
fn the_general_path_never_needs_more_than_its_bound() {
    fn property(seed: u64) {
        let mut dice = Dice::new(seed);
        counted((0..8).find_map(|_| assert_bounded_at_random(&mut dice)));
    }
    check(30, property as fn(u64));
}

#[test]
fn the_bound_counts_dead_branches_hidden_items_and_frames_that_stay_on_the_stack() {
    let blanks = " ".repeat(20);
    for (rules, text) in [
        (
            "s = \"b\" / s w\nw = w \"a\" / \"a\"\n",
            format!("b{}", "a".repeat(400)),
        ),
        // A branch that dies unwinds the whole list at each character, and no two branches merge.
        (
            "s = l e / \"b\" l \"a\"\nl = \"a\" l / \"a\"\ne = \"c\" / %x63\n",
            "a".repeat(400) + "c",
        ),
        // The branches that merge all die.
        (
            "s = 1*w \"b\" / 1*\"a\" e\nw = 1*\"a\"\ne = \"c\" / %x63\n",
            "a".repeat(400) + "c",
        ),
        (
            LISTS,
            format!("({blanks}").repeat(20) + &format!("{blanks})").repeat(20),
        ),
        (LISTS, format!("({})", "(a)     ,     ".repeat(30))),
    ] {
        assert!(
            assert_bounded(rules, TableKind::Lalr, &text).is_some(),
            "{rules}"
        );
    }
}

#[test]
fn one_branch_whose_symbols_have_many_starts_is_refused_at_the_limit() {
    for (rules, start) in [
        ("text = *(word / SP)\nword = 1*ALPHA\n", "x "),
        ("s = \"b\" / s w\nw = w \"a\" / \"a\"\n", "b"),
    ] {
        let (parser, text) = (
            Parser::new(&abnf(rules)).unwrap(),
            start.to_owned() + &"a".repeat(6_000),
        );
        let error = parse_within(&parser, &text, 20 << 20).unwrap_err();
        assert_eq!(error.limit().map(|it| it.limit()), Some(Limit::Memory));
    }
}

#[test]
fn a_list_that_is_unwound_again_and_again_is_refused_at_the_limit() {
    let rules = "s = l 1*\"b\"\nl = \"a\" p / \"a\" 1*\"b\"\np = q\nq = r\nr = l\n";
    let (parser, text) = (
        Parser::new(&abnf(rules)).unwrap(),
        "a".repeat(20_000) + &"b".repeat(100),
    );
    assert_eq!(
        parse_within(&parser, &text, 40 << 20).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn a_parse_that_can_be_cancelled_leaves_no_second_parse_for_later() {
    let (parser, flag) = (Parser::new(&abnf(LISTS)).unwrap(), AtomicBool::new(false));
    let run = parser.run().cancel_on(&flag);
    let [plain, ambiguous] = ["(a,b)", "(  )"].map(|text| run.parse(text).unwrap());
    assert!(is_trellis(plain.stats(), "(a,b)") && !is_trellis(ambiguous.stats(), "(  )"));

    // The flag is for the parse alone.
    flag.store(true, Ordering::Relaxed);
    assert_eq!(
        [plain, ambiguous].map(|it| it.best().unwrap().count()),
        [1, 3]
    );
}

#[test]
fn the_bound_for_short_runs_of_blanks_is_linear() {
    let text = "(    ".repeat(5_000) + "word" + &"    )".repeat(5_000);
    assert!(defers(
        &Parser::new(&abnf(LISTS)).unwrap(),
        &text,
        4_000 * text.len() as u64
    ));
}
