//! Generated sentences parse, come in order, and cover the rules.

use std::collections::BTreeSet;

use forkline::generate::{Generator, Sentence};
use forkline::{ErrorKind, Grammar, Parser, RuleId, TableKind, TerminalId};

use crate::support::oracle::Oracle;
use crate::support::random::{RandomGrammar, words};
use crate::support::{check, counted, parser, tokens};

const LENGTH: usize = 4;

fn every_word(grammar: &Grammar) -> Vec<Vec<TerminalId>> {
    words(&grammar.terminals().skip(1).collect::<Vec<_>>(), LENGTH)
}

fn short_sentences(generator: &Generator) -> Vec<Vec<TerminalId>> {
    let sentences = generator
        .ordered()
        .map(|one| one.unwrap().terminals().collect::<Vec<_>>());
    sentences.take_while(|one| one.len() <= LENGTH).collect()
}

fn first_texts(grammar: &str, count: usize) -> Vec<String> {
    let parser = parser(grammar);
    let generator = Generator::new(&parser).unwrap();
    let sentences = generator.ordered().take(count);
    sentences
        .map(|one| one.unwrap().text().to_owned())
        .collect()
}

/// The rules in the forests of these sentences. Helper rules do not show.
fn rules_used(parser: &Parser, sentences: &[Sentence]) -> BTreeSet<RuleId> {
    let mut rules = BTreeSet::new();
    for sentence in sentences {
        let forest = parser.parse(sentence.text()).unwrap();
        let (mut pending, mut seen) = (vec![forest.root()], BTreeSet::new());
        while let Some(node) = pending.pop() {
            for alternative in node.alternatives().take(200) {
                rules.insert(alternative.rule());
                let children = alternative.children().iter();
                pending.extend(children.filter(|child| seen.insert(child.id())));
            }
        }
    }
    rules
}

/// Some of each sort of sentence parse, and a random one is about as long as was asked.
fn assert_all_parse(parser: &Parser, length: usize) {
    let generator = Generator::new(parser).unwrap();
    let long = generator.random(length, 1).next().unwrap().unwrap();
    assert!(
        long.tokens().len().abs_diff(length) <= length / 10,
        "{}",
        long.tokens().len()
    );
    let others = generator
        .ordered()
        .take(30)
        .chain(generator.random(12, 2).take(30));
    let cover = generator.cover().unwrap().sentences().to_vec();
    for sentence in others.map(Result::unwrap).chain([long]).chain(cover) {
        let text = sentence.text();
        assert!(parser.recognize(text).is_ok(), "{text:?}");
    }
}

#[test]
fn the_listing_is_the_sentences_among_all_words() {
    fn property(random: RandomGrammar) {
        let grammar = random.grammar();
        let mut expected = every_word(&grammar);
        expected.retain(|word| Oracle::new(&grammar, word).accepts());
        let parser = Parser::new(&grammar).unwrap();
        assert_eq!(short_sentences(&Generator::new(&parser).unwrap()), expected);
        counted(expected.first());
    }
    check(100, property as fn(_));
}

#[test]
fn with_precedence_the_listing_is_what_the_parser_accepts() {
    fn property(random: RandomGrammar) {
        let grammar = random.with_precedence();
        for kind in [TableKind::Lr0, TableKind::Lalr, TableKind::Lr1] {
            let parser = Parser::builder(&grammar).kind(kind).build().unwrap();
            let mut expected = every_word(&grammar);
            expected.retain(|word| parser.recognize_tokens(&tokens(word)).is_ok());
            let listed = Generator::new(&parser).map(|generator| short_sentences(&generator));
            assert_eq!(listed.unwrap_or_default(), expected, "{kind}");
            counted(expected.first());
        }
    }
    check(100, property as fn(_));
}

#[test]
fn random_sentences_parse() {
    fn property(random: RandomGrammar, seed: u64) {
        for grammar in [random.grammar(), random.with_precedence()] {
            let parser = Parser::new(&grammar).unwrap();
            let Some(generator) = counted(Generator::new(&parser).ok()) else {
                assert!(parser.table().uses_precedence());
                continue;
            };
            for length in [0, 3, 14] {
                let sentence = generator.random(length, seed).next().unwrap().unwrap();
                assert!(parser.recognize(sentence.text()).is_ok(), "{sentence:?}");
            }
        }
    }
    check(150, property as fn(_, _));
}

#[test]
fn a_cover_uses_every_useful_rule_that_it_does_not_name() {
    fn property(random: RandomGrammar) {
        for grammar in [random.grammar(), random.with_precedence()] {
            let parser = Parser::new(&grammar).unwrap();
            let Some(generator) = counted(Generator::new(&parser).ok()) else {
                continue;
            };
            let cover = generator.cover().unwrap();
            assert!(cover.missed().is_empty() || parser.table().uses_precedence());
            let mut expected: BTreeSet<RuleId> = grammar.rules().skip(1).collect();
            expected.retain(|rule| {
                parser.table().analysis().is_useful(*rule) && !cover.missed().contains(rule)
            });
            assert_eq!(rules_used(&parser, cover.sentences()), expected);
            let short: Vec<Sentence> = generator.ordered().take(5).map(Result::unwrap).collect();
            assert!(rules_used(&parser, &short).is_subset(&expected));
        }
    }
    check(60, property as fn(_));
}

