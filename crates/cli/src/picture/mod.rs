//! Pictures of the automaton, the stack graph, the branches of a trace, the forest and a tree.
//!
//! Each subject becomes a [`Graph`], which is written as DOT, or laid out and written as SVG.

mod automaton;
mod branches;
mod dot;
mod forest;
mod geometry;
mod graph;
mod layered;
mod markup;
mod shapes;
mod stack;
mod svg;
mod tidy;
mod tree;

pub(crate) use automaton::{AutomatonView, automaton};
pub(crate) use branches::branches;
pub(crate) use dot::Dot;
pub(crate) use forest::forest;
pub(crate) use graph::{Graph, TooLarge};
pub(crate) use markup::Markup;
pub(crate) use stack::stack;
pub(crate) use svg::Svg;
pub(crate) use tree::tree;

/// Past this many nodes a picture is a tangle that nobody can read.
pub(crate) const MAX_NODES: usize = 400;
/// A tree stays readable for longer, since its edges never cross.
pub(crate) const MAX_TREE_NODES: usize = 5_000;
/// The columns of a token's text that a picture shows.
const TOKEN_COLUMNS: usize = 24;
