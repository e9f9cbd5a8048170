//! Patterns with assertions, look-around and back-references.
//!
//! Most look-around is [inlined](inline), and the DFA decides it. For any other such pattern, the DFA
//! runs a plain regex that matches a superset. A slower, exact engine is asked only where that matches.

mod backtracker;
mod boundaries;
mod inline;
mod partial;

use std::sync::{LazyLock, OnceLock};

use fancy_regex::{Assertion, CompileError, Expr, LookAround, ParseError, RuntimeError};
use forkline_table::internal::{WORD_CHARACTER, with_plain_boundaries};
use forkline_table::{Limit, LimitError, Limits, Location};
use regex_automata::{Anchored, Input, meta};
use regex_syntax::hir::Hir;

use self::backtracker::Backtracker;
use self::boundaries::BoundaryRegex;
pub(super) use self::inline::{Direction, Inlined};
pub(super) use self::partial::PartialRegex;
use super::ignored_rule::IgnoredRule;
use super::size::{SizeEstimate, exceeded, parsed_bytes, unrolled_bytes};
use crate::{Error, ErrorKind};

#[derive(Debug)]
pub(super) struct Lookaround {
    engine: Engine,
    limits: Limits,
    /// The terminal's name, for messages.
    name: Box<str>,
}

#[derive(Debug)]
enum Engine {
    /// Only `\b`, `^`, `$` and their like. Built on first use: a grammar may have thousands.
    Assertions(Hir, OnceLock<Option<meta::Regex>>),
    /// The same, where `\b` and `\B` are Python's.
    Boundaries(Hir, OnceLock<Option<Box<BoundaryRegex>>>),
    Backtracking {
        regex: Box<Backtracker>,
        looks_ahead: bool,
    },
    /// The text is a rule's, and the DFA has matched its first token.
    Rule(Box<IgnoredRule>),
}

/// Why a regex cannot be used.
pub(super) enum RegexError {
    Malformed(String),
    Limit(LimitError),
}

impl From<LimitError> for RegexError {
    fn from(error: LimitError) -> Self {
        Self::Limit(error)
    }
}

impl RegexError {
    fn of(error: fancy_regex::Error, limits: &Limits) -> Self {
        /// The backtracking engine's bound on nesting, less the group that [`Backtracker`] adds.
        const DEEPEST: u64 = 62;
        match error {
            fancy_regex::Error::ParseError(_, ParseError::RecursionExceeded) => {
                LimitError::new(Limit::Nesting, DEEPEST, DEEPEST + 1).into()
            }
            fancy_regex::Error::CompileError(CompileError::InnerError(inner))
                if inner.size_limit().is_some() =>
            {
                exceeded(limits, Limit::ScannerSize).into()
            }
            _ => Self::Malformed(error.to_string()),
        }
    }
}

/// What a pattern needs besides the regex that the DFA runs for it.
pub(super) enum Needs {
    Nothing,
    /// The regex has markers for these look-arounds.
    Inlined(Inlined<Hir>),
    /// The regex only approximates the pattern.
    Exact(Lookaround),
}

