//! Which derivations are to be kept?
//!
//! A forest never changes, so each selection makes a copy with fewer packed nodes: [`filter`] by
//! asking the caller, [`priority`] by the grammar's rule priorities, [`grouping`] by the precedence of
//! its operators, [`joints`] by the gaps between children, and [`least`] by ANTLR's order. None works on
//! loops, so that every node can be decided after its children.

mod filter;
mod grouping;
mod joints;
mod least;
mod priority;

pub(crate) use grouping::is_grouped;
pub(crate) use joints::Joint;
pub(crate) use least::{Least, Part, Relation};
