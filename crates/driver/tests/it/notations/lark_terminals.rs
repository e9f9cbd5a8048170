//! Terminals. What a regex accepts here is what Python's `re` documents.

use super::*;

#[track_caller]
fn assert_terminal(definition: &str, accepted: &[&str], rejected: &[&str]) {
    let parser = lark(&format!("start: T\nT: {definition}"));
    assert_language(&parser, accepted, rejected);
}

#[test]
fn strings_have_python_escapes() {
    assert_terminal(r#""\t\x41\u00e9\"\\\d""#, &["\tAé\"\\\\d"], &[]);
    assert_terminal(r#""Été"i"#, &["éTÉ"], &["ete"]);
    assert_terminal(r#""+".."-""#, &["+", ",", "-"], &["."]);
}

#[test]
fn terminals_compose_with_the_widest_branch_first() {
    assert_terminal(r#""a" | "ab" | /c+/"#, &["a", "ab", "cc"], &[]);
    assert_terminal(
        r#"/a|b/ "." "x"i~2..3 ["!"]"#,
        &["a.xX", "b.xxx!"],
        &["a", "A.xx"],
    );
    assert_terminal("P P\nP: /([ab])\\1/", &["aabb"], &["aaba"]);
}

#[test]
fn regexes_mean_what_they_mean_in_python() {
    assert_terminal(r"/a{,2}b{/", &["b{", "aab{"], &["aaab{"]);
    assert_terminal(r"/a{1-2}{}/", &["a{1-2}{}"], &["a"]);
    assert_terminal(r"/[][a&&b~~-]+/", &["][a&b~-"], &["c"]);
    assert_terminal(r"/\<\101\0\/[\b]\>/", &["<A\0/\x08>"], &[]);
    assert_terminal(r"/[^\W\d]\w*/", &["é_²"], &["1", "e\u{301}"]);
    assert_terminal(r"/(?a)\w\d/", &["a1"], &["é1", "a٣"]);
    assert_terminal(r"/a$\n?/", &["a", "a\n"], &[]);
    assert_terminal(r"/a\Z\n?/", &["a"], &["a\n"]);
    assert_terminal(r"/a.(?-i:b)/is", &["A\nb"], &["A\nB"]);
    assert_terminal("/a [ ] # blank\n b(?#c)/x", &["a b"], &["ab"]);
    assert_terminal(r"/(?P<q>['`]).*?(?<!\\)(?P=q)/", &["'`\\''"], &["'a`"]);
    assert_terminal(r"/a++b|c*+c/", &["aab"], &["cc"]);
    assert_terminal(r"/[\u0100-\udbff]\p{Greek}/", &["Āλ"], &["\u{e000}λ"]);
}

#[test]
fn common_terminals() {
    let cases: [(&str, &[&str], &[&str]); 9] = [
        (
            "SIGNED_NUMBER",
            &["1", "-1.", "+.5e-3", "2E9"],
            &[".", "1e"],
        ),
        ("FLOAT", &["1.5e3", "1e3"], &["1"]),
        ("HEXDIGIT", &["f", "F", "9"], &["g"]),
        ("ESCAPED_STRING", &[r#""a\"b\\""#], &[r#""a"b""#, "\"\n\""]),
        ("CNAME", &["_a1"], &["1a", "é"]),
        ("NEWLINE", &["\r\n\n"], &["\r"]),
        ("WS", &[" \t\x0c\r\n"], &["\u{a0}"]),
        ("C_COMMENT", &["/* *\n*/"], &["/* */ */"]),
        ("SQL_COMMENT", &["-- a"], &["-- a\n"]),
    ];
    for (name, accepted, rejected) in cases {
        assert_terminal(
            &format!("{name}\n%import common.{name}"),
            accepted,
            rejected,
        );
    }
    assert_terminal("WS\n%import unicode.WS", &["\u{a0}\n"], &[]);
}

#[test]
fn unused_terminals_do_not_scan() {
    // `WORD` would keep "a" from matching the start of `ab`, and `NONE` would be refused.
    let parser =
        lark("start: \"a\" \"b\"\nother: WORD NONE\nWORD: /[a-z]+/\nNONE: /x*/\nX: /\\w+/");
    assert_eq!(count(&parser, "ab"), 1);
    assert_eq!(parser.grammar().terminal_named("X"), None);
}

#[test]
fn a_higher_priority_wins_a_tie() {
    let parser = lark("start: A -> a | B -> b\nA: /[a-z]/\nB.1: /[a-c]/");
    assert_eq!(tree(&parser, "c"), "(b c)");
    assert_eq!(tree(&parser, "d"), "(a d)");
}

#[test]
fn terminals_that_would_share_a_name_are_named_as_written() {
    let grammar = read_lark("start: \"a\" \"a\"i \"N\" N /x/i\nN: /n/").unwrap();
    let names: Vec<&str> = grammar.terminals().map(|id| grammar.name(id)).collect();
    assert_eq!(names, ["$end", "a", "\"a\"i", "\"N\"", "N", "/x/i"]);
}