/// The regex that the DFA runs for `source`. With `inlines`, the DFA decides what look-around it can.
pub(super) fn compile(
    name: &str,
    source: &str,
    inlines: bool,
    limits: &Limits,
    size: &mut SizeEstimate,
) -> Result<(Hir, Needs), RegexError> {
    let with = |engine| {
        Needs::Exact(Lookaround {
            engine,
            limits: *limits,
            name: name.into(),
        })
    };
    let plain = with_plain_boundaries(source);
    size.add(parsed_bytes(&plain), limits)?;
    let mut features = Features::default();
    let superset = Expr::parse_tree(&plain).map(|tree| approximate(tree.expr, &mut features));
    // The features are tested first, since `regex_syntax` misreads a possessive `a*+` as `(a*)+`.
    let hir = (!features.backtracking).then(|| regex_syntax::parse(&plain).ok());
    let hir = match hir.flatten() {
        Some(hir) if hir.properties().look_set().is_empty() => return Ok((hir, Needs::Nothing)),
        hir => hir,
    };
    if inlines
        && let Ok(tree) = Expr::parse_tree(&plain)
        && let Some((hir, inlined)) = inline::inline(
            &tree.expr,
            word_class(plain != source),
            hir.is_none() && features.looks_ahead,
        )
    {
        if features.backtracking {
            size.add(unrolled_bytes(&tree.expr), limits)?;
        }
        return Ok((hir, Needs::Inlined(inlined)));
    }
    if let Some(hir) = hir {
        let engine = if plain == source {
            Engine::Assertions(hir.clone(), OnceLock::new())
        } else {
            Engine::Boundaries(hir.clone(), OnceLock::new())
        };
        return Ok((hir, with(engine)));
    }
    let superset = superset.map_err(|error| RegexError::of(error, limits))?;
    let exact = Expr::parse_tree(source).map_err(|error| RegexError::of(error, limits))?;
    if features.moves_start {
        return Err(RegexError::Malformed(r"\K is not supported".to_owned()));
    }
    // The backtracking engine builds several automata for each plain part of the pattern.
    size.add(unrolled_bytes(&exact.expr).saturating_mul(4), limits)?;
    let regex = Box::new(Backtracker::new(source, &exact.expr, &plain, limits)?);
    let mut superset_source = String::new();
    superset.to_str(&mut superset_source, 0);
    // Approximating adds groups, but only a few for each level of the pattern.
    let mut parser = regex_syntax::ParserBuilder::new().nest_limit(500).build();
    let hir = parser.parse(&superset_source);
    let hir = hir.map_err(|fault| RegexError::Malformed(fault.to_string()))?;
    let looks_ahead = features.looks_ahead;
    Ok((hir, with(Engine::Backtracking { regex, looks_ahead })))
}

/// The characters that `\b` takes for part of a word.
fn word_class(is_pythons: bool) -> &'static Hir {
    static CLASSES: LazyLock<[Hir; 2]> = LazyLock::new(|| {
        [r"\w", WORD_CHARACTER].map(|it| regex_syntax::parse(it).expect("both are classes"))
    });
    &CLASSES[usize::from(is_pythons)]
}

impl Lookaround {
    pub(super) fn of_rule(name: &str, rule: IgnoredRule, limits: &Limits) -> Self {
        Self {
            engine: Engine::Rule(Box::new(rule)),
            limits: *limits,
            name: name.into(),
        }
    }

    pub(super) fn rule(&self) -> Option<&IgnoredRule> {
        match &self.engine {
            Engine::Rule(rule) => Some(rule),
            _ => None,
        }
    }

    /// Where the match at `start` ends, if there is one that is not empty and stops by `limit`.
    pub(super) fn end_of_match(
        &self,
        text: &str,
        start: usize,
        limit: usize,
    ) -> Result<Option<usize>, Error> {
        let size = usize::try_from(self.limits.get(Limit::ScannerSize)).ok();
        let too_large = || exceeded(&self.limits, Limit::ScannerSize);
        let input = Input::new(text).span(start..limit).anchored(Anchored::Yes);
        let end = match &self.engine {
            Engine::Assertions(hir, regex) => {
                let regex = regex.get_or_init(|| {
                    let mut builder = meta::Builder::new();
                    builder.configure(meta::Config::new().nfa_size_limit(size));
                    builder.build_from_hir(hir).ok()
                });
                let regex = regex.as_ref().ok_or_else(too_large)?;
                regex.search_half(&input).map(|found| found.offset())
            }
            Engine::Boundaries(hir, regex) => {
                let regex = regex.get_or_init(|| BoundaryRegex::new(hir, size).map(Box::new));
                let regex = regex.as_ref().ok_or_else(too_large)?;
                regex.end_of_match(text, &input)
            }
            Engine::Backtracking { regex, looks_ahead } => {
                // This engine takes no end offset. Cutting the text off serves as one, unless a
                // look-ahead must see past it.
                let visible = if *looks_ahead { text } else { &text[..limit] };
                let regex = regex.regex_at(text, start, &self.limits);
                let found = regex.ok_or_else(too_large)?.find_from_pos(visible, start);
                let found = found
                    .map_err(|error| failure(&error, &self.name, &self.limits, text, start))?;
                found.map(|found| found.end())
            }
            Engine::Rule(rule) => rule.end_of_match(text, start)?,
        };
        Ok(end.filter(|&end| start < end && end <= limit))
    }
}

