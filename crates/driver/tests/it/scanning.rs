//! From text to terminals, through whole parses.

use forkline::{ErrorKind, Grammar, Lexer, Limit, Limits, Notation, Parser, Reader};

use crate::support::parser;

pub(crate) fn parser_with(lexer: Lexer, grammar: &str) -> Parser {
    let grammar = Grammar::read(grammar).unwrap();
    Parser::builder(&grammar).lexer(lexer).build().unwrap()
}

/// The count, or what was found where. The second parse meets a scanner that has learnt from the first.
fn outcome(parser: &Parser, text: &str) -> String {
    let [first, second] = [(); 2].map(|()| match parser.parse(text) {
        Ok(forest) => forest.count().unwrap().to_string(),
        Err(error) => {
            let rejection = error.rejection().unwrap_or_else(|| panic!("{error}"));
            format!("{} at {}", rejection.found(), rejection.span().start())
        }
    });
    assert_eq!(first, second, "{text:?}");
    first
}

#[track_caller]
pub(crate) fn assert_outcomes(parser: &Parser, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(outcome(parser, text), *expected, "{text:?}");
    }
}

#[test]
fn blanks_between_terminals_are_optional() {
    let parser = parser("E -> E + T | T; T -> T * id | id");
    let cases = [
        ("id + id * id", "1"),
        ("id + id*id", "1"),
        ("id+id\n", "1"),
        ("id\u{a0}+?", "? at 5"),
    ];
    assert_outcomes(&parser, &cases);
}

#[test]
fn whole_terminals_between_blanks_are_the_tokens() {
    let grammar = "S -> '+' '+' x | '++' x";
    assert_outcomes(
        &parser(grammar),
        &[("++ x", "1"), ("+ + x", "1"), ("++x", "2")],
    );
    assert_outcomes(&parser_with(Lexer::Each, grammar), &[("++ x", "2")]);
    assert_outcomes(
        &parser_with(Lexer::Words, grammar),
        &[("++ x", "1"), ("++x", "++x at 0")],
    );
}

#[test]
fn spaced_input_is_never_cut_between_letters() {
    let parser = parser("S -> W S | '.'\nW -> the | dog | s | é");
    let cases = [
        ("the dog.", "1"),
        ("the dogs.", "dogs at 4"),
        ("the dogé.", "dogé at 4"),
        ("the cat .", "cat at 4"),
        ("thedogs.\n", "1"),
    ];
    assert_outcomes(&parser, &cases);
}

#[test]
fn yacc_input_names_its_tokens_in_any_spelling() {
    let text = "%token NUM\n%token LE \"<=\"\n%%\nlines: %empty | lines NUM LE NUM '\\n' | error;";
    let grammar = Reader::new().notation(Notation::Yacc).read(text).unwrap();
    let cases = [
        ("NUM LE NUM\n", "1"),
        ("\nNUM <= NUM \n NUM \"<=\" NUM '\\n'", "1"),
        ("NUM<=NUM\n", "1"),
        ("NUM LE NUM", "$end at 10"),
        ("error", "error at 0"),
    ];
    assert_outcomes(&Parser::new(&grammar).unwrap(), &cases);
}

#[test]
fn real_text_keeps_a_line_break_that_is_a_terminal() {
    let text = "%token NUM\n%%\nlines: %empty | lines NUM '+' NUM '\\n';";
    let grammar = Reader::new().terminals("NUM: /[0-9]+/").read(text).unwrap();
    let cases = [("1 + 2 \r\n 3+4\n", "1"), ("1 +\n2\n", "\n at 3")];
    assert_outcomes(&Parser::new(&grammar).unwrap(), &cases);
}

#[test]
fn a_terminals_file_reserves_aliases_and_words_without_a_token() {
    let text = "%token NAME IF \"if\"\n%%\ns: IF NAME;";
    let terminals = "NAME: /[a-z]+/\n%reserved \"if\" \"goto\"";
    let grammar = Reader::new().terminals(terminals).read(text).unwrap();
    assert_eq!(grammar.warnings(), []);
    let cases = [
        ("if iffy", "1"),
        ("if if", "if at 3"),
        ("if goto", "goto at 3"),
    ];
    assert_outcomes(&Parser::new(&grammar).unwrap(), &cases);
}

