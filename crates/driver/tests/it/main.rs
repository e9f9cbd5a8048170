//! Tests of the library through its public interface.

mod forest_properties;
mod parse_properties;
mod support;
mod work;
