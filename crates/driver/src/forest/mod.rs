//! The shared packed forest, and all that is read from it.

pub(crate) mod store;