/// Why the backtracking engine gave up on the match of terminal `name` at `start`.
#[cold]
fn failure(
    error: &fancy_regex::Error,
    name: &str,
    limits: &Limits,
    text: &str,
    start: usize,
) -> Error {
    let fancy_regex::Error::RuntimeError(RuntimeError::StackOverflow) = error else {
        return exceeded(limits, Limit::Backtracking).into();
    };
    let place = Location::of(text, start);
    let message = format!(
        "{place}: the match of terminal {name} is too long for the regex engine's stack\n\
         the stack holds a million points to backtrack to, and no limit raises that\n\
         a pattern without look-around, atomic groups and back-references needs no stack"
    );
    Error::new(ErrorKind::Limit, message)
}

/// What a pattern uses beyond a plain regex.
#[derive(Default)]
struct Features {
    backtracking: bool,
    /// Text after the match can decide it.
    looks_ahead: bool,
    /// It has `\K`.
    moves_start: bool,
}

/// A plain regex that matches all that `expr` does. The depth is bounded by the regex parser.
fn approximate(mut expr: Expr, features: &mut Features) -> Expr {
    let mut approximate_all = |exprs: Vec<Expr>| {
        exprs
            .into_iter()
            .map(|e| approximate(e, features))
            .collect()
    };
    let superset = match expr {
        Expr::Empty
        | Expr::Any { .. }
        | Expr::Literal { .. }
        | Expr::Delegate { size: 1.., .. } => {
            return expr;
        }
        Expr::Concat(parts) => return Expr::Concat(approximate_all(parts)),
        Expr::Alt(choices) => return Expr::Alt(approximate_all(choices)),
        Expr::Group(inner) => return group(approximate(*inner, features)),
        Expr::Repeat { ref mut child, .. } => {
            let body = std::mem::replace(&mut **child, Expr::Empty);
            **child = group(approximate(body, features));
            return expr;
        }
        Expr::Assertion(Assertion::StartText | Assertion::StartLine { .. }) => return Expr::Empty,
        Expr::Assertion(_) | Expr::Delegate { .. } => {
            features.looks_ahead = true;
            return Expr::Empty;
        }
        Expr::LookAround(inner, direction) => {
            approximate(*inner, features);
            features.looks_ahead |=
                matches!(direction, LookAround::LookAhead | LookAround::LookAheadNeg);
            Expr::Empty
        }
        Expr::AtomicGroup(inner) => {
            features.looks_ahead = true;
            group(approximate(*inner, features))
        }
        Expr::Conditional {
            condition,
            true_branch,
            false_branch,
        } => {
            let taken = Expr::Concat(vec![*condition, *true_branch]);
            group(Expr::Alt(approximate_all(vec![taken, *false_branch])))
        }
        Expr::KeepOut => {
            features.moves_start = true;
            Expr::Empty
        }
        Expr::ContinueFromPreviousMatchEnd | Expr::BackrefExistsCondition(_) => Expr::Empty,
        // A back-reference could match any text.
        _ => Expr::Repeat {
            child: Box::new(Expr::Any { newline: true }),
            lo: 0,
            hi: usize::MAX,
            greedy: true,
        },
    };
    features.backtracking = true;
    superset
}

fn group(expr: Expr) -> Expr {
    Expr::Group(Box::new(expr))
}
