//! Tests of the library through its public interface.

mod choosing;
mod counting;
mod forest_properties;
mod parse_properties;
mod push;
mod recovery;
mod scanning;
mod support;
mod tracing;
mod trees;
mod work;
