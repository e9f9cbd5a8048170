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

    /// One count after another. No input is long enough to tell a saturated count from the true one.
    fn plus(self, other: Self) -> Self {
        Self {
            min: self.min.saturating_add(other.min),
            max: self.max.zip(other.max).map(|(a, b)| a.saturating_add(b)),
        }
    }

    /// This count, `times` times; `None` if the totals have gaps, as 0, 2 and 4 do.
    fn times(self, times: Self) -> Option<Self> {
        let product = Self {
            min: self.min.saturating_mul(times.min),
            max: self.max.zip(times.max).map(|(a, b)| a.saturating_mul(b)),
        };
        // The gap after the fewest copies is the widest.
        let most_of_fewest = self.max.unwrap_or(u64::MAX).saturating_mul(times.min);
        let fewest_of_next = product.min.saturating_add(self.min);
        (times.is_fixed() || fewest_of_next <= most_of_fewest.saturating_add(1)).then_some(product)
    }

    fn is_fixed(self) -> bool {
        self.max == Some(self.min)
    }

    /// Whether it is too large to be written out copy by copy.
    pub(super) fn is_long(self) -> bool {
        self.max.is_none_or(|max| max > 16)
    }
}

/// A regular expression. The readers bound its depth, so functions may recurse on it.
#[derive(Clone, Debug, PartialEq)]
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

    /// Neighbours that could share out the same copies, as in `t* t*`, merge.
    pub(crate) fn sequence(mut parts: Vec<Self>) -> Self {
        parts.dedup_by(|later, earlier| match (earlier, later) {
            (Self::Repeat(body, count), Self::Repeat(same, more))
                if !count.is_fixed() && !more.is_fixed() && body == same =>
            {
                *count = count.plus(*more);
                true
            }
            _ => false,
        });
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
            Self::Repeat(body, inner) => match inner.times(count) {
                Some(total) => Self::Repeat(body, total),
                None => Self::Repeat(Box::new(Self::Repeat(body, inner)), count),
            },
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
