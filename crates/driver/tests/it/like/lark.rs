//! Lark's choices. Each expected answer is Lark 1.3.1's.

use forkline::{Error, Forest, Grammar, Parser, Reader, Tool};

use super::like;
use crate::support::overlapping::Overlapping;
use crate::support::settings::settings;
use crate::support::{check, skipped, tested};

const REJECTED: &str = "rejected";
const REFUSED: &str = "refused";

fn answer(parsed: Result<Forest, Error>) -> String {
    match parsed {
        Ok(forest) => forest.tree().unwrap().to_string(),
        Err(error) => error.rejection().map(|_| REJECTED.to_owned()).unwrap(),
    }
}

/// Checks the answers of the Earley and the LALR parser, on every path of the engine.
#[track_caller]
fn gives(rules: &str, text: &str, earley: &str, lalr: &str) {
    let grammar = Grammar::read(rules).unwrap();
    for (tool, wanted) in [(Tool::Lark, earley), (Tool::LarkLalr, lalr)] {
        for setting in settings() {
            let Ok(parser) = setting.builder(&grammar).like(tool).build() else {
                assert_eq!(REFUSED, wanted, "{tool}");
                continue;
            };
            // The second time, the scanner's cache answers.
            for _ in 0..2 {
                assert_eq!(
                    answer(parser.parse(text)),
                    wanted,
                    "{tool}, {}",
                    setting.name
                );
            }
        }
    }
}

#[track_caller]
fn both_give(rules: &str, text: &str, tree: &str) {
    gives(rules, text, tree, tree);
}

#[test]
fn priorities_decide_and_then_the_order_of_rules() {
    both_give("start: a | b\na: /x/\nb.2: /x/", "x", "(start (b x))");
    both_give(
        "start: a | b\na: A\nb: B\nA: /x+/\nB.3: /x/",
        "x",
        "(start (b x))",
    );
    gives(
        "start: a | b\na: /x/\nb: /x/",
        "x",
        "(start (a x))",
        REFUSED,
    );
    let extended = "start: a\na: /x/ -> old\n%extend a: b -> new\nb: /x/";
    gives(extended, "x", "(start (new (b x)))", REFUSED);
    gives(
        "start: a /x/\na: | b\nb: ",
        "x",
        "(start (a (b)) x)",
        REFUSED,
    );
    gives(
        "start: start | a\na: start | /x/",
        "x",
        "(start (a x))",
        REFUSED,
    );
}

#[test]
fn within_one_rule_earley_takes_what_it_finds_first_and_lalr_shifts() {
    let (left, right) = ("(start (e (e (e 1 2) 3) 4))", "(start (e 1 (e 2 (e 3 4))))");
    gives("start: e\n?e: e \"-\" e | /[0-9]/", "1-2-3-4", left, right);
    gives(
        "start: a a a\na: /x/ | /x/ /x/",
        "xxxx",
        "(start (a x x) (a x) (a x))",
        REJECTED,
    );
    both_give("start: (/a/ | /aa/)+", "aaa", "(start aa a)");
}

#[test]
fn terminals_are_pasted_together_and_their_escapes_evaluated() {
    both_give("start: A+\nA: /a|b/ \"c\"", "abc", "(start a bc)");
    both_give("start: /\\x2e/", "z", "(start z)");
}

#[test]
fn a_keyword_is_a_regexs_match_that_spells_it() {
    let words = "start: (k | W)+\nk: \"if\"\nW: /[a-z]+/\n%ignore \" \"";
    assert_eq!(
        answer(like(Tool::LarkLalr, words).parse("if iffy")),
        "(start (k) iffy)"
    );
    both_give("start: k | w\nk: \"if\"i\nw: /[a-z]+/", "IF", "(start (k))");
    both_give(
        "start: k | w\n!k: \"if\"i\nw: /[a-z]+/",
        "if",
        "(start (k if))",
    );
    both_give(
        "start: k W | W\nk: K\nK.2: \"if\"\nW: /[a-z]+/",
        "iffy",
        "(start (k if) fy)",
    );
}

#[test]
fn terminals_that_tie_go_by_the_length_of_larks_pattern_and_then_by_its_names() {
    let numbers = "start: (i | s)+\ni: INT\ns: SIGNED_INT\n%import common (INT, SIGNED_INT)";
    gives(numbers, "1", "(start (i 1))", "(start (s 1))");
    both_give("start: p | q\np: /[ab]/\nq: /[ac]/", "a", "(start (p a))");
    // The literal in brackets is deeper, so it is numbered first.
    gives(
        "start: /[ab]/ -> p | ((/[ac]/)) -> q",
        "a",
        "(p a)",
        "(q a)",
    );
}

