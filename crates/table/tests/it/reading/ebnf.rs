//! Telling EBNF from its neighbours, and its errors, warnings and limits.

use forkline_table::Notation::{Abnf, Compact, Ebnf, Lark, Textbook};
use forkline_table::{Limit, Limits, Notation, Reader};

use super::{assert_said, spelt};

fn reader() -> Reader {
    Reader::new().notation(Ebnf)
}

#[track_caller]
fn assert_error(reader: &Reader, text: &str, pattern: &str) {
    assert_said(
        text,
        reader.read(text).unwrap_err().diagnostics(),
        &[pattern],
    );
}

#[track_caller]
fn notation_of(path: &str, text: &str) -> Option<Notation> {
    let grammar = Reader::new().path(path).read(text);
    grammar
        .unwrap_or_else(|error| panic!("{text}\n{error}"))
        .notation()
}

#[test]
fn only_what_no_other_notation_means_is_ebnf() {
    for (text, notation) in [
        ("n ::= [0-9] | n [0-9]", Ebnf),
        ("s ::= #x20", Ebnf),
        ("s ::= [abc]+", Ebnf),
        ("[1] s ::= 'a' [VC: Fine]", Ebnf),
        ("s ::= 'a' (',' 'a')*", Ebnf),
        ("s ::= 'a' { ',' 'a' }", Ebnf),
        ("s ::= ('a' | 'b') 'c'", Ebnf),
        ("(* a -> b *)\ns = 'a', 'b' ;", Ebnf),
        ("s = t; t = \"a\" | \"b\";", Ebnf),
        ("s = \"a\" { \"->\" } .", Ebnf),
        ("s = \"a\" s | \"b\"", Ebnf),
        ("e ::= e '+' t | t\nt ::= ( e ) | 'n'", Textbook),
        (
            "e ::= e + t | e * t | t\nt ::= id [ e ] | { e } | 'n'",
            Textbook,
        ),
        ("R ::= R '|' R | R* | ( R ) | a", Compact),
        ("E ::= [E-T] | [TT]+\nT ::= n", Compact),
        ("type ::= 'int' | char* | void*", Textbook),
        ("<a> ::= \"x\" <a> | \"\"", Textbook),
        ("Goal -> [0-9] #x20 'a'* =", Textbook),
        ("s = \"a\" ; one, two | three.\nt = s;", Abnf),
        ("; a -> b\ns = 1*DIGIT / %x20 0<one,\n  a | b>", Abnf),
    ] {
        for path in ["g", "g.txt", "g.bnf"] {
            assert_eq!(notation_of(path, text), Some(notation), "{path}: {text}");
        }
    }
}

#[test]
fn the_extension_yields_only_to_a_text_without_any_ebnf() {
    for (text, notation) in [
        ("s ::= 'a' 'b'", Ebnf),
        ("s = \"a\";", Ebnf),
        ("<n> ::= <d> {<d>}\n<d> ::= 0", Ebnf),
        ("<n> ::= x <n> | y", Textbook),
        ("Sum -> Sum + n | n", Textbook),
        ("start: \"a\"+ -> many\nA: /a=b/", Lark),
        ("s = 1*DIGIT", Abnf),
    ] {
        assert_eq!(notation_of("g.ebnf", text), Some(notation), "{text}");
    }
}

#[test]
fn each_alternative_is_a_rule_in_the_order_written() {
    let grammar = reader()
        .read("a = b | 'x'; b = 'y', a | ; a = 'z';")
        .unwrap();
    assert_eq!(spelt(&grammar), "a: b; a: 'x'; b: 'y' a; b:; a: 'z'");
    let grammar = reader()
        .read("a ::= c - q\nc ::= [a-z]\nq ::= 'q'")
        .unwrap();
    assert_eq!(
        (&*spelt(&grammar), grammar.warnings()),
        ("a: 'c - q'", &[][..])
    );
}

