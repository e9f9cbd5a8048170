//! Feature grammars and PEGs are refused by name, and their look-alikes are not.

use forkline_table::{Notation, Reader};

use super::assert_said;

#[track_caller]
fn assert_refused(path: &str, text: &str, pattern: &str) {
    let error = Reader::new().path(path).read(text).unwrap_err();
    assert_said(text, error.diagnostics(), &[pattern]);
}

#[test]
fn feature_grammars() {
    for text in [
        "% start S\nS -> N[NUM=?n] V[NUM=?n]\nN[NUM=sg] -> 'it'\nV[NUM=sg] -> 'runs'",
        "S -> N\nN[NUM=sg] -> 'it'",
        "S -> V[+AUX]\nV[+AUX, TENSE=past] -> 'did'",
        "S[SEM=<?f(?x)>] -> N[SEM=?x]\nN[SEM=<john>] -> 'John'",
    ] {
        for path in ["g.fcfg", "g.cfg", "g"] {
            assert_refused(path, text, "…NLTK's feature grammars");
        }
    }
    assert_refused(
        "g.fcfg",
        "S -> N[NUM=sg]\nN[NUM=sg] -> 'it'",
        "1:6 …feature",
    );
}

#[test]
fn parsing_expression_grammars() {
    for (text, pattern) in [
        (
            "list = { item ~ (\",\" ~ item)* }\nitem = @{ 'a'..'z'+ }",
            "1:1 …(PEG) in pest's",
        ),
        (
            "// two\na = {\n  b | \"x\"\n}\nb = { \"y\" }",
            "2:1 …(PEG) in pest's",
        ),
        (
            "Sum <- N ('+' N)*\nN <- [0-9]+ / '(' Sum ')'",
            "1:1 …(PEG), which",
        ),
        ("S ← 'a' S / !.", "1:1 …(PEG), which"),
        (
            "sum \"a sum\"\n  = a:n \"+\" b:n { return a + b; }",
            "1:1 …(PEG) in…PEG.js",
        ),
        ("a = b+ / \"x\"\nb = [0-9]", "1:1 …(PEG) in…PEG.js"),
    ] {
        assert_refused("g", text, pattern);
        assert_refused("g.txt", text, pattern);
    }
    for path in ["g.pest", "g.peg", "g.pegjs"] {
        assert_refused(path, "a = \"x\"", "this is a parsing expression grammar");
    }
}

#[test]
fn look_alikes_are_read() {
    for (path, text) in [
        ("g.fcfg", "S -> N\nN -> 'it'"),
        ("g", "S -> N[NUM=sg]\nN[NUM=sg] -> 'it'"),
        ("g", "S -> id[i=j] | 'N[x=?y]'"),
        ("g", "S -> x <- S / S | x"),
        ("g", "a = \"x\" / \"y\" ; b+ / c:d"),
        ("g", "a = { b } .\nb = { \"~\" } \"x\" ."),
        (
            "g",
            "a = { return statement } ;\nreturn statement = 'r' / 's' ;",
        ),
    ] {
        let read = Reader::new().path(path).read(text);
        assert!(read.is_ok(), "{text}\n{read:?}");
    }
    let forced = Reader::new().path("g.peg").notation(Notation::Abnf);
    assert!(forced.read("a = \"x\"").is_ok());
}