#[test]
fn ties_go_to_priority_then_to_literals_and_else_fork() {
    let winner = |terminals: &str| {
        let parser = parser(&format!("start: A | B\n{terminals}\n"));
        let forest = parser.parse("if").unwrap();
        let tokens = forest
            .derivations()
            .map(Result::unwrap)
            .map(|derivation| derivation.tokens()[0]);
        tokens
            .map(|token| parser.grammar().name(token.terminal()))
            .collect::<String>()
    };
    assert_eq!(winner("A: /[a-z]+/\nB: \"IF\"i"), "B");
    assert_eq!(winner("A.2: /[a-z]+/\nB: \"if\""), "A");
    assert_eq!(winner("A.2: /[a-z]/\nB: \"if\""), "B");
    assert_eq!(winner("A: /[a-z]+/\nB: /i./"), "AB");
}

#[test]
fn a_keyword_is_a_name_elsewhere_unless_reserved() {
    let grammar = "start: \"let\" NAME\nNAME: /[a-zé]+/\n%ignore \" \"\n";
    let cases = [
        ("let let", "1"),
        ("letter", "letter at 0"),
        ("leté", "leté at 0"),
    ];
    assert_outcomes(&parser(grammar), &cases);
    let reserving = parser(&format!("{grammar}%reserved \"let\"\n"));
    assert_outcomes(
        &reserving,
        &[("let let", "let at 4"), ("let lets", "1"), ("let le", "1")],
    );
}

#[test]
fn ignored_text_yields_only_to_a_terminal_that_can_stand_there() {
    let grammar =
        "start: \"a\" NL \"b\" | \"a\" \"/\" \"b\"\nNL: /\\n/\n%ignore /\\s/\n%ignore /\\/\\/.*/\n";
    let cases = [
        ("\na\n\nb\n", "1"),
        ("a // c\nb", "1"),
        ("a / b", "1"),
        ("a b", "b at 2"),
    ];
    for lexer in [Lexer::Longest, Lexer::Each, Lexer::All] {
        assert_outcomes(&parser_with(lexer, grammar), &cases);
    }
}

#[test]
fn every_length_keeps_lazy_patterns_and_assertions() {
    let count = |pattern: &str, text| {
        let grammar = format!("start: A REST?\nA: /{pattern}/\nREST: /[^!]*!/\n");
        outcome(&parser_with(Lexer::All, &grammar), text)
    };
    assert_eq!(count("a|ab", "ab!"), "2");
    assert_eq!(count("<.*>", "<a>b>!"), "2");
    assert_eq!(count("<.*?>", "<a>b>!"), "1");
    assert_eq!(count(r"[a-z ]+\b", "ab c!"), "3");
    assert_eq!(count(r"(a)\1+", "aaaa!"), "3");
}

