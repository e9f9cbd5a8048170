//! One cell of the DFA cache, packed into 32 bits.

use forkline_table::TerminalId;

/// The entries in a row: one for each byte.
pub(super) const ROW: usize = 256;

/// What the scan does on one byte: go to another row, or stop.
///
/// | kind | bit 31 | middle bits | low bits |
/// | --- | --- | --- | --- |
/// | transition | 1 | the row's offset | 8: the row's self-loop, counted from 1, or 0 |
/// | stop | 0 | the token's terminal | 3: `SKIP`, `TOKEN`, `CONSUMES` |
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::scanner) struct Entry(pub(in crate::scanner) u32);

impl Entry {
    pub(super) const NOT_BUILT: Self = Self(0);
    /// A stop that leaves the choice of a token to the slow path.
    pub(in crate::scanner) const UNDECIDED: Self = Self(1 << Self::TERMINAL_SHIFT);

    const TRANSITION: u32 = 1 << 31;
    pub(super) const SELF_LOOP: u32 = 0xff;

    /// The byte is the last of the match, and not the first after it.
    pub(in crate::scanner) const CONSUMES: u32 = 1;
    pub(super) const TOKEN: u32 = 2;
    /// The match is ignored text.
    pub(in crate::scanner) const SKIP: u32 = 4;
    const TERMINAL_SHIFT: u32 = 3;

    /// A transition to the row at this offset.
    pub(super) fn transition(row: usize) -> Self {
        debug_assert!(row.is_multiple_of(ROW) && row < Self::TRANSITION as usize);
        Self(Self::TRANSITION | row as u32)
    }

    /// A stop with a token that ends before the byte.
    pub(in crate::scanner) fn token(terminal: TerminalId) -> Self {
        Self((terminal.index() as u32) << Self::TERMINAL_SHIFT | Self::TOKEN)
    }

    #[inline(always)]
    pub(super) fn is_transition(self) -> bool {
        self.0 & Self::TRANSITION != 0
    }

    #[inline(always)]
    pub(super) fn is_token(self) -> bool {
        self.0 & (Self::TRANSITION | Self::TOKEN) == Self::TOKEN
    }

    #[inline(always)]
    pub(super) fn row(self) -> usize {
        (self.0 & !(Self::TRANSITION | Self::SELF_LOOP)) as usize
    }

    #[inline(always)]
    pub(super) fn terminal(self) -> TerminalId {
        TerminalId::new((self.0 >> Self::TERMINAL_SHIFT) as usize)
    }
}
