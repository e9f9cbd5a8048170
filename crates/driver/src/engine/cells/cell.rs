//! One cell of the ACTION table in 32 bits.

use forkline_table::{RuleId, StateId};

/// A shift, a reduction, or a conflict.
///
/// ```text
/// shift      1 | chain: 12    | state: 19
/// reduction  0 | rule: 23     | length: 8
/// conflict   0 | number: 23   | 0xFF
/// ```
///
/// The tests below are made in this order: [`shifts`](Self::shifts) first, since the others look only
/// at the low byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) struct Cell(pub(super) u32);

impl Cell {
    /// Zero, so that a new matrix needs no filling. No cell reduces by rule 0, which accepts.
    pub(in crate::engine) const ERROR: Self = Self(0);
    pub(in crate::engine) const ACCEPT: Self = Self(Self::NO_LENGTH);
    /// The actions do not fit a cell or may loop, so the general path must read them from the table.
    pub(super) const ASK_TABLE: Self = Self(1 << 8 | Self::NO_LENGTH);
    pub(super) const STATES: usize = 1 << 19;
    pub(super) const CHAINS: usize = 1 << 12;
    const SHIFT: u32 = 1 << 31;
    const NO_LENGTH: u32 = 0xFF;
    const NUMBERS: usize = 1 << 23;
    /// `ACCEPT` and `ASK_TABLE` have the numbers below this.
    const FIRST_CONFLICT: usize = 2;

    pub(in crate::engine) fn shifting(state: StateId, chain: usize) -> Self {
        Self(Self::SHIFT | (chain * Self::STATES + state.index()) as u32)
    }

    pub(super) fn reducing(rule: RuleId, length: u32) -> Self {
        if length < Self::NO_LENGTH && rule.index() < Self::NUMBERS {
            Self((rule.index() as u32) << 8 | length)
        } else {
            Self::ASK_TABLE
        }
    }

    /// The cell for the conflict with this index, if the index fits.
    pub(super) fn conflicting(index: usize) -> Option<Self> {
        let number = index + Self::FIRST_CONFLICT;
        (number < Self::NUMBERS).then_some(Self((number as u32) << 8 | Self::NO_LENGTH))
    }

    #[inline(always)]
    pub(in crate::engine) fn shifts(self) -> bool {
        self.0 >= Self::SHIFT
    }

    /// A shift's chain and state, as one number.
    #[inline(always)]
    pub(super) fn shift_payload(self) -> usize {
        (self.0 & !Self::SHIFT) as usize
    }

    /// The length of the rule, if the cell reduces; 0 for `ERROR`.
    #[inline(always)]
    pub(in crate::engine) fn length(self) -> usize {
        debug_assert!(self.reduces() || self == Self::ERROR);
        (self.0 & Self::NO_LENGTH) as usize
    }

    /// The length of the rule, if the cell reduces by one that is not empty.
    #[inline(always)]
    pub(in crate::engine) fn pops(self) -> Option<usize> {
        debug_assert!(!self.shifts());
        let length = self.0 & Self::NO_LENGTH;
        (1..Self::NO_LENGTH)
            .contains(&length)
            .then_some(length as usize)
    }

    #[inline(always)]
    pub(in crate::engine) fn reduces(self) -> bool {
        debug_assert!(!self.shifts());
        self != Self::ERROR && self.0 & Self::NO_LENGTH != Self::NO_LENGTH
    }

    #[inline(always)]
    pub(in crate::engine) fn rule(self) -> RuleId {
        debug_assert!(self.reduces());
        RuleId::new((self.0 >> 8) as usize)
    }

    #[inline(always)]
    pub(in crate::engine) fn is_conflict(self) -> bool {
        self.0 & (Self::SHIFT | Self::NO_LENGTH) == Self::NO_LENGTH && self.0 > Self::ASK_TABLE.0
    }

    /// A conflict's index. `ERROR`, `ACCEPT` and `ASK_TABLE` give one that is out of any range.
    #[inline(always)]
    pub(super) fn conflict(self) -> usize {
        debug_assert!(!self.shifts() && !self.reduces());
        ((self.0 >> 8) as usize).wrapping_sub(Self::FIRST_CONFLICT)
    }
}
