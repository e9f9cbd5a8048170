//! What every view is made of, and what all of them can do.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use forkline_table::{Location, Span};

use super::tree::Marked;
use crate::TreeNode;

/// A typed view of a part of a [`Tree`](super::Tree). Only generated code implements it.
pub trait View<'t>: Copy {
    /// What it is a view of. An enum gives that of the view in its variant.
    fn node(self) -> Node<'t>;

    /// The text from its first token to its last.
    fn text(self) -> &'t str {
        self.node().text()
    }

    /// The bytes from its first token to its last.
    fn span(self) -> Span {
        self.node().span()
    }

    /// The line and column of its start, if the input was text.
    fn location(self) -> Option<Location> {
        self.node().location()
    }

    /// For generated code: the view of a node that is known to fit. [`Node::cast`] checks first.
    fn wrap(node: Node<'t>) -> Self;

    /// For generated code: whether it can be the view of this node. That of a group fits none.
    fn fits(_node: Node<'_>) -> bool {
        false
    }
}

/// A token, a rule's node, or a *group*: the children that some brackets in a rule's body matched.
///
/// Nodes are equal if they are the same part of the same tree, so they can be the keys of a map.
#[derive(Clone, Copy)]
pub struct Node<'t> {
    pub(super) marked: &'t Marked<'t>,
    /// Its index in the tree. A group has that of its rule's node.
    pub(super) index: u32,
    /// The indices of its children.
    pub(super) first: u32,
    pub(super) end: u32,
    pub(super) is_group: bool,
    /// How many repetitions of its rule a group lies within.
    pub(super) depth: u32,
    /// What is added to the positions of its children.
    pub(super) offset: u32,
    /// Its position, or a group's first child's, as the node that it was taken from counts.
    pub(super) position: u32,
}

impl<'t> Node<'t> {
    pub(super) fn root(marked: &'t Marked<'t>) -> Self {
        Self::at(marked, marked.tree.root_index())
    }

    #[inline]
    pub(super) fn at(marked: &'t Marked<'t>, index: u32) -> Self {
        let children = marked.tree.children_at(index);
        Self {
            marked,
            index,
            first: children.start,
            end: children.end,
            is_group: false,
            depth: 0,
            offset: 0,
            position: marked.marks[index as usize].reading.position,
        }
    }

    pub(super) fn indices(self) -> Range<u32> {
        self.first..self.end
    }

    /// The same node without its type. A group gives its rule's node.
    #[inline]
    pub fn untyped(self) -> TreeNode<'t> {
        self.marked.tree.node_at(self.index)
    }

    /// The nodes that it starts and ends with. Empty children lie outside the text between the others.
    fn ends(self) -> [TreeNode<'t>; 2] {
        if !self.is_group {
            return [self.untyped(); 2];
        }
        let at = |index| self.marked.tree.node_at(index);
        let mut full = self.indices().map(at).filter(|it| !it.span().is_empty());
        let first = full.next().unwrap_or(at(self.first));
        [first, full.next_back().unwrap_or(first)]
    }

    /// The bytes from its first token to its last.
    pub fn span(self) -> Span {
        let [first, last] = self.ends();
        Span::new(first.span().start(), last.span().end())
    }

    /// The text of its span; empty if the input was tokens.
    pub fn text(self) -> &'t str {
        let (whole, span) = (self.untyped(), self.span());
        let within = |offset: usize| offset.saturating_sub(whole.span().start());
        let text = whole.text().get(within(span.start())..within(span.end()));
        text.unwrap_or("")
    }

    /// The line and column of its start, if the input was text.
    pub fn location(self) -> Option<Location> {
        self.ends()[0].location()
    }

    /// The line and column just past its end.
    pub fn end_location(self) -> Option<Location> {
        self.ends()[1].end_location()
    }

    /// Its children from left to right, with all punctuation.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        self.indices().map(move |at| Self::at(self.marked, at))
    }

    /// The rule's node that it is a part of.
    pub fn parent(self) -> Option<Self> {
        let index = match self.is_group {
            true => self.index,
            false => self.marked.tree.parent_at(self.index)?,
        };
        Some(Self::at(self.marked, index))
    }

    /// It as a `V`, if it is one.
    pub fn cast<V: View<'t>>(self) -> Option<V> {
        V::fits(self).then(|| V::wrap(self))
    }

    /// Each `V` that it is or has within it, from left to right and parents first. This does not recurse.
    pub fn descendants<V: View<'t>>(self) -> impl Iterator<Item = V> {
        let (mut pending, mut last) = (vec![self.indices()], None);
        let below = std::iter::from_fn(move || {
            loop {
                if let Some(index) = pending.last_mut()?.next() {
                    let node = Self::at(self.marked, index);
                    pending.push(node.indices());
                    return Some(node);
                }
                pending.pop();
            }
        });
        let views = std::iter::once(self)
            .chain(below)
            .filter_map(Self::cast::<V>);
        // Each step of a chain of `?rule`s gives the same view.
        views.filter(move |view| last.replace(view.node()) != Some(view.node()))
    }

    fn identity(self) -> (*const Marked<'t>, u32, Option<Range<u32>>) {
        let group = self.is_group.then(|| self.indices());
        (self.marked, self.index, group)
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{:?}", self.untyped().name(), self.span().range())
    }
}

/// The view of a token. It displays as its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Token<'t>(Node<'t>);

impl<'t> Token<'t> {
    /// Its terminal's name. A literal is named by its text.
    pub fn name(self) -> &'t str {
        self.0.untyped().name()
    }

    /// Its text. One that a [repair](crate::Repair) inserted has none.
    pub fn text(self) -> &'t str {
        self.0.untyped().text()
    }

    /// Its bytes.
    pub fn span(self) -> Span {
        self.0.span()
    }

    /// The line and column of its start, if the input was text.
    pub fn location(self) -> Option<Location> {
        self.0.location()
    }
}

impl<'t> View<'t> for Token<'t> {
    fn node(self) -> Node<'t> {
        self.0
    }

    fn wrap(node: Node<'t>) -> Self {
        Self(node)
    }

    fn fits(node: Node<'_>) -> bool {
        node.untyped().is_token()
    }
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Token::text(*self))
    }
}
