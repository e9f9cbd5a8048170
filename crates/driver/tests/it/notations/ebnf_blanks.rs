//! EBNF with blanks skipped: which rules become tokens.

use super::*;

const WORDS: &str = "\nletter = 'a' … 'z';\ndigit = '0' … '9';\n\
                     name = letter, { letter | digit };\nint = digit | int, digit;";

#[track_caller]
fn assert_skipping(text: &str, accepted: &[&str], rejected: &[&str]) {
    let parser = parser_of(ebnf_reader().skip_blanks(true).read(text));
    assert_language(&parser, accepted, rejected);
}

#[track_caller]
fn assert_with_words(rules: &str, accepted: &[&str], rejected: &[&str]) {
    assert_skipping(&format!("{rules}{WORDS}"), accepted, rejected);
}

#[test]
fn names_and_numbers_are_neither_glued_nor_split() {
    let accepted = ["let ab = 12", " let\na1=1 "];
    let rejected = ["let a b = 1", "letab = 1", "let a = 1 2", "l et a = 1"];
    assert_with_words("s = 'let', name, '=', int;", &accepted, &rejected);
    assert_with_words(
        "s = name, name | int, int;",
        &["ab cd", "1 23"],
        &["abcd", "123"],
    );
}

#[test]
fn a_regular_phrase_is_no_token() {
    assert_with_words("s = name, { ',', name };", &["a , b1,c"], &["a b"]);
    assert_with_words("s = [ name, '.' ], name;", &["a . b"], &[]);
    assert_with_words(
        "s = int, '..', int | int, name;",
        &["1 .. 2", "1..2", "10 px"],
        &[],
    );
    assert_with_words("s = [ '-' ], int | 'F', int;", &["- 1", "F 10"], &[]);
    assert_skipping(
        "s = 'a', 'b' | 'a', s, 'b';",
        &["a a b b", "aabb"],
        &["a b b"],
    );
}

#[test]
fn numbers_and_strings_are_one_token() {
    let real = "s = '(', real, ')'; real = int, '.', int, [ 'e', [ '-' ], int ];";
    assert_with_words(
        real,
        &["( 1.5e-3 )"],
        &["(1 .5)", "(1. 5)", "(1.5 e3)", "(1.5e -3)"],
    );
    assert_with_words(
        "s = '0x', int | '$', letter;",
        &["0x12", "$a"],
        &["0x 12", "$ a"],
    );
    let string = "s = { string }; string = '\"', { letter }, '\"';";
    assert_with_words(string, &["\"a\" \"\""], &["\"a b\"", "\" a\""]);
    assert_skipping("s ::= ('{' [^}]* '}' | 'x')+", &["{ a } x {}"], &["{ a"]);
}

#[test]
fn a_token_within_a_rule_is_found() {
    let text = "e ::= [0-9]+ | [a-z] [a-z0-9]* '(' e ')'";
    assert_skipping(text, &["f1 ( g(12) )"], &["f 1(2)", "1 2"]);
    assert_skipping("e ::= '(' [0-9]* ')'", &["( )", "( 12 )"], &["(1 2)"]);
}

#[test]
fn an_exception_from_a_token_is_a_token() {
    let text = "s = { free }; free = name - ( 'if' | 'in' );";
    assert_with_words(text, &["i iff inn"], &["if", "a in"]);
    assert_with_words("s = ( name - 'if' ), '!';", &["iff !"], &["if !"]);
    let given = ebnf_reader().skip_blanks(true).terminals("NAME: /[a-z]+/");
    assert_language(
        &parser_of(given.read("s = (name - 'if'), '!';")),
        &["of !"],
        &["if !"],
    );
}

#[test]
fn the_case_of_names_or_a_mark_shows_what_is_lexical() {
    let text = "doc ::= PAIR+\nPAIR ::= WORD ':' WORD\nWORD ::= [a-z]+";
    assert_skipping(text, &["a:b c:d"], &["a : b"]);
    let unmarked = text.replace("PAIR", "pair");
    assert_skipping(&unmarked, &["a : b"], &[]);
    for marked in [
        unmarked.replace("\nWORD", " /* ws: explicit */\nWORD"),
        unmarked.replace("\npair", "\n@terminals\npair"),
    ] {
        assert_skipping(&marked, &["a:b c:d"], &["a : b"]);
    }
    // An operator stays a string, so it does not lose to the same string in another rule.
    let go = "E = op E | \"*\" word \"!\" | word .\nop = \"*\" | \"-\" .\nword = \"a\" … \"z\" .";
    assert_skipping(go, &["* a", "* a !"], &[]);
}

#[test]
fn named_rules_are_the_only_tokens() {
    let text = "list ::= item+\nitem ::= [a-z] [0-9]";
    assert_skipping(text, &["a1b2"], &["a 1"]);
    let parser = parser_of(ebnf_reader().token_rules(["item"]).read(text));
    assert_language(&parser, &["a1 b2"], &["a 1"]);
}

#[test]
fn ignored_text_takes_the_place_of_blanks_unless_they_are_skipped_too() {
    let text = format!("s = name, 'in', name;{WORDS}");
    let reader = ebnf_reader().terminals("%ignore \"~\"\n%reserved \"in\"i");
    let parser = parser_of(reader.read(&text));
    assert_language(&parser, &["ab~IN~c"], &["a~b~in~c", "a in c", "in~in~c"]);
    let parser = parser_of(reader.skip_blanks(true).read(&text));
    assert_language(&parser, &["a~in c"], &["a b in c"]);
}

#[test]
fn a_line_break_that_a_rule_names_is_skipped_elsewhere() {
    assert_skipping("s ::= 'a' #xA 'b' 'c'", &["a\nb\nc\n"], &["a b c"]);
}
