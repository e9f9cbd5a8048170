//! Tests that run the binary as a user would.

mod completions;
mod support;
