//! The reader: its files, what it passes over, and its errors.

use forkline::DiagnosticKind::{Duplicate, Import, Pattern, Syntax, Undefined, Unsupported};
use forkline::{Grammar, Limit, Limits, Notation, Parser, Reader, Tool};

use super::{bracketed, every, grammar};
use crate::notations::{
    assert_language, assert_refused, limit_of, parser_of, read_files, reader_of,
};

const PARSER: (&str, &str) = (
    "SumParser.g4",
    "parser grammar SumParser; options { tokenVocab = SumLexer; } s: N '+' N;",
);
const LEXER: (&str, &str) = (
    "SumLexer.g4",
    "lexer grammar SumLexer; N: [0-9]+; PLUS: '+';",
);

#[test]
fn either_file_of_a_split_grammar_can_be_named() {
    for files in [[PARSER, LEXER], [LEXER, PARSER]] {
        assert_language(&parser_of(read_files(&files)), &["1+23"], &["1", "1 + 2"]);
    }
    let elsewhere = reader_of(&[PARSER, ("lib/SumLexer.g4", LEXER.1)]);
    assert_language(
        &parser_of(elsewhere.import_path("lib").read_file(PARSER.0)),
        &["1+2"],
        &[],
    );
    assert_refused(read_files(&[PARSER]), Import, "SumLexer", "--import-path");

    let combined = (PARSER.0, &PARSER.1["parser ".len()..]);
    for files in [[combined, LEXER], [LEXER, combined]] {
        assert_language(&parser_of(read_files(&files)), &["1+23"], &["1"]);
    }

    let alone = read_files(&[LEXER]).unwrap();
    assert!(alone.warnings()[0].message().contains("no parser grammar"));
    assert_language(&parser_of(Ok(alone)), &["++1", ""], &["a"]);
}

#[test]
fn a_parser_without_a_lexer_reads_names_or_takes_terminals() {
    let text = "parser grammar P; s: N '+' N;";
    assert_language(&parser_of(Grammar::read(text)), &["N + N"], &["1+2"]);
    for terminals in [LEXER.1, "N: /[0-9]+/"] {
        assert_language(
            &parser_of(Reader::new().terminals(terminals).read(text)),
            &["1+2"],
            &["N+N"],
        );
    }
    let own = Reader::new().terminals(LEXER.1).read("grammar G; s: 'a';");
    assert_refused(own, Unsupported, "G", "a lexer of its own");
}

#[test]
fn the_first_rule_of_a_name_stands_and_imports_are_searched_depth_first() {
    let parser = parser_of(read_files(&[
        (
            "G.g4",
            "grammar G; import A, Other = B; s: a b c W; a: '1';",
        ),
        ("A.g4", "parser grammar A; import C; a: '2'; b: '2';"),
        (
            "B.g4",
            "grammar B; import G; b: '3'; c: {unused()}? '3'; W: 'w'+;",
        ),
        ("C.g4", "parser grammar C; c: '4';"),
    ]));
    assert_language(&parser, &["124ww"], &["134w", "123w", "224w"]);
    let mixed = read_files(&[
        ("L.g4", "lexer grammar L; import C; A: 'a';"),
        ("C.g4", "parser grammar C; c: A;"),
    ]);
    assert_refused(mixed, Import, "C", "imports only lexers");
}

