//! Word boundaries and loops that can match nothing. The matches are those of Python 3.11's `re`.

use super::*;

/// What the terminal matches at the start of `text`; empty if nothing.
fn matched<'t>(definition: &str, text: &'t str) -> &'t str {
    let parser = lark(&format!("start: T REST?\nT: {definition}\nREST: /.+/"));
    let Ok(forest) = parser.parse(text) else {
        return "";
    };
    let derivation = forest.derivations().next().unwrap().unwrap();
    &text[derivation.tokens()[0].span().range()]
}

#[track_caller]
fn assert_matches(cases: &[(&str, &str, &str)]) {
    for (regex, text, expected) in cases {
        assert_eq!(matched(&format!("/{regex}/"), text), *expected, "{regex}");
    }
}

#[test]
fn a_boundary_lies_between_pythons_word_characters_and_others() {
    assert_matches(&[
        (r"\w+\b", "m²", "m²"),
        (r"\w+\b", "e\u{301}", "e"),
        (r"m\b", "m²", ""),
        (r"m\B", "m²", "m"),
        (r".+?\b", "ab‿c", "ab"),
        (r".+?\b", "abé²-c", "abé²"),
        (r"(?i)a\b", "AⒶ", "A"),
        (r".\b.", "²a", ""),
        (r"\w+\b(?!-)", "m²", "m²"),
        (r".(?=.\B)", "am²", "a"),
        (r"(?i)\w+", "a\u{345}", "a"),
        (r"(?ai)\w+", "a\u{212a}", "a"),
        (r"(?ai)a\b", "a\u{212a}", "a"),
        (r"(?i)a\W", "a\u{345}", "a\u{345}"),
        (r"ab\b(?!-)", "ab²", ""),
        (r"ab\b(?!-)", "ab ²", "ab"),
        (r"(?a)\w\b", "aé", "a"),
        (r"[a-z ]+\b", "ab c1", "ab "),
    ]);
}

#[test]
fn a_boundary_sees_the_character_before_the_token() {
    for regex in [r"\ba", r"\ba(?!b)"] {
        let parser = lark(&format!("start: /[^a]/ /{regex}/"));
        assert_language(&parser, &["-a", "‿a"], &["1a", "²a"]);
    }
}

#[test]
fn an_empty_round_ends_a_loop() {
    assert_matches(&[
        (r"#(?:[a-z]*|\d)*", "#ab1c", "#ab"),
        (r"#(?:[a-z]*|\d)*c", "#ab1ac2c", "#ab1ac2c"),
        (r"#(?:[a-z]*|\d)+", "#1", "#"),
        (r"#(?:a*?)*", "#aa", "#"),
        (r"#(?:a?b??)*", "#aab", "#aa"),
        (r"#(?:a*|\d){0,3}a", "#1aa", "#1aa"),
        (r"#(?:a*|\d){2,}", "#a1", "#a"),
        (r"#(?:a??(?:ab)??)*?b", "#abb", "#abb"),
        (r"#(?:|a|ab){0,2}?b", "#aabb", "#aab"),
        (r"#(?i:a*|\d)*", "#A1", "#A"),
        (r"#(?:a|\b|-)*", "#a-a", "#a"),
        (r"#(?:a|\b|-){0,3}", "#-a-", "#-a"),
        (r"(#)(a*|\d)*\1?", "#a1#", "#a"),
        (r"#(?:a|(?=1)|1)*", "#a1", "#a"),
    ]);
    assert_eq!(matched(r##""#" (/[a-z]*/ | /\d/)*"##, "#ab1c"), "#ab");
}

#[test]
fn boundaries_and_empty_rounds_need_no_backtracking() {
    let limits = forkline::Limits::new().with(Limit::Backtracking, 1);
    for regex in [r"#(?:\w*|-)*!", r"#(?:\w+\b|-)+!"] {
        let grammar = read_lark(&format!("start: /{regex}/")).unwrap();
        let parser = Parser::builder(&grammar).limits(limits).build().unwrap();
        assert_language(&parser, &["#ab-cd!", "#é²-cd!"], &["#ab-cd"]);
    }
}

#[test]
fn rewriting_loops_stays_small() {
    let nested = (0..40).fold("a".to_owned(), |inner, _| format!("(?:{inner}||b)*"));
    assert_eq!(matched(&format!("/#{nested}c/"), "#abc"), "#abc");
    assert_eq!(matched("/#(?:a||b){0,500}c/", "#abc"), "#abc");
}
