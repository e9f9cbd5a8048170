// Typed views of sums.y, written by Forkline. Do not edit them.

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
    pub type Tree<'a> = types::Tree<'a, Lines<'a>>;

    /// ```text
    /// lines: ε
    /// lines: lines line
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub enum Lines<'t> {
        /// `lines: ε`
        Empty(LinesEmpty<'t>),
        /// `lines: lines line`
        Line(LinesLine<'t>),
    }

    impl<'t> Lines<'t> {
        /// Each `line`.
        pub fn lines(self) -> impl DoubleEndedIterator<Item = Line<'t>> {
            self.node().list(&[(2, 1)])
        }
    }

    impl<'t> types::View<'t> for Lines<'t> {
        fn node(self) -> types::Node<'t> {
            match self {
                Self::Empty(view) => view.node(),
                Self::Line(view) => view.node(),
            }
        }

        fn wrap(node: types::Node<'t>) -> Self {
            match node.rule() {
                1 => Self::Empty(node.view()),
                _ => Self::Line(node.view()),
            }
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[1, 2])
        }
    }

    /// ```text
    /// lines: ε
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct LinesEmpty<'t>(types::Node<'t>);

    impl<'t> types::View<'t> for LinesEmpty<'t> {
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
    /// lines: lines line
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct LinesLine<'t>(types::Node<'t>);

    impl<'t> LinesLine<'t> {
        /// The `lines`.
        pub fn lines(self) -> Lines<'t> {
            self.0.one(&[0])
        }

        /// The `line`.
        pub fn line(self) -> Line<'t> {
            self.0.one(&[1])
        }
    }

    impl<'t> types::View<'t> for LinesLine<'t> {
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
    /// line: terms $@1 ";"
    /// line: error ";"
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub enum Line<'t> {
        /// `line: terms $@1 ";"`
        Terms(LineTerms<'t>),
        /// `line: error ";"`
        Error(LineError<'t>),
    }

    impl<'t> types::View<'t> for Line<'t> {
        fn node(self) -> types::Node<'t> {
            match self {
                Self::Terms(view) => view.node(),
                Self::Error(view) => view.node(),
            }
        }

        fn wrap(node: types::Node<'t>) -> Self {
            match node.rule() {
                4 => Self::Terms(node.view()),
                _ => Self::Error(node.view()),
            }
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[4, 5])
        }
    }

    /// ```text
    /// line: terms $@1 ";"
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct LineTerms<'t>(types::Node<'t>);

    impl<'t> LineTerms<'t> {
        /// The `terms`.
        pub fn terms(self) -> Terms<'t> {
            self.0.one(&[0])
        }
    }

    impl<'t> types::View<'t> for LineTerms<'t> {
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
    /// line: error ";"
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct LineError<'t>(types::Node<'t>);

    impl<'t> LineError<'t> {
        /// The `error`.
        pub fn error(self) -> types::Token<'t> {
            self.0.one(&[0])
        }
    }

    impl<'t> types::View<'t> for LineError<'t> {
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
    /// terms: term
    /// terms: terms "," term
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub enum Terms<'t> {
        /// `term`
        Term(Term<'t>),
        /// `terms: terms "," term`
        CommaTerm(TermsCommaTerm<'t>),
    }

    impl<'t> Terms<'t> {
        /// Each `term`.
        pub fn terms(self) -> impl DoubleEndedIterator<Item = Term<'t>> {
            self.node().list(&[(6, 0), (7, 2)])
        }
    }

    impl<'t> types::View<'t> for Terms<'t> {
        fn node(self) -> types::Node<'t> {
            match self {
                Self::Term(view) => view.node(),
                Self::CommaTerm(view) => view.node(),
            }
        }

        fn wrap(node: types::Node<'t>) -> Self {
            match node.rule() {
                6 => Self::Term(node.one(&[0])),
                _ => Self::CommaTerm(node.view()),
            }
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[6, 7])
        }
    }

    /// ```text
    /// terms: terms "," term
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct TermsCommaTerm<'t>(types::Node<'t>);

    impl<'t> TermsCommaTerm<'t> {
        /// The `terms`.
        pub fn terms(self) -> Terms<'t> {
            self.0.one(&[0])
        }

        /// The `term`.
        pub fn term(self) -> Term<'t> {
            self.0.one(&[2])
        }
    }

    impl<'t> types::View<'t> for TermsCommaTerm<'t> {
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
    /// term: term "-" term
    /// term: NUMBER
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub enum Term<'t> {
        /// `term: term "-" term`
        Minus(TermMinus<'t>),
        /// `NUMBER`
        Number(types::Token<'t>),
    }

    impl<'t> types::View<'t> for Term<'t> {
        fn node(self) -> types::Node<'t> {
            match self {
                Self::Minus(view) => view.node(),
                Self::Number(view) => view.node(),
            }
        }

        fn wrap(node: types::Node<'t>) -> Self {
            match node.rule() {
                8 => Self::Minus(node.view()),
                _ => Self::Number(node.one(&[0])),
            }
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[8, 9])
        }
    }

    /// ```text
    /// term: term "-" term
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct TermMinus<'t>(types::Node<'t>);

    impl<'t> TermMinus<'t> {
        /// The `term`.
        pub fn left(self) -> Term<'t> {
            self.0.one(&[0])
        }

        /// The `term`.
        pub fn right(self) -> Term<'t> {
            self.0.one(&[2])
        }
    }

    impl<'t> types::View<'t> for TermMinus<'t> {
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

    /// The grammar that these views were made from.
    #[rustfmt::skip]
    pub static GRAMMAR: types::Source = types::Source::new(0x711722cf8b8e2b87, &[
        types::Setting::Path("<grammar>/sums.y"),
        types::Setting::Text(r"%token NUMBER
%left '-'
%%
lines: %empty | lines line ;
line: terms { begin(); } ';' | error ';' ;
terms: term | terms ',' term ;
term: term[left] '-' term[right] | NUMBER ;
"),
        types::Setting::Terminals(r#"NUMBER: /[0-9]+/
%ignore " "
"#),
    ]);
}