#[test]
fn each_fault_is_named_and_placed() {
    for (text, pattern) in [
        ("", "the grammar has no rules"),
        ("a = 'x'; 'y';", "1:10 expected a rule"),
        ("a = ('x' ];", "1:10 expected `)`, found `]`"),
        ("a = {'x';", "1:6 expected `}`, found the end"),
        ("a = 'x;", "1:5 this string is not closed"),
        ("a = 'x'; (* (* *)", "1:10 this comment is not closed"),
        ("a = ? x;", "1:5 this special sequence is not closed"),
        ("a ::= 'x' & 'y'", "1:11 …found `&`…in quotes"),
        ("a ::= 'x'+?", "1:11 …one at a time"),
        ("a ::= 'x'{3,2}", "1:10 a count is"),
        ("a ::= 'x' -", "1:11 expected a symbol"),
        ("a = /[a-z]+/ ;", "1:5 `/` does not separate…no regexes"),
        (
            "a ::= b c\nb ::= .\nc ::= 'c'",
            "2:7 `.` ends this rule…any character",
        ),
        ("a ::= [z-a]", "1:7 `[z-a]` has a range that runs backwards"),
        ("a ::= [^#x0-#x10FFFF]", "1:7 …holds no character"),
        ("a ::= #xD800", "1:7 `#xD800` is not a Unicode character"),
        ("a = 'ab' … 'z';", "1:5 a range goes from one character"),
        ("a = 'a' - 'z';", "1:5 `-` takes one character…a range is"),
        (
            "a = leter; letter = 'x';",
            "1:5 `leter` is not defined…`letter`?",
        ),
        (
            "a = ? any char ?;",
            "1:5 …special sequence…`ANY_CHAR`…--terminals",
        ),
        (
            "a = b .\nb = /* any letter */ .",
            "2:1 `b` is needed…comment…--terminals",
        ),
        (
            "a ::= <any letter, or \"_\">",
            "1:7 `<any letter, or \"_\">` is not defined",
        ),
        (
            "a ::= [http://example.org/#NT-Name]XML",
            "1:7 …another specification…--terminals",
        ),
        ("a ::= [a-c] - [a-z]", "1:7 this matches nothing"),
        (
            "a ::= [a-z]+ - b\nb ::= 'x' b 'y' | 'z'",
            "1:16 …must be regular, and `b` is not",
        ),
        (
            "a ::= ('(' a ')' | [a-z]) - 'x'",
            "1:7 …exception that is part of itself",
        ),
    ] {
        assert_error(&reader(), text, pattern);
    }
}

#[test]
fn options_that_cannot_be_followed_are_errors() {
    let nest = "a ::= b - 'x'\nb ::= '(' b ')' | [a-z]";
    assert_error(
        &reader().start("c"),
        nest,
        "there is no rule `c` to start from",
    );
    assert_error(
        &reader().token_rules(["c"]),
        nest,
        "there is no rule `c` to make a token",
    );
    assert_error(&reader().token_rules(["b"]), nest, "2:1 `b` is not regular");
    assert_error(
        &reader().skip_blanks(true),
        nest,
        "1:7 where blanks are skipped",
    );
    let lexer = reader().terminals("lexer grammar L; A: 'a';");
    assert_error(
        &lexer,
        nest,
        "an EBNF grammar takes its terminals in Lark's",
    );
    assert_error(
        &Reader::new().skip_blanks(true),
        "a = DIGIT",
        "only an EBNF grammar",
    );
}

#[test]
fn faulty_ebnf_is_not_said_to_look_like_bnf() {
    let error = reader().read("a ::= 'x' ~ 'y'").unwrap_err();
    let help = error.diagnostics()[0].help();
    assert_eq!(help, Some("a terminal stands in quotes"));
}

