//! Forks that one branch outlives are settled by looking ahead, with no stack graph.

use std::sync::atomic::AtomicBool;

use forkline::{ErrorKind, Grammar, Limit, Limits, Parser};
use rand_core::{RngCore, SeedableRng};
use rand_pcg::Pcg64;

use crate::support::random::random_nesting;
use crate::support::settings::settings;
use crate::support::{numbers, parser};

const PALINDROMES: &str = "S -> aSa | bSb | ε";
/// Only the last token tells which of three lists this is.
const LATE: &str = "S -> A x | B y | C z; A -> A a | a; B -> B a | a; C -> C a | a";

fn random_letters(length: usize) -> String {
    let mut random = Pcg64::seed_from_u64(1);
    let letter = |_| ['a', 'b'][random.next_u32() as usize % 2];
    (0..length).map(letter).collect()
}

fn mirrored(half: &str) -> String {
    half.chars().chain(half.chars().rev()).collect()
}

fn derivations(parser: &Parser, text: &str) -> Vec<Vec<usize>> {
    let forest = parser.parse(text).unwrap();
    let listed = forest.derivations().map(Result::unwrap);
    listed.map(numbers).collect()
}

#[test]
fn a_random_palindrome_needs_no_stack_graph() {
    let (parser, half) = (parser(PALINDROMES), random_letters(20_000));
    let text = mirrored(&half);
    let rules = half.bytes().map(|letter| usize::from(letter - b'a') + 1);
    assert_eq!(
        derivations(&parser, &text),
        [Vec::from_iter(rules.chain([3]))]
    );
    let built = parser.parse(&text).unwrap().stats().clone();
    for stats in [built, parser.recognize(&text).unwrap()] {
        assert_eq!(stats.stack_nodes(), 0);
        // A shift for each letter, a reduction for each pair, and the empty rule.
        assert_eq!(stats.fast_steps(), 40_000 + 20_000 + 1);
        assert!(stats.general_steps() < 4 * 40_000);
    }
}

#[test]
fn any_action_of_a_conflict_can_be_the_one_that_lasts() {
    let parser = parser(LATE);
    for (last, [start, more, first]) in [('x', [1, 4, 5]), ('y', [2, 6, 7]), ('z', [3, 8, 9])] {
        let text = format!("{}{last}", "a".repeat(5_000));
        let rules = [&[start][..], &[more; 4_999], &[first]].concat();
        assert_eq!(derivations(&parser, &text), [rules]);
        assert_eq!(parser.parse(&text).unwrap().stats().stack_nodes(), 0);
    }
}

#[test]
fn a_rejection_comes_from_all_the_branches_that_got_furthest() {
    let parser = parser(LATE);
    let error = parser.parse(&"a".repeat(3_000)).unwrap_err();
    let rejection = error.rejection().unwrap();
    let name = |&terminal| parser.grammar().name(terminal);
    let mut expected: Vec<_> = rejection.expected().iter().map(name).collect();
    expected.sort_unstable();
    assert_eq!(rejection.span().start(), 3_000);
    assert_eq!(expected, ["a", "x", "y", "z"]);
}

#[test]
fn a_branch_that_dies_later_still_decides_the_longest_token() {
    let rules = "start: a \"-\" \"<<\" \"x\" | b \"-\" \"<\" \"<\" \"y\"\na: \"!\"\nb: \"!\"";
    let parser = parser(rules);
    // The second round finds the scanner's fast path built.
    for _ in 0..2 {
        assert!(parser.parse("!-<<x").is_ok());
        let error = parser.parse("!-<<y").unwrap_err();
        assert_eq!(error.rejection().unwrap().span().start(), 4);
    }
}

#[test]
fn forks_that_multiply_are_left_to_the_stack_graph() {
    // Each bracket doubles the branches, and the choice is only made when it closes.
    let parser = parser("I -> A ( I ) y | B [ I ] z | B ( I ) z | n; A -> a; B -> a");
    let work = |depth: usize| {
        let text = format!("{}n{}", "a(".repeat(depth), ")y".repeat(depth));
        parser.recognize(&text).unwrap().general_steps()
    };
    assert!(work(2_000) <= 11 * work(200));
}

#[test]
fn looking_ahead_in_vain_costs_a_few_steps_a_token() {
    // On each x, a branch can push A after A without end.
    let grammar = Grammar::read("L -> L S ! | ε; S -> A S b | x; A -> ε").unwrap();
    let text = "xbbb!".repeat(4_000);
    let [hybrid, general] = [true, false].map(|on| {
        let parser = Parser::builder(&grammar).fast_path(on).build().unwrap();
        parser.recognize(&text).unwrap().general_steps()
    });
    assert!(hybrid < general + 4 * 20_000, "{hybrid} against {general}");
}

#[test]
fn a_long_fork_stays_within_the_memory_limit_and_can_be_cancelled() {
    let (parser, text) = (parser(LATE), format!("{}y", "a".repeat(200_000)));
    // Speculation would hold 2.4 MB of tokens by the end, and dead nodes are swept out of the stack graph.
    let stats = parser.recognize(&text).unwrap();
    assert!(stats.stack_nodes() > 0);
    let limits = Limits::new().with(Limit::Memory, 2 << 20);
    assert!(parser.run().limits(limits).recognize(&text).is_ok());
    let cancelled = AtomicBool::new(true);
    let error = parser.run().cancel_on(&cancelled).parse(&text).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
}

