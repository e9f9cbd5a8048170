//! What the crate `forkline` shares with this one.
//!
//! Nothing here is covered by the compatibility promise: any release may change or remove it.

pub use crate::grammar::{
    Effect, LexerAlternative, LexerAtom, LexerRules, ModeChange, Operator, Product, Regular,
    Repetition,
};
pub use crate::notation::{Import, LarkOptions, PriorityMode, RegexOptions};
pub use crate::sets::{Block, ones, push_member};
pub use crate::word_boundary::{WORD_CHARACTER, with_plain_boundaries};
