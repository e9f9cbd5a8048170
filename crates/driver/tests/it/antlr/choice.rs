//! Which trees a grammar has, and which one ANTLR takes.

use std::collections::BTreeSet;

use forkline::generate::Generator;
use forkline::{EngineOptions, Parser, TableKind, Tool, Tree};

use super::oracle::RandomRules;
use super::{bracketed, every, grammar, like};
use crate::support::{builder, check_each_setting, counted, numbers};

/// As the oracle writes it.
fn numbered(tree: &Tree) -> String {
    tree.root()
        .fold(|node, children: Vec<String>| match node.rule() {
            Some(rule) => format!("({rule} {})", children.concat()),
            None => node.text().to_owned(),
        })
}

#[test]
fn the_trees_and_the_choice_are_those_that_backtracking_finds() {
    fn property(seed: u64, other: u64, length: u8) {
        let rules = RandomRules::new(seed ^ other.rotate_left(17) ^ u64::from(length));
        let (text, kinds) = (
            rules.text(),
            [TableKind::Lalr, TableKind::Slr, TableKind::Lr0],
        );
        let grammar = grammar(&text);
        let all = builder(&grammar).kind(kinds[usize::from(length) % 3]);
        let [one, all] = [all.clone().like(Tool::Antlr), all].map(|it| it.build().unwrap());
        // Precedence loses no sentence, so these are drawn without it.
        let lifted = Parser::builder(&grammar).precedence(false).build().unwrap();
        let generator = Generator::new(&lifted).unwrap();
        let sentences = generator.random(3 + usize::from(length) % 6, seed);
        for sentence in sentences.take(5).map(Result::unwrap) {
            let input = sentence.text();
            let Some(readings) =
                counted((input.len() < 14).then(|| rules.readings(input)).flatten())
            else {
                continue;
            };
            let taken = one.parse(input).unwrap().raw_tree().unwrap();
            assert_eq!(numbered(&taken), readings[0].tree, "{input} in\n{text}");
            assert!(one.recognize(input).is_ok(), "{input} in\n{text}");

            let greedy = readings.into_iter().filter(|it| it.is_greedy);
            let expected = Vec::from_iter(BTreeSet::from_iter(greedy.map(|it| it.tree)));
            let forest = all.parse(input).unwrap();
            let trees = forest
                .derivations()
                .map(|it| numbered(&it.unwrap().raw_tree()));
            let mut found = Vec::from_iter(trees.take(expected.len() + 1));
            found.sort();
            assert_eq!(found, expected, "{input} in\n{text}");
        }
    }
    check_each_setting(600, property as fn(u64, u64, u8));
}

#[test]
fn pruning_changes_no_tree_of_a_long_input() {
    fn property(seed: u64, other: u64) {
        let text = RandomRules::new(seed ^ other.rotate_left(17)).text();
        let grammar = grammar(&format!("s: r0+; {text}"));
        let pruned = builder(&grammar).like(Tool::Antlr);
        let whole = pruned.clone().engine_options(EngineOptions::PLAIN);
        let [pruned, whole] = [pruned, whole].map(|it| it.build().unwrap());
        let generator = Generator::new(&whole).unwrap();
        let mut sentences = generator.random(30, seed);
        if let Some(sentence) = counted(sentences.next().map(Result::unwrap)) {
            let tree =
                |parser: &Parser| numbered(&parser.parse(sentence.text()).unwrap().tree().unwrap());
            assert_eq!(
                tree(&pruned),
                tree(&whole),
                "{} in\n{text}",
                sentence.text()
            );
        }
    }
    check_each_setting(200, property as fn(u64, u64));
}

#[test]
fn lists_within_lists_take_linear_work() {
    for (rules, unit) in [
        ("s: a* EOF; a: 'x'+;", "x"),
        ("s: ('x'+)* EOF;", "x"),
        ("s: a+ EOF; a: b+; b: 'x'+;", "x"),
        ("s: a* EOF; a: 'x'+?;", "x"),
        ("s: 'x'* 'x'* 'x'* EOF;", "x"),
        ("s: 'x'*? 'x'* EOF;", "x"),
        ("s: line* EOF; line: .*? ';'; X: 'x';", "xxx;"),
        (
            "s: batch* EOF; batch: 'g' | clause+ 'g'*; clause: 'x' 'y'* ';'? | ';';",
            "xyy;",
        ),
        ("s: e* EOF; e: e '-' e | '-' e | 'x';", "-x"),
    ] {
        let parser = like(rules);
        let work = |units| {
            let text = unit.repeat(units);
            let (parsed, recognized) = (
                parser.parse(&text).unwrap(),
                parser.recognize(&text).unwrap(),
            );
            let stats = parsed.stats();
            [
                stats.edge_visits() + stats.general_steps(),
                stats.forest_bytes(),
                recognized.edge_visits(),
            ]
        };
        let (short, long) = (work(100), work(400));
        let is_linear = short
            .iter()
            .zip(long)
            .all(|(short, long)| long <= 5 * short);
        assert!(is_linear, "{rules}: {short:?}, {long:?}");
    }
}

#[test]
fn an_operator_that_can_also_follow_an_expression_loses_no_sentence() {
    let rules = "s: e EOF; e: e '&' e | e '|' e | 'p' '(' e '&' e ')' | 'a' | 'b' | 'c';";
    for parser in [every(rules), like(rules)] {
        // To shift the tighter `&` would leave none for `p`.
        assert_eq!(bracketed(&parser, "p(a|b&c)"), "(p((a|b)&c))");
        assert_eq!(bracketed(&parser, "a|b&c"), "(a|(b&c))");
        assert_eq!(bracketed(&parser, "a&b|c&a|b"), "(((a&b)|(c&a))|b)");
    }
}

