//! Rules between whose children nothing is skipped.

use forkline::generate::Generator;
use forkline::trace::{End, Tracer};
use forkline::{Derivation, Driver, Grammar, Lexer, Parser, Reader, Symbol, Token, Tool};

use super::{STRINGS, read};
use crate::recovery::repairs;
use crate::support::{Dice, builder, check_each_setting, parser, tested};

const PATHS: &str = r#"
start: item+
?item: path | call | apply | "[" NAME "::" "]" -> open
path: NAME "::" NAME | NAME "/" NAME
call: NAME "(" ")"
apply: NAME "(" ")"
NAME: /[a-z]/
%ignore " "
%ignore /\/\/[^;]*;/
%noignore path call
"#;

#[test]
fn a_string_keeps_what_looks_like_a_comment_and_its_holes_skip() {
    let strings = parser(STRINGS);
    let text = r#"let a = " ${ /*c*/ d }/*.c"; let b = "*/y (* // ${"  "}";"#;
    let tree =
        r#"(start a (string " " (hole d) /*.c) b (string "*/y (* // " (hole (string "  "))))"#;
    assert_eq!(read(&strings, text), [tree]);
    assert_eq!(strings.parse(text).unwrap().stats().general_steps(), 0);
}

#[test]
fn a_gap_tells_two_rules_apart() {
    let paths = parser(PATHS);
    assert_eq!(read(&paths, "f ()"), ["(start (apply f))"]);
    assert_eq!(read(&paths, "f( )"), ["(start (apply f))"]);
    assert_eq!(
        read(&paths, "f()"),
        ["(start (call f))", "(start (apply f))"]
    );
    assert_eq!(
        read(&paths, " a::b [ a :: ] "),
        ["(start (path a b) (open a))"]
    );
    // A path could go on with the comment's first character, and the comment is skipped all the same.
    assert_eq!(read(&paths, "f//c;()"), ["(start (apply f))"]);
}

#[test]
fn gaps_are_judged_without_listing_the_ways_to_cut_a_repetition() {
    let grammar = "start: e*\n?e: N | call | \"(\" e \")\"\ncall: e \"(\" N \")\"\n\
        N: /[a-z]/\n%ignore \" \"\n%noignore call";
    // Each `f(x)` is a call or two items, and each `g (y)` only the latter.
    let (calls, text) = (parser(grammar), "f(x) g (y) ".repeat(40));
    assert_eq!(calls.parse(&text).unwrap().count().unwrap(), 1_u64 << 40);
}

/// After a name, the state cannot tell which kind of bracket a `]` closes.
const BRACKETS: &str = r#"
start: (e ";")*
?e: NAME | index | list
index: e "[" e "]"
list: "<" e "]"
NAME: /[a-z]/
%ignore " "
%noignore index
"#;

#[test]
fn a_gap_that_only_the_forest_forbids_is_repaired_beside_other_mistakes() {
    let brackets = parser(BRACKETS);
    let error = r#"line 1, column 5: found "]" after ignored text, which `%noignore` forbids"#;
    assert_eq!(read(&brackets, "a[b ]; c[d  ];"), [error]);
    assert_eq!(repairs(&brackets, "a[b ]; <c ]; c[d  ];"), ["- ", "-  "]);
    assert_eq!(
        repairs(&brackets, "a[b ]; c;; d; e; c[d  ];"),
        ["- ", "-;", "-  "]
    );
    assert!(brackets.complete("<b ];").unwrap().is_complete());
    assert!(!brackets.complete("a[b ];").is_ok_and(|it| it.is_complete()));
}

