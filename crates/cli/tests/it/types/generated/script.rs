// Typed views of script.lark, written by Forkline. Do not edit them.

#[allow(unreachable_pub, unused_imports)]
pub use self::views::*;

#[allow(dead_code, unreachable_pub, unused_imports)]
#[allow(clippy::enum_variant_names, clippy::upper_case_acronyms)]
#[allow(clippy::new_ret_no_self, clippy::should_implement_trait)]
#[allow(clippy::module_inception, clippy::wrong_self_convention)]
#[allow(clippy::large_enum_variant, clippy::pedantic)]
mod views {
    pub use forkline::types::View as _;

    use forkline::types;

    /// The only reading of `text`, or the only one that priorities leave.
    pub fn parse(text: &str) -> Result<Tree<'_>, forkline::Error> {
        GRAMMAR.parse(text)
    }

    /// As [`parse`], but repairs the text where it is wrong, and says where that was.
    pub fn recover(text: &str) -> Result<(Tree<'_>, Vec<forkline::Mistake>), forkline::Error> {
        GRAMMAR.recover(text)
    }

    /// The grammar's parser. The first call builds it.
    pub fn parser() -> Result<&'static forkline::Parser, forkline::Error> {
        GRAMMAR.parser()
    }

    /// Gives its types to the `raw_tree` of a forest or a derivation.
    pub fn view(tree: forkline::Tree<'_>) -> Result<Tree<'_>, forkline::Error> {
        GRAMMAR.view(tree)
    }

    /// A parsed text. All views borrow from it, starting with its `root()`.
    pub type Tree<'a> = types::Tree<'a, Start<'a>>;

    /// ```text
    /// start: stmt*
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Start<'t>(types::Node<'t>);

    impl<'t> Start<'t> {
        /// Each `stmt`.
        pub fn stmts(self) -> types::Iter<'t, Stmt<'t>> {
            self.0.many(0..1, &[0])
        }
    }

    impl<'t> types::View<'t> for Start<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            Self(node)
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[1])
        }
    }

    /// ```text
    /// stmt: "let" "mut"? NAME (":" NAME)? "=" expr ";" -> let
    /// stmt: "for" "(" expr? ";" expr? ";" expr? ")" block -> for
    /// stmt: "if" expr block ("elif" expr block)* ("else" block)? -> if
    /// stmt: "print" _list{expr} ";" -> print
    /// stmt: expr ";"
    /// stmt: block
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub enum Stmt<'t> {
        /// `stmt: "let" "mut"? NAME (":" NAME)? "=" expr ";" -> let`
        Let(Let<'t>),
        /// `stmt: "for" "(" expr? ";" expr? ";" expr? ")" block -> for`
        For(For<'t>),
        /// `stmt: "if" expr block ("elif" expr block)* ("else" block)? -…`
        If(If<'t>),
        /// `stmt: "print" _list{expr} ";" -> print`
        Print(Print<'t>),
        /// `stmt: expr ";"`
        Expr(StmtExpr<'t>),
        /// `block`
        Block(Block<'t>),
    }

    impl<'t> types::View<'t> for Stmt<'t> {
        fn node(self) -> types::Node<'t> {
            match self {
                Self::Let(view) => view.node(),
                Self::For(view) => view.node(),
                Self::If(view) => view.node(),
                Self::Print(view) => view.node(),
                Self::Expr(view) => view.node(),
                Self::Block(view) => view.node(),
            }
        }

        fn wrap(node: types::Node<'t>) -> Self {
            match node.rule() {
                2 => Self::Let(node.view()),
                3 => Self::For(node.view()),
                4 => Self::If(node.view()),
                5 => Self::Print(node.view()),
                6 => Self::Expr(node.view()),
                _ => Self::Block(node.one(&[0])),
            }
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[2, 3, 4, 5, 6, 7])
        }
    }

    /// ```text
    /// stmt: "let" "mut"? NAME (":" NAME)? "=" expr ";" -> let
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Let<'t>(types::Node<'t>);

    impl<'t> Let<'t> {
        /// The `"mut"`, if it is there.
        pub fn mut_(self) -> Option<types::Token<'t>> {
            self.0.optional(&[1])
        }

        /// The 1st `NAME`.
        pub fn name_1(self) -> types::Token<'t> {
            self.0.one(&[2])
        }

        /// The 2nd `NAME` as written, if it is there.
        pub fn name_2(self) -> Option<types::Token<'t>> {
            self.0.optional(&[4])
        }

        /// The `expr`.
        pub fn expr(self) -> Expr<'t> {
            self.0.one(&[6])
        }
    }

    impl<'t> types::View<'t> for Let<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            Self(node)
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[2])
        }
    }

    /// ```text
    /// stmt: "for" "(" expr? ";" expr? ";" expr? ")" block -> for
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct For<'t>(types::Node<'t>);

    impl<'t> For<'t> {
        /// The 1st `expr` as written, if it is there.
        pub fn expr_1(self) -> Option<Expr<'t>> {
            self.0.optional(&[2])
        }

        /// The 2nd `expr` as written, if it is there.
        pub fn expr_2(self) -> Option<Expr<'t>> {
            self.0.optional(&[4])
        }

        /// The 3rd `expr` as written, if it is there.
        pub fn expr_3(self) -> Option<Expr<'t>> {
            self.0.optional(&[6])
        }

        /// The `block`.
        pub fn block(self) -> Block<'t> {
            self.0.one(&[8])
        }
    }

    impl<'t> types::View<'t> for For<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            Self(node)
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[3])
        }
    }

    /// ```text
    /// stmt: "if" expr block ("elif" expr block)* ("else" block)? -> if
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct If<'t>(types::Node<'t>);

    impl<'t> If<'t> {
        /// The `expr`.
        pub fn expr(self) -> Expr<'t> {
            self.0.one(&[1])
        }

        /// The 1st `block`.
        pub fn block_1(self) -> Block<'t> {
            self.0.one(&[2])
        }

        /// Each `"elif" expr block`.
        pub fn elifs(self) -> types::Iter<'t, IfElif<'t>> {
            self.0.groups(3..6)
        }

        /// The 2nd `block` as written, if it is there.
        pub fn block_2(self) -> Option<Block<'t>> {
            self.0.optional(&[7])
        }
    }

    impl<'t> types::View<'t> for If<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            Self(node)
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[4])
        }
    }

    /// ```text
    /// "elif" expr block
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct IfElif<'t>(types::Node<'t>);

    impl<'t> IfElif<'t> {
        /// The `expr`.
        pub fn expr(self) -> Expr<'t> {
            self.0.one(&[4])
        }

        /// The `block`.
        pub fn block(self) -> Block<'t> {
            self.0.one(&[5])
        }
    }

    impl<'t> types::View<'t> for IfElif<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            Self(node)
        }
    }

    /// ```text
    /// stmt: "print" _list{expr} ";" -> print
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Print<'t>(types::Node<'t>);

    impl<'t> Print<'t> {
        /// The `_list{expr}`.
        pub fn list_expr(self) -> ListExpr<'t> {
            self.0.one(&[1])
        }

        /// Each `expr`.
        pub fn exprs(self) -> impl DoubleEndedIterator<Item = Expr<'t>> {
            self.list_expr().exprs()
        }
    }

    impl<'t> types::View<'t> for Print<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            Self(node)
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[5])
        }
    }

    /// ```text
    /// stmt: expr ";"
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct StmtExpr<'t>(types::Node<'t>);

    impl<'t> StmtExpr<'t> {
        /// The `expr`.
        pub fn expr(self) -> Expr<'t> {
            self.0.one(&[0])
        }
    }

    impl<'t> types::View<'t> for StmtExpr<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            Self(node)
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[6])
        }
    }

    /// ```text
    /// block: "{" stmt* "}"
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Block<'t>(types::Node<'t>);

    impl<'t> Block<'t> {
        /// Each `stmt`.
        pub fn stmts(self) -> types::Iter<'t, Stmt<'t>> {
            self.0.many(1..2, &[1])
        }
    }

    impl<'t> types::View<'t> for Block<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            Self(node)
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[8])
        }
    }

    /// ```text
    /// expr: test
    /// test: sum (("<" | "==") sum)?
    /// sum: product (("+" | "-") product)*
    /// product: product "*" atom -> binary
    /// product: product "/" atom -> binary
    /// product: atom
    /// atom: NUMBER
    /// atom: NAME
    /// atom: "-" atom -> negation
    /// atom: NAME ("." NAME | "(" _args? ")")+ -> path
    /// atom: "(" expr ")"
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub enum Expr<'t> {
        /// `test: sum (("<" | "==") sum)?`
        Test(Test<'t>),
        /// `sum: product (("+" | "-") product)*`
        Sum(Sum<'t>),
        /// `product: product "*" atom -> binary`
        Binary(Binary<'t>),
        /// `NUMBER`
        Number(types::Token<'t>),
        /// `NAME`
        Name(types::Token<'t>),
        /// `atom: "-" atom -> negation`
        Negation(Negation<'t>),
        /// `atom: NAME ("." NAME | "(" _args? ")")+ -> path`
        Path(Path<'t>),
    }

    /// Another name for [`Expr`].
    pub type Product<'t> = Expr<'t>;

    /// Another name for [`Expr`].
    pub type Atom<'t> = Expr<'t>;

    impl<'t> types::View<'t> for Expr<'t> {
        fn node(self) -> types::Node<'t> {
            match self {
                Self::Test(view) => view.node(),
                Self::Sum(view) => view.node(),
                Self::Binary(view) => view.node(),
                Self::Number(view) => view.node(),
                Self::Name(view) => view.node(),
                Self::Negation(view) => view.node(),
                Self::Path(view) => view.node(),
            }
        }

        fn wrap(node: types::Node<'t>) -> Self {
            let units = &[9, 10, 11, 14];
            let brackets = &[19];
            let node = node.look_through(units, brackets);
            match node.rule() {
                10 => Self::Test(node.view()),
                11 => Self::Sum(node.view()),
                12 => Self::Binary(node.view()),
                13 => Self::Binary(node.view()),
                15 => Self::Number(node.one(&[0])),
                16 => Self::Name(node.one(&[0])),
                17 => Self::Negation(node.view()),
                _ => Self::Path(node.view()),
            }
        }

        fn fits(node: types::Node<'_>) -> bool {
            let rules = &[9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19];
            node.is(&GRAMMAR, rules)
        }
    }

    /// ```text
    /// test: sum (("<" | "==") sum)?
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Test<'t>(types::Node<'t>);

    impl<'t> Test<'t> {
        /// The 1st `sum`.
        pub fn sum_1(self) -> Expr<'t> {
            self.0.one(&[0])
        }

        /// The `"<" | "=="`.
        pub fn op(self) -> TestOp<'t> {
            self.0.one(&[1, 2])
        }

        /// The 2nd `sum`.
        pub fn sum_2(self) -> Expr<'t> {
            self.0.one(&[3])
        }
    }

    impl<'t> types::View<'t> for Test<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            Self(node)
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[10]) && !node.has_one_child()
        }
    }

    /// ```text
    /// "<" | "=="
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub enum TestOp<'t> {
        /// `"<"`
        Lt(types::Token<'t>),
        /// `"=="`
        EqEq(types::Token<'t>),
    }

    impl<'t> types::View<'t> for TestOp<'t> {
        fn node(self) -> types::Node<'t> {
            match self {
                Self::Lt(view) => view.node(),
                Self::EqEq(view) => view.node(),
            }
        }

        fn wrap(node: types::Node<'t>) -> Self {
            match node.position() {
                1 => Self::Lt(node.view()),
                _ => Self::EqEq(node.view()),
            }
        }
    }

    /// ```text
    /// sum: product (("+" | "-") product)*
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Sum<'t>(types::Node<'t>);

    impl<'t> Sum<'t> {
        /// The `product`.
        pub fn product(self) -> Expr<'t> {
            self.0.one(&[0])
        }

        /// Each `("+" | "-") product`.
        pub fn op_products(self) -> types::Iter<'t, SumOpProduct<'t>> {
            self.0.groups(1..4)
        }
    }

    impl<'t> types::View<'t> for Sum<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            Self(node)
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[11]) && !node.has_one_child()
        }
    }

    /// ```text
    /// ("+" | "-") product
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct SumOpProduct<'t>(types::Node<'t>);

    impl<'t> SumOpProduct<'t> {
        /// The `"+" | "-"`.
        pub fn op(self) -> SumOp<'t> {
            self.0.one(&[1, 2])
        }

        /// The `product`.
        pub fn product(self) -> Expr<'t> {
            self.0.one(&[3])
        }
    }

    impl<'t> types::View<'t> for SumOpProduct<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            Self(node)
        }
    }

    /// ```text
    /// "+" | "-"
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub enum SumOp<'t> {
        /// `"+"`
        Plus(types::Token<'t>),
        /// `"-"`
        Minus(types::Token<'t>),
    }

    impl<'t> types::View<'t> for SumOp<'t> {
        fn node(self) -> types::Node<'t> {
            match self {
                Self::Plus(view) => view.node(),
                Self::Minus(view) => view.node(),
            }
        }

        fn wrap(node: types::Node<'t>) -> Self {
            match node.position() {
                1 => Self::Plus(node.view()),
                _ => Self::Minus(node.view()),
            }
        }
    }

    /// ```text
    /// product: product "*" atom -> binary
    /// product: product "/" atom -> binary
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Binary<'t>(types::Node<'t>);

    impl<'t> Binary<'t> {
        /// The `product`.
        pub fn product(self) -> Expr<'t> {
            self.0.one(&[0, 3])
        }

        /// The `"*" | "/"`.
        pub fn op(self) -> BinaryOp<'t> {
            self.0.one(&[1, 4])
        }

        /// The `atom`.
        pub fn atom(self) -> Expr<'t> {
            self.0.one(&[2, 5])
        }
    }

    impl<'t> types::View<'t> for Binary<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            match node.rule() {
                12 => Self(node.counting_from(0)),
                _ => Self(node.counting_from(3)),
            }
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[12, 13])
        }
    }

    /// ```text
    /// "*" | "/"
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub enum BinaryOp<'t> {
        /// `"*"`
        Star(types::Token<'t>),
        /// `"/"`
        Slash(types::Token<'t>),
    }

    impl<'t> types::View<'t> for BinaryOp<'t> {
        fn node(self) -> types::Node<'t> {
            match self {
                Self::Star(view) => view.node(),
                Self::Slash(view) => view.node(),
            }
        }

        fn wrap(node: types::Node<'t>) -> Self {
            match node.position() {
                1 => Self::Star(node.view()),
                _ => Self::Slash(node.view()),
            }
        }
    }

    /// ```text
    /// atom: "-" atom -> negation
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Negation<'t>(types::Node<'t>);

    impl<'t> Negation<'t> {
        /// The `atom`.
        pub fn atom(self) -> Expr<'t> {
            self.0.one(&[1])
        }
    }

    impl<'t> types::View<'t> for Negation<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            Self(node)
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[17])
        }
    }

    /// ```text
    /// atom: NAME ("." NAME | "(" _args? ")")+ -> path
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Path<'t>(types::Node<'t>);

    impl<'t> Path<'t> {
        /// The `NAME`.
        pub fn name(self) -> types::Token<'t> {
            self.0.one(&[0])
        }

        /// Each `"." NAME | "(" _args? ")"`.
        pub fn choices(self) -> types::Iter<'t, PathChoice<'t>> {
            self.0.groups(1..6)
        }
    }

    impl<'t> types::View<'t> for Path<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            Self(node)
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[18])
        }
    }

    /// ```text
    /// "." NAME | "(" _args? ")"
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub enum PathChoice<'t> {
        /// `"." NAME`
        DotName(PathDotName<'t>),
        /// `"(" _args? ")"`
        LparenArgs(PathLparenArgs<'t>),
    }

    impl<'t> types::View<'t> for PathChoice<'t> {
        fn node(self) -> types::Node<'t> {
            match self {
                Self::DotName(view) => view.node(),
                Self::LparenArgs(view) => view.node(),
            }
        }

        fn wrap(node: types::Node<'t>) -> Self {
            match node.position() {
                1..=2 => Self::DotName(node.view()),
                _ => Self::LparenArgs(node.view()),
            }
        }
    }

    /// ```text
    /// "." NAME
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct PathDotName<'t>(types::Node<'t>);

    impl<'t> PathDotName<'t> {
        /// The `NAME`.
        pub fn name(self) -> types::Token<'t> {
            self.0.one(&[2])
        }
    }

    impl<'t> types::View<'t> for PathDotName<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            Self(node)
        }
    }

    /// ```text
    /// "(" _args? ")"
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct PathLparenArgs<'t>(types::Node<'t>);

    impl<'t> PathLparenArgs<'t> {
        /// The `_args`, if it is there.
        pub fn args(self) -> Option<Args<'t>> {
            self.0.optional(&[4])
        }

        /// Each `expr`.
        pub fn exprs(self) -> impl DoubleEndedIterator<Item = Expr<'t>> {
            self.args().into_iter().flat_map(Args::exprs)
        }

        /// The `","`, if it is there.
        pub fn comma(self) -> Option<types::Token<'t>> {
            self.args().and_then(Args::comma)
        }
    }

    impl<'t> types::View<'t> for PathLparenArgs<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            Self(node)
        }
    }

    /// ```text
    /// _args: expr ("," expr)* ","?
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Args<'t>(types::Node<'t>);

    impl<'t> Args<'t> {
        /// Each `expr`.
        pub fn exprs(self) -> types::Iter<'t, Expr<'t>> {
            self.0.many(0..3, &[0, 2])
        }

        /// The `","`, if it is there.
        pub fn comma(self) -> Option<types::Token<'t>> {
            self.0.optional(&[3])
        }
    }

    impl<'t> types::View<'t> for Args<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            Self(node)
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[20])
        }
    }

    /// ```text
    /// _list{expr}: expr
    /// _list{expr}: _list{expr} "," expr
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub enum ListExpr<'t> {
        /// `expr`
        Expr(Expr<'t>),
        /// `_list{expr}: _list{expr} "," expr`
        CommaExpr(ListExprCommaExpr<'t>),
    }

    impl<'t> ListExpr<'t> {
        /// Each `expr`.
        pub fn exprs(self) -> impl DoubleEndedIterator<Item = Expr<'t>> {
            self.node().list(&[(21, 0), (22, 2)])
        }
    }

    impl<'t> types::View<'t> for ListExpr<'t> {
        fn node(self) -> types::Node<'t> {
            match self {
                Self::Expr(view) => view.node(),
                Self::CommaExpr(view) => view.node(),
            }
        }

        fn wrap(node: types::Node<'t>) -> Self {
            match node.rule() {
                21 => Self::Expr(node.one(&[0])),
                _ => Self::CommaExpr(node.view()),
            }
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[21, 22])
        }
    }

    /// ```text
    /// _list{expr}: _list{expr} "," expr
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct ListExprCommaExpr<'t>(types::Node<'t>);

    impl<'t> ListExprCommaExpr<'t> {
        /// The `_list{expr}`.
        pub fn list_expr(self) -> ListExpr<'t> {
            self.0.one(&[0])
        }

        /// The `expr`.
        pub fn expr(self) -> Expr<'t> {
            self.0.one(&[2])
        }
    }

    impl<'t> types::View<'t> for ListExprCommaExpr<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            Self(node)
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[22])
        }
    }

    /// The grammar that these views were made from.
    #[rustfmt::skip]
    pub static GRAMMAR: types::Source = types::Source::new(0x9386bb343e52aedc, &[
        types::Setting::Path("<grammar>/script.lark"),
        types::Setting::Text(r#"start: stmt*

?stmt: "let" "mut"? NAME [":" NAME] "=" expr ";" -> let
     | "for" "(" expr? ";" expr? ";" expr? ")" block -> for
     | "if" expr block ("elif" expr block)* ["else" block] -> if
     | "print" _list{expr} ";" -> print
     | expr ";"
     | block
block: "{" stmt* "}"

?expr: test
?test: sum [("<" | "==") sum]
?sum: product (("+" | "-") product)*
?product: product "*" atom -> binary
        | product "/" atom -> binary
        | atom
?atom: NUMBER
     | NAME
     | "-" atom -> negation
     | NAME ("." NAME | "(" _args? ")")+ -> path
     | "(" expr ")"

_args: expr ("," expr)* ","?
_list{item}: item | _list{item} "," item

%import .words (NAME, NUMBER)
%ignore " "
"#),
        types::Setting::File("<grammar>/words.lark", r"NAME: /[a-z]+/
NUMBER: /[0-9]+/
"),
    ]);
}
