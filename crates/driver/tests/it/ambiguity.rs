//! The search for ambiguities agrees with trying every word, and conflicts get the right verdicts.

use forkline::ambiguity::{Finding, Outcome, Proof, Search, Verdict};
use forkline::{Grammar, Parser, TableKind, TerminalId};

use crate::support::oracle::{Oracle, replay};
use crate::support::random::{RandomGrammar, words};
use crate::support::{check, numbers, parser, tested, tokens};

const LENGTH: usize = 5;
const STEPS: u64 = 20_000;

fn assert_sound(grammar: &Grammar, finding: &Finding) {
    let [one, other] = finding.derivations().clone().map(numbers);
    assert_ne!(one, other);
    for rules in [one, other] {
        assert_eq!(
            replay(grammar, &rules).as_deref(),
            Some(finding.terminals())
        );
    }
}

fn assert_shortest(parser: &Parser, is_ambiguous: impl Fn(&[TerminalId]) -> bool) {
    let terminals: Vec<TerminalId> = parser.grammar().terminals().skip(1).collect();
    let shortest = words(&terminals, LENGTH)
        .into_iter()
        .find(|word| is_ambiguous(word));
    let shortest = shortest.map(|word| word.len());
    match Search::new(parser).max_steps(STEPS).shortest().unwrap() {
        Outcome::Ambiguous(finding) => {
            tested();
            assert_sound(parser.grammar(), &finding);
            assert!(is_ambiguous(finding.terminals()));
            let length = Some(finding.terminals().len()).filter(|&length| length <= LENGTH);
            assert!(length == shortest || !finding.is_shortest());
        }
        Outcome::NoneFound(searched) => assert!(shortest.is_none() || shortest > searched),
        _ => assert_eq!(shortest, None),
    }
}

#[test]
fn findings_are_shortest_and_denials_true() {
    fn property(random: RandomGrammar) {
        let grammar = random.grammar();
        let is_ambiguous = |word: &[TerminalId]| {
            let oracle = Oracle::new(&grammar, word);
            oracle.accepts() && oracle.count() != Some(1)
        };
        assert_shortest(&Parser::new(&grammar).unwrap(), is_ambiguous);
    }
    check(60, property as fn(_));
}

#[test]
fn so_they_are_with_precedence_on_every_table() {
    fn property(random: RandomGrammar) {
        let grammar = random.with_precedence();
        for kind in [TableKind::Lr0, TableKind::Lalr, TableKind::Lr1] {
            let parser = Parser::builder(&grammar).kind(kind).build().unwrap();
            assert_shortest(&parser, |word| {
                (parser.parse_tokens(&tokens(word))).is_ok_and(|forest| forest.is_ambiguous())
            });
        }
    }
    check(60, property as fn(_));
}

#[test]
fn every_conflict_is_explained_and_its_input_reaches_it() {
    fn property(random: RandomGrammar) {
        let grammar = random.grammar();
        let parser = Parser::builder(&grammar)
            .kind(TableKind::Slr)
            .build()
            .unwrap();
        let explanation = Search::new(&parser).max_steps(STEPS).explain().unwrap();
        for conflict in parser.table().conflicts() {
            let cell = (conflict.state(), conflict.terminal());
            assert!(
                explanation
                    .causes()
                    .iter()
                    .any(|cause| cause.cells().contains(&cell))
            );
        }
        for cause in explanation.causes() {
            tested();
            let input = cause.input().unwrap();
            let rejection = Oracle::new(&grammar, input).rejection();
            assert!(rejection.is_none_or(|(place, _)| place == input.len()));
            if let Verdict::Ambiguous(finding) = cause.verdict() {
                assert_sound(&grammar, finding);
                assert!(input.len() <= finding.terminals().len());
            }
        }
    }
    check(40, property as fn(_));
}

fn found(grammar: &str) -> (String, [usize; 2]) {
    let parser = parser(grammar);
    let Outcome::Ambiguous(finding) = Search::new(&parser).shortest().unwrap() else {
        panic!("nothing found in {grammar}");
    };
    assert!(finding.is_shortest());
    assert_sound(parser.grammar(), &finding);
    let mut rules = finding.parting().rules().map(|rule| rule.index());
    rules.sort_unstable();
    (finding.text().unwrap().to_owned(), rules)
}

