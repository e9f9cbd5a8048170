//! Rules, tree shaping, templates, imports and precedence.

use super::*;

fn written_rules(grammar: &Grammar) -> Vec<String> {
    let rules = grammar.rules().skip(1).map(|id| grammar.rule(id));
    let show = |rule: &forkline::Rule| {
        let rhs: Vec<&str> = rule.rhs().iter().map(|&s| grammar.name(s)).collect();
        format!("{}: {}", grammar.name(rule.lhs()), rhs.join(" "))
    };
    rules.map(show).collect()
}

#[test]
fn trees_are_shaped() {
    let parser = lark(
        r#"
        start: (item _SEMI)+
        ?item: N | "(" item ")" | N _pair | sign N | "?" N -> query
        _pair: "," N /[!]/
        !sign: "-" | _PLUS
        N: /[0-9]/
        _SEMI: ";"
        _PLUS: "+"
        "#,
    );
    assert_eq!(
        tree(&parser, "((1));2,3!;-4;+5;?6;"),
        "(start 1 (item 2 3 !) (item (sign -) 4) (item (sign +) 5) (query 6))"
    );
}

#[test]
fn a_literal_is_the_named_terminal_and_is_dropped_all_the_same() {
    let parser = lark("start: \"+\" \"a\" | PLUS \"b\" | \"+\"? PLUS? \"c\"\nPLUS: \"+\"");
    assert_eq!(parser.grammar().terminal_named("+"), None);
    assert_eq!(tree(&parser, "+a"), "(start)");
    assert_eq!(tree(&parser, "+b"), "(start +)");
    assert_eq!(tree(&parser, "+c"), "(start)");
    assert_eq!(tree(&parser, "++c"), "(start +)");
}

#[test]
fn rules_are_numbered_as_written() {
    let text = "start: a | b\na: \"old\"\nb.2: \"b\"\n%extend start: \"c\"\n%override a: \"a\" |";
    let grammar = read_lark(text).unwrap();
    let expected = ["start: a", "start: b", "b: b", "start: c", "a: a", "a: "];
    assert_eq!(written_rules(&grammar), expected);
    assert_eq!(grammar.rule(forkline::RuleId::new(3)).priority(), 2);
}

#[test]
fn lines_continue_and_comments_are_skipped() {
    let text = "\u{feff}start: \"a\" \\\n \"#\" // one\n\n  # two\n\u{a0} | \"//\"\n";
    for ending in ["\n", "\r\n", "\r"] {
        let grammar = read_lark(&text.replace('\n', ending)).unwrap();
        assert_eq!(written_rules(&grammar), ["start: a #", "start: //"]);
    }
}

#[test]
fn the_first_rule_starts_if_none_is_named_start() {
    let grammar = read_lark("a: b\nb: \"b\"").unwrap();
    assert_eq!(grammar.name(grammar.start()), "a");
    assert!(grammar.warnings()[0].message().contains("`start`"));
}

#[test]
fn templates_take_symbols_instances_and_templates() {
    let parser = lark(
        r#"
        start: _list{pair{A, "="}, ","} twice{maybe}
        _list{item, separator}: item | _list{item, separator} separator item
        pair{side, sign}: side sign side
        twice{wrap}: wrap{A} wrap{A}
        ?maybe{x}: ";" x?
        A: "a"
        "#,
    );
    let expected = "(start (pair a a) (pair a a) (twice a (maybe)))";
    assert_eq!(tree(&parser, "a=a,a=a;a;"), expected);
}

#[test]
fn imported_rules_bring_what_they_need_under_the_name_of_their_file() {
    let main = "start: sum item\nitem: \"!\"\n%import .lib.math.total -> sum\n%ignore \" \"";
    let math = "total: item | total _PLUS total\n%left _PLUS\nitem: N\n_PLUS: \"+\"\n\
                %import .digits.N\n%ignore \"_\"";
    let parser = parser_of(read_files(&[
        ("dir/main.lark", main),
        ("dir/lib/math.lark", math),
        ("dir/lib/digits.lark", "%import common.INT -> N"),
    ]));
    let sum = |digit| format!("(sum (lib__math__item {digit}))");
    let expected = format!(
        "(start (sum (sum {} {}) {}) (item))",
        sum(1),
        sum(2),
        sum(3)
    );
    assert_eq!(tree(&parser, "1 + 2 + 3 !"), expected);
    assert_eq!(count(&parser, "1_!"), 0);
}

#[test]
fn extending_reaches_into_imports_and_overriding_a_terminal_does_not() {
    let imports = "start: INT\n%import common (INT, DIGIT)\n";
    let extended = lark(&format!("{imports}%extend DIGIT: \"x\""));
    assert_language(&extended, &["1x2"], &[]);
    let overridden = lark(&format!("{imports}%override DIGIT: \"x\""));
    assert_language(&overridden, &["12"], &["x"]);
}

#[test]
fn precedence_reaches_into_groups_options_and_repetitions() {
    let parser = lark(
        r#"
        %precedence "?"
        %precedence ":"
        %left "+" "-"
        %left "*"
        %precedence SIGN
        ?start: e
        !?e: e ("+" | "-" | "*") e | ("+" | "-") e %prec SIGN | "?" e [":" e] | "n"
        "#,
    );
    assert_eq!(tree(&parser, "n-n*n+n"), "(e (e n - (e n * n)) + n)");
    assert_eq!(tree(&parser, "-n*n"), "(e (e - n) * n)");
    assert_eq!(tree(&parser, "??n:n"), "(e ? (e ? n : n))");
    assert_eq!(parser.table().conflicts().count(), 0);

    let chain = lark("%left \"+\"\n%left X\n?start: e\n!?e: e \"+\" e | \"f\" e+ %prec X | \"n\"");
    assert_eq!(tree(&chain, "fnn+n"), "(e (e f n n) + n)");
}

#[test]
fn a_name_in_a_precedence_line_that_nothing_uses_gets_a_warning() {
    let grammar = read_lark("%left PLUSS\nstart: PLUS\nPLUS: \"+\"").unwrap();
    assert_eq!(grammar.warnings()[0].help(), Some("did you mean `PLUS`?"));
}

#[test]
fn reserved_words_are_never_names() {
    let parser =
        lark("start: \"let\" NAME\nNAME: /[a-z]+/\n%ignore \" \"\n%reserved \"let\" \"goto\"");
    assert_language(&parser, &["let x", "let gotos"], &["let let", "let goto"]);
}

#[test]
fn a_repeated_alternative_stays_and_gets_a_warning() {
    let parser = lark(r#"start: ("a" | "b")+ | "c" | ("b" | "a")+"#);
    assert_eq!(
        parser.grammar().warnings()[0].message(),
        "rule 3 repeats rule 1"
    );
    assert_eq!(count(&parser, "ab"), 2);
}
