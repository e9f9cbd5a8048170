//! Trees with placeholders. Expected trees are Lark 1.3.1's, with `()` for `None`, unless a test
//! says that Lark refuses its grammars.

use forkline::{Grammar, Limit, Limits, Parser, Tool, TreeOptions};

const TERMINALS: &str = "\nA: \"a\"\nB: \"b\"\nC: \"c\"\n_U: \"u\"\n%ignore \" \"\n";

fn grammar(rules: &str) -> Grammar {
    Grammar::read(&format!("{rules}{TERMINALS}")).unwrap()
}

fn shown(grammar: &Grammar, text: &str) -> String {
    let parser = Parser::new(grammar).unwrap();
    let forest = parser.parse(text).unwrap();
    forest.tree_with_placeholders().unwrap().to_string()
}

/// Checks each case under both lowerings.
fn check(cases: &[(&str, &str, &str)]) {
    for &(rules, text, expected) in cases {
        let own = grammar(rules);
        assert_eq!(shown(&own, text), expected, "{rules}");
        for tool in [Tool::Lark, Tool::LarkLalr, Tool::Bison] {
            let like = own.like(tool).unwrap();
            assert_eq!(shown(&like, text), expected, "{rules} like {tool}");
        }
    }
}

#[test]
fn an_absent_bracket_leaves_as_many_placeholders_as_it_can_show_children() {
    check(&[
        ("start: [A] B [C]", "b", "(start () b ())"),
        ("start: [A] B [C]", "abc", "(start a b c)"),
        ("start: A? B", "b", "(start b)"),
        ("start: [A B | C]", "", "(start () ())"),
        ("start: [A B | C]", "c", "(start c)"),
        ("start: [A [B]] C", "c", "(start () () c)"),
        ("start: [A [B]] C", "ac", "(start a () c)"),
        ("start: [\"x\" _U _r] B\n_r: A", "b", "(start b)"),
        ("!start: [\"x\" _U] B", "b", "(start () () b)"),
        ("start: [A (\",\" A)*] B", "b", "(start () b)"),
        ("start: [A~2..3] B", "b", "(start () () () b)"),
        ("start: [A~50] B", "b", "(start b)"),
    ]);
}

#[test]
fn placeholders_pass_through_inlined_rules_templates_and_repetitions() {
    check(&[
        ("start: _r C\n_r: [A] B", "bc", "(start () b c)"),
        (
            "start: t{A} t{_U}\nt{x}: [x] B",
            "bb",
            "(start (t () b) (t b))",
        ),
        ("start: ([A] B)+", "babb", "(start () b a b () b)"),
        ("start: (B [A])~1..60", "bbab", "(start b () b a b ())"),
        ("start: r C\n?r: [A] B", "bc", "(start (r () b) c)"),
        ("start: r C\n?r: [A] \"x\"", "xc", "(start () c)"),
        ("?start: [A] \"x\"", "x", "()"),
    ]);
}

/// Lark has no leaves: these are its trees, with the text of each `r` in its node's place.
#[test]
fn a_leaf_hides_its_own_placeholders_and_leaves_the_others() {
    for (rules, text, expected) in [
        (
            "start: [A] r [C]\nr: [A] B [B] \"x\"",
            "aabx",
            "(start a abx ())",
        ),
        ("start: (r [C])+\n?r: [A] B", "bcb", "(start b c b ())"),
        ("start: [r] C\nr: A [B]", "c", "(start () c)"),
    ] {
        let own = grammar(rules);
        for grammar in [own.like(Tool::Lark).unwrap(), own] {
            let options = TreeOptions::new().placeholders(true);
            let options = options.leaves(grammar.nonterminal_named("r"));
            let parser = Parser::new(&grammar).unwrap();
            let tree = parser.parse(text).unwrap().tree_with(&options).unwrap();
            assert_eq!(tree.to_string(), expected, "{rules}");
        }
    }
}