#[test]
fn the_contextual_lexer_tries_all_that_larks_table_has_an_action_for() {
    // One state reduces `x` before both terminals.
    let merged = "start: x A | \"(\" x C\nx: \"k\"\nA: \"a\"\nC.2: /ab?/";
    gives(merged, "ka", "(start (x) a)", REJECTED);
    let barren = "start: A | B no\nA: \"a\"\nB.2: \"a\"\nno: no \"x\"";
    gives(barren, "a", "(start a)", REJECTED);
}

#[test]
fn larks_lookaheads_are_larger_than_lalr_needs() {
    let rules = "start: a | \"(\" a \"!\" | \"(\" c \"!\"\na: \"(\" b\nb: \"n\"\nc: \"n\"";
    let exact = Parser::new(&Grammar::read(rules).unwrap()).unwrap();
    assert_eq!(exact.table().conflicts().count(), 0);
    gives(rules, "(n!", "(start (c))", REFUSED);
}

#[test]
fn repetitions_options_and_templates_expand_as_in_lark() {
    // A shared helper or instance drops the tokens that its first use does.
    both_give("start: \"a\"+ \"x\" | A+ \"y\"\nA: \"a\"", "aay", "(start)");
    both_give(
        "start: t{\"a\"} t{A}\nt{x}: x /b/\nA: \"a\"",
        "abab",
        "(start (t b) (t b))",
    );
    gives(
        "start: /a/+ \"x\" | (/a/)+ \"y\"",
        "aay",
        "(start a a)",
        REFUSED,
    );
    both_give("start: /a/? /a/?", "a", "(start a)");
    both_give("start: [/a/] [/a/]", "a", REFUSED);
    both_give("start: /a/ -> one | /a/ -> two", "a", REFUSED);
    let (text, tree) = ("a".repeat(61) + "b", format!("(start{})", " a".repeat(61)));
    gives("start: /a/~60..70 /a/ \"b\"", &text, &tree, REJECTED);
}

#[test]
fn a_long_count_takes_exactly_its_range() {
    for tool in [Tool::Lark, Tool::LarkLalr] {
        let parser = like(tool, "start: \"a\"~53..131");
        for length in 0..140 {
            let is_accepted = parser.recognize(&"a".repeat(length)).is_ok();
            assert_eq!(
                is_accepted,
                (53..=131).contains(&length),
                "{tool}, {length}"
            );
        }
    }
}

#[test]
fn ignored_text_is_a_terminal_of_its_own() {
    both_give(
        "start: \"a\" SP \"b\"\nSP: \" \"\n%ignore \" \"",
        "a b",
        "(start \" \")",
    );
    gives(
        "start: \"a\" \" \" \"b\"\n%ignore \" \"",
        "a b",
        "(start)",
        REJECTED,
    );
    both_give("start: / ?a/\n%ignore \" \"", " a", "(start \" a\")");
}

#[test]
fn with_an_indenter_earley_has_a_lexer_that_ignores_the_parser() {
    let rules = "start: (\"let\" NAME _NL)+\nNAME: /[a-z]+/\n_NL: /\\n */\n\
        %declare _INDENT _DEDENT\n%ignore \" \"\nblock: _INDENT _DEDENT";
    let builder = Parser::builder(&Grammar::read(rules).unwrap()).indent(true);
    for (tool, wanted) in [(Tool::Lark, REJECTED), (Tool::LarkLalr, "(start let)")] {
        let parser = builder.clone().like(tool).build().unwrap();
        assert_eq!(answer(parser.parse("let x\n")), "(start x)", "{tool}");
        assert_eq!(answer(parser.parse("let let\n")), wanted, "{tool}");
    }
}

#[test]
fn every_path_gives_one_and_the_same_tree_of_a_sentence() {
    fn property(random: Overlapping) {
        let (grammar, texts) = (random.grammar(), Overlapping::texts());
        for tool in [Tool::Lark, Tool::LarkLalr] {
            let build = |at: usize| settings()[at].builder(&grammar).like(tool).build();
            let Ok(reference) = build(0) else {
                skipped();
                continue;
            };
            tested();
            let others = [1, 2, 3].map(|at| build(at).unwrap());
            let whole = Parser::new(&reference.grammar().before_choices()).unwrap();
            for text in &texts {
                let wanted = answer(reference.parse(text));
                for other in &others {
                    assert_eq!(answer(other.parse(text)), wanted, "{tool} on {text:?}");
                }
                let (is_sentence, is_accepted) =
                    (whole.recognize(text).is_ok(), wanted != REJECTED);
                let may_lose = tool == Tool::LarkLalr && !is_accepted;
                assert!(is_sentence == is_accepted || may_lose, "{tool} on {text:?}");
            }
        }
    }
    check(60, property as fn(_));
}

