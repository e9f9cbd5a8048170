//! Expected rules are those that Bison 3.8 reports for the same text.

use forkline_table::{Grammar, Pattern, Reader, RuleId, Table};

use super::{assert_errors, assert_rules, assert_said, assert_warnings, levels, read, spelt};

fn pattern<'g>(grammar: &'g Grammar, name: &str) -> Option<&'g Pattern> {
    grammar
        .terminal(grammar.terminal_named(name).unwrap())
        .pattern()
}

#[test]
fn code_is_skipped() {
    for code in [
        r#"{ puts("}\"}"); c = '}'; c = '\''; }"#,
        "{ /* } */ { } // } \\\n } \n }",
        "{ <% } n = 1'000; c = '}'; a <<% b; }",
        "{ s = R\"x( )\" } \n)x\"; }",
        "{\n#error can't\n é }",
    ] {
        let text = format!(
            "%{{ \"%}}\" /* %}} */ %}}\n%code top {code}\n%%\ns: 'a' {code} | 'b'\n%%\n{{ ' \""
        );
        assert_rules(&[(&text, "s: 'a'; s: 'b'")]);
    }
}

#[test]
fn declarations_that_shape_only_code_are_passed_over() {
    let text = "%require \"3.2\"\n%define api.value.type {std::map<int, int>}\n%name-prefix=\"x\"\n\
        %union value { int n; }\n%pure_parser\n%token <std::pair<a->b, c>> A 0x101 \"a\", B _(\"bee\")\n\u{c}\n\
        %type <n> s\n%nterm <n> s\n%printer { } <*> <> A;\n#line 3 \"g.y\"\n%expect 2\n%expect-rr 1\n%%\n\
        s[top]: \"a\"[x] \"bee\" A B";
    let grammar = read(text);
    assert_eq!(spelt(&grammar), "s: 'A' 'B' 'A' 'B'");
    let expected = grammar.expected_conflicts().unwrap();
    assert_eq!((expected.shift_reduce(), expected.reduce_reduce()), (2, 1));
    assert_eq!(grammar.terminal_named("bee"), grammar.terminal_named("B"));
    assert_eq!(pattern(&grammar, "B"), Some(&Pattern::Literal("B".into())));
    assert_warnings(text, &[]);
}

#[test]
fn a_mid_rule_action_is_numbered_before_its_rule() {
    assert_rules(&[
        (
            "%% s: 'a' {} 'b' <t>{}[n] {} | {} {}",
            "$@1:; $@2:; s: 'a' $@1 'b' $@2; $@3:; s: $@3",
        ),
        (
            "%% s: %?{ a } 'x' | 'y' %?{ b }",
            "$@1:; s: $@1 'x'; s: 'y'",
        ),
        ("%left 'x' %% s: 'y' {} %prec 'x' {}", "$@1:; s: 'y' $@1"),
    ]);
    let grammar = read("%% s: {} 'a'");
    assert_eq!(grammar.name(grammar.start()), "s");
}

#[test]
fn semicolons_are_optional_and_declarations_may_come_late() {
    assert_rules(&[
        (
            "%% s: a.b-c\na.b-c /* */ [n] : 'x' ; ; | %empty",
            "s: a.b-c; a.b-c: 'x'; a.b-c:",
        ),
        ("%% s: \"+\" t; %token P \"+\"; t: P", "s: 'P' t; t: 'P'"),
        ("s: s 'a' | ;", "s: s 'a'; s:"),
    ]);
    let grammar = read("%start b %% a: 'x'; b: a");
    assert_eq!(grammar.name(grammar.start()), "b");
}

#[test]
fn spellings_of_terminals() {
    assert_rules(&[
        (
            r"%% s: 'a' '\x61' '\141' '\u0061' '\n' '\'' '\\'",
            "s: 'a' 'a' 'a' 'a' '\n' ''' '\\'",
        ),
        ("%token a %% s: a 'a' \"a\"", "s: 'a' ''a'' '\"a\"'"),
        ("%left A \"a\" %% s: A \"a\"", "s: 'A' 'a'"),
        ("%left OR 134 \"<=\" 135 %% s: OR \"<=\"", "s: 'OR' '<='"),
        (
            "%token ';' _(\"end\") %% s: %expect-rr 1 {} \"end\"",
            "$@1:; s: $@1 ';'",
        ),
    ]);
    let grammar = read("%% s: error 'x' | YYerror");
    assert_eq!(grammar.error_terminal(), grammar.terminal_named("error"));
    assert_eq!(pattern(&grammar, "error"), None);
    assert_eq!(read("%% s: 'x'").error_terminal(), None);
}

