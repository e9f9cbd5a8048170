//! A rule's body with its positions, and without the brackets that change nothing.

use std::ops::Range;

use forkline_table::body::{Count, Expr, Label};
use forkline_table::{Grammar, NonterminalId, RuleId, Symbol};

/// One position.
#[derive(Clone, Copy, Debug)]
pub(super) struct Atom {
    pub(super) position: usize,
    /// `None` where any of many tokens can stand.
    pub(super) symbol: Option<Symbol>,
    /// Whether shaped trees leave it out.
    pub(super) is_dropped: bool,
}

impl Atom {
    pub(super) fn is(&self, id: NonterminalId) -> bool {
        self.symbol == Some(id.into())
    }
}

/// The readers bound its depth, so functions may recurse on it.
#[derive(Clone, Debug)]
pub(super) enum Part {
    Atom(Atom),
    /// No part, or at least two. None is a sequence.
    Sequence(Vec<Part>),
    /// At least two branches. None is a choice, or empty.
    Choice(Vec<Part>),
    /// It has an atom.
    Optional(Box<Part>),
    /// It has an atom, and can have several copies.
    Repeat(Box<Part>, Count),
}

impl Part {
    const EMPTY: Self = Self::Sequence(Vec::new());

    /// `next` is the first position, and becomes the one after the last.
    fn of(expr: &Expr, next: &mut usize) -> Self {
        let mut parts = Vec::new();
        for part in expr.parts() {
            parts.push(Self::of(part, next));
        }
        let mut atom = |symbol, is_dropped| {
            *next += 1;
            Self::Atom(Atom {
                position: *next - 1,
                symbol,
                is_dropped,
            })
        };
        match (expr, expr.repetition()) {
            (Expr::Child(child), _) => atom(Some(child.symbol), child.dropped),
            (Expr::Any(_), _) => atom(None, false),
            (Expr::Choice(_), _) => Self::choice(parts),
            (_, None) => Self::sequence(parts),
            (_, Some((_, count))) => match (parts.remove(0), count) {
                (body, _) if body.is_empty() || count.max == Some(0) => Self::EMPTY,
                (body, Count::ONCE) => body,
                (body, Count::OPTIONAL) => body.optional(),
                // A copy without children cannot be seen.
                (Self::Optional(body), _) => Self::Repeat(body, Count { min: 0, ..count }),
                (body, _) => Self::Repeat(Box::new(body), count),
            },
        }
    }

    pub(super) fn sequence(parts: Vec<Self>) -> Self {
        let flat = Vec::from_iter(parts.into_iter().flat_map(|part| match part {
            Self::Sequence(inner) => inner,
            other => vec![other],
        }));
        <[Self; 1]>::try_from(flat).map_or_else(Self::Sequence, |[only]| only)
    }

    fn choice(branches: Vec<Self>) -> Self {
        let is_optional = branches.iter().any(Self::is_empty);
        let full = branches.into_iter().filter(|it| !it.is_empty());
        let mut flat = Vec::from_iter(full.flat_map(|branch| match branch {
            Self::Choice(inner) => inner,
            other => vec![other],
        }));
        let choice = match flat.len() {
            0 => return Self::EMPTY,
            1 => flat.remove(0),
            _ => Self::Choice(flat),
        };
        if is_optional {
            choice.optional()
        } else {
            choice
        }
    }

    fn optional(self) -> Self {
        match self {
            Self::Optional(_) => self,
            _ => Self::Optional(Box::new(self)),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.items().is_empty()
    }

    /// The parts of a sequence, or else itself.
    pub(super) fn items(&self) -> &[Self] {
        match self {
            Self::Sequence(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    fn parts(&self) -> &[Self] {
        match self {
            Self::Atom(_) => &[],
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Optional(body) | Self::Repeat(body, _) => std::slice::from_ref(body),
        }
    }

    pub(super) fn atoms(&self) -> Vec<Atom> {
        let (mut pending, mut atoms) = (vec![self], Vec::new());
        while let Some(part) = pending.pop() {
            match part {
                Self::Atom(atom) => atoms.push(*atom),
                _ => pending.extend(part.parts().iter().rev()),
            }
        }
        atoms
    }

    /// Whether it is always one child: an atom, or a choice of atoms.
    pub(super) fn is_single(&self) -> bool {
        match self {
            Self::Choice(branches) => branches.iter().all(|it| matches!(it, Self::Atom(_))),
            _ => matches!(self, Self::Atom(_)),
        }
    }

    /// From its lowest position to its highest.
    pub(super) fn range(&self) -> Range<usize> {
        let positions = self.atoms().into_iter().map(|it| it.position);
        positions.clone().min().unwrap_or(0)..positions.max().map_or(0, |last| last + 1)
    }

    pub(super) fn is_nullable(&self) -> bool {
        self.count(&|_| true).0 == 0
    }

    /// The fewest and the most children that the atoms which `counts` can take, where 2 stands for more.
    pub(super) fn count(&self, counts: &impl Fn(&Atom) -> bool) -> (u8, u8) {
        let each = self.parts().iter().map(|it| it.count(counts));
        let (min, max) = match self {
            Self::Atom(atom) => (counts(atom).into(), counts(atom).into()),
            Self::Choice(_) => each.fold((2, 0), |a, b| (a.0.min(b.0), a.1.max(b.1))),
            _ => each.fold((0, 0), |a, b| (2.min(a.0 + b.0), 2.min(a.1 + b.1))),
        };
        match self {
            Self::Optional(_) => (0, max),
            Self::Repeat(_, count) => (if count.min == 0 { 0 } else { min }, 2 * max.min(1)),
            _ => (min, max),
        }
    }

    /// From the lowest to the highest position of the atoms that `counts`, and of the repetitions round them.
    pub(super) fn extent(&self, counts: &impl Fn(&Atom) -> bool) -> Option<Range<usize>> {
        match self {
            Self::Atom(_) | Self::Repeat(..) => {
                self.atoms().iter().any(counts).then(|| self.range())
            }
            _ => (self.parts().iter().filter_map(|it| it.extent(counts))).reduce(hull),
        }
    }
}

pub(super) fn hull(a: Range<usize>, b: Range<usize>) -> Range<usize> {
    a.start.min(b.start)..a.end.max(b.end)
}

/// The body of one rule, or of several that share a view.
pub(super) struct Body {
    pub(super) part: Part,
    pub(super) labels: Vec<Label>,
    /// For each rule, its first position.
    pub(super) offsets: Vec<usize>,
}

impl Body {
    /// Rules of one length are read side by side, so that `e '+' e` and `e '-' e` give `e ('+' | '-') e`.
    pub(super) fn of(grammar: &Grammar, rules: &[RuleId]) -> Self {
        let (mut parts, mut labels, mut offsets, mut next) = (vec![], vec![], vec![], 0);
        for &rule in rules {
            offsets.push(next);
            labels.extend(grammar.rule(rule).labels().iter().map(|label| Label {
                position: next + label.position,
                ..label.clone()
            }));
            parts.push(Part::of(&grammar.body(rule), &mut next));
        }
        let length = parts.first().map_or(0, |it| it.items().len());
        let lines_up =
            |it: &Part| it.items().len() == length && it.items().iter().all(Part::is_single);
        let column =
            |place: usize| Part::choice(parts.iter().map(|it| it.items()[place].clone()).collect());
        let part = match parts.iter().all(lines_up) {
            true => Part::sequence((0..length).map(column).collect()),
            false => Part::choice(parts),
        };
        Self {
            part,
            labels,
            offsets,
        }
    }
}
