//! How do a forest and its trees outlive the scope that holds their parser and text?
//!
//! Each owned type is a cell of an owner and the usual type, which borrows from it. Derivations and trees
//! own only the parser and the text, so that they do not keep a large forest in memory.

mod derivations;
mod tree;

use std::fmt;
use std::sync::Arc;

use self_cell::self_cell;

use super::input::{Input, LocationIndex};
use super::{Forest, Listing, TreeOptions};
use crate::{Error, Parser};
pub use derivations::{OwnedDerivation, OwnedDerivations};
pub use tree::OwnedTree;

/// What forests, derivations and trees borrow. The text is dropped last, so a caller whose text shares the
/// parser decides how that is dropped.
#[derive(Clone)]
struct Owner {
    parser: Arc<Parser>,
    text: Arc<dyn AsRef<str> + Send + Sync>,
}

impl Owner {
    fn text(&self) -> &str {
        (*self.text).as_ref()
    }

    fn input(&self, locations: Arc<LocationIndex>) -> Input<'_> {
        Input {
            grammar: self.parser.grammar(),
            text: Some(self.text()),
            locations,
            parser: Some(&self.parser),
        }
    }
}

self_cell!(
    struct ForestCell {
        owner: Owner,
        #[covariant]
        dependent: Forest,
    }
);

type ListingOf<'f> = Listing<'f, 'f>;

self_cell!(
    struct ListingCell {
        owner: ForestCell,
        #[covariant]
        dependent: ListingOf,
    }
);

/// A [`Forest`] that owns its parser and its text, and so has no lifetime. Clones share it.
///
/// ```
/// use std::sync::Arc;
/// use forkline::{Error, Grammar, OwnedForest, Parser};
///
/// fn sum(terms: usize) -> Result<OwnedForest, Error> {
///     let parser = Parser::new(&Grammar::read("E -> E + E | n")?)?;
///     OwnedForest::parse(Arc::new(parser), vec!["n"; terms].join("+"))
/// }
///
/// assert_eq!(sum(4)?.forest().count()?, 5);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct OwnedForest(Arc<ListingCell>);

impl OwnedForest {
    /// As [`Parser::parse`].
    pub fn parse(
        parser: Arc<Parser>,
        text: impl AsRef<str> + Send + Sync + 'static,
    ) -> Result<Self, Error> {
        Self::new(parser, Arc::new(text), Parser::parse)
    }

    /// The forest that `parse` makes, which must be of this parser and text. This is outside the
    /// compatibility promise.
    #[doc(hidden)]
    pub fn new(
        parser: Arc<Parser>,
        text: Arc<dyn AsRef<str> + Send + Sync>,
        parse: impl for<'a> FnOnce(&'a Parser, &'a str) -> Result<Forest<'a>, Error>,
    ) -> Result<Self, Error> {
        let cell = ForestCell::try_new(Owner { parser, text }, |it| parse(&it.parser, it.text()))?;
        let cell = ListingCell::new(cell, |it| it.borrow_dependent().listing());
        Ok(Self(Arc::new(cell)))
    }

    /// The forest, for all that can be read from one.
    pub fn forest(&self) -> &Forest<'_> {
        self.0.borrow_owner().borrow_dependent()
    }

    /// As [`Forest::tree_with`].
    pub fn tree_with(&self, options: &TreeOptions) -> Result<OwnedTree, Error> {
        let tree = self.forest().tree_with(options)?;
        Ok(OwnedTree::new(self.owner(), tree))
    }

    /// One listing for all callers, so that the derivations are numbered once. This is outside the
    /// compatibility promise.
    #[doc(hidden)]
    pub fn listing(&self) -> &Listing<'_, '_> {
        self.0.borrow_dependent()
    }

    /// As [`Forest::prioritized`]. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn prioritized(&self) -> Result<Self, Error> {
        self.own_copy(self.forest().prioritized()?)
    }

    /// As [`Forest::without_loops`]. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn without_loops(&self, unroll: u32) -> Result<Self, Error> {
        self.own_copy(self.forest().without_loops(unroll)?)
    }

    /// Owns a copy that was made from this forest, without keeping this one.
    fn own_copy(&self, mut copy: Forest<'_>) -> Result<Self, Error> {
        let (Owner { parser, text }, sppf) = (self.owner(), std::mem::take(&mut *copy.sppf));
        Self::new(parser, text, |parser, text| {
            let stats = copy.stats.clone();
            Ok(Forest::new(
                parser,
                Some(text),
                sppf,
                stats,
                copy.limits,
                None,
            ))
        })
    }

    fn owner(&self) -> Owner {
        self.0.borrow_owner().borrow_owner().clone()
    }
}

impl fmt::Debug for OwnedForest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.forest().fmt(f)
    }
}
