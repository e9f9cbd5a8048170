//! The grammars that ship for people to start from.

use super::*;

fn fixture(path: &str) -> String {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures");
    std::fs::read_to_string(format!("{root}/{path}")).unwrap()
}

fn reader(grammar: &str) -> (Reader, String) {
    let text = fixture(&format!("grammars/{grammar}"));
    (Reader::new().path(grammar), text)
}

fn parser(grammar: &str) -> Parser {
    let (reader, text) = reader(grammar);
    let grammar = reader.read(&text).unwrap();
    assert_eq!(grammar.warnings(), []);
    Parser::new(&grammar).unwrap()
}

#[test]
fn each_sample_has_the_readings_that_its_grammar_promises() {
    for (grammar, input, expected) in [
        ("json.lark", "json.json", 1),
        ("arithmetic.lark", "arithmetic.txt", 1),
        // Two phrases attach in Catalan(3) ways.
        ("english.cfg", "english.txt", 5),
        ("english-weighted.cfg", "english.txt", 5),
        ("url.abnf", "url.txt", 1),
        ("xml.ebnf", "xml.xml", 1),
        ("c11.lark", "c11.c", 4),
    ] {
        let input = fixture(&format!("inputs/{input}"));
        assert_eq!(count(&parser(grammar), &input), expected, "{grammar}");
    }
    assert_eq!(count(&parser("url.abnf"), "ftp://10.0.0.255"), 2);

    let (reader, text) = reader("statements.y");
    let reader = reader.terminals(fixture("grammars/statements-terminals.lark"));
    let input = fixture("inputs/statements.txt");
    assert_eq!(count(&parser_of(reader.read(&text)), &input), 2);
}

#[test]
fn json_is_strict_and_deterministic() {
    let json = parser("json.lark");
    assert_eq!(json.table().conflicts().count(), 0);
    let rejected = [
        "", "[1,]", "01", "1.", "+1", "\"\t\"", r#""\x""#, "{1:2}", "\u{a0}1",
    ];
    assert_language(&json, &[" -0.0e+0 ", r#""\/\uD800""#], &rejected);
}

#[test]
fn arithmetic_groups_as_in_school() {
    assert_eq!(
        tree(&parser("arithmetic.lark"), "-1^2^3 - 4*5 - 6"),
        "(subtract (subtract (negate (power 1 (power 2 3))) (multiply 4 5)) 6)"
    );
}

#[test]
fn c_is_ambiguous_only_where_a_name_might_be_a_type() {
    let c = parser("c11.lark");
    for (statement, expected) in [
        ("a * b;", 2),
        ("a(b);", 2),
        ("x = (T)(y);", 2),
        ("x = (T)-y;", 2),
        ("x = sizeof(T);", 2),
        ("int f(int (T));", 2),
        ("x;", 1),
        ("unsigned x;", 1),
        ("const T x, *y;", 1),
        ("int f(T);", 1),
        ("x = (a[i]) - (f(y)) * (a) && b;", 1),
        ("x = (T (*)[2])(y);", 1),
        ("x = (T[]){1, [2] = 3,};", 1),
        ("if (a) if (b) x++; else y++;", 1),
        ("x = _Generic(y, int: 1, default: 0x1p-3f) + L'a';", 1),
        ("x = __extension__ ({ __typeof__(1) y = 2; y; });", 1),
        ("__asm__ volatile (\"\" : \"=r\"(x) :: \"memory\");", 1),
        ("int while;", 0),
        ("x = 1 +;", 0),
    ] {
        let function = format!("void f(void) {{ {statement} }}");
        assert_eq!(count(&c, &function), expected, "{statement}");
    }
    assert_eq!(count(&c, "int (*f(a, b))() T a; char *b; {}"), 1);
}

#[test]
fn xml_has_one_reading_and_keeps_to_its_exceptions() {
    let accepted = [
        "<a/>",
        "<?xmlish a?b>c?><a>]]<b/>></a>\n",
        "<a><![CDATA[]]]]><!----></a>",
        "<é x='\"' y=\"&#10;\" />",
    ];
    let rejected = [
        "<a>]]></a>",
        "<a><?XmL x?></a>",
        "<?p ?>?><a/>",
        "<a><!-- -- --></a>",
        "<a x='<'/>",
        "<a x='1'y='2'/>",
        "< a/>",
        "<1/>",
    ];
    assert_language(&parser("xml.ebnf"), &accepted, &rejected);
}

#[test]
fn pascal_keeps_its_words_and_numbers_whole() {
    let (reader, text) = reader("pascal.ebnf");
    let reader = reader.terminals(fixture("grammars/pascal-terminals.lark"));
    let grammar = reader.skip_blanks(true).read(&text).unwrap();
    assert_eq!(grammar.warnings(), []);
    let pascal = Parser::new(&grammar).unwrap();
    assert_eq!(count(&pascal, &fixture("inputs/pascal.pas")), 1);
    for (statement, expected) in [
        ("ifx := 1.5e-3-1", 1),
        ("s := [1..10] + [' ', '''']", 1),
        ("x{ no gap }:=y div 2", 1),
        ("if a then if b then x else y", 2),
        ("x y := 1", 0),
        ("x := 1 2", 0),
        ("x := 1 .5", 0),
        ("x : = 1", 0),
        ("x := y div2", 0),
        ("x := Begin", 0),
    ] {
        let program = format!("program p; begin {statement} end.");
        assert_eq!(count(&pascal, &program), expected, "{statement}");
    }
}
