use forkline_table::Notation::{Abnf, Lark, Textbook, Yacc};
use forkline_table::{DiagnosticKind, Grammar, Notation, Reader};

#[test]
fn the_text_shows_its_notation() {
    for (text, notation) in [
        ("S -> a : b", Some(Textbook)),
        ("<a> ::= 'b' ;", Some(Textbook)),
        ("Grammar:\nG = (N, T, P, S)\nS → a", Some(Textbook)),
        ("%left +; E -> E+E | n", Some(Textbook)),
        ("%% slides\nS \\to a", Some(Textbook)),
        ("G: S -> a S | b", Some(Textbook)),
        ("S = a S | b", Some(Textbook)),
        ("P = { S → a, S → b }", Some(Textbook)),
        ("start: \"a\" -> one\n  | b -> two\nb: \"->\"", Some(Lark)),
        ("start: b -> one\nb: /'x';/ // it's so", Some(Lark)),
        ("// S -> a\n?sum.2: A+\nA: \"'\" \";\"", Some(Lark)),
        ("start : \"a\" -> one", Some(Lark)),
        ("%left \"+\"\nstart: start \"+\" start | \"n\"", Some(Lark)),
        ("start: A\n%ignore \" \"\nA: \"%%\"", Some(Lark)),
        ("%{\np->q = 1;\n%}\n%%\ns\n : 'a' { p->q; }", Some(Yacc)),
        ("%token N %% s: s N | N", Some(Yacc)),
        ("e: e '+' e | 'n'", Some(Yacc)),
        ("e\n : \"a\"\n | e \"b\"\n ;", Some(Yacc)),
        (
            "   ; a -> b\n   uri = scheme \":\" / \"|\"\n   uri =/ %x41",
            Some(Abnf),
        ),
        ("a = \"->\" *b", Some(Abnf)),
        ("a = b\n  / c ; x | y", Some(Abnf)),
        ("grammar.y", None),
        (r"C:\tools\grammar.y", None),
        ("a + b", None),
    ] {
        assert_eq!(Notation::of_text(text), notation, "{text}");
    }
}

#[test]
fn the_extension_outranks_the_text() {
    let text = "start: \"a\"";
    let notation = |path| Reader::new().path(path).read(text).map(|g| g.notation());
    assert_eq!(notation("g.Y"), Ok(Some(Yacc)));
    assert_eq!(notation("g.grammar"), Ok(Some(Lark)));
    let error = notation("g.txt").unwrap_err();
    assert!(
        error.diagnostics()[0]
            .help()
            .unwrap()
            .contains("looks like `lark`")
    );
}

#[test]
fn files_come_through_the_loader() {
    let reader = Reader::new().loader(|path| Ok(format!("S -> '{}'", path.display())));
    assert!(
        reader
            .read_file("g.cfg")
            .unwrap()
            .terminal_named("g.cfg")
            .is_some()
    );
    let error = Grammar::from_file("no such file.cfg").unwrap_err();
    assert_eq!(error.kind(), DiagnosticKind::Import);
    assert!(
        error
            .to_string()
            .starts_with("cannot read no such file.cfg")
    );
}