#[test]
fn a_token_that_runs_past_its_closing_mark_gets_a_warning() {
    let runs_on = &["2:1 `t` can hold its own closing mark"][..];
    for (token, patterns) in [
        (r#"'"' [ -~]* '"'"#, runs_on),
        ("'/*' [ -~]* '*/'", runs_on),
        (r#"'"' ([ -~] - '"')* '"'"#, &[]),
        (r#"'"' ([^"] | '""')* '"'"#, &[]),
        (r#"'"' ([^"\] | '\' [ -~])* '"'"#, &[]),
        ("'//' [ -~]*", &[]),
        (r#""'" [ -~] "'""#, &[]),
    ] {
        let text = format!("s ::= t '+' t\nt ::= {token}");
        let grammar = reader().skip_blanks(true).read(&text).unwrap();
        assert_said(&text, grammar.warnings(), patterns);
    }
}

#[test]
fn what_is_doubtful_gets_a_warning() {
    for (text, patterns) in [
        (
            "Names\na ::= b\nMore names\nb ::= 'x'",
            &["1:1 …heading", "3:1 …heading"][..],
        ),
        (
            r"a ::= [\w.]+",
            &["1:7 `\\w` is read as a backslash…no regex"],
        ),
        (r#"a ::= ["\/bfnrt] [\\d]"#, &[]),
        (r"a ::= '\n'", &["1:7 …backslash and a letter…#xA"]),
        (
            "a = 'x' | (* any other *) ;",
            &["1:9 only a comment stands here"],
        ),
        ("a = 'x' | (* empty *) ;", &[]),
        ("a = IF \"x\" THEN .", &["1:5 `IF` and 1 more in capitals"]),
        (
            "d = '0'; n = d, d;",
            &[
                "1:1 parsing starts at the first rule…`n`",
                "1:10 …unreachable",
            ],
        ),
        (
            "a = 'x'; b = c - ? d ?;",
            &["1:14 `c` is not defined", "1:10 …unreachable"],
        ),
    ] {
        assert_said(text, reader().read(text).unwrap().warnings(), patterns);
    }
    let text = "a ::= 'x' 'y'\nword ::= [a-z]+";
    let grammar = reader().skip_blanks(true).read(text).unwrap();
    assert_said(text, grammar.warnings(), &["2:1 `word` is unreachable"]);
}

#[test]
fn limits_bound_depth_counts_and_automata() {
    let small = reader().limits(Limits::new().with(Limit::GrammarSize, 50_000));
    let limit_of = |text: &str| small.read(text).unwrap_err().limit().unwrap().limit();
    assert_eq!(
        limit_of(&format!("a = {}", "[".repeat(5_000))),
        Limit::Nesting
    );
    assert_eq!(limit_of("a = 10001 * 'x';"), Limit::Repetition);
    // Its automaton must remember the last 31 characters.
    assert_eq!(
        limit_of("a ::= [a-b]* - ([a-b]* 'a' [a-b]{30})"),
        Limit::GrammarSize
    );

    let nested = |end: &str| format!("a ::= {}'x'{}", "('y' | 'z' ".repeat(200), end.repeat(200));
    assert_eq!(limit_of(&nested(")? - 'q'")), Limit::GrammarSize);
    let skipping = small.clone().skip_blanks(true).read(&nested(")? - 'q'"));
    assert!(skipping.unwrap_err().limit().is_some());
    let recursive = nested(")+ - 'q'").replace("'x'", "b") + "\nb ::= '(' b ')' | 'x'";
    assert_eq!(limit_of(&recursive), Limit::GrammarSize);
    let deepest = nested(" 'w')+");
    let chain = String::from_iter((0..3_000).map(|n| format!("r{n} ::= r{}\n", n + 1)));
    let chain = format!("a ::= [a-z] - r0\n{chain}r3000 ::= 'x'");
    for text in [deepest, chain] {
        assert_eq!(reader().read(&text).unwrap().notation(), Some(Ebnf));
    }
}
