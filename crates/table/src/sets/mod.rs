//! Sets of ids, stored once each, and the solver that spreads them over a graph.

mod bits;
mod budget;
mod digraph;
mod interner;
mod pool;

pub(crate) use bits::Bits;
pub use bits::{Block, ones, push_member};
pub(crate) use budget::{Budget, bytes_of};
pub(crate) use digraph::Digraph;
pub(crate) use interner::Interner;
pub(crate) use pool::{Accumulator, SetId, SetPool};
