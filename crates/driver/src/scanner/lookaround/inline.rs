//! Prepares a pattern whose look-around the DFA can decide itself.
//!
//! Each look-around becomes a *marker*, an empty capture group whose number names it, and its body
//! becomes a pattern of its own. `\b`, `\B` and the ends of lines and texts are spelt as look-arounds.
//!
//! A pattern is left to an exact engine if it has a back-reference, an atomic group or a loop that can
//! go round without reading, or if a look-around is nested, is long or can see text before the match.

use std::sync::LazyLock;

use fancy_regex::{Assertion, Expr, LookAround};
use regex_automata::PatternID;
use regex_syntax::hir::{Capture, Hir, Repetition};

/// The most characters that the body of a look-around may match.
const LONGEST_BODY: usize = 32;
/// The most sets of undecided look-aheads that the threads in one NFA state may differ by.
const MOST_COMBINATIONS: usize = 1024;

/// The number of the groups that mark nothing.
const PLAIN_GROUP: usize = 1;
const FIRST_MARKER: usize = 2;

/// Python's `$` as Lark's reader writes it, and the same without a nested assertion.
static PYTHONS_END: LazyLock<[Expr; 2]> = LazyLock::new(|| {
    let parse = |source| Expr::parse_tree(source).expect("both are well formed").expr;
    [r"(?=\n?\z)", r"(?!.|\n(?s:.))"].map(parse)
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::scanner) enum Direction {
    Ahead,
    Behind,
}

/// One look-around. Its body is a syntax tree until it has a place in the NFA.
#[derive(Debug)]
pub(in crate::scanner) struct Test<Body> {
    pub(in crate::scanner) direction: Direction,
    pub(in crate::scanner) is_negated: bool,
    pub(in crate::scanner) body: Body,
}

/// The look-arounds of one pattern.
#[derive(Debug)]
pub(in crate::scanner) struct Inlined<Body = PatternID> {
    tests: Vec<Test<Body>>,
    /// Where a match must end by some offset, a pattern with a written look-ahead has its own match
    /// or none. Any other pattern has the best match that ends in time.
    pub(in crate::scanner) has_only_own_match: bool,
}

impl Inlined<Hir> {
    /// `add` gives a body its place in the NFA.
    pub(in crate::scanner) fn place(self, mut add: impl FnMut(Hir) -> PatternID) -> Inlined {
        let tests = self.tests.into_iter().map(|test| Test {
            direction: test.direction,
            is_negated: test.is_negated,
            body: add(test.body),
        });
        Inlined {
            tests: tests.collect(),
            has_only_own_match: self.has_only_own_match,
        }
    }
}

impl Inlined {
    pub(in crate::scanner) fn marked_by(&self, group: usize) -> Option<&Test<PatternID>> {
        self.tests.get(group.checked_sub(FIRST_MARKER)?)
    }

    /// The bodies of the look-behinds.
    pub(in crate::scanner) fn behind(&self) -> impl Iterator<Item = PatternID> {
        let tests = self.tests.iter();
        tests.filter_map(|test| (test.direction == Direction::Behind).then_some(test.body))
    }
}

/// `expr` with markers, and what they stand for. `word` is the class that `\b` goes by.
pub(super) fn inline(
    expr: &Expr,
    word: &Hir,
    has_only_own_match: bool,
) -> Option<(Hir, Inlined<Hir>)> {
    let mut inliner = Inliner {
        word,
        tests: Vec::new(),
        combinations: 1,
    };
    let whole = inliner.part(expr, Place::default())?;
    let inlined = Inlined {
        tests: inliner.tests,
        has_only_own_match,
    };
    Some((whole.hir, inlined))
}

/// A part of a pattern, with the fewest and the most characters that it matches.
struct Part {
    hir: Hir,
    shortest: usize,
    longest: usize,
}

impl Part {
    fn exactly(length: usize, hir: Hir) -> Self {
        Self {
            hir,
            shortest: length,
            longest: length,
        }
    }
}

/// Where a part stands in its pattern.
#[derive(Clone, Copy, Default)]
struct Place {
    /// The fewest characters that are read before it.
    offset: usize,
    is_in_loop: bool,
    is_in_body: bool,
}

/// Its methods give `None` for what cannot be inlined. The regex parser bounds their depth.
struct Inliner<'a> {
    word: &'a Hir,
    tests: Vec<Test<Hir>>,
    /// A bound on what [`MOST_COMBINATIONS`] limits.
    combinations: usize,
}

