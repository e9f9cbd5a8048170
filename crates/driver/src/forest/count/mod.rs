//! How many derivations are there?
//!
//! A node's count is the sum, over its packed nodes, of the product of the children's counts. One
//! pass over the choice graph, children first, finds them all. The same counts lead back from a
//! number to the derivation that has it. Where the forest is dense, they are found in
//! [`modular`] arithmetic.

mod counts;
mod modular;
mod natural;
mod paths;

use std::fmt;

use super::Forest;
use crate::Error;
pub(super) use counts::{Counts, Keep};
pub use natural::Natural;

impl Forest<'_> {
    /// The exact number of derivations, in time linear in the number of alternatives.
    ///
    /// # Errors
    ///
    /// [`Limit::Expansion`](crate::Limit::Expansion) if the number itself is too long: forty rules
    /// such as `A → B B` over an ambiguous empty word ask for 2^40 bits.
    pub fn count(&self) -> Result<Count, Error> {
        let count = || {
            if let Some(trellis) = self.sppf.trellis() {
                return Ok(Some(paths::count(trellis)));
            } else if !self.sppf.has_choices() {
                return Ok(Some(Natural::ONE));
            } else if !self.graph().loops.is_empty() {
                return Ok(None);
            }
            let counts = Counts::new(&self.sppf, self.graph(), Keep::Total, self.budget())?;
            Ok(Some(counts.total().clone()))
        };
        Ok(self.count.get_or_init(|| count().map(Count)).clone()?)
    }

    /// Whether there is more than one derivation. This does not count them.
    pub fn is_ambiguous(&self) -> bool {
        if let Some(trellis) = self.sppf.trellis() {
            return trellis.is_ambiguous();
        }
        let has_choice = |&vertex| self.graph().packed(&self.sppf, vertex).len() > 1;
        self.sppf.has_choices() && self.graph().order.iter().any(has_choice)
    }
}

/// How many derivations a forest holds. It displays as digits, or as `infinite`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Count(pub(super) Option<Natural>);

impl Count {
    /// Whether the forest has a [loop](crate::Forest::loops).
    pub fn is_infinite(&self) -> bool {
        self.0.is_none()
    }

    /// The exact number, unless it is infinite.
    pub fn finite(&self) -> Option<&Natural> {
        self.0.as_ref()
    }
}

impl PartialEq<u64> for Count {
    fn eq(&self, other: &u64) -> bool {
        self.finite().is_some_and(|count| count == other)
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(count) => count.fmt(f),
            None => f.pad("infinite"),
        }
    }
}