#[test]
fn of_several_matches_the_first_of_larks_expansions_wins() {
    for (rules, text, expected) in [
        ("start: [A] | [B C]", "", "(start ())"),
        ("start: ([A B] | [C])", "", "(start () ())"),
        ("start: A* [A]", "a", "(start a ())"),
        ("start: A* [A]", "aaa", "(start a a a)"),
        ("start: ([A] | B)+", "ba", "(start b a)"),
        // Lark refuses these two: present comes before absent.
        ("start: [A] [A]", "a", "(start a ())"),
        ("start: [A]~3", "a", "(start a () ())"),
    ] {
        let parser = Parser::new(&grammar(rules)).unwrap();
        let forest = parser.parse(text).unwrap();
        let first = forest.derivations().next().unwrap().unwrap();
        let tree = first.tree_with_placeholders().unwrap();
        assert_eq!(tree.to_string(), expected, "{rules}");
    }
}

#[test]
fn a_placeholder_is_an_empty_leaf_after_the_token_before_it() {
    let own = grammar("start: [A] B _r C\n_r: \"x\" [A]");
    for grammar in [own.like(Tool::Lark).unwrap(), own] {
        let parser = Parser::new(&grammar).unwrap();
        let forest = parser.parse(" b x c").unwrap();
        let tree = forest.tree_with_placeholders().unwrap();
        let root = tree.root();
        let spans = Vec::from_iter(root.children().map(|child| child.span().range()));
        assert_eq!(spans, [1..1, 1..2, 4..4, 5..6]);

        let node = root.child(2).unwrap();
        assert!(node.is_placeholder() && !node.is_token() && !root.is_placeholder());
        assert_eq!((node.name(), node.text(), node.rule()), ("", "", None));
        assert_eq!(grammar.name(node.symbol()), "_r");
        assert_eq!((node.parent(), node.child(0)), (Some(root), None));
        assert_eq!(node.previous_sibling(), root.child(1));
        assert_eq!(node.next_sibling(), root.child(3));
        let size = root.fold(|_, below| 1 + below.iter().sum::<usize>());
        assert_eq!(size, 5);
        let mut cursor = root.cursor();
        assert!(cursor.goto_child_at(1) && cursor.node().is_token());
        assert!(cursor.goto_next_sibling() && cursor.node() == node);

        assert_eq!(tree, forest.tree_with_placeholders().unwrap());
        assert_ne!(tree, forest.tree().unwrap());
        assert_eq!(forest.tree().unwrap().to_string(), "(start b c)");
    }
}

#[test]
fn long_lists_need_no_stack_and_nothing_from_the_limit() {
    let text = "b".repeat(50_000);
    for rules in [
        "start: (B [A])*",
        "start: _list\n_list: _list? B [A]",
        "start: ((B [A])~2 C?)*",
    ] {
        let parser = Parser::new(&grammar(rules)).unwrap();
        let run = parser.run().limits(Limits::new().with(Limit::Expansion, 0));
        let tree = run.parse(&text).unwrap().tree_with_placeholders().unwrap();
        assert_eq!(tree.root().children().len(), 100_000, "{rules}");
    }
}

#[test]
fn nested_counts_are_not_written_out_and_stop_at_the_limit() {
    let nested = grammar("start: (([A] B)~1..5000 C)~1..5000");
    assert_eq!(shown(&nested, "bcabc"), "(start () b c a b c)");
    for rules in ["start: B [((A~49)~49)~49]", "start: B ([A]~100)~100"] {
        let parser = Parser::new(&grammar(rules)).unwrap();
        let limits = Limits::new().with(Limit::Expansion, 1000);
        let forest = parser.run().limits(limits).parse("b").unwrap();
        let error = forest.tree_with_placeholders().unwrap_err();
        assert_eq!(error.limit().unwrap().limit(), Limit::Expansion);
        assert_eq!(forest.tree().unwrap().to_string(), "(start b)");
    }
}
