//! Which two nodes over one stretch of input make a loop.

use forkline_table::{NonterminalId, StateId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Repeat {
    /// Any two of one nonterminal.
    Nonterminal,
    /// Only two that also stand on one state. Precedence can allow a repeat once and forbid it in
    /// the state that follows, or allow no tree without one; such trees are listed.
    NonterminalAndState,
}

/// Equal for two nodes that make a loop.
pub(super) type Likeness = (NonterminalId, Option<StateId>);

impl Repeat {
    pub(super) fn likeness(self, nonterminal: NonterminalId, below: StateId) -> Likeness {
        let state = (self == Self::NonterminalAndState).then_some(below);
        (nonterminal, state)
    }
}
