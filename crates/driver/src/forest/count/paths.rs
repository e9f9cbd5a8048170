//! The number of paths through a trellis: the product of the numbers for its ambiguous stretches.

use super::Natural;
use crate::forest::trellis::{Columns, Trellis};

pub(super) fn count(trellis: &Trellis<'_>) -> Natural {
    if !trellis.is_ambiguous() {
        return Natural::ONE;
    }
    let (moves, mut columns) = (trellis.moves.read(), Columns::new());
    let add = |source: &Natural, _, others: Option<Natural>| match others {
        Some(others) => others.plus(source),
        None => source.clone(),
    };
    let stretches = trellis.ambiguous_stretches();
    let factors = stretches.map(|stretch| columns.forward(&moves, stretch, Natural::ONE, add));
    Natural::product(&Vec::from_iter(factors), &|factor| factor)
}
