//! The integration tests of the crate, as one binary.

mod reading;
mod tables;