#[test]
fn a_forbidden_gap_is_the_error_and_recovery_deletes_it() {
    let paths = parser(PATHS);
    let error = r#"line 1, column 3: found "::" after ignored text, which `%noignore` forbids"#;
    assert_eq!(read(&paths, "a ::b"), [error]);
    assert_eq!(
        read(&paths, "a:: b"),
        [r#"line 1, column 4: found " ", expected NAME"#]
    );
    assert_eq!(repairs(&paths, "a ::b c::d"), ["- "]);
    assert_eq!(repairs(&paths, "a:: b c::d"), ["- "]);
}

#[test]
fn completion_knows_of_gaps() {
    let paths = parser(PATHS);
    let next = |prefix| {
        let completion = paths.complete(prefix).ok()?;
        Some(Vec::from_iter(
            completion
                .expected()
                .iter()
                .map(|&id| paths.grammar().name(id)),
        ))
    };
    assert_eq!(next("a"), Some(vec!["::", "/", "("]));
    assert_eq!(next("a "), Some(vec!["("]));
    assert_eq!(next("a:"), Some(vec!["::"]));
    assert_eq!(next("a :"), None);
    assert_eq!(next("a:://"), None);
}

#[test]
fn a_repetition_is_not_shared_with_a_rule_that_skips() {
    let lists = parser(
        "start: \"<\" word | list\nword: A+\nlist: A+\nA: \"a\"\n%ignore \" \"\n%noignore word",
    );
    assert!(lists.recognize("a a a").is_ok() && lists.recognize("< aaa").is_ok());
    assert!(lists.recognize("< aa a").is_err());
}

#[test]
fn it_holds_for_instances_of_templates_and_for_imported_rules() {
    let load = |_: &_| Ok("pair{x}: x \":\" x\ntime: pair{/[0-9]/}\n%noignore pair".to_owned());
    let grammar = Reader::new()
        .loader(load)
        .read("start: time+\n%import .other.time\n%ignore \" \"");
    let times = Parser::new(&grammar.unwrap()).unwrap();
    assert!(times.recognize("1:2 3:4").is_ok());
    assert!(times.recognize("1: 2").is_err());
}

#[test]
fn it_works_under_an_indenter() {
    let text = "start: (tag+ _NL (_INDENT start _DEDENT)?)+\ntag: \"#\" /[a-z]/\n_NL: /\\n */\n\
        %declare _INDENT _DEDENT\n%ignore \" \"\n%noignore tag";
    let tags = Parser::builder(&Grammar::read(text).unwrap())
        .indent(true)
        .build()
        .unwrap();
    assert!(tags.recognize("#a #b \n  #c\n#d\n").is_ok());
    assert!(tags.recognize("#a\n  # c\n").is_err());
}

#[test]
fn generated_sentences_have_no_forbidden_gaps() {
    for grammar in [STRINGS, PATHS] {
        let parser = parser(grammar);
        let generator = Generator::new(&parser).unwrap();
        let sentences = Vec::from_iter(generator.random(15, 1).take(20).map(Result::unwrap));
        assert_eq!(sentences.len(), 20);
        for sentence in sentences {
            assert!(
                parser.recognize(sentence.text()).is_ok(),
                "{}",
                sentence.text()
            );
        }
    }
}

#[test]
fn mistakes_in_the_directive_have_their_place() {
    let error = |line| {
        Grammar::read(&format!("start: A\nA: \"a\"\n{line}"))
            .unwrap_err()
            .to_string()
    };
    assert!(error("%noignore strat").contains("line 3, column 11: `strat` is not defined"));
    assert!(error("%noignore A").contains("`A` is a terminal"));
    assert!(error("%noignore").contains("expected the name of a rule"));
    let refusal = Grammar::read(PATHS).unwrap().like(Tool::Lark).unwrap_err();
    assert!(refusal.to_string().contains("%noignore"));
}

/// The definition: no node of such a rule has a gap between two children that hold tokens.
fn has_no_forbidden_gap(grammar: &Grammar, derivation: &Derivation, names: &[&str]) -> bool {
    let tree = derivation.raw_tree();
    let is_named = |symbol: Symbol| names.contains(&grammar.name(symbol));
    let mut nodes = tree.root().descendants().filter(|it| is_named(it.symbol()));
    nodes.all(|node| {
        let spans = Vec::from_iter(
            node.children()
                .map(|it| it.span())
                .filter(|it| !it.is_empty()),
        );
        spans
            .windows(2)
            .all(|pair| pair[0].end() == pair[1].start())
    })
}

#[test]
fn the_readings_are_those_of_the_tokens_without_a_forbidden_gap() {
    fn property(seed: u64) {
        let mut dice = Dice::new(seed);
        let mut text = String::new();
        for (place, name) in ["start", "x", "y", "z"].into_iter().enumerate() {
            // A rule names earlier ones only after a token, so that there are no loops.
            let mut parts = vec!["A", "B", "B?", "A+", "(A x)*", "B y", ""];
            parts.extend(&["x", "x?", "y", "y?", "z", "z?"][2 * place..]);
            let [a, b, c, d, e] = [(); 5].map(|()| dice.pick(&parts));
            text += &format!(
                "{name}: {a} {b} {c} | {d} {e} | {}\n",
                dice.pick(&["A", "B", "B A"])
            );
        }
        let names = [(); 2].map(|()| dice.pick(&["start", "x", "y", "z"]));
        text += &format!(
            "A: \"a\"\nB: \"b\"\n%ignore \" \"\n%noignore {}",
            names.join(" ")
        );
        let grammar = Grammar::read(&text).unwrap();
        let builder = builder(&grammar).lexer(dice.pick(&[Lexer::Longest, Lexer::Each]));
        let parser = builder.driver(dice.pick(&[Driver::Glr, Driver::Glr, Driver::Reference]));
        let parser = parser.build().unwrap();
        for _ in 0..12 {
            let length = dice.pick(&[1, 2, 3, 4]);
            let input = String::from_iter((0..length).map(|_| dice.pick(&["a", "b", " a", "b "])));
            let token = |(at, letter): (usize, &str)| {
                Some(Token::new(
                    grammar.terminal_named(&letter.to_uppercase())?,
                    at..at + 1,
                ))
            };
            let Some(tokens) = input
                .match_indices(['a', 'b'])
                .map(token)
                .collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            let readings = |forest: Result<forkline::Forest, _>,
                            keep: &dyn Fn(&Derivation) -> bool| {
                let all = forest
                    .iter()
                    .flat_map(|it| it.derivations().map(Result::unwrap));
                let mut kept = Vec::from_iter(all.filter(keep).map(|it| it.to_string()));
                kept.sort();
                kept
            };
            let expected = readings(parser.parse_tokens(&tokens), &|it| {
                has_no_forbidden_gap(&grammar, it, &names)
            });
            assert_eq!(
                readings(parser.parse(&input), &|_| true),
                expected,
                "{text}\n{input:?}"
            );
            assert_eq!(parser.recognize(&input).is_ok(), !expected.is_empty());
        }
        tested();
    }
    check_each_setting(80, property as fn(u64));
}

#[test]
fn a_trace_accepts_only_the_readings_without_a_forbidden_gap() {
    let ends = |parser: &Parser, text| {
        let trace = Tracer::new(parser).trace(text).unwrap();
        let accepting = trace.branches().filter(|it| it.end() == End::Accept);
        (accepting.count(), trace.rejection().is_some())
    };
    let paths = parser(PATHS);
    assert_eq!(
        [ends(&paths, "f()"), ends(&paths, "f ()")],
        [(2, false), (1, false)]
    );
    // After `a`, the state cannot tell whose the gap before `b` is.
    let late = parser(
        "start: x \"!\" | y \"?\"\nx: \"a\" \"b\"\ny: \"a\" \"b\"\n%ignore \" \"\n%noignore x",
    );
    assert_eq!(
        [ends(&late, "a b?"), ends(&late, "a b!")],
        [(1, false), (0, true)]
    );
}
