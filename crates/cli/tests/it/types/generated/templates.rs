// Typed views of templates.lark, written by Forkline. Do not edit them.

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
    /// start: pair{A} pair{A} rest
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Start<'t>(types::Node<'t>);

    impl<'t> Start<'t> {
        /// The 1st `pair{A}`.
        pub fn pair_a_1(self) -> PairA<'t> {
            self.0.one(&[0])
        }

        /// The 2nd `pair{A}`.
        pub fn pair_a_2(self) -> PairA2<'t> {
            self.0.one(&[1])
        }

        /// The `rest`.
        pub fn rest(self) -> Rest<'t> {
            self.0.one(&[2])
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
    /// rest: stmt
    /// rest: "!" stmt -> bang
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub enum Rest<'t> {
        /// `rest: "!" stmt -> bang`
        Bang(Bang<'t>),
        /// `keyword`
        Keyword(Keyword<'t>),
        /// `name`
        Name(Name<'t>),
    }

    impl<'t> types::View<'t> for Rest<'t> {
        fn node(self) -> types::Node<'t> {
            match self {
                Self::Bang(view) => view.node(),
                Self::Keyword(view) => view.node(),
                Self::Name(view) => view.node(),
            }
        }

        fn wrap(node: types::Node<'t>) -> Self {
            let units = &[2];
            let brackets = &[];
            let node = node.look_through(units, brackets);
            match node.rule() {
                3 => Self::Bang(node.view()),
                4 => Self::Keyword(node.one(&[0])),
                _ => Self::Name(node.one(&[0])),
            }
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[2, 3, 4, 5])
        }
    }

    impl<'t> From<Stmt<'t>> for Rest<'t> {
        fn from(view: Stmt<'t>) -> Self {
            match view {
                Stmt::Keyword(view) => Self::Keyword(view),
                Stmt::Name(view) => Self::Name(view),
            }
        }
    }

    /// ```text
    /// rest: "!" stmt -> bang
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Bang<'t>(types::Node<'t>);

    impl<'t> Bang<'t> {
        /// The `stmt`.
        pub fn stmt(self) -> Stmt<'t> {
            self.0.one(&[1])
        }
    }

    impl<'t> types::View<'t> for Bang<'t> {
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
    /// stmt: keyword
    /// stmt: name
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub enum Stmt<'t> {
        /// `keyword`
        Keyword(Keyword<'t>),
        /// `name`
        Name(Name<'t>),
    }

    impl<'t> types::View<'t> for Stmt<'t> {
        fn node(self) -> types::Node<'t> {
            match self {
                Self::Keyword(view) => view.node(),
                Self::Name(view) => view.node(),
            }
        }

        fn wrap(node: types::Node<'t>) -> Self {
            match node.rule() {
                4 => Self::Keyword(node.one(&[0])),
                _ => Self::Name(node.one(&[0])),
            }
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[4, 5])
        }
    }

    /// ```text
    /// keyword: "go"
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Keyword<'t>(types::Node<'t>);

    impl<'t> types::View<'t> for Keyword<'t> {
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
    /// name: /g[a-z]/
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Name<'t>(types::Node<'t>);

    impl<'t> Name<'t> {
        /// The `/g[a-z]/`.
        pub fn token(self) -> types::Token<'t> {
            self.0.one(&[0])
        }
    }

    impl<'t> types::View<'t> for Name<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            Self(node)
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[7])
        }
    }

    /// ```text
    /// pair{A}: A A? "."
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct PairA<'t>(types::Node<'t>);

    impl<'t> PairA<'t> {
        /// The `A`, if it is there.
        pub fn a(self) -> Option<types::Token<'t>> {
            self.0.optional(&[1])
        }
    }

    impl<'t> types::View<'t> for PairA<'t> {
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
    /// pair{A}: A A? "."
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct PairA2<'t>(types::Node<'t>);

    impl<'t> PairA2<'t> {
        /// The 1st `A`.
        pub fn a_1(self) -> types::Token<'t> {
            self.0.one(&[0])
        }

        /// The 2nd `A` as written, if it is there.
        pub fn a_2(self) -> Option<types::Token<'t>> {
            self.0.optional(&[1])
        }
    }

    impl<'t> types::View<'t> for PairA2<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            Self(node)
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[9])
        }
    }

    /// The grammar that these views were made from.
    #[rustfmt::skip]
    pub static GRAMMAR: types::Source = types::Source::new(0x4c512eb1a8d369a2, &[
        types::Setting::Path("<grammar>/templates.lark"),
        types::Setting::Text(r#"start: pair{"a"} pair{A} rest
pair{x}: x x? "."
?rest: stmt | "!" stmt -> bang
?stmt: keyword | name
keyword.2: "go"
name: /g[a-z]/
A: "a"
"#),
    ]);
}