#[test]
fn look_around_sees_the_text_on_both_sides() {
    let grammar = r#"
start: (WORD | AFTER | QUOTED | "-")+
WORD: /[a-z]++(?!!)/
AFTER: /(?<=-)[0-9]/
QUOTED: /(['"]).*?\1/
"#;
    let cases = [
        ("ab-1'x\"y'c", "1"),
        ("ab1", "1 at 2"),
        ("ab!", "a at 0"),
        ("'x\"", "' at 0"),
    ];
    assert_outcomes(&parser(grammar), &cases);
}

#[test]
fn limits_stop_runaway_patterns() {
    let limit_of = |error: forkline::Error| error.limit().map(|error| error.limit());
    let limits = Limits::new()
        .with(Limit::Backtracking, 1000)
        .with(Limit::ScannerSize, 20_000);
    let build = |grammar| {
        Parser::builder(&Grammar::read(grammar).unwrap())
            .limits(limits)
            .build()
    };
    let parser = build("start: A\nA: /(a|aa)+(?=b)\\1/\n").unwrap();
    assert_eq!(
        limit_of(parser.parse(&"a".repeat(60)).unwrap_err()),
        Some(Limit::Backtracking)
    );
    assert_eq!(
        limit_of(build("start: A\nA: /\\w{500}/\n").unwrap_err()),
        Some(Limit::ScannerSize)
    );
}

#[test]
fn thousands_of_words_are_told_apart() {
    let words: Vec<String> = (0..2000).map(|number| format!("\"w{number}\"")).collect();
    let parser = parser(&format!(
        "start: word word\nword: {}\n%ignore \" \"\n",
        words.join(" | ")
    ));
    assert_outcomes(
        &parser,
        &[("w1999 w19", "1"), ("w7w70", "1"), ("w1 w2000", "0 at 7")],
    );
}

const BLOCKS: &str = r#"
start: _NL? line*
line: item+ _NL (_INDENT line+ _DEDENT)?
item: /[a-z]/ | "(" item* ")"
_NL: /(\r?\n[\t ]*)+/
%declare _INDENT _DEDENT
%ignore " "
"#;

/// The text with its layout spelt out: `;` ends a line, and braces hold a block.
fn blocks(text: &str) -> String {
    let grammar = Grammar::read(BLOCKS).unwrap();
    let parser = Parser::builder(&grammar).indent(true).build().unwrap();
    let outcome = outcome(&parser, text);
    let Ok(forest) = parser.parse(text) else {
        return outcome;
    };
    assert_eq!(outcome, "1");
    let spell = |token: forkline::Token| match grammar.name(token.terminal()) {
        "_NL" => ";",
        "_INDENT" => "{",
        "_DEDENT" => "}",
        _ => &text[token.span().range()],
    };
    forest
        .derivations()
        .next()
        .unwrap()
        .unwrap()
        .tokens()
        .into_iter()
        .map(spell)
        .collect()
}

#[test]
fn indentation_opens_and_closes_blocks() {
    assert_eq!(blocks("a\n  b\n    c\n\n  d\ne\n"), "a;{b;{c;}d;}e;");
    assert_eq!(blocks("a\r\n b\r\n  c\r\n     "), "a;{b;{c;}}");
    assert_eq!(blocks("a\n\tb\n        c\n"), "a;{b;c;}");
    assert_eq!(blocks("a\n  (b\n(\n      c)\n)\n  d\n"), "a;{(b(c));d;}");
    assert_eq!(blocks("a\n    b\n  c\n"), "a dedent to no open block at 10");
    assert_eq!(blocks("\n  a\n"), "_INDENT at 3");
}

#[test]
fn indentation_needs_its_terminals() {
    let error = Parser::builder(&Grammar::read("S -> a").unwrap())
        .indent(true)
        .build()
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Grammar);
    assert!(
        error.to_string().contains("%declare _INDENT _DEDENT"),
        "{error}"
    );
}

#[test]
fn case_folds_over_unicode_but_in_abnf_over_ascii() {
    let kelvin = "\u{212a}";
    assert_outcomes(
        &parser("start: \"ké\"i\n"),
        &[("KÉ", "1"), (&format!("{kelvin}é"), "1")],
    );
    let abnf = Reader::new()
        .notation(Notation::Abnf)
        .read("unit = \"k\"\n")
        .unwrap();
    assert_outcomes(
        &Parser::new(&abnf).unwrap(),
        &[("K", "1"), (kelvin, &format!("{kelvin} at 0"))],
    );
}

#[test]
fn a_grammar_that_wants_a_newline_after_each_block_gets_one() {
    let grammar = r#"
start: (statement _NL)+
statement: /[a-z]/ block?
block: _NL _INDENT start _DEDENT
_NL: /(\n *)+/
%declare _INDENT _DEDENT
"#;
    let grammar = Grammar::read(grammar).unwrap();
    let parser = Parser::builder(&grammar).indent(true).build().unwrap();
    assert_outcomes(&parser, &[("a\n b\n  c\nd\n", "1"), ("a\n b\n  c\n", "1")]);
}

#[test]
fn a_full_regex_stack_is_not_blamed_on_the_backtracking_limit() {
    let parser = parser("start: \"\\n\" LONG\nLONG: /(?:a(?!b+c))+/");
    let text = format!("\n{}", "a".repeat(1_100_000));
    let error = parser.recognize(&text).unwrap_err();
    assert_eq!((error.kind(), error.limit()), (ErrorKind::Limit, None));
    assert_eq!(error.span().map(|span| span.start()), Some(1));
    let message = error.to_string();
    let expected =
        "line 2, column 1: the match of terminal LONG is too long for the regex engine's stack";
    assert!(message.starts_with(expected), "{message}");
}

#[test]
fn all_offers_every_length_of_a_loop_that_python_would_leave_early() {
    let grammar = Grammar::read("start: /#(?:a*|b)*/").unwrap();
    let accepts = |lexer| {
        let parser = Parser::builder(&grammar).lexer(lexer).build().unwrap();
        parser.recognize("#abab").is_ok()
    };
    assert_eq!([Lexer::Each, Lexer::All].map(accepts), [false, true]);
}
