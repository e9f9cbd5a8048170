// Typed views of names.cfg, written by Forkline. Do not edit them.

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
    pub type Tree<'a> = types::Tree<'a, Self_<'a>>;

    /// ```text
    /// Self: Option type Error self Выражение 式 S' foo_bar FooBar from_x text
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Self_<'t>(types::Node<'t>);

    impl<'t> Self_<'t> {
        /// The `Option`.
        pub fn option(self) -> Option_<'t> {
            self.0.one(&[0])
        }

        /// The `type`.
        pub fn type_(self) -> Type<'t> {
            self.0.one(&[1])
        }

        /// The `Error`.
        pub fn error(self) -> Error<'t> {
            self.0.one(&[2])
        }

        /// The `self`.
        pub fn self_(self) -> Self2<'t> {
            self.0.one(&[3])
        }

        /// The `Выражение`.
        pub fn vyrazhenie(self) -> Vyrazhenie<'t> {
            self.0.one(&[4])
        }

        /// The `式`.
        pub fn shi(self) -> Shi<'t> {
            self.0.one(&[5])
        }

        /// The `S'`.
        pub fn s_prime(self) -> SPrime<'t> {
            self.0.one(&[6])
        }

        /// The 1st `foo_bar`.
        pub fn foo_bar_1(self) -> FooBar<'t> {
            self.0.one(&[7])
        }

        /// The 2nd `FooBar`.
        pub fn foo_bar_2(self) -> FooBar2<'t> {
            self.0.one(&[8])
        }

        /// The `from_x`.
        pub fn from_x(self) -> FromX<'t> {
            self.0.one(&[9])
        }

        /// The `text`.
        pub fn text_(self) -> Text<'t> {
            self.0.one(&[10])
        }
    }

    impl<'t> types::View<'t> for Self_<'t> {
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
    /// Option: Some
    /// Option: None
    /// Option: ε
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub enum Option_<'t> {
        /// `Some`
        Some(types::Token<'t>),
        /// `None`
        None(types::Token<'t>),
        /// `Option: ε`
        Empty(OptionEmpty<'t>),
    }

    impl<'t> types::View<'t> for Option_<'t> {
        fn node(self) -> types::Node<'t> {
            match self {
                Self::Some(view) => view.node(),
                Self::None(view) => view.node(),
                Self::Empty(view) => view.node(),
            }
        }

        fn wrap(node: types::Node<'t>) -> Self {
            match node.rule() {
                2 => Self::Some(node.one(&[0])),
                3 => Self::None(node.one(&[0])),
                _ => Self::Empty(node.view()),
            }
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[2, 3, 4])
        }
    }

    /// ```text
    /// Option: ε
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct OptionEmpty<'t>(types::Node<'t>);

    impl<'t> types::View<'t> for OptionEmpty<'t> {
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
    /// type: "\x60"
    /// type: "*/"
    /// type: 2nd
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub enum Type<'t> {
        /// `"\x60"`
        Backtick(types::Token<'t>),
        /// `"*/"`
        StarSlash(types::Token<'t>),
        /// `2nd`
        N2nd(types::Token<'t>),
    }

    impl<'t> types::View<'t> for Type<'t> {
        fn node(self) -> types::Node<'t> {
            match self {
                Self::Backtick(view) => view.node(),
                Self::StarSlash(view) => view.node(),
                Self::N2nd(view) => view.node(),
            }
        }

        fn wrap(node: types::Node<'t>) -> Self {
            match node.rule() {
                5 => Self::Backtick(node.one(&[0])),
                6 => Self::StarSlash(node.one(&[0])),
                _ => Self::N2nd(node.one(&[0])),
            }
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[5, 6, 7])
        }
    }

    /// ```text
    /// Error: e
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Error<'t>(types::Node<'t>);

    impl<'t> Error<'t> {
        /// The `e`.
        pub fn e(self) -> types::Token<'t> {
            self.0.one(&[0])
        }
    }

    impl<'t> types::View<'t> for Error<'t> {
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
    /// self: Self
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Self2<'t>(types::Node<'t>);

    impl<'t> Self2<'t> {
        /// The `Self`.
        pub fn self_(self) -> types::Token<'t> {
            self.0.one(&[0])
        }
    }

    impl<'t> types::View<'t> for Self2<'t> {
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

    /// ```text
    /// Выражение: ш
    /// Выражение: ж
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub enum Vyrazhenie<'t> {
        /// `ш`
        Sh(types::Token<'t>),
        /// `ж`
        Zh(types::Token<'t>),
    }

    impl<'t> types::View<'t> for Vyrazhenie<'t> {
        fn node(self) -> types::Node<'t> {
            match self {
                Self::Sh(view) => view.node(),
                Self::Zh(view) => view.node(),
            }
        }

        fn wrap(node: types::Node<'t>) -> Self {
            match node.rule() {
                10 => Self::Sh(node.one(&[0])),
                _ => Self::Zh(node.one(&[0])),
            }
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[10, 11])
        }
    }

    /// ```text
    /// 式: "→"
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Shi<'t>(types::Node<'t>);

    impl<'t> types::View<'t> for Shi<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            Self(node)
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[12])
        }
    }

    /// ```text
    /// S': s
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct SPrime<'t>(types::Node<'t>);

    impl<'t> SPrime<'t> {
        /// The `s`.
        pub fn s(self) -> types::Token<'t> {
            self.0.one(&[0])
        }
    }

    impl<'t> types::View<'t> for SPrime<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            Self(node)
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[13])
        }
    }

    /// ```text
    /// foo_bar: f
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct FooBar<'t>(types::Node<'t>);

    impl<'t> FooBar<'t> {
        /// The `f`.
        pub fn f(self) -> types::Token<'t> {
            self.0.one(&[0])
        }
    }

    impl<'t> types::View<'t> for FooBar<'t> {
        fn node(self) -> types::Node<'t> {
            self.0
        }

        fn wrap(node: types::Node<'t>) -> Self {
            Self(node)
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[14])
        }
    }

    /// ```text
    /// FooBar: F
    /// FooBar: foo_bar
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub enum FooBar2<'t> {
        /// `F`
        F(types::Token<'t>),
        /// `foo_bar`
        FooBar(FooBar<'t>),
    }

    impl<'t> types::View<'t> for FooBar2<'t> {
        fn node(self) -> types::Node<'t> {
            match self {
                Self::F(view) => view.node(),
                Self::FooBar(view) => view.node(),
            }
        }

        fn wrap(node: types::Node<'t>) -> Self {
            match node.rule() {
                15 => Self::F(node.one(&[0])),
                _ => Self::FooBar(node.one(&[0])),
            }
        }

        fn fits(node: types::Node<'_>) -> bool {
            node.is(&GRAMMAR, &[15, 16])
        }
    }

    /// ```text
    /// from_x: x
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct FromX<'t>(types::Node<'t>);

    impl<'t> FromX<'t> {
        /// The `x`.
        pub fn x(self) -> types::Token<'t> {
            self.0.one(&[0])
        }
    }

    impl<'t> types::View<'t> for FromX<'t> {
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
    /// text: t
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Text<'t>(types::Node<'t>);

    impl<'t> Text<'t> {
        /// The `t`.
        pub fn t(self) -> types::Token<'t> {
            self.0.one(&[0])
        }
    }

    impl<'t> types::View<'t> for Text<'t> {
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

    /// The grammar that these views were made from.
    #[rustfmt::skip]
    pub static GRAMMAR: types::Source = types::Source::new(0x8a1ead1823cc88b8, &[
        types::Setting::Path("<grammar>/names.cfg"),
        types::Setting::Text(r"Self -> Option type Error self Выражение 式 S' foo_bar FooBar from_x text
Option -> 'Some' | 'None' | ε
type -> '`' | '*/' | '2nd'
Error -> 'e'
self -> 'Self'
Выражение -> 'ш' | 'ж'
式 -> '→'
S' -> 's'
foo_bar -> 'f'
FooBar -> 'F' | foo_bar
from_x -> 'x'
text -> 't'
"),
    ]);
}
