//! Tests of the library through its public interface.

mod forest_properties;
mod parse_properties;
mod scanning;
mod support;
mod work;
