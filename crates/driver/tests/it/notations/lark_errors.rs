//! Lark grammars that are refused.

use forkline::DiagnosticKind::{Duplicate, Import, Pattern, Syntax, Undefined, Unsupported};

use super::*;

#[test]
fn each_fault_is_named_and_placed() {
    let cases = [
        ("start \"a\"", Syntax, "\"a\"", "expected `:`"),
        ("start: (\"a\"\nb: \"b\")", Syntax, "(", "not closed"),
        ("start: \"a", Syntax, "\"a", "not closed"),
        ("start: /a\nb: /b/", Syntax, "/a", "not closed"),
        ("start: 'a'", Syntax, "'", "double quotes"),
        ("start: \"a\"**", Syntax, "*", "end of the line"),
        ("start: \"a\"~3..2", Syntax, "~3..2", "smaller"),
        ("start: (\"a\" -> b)", Syntax, "->", "top-level"),
        ("Start: \"a\"", Syntax, "Start", "case"),
        ("?_a: \"a\"", Syntax, "?_a", "inlined"),
        ("_a: \"a\" -> b", Syntax, "b", "alias"),
        ("start: t\nt{x}: x", Syntax, "t", "arguments"),
        ("start: t{\"a\"}\nt{x, y}: x", Syntax, "t", "2 arguments"),
        ("start: A\nA: /a/\n%reserved A", Syntax, "A", "no string"),
        ("start: \"a\"\n%reserved start", Syntax, "start", "terminal"),
        ("%token A", Unsupported, "%token", "%token"),
        ("A: /(a)(?(1)b)/", Unsupported, "(?(", "conditional"),
        ("start: valeu\nvalue: \"v\"", Undefined, "valeu", "`value`?"),
        ("start: INT", Undefined, "INT", "%import common.INT"),
        ("start: \"a\"\nt{x}: y", Undefined, "y", "not defined"),
        ("start: \"a\" %prec P", Undefined, "P", "not defined"),
        (
            "%import common.NOPE\nstart: NOPE",
            Undefined,
            "NOPE",
            "does not define",
        ),
        ("%extend a: \"a\"", Undefined, "a", "before"),
        ("a: \"a\"\na: \"b\"", Duplicate, "a", "%override"),
        ("%left \"+\"\n%right \"+\"", Duplicate, "\"+\"", "twice"),
        ("start: D\nD: /[0-9]*/", Pattern, "D", "`D` can match"),
        ("start: \"a\"\n%ignore /\\s*/", Pattern, "/\\s*/", "empty"),
        ("start: /(?=a)/", Pattern, "/(?=a)/", "empty"),
        ("start: \"\"", Pattern, "\"\"", "empty"),
        ("start: \"z\"..\"a\"", Pattern, "\"z\"..\"a\"", "range"),
        ("A: /a[b/", Pattern, "[b", "`A`"),
        ("A: /a**/", Pattern, "*", "nothing here to repeat"),
        ("A: /\\q/", Pattern, "\\q", "no escape"),
        ("A: /(?<=a+)b/", Pattern, "(?<=a+)", "fixed width"),
        ("A: /(a\\1)/", Pattern, "\\1", "group"),
        ("A: \"a\" B\nB: A?", Pattern, "A", "itself"),
        ("A: a\na: \"a\"", Pattern, "a", "is a rule"),
        ("%import .gone.A", Import, ".gone.A", "gone.lark"),
        ("%import .main.A", Import, ".main.A", "imports itself"),
    ];
    for (text, kind, blamed, said) in cases {
        assert_refused(read_lark(text), kind, blamed, said);
    }
}

#[test]
fn every_bad_line_is_reported_with_its_file() {
    let files = [
        ("a.lark", "%import .b.X"),
        ("b.lark", "X: )\nY: \"y\"\nZ \"z\""),
    ];
    let error = read_files(&files).unwrap_err();
    let places: Vec<_> = (error.diagnostics().iter())
        .map(|d| (d.imported_file(), d.location().unwrap().line()))
        .collect();
    assert_eq!(places, [(Some("b.lark"), 1), (Some("b.lark"), 3)]);
}

#[test]
fn depth_is_limited() {
    let nest = |open: &str, close: &str, depth| open.repeat(depth) + "A" + &close.repeat(depth);
    for (before, open, close, after) in [
        ("start: ", "(\"c\" | \"b\" ", " \"d\")*", ""),
        ("start: T\nT: ", "(\"c\" | \"b\" ", ")+", ""),
        ("start: ", "t{", "}", "\nt{x}: x"),
        ("start: /", "(b|", ")+", "/"),
    ] {
        let text = |depth| format!("{before}{}{after}\nA: \"a\"", nest(open, close, depth));
        read_lark(&text(200)).unwrap();
        assert_eq!(limit_of(read_lark(&text(20_000))), Limit::Nesting);
    }
    let growing = "start: t{\"a\"}\nt{x}: x | t{u{x}}\nu{x}: x";
    assert_eq!(limit_of(read_lark(growing)), Limit::TemplateDepth);
    let endless = Reader::new().loader(|_| Ok("%import .deeper.next.A".into()));
    assert_eq!(limit_of(endless.read_file("a.lark")), Limit::ImportDepth);
}

#[test]
fn size_is_limited() {
    assert_eq!(limit_of(read_lark("a: \"a\"~10001")), Limit::Repetition);
    assert_eq!(
        limit_of(read_lark("a: /a{99999999999999999999}/")),
        Limit::Repetition
    );
    let small = forkline::Limits::new().with(Limit::GrammarSize, 20_000);
    let reader = Reader::new().path("a.lark").limits(small);
    let doubling: String = (0..60)
        .map(|n| format!("T{n}: T{0} T{0}\n", n + 1))
        .collect();
    for text in [
        &format!("start: T0\n{doubling}T60: \"a\""),
        "start: t{\"a\"}\nt{x}: t{u{x, x}}\nu{x, y}: x y",
        "start: (a|b)* a (a|b)~40 b*\na: \"a\"\nb: \"b\"",
    ] {
        assert_eq!(limit_of(reader.read(text)), Limit::GrammarSize);
    }
}

#[test]
fn a_long_chain_of_terminals_needs_no_stack() {
    let chain: String = (0..5000).map(|n| format!("T{n}: T{}\n", n + 1)).collect();
    let parser = lark(&format!("start: T0\n{chain}T5000: \"a\""));
    assert_eq!(count(&parser, "a"), 1);
}
