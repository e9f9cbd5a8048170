//! The views of the grammars in `../grammars`. A test holds them to what `forkline types` writes.

pub(super) mod names;
pub(super) mod script;
pub(super) mod sums;
pub(super) mod table;
pub(super) mod tag;

pub(super) mod templates {
    include!("templates.rs");
}
