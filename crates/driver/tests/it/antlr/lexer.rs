//! ANTLR's lexer. The expected tokens follow from its rules; `just compare-antlr` asks ANTLR itself.

use forkline::{Grammar, Limit, Limits, Parser, Reader};

use super::{bracketed, every};

fn lexer(rules: &str) -> Parser {
    Parser::new(&Grammar::read(&format!("lexer grammar L;\n{rules}")).unwrap()).unwrap()
}

/// Each token as `NAME:text`, or where the input is rejected.
fn tokens(parser: &Parser, text: &str) -> String {
    let spell = || match parser.parse(text) {
        Ok(forest) => {
            let tokens = forest
                .derivations()
                .next()
                .unwrap()
                .unwrap()
                .tokens()
                .into_iter();
            let name = |token: forkline::Token| parser.grammar().name(token.terminal());
            Vec::from_iter(tokens.map(|it| format!("{}:{}", name(it), &text[it.span().range()])))
                .join(" ")
        }
        Err(error) => format!("rejected at {}", error.rejection().unwrap().span().start()),
    };
    let slowly = spell();
    // By now the DFA cache has these tokens.
    assert_eq!([spell(), spell()], [&*slowly; 2]);
    slowly
}

#[track_caller]
fn assert_tokens(rules: &str, cases: &[(&str, &str)]) {
    let parser = lexer(rules);
    for (text, expected) in cases {
        assert_eq!(tokens(&parser, text), *expected, "on {text:?}");
    }
}

#[test]
fn the_longest_match_wins_and_then_the_first_rule() {
    assert_tokens(
        "IF: 'if'; ID: [a-z]+; N: [0-9]+ ('.' [0-9]+)?; DOT: '.'; WS: ' ' -> skip;",
        &[
            ("if iffy i ", "IF:if ID:iffy ID:i"),
            ("1.5 1. 2", "N:1.5 N:1 DOT:. N:2"),
            ("a ?", "rejected at 2"),
            ("", ""),
        ],
    );
}

#[test]
fn a_literal_of_the_parser_comes_first_unless_a_rule_is_just_that() {
    let parser = every("s: ('a' | 'b' | ID)*; ID: [a-z]; B: 'b';");
    assert_eq!(tokens(&parser, "abc"), "a:a ID:b ID:c");
}

#[test]
fn a_lazy_loop_ends_only_its_own_later_threads() {
    assert_tokens("C: '/*' .*? '*/'; X: .;", &[("/*a*/*/", "C:/*a*/ X:* X:/")]);
    assert_tokens("C: '<' .*? '>'; L: '<a>b';", &[("<a>b", "L:<a>b")]);
    assert_tokens(
        "A: 'a' 'b'??; B: 'b'; P: 'c'+?;",
        &[("abcc", "A:a B:b P:c P:c")],
    );
    // The second branch has passed no lazy decision.
    assert_tokens("A: 'a' .*? 'b' | 'abb'; B: 'b';", &[("abbb", "A:abb B:b")]);
}

#[test]
fn rules_call_each_other_and_themselves() {
    assert_tokens(
        "C: '(' (C | ~[()])* ')'; W: L+; fragment L: [a-z]; S: ' ' -> skip; P: '#' S;",
        &[
            ("(a(b)())x", "C:(a(b)()) W:x"),
            ("((a)", "rejected at 0"),
            // The commands of a rule that is called do not count.
            ("#  a", "P:#  W:a"),
        ],
    );
    let deep = "(".repeat(50_000) + &")".repeat(50_000);
    assert_eq!(
        tokens(&lexer("C: '(' C* ')';"), &deep).len(),
        deep.len() + 2
    );
}