#[test]
fn a_long_row_of_operators_is_linear_where_the_table_cannot_group_it() {
    let parser = every("s: e+ EOF; e: e '*' e | e '+' e | '(' e '*' ')' | 'x';");
    let bytes = |units| {
        let text = "x*x+".repeat(units) + "x";
        let forest = parser.parse(&text).unwrap();
        assert_eq!(forest.count().unwrap(), 1);
        forest.stats().forest_bytes()
    };
    assert!(bytes(800) < 5 * bytes(200));
}

#[test]
fn operators_keep_their_precedence_beside_indirect_left_recursion() {
    let rules = "s: e EOF; e: call | e '*' e | e '+' e | 'x'; call: e '(' ')';";
    for parser in [every(rules), like(rules)] {
        assert_eq!(bracketed(&parser, "x*x+x*x"), "((x*x)+(x*x))");
    }
    // The call is of the last operand, or of the sum.
    assert_eq!(every(rules).parse("x+x()").unwrap().count().unwrap(), 2);
}

#[test]
fn written_rules_keep_their_numbers_and_precedence_can_be_lifted() {
    let rules = "e: e '*' e | e '+' e | 'x';";
    let first = |parser: &Parser| {
        numbers(
            parser
                .parse("x+x*x")
                .unwrap()
                .derivations()
                .next()
                .unwrap()
                .unwrap(),
        )
    };
    assert_eq!(first(&every(rules)), [2, 1, 3, 3, 3]);
    let mut written = first(&like(rules));
    written.retain(|&rule| rule <= 3);
    assert_eq!(written, [2, 1, 3, 3, 3]);
    assert_eq!(every(rules).table().conflicts().count(), 0);

    let lifted = Parser::builder(&grammar(rules))
        .precedence(false)
        .build()
        .unwrap();
    assert_eq!(lifted.parse("x+x*x+x").unwrap().count().unwrap(), 5);
}

#[test]
fn a_loop_that_can_be_empty_is_cut() {
    let rules = "s: a* EOF; a: 'x'?;";
    assert!(
        every(rules)
            .parse("xx")
            .unwrap()
            .count()
            .unwrap()
            .is_infinite()
    );
    assert_eq!(bracketed(&like(rules), "xx"), "(xx)");
}

#[test]
fn the_end_can_stand_anywhere_but_matches_only_there() {
    let rules = "s: line+ EOF; line: 'x' (';' | EOF);";
    for parser in [every(rules), like(rules)] {
        let tree = parser.parse("x;x").unwrap().tree().unwrap();
        let leaves = tree.root().descendants().filter(|node| node.is_token());
        assert_eq!(
            Vec::from_iter(leaves.map(|it| it.name())),
            ["x", ";", "x", "EOF", "EOF"]
        );
        let error = parser.parse("xx").unwrap_err();
        assert_eq!(
            error.to_string(),
            r#"line 1, column 2: found "x", expected end of input or ";""#
        );
    }
}

#[test]
fn pushed_tokens_get_the_same_choice() {
    let parser = like("s: a b EOF; a: 'x' | 'x' 'x'; b: 'x'*;");
    let taken = parser
        .parse("xxx")
        .unwrap()
        .derivations()
        .next()
        .unwrap()
        .unwrap();
    let mut push = parser.push();
    taken
        .tokens()
        .into_iter()
        .for_each(|token| push.feed(token).unwrap());
    let pushed = push.into_forest().unwrap().with_text("xxx");
    assert_eq!(pushed.tree().unwrap(), taken.tree());
    assert_eq!(bracketed(&parser, "xxx"), "(x(xx))");
}

#[test]
fn a_repaired_input_gets_the_same_tree_with_and_without_the_accelerators() {
    fn property(seed: u64, other: u64) {
        let text = RandomRules::new(seed ^ other.rotate_left(17)).text();
        let grammar = grammar(&format!("s: (r0+ ';')+ EOF; {text}"));
        let tuned = builder(&grammar).like(Tool::Antlr);
        let plain = tuned.clone().engine_options(EngineOptions::PLAIN);
        let [tuned, plain] = [tuned, plain].map(|it| it.build().unwrap());
        let generator = Generator::new(&plain).unwrap();
        if let Some(sentence) = counted(generator.random(30, seed).next().map(Result::unwrap)) {
            let mut input = sentence.text().to_owned();
            input.insert_str(other as usize % input.len(), [";;", "?"][seed as usize % 2]);
            let answer = |parser: &Parser| {
                let recovery = parser.recover(&input).unwrap();
                let tree = numbered(&recovery.forest().tree().unwrap());
                (tree, format!("{:?}", recovery.mistakes()))
            };
            assert_eq!(answer(&tuned), answer(&plain), "{input} in\n{text}");
        }
    }
    check_each_setting(100, property as fn(u64, u64));
}

#[test]
fn pruning_costs_little_where_it_drops_nothing() {
    for (rules, unit) in [
        ("s: e '+' EOF; e: t ('+' e)*; t: 'a';", "a+"),
        (
            "s: part* EOF; part: 'a' ':' item*; item: 'a' ';' | part;",
            "a:a;",
        ),
    ] {
        let work = |prune| {
            let options = EngineOptions {
                prune,
                ..EngineOptions::TUNED
            };
            let builder = Parser::builder(&grammar(rules)).like(Tool::Antlr);
            let (parser, text) = (
                builder.engine_options(options).build().unwrap(),
                unit.repeat(60),
            );
            let stats = parser.parse(&text).unwrap().stats().clone();
            stats.stack_edges() + stats.edge_visits()
        };
        assert!(
            work(true) < 8 * work(false),
            "{rules}: {} {}",
            work(true),
            work(false)
        );
    }
}
