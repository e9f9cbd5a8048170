//! Finding ambiguities and explaining conflicts.
