// Typed views of table.g4, written by Forkline. Do not edit them.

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
    pub type Tree<'a> = types::Tree<'a, Table<'a>>;

    /// ```text
    /// table: "table" ID (ID ("," ID)*)? ("row" ID "=" sum)* note? EOF
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Table<'t>(types::Node<'t>);

    impl<'t> Table<'t> {
        /// The `ID`.
        pub fn name(self) -> types::Token<'t> {
            self.0.one(&[1])
        }

        /// Each `ID`.
        pub fn columns(self) -> types::Iter<'t, types::Token<'t>> {
            self.0.many(2..5, &[2, 4])
        }

        /// Each `"row" ID "=" sum`.
        pub fn rows(self) -> types::Iter<'t, TableRow<'t>> {
            self.0.groups(5..9)
        }

        /// Each `ID`.
        pub fn key(self) -> types::Iter<'t, types::Token<'t>> {
            self.0.many(5..9, &[6])
        }

        /// Each `sum`.
        pub fn value(self) -> types::Iter<'t, Sum<'t>> {
            self.0.many(5..9, &[8])
        }

        /// The `note`, if it is there.
        pub fn note(self) -> Option<Note<'t>> {
            self.0.optional(&[9])
        }
    }

    impl<'t> types::View<'t> for Table<'t> {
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
    /// "row" ID "=" sum
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct TableRow<'t>(types::Node<'t>);

    impl<'t> TableRow<'t> {
        /// The `ID`.
        pub fn key(self) -> types::Token<'t> {
            self.0.one(&[6])
        }

        /// The `sum`.
        pub fn value(self) -> Sum<'t> {
            self.0.one(&[8])
        }
    }

    impl<'t> types::View<'t> for TableRow<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            Self(node)
        }
    }

    /// ```text
    /// note: "#" .* ID?
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Note<'t>(types::Node<'t>);

    impl<'t> Note<'t> {
        /// Each `.`.
        pub fn before(self) -> types::Iter<'t, types::Token<'t>> {
            self.0.many(1..2, &[1])
        }

        /// The `ID`, if it is there.
        pub fn last(self) -> Option<types::Token<'t>> {
            self.0.optional(&[2])
        }
    }

    impl<'t> types::View<'t> for Note<'t> {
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
    /// sum: sum ("*" | "/") sum -> Binary
    /// sum: sum "+" sum -> Binary
    /// sum: "(" sum ")" -> Group
    /// sum: INT -> Number
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub enum Sum<'t> {
        /// `sum: sum ("*" | "/") sum -> Binary`
        Binary(Binary<'t>),
        /// `sum: "(" sum ")" -> Group`
        Group(Group<'t>),
        /// `sum: INT -> Number`
        Number(Number<'t>),
    }

    impl<'t> types::View<'t> for Sum<'t> {
        fn node(self) -> types::Node<'t> {
            match self {
                Self::Binary(view) => view.node(),
                Self::Group(view) => view.node(),
                Self::Number(view) => view.node(),
            }
        }

        fn wrap(node: types::Node<'t>) -> Self {
            match node.rule() {
                3 => Self::Binary(node.view()),
                4 => Self::Binary(node.view()),
                5 => Self::Group(node.view()),
                _ => Self::Number(node.view()),
            }
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[3, 4, 5, 6])
        }
    }

    /// ```text
    /// sum: sum ("*" | "/") sum -> Binary
    /// sum: sum "+" sum -> Binary
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Binary<'t>(types::Node<'t>);

    impl<'t> Binary<'t> {
        /// The `sum`.
        pub fn left(self) -> Sum<'t> {
            self.0.one(&[0, 4])
        }

        /// The `"*" | "/" | "+"`.
        pub fn op(self) -> BinaryOp<'t> {
            self.0.one(&[1, 2, 5])
        }

        /// The `sum`.
        pub fn right(self) -> Sum<'t> {
            self.0.one(&[3, 6])
        }
    }

    impl<'t> types::View<'t> for Binary<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            match node.rule() {
                3 => Self(node.counting_from(0)),
                _ => Self(node.counting_from(4)),
            }
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[3, 4])
        }
    }

    /// ```text
    /// "*" | "/" | "+"
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub enum BinaryOp<'t> {
        /// `"*"`
        Star(types::Token<'t>),
        /// `"/"`
        Slash(types::Token<'t>),
        /// `"+"`
        Plus(types::Token<'t>),
    }

    impl<'t> types::View<'t> for BinaryOp<'t> {
        fn node(self) -> types::Node<'t> {
            match self {
                Self::Star(view) => view.node(),
                Self::Slash(view) => view.node(),
                Self::Plus(view) => view.node(),
            }
        }

        fn wrap(node: types::Node<'t>) -> Self {
            match node.position() {
                1 => Self::Star(node.view()),
                2 => Self::Slash(node.view()),
                _ => Self::Plus(node.view()),
            }
        }
    }

    /// ```text
    /// sum: "(" sum ")" -> Group
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Group<'t>(types::Node<'t>);

    impl<'t> Group<'t> {
        /// The `sum`.
        pub fn sum(self) -> Sum<'t> {
            self.0.one(&[1])
        }
    }

    impl<'t> types::View<'t> for Group<'t> {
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
    /// sum: INT -> Number
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Number<'t>(types::Node<'t>);

    impl<'t> Number<'t> {
        /// The `INT`.
        pub fn int(self) -> types::Token<'t> {
            self.0.one(&[0])
        }
    }

    impl<'t> types::View<'t> for Number<'t> {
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

    /// The grammar that these views were made from.
    #[rustfmt::skip]
    pub static GRAMMAR: types::Source = types::Source::new(0x16654d5c97fc0ad8, &[
        types::Setting::Like(forkline::Tool::Antlr),
        types::Setting::Path("<grammar>/table.g4"),
        types::Setting::Text(r"grammar table;

table: 'table' name=ID (columns+=ID (',' columns+=ID)*)? ('row' key=ID '=' value=sum)* note? EOF;
note: '#' before+=.*? last=ID? ;
sum
    : left=sum op=('*' | '/') right=sum     # Binary
    | left=sum op='+' right=sum             # Binary
    | '(' sum ')'                           # Group
    | INT                                   # Number
    ;

ID: [a-z]+;
INT: [0-9]+;
BLANK: ' ' -> skip;
"),
    ]);
}
