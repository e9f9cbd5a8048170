//! Typed views of trees: a Rust type for each rule, with a method for each part of its body.
//!
//! `forkline types GRAMMAR -o ast.rs` writes the views of a grammar. With the feature `types`, a
//! `Generator` does the same from a build script. The manual's page `types.md` says which types and
//! methods a grammar gives.
//!
//! This module is what those files run on:
//!
//! | type | is |
//! | --- | --- |
//! | [`Source`] | the grammar that the views were made from, and its parser |
//! | [`Tree`] | a tree that has been checked against that grammar, so that no accessor can fail |
//! | [`View`] | what every generated type can do: give its text, its span and its [`Node`] |
//! | [`Token`] | the view of a token |
//! | [`Iter`] | the views in a repetition |

// Generated files name rules by their numbers, and children by their positions in the rules' bodies.
// Users commit those files, so both numberings and the fingerprint must never change.

mod fingerprint;
#[cfg(feature = "types")]
mod generator;
mod node;
mod select;
mod source;
mod tree;

#[cfg(feature = "types")]
pub use generator::Generator;
pub use node::{Node, Token, View};
pub use select::Iter;
pub use source::{Setting, Source};
pub use tree::Tree;
