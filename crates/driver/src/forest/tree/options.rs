//! What a tree is to show.

use forkline_table::{Grammar, NonterminalId, Shape};

/// What [`Forest::tree_with`](crate::Forest::tree_with) and
/// [`Derivation::tree_with`](crate::Derivation::tree_with) put in a tree.
///
/// ```
/// # use forkline::{Grammar, Parser, TreeOptions};
/// let grammar = Grammar::read("Sum -> Sum + Number | Number\nNumber -> Number 0 | 1")?;
/// let options = TreeOptions::new().leaves(grammar.nonterminal_named("Number"));
/// let parser = Parser::new(&grammar)?;
/// let tree = parser.parse("100+10")?.tree_with(&options)?;
/// assert_eq!(tree.to_string(), "(Sum (Sum 100) + 10)");
/// # Ok::<(), forkline::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct TreeOptions {
    pub(super) is_raw: bool,
    placeholders: bool,
    pub(super) has_ignored: bool,
    /// Ascending.
    leaves: Vec<NonterminalId>,
}

impl TreeOptions {
    /// The tree [as the grammar shapes it](crate::Derivation::tree).
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether the tree has every token and every written rule. A raw tree has no placeholders.
    pub fn raw(self, is_raw: bool) -> Self {
        Self { is_raw, ..self }
    }

    /// Whether a `[…]` that is absent leaves [placeholders](crate::TreeNode::is_placeholder).
    pub fn placeholders(self, placeholders: bool) -> Self {
        Self {
            placeholders,
            ..self
        }
    }

    /// Whether the tree keeps the [ignored text](crate::Tree::ignored). It is never among the children.
    pub fn ignored(self, has_ignored: bool) -> Self {
        Self {
            has_ignored,
            ..self
        }
    }

    /// Adds nonterminals that show as [tokens](crate::TreeNode::is_token), with their text. Nothing
    /// below them is built.
    ///
    /// Such a token has its nonterminal's name and symbol, and no rule or alias. It stays where shaping
    /// would have inlined the node. Helpers never show, so naming one has no effect.
    pub fn leaves(mut self, nonterminals: impl IntoIterator<Item = NonterminalId>) -> Self {
        self.leaves.extend(nonterminals);
        self.leaves.sort_unstable();
        self
    }

    pub(super) fn has_placeholders(&self) -> bool {
        self.placeholders && !self.is_raw
    }

    pub(super) fn is_leaf(&self, grammar: &Grammar, id: NonterminalId) -> bool {
        let is_named = self.leaves.binary_search(&id).is_ok();
        is_named && grammar.nonterminal(id).shape() != Shape::Helper || grammar.is_end_token(id)
    }
}
