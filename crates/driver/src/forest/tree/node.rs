//! One node of a tree.

use std::fmt;

use forkline_table::{Location, RuleId, Span, Symbol};

use super::slot::{Label, Slot};
use super::{Tree, Visit, shaped_name, shaped_nonterminal_name};
use crate::forest::input::slice;

/// A token, a rule's node or a placeholder in a [`Tree`]. It displays as an S-expression.
#[derive(Clone, Copy)]
pub struct TreeNode<'t> {
    pub(super) tree: &'t Tree<'t>,
    index: u32,
}

impl<'t> TreeNode<'t> {
    pub(super) fn new(tree: &'t Tree<'t>, index: u32) -> Self {
        Self { tree, index }
    }

    #[inline]
    fn slot(self) -> Slot {
        self.tree.slots.get(self.index)
    }

    #[inline]
    fn at(self, index: u32) -> Self {
        Self { index, ..self }
    }

    /// Names it within its tree, and borrows nothing. This is outside the compatibility promise.
    #[doc(hidden)]
    #[inline]
    pub fn index(self) -> u32 {
        self.index
    }

    /// Whether it is a token, as opposed to a rule's node, which may have no children too. A
    /// nonterminal that was asked for as a [leaf](crate::TreeOptions::leaves) is a token.
    #[inline]
    pub fn is_token(self) -> bool {
        matches!(self.slot().label(), Label::Token(_) | Label::Leaf(_))
    }

    /// Whether it stands for a child of an absent `[…]`. Only trees that are
    /// [asked for them](crate::Derivation::tree_with_placeholders) have placeholders.
    ///
    /// A placeholder is no token, and has no rule and no children. Its name, text and span are empty,
    /// and it displays as `()`.
    #[inline]
    pub fn is_placeholder(self) -> bool {
        matches!(self.slot().label(), Label::Placeholder(_))
    }

    /// The rule that made it; `None` for a token or a placeholder.
    #[inline]
    pub fn rule(self) -> Option<RuleId> {
        match self.slot().label() {
            Label::Rule(rule) => Some(rule),
            _ => None,
        }
    }

    /// Its terminal or nonterminal. A placeholder gives the nonterminal whose rule has the `[…]`.
    #[inline]
    pub fn symbol(self) -> Symbol {
        match self.slot().label() {
            Label::Rule(rule) => self.tree.input.grammar.rule(rule).lhs().into(),
            Label::Token(terminal) => terminal.into(),
            Label::Leaf(nonterminal) | Label::Placeholder(nonterminal) => nonterminal.into(),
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
        match self.slot().label() {
            Label::Placeholder(_) => "",
            Label::Rule(rule) if !self.tree.is_raw => shaped_name(grammar, rule),
            Label::Leaf(id) if !self.tree.is_raw => shaped_nonterminal_name(grammar, id),
            _ => grammar.name(self.symbol()),
        }
    }

    /// The bytes from its first token to its last, even if shaping dropped those.
    ///
    /// A node without tokens sits at the end of the token before it, or at its parent's start if that is later.
    #[inline]
    pub fn span(self) -> Span {
        Span::new(self.slot().start as usize, self.slot().end as usize)
    }

    /// The text of its span; empty if the input was tokens.
    #[inline]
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
    #[inline]
    pub fn children(
        self,
    ) -> impl DoubleEndedIterator<Item = TreeNode<'t>> + ExactSizeIterator + Clone {
        let children = self.tree.slots.children(self.index);
        children.map(move |index| self.at(index))
    }

    /// One child, from 0, in constant time.
    #[inline]
    pub fn child(self, place: usize) -> Option<Self> {
        Some(self.at(self.tree.slots.children(self.index).nth(place)?))
    }

    /// The node that it is a child of.
    #[inline]
    pub fn parent(self) -> Option<Self> {
        Some(self.at(self.tree.slots.parent(self.index)?))
    }

    /// The child of its parent that follows it.
    #[inline]
    pub fn next_sibling(self) -> Option<Self> {
        Some(self.at(self.tree.slots.next_sibling(self.index)?))
    }

    /// The child of its parent that comes before it.
    pub fn previous_sibling(self) -> Option<Self> {
        Some(self.at(self.tree.slots.previous_sibling(self.index)?))
    }
}

/// Nodes are equal if they are the same node of the same tree.
impl PartialEq for TreeNode<'_> {
    #[inline]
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
