//! The views of `script.lark`.

use forkline::{ErrorKind, Grammar, Parser, Tool, TreeOptions};

use super::generated::script::{self, *};

/// A piece of a program, and the outline that its views must give.
type Sample = (String, String);

/// Makes random programs.
struct Author(u64);

impl Author {
    fn below(&mut self, bound: u64) -> u64 {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (self.0 >> 33) % bound
    }

    fn pick(&mut self, words: &[&str]) -> String {
        words[self.below(words.len() as u64) as usize].to_owned()
    }

    fn name(&mut self) -> String {
        self.pick(&["a", "b", "c", "d"])
    }

    fn several(
        &mut self,
        counts: [u64; 2],
        between: &str,
        mut make: impl FnMut(&mut Self) -> Sample,
    ) -> Sample {
        let count = counts[0] + self.below(counts[1] - counts[0] + 1);
        let (texts, outlines): (Vec<_>, Vec<_>) = (0..count).map(|_| make(self)).unzip();
        (texts.join(between), format!("[{}]", outlines.join(" ")))
    }

    fn atom(&mut self, depth: u32) -> Sample {
        let (text, outline) = self.expr(depth);
        (format!("({text})"), outline)
    }

    fn expr(&mut self, depth: u32) -> Sample {
        let Some(depth) = depth.checked_sub(1) else {
            let word = self.pick(&["1", "22", "a", "b"]);
            return (word.clone(), word);
        };
        let (first, outline) = self.atom(depth);
        match self.below(5) {
            0 => (format!("-{first}"), format!("(neg {outline})")),
            1 => {
                let (op, right) = (self.pick(&["<", "==", "*", "/"]), self.expr(0));
                (
                    format!("{first}{op}{}", right.0),
                    format!("({op} {outline} {})", right.1),
                )
            }
            2 => {
                let rest = self.several([1, 3], "", |it| {
                    let (op, right) = (it.pick(&["+", "-"]), it.atom(depth));
                    (format!("{op}{}", right.0), format!("{op}{}", right.1))
                });
                (first + &rest.0, format!("(sum {outline} {})", rest.1))
            }
            3 => {
                let steps = self.several([1, 3], "", |it| {
                    let (name, (list, outline)) =
                        (it.name(), it.several([0, 3], ",", |it| it.expr(depth)));
                    let comma = if list.is_empty() {
                        String::new()
                    } else {
                        it.pick(&["", ","])
                    };
                    match it.below(2) {
                        0 => (format!(".{name}"), name),
                        _ => (format!("({list}{comma})"), outline),
                    }
                });
                (format!("a{}", steps.0), format!("(path a {})", steps.1))
            }
            _ => (first, outline),
        }
    }

    fn block(&mut self, depth: u32) -> Sample {
        let (text, outline) = self.several([0, depth.into()], " ", |it| it.stmt(depth - 1));
        (format!("{{{text}}}"), outline)
    }

    fn stmt(&mut self, depth: u32) -> Sample {
        let (value, block) = (self.expr(2), self.block(depth));
        match self.below(6) {
            0 => {
                let (name, is_mutable) = (self.name(), self.below(2) == 0);
                let kind = self.several([0, 1], "", |it| (":t".to_owned(), it.pick(&["t"])));
                let text = format!(
                    "let {} {name}{}={};",
                    if is_mutable { "mut" } else { "" },
                    kind.0,
                    value.0
                );
                (
                    text,
                    format!("(let {is_mutable} {name} {} {})", kind.1, value.1),
                )
            }
            1 => {
                let [a, b, c] = [(); 3].map(|()| self.several([0, 1], "", |it| it.expr(1)));
                let text = format!("for({};{};{}){}", a.0, b.0, c.0, block.0);
                (text, format!("(for {} {} {} {})", a.1, b.1, c.1, block.1))
            }
            2 => {
                let elifs = self.several([0, 2], "", |it| {
                    let (test, block) = (it.expr(1), it.block(depth));
                    (format!("elif {}{}", test.0, block.0), test.1 + &block.1)
                });
                let last = self.several([0, 1], "", |it| it.block(depth));
                let keyword = if last.0.is_empty() { "" } else { "else" };
                let text = format!("if {}{}{}{keyword}{}", value.0, block.0, elifs.0, last.0);
                (
                    text,
                    format!("(if {} {} {} {})", value.1, block.1, elifs.1, last.1),
                )
            }
            3 => {
                let list = self.several([1, 3], ",", |it| it.expr(1));
                (format!("print {};", list.0), format!("(print {})", list.1))
            }
            4 => (value.0 + ";", value.1),
            _ => block,
        }
    }
}

