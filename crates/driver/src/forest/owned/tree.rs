//! The trees of an [`OwnedForest`](super::OwnedForest).

use std::fmt;

use self_cell::self_cell;

use super::Owner;
use crate::Tree;

self_cell!(
    struct TreeCell {
        owner: Owner,
        #[covariant]
        dependent: Tree,
    }
);

/// A [`Tree`] that owns its parser and its text, and so has no lifetime. It does not keep its forest.
pub struct OwnedTree(TreeCell);

impl OwnedTree {
    pub(super) fn new(owner: Owner, tree: Tree<'_>) -> Self {
        Self(TreeCell::new(owner, |owner| {
            let locations = tree.input.locations.clone();
            tree.with_input(owner.input(locations))
        }))
    }

    /// The tree, for all that can be read from one.
    #[inline]
    pub fn tree(&self) -> &Tree<'_> {
        self.0.borrow_dependent()
    }
}

impl fmt::Debug for OwnedTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tree().fmt(f)
    }
}