#[test]
fn the_classics_are_found_with_their_rules() {
    assert_eq!(found("E -> E + E | n"), ("n + n + n".into(), [1, 1]));
    assert_eq!(
        found("S -> i S | i S e S | x"),
        ("i i x e x".into(), [1, 2])
    );
    assert_eq!(
        found("S -> x A y; A -> B | C; B -> b; C -> b"),
        ("x b y".into(), [2, 3])
    );
}

#[test]
fn a_loop_is_an_ambiguity() {
    assert_eq!(found("S -> S | a"), ("a".into(), [1, 2]));
    assert_eq!(found("S -> A S | x; A -> ε"), ("x".into(), [1, 2]));
    assert_eq!(found("S -> S S | ε").0, "");
}

#[test]
fn a_long_sentence_is_in_reach() {
    let (text, _) = found("S -> A | B; A -> a a a a a a a A | x; B -> C; C -> a a a a a C | a x");
    assert_eq!(text, "a ".repeat(21) + "x");
}

#[test]
fn precedence_removes_only_what_it_settles() {
    assert_eq!(
        found("%left +\nE -> E + E | E * E | n").0.len(),
        "n + n * n".len()
    );
    let parser = parser("%left +\n%left *\nE -> E + E | E * E | n");
    let outcome = Search::new(&parser).shortest().unwrap();
    assert!(matches!(
        outcome,
        Outcome::Unambiguous(Proof::Table(TableKind::Lalr))
    ));
}

const LR1: &str = "S -> a A d | b B d | a B e | b A e; A -> c; B -> c";
const LR2: &str = "S -> A x y | B x z; A -> a; B -> a";
const NOT_LR: &str = "S -> A | B | ε; A -> aAb | ab; B -> aBbb | abb";

#[test]
fn only_a_proof_says_unambiguous() {
    let outcome = |grammar| {
        format!(
            "{:?}",
            Search::new(&parser(grammar))
                .max_length(12)
                .shortest()
                .unwrap()
        )
    };
    assert_eq!(outcome(LR1), "Unambiguous(Table(Lr1))");
    assert_eq!(outcome(LR2), "Unambiguous(Exhaustion)");
    assert_eq!(outcome("S -> aSa | bSb | ε"), "NoneFound(Some(12))");
}

#[test]
fn verdicts_name_the_weakest_kind_that_helps() {
    let verdicts = |grammar: &str, kind| -> Vec<String> {
        let parser = Parser::builder(&Grammar::read(grammar).unwrap())
            .kind(kind)
            .build()
            .unwrap();
        let explanation = Search::new(&parser).max_length(9).explain().unwrap();
        (explanation
            .causes()
            .iter()
            .map(|cause| format!("{:?}", cause.verdict())))
        .collect()
    };
    assert_eq!(verdicts("S -> a S | a", TableKind::Lr0), ["Artifact(Slr)"]);
    assert_eq!(verdicts(LR1, TableKind::Slr), ["Artifact(Lr1)"]);
    assert_eq!(verdicts(LR2, TableKind::Lalr), ["NeedsLookahead"]);
    assert_eq!(verdicts(NOT_LR, TableKind::Lalr), ["NoneFound(Some(9))"]);
}

#[test]
fn c_has_its_dangling_else_and_its_typedef_names() {
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../fixtures/grammars/c11.lark"
    );
    let grammar = Grammar::from_file(path).unwrap();
    let parser = Parser::builder(&grammar).precedence(false).build().unwrap();
    let findings = Search::new(&parser)
        .max_steps(400_000)
        .each_cause()
        .unwrap();
    let uses = |name: &str, finding: &Finding| {
        let uses = |rules: Vec<_>| {
            rules
                .iter()
                .filter(|&&rule| grammar.name(grammar.rule(rule).lhs()) == name)
                .count()
        };
        finding
            .derivations()
            .each_ref()
            .map(|one| uses(one.rules()))
    };
    assert!(
        findings
            .iter()
            .any(|finding| uses("selection_statement", finding) == [2, 2])
    );
    assert!(
        findings
            .iter()
            .map(|finding| uses("typedef_name", finding))
            .any(|[a, b]| a != b)
    );
}
