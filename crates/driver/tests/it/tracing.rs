//! Traces end, and their accepting branches are the derivations that a parse lists.

use forkline::trace::{Branch, End, Trace, Tracer};
use forkline::{Action, Grammar, Lexer, Parser, StateId, Table, TableKind};

use crate::support::random::RandomGrammar;
use crate::support::{builder, check_each_setting, numbers, parser, skipped, tested};

fn trace(grammar: &str, text: &str) -> Trace {
    let trace = Tracer::new(&parser(grammar)).trace(text).unwrap();
    assert!(!trace.is_truncated());
    trace
}

/// The derivations of the accepting branches, sorted.
fn accepted(trace: &Trace) -> Vec<Vec<usize>> {
    let branches = trace
        .branches()
        .filter(|branch| branch.end() == End::Accept);
    let rules = |branch: Branch<'_>| branch.rules().iter().map(|rule| rule.index()).collect();
    let mut derivations: Vec<Vec<usize>> = branches.map(rules).collect();
    derivations.sort();
    derivations
}

fn listed(parser: &Parser, text: &str, most: usize) -> Vec<Vec<usize>> {
    let Ok(forest) = parser.parse(text) else {
        return Vec::new();
    };
    let mut derivations: Vec<_> = forest
        .derivations()
        .map(Result::unwrap)
        .take(most)
        .map(numbers)
        .collect();
    derivations.sort();
    derivations
}

/// Runs a branch's actions on a plain stack, and checks that its last step shows that stack.
fn check_stack(table: &Table, branch: Branch<'_>) {
    let last = branch.steps().next_back().unwrap();
    let mut states = vec![StateId::START];
    for &action in &branch.actions()[..last.number() - 1] {
        match action {
            Action::Shift(state) => states.push(state),
            Action::Reduce(rule) => {
                let rule = table.grammar().rule(rule);
                states.truncate(states.len() - rule.rhs().len());
                states.push(table.goto(states[states.len() - 1], rule.lhs()).unwrap());
            }
            _ => panic!("{action} before the last step"),
        }
    }
    assert!(
        last.stack()
            .map(|(_, state)| state)
            .eq(states[1..].iter().rev().copied())
    );
    if let (End::Stuck, Some(token)) = (branch.end(), last.token()) {
        assert_eq!(table.actions(last.state(), token.terminal()).next(), None);
    }
}

fn check_against_parse(grammar: &Grammar, random: &RandomGrammar) {
    for kind in [TableKind::Lr0, TableKind::Lalr] {
        let parser = builder(grammar).kind(kind).build().unwrap();
        for input in random.inputs(grammar) {
            let text = Vec::from_iter(input.iter().map(|&id| grammar.name(id))).join(" ");
            let trace = Tracer::new(&parser).max_steps(600).trace(&text).unwrap();
            assert_eq!(
                trace.rejection(),
                parser
                    .recognize(&text)
                    .err()
                    .as_ref()
                    .and_then(|error| error.rejection())
            );
            trace
                .branches()
                .take(20)
                .for_each(|branch| check_stack(parser.table(), branch));
            if trace.is_truncated() {
                skipped();
            } else {
                tested();
                let found = accepted(&trace);
                assert_eq!(
                    found,
                    listed(&parser, &text, found.len() + 1),
                    "{kind}: {text:?}"
                );
            }
        }
    }
}

#[test]
fn accepting_branches_are_what_parse_lists() {
    fn property(random: RandomGrammar) {
        check_against_parse(&random.grammar(), &random);
    }
    check_each_setting(108, property as fn(_));
}

#[test]
fn accepting_branches_are_what_parse_lists_under_precedence() {
    fn property(random: RandomGrammar) {
        check_against_parse(&random.with_precedence(), &random);
    }
    check_each_setting(48, property as fn(_));
}

#[test]
fn a_palindrome_is_accepted_by_the_branch_that_reduces_at_the_middle() {
    let trace = trace("S → aSa | bSb | ε", "abba");
    for branch in trace.branches() {
        let reduces_at_middle = matches!(
            branch.actions()[..],
            [Action::Shift(_), Action::Shift(_), Action::Reduce(_), ..]
        );
        assert_eq!(
            branch.end(),
            if reduces_at_middle {
                End::Accept
            } else {
                End::Stuck
            }
        );
    }
    assert_eq!(accepted(&trace), [[1, 2, 3]]);
}

