//! Searching, generating, completing and repairing under ANTLR's grammars.

use forkline::ambiguity::{Outcome, Search, Verdict};
use forkline::generate::Generator;
use forkline::{Grammar, Parser, Reader};

use super::{every, like};

/// Text with holes, which have text in them.
fn template() -> Parser {
    let lexer = r#"lexer grammar L;
        TEXT: ~[{]+; OPEN: '{' -> pushMode(CODE);
        mode CODE; CLOSE: '}' -> popMode; NAME: [a-z]+; BAR: '|'; BLANK: ' ' -> skip;
          QUOTE: '"' -> more, pushMode(QUOTED);
        mode QUOTED; STRING: '"' -> popMode; LETTER: . -> more;"#;
    let parser =
        "parser grammar P; page: TEXT? (hole TEXT?)* EOF; hole: '{' NAME NAME ('|' STRING)* '}';";
    Parser::new(&Reader::new().terminals(lexer).read(parser).unwrap()).unwrap()
}

#[test]
fn generated_text_follows_the_lexers_modes() {
    let parser = template();
    let mut names = Vec::new();
    for sentence in Generator::new(&parser)
        .unwrap()
        .random(15, 1)
        .take(20)
        .map(Result::unwrap)
    {
        let read = parser.parse(sentence.text()).unwrap();
        assert_eq!(
            read.derivations().next().unwrap().unwrap().tokens(),
            sentence.tokens()
        );
        names.extend(
            sentence
                .tokens()
                .iter()
                .map(|it| parser.grammar().name(it.terminal())),
        );
    }
    names.sort_unstable();
    names.dedup();
    assert_eq!(names, ["BAR", "CLOSE", "NAME", "OPEN", "STRING", "TEXT"]);
}

#[test]
fn a_prefix_is_completed_in_its_mode() {
    let parser = template();
    let next = |prefix| {
        let completion = parser.complete(prefix).unwrap();
        Vec::from_iter(
            completion
                .expected()
                .iter()
                .map(|&id| parser.grammar().name(id)),
        )
        .join(" ")
    };
    assert_eq!(next("a {b c "), "CLOSE BAR");
    assert_eq!(next("a {b c|\"d }"), "STRING");
    assert_eq!(next("a {b c}"), "$end TEXT OPEN");
}

#[test]
fn a_token_is_completed_however_many_others_its_start_is_read_as() {
    let parser = every(r#"s: W S; S: '"' ~'"'* '"'; W: [a-z]+; OTHER: . -> skip;"#);
    let completion = parser.complete("a \"b c d e f g h i j k l m").unwrap();
    assert_eq!(
        completion.expected(),
        parser.grammar().terminal_named("S").as_slice()
    );
    assert_eq!(completion.partial().unwrap().start(), 2);
}

#[test]
fn tokens_that_one_line_would_join_are_generated_on_several() {
    let parser = every(r"s: '{' 'a' '}'; BRACED: '{' ~'\n'* '}'; BLANK: [ \n] -> skip;");
    let generator = Generator::new(&parser).unwrap();
    assert_eq!(
        generator.random(3, 0).next().unwrap().unwrap().text(),
        "{\na\n}"
    );
}

#[test]
fn mistakes_are_repaired_in_their_modes() {
    let parser = template();
    let recovery = parser
        .recover("a {b c ? } text {d e |} more {f g}")
        .unwrap();
    let places = recovery
        .mistakes()
        .iter()
        .map(|it| it.rejection().span().start());
    assert_eq!(Vec::from_iter(places), [7, 22]);
    assert_eq!(recovery.forest().tree().unwrap().root().children().len(), 7);
}

fn shortest_ambiguous(parser: &Parser) -> Option<String> {
    match Search::new(parser).max_steps(100_000).shortest().unwrap() {
        Outcome::Ambiguous(finding) => Some(finding.text().unwrap().to_owned()),
        _ => None,
    }
}

#[test]
fn the_search_finds_what_antlr_settles_silently_and_not_the_grouping_of_operators() {
    let dangling = "s: t EOF; t: 'i' t ('e' t)? | 'x';";
    assert_eq!(
        shortest_ambiguous(&every(dangling)).as_deref(),
        Some("iixex")
    );
    assert_eq!(shortest_ambiguous(&like(dangling)), None);
    // The table cannot group `x+x*x`, since `*` may also close a bracket.
    let grouped = every("s: e EOF; e: e '*' e | e '+' e | '(' e '*' ')' | 'x';");
    assert!(grouped.table().conflicts().next().is_some());
    assert_eq!(shortest_ambiguous(&grouped), None);
    let explanation = Search::new(&grouped).max_steps(20_000).explain().unwrap();
    assert!(matches!(
        explanation.causes()[0].verdict(),
        Verdict::NoneFound(_)
    ));
}

#[test]
fn the_shipped_grammars_read_their_samples() {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures");
    // The second `AND` ends the range, or the first does.
    for (name, input, count) in [("json", "json.json", 1), ("query", "query.txt", 2)] {
        let grammar = Grammar::from_file(format!("{root}/grammars/{name}.g4")).unwrap();
        assert_eq!(grammar.warnings(), []);
        let text = std::fs::read_to_string(format!("{root}/inputs/{input}")).unwrap();
        assert_eq!(
            Parser::new(&grammar)
                .unwrap()
                .parse(&text)
                .unwrap()
                .count()
                .unwrap(),
            count
        );
    }
}
