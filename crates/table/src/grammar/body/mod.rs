//! A rule's body as it is written: a regular expression over children.
//!
//! A *position* is one occurrence of a symbol in a body. Positions count from 0 in the order written.
//!
//! This module is public only so that Forkline's other crates can read it. It is outside the
//! compatibility promise, and may change in any release.

mod matcher;
mod shown;
#[cfg(test)]
mod tests;

use std::fmt;

pub use self::matcher::{Matcher, Reading};
use crate::Symbol;

/// The name that a body gives to a position: ANTLR's `x=` and `x+=`, or Bison's `[x]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    /// The position that it names.
    pub position: usize,
    /// The name.
    pub name: String,
    /// True for `x+=`.
    pub is_list: bool,
}

/// One child of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Child {
    /// Its terminal or nonterminal.
    pub symbol: Symbol,
    /// Whether shaped trees leave it out.
    pub dropped: bool,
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
pub struct Count {
    /// The fewest copies.
    pub min: u64,
    /// The most, if there is a bound.
    pub max: Option<u64>,
}

impl Count {
    /// Exactly one copy.
    pub const ONCE: Self = Self::between(1, 1);
    /// One copy or none.
    pub const OPTIONAL: Self = Self::between(0, 1);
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
    pub(crate) fn is_long(self) -> bool {
        self.max.is_none_or(|max| max > 16)
    }
}

/// The sign after what repeats, as Lark writes it.
impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.min, self.max) {
            (0, Some(1)) => f.write_str("?"),
            (0, None) => f.write_str("*"),
            (1, None) => f.write_str("+"),
            (min, None) => write!(f, "~{min}.."),
            (min, Some(max)) if max == min => write!(f, "~{min}"),
            (min, Some(max)) => write!(f, "~{min}..{max}"),
        }
    }
}

/// A regular expression. The readers bound its depth, so functions may recurse on it.
#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    /// One position.
    Child(Child),
    /// One position that any of these tokens can take, as with ANTLR's `.` and `~`.
    Any(Vec<Child>),
    /// Each part in turn.
    Sequence(Vec<Expr>),
    /// One of at least one branch.
    Choice(Vec<Expr>),
    /// Some copies.
    Repeat(Box<Expr>, Count),
    /// As few copies as will do, as with ANTLR's `*?`.
    Lazy(Box<Expr>, Count),
    /// Lark's `a?` or `[a]`, and the placeholders that it leaves where it is absent.
    Optional(Box<Expr>, u64),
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
            Self::Repeat(body, inner) => match inner.times(count) {
                Some(total) => Self::Repeat(body, total),
                None => Self::Repeat(Box::new(Self::Repeat(body, inner)), count),
            },
            _ => Self::Repeat(Box::new(self), count),
        }
    }

    /// The expressions directly within it.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Child(_) | Self::Any(_) => &[],
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Repeat(body, _) | Self::Lazy(body, _) | Self::Optional(body, _) => {
                std::slice::from_ref(body)
            }
        }
    }

    fn parts_mut(&mut self) -> &mut [Self] {
        match self {
            Self::Child(_) | Self::Any(_) => &mut [],
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Repeat(body, _) | Self::Lazy(body, _) | Self::Optional(body, _) => {
                std::slice::from_mut(body)
            }
        }
    }

    /// For a repetition or an option, what repeats and how often.
    pub fn repetition(&self) -> Option<(&Self, Count)> {
        match self {
            Self::Repeat(body, count) | Self::Lazy(body, count) => Some((body, *count)),
            Self::Optional(body, _) => Some((body, Count::OPTIONAL)),
            _ => None,
        }
    }

    /// For each position, the children that can take it.
    pub fn positions(&self) -> Vec<&[Child]> {
        let (mut pending, mut positions) = (vec![self], Vec::new());
        while let Some(expr) = pending.pop() {
            match expr {
                Self::Child(child) => positions.push(std::slice::from_ref(child)),
                Self::Any(tokens) => positions.push(tokens),
                _ => pending.extend(expr.parts().iter().rev()),
            }
        }
        positions
    }

    /// The same language from only `Child`, `Sequence`, `Choice` and `Repeat`. Neighbours that could
    /// share out the same copies, as in `t* t*`, merge.
    pub(crate) fn simplified(&self) -> Self {
        // A plain loop, since `collect` would put a dozen more frames on the stack for each bracket.
        let mut parts = Vec::with_capacity(self.parts().len());
        for part in self.parts() {
            parts.push(part.simplified());
        }
        match (self, self.repetition()) {
            (_, Some((_, count))) => parts.remove(0).repeated(count),
            (Self::Child(child), _) => Self::Child(*child),
            (Self::Any(tokens), _) => {
                Self::choice(tokens.iter().copied().map(Self::Child).collect())
            }
            (Self::Choice(_), _) => Self::choice(parts),
            _ => {
                parts.dedup_by(|later, earlier| earlier.absorb(later));
                Self::sequence(parts)
            }
        }
    }

    /// Takes over the copies of a neighbour that repeats the same thing, and says whether it did.
    fn absorb(&mut self, later: &Self) -> bool {
        match (self, later) {
            (Self::Repeat(body, count), Self::Repeat(same, more))
                if !count.is_fixed() && !more.is_fixed() && body == same =>
            {
                *count = count.plus(*more);
                true
            }
            _ => false,
        }
    }

    /// Whether it has no choice, option or repetition, so that a rule's right side says it all.
    pub fn is_plain(&self) -> bool {
        match self {
            Self::Child(_) => true,
            Self::Sequence(parts) => parts.iter().all(Self::is_plain),
            Self::Choice(branches) => matches!(&branches[..], [only] if only.is_plain()),
            _ => false,
        }
    }

    pub(crate) fn replace_symbols(&mut self, with: &impl Fn(Symbol) -> Symbol) {
        match self {
            Self::Child(child) => child.symbol = with(child.symbol),
            Self::Any(tokens) => tokens.iter_mut().for_each(|it| it.symbol = with(it.symbol)),
            _ => self
                .parts_mut()
                .iter_mut()
                .for_each(|it| it.replace_symbols(with)),
        }
    }

    pub(crate) fn is_nullable(&self) -> bool {
        match (self, self.repetition()) {
            (_, Some((body, count))) => count.min == 0 || body.is_nullable(),
            (Self::Sequence(parts), _) => parts.iter().all(Self::is_nullable),
            _ => self.parts().iter().any(Self::is_nullable),
        }
    }

    pub(crate) fn has_long_repetition(&self) -> bool {
        self.repetition().is_some_and(|(_, count)| count.is_long())
            || self.parts().iter().any(Self::has_long_repetition)
    }
}
