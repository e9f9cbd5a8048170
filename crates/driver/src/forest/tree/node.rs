//! One node of a tree.

use std::fmt;

use forkline_table::{Location, NonterminalId, RuleId, Span, Symbol, TerminalId};

use super::{Shaping, Slot, Tree, Visit, shaped_name};
use crate::forest::input::slice;

/// A token, a rule's node or a placeholder in a [`Tree`]. It displays as an S-expression.
#[derive(Clone, Copy)]
pub struct TreeNode<'t> {
    tree: &'t Tree<'t>,
    index: u32,
}

impl<'t> TreeNode<'t> {
    pub(super) fn new(tree: &'t Tree<'t>, index: u32) -> Self {
        Self { tree, index }
    }

    fn slot(self) -> Slot {
        self.tree.slots[self.index as usize]
    }

    /// Whether it is a token, as opposed to a rule's node, which may have no children too.
    pub fn is_token(self) -> bool {
        self.slot().label & Slot::TOKEN != 0
    }

    /// Whether it stands for a child of an absent `[…]`. Only trees that are
    /// [asked for them](crate::Derivation::tree_with_placeholders) have placeholders.
    ///
    /// A placeholder is no token, and has no rule and no children. Its name, text and span are empty,
    /// and it displays as `()`.
    pub fn is_placeholder(self) -> bool {
        self.slot().label & Slot::PLACEHOLDER != 0
    }

    /// The rule that made it; `None` for a token or a placeholder.
    pub fn rule(self) -> Option<RuleId> {
        (!self.is_token() && !self.is_placeholder())
            .then(|| RuleId::new(self.slot().label as usize))
    }

    /// Its terminal or nonterminal. A placeholder gives the nonterminal whose rule has the `[…]`.
    pub fn symbol(self) -> Symbol {
        match self.rule() {
            Some(rule) => self.tree.input.grammar.rule(rule).lhs().into(),
            None if self.is_placeholder() => {
                NonterminalId::new((self.slot().label & !Slot::PLACEHOLDER) as usize).into()
            }
            None => TerminalId::new((self.slot().label & !Slot::TOKEN) as usize).into(),
        }
    }

    /// Its rule's alias.
    pub fn alias(self) -> Option<&'t str> {
        self.tree.input.grammar.rule(self.rule()?).alias()
    }

    /// Its symbol's name. In a shaped tree, an alias or a template's name takes its place.
    /// A placeholder's is empty.
    pub fn name(self) -> &'t str {
        let grammar = self.tree.input.grammar;
        match self.rule() {
            Some(rule) if self.tree.shaping == Shaping::Shaped => shaped_name(grammar, rule),
            None if self.is_placeholder() => "",
            _ => grammar.name(self.symbol()),
        }
    }

    /// The bytes from its first token to its last, even if shaping dropped those.
    ///
    /// A node without tokens sits at the end of the token before it, or at its parent's start if that is later.
    pub fn span(self) -> Span {
        Span::new(self.slot().start as usize, self.slot().end as usize)
    }

    /// The text of its span; empty if the input was tokens.
    pub fn text(self) -> &'t str {
        slice(self.tree.input.text, self.span())
    }

    /// The line and column of its start, if the input was text. The first call indexes the text.
    pub fn location(self) -> Option<Location> {
        self.tree.input.location(self.span().start())
    }

    /// The line and column just past its end.
    pub fn end_location(self) -> Option<Location> {
        self.tree.input.location(self.span().end())
    }

    /// Its children from left to right.
    pub fn children(
        self,
    ) -> impl DoubleEndedIterator<Item = TreeNode<'t>> + ExactSizeIterator + Clone {
        let children = self.slot().children();
        children.map(move |index| Self::new(self.tree, index))
    }

    /// One child, from 0, in constant time.
    pub fn child(self, place: usize) -> Option<Self> {
        Some(Self::new(self.tree, self.slot().children().nth(place)?))
    }

    /// The node that it is a child of.
    pub fn parent(self) -> Option<Self> {
        let parent = self.slot().parent;
        (parent != u32::MAX).then(|| Self::new(self.tree, parent))
    }

    /// The child of its parent that follows it.
    pub fn next_sibling(self) -> Option<Self> {
        self.sibling(self.index + 1)
    }

    /// The child of its parent that comes before it.
    pub fn previous_sibling(self) -> Option<Self> {
        self.sibling(self.index.checked_sub(1)?)
    }

    fn sibling(self, index: u32) -> Option<Self> {
        let siblings = self.parent()?.slot().children();
        siblings.contains(&index).then_some(Self { index, ..self })
    }
}

/// Nodes are equal if they are the same node of the same tree.
impl PartialEq for TreeNode<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.tree, other.tree) && self.index == other.index
    }
}

impl Eq for TreeNode<'_> {}

/// Writes a name or a token's text, in quotes if it would not read as one word.
fn write_atom(f: &mut fmt::Formatter<'_>, atom: &str) -> fmt::Result {
    let is_special = |c: char| c.is_whitespace() || c.is_control() || "()\"\\".contains(c);
    if atom.is_empty() || atom.contains(is_special) {
        write!(f, "{atom:?}")
    } else {
        f.write_str(atom)
    }
}

/// A token shows as its text or, if it has none, as its name.
impl fmt::Display for TreeNode<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for visit in self.walk() {
            match visit {
                Visit::Enter(node) => {
                    f.write_str(if node == *self { "" } else { " " })?;
                    f.write_str(if node.is_token() { "" } else { "(" })?;
                    let has_text = node.is_token() && !node.text().is_empty();
                    if !node.is_placeholder() {
                        write_atom(f, if has_text { node.text() } else { node.name() })?;
                    }
                }
                Visit::Leave(node) => f.write_str(if node.is_token() { "" } else { ")" })?,
            }
        }
        Ok(())
    }
}

impl fmt::Debug for TreeNode<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = if self.is_placeholder() {
            "()"
        } else {
            self.name()
        };
        write!(f, "{name}@{:?}", self.span().range())
    }
}