fn all<T>(items: impl IntoIterator<Item = T>, show: impl Fn(T) -> String) -> String {
    format!(
        "[{}]",
        Vec::from_iter(items.into_iter().map(show)).join(" ")
    )
}

fn expr(it: Expr) -> String {
    match it {
        Expr::Number(token) | Expr::Name(token) => token.to_string(),
        Expr::Negation(it) => format!("(neg {})", expr(it.atom())),
        Expr::Test(it) => {
            let op = match it.op() {
                TestOp::Lt(_) => "<",
                TestOp::EqEq(_) => "==",
            };
            format!("({op} {} {})", expr(it.sum_1()), expr(it.sum_2()))
        }
        Expr::Binary(it) => {
            let op = match it.op() {
                BinaryOp::Star(_) => "*",
                BinaryOp::Slash(_) => "/",
            };
            format!("({op} {} {})", expr(it.product()), expr(it.atom()))
        }
        Expr::Sum(it) => {
            let rest = all(it.op_products(), |it| match it.op() {
                SumOp::Plus(_) => format!("+{}", expr(it.product())),
                SumOp::Minus(_) => format!("-{}", expr(it.product())),
            });
            format!("(sum {} {rest})", expr(it.product()))
        }
        Expr::Path(it) => {
            let steps = all(it.choices(), |it| match it {
                PathChoice::DotName(it) => it.name().to_string(),
                PathChoice::LparenArgs(it) => all(it.exprs(), expr),
            });
            format!("(path {} {steps})", it.name())
        }
    }
}

fn block(it: Block) -> String {
    all(it.stmts(), stmt)
}

fn stmt(it: Stmt) -> String {
    match it {
        Stmt::Let(it) => {
            let (is_mutable, kind) = (it.mut_().is_some(), all(it.name_2(), |it| it.to_string()));
            format!(
                "(let {is_mutable} {} {kind} {})",
                it.name_1(),
                expr(it.expr())
            )
        }
        Stmt::For(it) => {
            let [a, b, c] = [it.expr_1(), it.expr_2(), it.expr_3()].map(|it| all(it, expr));
            format!("(for {a} {b} {c} {})", block(it.block()))
        }
        Stmt::If(it) => {
            let elifs = all(it.elifs(), |it| expr(it.expr()) + &block(it.block()));
            let (first, last) = (block(it.block_1()), all(it.block_2(), block));
            format!("(if {} {first} {elifs} {last})", expr(it.expr()))
        }
        Stmt::Print(it) => format!("(print {})", all(it.exprs(), expr)),
        Stmt::Expr(it) => expr(it.expr()),
        Stmt::Block(it) => block(it),
    }
}

fn outline(tree: &script::Tree) -> String {
    all(tree.root().stmts(), stmt)
}

#[test]
fn views_give_back_what_a_program_was_made_of() {
    let like = |tool| GRAMMAR.builder().unwrap().like(tool).build().unwrap();
    let (lalr, mut author) = (like(Tool::LarkLalr), Author(1));
    for _ in 0..200 {
        let (text, expected) = author.several([0, 3], " ", |it| it.stmt(2));
        assert_eq!(outline(&parse(&text).unwrap()), expected, "{text}");
        let tree = lalr.parse(&text).unwrap().raw_tree().unwrap();
        assert_eq!(outline(&view(tree).unwrap()), expected, "{text}");
    }
}

#[test]
fn options_with_the_same_children_are_told_apart() {
    let tree = parse("for(a;;){} for(;a;){} for(;;a){}").unwrap();
    assert_eq!(
        outline(&tree),
        "[(for [a] [] [] []) (for [] [a] [] []) (for [] [] [a] [])]"
    );
}

