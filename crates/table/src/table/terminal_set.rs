//! Sets of terminals, as tables hand them out.

use std::fmt;

use crate::TerminalId;
use crate::sets::{Accumulator, Bits, Block, push_member};

/// A set of terminals.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct TerminalSet(Box<[Block]>);

impl TerminalSet {
    pub(super) fn new(bits: Bits<'_>) -> Self {
        Self(bits.0.into())
    }

    pub(super) fn take(union: &mut Accumulator) -> Self {
        let mut blocks = Vec::new();
        union.drain_into(&mut blocks);
        Self(blocks.into())
    }

    #[inline]
    pub(super) fn bits(&self) -> Bits<'_> {
        Bits(&self.0)
    }

    /// Whether it holds the terminal.
    #[inline]
    pub fn contains(&self, terminal: TerminalId) -> bool {
        self.bits().contains(terminal.index())
    }

    /// Its terminals, ascending.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = TerminalId> + Clone + '_ {
        self.bits().iter().map(TerminalId::new)
    }

    /// How many terminals it holds.
    #[inline]
    pub fn len(&self) -> usize {
        self.bits().len()
    }

    /// Whether it holds none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl FromIterator<TerminalId> for TerminalSet {
    fn from_iter<I: IntoIterator<Item = TerminalId>>(terminals: I) -> Self {
        let mut terminals: Vec<TerminalId> = terminals.into_iter().collect();
        terminals.sort_unstable();
        let mut blocks = Vec::new();
        for terminal in terminals {
            push_member(&mut blocks, terminal.index());
        }
        Self(blocks.into())
    }
}

impl fmt::Debug for TerminalSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.bits().iter()).finish()
    }
}
