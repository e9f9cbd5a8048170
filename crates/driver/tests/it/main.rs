//! Tests of the library through its public interface.

mod agreement;
mod ambiguity;
mod choosing;
mod counting;
mod dense;
mod forest_properties;
mod fuzzed;
mod generate;
mod interface;
mod keywords;
mod like;
mod listing;
mod notations;
mod parse_properties;
mod placeholders;
mod push;
mod recovery;
mod scanning;
mod settled;
mod shaping;
mod skipping;
mod speculation;
mod support;
mod tracing;
mod trees;
mod work;
