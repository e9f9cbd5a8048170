//! Trees: shaping, places, and ways to walk them.

use forkline::{ErrorKind, Location, Token, Visit};

use crate::support::parser;

const CALLS: &str = r#"
start: call+
call: NAME "(" [_arguments] ")" ";"
_arguments: value ("," value)*
?value: NAME | "(" value ")" | "-" value -> negated
      | sign NAME
!sign: "+"
NAME: /\w+/
%ignore /\s+/
"#;

#[test]
fn shaping_follows_the_grammar_and_raw_trees_hide_only_helpers() {
    let parser = parser(CALLS);
    let forest = parser.parse("f((a), -b, +c); g();").unwrap();
    assert_eq!(
        forest.tree().unwrap().to_string(),
        "(start (call f a (negated b) (value (sign +) c)) (call g))"
    );
    let raw = parser.parse("f(a, -b);").unwrap().raw_tree().unwrap();
    assert_eq!(
        raw.to_string(),
        r#"(start (call f "(" (_arguments (value a) , (value - (value b))) ")" ;))"#
    );
    assert_eq!(
        raw.root().descendants().find_map(|node| node.alias()),
        Some("negated")
    );
}

#[test]
fn shaped_trees_name_an_instance_after_its_template() {
    let parser = parser("start: pair{X}\npair{item}: item item\nX: \"x\"\n");
    let forest = parser.parse("xx").unwrap();
    assert_eq!(forest.tree().unwrap().to_string(), "(start (pair x x))");
    assert_eq!(
        forest.raw_tree().unwrap().to_string(),
        "(start (pair{X} x x))"
    );
}

#[test]
fn a_span_covers_dropped_tokens_but_no_blanks_around() {
    let parser = parser(CALLS);
    let tree = parser.parse("  f( -a ) ;  ").unwrap().tree().unwrap();
    let texts: Vec<_> = tree.root().descendants().map(|node| node.text()).collect();
    assert_eq!(texts, ["f( -a ) ;", "f( -a ) ;", "f", "-a", "a"]);
}

#[test]
fn shaping_can_leave_a_token_as_the_root() {
    let parser = parser("?start: \"(\" start \")\" | X\nX: \"x\"\n");
    let tree = parser.parse("((x))").unwrap().tree().unwrap();
    assert!(tree.root().is_token() && tree.root().parent().is_none());
    assert_eq!(tree.root().span().range(), 2..3);
}

#[test]
fn an_empty_node_sits_inside_its_parent() {
    let parser = parser("S -> a T d; T -> E b E c E; E -> ε");
    let tree = parser.parse("a  b  c  d").unwrap().tree().unwrap();
    let inner = tree.root().child(1).unwrap();
    let spans: Vec<_> = inner.children().map(|node| node.span().range()).collect();
    assert_eq!(
        (inner.span().range(), spans),
        (3..7, vec![3..3, 3..4, 4..4, 6..7, 7..7])
    );
}

#[test]
fn lines_and_columns_are_those_of_a_count_from_the_start() {
    let parser = parser(CALLS);
    let text = "größe(ß);\r\n  f(é, 語);\rg();\n".repeat(60);
    let tree = parser.parse(&text).unwrap().tree().unwrap();
    for node in tree.root().descendants() {
        assert_eq!(
            node.location(),
            Some(Location::of(&text, node.span().start()))
        );
        assert_eq!(
            node.end_location(),
            Some(Location::of(&text, node.span().end()))
        );
    }
    let second = tree
        .root()
        .child(1)
        .unwrap()
        .child(2)
        .unwrap()
        .location()
        .unwrap();
    assert_eq!((second.line(), second.column()), (2, 8));
}

#[test]
fn tokens_have_no_text_until_it_is_given() {
    let parser = parser("S -> word word");
    let word = parser.grammar().terminal_named("word").unwrap();
    let forest = parser
        .parse_tokens(&[Token::new(word, 0..2), Token::new(word, 3..9)])
        .unwrap();
    let bare = forest.tree().unwrap();
    assert_eq!(
        (bare.to_string().as_str(), bare.root().location()),
        ("(S word word)", None)
    );
    // The second span runs past this text.
    assert_eq!(
        forest.with_text("hi é").tree().unwrap().to_string(),
        "(S hi word)"
    );
}

#[test]
fn walks_and_cursors_stay_below_their_start() {
    let parser = parser("S -> a T d; T -> b c");
    let tree = parser.parse("abcd").unwrap().tree().unwrap();
    let inner = tree.root().child(1).unwrap();
    let spell = |visit| match visit {
        Visit::Enter(node) => format!("<{}", node.name()),
        Visit::Leave(_) => ">".to_owned(),
    };
    assert_eq!(inner.walk().map(spell).collect::<String>(), "<T<b><c>>");

    let mut cursor = inner.cursor();
    assert!(
        !cursor.goto_parent() && !cursor.goto_next_sibling() && !cursor.goto_previous_sibling()
    );
    assert!(cursor.goto_first_child() && cursor.goto_next_sibling() && !cursor.goto_next_sibling());
    assert_eq!((cursor.node().name(), cursor.depth()), ("c", 1));
    assert!(
        cursor.goto_previous_sibling() && !cursor.goto_previous_sibling() && cursor.goto_parent()
    );
    assert_eq!(cursor.node(), inner);

    let first_leaf = tree.root().try_fold(|node, _: Vec<()>| Err(node.name()));
    assert_eq!(first_leaf, Err("a"));
}

#[test]
fn asking_for_the_only_tree_of_several_names_the_spot() {
    let parser = parser("L -> L E ; | ε\nE -> E + E | n");
    let error = parser.parse("n+n;\n n+n+n;").unwrap().tree().unwrap_err();
    assert_eq!(
        (error.kind(), error.span()),
        (ErrorKind::Ambiguous, Some((6..11).into()))
    );
    assert_eq!(
        error.to_string(),
        "line 2, column 2: this E has more than one reading"
    );
}