#[test]
fn a_loop_points_back_at_the_step_that_it_repeats() {
    let grammar = "S → ABC, A → aS | ε, B → BC | b, C → Bc | ε";
    let abb = trace(grammar, "abb");
    assert_eq!(accepted(&abb), [[1, 7, 5, 2, 1, 7, 5, 3]]);
    let mut loops = 0;
    for branch in abb.branches() {
        let End::Loop { back_to } = branch.end() else {
            continue;
        };
        // C → ε, then B → BC.
        let rules = Vec::from_iter(branch.rules().iter().map(|rule| rule.index()));
        assert_eq!(rules[..2], [4, 7]);
        assert_eq!(back_to + 2, branch.steps().next_back().unwrap().number());
        loops += 1;
    }
    assert!(loops > 0);
    // Here a stack repeats on the way to a tree without a loop.
    assert!(accepted(&trace(grammar, "bbc")).contains(&vec![1, 6, 5, 5, 3]));
}

#[test]
fn a_stack_grows_only_as_far_as_the_input_can_use() {
    let trace = trace("S → ASb | x, A → ε", "xbbb");
    assert_eq!(accepted(&trace), [[1, 1, 1, 2, 3, 3, 3]]);
    let last = trace.branches().last().unwrap();
    assert_eq!(last.end(), End::Growth { back_to: 4 });
    assert_eq!(last.actions().len(), 4);
}

#[test]
fn a_repeated_state_need_not_cost_a_token() {
    let grammar = "Z -> A Z b | T | U | V; T -> A U; U -> A V; V -> x; A -> ε";
    let found = accepted(&trace(grammar, "x"));
    assert_eq!(found.len(), 3);
    assert_eq!(found, listed(&parser(grammar), "x", 4));
}

#[test]
fn grammars_full_of_loops_end() {
    let grammars = [
        "S -> S S | a | ε",
        "S -> S S S | S | a | ε",
        "S -> A S | a; A -> ε",
        "S -> A S B | a; A -> ε; B -> ε",
        "S -> A T | a; T -> A S | A T a; A -> A | ε",
    ];
    for grammar in grammars {
        for text in ["", "a", "a a", "a ?"] {
            assert_eq!(
                accepted(&trace(grammar, text)),
                listed(&parser(grammar), text, 1000),
                "{grammar}: {text}"
            );
        }
    }
}

#[test]
fn repeats_that_precedence_bounds_or_demands_are_accepted() {
    let cases: [(&str, &[&[usize]]); 2] = [
        // After one B, the shift of a rules out a second.
        (
            "%right a\nS -> B S | C a | B a z\nB -> ε %prec a\nC -> ε",
            &[&[1, 2, 5, 4], &[2, 5]],
        ),
        // At the start, the shift of a rules out C, so a B must come first.
        (
            "%right a\nZ -> S | a z\nS -> B S | C a\nB -> ε\nC -> ε %prec a",
            &[&[1, 3, 4, 6, 5]],
        ),
    ];
    for (grammar, expected) in cases {
        assert_eq!(accepted(&trace(grammar, "a")), expected);
        assert_eq!(listed(&parser(grammar), "a", 10), expected);
    }
}

#[test]
fn tokenisations_fork_like_conflicts() {
    let grammar = Grammar::read("S -> W S | W; W -> 'a' | 'aa' | 'aaa'").unwrap();
    let parser = Parser::builder(&grammar)
        .lexer(Lexer::Each)
        .build()
        .unwrap();
    let found = accepted(&Tracer::new(&parser).trace("aaaa").unwrap());
    // The compositions of 4, but for 4 itself.
    assert_eq!(found.len(), 7);
    assert_eq!(found, listed(&parser, "aaaa", 8));
}

#[test]
fn the_bound_on_steps_is_exact() {
    let parser = parser("S -> S S | b");
    let steps = |trace: &Trace| {
        trace
            .branches()
            .map(|branch| branch.steps().len())
            .sum::<usize>()
    };
    let all = steps(&Tracer::new(&parser).trace("bbbb").unwrap());
    for bound in 1..=all + 1 {
        let trace = Tracer::new(&parser).max_steps(bound).trace("bbbb").unwrap();
        assert_eq!(
            (steps(&trace), trace.is_truncated()),
            (bound.min(all), bound < all)
        );
    }
}

#[test]
fn a_deep_stack_is_traced_and_dropped() {
    let text = "(".repeat(20_000) + "x" + &")".repeat(20_000);
    assert_eq!(accepted(&trace("S -> ( S ) | x", &text))[0].len(), 20_001);
}