#[test]
fn the_counts_of_work_do_not_depend_on_what_the_scanner_has_seen() {
    let half = format!("{0}c{0}d{0}", random_letters(300));
    let palindrome = ("S -> aSa | bSb | cSc | dSd | ε".to_owned(), mirrored(&half));
    for (rules, text) in (0..50).map(random_nesting).chain([palindrome]) {
        let parser = parser(&rules);
        let [first, second] = [(); 2].map(|()| parser.recognize(&text).unwrap());
        assert_eq!(first, second, "{rules}");
    }
}

#[test]
fn a_loop_among_many_forks_is_not_lost() {
    let middles = ["L; L -> L | c", "L c; L -> L | ε"];
    for (length, middle) in (300..310).zip(middles.iter().cycle()) {
        let parser = parser(&format!("S -> aSa | bSb | ε | {middle}"));
        let text = mirrored(&(random_letters(length) + "c")).replace("cc", "c");
        let [first, second] = [(); 2].map(|()| parser.recognize(&text).unwrap());
        assert_eq!(first, second);
        assert!(parser.parse(&text).unwrap().count().unwrap().is_infinite());
    }
}

#[test]
fn a_rule_of_any_length_can_be_the_one_that_lasts() {
    for length in [126, 127, 128, 129, 254, 255, 256] {
        let letters = "b ".repeat(length);
        let rules = format!("S -> A L x | B {letters} y; A -> a; B -> a; L -> {letters}");
        let text = format!("a {letters} x");
        assert_eq!(derivations(&parser(&rules), &text), [[1, 5, 3]]);
    }
}

#[test]
fn a_branch_may_take_an_empty_rule_for_each_state_that_it_pops() {
    // At each a, one branch ends the list, with two empty rules for each a before it, and then dies.
    let parser = parser("S -> L a b; L -> a L O P | a; O -> ε; P -> ε");
    let text = "a".repeat(600) + "b";
    let rules = [&[1][..], &[2, 5, 4].repeat(598), &[3]].concat();
    assert_eq!(derivations(&parser, &text), [rules]);
    // Speculation may use a quarter of this, which would not hold a link for each of those rules.
    let run = parser
        .run()
        .limits(Limits::new().with(Limit::Memory, 400_000));
    assert_eq!(run.parse(&text).unwrap().stats().stack_nodes(), 0);
}

#[test]
fn branches_that_would_each_unwind_the_stack_are_left_to_the_stack_graph() {
    // At the end, each B can become an A, and that branch then pops all that is left.
    let parser = parser("A -> a A | a B; B -> a B | a");
    let work = |length| {
        parser
            .recognize(&"a".repeat(length))
            .unwrap()
            .general_steps()
    };
    assert!(work(5_000) <= 11 * work(500));
}

/// Writes a list of a given length.
type List = fn(usize) -> String;

/// Lists that a doomed branch unwinds at each separator.
const RIGHT_RECURSIVE: [(&str, List); 6] = [
    ("S -> [ L ] | [ L , ]; L -> x , L | x", |n| {
        format!("[{}]", "x,".repeat(n))
    }),
    // The third token decides.
    ("S -> L , x = x; L -> x , L | x", |n| "x,".repeat(n) + "x=x"),
    // Two rules take turns, and the list ends with an empty one.
    ("S -> L , !; L -> x T; T -> , L | ε", |n| {
        "x,".repeat(n) + "!"
    }),
    // Two separators take turns.
    ("S -> L , | L :; L -> x , L | x : L | x", |n| {
        "x,x:".repeat(n)
    }),
    // Each item is such a list.
    ("S -> [ L , ]; L -> I , L | I; I -> x | S", |n| {
        format!("[{}]", "[x,x,x,x,x,],".repeat(n))
    }),
    // Each item ends with reductions of its own.
    ("S -> L ,; L -> I , L | I; I -> x = I | x", |n| {
        "x=x=x=x=x,".repeat(n)
    }),
];

#[test]
fn a_right_recursive_list_before_its_own_separator_takes_linear_work() {
    for (rules, list) in RIGHT_RECURSIVE {
        let (parser, text) = (parser(rules), list(20_000));
        let built = parser.parse(&text).unwrap().stats().clone();
        for stats in [built, parser.recognize(&text).unwrap()] {
            let steps = stats.general_steps() + stats.edge_visits();
            assert!(steps < 10 * text.len() as u64, "{steps} under {rules}");
        }
    }
}

#[test]
fn such_a_list_has_the_derivation_that_the_reference_finds() {
    for (rules, list) in RIGHT_RECURSIVE {
        let (grammar, text) = (Grammar::read(rules).unwrap(), list(300));
        let parsers = settings().map(|setting| setting.builder(&grammar).build().unwrap());
        let expected = derivations(&parsers[0], &text);
        assert_eq!(expected.len(), 1);
        for parser in &parsers[1..] {
            assert_eq!(derivations(parser, &text), expected, "{rules}");
        }
    }
}
