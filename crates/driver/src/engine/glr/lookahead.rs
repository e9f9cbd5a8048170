//! The tokens that a pass of the reducer is for, and the nodes that can take them.

use forkline_table::{Action, TerminalId};

use crate::engine::gss::VertexId;

/// The terminals that a pass reduces for.
#[derive(Clone, Copy, Debug)]
pub(super) enum Lookahead<'a> {
    One(TerminalId),
    Several(&'a [TerminalId]),
    Any,
}

impl Lookahead<'_> {
    #[inline(always)]
    pub(super) fn terminals(&self) -> Option<&[TerminalId]> {
        match self {
            Self::One(terminal) => Some(std::slice::from_ref(terminal)),
            Self::Several(terminals) => Some(terminals),
            Self::Any => None,
        }
    }
}

/// A node's way out of the level, once the reductions are done: a shift, or accepting.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exit {
    pub(super) from: VertexId,
    pub(super) terminal: TerminalId,
    pub(super) action: Action,
}