#[test]
fn a_rule_has_the_precedence_of_its_last_terminal() {
    let rules = "%% e: e P e | e '*' e | e '*' e '!' | '-' e %prec NEG | 'n' %dprec 2 %merge <f>";
    let declarations = "%left \"+\" %token P \"+\" %left '*' %precedence NEG";
    let grammar = read(&format!("{declarations} {rules}"));
    assert_eq!(levels(&grammar), [1, 2, 0, 3, 0]);
    assert_eq!(grammar.rule(RuleId::new(5)).priority(), 2);
    assert_eq!(grammar.terminal_named("NEG"), None);
    let grammar = read(&format!("{declarations} %no-default-prec {rules}"));
    assert_eq!(levels(&grammar), [0, 0, 0, 3, 0]);
}

#[test]
fn the_token_numbered_zero_is_the_end_of_input() {
    assert_eq!(read("%token END 0 \"end\" %% s: 'a'").terminals().len(), 2);
    assert_rules(&[("%% s: 'a' | error YYEOF", "s: 'a'; s: 'error' 'YYEOF'")]);
    let grammar = read("%token END 0 %% s: l END; l: l 'a' | 'a'");
    assert_eq!(spelt(&grammar), "s: l END; l: l 'a'; l: 'a'; END:");
    assert_eq!(
        Table::new(&grammar, Default::default())
            .unwrap()
            .states()
            .len(),
        6
    );
    assert_warnings(
        "%% s: s l | l; l: 'a' YYEOF",
        &["1:23 `YYEOF` is the end of input, but more can follow"],
    );
}

#[test]
fn a_file_of_terminals_gives_names_their_text() {
    let terminals = "NUM.2: /[0-9]+/\nT_ID: /[a-z]+/\nSTRNG: /'.*'/\n%ignore \" \"";
    let text = "%token NUM t_id STRING LE \"<=\" %% s: NUM t_id STRING LE";
    let grammar = Reader::new().terminals(terminals).read(text).unwrap();
    assert!(matches!(pattern(&grammar, "NUM"), Some(Pattern::Regex(_))));
    assert!(matches!(pattern(&grammar, "t_id"), Some(Pattern::Regex(_))));
    assert_eq!(
        pattern(&grammar, "LE"),
        Some(&Pattern::Literal("<=".into()))
    );
    assert!(!grammar.skips_blanks());
    assert!(
        grammar
            .terminals()
            .any(|id| grammar.terminal(id).is_ignored())
    );
    assert_said(
        text,
        grammar.warnings(),
        &["3:1 the grammar has no terminal `STRNG`…`STRING`"],
    );
    let reader = Reader::new().terminals("NUM: /[0-9]+/\n%left NUM");
    assert_said(
        text,
        reader.read(text).unwrap().warnings(),
        &["1:1 the precedence of `NUM` has no effect"],
    );
    let error = Reader::new().terminals("NUM: (").read(text).unwrap_err();
    assert_eq!(error.diagnostics()[0].imported_file(), Some("terminals"));
}

#[test]
fn what_is_not_supported_is_named() {
    assert_warnings("%epp A \"a\"\n%% s: 'a'", &["1:1 Bison has no `%epp`"]);
    assert_warnings("%define lr.type ielr\n%% s: 'a'", &["1:9 `lr.type`"]);
    assert_warnings("%% s: %?{ ok } 'a'", &["1:7 code is not run"]);
    assert_errors(
        "%start a b %% a: 'x'; b: a",
        &["1:10 `b` is a second start symbol"],
    );
}

#[test]
fn errors_come_together_with_their_places() {
    assert_errors(
        "%lfet A\n%%\ns: 'ab' | '\\q'\n | a+ | 'x' %empty\n | %prec ;",
        &[
            "1:1 …did you mean `%left`",
            "3:4 single quotes",
            "3:11 …escape",
            "4:5 …found `+`",
            "4:13 `%empty`",
            "5:4 `%prec` takes",
        ],
    );
    assert_errors(
        "%token NUMBER t\n%left '+' '+'\n%%\ns: NUMBR x\nt: 'a'",
        &[
            "2:11 `'+'` has a precedence",
            "4:4 …did you mean `NUMBER`",
            "4:10 …`%token x`",
            "5:1 `t` is a token",
        ],
    );
    assert_errors("%%\ns: 'a' { \"}\"\n", &["2:8 this `{` is never closed"]);
    assert_errors("%token A\n%%\n", &["2:3 the grammar has no rules"]);
}
