//! Keywords inside words, and reserved words with several spellings.

use forkline::{Lexer, Parser, Reader};

use crate::scanning::{assert_outcomes, parser_with};
use crate::support::parser;

const WORDS: &str = "NAME: /[a-z]\\w*/\nN: /[0-9]+/\n%ignore \" \"\n";

#[test]
fn a_keyword_inside_a_word_starts_no_word() {
    let sizes = parser(&format!("start: NAME \"=\" N (\"x\" N)+\n{WORDS}"));
    let cases = [("size=3x4", "1"), ("a=3x4x5", "1"), ("a=3 x4", "x4 at 4")];
    assert_outcomes(&sizes, &cases);
    let units = r#"start: NAME | (N ("h" | "m" | "ms" | "k" "g"))+"#;
    let cases = [("1h30m", "1"), ("1m2ms3h", "1"), ("1kg2kg", "1")];
    assert_outcomes(&parser(&format!("{units}\n{WORDS}")), &cases);
}

#[test]
fn a_keyword_inside_a_word_yields_to_any_other_token() {
    let rules = "start: N (\"x\" N \"!\" | UNIT N) | NAME\nUNIT: /[a-z]/";
    let cases = [("3x4", "1"), ("3x 4!", "1")];
    assert_outcomes(&parser(&format!("{rules}\n{WORDS}")), &cases);
    let rules = "start: N (\"x\" N \"!\" | NAME)";
    assert_outcomes(&parser(&format!("{rules}\n{WORDS}")), &cases);
}

#[test]
fn a_long_word_of_keywords_is_not_read_again_and_again() {
    // Quadratic work would be 10^10 steps, so this test would not end.
    let text = "1x".repeat(100_000);
    let parser = parser(&format!("start: NAME | (N \"x\")+\n{WORDS}"));
    assert!(parser.recognize(&text).is_ok());
}

#[test]
fn a_choice_of_strings_is_reserved_in_every_spelling() {
    let cases = [
        ("const x;", "1"),
        ("__const x;", "1"),
        ("constant x;", "1"),
        ("x const;", "const at 2"),
        ("x __const;", "__const at 2"),
    ];
    for choice in [
        r#""const" | "__const""#,
        r#""const"i | "__const"i"#,
        r#""__"? "const""#,
    ] {
        for reserved in [r#""const" "__const""#, "CONST"] {
            let terminals = format!("CONST: {choice}\nID: /[a-z_]+/\n%reserved {reserved}\n");
            let lark = format!("start: (CONST | ID) ID \";\"\n{terminals}%ignore \" \"");
            assert_outcomes(&parser(&lark), &cases);
            let yacc = "%token CONST ID\n%%\nd: CONST ID ';' | ID ID ';';";
            let grammar = Reader::new().terminals(&terminals).read(yacc).unwrap();
            assert_outcomes(&Parser::new(&grammar).unwrap(), &cases);
        }
    }
}

#[test]
fn a_reserved_choice_needs_no_rule_and_bars_its_shorter_spellings() {
    let grammar = "start: ID \"!\"?\nID: /[a-z]+/\nKEPT: \"go\" | \"go!\"\n%reserved KEPT";
    for lexer in [Lexer::Longest, Lexer::Each] {
        let parser = parser_with(lexer, grammar);
        assert_outcomes(&parser, &[("got!", "1"), ("go!", "go! at 0")]);
    }
}

#[test]
fn a_short_name_still_yields_to_reserved_words() {
    for name in [
        "/[ab]{2}/",
        r#""a".."b" "b""#,
        r#"("a" | "b") ("a" | "b")?"#,
    ] {
        let parser = parser(&format!("start: ID\nID: {name}\n%reserved \"ab\""));
        assert_outcomes(&parser, &[("bb", "1"), ("ab", "ab at 0")]);
    }
}