#[test]
fn modes_are_a_stack() {
    let rules = r#"tokens { Q }
        OPEN: '"' -> type(Q), pushMode(TEXT); BRACE: '{' -> pushMode(DEFAULT_MODE);
        END: '}' -> popMode; ID: [a-z]+; GO: '!' -> mode(TEXT);
        mode TEXT; CLOSE: '"' -> type(Q), popMode; HOLE: '{' -> pushMode(DEFAULT_MODE); T: ~["{]+;"#;
    assert_tokens(
        rules,
        &[
            (
                r#""a{b"}"}c"d"#,
                r#"Q:" T:a HOLE:{ ID:b Q:" T:} Q:" END:} T:c Q:" ID:d"#,
            ),
            ("{!a\"a", "BRACE:{ GO:! T:a Q:\" ID:a"),
            ("a}", "rejected at 1"),
        ],
    );
}

#[test]
fn more_starts_the_next_token_and_keeps_its_channel() {
    let rules = "L: '<' -> more, mode(IN); H: '#' -> more, channel(HIDDEN); A: 'a';
        mode IN; TAG: '>' -> mode(DEFAULT_MODE); ANY: . -> more;";
    assert_tokens(
        rules,
        &[("<a b>#aa", "TAG:<a b> A:a"), ("a<b", "rejected at 1")],
    );
}

#[test]
fn only_the_first_channel_reaches_the_parser() {
    let rules =
        "channels { NOTES } A: 'a' -> channel(0); B: 'b' -> channel(NOTES); C: 'c' -> channel(3);";
    assert_tokens(rules, &[("abcab", "A:a A:a")]);
}

#[test]
fn a_rule_can_end_with_the_input() {
    let rules = r"NOTE: '#' ~'\n'* ('\n' | EOF); X: .;";
    assert_tokens(rules, &[("#a\nb#c", "NOTE:#a\n X:b NOTE:#c")]);
}

#[test]
fn an_empty_match_counts_only_if_it_gets_somewhere() {
    let rules = "A: 'a' -> pushMode(M); C: 'c'; mode M; B: 'b'; OUT: -> popMode;";
    assert_tokens(rules, &[("abc", "A:a B:b OUT: C:c")]);
    assert_tokens("A: 'a'*;", &[("aab", "rejected at 2")]);
    assert_tokens(
        "A: 'a'; P: -> pushMode(DEFAULT_MODE), skip;",
        &[("ab", "rejected at 1")],
    );
    assert_tokens("A: 'a'; P: -> more;", &[("ab", "rejected at 1")]);
}

#[test]
fn sets_have_ranges_escapes_and_properties() {
    assert_tokens(
        r"A: [a-c-e\]\\]; U: '\u00e9' | '\uD83D\uDE00' | '\u{1F601}'; G: [\p{Script=Greek}];
          K: [\p{InCyrillic}]; D: [\p{Nd}]; R: 'x'..'z'; O: ~('q' | [\P{L}]);",
        &[
            (r"b-e]\d", r"A:b A:- A:e A:] A:\ O:d"),
            ("é😀😁λж٣y", "U:é U:😀 U:😁 G:λ K:ж D:٣ R:y"),
            ("q", "rejected at 0"),
        ],
    );
}

#[test]
fn case_is_ignored_by_the_grammar_or_by_one_rule() {
    assert_tokens(
        "options { caseInsensitive = true; }
         N options { caseInsensitive = false; }: 'n'; K: 'été'; W: [a-m]+; O: ~[x-z];",
        &[("ÉtÉnNaB", "K:ÉtÉ N:n O:N W:aB"), ("Y", "rejected at 0")],
    );
}

#[test]
fn threads_that_multiply_reach_a_limit() {
    let grammar = Grammar::read("lexer grammar L; A: '(' A ')' | '(' A ']' | 'x';").unwrap();
    let limits = Limits::new().with(Limit::ScannerSize, 1 << 20);
    let parser = Parser::builder(&grammar).limits(limits).build().unwrap();
    let error = parser.parse(&"(".repeat(40)).unwrap_err();
    assert_eq!(error.limit().unwrap().limit(), Limit::ScannerSize);
    assert_eq!(tokens(&parser, "((x])x"), "A:((x]) A:x");
}

#[test]
fn a_small_scanner_is_cleared_and_goes_on() {
    // Each of the last eight letters is a bit of the DFA's state.
    let rules = "lexer grammar L; W: [ab]* 'a' [ab] [ab] [ab] [ab] [ab] [ab] [ab]; X: [ab]; S: ' ' -> skip;";
    let grammar = Grammar::read(rules).unwrap();
    let limits = Limits::new().with(Limit::ScannerSize, 20_000);
    let small = Parser::builder(&grammar).limits(limits).build().unwrap();
    let text = String::from_iter((0..512).map(|it| format!("{it:09b} ")))
        .replace('0', "a")
        .replace('1', "b");
    assert_eq!(
        tokens(&small, &text),
        tokens(&Parser::new(&grammar).unwrap(), &text)
    );
}

#[test]
fn a_grammar_of_another_notation_can_have_the_lexer() {
    let lexer = r#"lexer grammar L; NUM: [0-9]+; LE: '<='; PLUS: '+'; WS: ' ' -> skip;
        QUOTE: '"' -> pushMode(S); mode S; TEXT: ~'"'+; UNQUOTE: '"' -> type(QUOTE), popMode;"#;
    let yacc = "%token NUM AT_MOST \"<=\" TEXT QUOTE\n%%\ns: v '+' v \"<=\" v ';'; v: NUM | QUOTE TEXT QUOTE;";
    let parser = Parser::new(&Reader::new().terminals(lexer).read(yacc).unwrap()).unwrap();
    assert_eq!(
        bracketed(&parser, "12 + \"1 + \" <= 3;"),
        "(12+(\"1 + \")<=3;)"
    );

    let textbook = Reader::new()
        .terminals(lexer)
        .read("Sum -> Sum + num | num")
        .unwrap();
    assert_eq!(
        bracketed(&Parser::new(&textbook).unwrap(), "1+ 20"),
        "(1+20)"
    );
}

#[test]
fn a_literal_is_not_the_token_of_a_rule_that_does_more() {
    let lexer =
        "lexer grammar L; O: '(' -> pushMode(X); B: 'a' -> type(A), pushMode(X); mode X; A: 'a';";
    let grammar = Reader::new()
        .terminals(lexer)
        .read("parser grammar P; s: O 'a';");
    assert_eq!(
        tokens(&Parser::new(&grammar.unwrap()).unwrap(), "(a"),
        "O:( A:a"
    );
    let grammar = Reader::new()
        .ignore_code(true)
        .read("grammar G; s: 'a'; I: [a-z]; A: {p}? 'a';");
    assert_eq!(tokens(&Parser::new(&grammar.unwrap()).unwrap(), "a"), "a:a");
}

#[test]
fn antlrs_own_properties_part_the_emoji() {
    assert_tokens(
        r"N: [\p{EmojiNRK}]; R: [\p{EmojiRK}];",
        &[("😀#🇫©", "N:😀 R:# R:🇫 R:©")],
    );
}