#[test]
fn a_bang_keeps_the_literals_that_it_hands_to_a_template_but_not_the_names() {
    let rules = "!start: t{_D} t{\"e\"}\nt{x}: x /!/\n_D: \"d\"";
    both_give(rules, "d!e!", "(start (t !) (t e !))");
    let plain = Parser::new(&Grammar::read(rules).unwrap()).unwrap();
    assert_eq!(answer(plain.parse("d!e!")), "(start (t !) (t e !))");
}

#[test]
fn a_priority_may_be_of_any_size() {
    let rules = |priority| format!("start: A B | AB\nA.{priority}: \"a\"\nB: \"b\"\nAB: \"ab\"");
    both_give(&rules("-99999999999999999999999"), "ab", "(start ab)");
    both_give(&rules("99999999999999999999999"), "ab", "(start a b)");
}

#[test]
fn an_indenter_drops_line_ends_in_brackets_even_if_no_rule_in_use_has_one() {
    let rules = "start: \"(\" /a/+ \")\"\nblock: _NL _INDENT start _DEDENT\n_NL: /\\n */\n\
        %declare _INDENT _DEDENT";
    let builder = Parser::builder(&Grammar::read(rules).unwrap()).indent(true);
    for builder in [
        builder.clone().like(Tool::Lark),
        builder.clone().like(Tool::LarkLalr),
        builder,
    ] {
        assert_eq!(
            answer(builder.build().unwrap().parse("(a\n a)")),
            "(start a a)"
        );
    }
}

#[test]
fn built_in_terminals_match_the_same_when_they_are_pasted_together() {
    let imports = [
        "common (NUMBER, ESCAPED_STRING, C_COMMENT)",
        "python (STRING, LONG_STRING, DEC_NUMBER, FLOAT_NUMBER, IMAG_NUMBER, _NEWLINE)",
        "lark (REGEXP, COMMENT, OP)",
    ];
    let texts = r#"1 0 1. 1.5e3 .5e3 1e3j 1.j 'a' r'a' "a\"" b"""a""" r'''''' /*/*/ /\//i #a ? +"#;
    for import in imports {
        let (_, names) = import.trim_end_matches(')').split_once('(').unwrap();
        for name in names.split(", ") {
            let rules = format!("start: X\nX: \"<\" {name} \"\\n>\"\n%import {import}");
            let own = Parser::new(&Grammar::read(&rules).unwrap()).unwrap();
            let accepted = |parser: &Parser| {
                let accepts = |text: &&str| parser.recognize(&format!("<{text}\n>")).is_ok();
                Vec::from_iter(texts.split(' ').filter(accepts))
            };
            assert!(!accepted(&own).is_empty(), "{name}");
            assert_eq!(
                accepted(&like(Tool::LarkLalr, &rules)),
                accepted(&own),
                "{name}"
            );
        }
    }
}

#[test]
fn ignored_text_after_the_start_symbol_decides_where_a_token_starts() {
    // The commas are one token, or one is ignored and the other is a token.
    let rules = "?start: start z (Z [/a*b/]) | \"abc\" /a*b/\n\
        z: Z~0..2 Z /a*b/ | start [\"abc\" | \"abc\"] -> as1\nZ: (\"b\" | \",\")+\n%ignore \",\"";
    let tree = answer(like(Tool::Lark, rules).parse("abcaab,,aabbab"));
    assert_eq!(tree, "(start aab (z , aab) b ab)");
}

#[test]
fn an_imported_templates_nodes_have_the_name_from_its_own_file() {
    let reader = Reader::new().loader(|_| Ok("sep{x}: x (\",\" x)*".to_owned()));
    let grammar = reader
        .read("start: q{A}\nA: \"a\"\n%import .lists.sep -> q")
        .unwrap();
    let parser = Parser::builder(&grammar).like(Tool::Lark).build().unwrap();
    assert_eq!(answer(parser.parse("a,a")), "(start (sep a a))");
}

#[test]
fn importing_a_missing_name_is_only_a_warning_if_nothing_uses_it() {
    let rules = "start: INT\n%import common (INT, NOTHING)";
    both_give(rules, "1", "(start 1)");
    let warned = Grammar::read(rules).unwrap().warnings()[0].to_string();
    assert_eq!(
        warned,
        "line 2, column 22: common does not define `NOTHING`"
    );
    for user in ["%ignore NOTHING", "x: NOTHING", "%extend NOTHING: \"a\""] {
        assert_eq!(
            Grammar::read(&format!("{rules}\n{user}"))
                .unwrap_err()
                .to_string(),
            warned
        );
    }
}
