//! Tests that run the binary as a user would.

mod antlr;
mod cases;
mod check;
mod completions;
mod corpus;
mod diagnosis;
mod encodings;
mod leaves;
mod like;
mod listing;
mod manual;
mod messages;
mod parse;
mod pictures;
mod placeholders;
mod settled;
mod support;
mod table;
mod trace;
mod types;
mod watch;
