//! On random grammars, every way to parse gives the oracle's answers.

use forkline::{Action, Driver, Grammar, Parser, RuleId, StateId, Table, TableKind, TerminalId};

use crate::support::oracle::{Oracle, replay};
use crate::support::random::RandomGrammar;
use crate::support::{builder, check_each_setting, counted, numbers, tested, tokens};

const KINDS: [TableKind; 4] = [
    TableKind::Lr0,
    TableKind::Slr,
    TableKind::Lalr,
    TableKind::Lr1,
];

/// A parser for each table kind, and one with the LR driver where the table has no conflict.
fn every_parser(grammar: &Grammar) -> Vec<(String, Parser)> {
    let mut parsers = Vec::new();
    for kind in KINDS {
        let parser = builder(grammar).kind(kind).build().unwrap();
        let plain = builder(grammar).kind(kind).driver(Driver::Lr).build();
        assert_eq!(
            plain.is_err(),
            parser.table().conflicts().next().is_some(),
            "{kind:?}"
        );
        parsers.push((format!("{kind:?}"), parser));
        parsers.extend(plain.map(|parser| (format!("{kind:?}, LR driver"), parser)));
    }
    parsers
}

#[test]
fn counts_and_listings_match_the_oracle() {
    fn property(random: RandomGrammar) {
        let grammar = random.grammar();
        let parsers = every_parser(&grammar);
        for input in random.inputs(&grammar) {
            let oracle = Oracle::new(&grammar, &input);
            if !oracle.accepts() {
                continue;
            }
            let count = oracle
                .count()
                .map_or("infinite".into(), |count| count.to_string());
            let listed = counted(oracle.derivations(0));
            let mut first_parsers = None;
            for (name, parser) in &parsers {
                let case = format!("{name}: {input:?}");
                let forest = parser.parse_tokens(&tokens(&input)).expect(&case);
                assert_eq!(forest.count().unwrap().to_string(), count, "{case}");
                assert_eq!(forest.is_ambiguous(), count != "1", "{case}");
                let most = listed.as_ref().map_or(20, |listed| listed.len() + 1);
                let found: Vec<_> = forest
                    .derivations()
                    .map(Result::unwrap)
                    .take(most)
                    .map(numbers)
                    .collect();
                let expected = listed
                    .as_ref()
                    .unwrap_or_else(|| first_parsers.get_or_insert(found.clone()));
                assert_eq!(&found, expected, "{case}");
                for rules in found.iter().take(20) {
                    assert_eq!(replay(&grammar, rules).as_ref(), Some(&input), "{case}");
                }
                assert!(parser.recognize_tokens(&tokens(&input)).is_ok(), "{case}");
            }
        }
    }
    check_each_setting(600, property as fn(_));
}

#[test]
fn rejections_match_the_oracle() {
    fn property(random: RandomGrammar) {
        let grammar = random.grammar();
        let parsers = every_parser(&grammar);
        for input in random.inputs(&grammar) {
            let Some((place, expected)) = Oracle::new(&grammar, &input).rejection() else {
                continue;
            };
            tested();
            let tokens = tokens(&input);
            for (name, parser) in &parsers {
                let case = format!("{name}: {input:?}");
                let error = parser.parse_tokens(&tokens).expect_err(&case);
                let rejection = error.rejection().expect(&case);
                assert_eq!(rejection.expected(), expected, "{case}");
                match tokens.get(place) {
                    Some(token) => assert_eq!(rejection.span(), token.span(), "{case}"),
                    None => assert_eq!(rejection.terminal(), Some(TerminalId::END), "{case}"),
                }
                let unbuilt = parser.recognize_tokens(&tokens).expect_err(&case);
                assert_eq!(unbuilt.rejection(), Some(rejection), "{case}");
            }
        }
    }
    check_each_setting(400, property as fn(_));
}

/// The derivations of up to `most` rules that some run of the table accepts; `None` if runs abound.
fn run_table(table: &Table, input: &[TerminalId], most: usize) -> Option<Vec<Vec<usize>>> {
    let mut accepted = Vec::new();
    let mut runs = vec![(vec![StateId::START], 0, Vec::<RuleId>::new())];
    for _ in 0..3000 {
        let Some((stack, place, reductions)) = runs.pop() else {
            accepted.sort();
            return Some(accepted);
        };
        let lookahead = input.get(place).copied().unwrap_or(TerminalId::END);
        for action in table.actions(stack[stack.len() - 1], lookahead) {
            match action {
                Action::Shift(state) => {
                    runs.push((
                        [&stack[..], &[state]].concat(),
                        place + 1,
                        reductions.clone(),
                    ));
                }
                Action::Reduce(_) if reductions.len() == most => {}
                Action::Reduce(id) => {
                    let rule = table.grammar().rule(id);
                    let mut stack = stack[..stack.len() - rule.rhs().len()].to_vec();
                    stack.push(table.goto(stack[stack.len() - 1], rule.lhs()).unwrap());
                    runs.push((stack, place, [&reductions[..], &[id]].concat()));
                }
                _ => accepted.push(reductions.iter().rev().map(|rule| rule.index()).collect()),
            }
        }
    }
    None
}

#[test]
fn precedence_matches_a_backtracking_run_of_the_table() {
    const MOST: usize = 9;
    fn property(random: RandomGrammar) {
        let grammar = random.with_precedence();
        for (name, parser) in every_parser(&grammar) {
            if !parser.table().uses_precedence() {
                continue;
            }
            for input in random.inputs(&grammar) {
                let Some(expected) = counted(run_table(parser.table(), &input, MOST)) else {
                    continue;
                };
                let case = format!("{name}: {input:?}");
                let forest = match parser.parse_tokens(&tokens(&input)) {
                    Ok(forest) => forest,
                    Err(error) => {
                        assert!(
                            error.rejection().is_some() && expected.is_empty(),
                            "{case}: {error}"
                        );
                        continue;
                    }
                };
                // Without weights, the best derivations are the shortest.
                let shortest = forest.best().unwrap().map(Result::unwrap).map(numbers);
                let mut found: Vec<_> = shortest.take_while(|rules| rules.len() <= MOST).collect();
                found.sort();
                assert_eq!(found, expected, "{case}");

                if forest.count().unwrap().is_infinite()
                    && let Some(mut loop_free) = Oracle::new(&grammar, &input).derivations(0)
                {
                    loop_free.retain(|rules| expected.contains(rules));
                    let mut listed: Vec<_> = forest
                        .derivations()
                        .map(Result::unwrap)
                        .take(2000)
                        .map(numbers)
                        .collect();
                    listed.retain(|rules| rules.len() <= MOST);
                    assert!(
                        loop_free.is_empty() || listed == loop_free,
                        "{case}: {listed:?}"
                    );
                }
            }
        }
    }
    check_each_setting(480, property as fn(_));
}
