//! Regular expressions whose alternatives have an order, and whose loops may be lazy.

/// A regular expression over atoms. The reader bounds its depth, so functions may recurse on it.
#[derive(Clone, Debug)]
pub enum Regular<A> {
    /// One atom.
    Atom(A),
    /// Each part in turn.
    Sequence(Vec<Self>),
    /// One of at least one branch. The earlier is preferred.
    Choice(Vec<Self>),
    /// `?`, `*` or `+`.
    Repeat(Box<Self>, Repetition),
}

/// How often something repeats, and whether more or fewer times are preferred.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repetition {
    /// True for `?` and `*`.
    pub is_optional: bool,
    /// True for `*` and `+`.
    pub is_unbounded: bool,
    /// False for `??`, `*?` and `+?`.
    pub is_greedy: bool,
}

impl<A> Regular<A> {
    /// The same expression, with each atom replaced by an expression.
    pub(crate) fn replace<B>(&self, with: &mut impl FnMut(&A) -> Regular<B>) -> Regular<B> {
        let mut each = |parts: &[Self]| parts.iter().map(|part| part.replace(with)).collect();
        match self {
            Self::Atom(atom) => with(atom),
            Self::Sequence(parts) => Regular::Sequence(each(parts)),
            Self::Choice(branches) => Regular::Choice(each(branches)),
            Self::Repeat(body, times) => Regular::Repeat(Box::new(body.replace(with)), *times),
        }
    }

    pub(crate) fn for_each_atom(&self, visit: &mut impl FnMut(&A)) {
        match self {
            Self::Atom(atom) => visit(atom),
            Self::Sequence(parts) | Self::Choice(parts) => {
                parts.iter().for_each(|part| part.for_each_atom(visit));
            }
            Self::Repeat(body, _) => body.for_each_atom(visit),
        }
    }
}
