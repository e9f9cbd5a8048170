//! The derivations of an [`OwnedForest`]. All of this is outside the compatibility promise.

use self_cell::self_cell;

use super::{OwnedForest, OwnedTree, Owner};
use crate::{Derivation, Error, ForestNodeId, Natural, TreeOptions};

self_cell!(
    struct DerivationCell {
        owner: Owner,
        #[covariant]
        dependent: Derivation,
    }
);

/// A [`Derivation`] that owns its parser and its text. This is outside the compatibility promise.
#[doc(hidden)]
pub struct OwnedDerivation(DerivationCell);

impl OwnedDerivation {
    fn new(owner: Owner, derivation: Derivation<'_>) -> Self {
        Self(DerivationCell::new(owner, |owner| Derivation {
            input: owner.input(derivation.input.locations),
            steps: derivation.steps,
            offset: derivation.offset,
            is_whole: derivation.is_whole,
            max_expansion: derivation.max_expansion,
        }))
    }

    pub fn derivation(&self) -> &Derivation<'_> {
        self.0.borrow_dependent()
    }

    /// As [`Derivation::tree_with`].
    pub fn tree_with(&self, options: &TreeOptions) -> Result<OwnedTree, Error> {
        let tree = self.derivation().tree_with(options)?;
        Ok(OwnedTree::new(self.0.borrow_owner().clone(), tree))
    }
}

type Sequence<'f> = Box<dyn Iterator<Item = Result<OwnedDerivation, Error>> + Send + 'f>;

self_cell!(
    struct SequenceCell {
        owner: OwnedForest,
        #[not_covariant]
        dependent: Sequence,
    }
);

/// A lazy sequence of derivations that owns their forest. This is outside the compatibility promise.
#[doc(hidden)]
pub struct OwnedDerivations(SequenceCell);

impl Iterator for OwnedDerivations {
    type Item = Result<OwnedDerivation, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.with_dependent_mut(|_, sequence| sequence.next())
    }
}

#[doc(hidden)]
impl OwnedForest {
    /// As [`Forest::derivations`](crate::Forest::derivations).
    pub fn derivations(&self) -> OwnedDerivations {
        let cell = SequenceCell::new(self.clone(), |it| it.owning(it.listing().iter()));
        OwnedDerivations(cell)
    }

    /// As [`Listing::nth`](crate::Listing::nth).
    pub fn nth(&self, index: &Natural) -> Result<Option<OwnedDerivation>, Error> {
        let found = self.listing().nth(index)?;
        Ok(found.map(|it| OwnedDerivation::new(self.owner(), it)))
    }

    /// As [`Listing::samples`](crate::Listing::samples).
    pub fn samples(&self, seed: u64) -> Result<OwnedDerivations, Error> {
        SequenceCell::try_new(
            self.clone(),
            |it| Ok(it.owning(it.listing().samples(seed)?)),
        )
        .map(OwnedDerivations)
    }

    /// As [`Forest::best`](crate::Forest::best).
    pub fn best(&self) -> Result<OwnedDerivations, Error> {
        SequenceCell::try_new(self.clone(), |it| Ok(it.owning(it.forest().best()?)))
            .map(OwnedDerivations)
    }

    /// A [sample](crate::Alternative::derivation) of each alternative of a node of this forest.
    pub fn readings(&self, node: ForestNodeId) -> OwnedDerivations {
        OwnedDerivations(SequenceCell::new(self.clone(), |it| {
            let alternatives = it.forest().node(node).alternatives();
            it.owning(alternatives.map(|one| one.derivation()))
        }))
    }

    fn owning<'f>(
        &'f self,
        derivations: impl Iterator<Item = Result<Derivation<'f>, Error>> + Send + 'f,
    ) -> Sequence<'f> {
        Box::new(derivations.map(|found| Ok(OwnedDerivation::new(self.owner(), found?))))
    }
}