impl Inliner<'_> {
    fn part(&mut self, expr: &Expr, place: Place) -> Option<Part> {
        match expr {
            Expr::Empty => Some(Part::exactly(0, Hir::empty())),
            Expr::Any { .. } | Expr::Delegate { size: 1, .. } => atom(expr, 1),
            Expr::Literal { val, .. } => atom(expr, val.chars().count()),
            Expr::Group(inner) => self.part(inner, place),
            Expr::Concat(parts) => self.sequence(parts, place),
            Expr::Alt(choices) => self.choice(choices, place),
            Expr::Repeat {
                child,
                lo,
                hi,
                greedy,
            } => {
                let is_loop = *hi > 1;
                let mut inside = place;
                inside.is_in_loop |= is_loop;
                let round = self.part(child, inside)?;
                // Automata and backtracking differ on rounds that read nothing.
                if lo > hi || is_loop && round.shortest == 0 {
                    return None;
                }
                let most = (*hi != usize::MAX).then(|| u32::try_from(*hi));
                Some(Part {
                    shortest: round.shortest.saturating_mul(*lo),
                    longest: round.longest.saturating_mul(*hi),
                    hir: Hir::repetition(Repetition {
                        min: u32::try_from(*lo).ok()?,
                        max: most.transpose().ok()?,
                        greedy: *greedy,
                        sub: Box::new(round.hir),
                    }),
                })
            }
            Expr::LookAround(..) if *expr == PYTHONS_END[0] => self.part(&PYTHONS_END[1], place),
            Expr::LookAround(body, kind) => {
                let mut inside = place;
                inside.is_in_body = true;
                let body = self.part(body, inside)?;
                Some(Part::exactly(0, self.marker(body, *kind, place)?))
            }
            Expr::Assertion(kind) => Some(Part::exactly(0, self.assertion(*kind, place)?)),
            _ => None,
        }
    }

    fn sequence(&mut self, parts: &[Expr], mut place: Place) -> Option<Part> {
        let (mut hirs, mut shortest, mut longest) = (Vec::new(), 0usize, 0usize);
        for part in parts {
            let part = self.part(part, place)?;
            place.offset = place.offset.saturating_add(part.shortest);
            shortest = shortest.saturating_add(part.shortest);
            longest = longest.saturating_add(part.longest);
            hirs.push(part.hir);
        }
        Some(Part {
            hir: Hir::concat(hirs),
            shortest,
            longest,
        })
    }

    fn choice(&mut self, choices: &[Expr], place: Place) -> Option<Part> {
        let (before, mut after, mut parts) = (self.combinations, self.combinations, Vec::new());
        for choice in choices {
            // Outside a loop a thread takes only one branch, so their combinations add up.
            let base = if place.is_in_loop { after } else { before };
            self.combinations = base;
            parts.push(self.part(choice, place)?);
            after += self.combinations - base;
            self.set_combinations(after)?;
        }
        Some(Part {
            shortest: parts.iter().map(|it| it.shortest).min()?,
            longest: parts.iter().map(|it| it.longest).max()?,
            hir: first_of(parts.into_iter().map(|it| it.hir)),
        })
    }

    fn set_combinations(&mut self, combinations: usize) -> Option<()> {
        self.combinations = combinations;
        (combinations <= MOST_COMBINATIONS).then_some(())
    }

    fn assertion(&mut self, kind: Assertion, place: Place) -> Option<Hir> {
        use LookAround::{LookAhead, LookAheadNeg, LookBehind, LookBehindNeg};
        let word = self.word;
        let mut marker = |class, kind| self.marker(Part::exactly(1, class), kind, place);
        let class = |source| regex_syntax::parse(source).ok();
        let aheads = match kind {
            Assertion::EndText => return marker(class("(?s:.)")?, LookAheadNeg),
            Assertion::EndLine { crlf: false } => return marker(class(".")?, LookAheadNeg),
            Assertion::StartLine { crlf: false } => return marker(class(r"\n")?, LookBehind),
            Assertion::WordBoundary => [LookAheadNeg, LookAhead],
            Assertion::NotWordBoundary => [LookAhead, LookAheadNeg],
            _ => return None,
        };
        let mut cases = Vec::new();
        for (behind, ahead) in [LookBehind, LookBehindNeg].into_iter().zip(aheads) {
            let markers = vec![marker(word.clone(), behind)?, marker(word.clone(), ahead)?];
            cases.push(Hir::concat(markers));
        }
        Some(first_of(cases.into_iter()))
    }

    fn marker(&mut self, body: Part, kind: LookAround, place: Place) -> Option<Hir> {
        if place.is_in_body || body.longest > LONGEST_BODY {
            return None;
        }
        let direction = match kind {
            LookAround::LookAhead | LookAround::LookAheadNeg => {
                // A thread passed it at one of the last few characters or not at all; in a loop, at any.
                let ways = if place.is_in_loop {
                    2usize.saturating_pow(body.longest as u32)
                } else {
                    body.longest + 1
                };
                self.set_combinations(self.combinations.saturating_mul(ways))?;
                Direction::Ahead
            }
            _ if body.shortest != body.longest || body.longest > place.offset => return None,
            _ => Direction::Behind,
        };
        self.tests.push(Test {
            direction,
            is_negated: matches!(kind, LookAround::LookAheadNeg | LookAround::LookBehindNeg),
            body: body.hir,
        });
        Some(group(FIRST_MARKER + self.tests.len() - 1, Hir::empty()))
    }
}

fn atom(expr: &Expr, length: usize) -> Option<Part> {
    let mut source = String::new();
    expr.to_str(&mut source, 0);
    Some(Part::exactly(length, regex_syntax::parse(&source).ok()?))
}

/// The groups keep `regex_syntax` from factoring out a common prefix, which changes what
/// `a*?b|a*?a` prefers.
fn first_of(choices: impl Iterator<Item = Hir>) -> Hir {
    Hir::alternation(choices.map(|hir| group(PLAIN_GROUP, hir)).collect())
}

fn group(number: usize, hir: Hir) -> Hir {
    Hir::capture(Capture {
        index: number as u32,
        name: None,
        sub: Box::new(hir),
    })
}
