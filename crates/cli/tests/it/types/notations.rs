//! What the notations' labels, names and tools do to views.

use forkline::types::View;
use forkline::{ErrorKind, Grammar, Parser, Tool};

use super::generated::{names, sums, table, tag, templates};

fn texts<'t>(views: impl IntoIterator<Item = impl View<'t>>) -> Vec<&'t str> {
    views.into_iter().map(View::text).collect()
}

#[test]
fn antlrs_labels_name_accessors_and_variants() {
    use table::{BinaryOp, Sum};
    fn value(sum: Sum) -> i32 {
        match sum {
            Sum::Binary(it) => match it.op() {
                BinaryOp::Star(_) => value(it.left()) * value(it.right()),
                BinaryOp::Slash(_) => value(it.left()) / value(it.right()),
                BinaryOp::Plus(_) => value(it.left()) + value(it.right()),
            },
            Sum::Group(it) => value(it.sum()),
            Sum::Number(it) => it.int().text().parse().unwrap(),
        }
    }
    let text = "table t a, b row x = 1+2*3 row y = (5+3)/2 # 1 p q";
    // ANTLR's trees are not shaped, so any tree will do, also from a parser that keeps every reading.
    let plain = Parser::new(&Grammar::read(include_str!("grammars/table.g4")).unwrap()).unwrap();
    let untyped = plain.parse(text).unwrap().tree().unwrap();
    for tree in [table::parse(text).unwrap(), table::view(untyped).unwrap()] {
        let root = tree.root();
        assert_eq!(
            (root.name().text(), texts(root.columns())),
            ("t", vec!["a", "b"])
        );
        let rows = Vec::from_iter(root.rows().map(|it| (it.key().text(), value(it.value()))));
        assert_eq!(rows, [("x", 7), ("y", 4)]);
        assert_eq!(texts(root.key()), ["x", "y"]);
        let note = root.note().unwrap();
        assert_eq!(
            (texts(note.before()), texts(note.last())),
            (vec!["1", "p"], vec!["q"])
        );
    }
}

#[test]
fn yaccs_names_and_lists_have_accessors() {
    use sums::{Line, Term};
    fn value(term: Term) -> i32 {
        match term {
            Term::Minus(it) => value(it.left()) - value(it.right()),
            Term::Number(token) => token.text().parse().unwrap(),
        }
    }
    let (tree, mistakes) = sums::recover("8-2-1, 4, 0; 1 1; 7;").unwrap();
    let values = |line| match line {
        Line::Terms(it) => Some(Vec::from_iter(it.terms().terms().map(value))),
        Line::Error(_) => None,
    };
    let lines = Vec::from_iter(tree.root().lines().map(values));
    assert_eq!(
        (lines, mistakes.len()),
        (vec![Some(vec![5, 4, 0]), None, Some(vec![7])], 1)
    );
}

#[test]
fn an_exception_gives_the_tokens_that_it_matched() {
    let tree = tag::parse("<xml/>").unwrap();
    assert_eq!(texts(tree.root().tokens()), ["x", "m", "l"]);
    assert!(tree.root().slash().is_some());
}

#[test]
fn each_reading_of_an_ambiguous_text_can_be_viewed() {
    let parser = sums::GRAMMAR
        .builder()
        .unwrap()
        .precedence(false)
        .build()
        .unwrap();
    let forest = parser.parse("8-2-1;").unwrap();
    let left_operand = |tree| {
        let tree = sums::view(tree).unwrap();
        let first = tree.root().node().descendants::<sums::TermMinus>().next();
        first.unwrap().left().text().to_owned()
    };
    let mut all = Vec::from_iter(
        forest
            .derivations()
            .map(|it| left_operand(it.unwrap().raw_tree())),
    );
    all.sort();
    assert_eq!(all, ["8", "8-2"]);
    let filtered = forest.filter(|it| it.node().text() != "8-2").unwrap();
    assert_eq!(left_operand(filtered.raw_tree().unwrap()), "8");
}

#[test]
fn priorities_choose_and_a_level_of_a_chain_converts_to_the_one_above() {
    use templates::{Rest, Stmt};
    let tree = templates::parse("a.a.!go").unwrap();
    let Rest::Bang(bang) = tree.root().rest() else {
        panic!()
    };
    assert!(matches!(bang.stmt(), Stmt::Keyword(_)));
    assert!(matches!(bang.stmt().into(), Rest::Keyword(_)));
    assert_eq!(
        templates::parse("a.").unwrap_err().kind(),
        ErrorKind::Rejected
    );
}

#[test]
fn an_instance_that_lark_takes_for_another_has_its_own_view() {
    for tool in [Tool::Lark, Tool::LarkLalr] {
        let parser = templates::GRAMMAR
            .builder()
            .unwrap()
            .like(tool)
            .build()
            .unwrap();
        let tree = templates::view(parser.parse("a.aa.gx").unwrap().raw_tree().unwrap()).unwrap();
        let (first, second) = (tree.root().pair_a_1(), tree.root().pair_a_2());
        assert_eq!((first.text(), second.text()), ("a.", "aa."));
        assert_eq!(second.node().cast(), Some(second));
        assert!(first.a().is_none() && second.a_2().is_some());
    }
}

#[test]
fn any_name_becomes_one_of_rusts() {
    let tree = names::parse("None 2nd e Self ш → s f f x t").unwrap();
    let root: names::Self_ = tree.root();
    assert!(matches!(root.option(), names::Option_::None(_)));
    assert!(matches!(root.type_(), names::Type::N2nd(_)));
    assert!(matches!(root.vyrazhenie(), names::Vyrazhenie::Sh(_)));
    assert!(matches!(root.foo_bar_2(), names::FooBar2::FooBar(_)));
    let nodes = [
        root.error().node(),
        root.self_().node(),
        root.shi().node(),
        root.s_prime().node(),
    ];
    assert_eq!(nodes.map(|it| it.text()), ["e", "Self", "→", "s"]);
    assert_eq!((root.from_x().text(), root.text_().text()), ("x", "t"));
}
