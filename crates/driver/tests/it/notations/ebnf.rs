//! What the three dialects of EBNF mean, where nothing is skipped.

use super::*;

#[track_caller]
fn assert_ebnf(text: &str, accepted: &[&str], rejected: &[&str]) {
    assert_language(&parser_of(ebnf_reader().read(text)), accepted, rejected);
}

#[test]
fn w3c_has_classes_codes_and_suffixes() {
    assert_ebnf(
        "a ::= 'x'? [a-c_]+ #x20 [^a-z]*",
        &["xa_ ", "b 1é"],
        &["x ", "a a", "A "],
    );
    assert_ebnf(
        "a ::= [-+] [eE] [#x41-#x43#x9] [\"'] ['\"]",
        &["-e\t''"],
        &[",eA''"],
    );
    assert_ebnf(
        "a ::= [^#x0-#xD7FF#xE000-#xFFFF]",
        &["😀"],
        &["\u{d7ff}", "\u{e000}"],
    );
    assert_ebnf("ab ::= [ab]+ [.]", &["ba."], &["b", "bx"]);
    assert_ebnf("a ::= 'x'{2,3} 'y'{2}", &["xxyy", "xxxyy"], &["xyy", "xxy"]);
}

#[test]
fn a_backslash_is_plain_unless_the_grammar_needs_escapes() {
    assert_ebnf(
        r#"a ::= '\' [nt"\] '\u'"#,
        &[r"\n\u", r"\\\u"],
        &["\\\n\\u"],
    );
    assert_ebnf(r#"a ::= [ \t\n] "\n""#, &["\t\n"], &["t\n"]);
    assert_ebnf(r#"a = "\"", "\\" ;"#, &["\"\\"], &[]);
    assert_ebnf(r#"a = "\n\u00e9" `\n` ."#, &["\né\\n"], &[]);
    assert_ebnf(r#"a = "\" """" ."#, &["\\\""], &[]);
    assert_ebnf(r#"a = "\" """ ."#, &["\\\""], &[]);
    let pascal = "string = ''' { 'a' | '''' } ''' .";
    assert_ebnf(pascal, &["'a''a'"], &["'a'a'"]);
}

#[test]
fn numbers_notes_and_comments_are_skipped() {
    let text = "[1]\ta\t::=\tb [WFC: No < in\n 'it']\n| 'y' /* [2] c ::= 'c' */ [ vc: x ]\n\
                [4a]\nb\n::=\n[01]\n[5s] c ::= 'c'";
    assert_ebnf(text, &["0", "y"], &["c"]);
    assert_ebnf("a ::= b\n [01]\nb ::= 'b'", &["b1"], &["b"]);
    assert_ebnf("(* a (* b *) '*)' *) a = 'x' (* ; *) ; // c", &["x"], &[""]);
}

#[test]
fn iso_has_commas_counts_and_names_with_blanks() {
    let text = "line 77 = 2 * big  letter, [ '-' ], { bigletter }-, 2 * [ '!' ] ;\n\
                big letter = 'A' | 'B' ;";
    assert_ebnf(text, &["ABA", "AA-BB!!"], &["AB", "ABA!!!"]);
    let alternative_signs = "a = (/ 'x' /), (: 'y' / 'z' :), ('1' ! '2').";
    assert_ebnf(alternative_signs, &["1", "xyzy2"], &["xx1", "y"]);
    assert_ebnf("a = ‘x’, ’y’, “z”, e; e = ; a = 'w';", &["xyz", "w"], &[""]);
    assert_ebnf("a = l-v; l = 'a' | 'b'; v = 'a';", &["b"], &["a"]);
    assert_ebnf("a = [l-v], 'x'; l-v = 'b';", &["bx", "x"], &["lx"]);
}

#[test]
fn wirth_has_full_stops_and_ranges() {
    let text = "a = l { l | `\\` } [ \".\" ] .\nl = \"a\" … \"c\" | \"x\"..\"z\" .";
    assert_ebnf(text, &["b\\y."], &["d", "\\"]);
    assert_ebnf(
        r#"a = "A" | "B" | … | "E" | "0" | ... | "1"."#,
        &["B", "C", "E", "1"],
        &["F"],
    );
    assert_ebnf("a = BEGIN [b] END.\nb = \"b\".", &["BEGINbEND"], &["b"]);
}

#[test]
fn bnf_with_brackets_has_options() {
    assert_ebnf(
        "a ::= ['-'] b [b]\nb ::= [0-9]",
        &["-12", "1"],
        &["'1", "1b"],
    );
    assert_ebnf(
        "<a b> ::= [<c>] {x <c>}+\n<c> ::= 0 | 1",
        &["x0", "1x0x1"],
        &["1"],
    );
}

#[test]
fn an_exception_takes_whole_texts_away() {
    let target = "a ::= Name - (('X'|'x') ('M'|'m') ('L'|'l'))\nName ::= [a-zA-Z]+";
    assert_ebnf(target, &["xm", "xmls", "axml"], &["xml", "XmL", ""]);
    let text = "a ::= (C* - (C* '?>' C*)) '?>'\nC ::= [^a]";
    assert_ebnf(text, &["?>", ">???>"], &["?>?>", "a?>"]);
    assert_ebnf("a ::= [a-z] - 'a' - [x-z] '!'", &["b!"], &["a!", "y!", "b"]);
    let recursive = "a = l - n; l = { '1' | 'x' }; n = '1' | n, '1';";
    assert_ebnf(recursive, &["", "1x"], &["1", "111"]);
}

#[test]
fn an_exception_from_a_recursive_rule_keeps_its_trees() {
    let parser = parser_of(ebnf_reader().read("a ::= t - '(x)'\nt ::= '(' t ')' | 'x' | 'y'"));
    assert_language(&parser, &["x", "(y)", "((x))"], &["(x)"]);
    assert_eq!(parser.grammar().warnings(), []);
    let plain = parser_of(ebnf_reader().read("a ::= t\nt ::= '(' t ')' | 'x' | 'y'"));
    assert_eq!(tree(&parser, "((x))"), tree(&plain, "((x))"));
}

#[test]
fn a_file_of_terminals_fills_in_prose() {
    let text = "a = word ( ? any digit ? ) other .\nword = letter { letter } .\n\
                letter = /* a Unicode letter */ .";
    let terminals = "LETTER: /[^\\W\\d]/\nANY_DIGIT: /[0-9]/\nother: \"!\"+";
    let parser = parser_of(ebnf_reader().terminals(terminals).read(text));
    assert_language(&parser, &["été1!!"], &["1!", "a 1!"]);
}