#[test]
fn groups_and_tokens_have_their_text_and_place() {
    let tree = parse("if a {} elif b {} elif  c {1;} else {}").unwrap();
    let Some(Stmt::If(it)) = tree.root().stmts().next() else {
        panic!()
    };
    let backwards = Vec::from_iter(it.elifs().rev().map(|it| (it.text(), it.span().range())));
    assert_eq!(backwards, [("elif  c {1;}", 18..30), ("elif b {}", 8..17)]);

    let last = it.elifs().last().unwrap();
    assert_eq!(
        (last.location().unwrap().column(), last.node().parent()),
        (19, Some(it.node()))
    );
    let Expr::Name(name) = last.expr() else {
        panic!()
    };
    assert_eq!(
        (name.name(), name.text(), name.span().range()),
        ("NAME", "c", 24..25)
    );
    assert_eq!(last.node().cast::<If>(), None);
}

#[test]
fn descendants_are_found_by_type_once_each() {
    let tree = parse("((1 + a * 2)); {-3;}").unwrap();
    let root = tree.root().node();
    let texts = Vec::from_iter(root.descendants::<Expr>().map(|it| it.text()));
    assert_eq!(texts, ["1 + a * 2", "1", "a * 2", "a", "2", "-3", "3"]);
    assert_eq!(root.descendants::<Sum>().count(), 1);
    assert_eq!(root.descendants::<Test>().count(), 0);
    // Rule 1 is the start rule of that grammar too.
    assert_eq!(root.cast::<super::generated::table::Table>(), None);
}

#[test]
fn a_repaired_tree_has_every_child() {
    let (tree, mistakes) = recover("let a = 1 print 2; for(;;) {} let = 3;").unwrap();
    assert_eq!(mistakes.len(), 2);
    let statements = Vec::from_iter(tree.root().stmts().map(stmt));
    assert_eq!(
        statements[..3],
        ["(let false a [] 1)", "(print [2])", "(for [] [] [] [])"]
    );
    assert!(statements[3].contains('3'));
}

#[test]
fn a_parse_can_start_from_another_rule() {
    let parser = GRAMMAR.builder_from("sum").unwrap().build().unwrap();
    let tree = || parser.parse("1*2").unwrap().raw_tree().unwrap();
    assert_eq!(
        expr(GRAMMAR.view::<Expr>(tree()).unwrap().root()),
        "(* 1 2)"
    );
    assert_eq!(view(tree()).unwrap_err().kind(), ErrorKind::Argument);
}

#[test]
fn a_tree_of_another_grammar_or_shape_is_an_error() {
    let forest = parser().unwrap().parse("{1;}").unwrap();
    let leaves = |name| {
        let options = TreeOptions::new()
            .raw(true)
            .leaves(forest.grammar().nonterminal_named(name));
        forest.tree_with(&options)
    };
    let other = Parser::new(&Grammar::read("start: stmt*\nstmt: \"x\"").unwrap()).unwrap();
    let foreign = other.parse("").unwrap().raw_tree();
    for tree in [forest.tree(), leaves("block"), leaves("start"), foreign] {
        assert_eq!(view(tree.unwrap()).unwrap_err().kind(), ErrorKind::Argument);
    }
}

/// With a scan of the children at each call, or with recursion, this would not end.
#[test]
fn long_lists_and_deep_brackets_are_no_trouble() {
    const COUNT: usize = 50_000;
    let (elifs, list) = ("elif 1{}".repeat(COUNT), "1,".repeat(COUNT));
    let text = format!(
        "if 1{{}}{elifs}else{{}} print {list}{}2{};",
        "(".repeat(COUNT),
        ")".repeat(COUNT)
    );
    let tree = parse(&text).unwrap();
    let [Stmt::If(choice), Stmt::Print(print)] = Vec::from_iter(tree.root().stmts())[..] else {
        panic!()
    };
    assert_eq!(
        choice
            .elifs()
            .filter(|_| choice.block_2().is_some())
            .count(),
        COUNT
    );
    assert_eq!(print.exprs().count(), COUNT + 1);
    assert_eq!(print.exprs().next_back().unwrap().text(), "2");
}
