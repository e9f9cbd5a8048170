//! A rule's body: a regular expression over children.

use crate::Symbol;

/// One child of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Child {
    pub(crate) symbol: Symbol,
    /// Whether shaped trees leave it out.
    pub(crate) dropped: bool,
}

impl Child {
    pub(crate) fn kept(symbol: impl Into<Symbol>) -> Self {
        Self {
            symbol: symbol.into(),
            dropped: false,
        }
    }
}

/// How often something repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Count {
    pub(crate) min: u64,
    pub(crate) max: Option<u64>,
}

impl Count {
    pub(crate) const OPTIONAL: Self = Self::between(0, 1);
    pub(crate) const STAR: Self = Self { min: 0, max: None };
    pub(crate) const PLUS: Self = Self { min: 1, max: None };

    pub(crate) const fn between(min: u64, max: u64) -> Self {
        Self {
            min,
            max: Some(max),
        }
    }

    /// Whether it is too large to be written out copy by copy.
    pub(super) fn is_long(self) -> bool {
        self.max.is_none_or(|max| max > 16)
    }
}

/// A regular expression. The readers bound its depth, so functions may recurse on it.
#[derive(Clone, Debug)]
pub(crate) enum Expr {
    Child(Child),
    Sequence(Vec<Expr>),
    /// Has at least one branch.
    Choice(Vec<Expr>),
    /// Made by [`Expr::repeated`].
    Repeat(Box<Expr>, Count),
}

impl Expr {
    pub(crate) const EMPTY: Self = Self::Sequence(Vec::new());

    pub(crate) fn sequence(parts: Vec<Self>) -> Self {
        <[Self; 1]>::try_from(parts).map_or_else(Self::Sequence, |[only]| only)
    }

    pub(crate) fn choice(branches: Vec<Self>) -> Self {
        <[Self; 1]>::try_from(branches).map_or_else(Self::Choice, |[only]| only)
    }

    /// This expression `count` times. Repetitions of repetitions merge where they can.
    pub(crate) fn repeated(self, count: Count) -> Self {
        match self {
            _ if count.max == Some(0) => Self::EMPTY,
            _ if count.max == Some(1) && (count.min == 1 || self.is_nullable()) => self,
            Self::Repeat(body, inner) if inner.min <= 1 => {
                // No input is long enough to tell a saturated product from the true one.
                let max = inner.max.zip(count.max).map(|(a, b)| a.saturating_mul(b));
                let min = inner.min * count.min;
                Self::Repeat(body, Count { min, max })
            }
            _ => Self::Repeat(Box::new(self), count),
        }
    }

    pub(super) fn is_nullable(&self) -> bool {
        match self {
            Self::Child(_) => false,
            Self::Sequence(parts) => parts.iter().all(Self::is_nullable),
            Self::Choice(branches) => branches.iter().any(Self::is_nullable),
            Self::Repeat(body, count) => count.min == 0 || body.is_nullable(),
        }
    }

    pub(super) fn has_long_repetition(&self) -> bool {
        match self {
            Self::Child(_) => false,
            Self::Sequence(parts) | Self::Choice(parts) => {
                parts.iter().any(Self::has_long_repetition)
            }
            Self::Repeat(body, count) => count.is_long() || body.has_long_repetition(),
        }
    }
}
