//! Tests that run the binary as a user would.

mod check;
mod completions;
mod diagnosis;
mod pictures;
mod support;
mod table;
mod trace;
