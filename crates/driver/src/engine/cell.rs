//! One ACTION cell in 32 bits, and the two forms of table that the deterministic path can read.

use forkline_table::{RuleId, StateId, TerminalId};

use crate::forest::sppf::Entry;

/// A shift, a reduction, the number of a fork, or a word to ask the table itself.
///
/// ```text
/// 1 | fold: 12 | state: 19        0 | rule: 23 | length: 8        0 | fork: 23 | 0xFF
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cell(pub(super) u32);

impl Cell {
    pub(super) const ERROR: Self = Self(0);
    pub(super) const ACCEPT: Self = Self(Self::SPECIAL);
    pub(super) const ASK: Self = Self(1 << 8 | Self::SPECIAL);
    pub(super) const STATES: usize = 1 << 19;
    pub(super) const FOLDS: usize = 1 << 12;
    const SHIFT: u32 = 1 << 31;
    const SPECIAL: u32 = 0xFF;
    const NUMBERS: usize = 1 << 23;
    const FIRST_FORK: usize = 2;

    pub(super) fn shifting(state: StateId, fold: usize) -> Self {
        Self(Self::SHIFT | (fold * Self::STATES + state.index()) as u32)
    }

    pub(super) fn reducing(rule: RuleId, length: u32) -> Self {
        let fits = length < Self::SPECIAL && rule.index() < Self::NUMBERS;
        if fits {
            Self((rule.index() as u32) << 8 | length)
        } else {
            Self::ASK
        }
    }

    pub(super) fn forking(fork: usize) -> Option<Self> {
        let number = fork + Self::FIRST_FORK;
        (number < Self::NUMBERS).then_some(Self((number as u32) << 8 | Self::SPECIAL))
    }

    #[inline(always)]
    pub(super) fn shifts(self) -> bool {
        self.0 >= Self::SHIFT
    }

    /// All that a shift holds, as one number.
    #[inline(always)]
    pub(super) fn shift_payload(self) -> usize {
        (self.0 & !Self::SHIFT) as usize
    }

    /// How many symbols it pops, given that it is no shift, if it reduces by a rule that has some.
    #[inline(always)]
    pub(super) fn pops(self) -> Option<usize> {
        let length = self.0 & Self::SPECIAL;
        (length.wrapping_sub(1) < Self::SPECIAL - 1).then_some(length as usize)
    }

    /// Whether it reduces, given that it is no shift.
    #[inline(always)]
    pub(super) fn reduces(self) -> bool {
        self != Self::ERROR && self.0 & Self::SPECIAL != Self::SPECIAL
    }

    #[inline(always)]
    pub(super) fn rule(self) -> RuleId {
        RuleId::new((self.0 >> 8) as usize)
    }

    #[inline(always)]
    pub(super) fn is_fork(self) -> bool {
        self.is_special() && self.0 > Self::ASK.0
    }

    /// Whether it is no shift, reduction or error.
    #[inline(always)]
    pub(super) fn is_special(self) -> bool {
        self.0 & (Self::SHIFT | Self::SPECIAL) == Self::SPECIAL
    }

    /// Its fork, given that it is no shift, reduction or error; out of any range if it has none.
    #[inline(always)]
    pub(super) fn fork(self) -> usize {
        ((self.0 >> 8) as usize).wrapping_sub(Self::FIRST_FORK)
    }
}

/// The unit reductions that must follow a shift whatever comes next, such as `F → n` and `T → F`.
/// The deterministic path takes them with the shift, at no cost in branches or waiting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Fold {
    pub(super) entries: [Entry; 2],
    pub(super) count: Count,
    /// The state after the shift alone, unless there are none.
    pub(super) shifted: StateId,
}

/// How many reductions a fold has. As a type of its own, it needs no check against the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Count {
    None,
    One,
    Two,
}

impl Fold {
    pub(super) const NONE: Self = Self {
        entries: [Entry::BLANK; 2],
        count: Count::None,
        shifted: StateId::START,
    };
}

/// ACTION and GOTO for the deterministic path, which is compiled once for each form.
pub(super) trait Cells<'a>: Copy {
    type Column: Copy;

    fn column(self, terminal: TerminalId) -> Self::Column;
    fn action(self, column: Self::Column, state: StateId) -> Cell;
    /// The state after a shift and its fold.
    fn landing(self, shift: Cell) -> (StateId, &'a Fold);
    /// The state after reducing by `rule` down to `state`.
    fn goto(self, state: StateId, rule: RuleId) -> StateId;
}
