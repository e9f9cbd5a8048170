//! Walks, folds and cursors. They follow the links to parents, so none recurses.

use super::TreeNode;

/// A step of [`TreeNode::walk`]. There is no third kind, so a `match` needs no wildcard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visit<'t> {
    /// Before the node's children.
    Enter(TreeNode<'t>),
    /// After the node's children.
    Leave(TreeNode<'t>),
}

impl<'t> TreeNode<'t> {
    /// Enters and leaves this node and all below it, tokens too, from left to right.
    pub fn walk(self) -> impl Iterator<Item = Visit<'t>> + Clone {
        std::iter::successors(Some(Visit::Enter(self)), move |&visit| match visit {
            Visit::Enter(node) => Some(node.child(0).map_or(Visit::Leave(node), Visit::Enter)),
            Visit::Leave(node) if node == self => None,
            Visit::Leave(node) => match node.next_sibling() {
                Some(sibling) => Some(Visit::Enter(sibling)),
                None => node.parent().map(Visit::Leave),
            },
        })
    }

    /// This node and all below it, parents first.
    pub fn descendants(self) -> impl Iterator<Item = TreeNode<'t>> + Clone {
        self.walk().filter_map(|visit| match visit {
            Visit::Enter(node) => Some(node),
            Visit::Leave(_) => None,
        })
    }

    /// Computes a value for each node from those of its children, from left to right.
    ///
    /// ```
    /// # use forkline::{Grammar, Parser};
    /// let parser = Parser::new(&Grammar::read("S -> ( S ) | x")?)?;
    /// let tree = parser.parse("((x))")?.tree()?;
    /// let height = tree.root().fold(|_, below| below.into_iter().max().map_or(0, |most| most + 1));
    /// assert_eq!(height, 3);
    /// # Ok::<(), forkline::Error>(())
    /// ```
    pub fn fold<T>(self, mut action: impl FnMut(TreeNode<'t>, Vec<T>) -> T) -> T {
        let Ok(value) = self
            .try_fold(|node, children| Ok::<_, std::convert::Infallible>(action(node, children)));
        value
    }

    /// As [`fold`](Self::fold), but stops at the action's first error.
    pub fn try_fold<T, E>(
        self,
        mut action: impl FnMut(TreeNode<'t>, Vec<T>) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut values = Vec::new();
        for visit in self.walk() {
            if let Visit::Leave(node) = visit {
                let children = values
                    .drain(values.len() - node.children().len()..)
                    .collect();
                values.push(action(node, children)?);
            }
        }
        Ok(values.pop().expect("the walk leaves its first node last"))
    }

    /// A cursor that starts here, and stays at or below this node.
    pub fn cursor(self) -> TreeCursor<'t> {
        TreeCursor {
            node: self,
            depth: 0,
        }
    }
}

/// A place in a tree that moves a step at a time. A move that is not possible returns `false`.
///
/// ```
/// # use forkline::{Grammar, Parser};
/// let parser = Parser::new(&Grammar::read("S -> ( S ) | x")?)?;
/// let tree = parser.parse("((x))")?.tree()?;
/// let mut cursor = tree.root().cursor();
/// while cursor.goto_child_at(2) {}
/// assert_eq!((cursor.node().text(), cursor.depth()), ("x", 3));
/// # Ok::<(), forkline::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct TreeCursor<'t> {
    node: TreeNode<'t>,
    depth: usize,
}

impl<'t> TreeCursor<'t> {
    /// The node that it is at.
    pub fn node(&self) -> TreeNode<'t> {
        self.node
    }

    /// How far it is below where it started.
    pub fn depth(&self) -> usize {
        self.depth
    }

    fn goto(&mut self, node: Option<TreeNode<'t>>, depth: usize) -> bool {
        if let Some(node) = node {
            *self = Self { node, depth };
        }
        node.is_some()
    }

    /// Moves down to the first child.
    pub fn goto_first_child(&mut self) -> bool {
        self.goto(self.node.child(0), self.depth + 1)
    }

    /// Moves down to the child that covers the byte at `offset`.
    pub fn goto_child_at(&mut self, offset: usize) -> bool {
        let covers = |child: &TreeNode| child.span().range().contains(&offset);
        self.goto(self.node.children().find(covers), self.depth + 1)
    }

    /// Moves right.
    pub fn goto_next_sibling(&mut self) -> bool {
        self.depth > 0 && self.goto(self.node.next_sibling(), self.depth)
    }

    /// Moves left.
    pub fn goto_previous_sibling(&mut self) -> bool {
        self.depth > 0 && self.goto(self.node.previous_sibling(), self.depth)
    }

    /// Moves up.
    pub fn goto_parent(&mut self) -> bool {
        self.depth > 0 && self.goto(self.node.parent(), self.depth - 1)
    }
}
