// Typed views of tag.ebnf, written by Forkline. Do not edit them.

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
    pub type Tree<'a> = types::Tree<'a, Tag<'a>>;

    /// ```text
    /// tag: "<" .* "/"? ">"
    /// ```
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Tag<'t>(types::Node<'t>);

    impl<'t> Tag<'t> {
        /// Each `.`.
        pub fn tokens(self) -> types::Iter<'t, types::Token<'t>> {
            self.0.many(1..2, &[1])
        }

        /// The `"/"`, if it is there.
        pub fn slash(self) -> Option<types::Token<'t>> {
            self.0.optional(&[2])
        }
    }

    impl<'t> types::View<'t> for Tag<'t> {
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

    /// The grammar that these views were made from.
    #[rustfmt::skip]
    pub static GRAMMAR: types::Source = types::Source::new(0x8ce7f97d6360548b, &[
        types::Setting::Path("<grammar>/tag.ebnf"),
        types::Setting::Text(r"tag ::= '<' ([a-z]+ - 'x') '/'? '>'
"),
    ]);
}
