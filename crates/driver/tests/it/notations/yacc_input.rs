//! How input names a Yacc file's tokens. The tokens are those that Bison 3.8 finds.

use super::*;

#[track_caller]
fn yacc(text: &str) -> Parser {
    parser_of(read_files(&[("main.y", text)]))
}

#[test]
fn a_character_and_a_string_that_are_spelt_alike_are_two_tokens() {
    for grammar in [
        r#"%% s: "+" 'x' | '+' 'y';"#,
        r#"%% s: '+' 'y' | "+" 'x';"#,
        r#"%% s: "\53" 'x' | '\53' 'y';"#,
        r#"%token P "+" %% s: P 'x' | '+' 'y';"#,
        r#"%token P "+" '+' "plus" %% s: P 'x' | "plus" 'y';"#,
    ] {
        let accepted = ["\"+\" x", "'+' y", "+ x", "+ y"];
        assert_language(&yacc(grammar), &accepted, &["\"+\" y", "'+' x"]);
    }
}

#[test]
fn a_word_in_quotes_may_hold_blanks_and_quotes() {
    let parser = yacc(r#"%token N "whole number" W "whole" D "don't go" %% s: N W | N N '"' | D;"#);
    let accepted = [
        r#""whole number" "whole""#,
        r#"'whole number' "whole number" '"'"#,
        r#""whole number" N '\"' "#,
        r#""don't go""#,
    ];
    let rejected = [
        r#""whole number""whole""#,
        r#""whole  number" W"#,
        "\"whole é",
    ];
    // The second round meets the words that the scanner has learnt.
    for _ in 0..2 {
        assert_language(&parser, &accepted, &rejected);
    }
}

#[test]
fn an_alias_may_be_empty() {
    assert_language(&yacc(r#"%token END 0 "" %% s: 'x';"#), &["x"], &[""]);
    let text = "%token E \"\" N\n%%\ns: N \"\" E;";
    assert_language(&yacc(text), &["N E E", "N \"\" E", "NEE"], &["N E"]);
    let with_terminals = Reader::new().terminals("N: /[0-9]/").read(text);
    assert_language(&parser_of(with_terminals), &["1 E E"], &["1"]);
}

#[test]
fn an_empty_string_that_is_no_alias_is_taken_for_a_slip() {
    let grammar = read_files(&[("main.y", r#"%% s: 'x' | "";"#)]);
    assert_refused(grammar, DiagnosticKind::Syntax, "\"\"", "`%empty`");
}

#[test]
fn prec_declares_a_token() {
    let parser = yacc("%% s: 'x' LOW | 'y' %prec LOW;");
    assert_language(&parser, &["y", "x LOW"], &["x"]);
}