#[test]
fn a_finite_language_ends_despite_loops_and_gaps() {
    assert_eq!(
        first_texts("S -> S | A A; A -> A | a | ε", 9),
        ["", "a", "a a"]
    );
    let sparse = first_texts("start: \"a\" | \"b\"~3000", 9);
    assert_eq!(sparse, ["a".to_owned(), "b".repeat(3000)]);
}

#[test]
fn a_sentence_too_long_to_hold_is_a_limit() {
    let rules = (0..40).map(|level| format!("A{level} -> A{0} A{0}\n", level + 1));
    let parser = parser(&(rules.collect::<String>() + "A40 -> a"));
    let generator = Generator::new(&parser).unwrap();
    let errors = [
        generator.ordered().next().unwrap().unwrap_err(),
        generator.random(5, 0).next().unwrap().unwrap_err(),
        generator.cover().unwrap_err(),
    ];
    assert!(errors.iter().all(|error| error.kind() == ErrorKind::Limit));
}

#[test]
fn long_sentences_need_no_deep_stack_and_no_cubic_parse() {
    for grammar in ["S -> a S b | ε", "S -> S S | b"] {
        let parser = parser(grammar);
        let generator = Generator::new(&parser).unwrap();
        let sentence = generator.random(50_000, 0).next().unwrap().unwrap();
        assert_eq!(sentence.tokens().len(), 50_000);
    }
}

#[test]
fn the_seed_decides() {
    let parser = parser("E -> E + T | T; T -> T * F | F; F -> ( E ) | n");
    let generator = Generator::new(&parser).unwrap();
    let sentence = |seed| generator.random(101, seed).next().unwrap().unwrap();
    assert_eq!(sentence(1), sentence(1));
    assert_ne!(sentence(1), sentence(2));
}

#[test]
fn nonassoc_is_heeded_in_long_sentences() {
    assert_all_parse(
        &parser("%nonassoc <\n%left +\nE -> E < E | E + E | ( E ) | n"),
        3000,
    );
    assert_eq!(
        first_texts("%nonassoc <\nE -> E < E | n", 9),
        ["n", "n < n"]
    );
}

#[test]
fn the_error_terminal_is_never_used() {
    let parser = parser("%%\ns : 'a' | error ';' ;");
    let cover = Generator::new(&parser).unwrap().cover().unwrap();
    assert_eq!(cover.sentences().len(), 1);
    assert_eq!(cover.missed(), [RuleId::new(2)]);
}

#[test]
fn samples_avoid_keywords_and_meet_look_around() {
    let grammar = r#"
start: (NAME | "a" "!" | QUOTED | NOT_X "?")+
NAME: /[a-c]/
QUOTED: /(['"])\w+\1/
NOT_X: /#(?!a)[a-b]{2}/
%ignore ","
"#;
    assert_all_parse(&parser(grammar), 500);
}

#[test]
fn tokens_that_would_run_together_are_kept_apart() {
    let grammar =
        "start: (WORD | NUMBER | \"+\" | \"++\" \"!\")+\nWORD: /[a-z]+/\nNUMBER: /[0-9]+/";
    assert_all_parse(&parser(grammar), 500);
    assert_eq!(first_texts("start: WORD+\nWORD: /[a-z]+/", 9), ["a"]);
    let error = Generator::new(&parser("start: WORD WORD\nWORD: /[a-z]+/")).unwrap_err();
    assert!(error.to_string().contains("run together"), "{error}");
}

#[test]
fn a_rival_that_cannot_stand_there_is_no_obstacle() {
    let grammar = "start: \"t\" \":\" \":\" | \"@\" \"t\" \"::\"";
    assert_eq!(first_texts(grammar, 9), ["t::", "@t::"]);
}

#[test]
fn indentation_is_written_out() {
    let grammar = r#"
start: (_NL | statement)+
statement: NAME _NL | "if" NAME ":" _NL _INDENT statement+ _DEDENT
NAME: /[a-z]+/
_NL: /(\n *)+/
%declare _INDENT _DEDENT
%ignore " "
"#;
    let parser = Parser::builder(&Grammar::read(grammar).unwrap()).indent(true);
    assert_all_parse(&parser.build().unwrap(), 500);
}

#[test]
fn the_fixtures_have_sentences() {
    for name in ["json.lark", "c11.lark", "url.abnf"] {
        let path = format!(
            "{}/../../fixtures/grammars/{name}",
            env!("CARGO_MANIFEST_DIR")
        );
        let parser = Parser::new(&Grammar::from_file(path).unwrap()).unwrap();
        assert_all_parse(&parser, 300);
    }
}