#[test]
fn what_only_generated_code_needs_is_passed_over() {
    let text = r#"
        /** A header. */ options { language = Java; contextSuperClass = a.b.C; } tokens { UNUSED, }
        @header { import x.y; /* } */ } @parser::members { char c = '}'; String s = "{
        "; \} }
        s [int a, int[] b] returns [String v] throws E, f.G locals [int n = 0]
          options { k = 1; } @init { n = 1; } @after { }
          : first=item[a, "]"] rest+=( options { greedy = true; } : ',' item[1, null])* {n++;} EOF # All
          ; catch [Exception e] { } finally { }
        item [int x, String y]: <assoc=left> v=ID<x=y> | op=~(ID | ',') | mode ;
        mode: '!' '!' ;
        ID: [a-z] {} ;"#;
    let read = grammar(text);
    let warnings = Vec::from_iter(read.warnings().iter().map(|it| it.message()));
    assert_eq!(
        warnings,
        ["this action (and 6 more) is skipped, since code is not run"]
    );
    let parser = Parser::new(&read).unwrap();
    assert_eq!(
        parser.parse("a,!").unwrap().tree().unwrap().root().name(),
        "All"
    );
    assert_language(&parser, &["a,!!,b"], &["a,", ",,"]);
}

#[test]
fn code_that_can_change_the_parse_is_refused_by_name() {
    for (rules, blamed, name) in [
        ("s: {ready()}?<fail='no'> 'x';", "{ready()}", "predicate"),
        (
            "s: X; X: 'x' {setType(Y);};",
            "{setType(Y);}",
            "lexer action",
        ),
        (
            "options { superClass = Base; } s: 'x';",
            "superClass",
            "`superClass`",
        ),
        (
            "@lexer::members { Token nextToken() {} } s: 'x';",
            "members",
            "lexer members",
        ),
    ] {
        let text = format!("grammar G; {rules}");
        assert_refused(Grammar::read(&text), Unsupported, blamed, name);
        assert_refused(Grammar::read(&text), Unsupported, blamed, "--ignore-code");
        let ignored = Reader::new().ignore_code(true).read(&text).unwrap();
        assert!(ignored.warnings()[0].message().contains(name));
        assert_language(&parser_of(Ok(ignored)), &["x"], &[""]);
    }
}

#[test]
fn a_wildcard_is_any_token_but_the_end() {
    let parser = every("s: . ~'a' ~(B | 'c'); B: 'b'; D: 'd'; WS: ' ' -> skip;");
    assert_language(&parser, &["a b a", "ddd"], &["aaa", "abb", "abc", "ab"]);
    assert_eq!(
        bracketed(&every("s: (A | .)*; A: 'a'; B: 'b';"), "ab"),
        "(ab)"
    );
}

#[test]
fn each_mistake_is_shown_at_its_place() {
    for (rules, kind, blamed, said) in [
        ("s: a\na: 'x';", Syntax, ":", "needs a `;`"),
        ("s: ('x';", Syntax, ";", "expected `)`"),
        ("s: 'x", Syntax, "'", "no closing"),
        ("s: \"x\";", Syntax, "\"", "single quotes"),
        ("s: 'x' /* ;", Syntax, "/*", "never closed"),
        ("s: 'x' { ;", Syntax, "{", "never closed"),
        ("s[int: 'x';", Syntax, "[", "never closed"),
        ("s: 'x'", Syntax, "", "end of the file"),
        ("s: [a-z];", Syntax, "[a-z]", "only in a rule of the lexer"),
        ("s: ~t; t: 'x';", Syntax, "t", "takes tokens"),
        ("A: 'a';", Syntax, "G", "no rule for the parser"),
        ("tokens { A = 'a' } s: A;", Syntax, "'a'", "only names"),
        ("s: A; EOF: 'a';", Syntax, "EOF", "end of the input"),
        (
            "options { caseInsensitive = 1; } s: 'a';",
            Syntax,
            "caseInsensitive",
            "`true`",
        ),
        (
            "s: A; A: ('a' -> skip);",
            Syntax,
            "->",
            "end of an alternative",
        ),
        ("s: A; A: 'a' -> hide;", Syntax, "hide", "the commands are"),
        (
            "s: itme; item: 'x';",
            Undefined,
            "itme",
            "did you mean `item`",
        ),
        (
            "s: A; A: DIGT; fragment DIGIT: [0-9];",
            Undefined,
            "DIGT",
            "did you mean `DIGIT`",
        ),
        ("s: A; A: 'a' -> type(B);", Undefined, "B", "no token"),
        ("s: A; A: 'a' -> mode(M);", Undefined, "M", "no mode"),
        ("s: A; A: 'a' -> channel(C);", Undefined, "C", "no channel"),
        ("s: 'x'; s: 'y';", Duplicate, "s", "twice"),
        ("s: '';", Pattern, "''", "cannot be empty"),
        (r"s: '\uD800';", Pattern, r"'\uD800'", "surrogate"),
        (r"s: A; A: '\u12';", Pattern, r"'\u12'", "four hexadecimal"),
        (r"s: A; A: [\p{Nope}];", Pattern, r"[\p{Nope}]", "`Nope`"),
        (
            r"s: A; A: [a-\p{L}];",
            Pattern,
            r"[a-\p{L}]",
            "cannot bound",
        ),
        ("s: A; A: [z-a];", Pattern, "[z-a]", "ends before"),
        ("s: A; A: ~'ab';", Pattern, "'ab'", "single character"),
        ("s: A; A: ~B; B: 'b';", Pattern, "B", "no rule's name"),
        (
            "s: A; A: B? A 'a' | 'a'; fragment B: 'b';",
            Pattern,
            "A",
            "left-recursive",
        ),
    ] {
        assert_refused(
            Grammar::read(&format!("grammar G;\n{rules}")),
            kind,
            blamed,
            said,
        );
    }
    let literal = (PARSER.0, &*PARSER.1.replace('+', "-"));
    assert_refused(
        read_files(&[literal, LEXER]),
        Undefined,
        "'-'",
        "no rule that is just '-'",
    );
    assert_refused(
        read_files(&[("P.g4", "s: 'x';")]),
        Syntax,
        "s",
        "`grammar Name;`",
    );
    assert_refused(
        Grammar::read("parser grammar P; A: 'a';"),
        Syntax,
        "A",
        "parser grammar",
    );
}

#[test]
fn what_is_doubtful_gets_a_warning() {
    for (rules, said) in [
        (
            "s: NUMBR; NUMBER: [0-9];",
            "the lexer makes no token `NUMBR`",
        ),
        (r#"s: '\"';"#, "ANTLR has no escape"),
        ("s: s '^'<assoc=right> s | 'x';", "has no effect here"),
        ("s: 'x'; /* t: 'y';", "never closed"),
        ("s: 'x' | ('x');", "rule 2 repeats rule 1"),
    ] {
        let warnings = grammar(rules).warnings().to_vec();
        assert!(
            warnings.len() == 1 && warnings[0].message().contains(said),
            "{warnings:?}"
        );
    }
    assert_eq!(
        grammar("s: s '-' | s '-' s | '-' s | 'x' EOF;").warnings(),
        []
    );
}

#[test]
fn limits_bound_nesting_size_and_imports() {
    let nested = |depth| {
        format!(
            "grammar G; s: A; A: {}'a'{};",
            "(".repeat(depth),
            ")+".repeat(depth)
        )
    };
    assert_language(&parser_of(Grammar::read(&nested(200))), &["aa"], &["b"]);
    assert_eq!(limit_of(Grammar::read(&nested(201))), Limit::Nesting);

    let tokens = String::from_iter((0..100).map(|it| format!("T{it}: 't{it}';")));
    let small = Reader::new().limits(Limits::new().with(Limit::GrammarSize, 5_000));
    assert_eq!(
        limit_of(small.read(&format!("grammar G; s: {};{tokens}", ". ".repeat(100)))),
        Limit::GrammarSize
    );

    let endless = Reader::new().loader(|path| {
        let name = path.file_stem().unwrap().to_str().unwrap();
        Ok(format!("grammar {name}; import {name}x; s: 'a';"))
    });
    assert_eq!(limit_of(endless.read_file("G.g4")), Limit::ImportDepth);

    // Each fragment doubles the next, so no pattern could spell them out.
    let doublings =
        String::from_iter((0..60).map(|it| format!("fragment F{it}: F{0} F{0};", it + 1)));
    assert_language(
        &every(&format!(
            "s: A; A: 'a' | F0; {doublings} fragment F60: 'b';"
        )),
        &["a"],
        &["bb"],
    );
}

#[test]
fn only_a_header_means_antlr_and_only_its_grammars_can_be_like_it() {
    for (text, notation) in [
        (
            "// G\n/* c */ lexer grammar L; A: 'a' -> skip;",
            Notation::Antlr,
        ),
        ("grammar G;\ns: 'a';", Notation::Antlr),
        ("grammar G;\nS -> a S | b", Notation::Textbook),
        ("grammar: \"a\"", Notation::Lark),
    ] {
        assert_eq!(Notation::of_text(text), Some(notation), "{text}");
    }
    let error = Grammar::read("S -> a")
        .unwrap()
        .like(Tool::Antlr)
        .unwrap_err();
    assert_eq!(error.kind(), Unsupported);
}
