//! From text to terminals.
