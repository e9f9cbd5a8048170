//! Patterns that a DFA cannot decide alone: assertions, look-around and back-references.
//!
//! The DFA runs a looser form of such a pattern, and a slower engine is asked only where that matches.

use std::sync::OnceLock;

use fancy_regex::{Assertion, CompileError, Expr, LookAround, ParseError};
use forkline_table::{Limit, LimitError, Limits};
use regex_automata::{Anchored, Input, meta};
use regex_syntax::hir::Hir;

use super::size::Size;

#[derive(Debug)]
pub(super) struct Lookaround {
    engine: Engine,
    limits: Limits,
}

#[derive(Debug)]
enum Engine {
    /// Only `\b`, `^`, `$` and their like. Built on first use: a grammar may have thousands.
    Assertions(Hir, OnceLock<Option<meta::Regex>>),
    Backtracking {
        regex: fancy_regex::Regex,
        looks_ahead: bool,
    },
}

/// Why a regex cannot be used.
pub(super) enum Fault {
    Malformed(String),
    Limit(LimitError),
}

impl From<LimitError> for Fault {
    fn from(error: LimitError) -> Self {
        Self::Limit(error)
    }
}

impl Fault {
    fn of(error: fancy_regex::Error, limits: &Limits) -> Self {
        /// The backtracking engine's own bound, less the group that [`read`] adds.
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

/// What the DFA is to run for a regex, and the engine that has the last word if that is not exact.
pub(super) fn read(
    source: &str,
    limits: &Limits,
    size: &mut Size,
) -> Result<(Hir, Option<Lookaround>), Fault> {
    let with = |engine| {
        let limits = *limits;
        Some(Lookaround { engine, limits })
    };
    size.add_parsed(source, limits)?;
    let mut needs = Needs::default();
    let trees = Expr::parse_tree(source).map(|tree| {
        let loose = loosen(tree.expr.clone(), &mut needs);
        (tree.expr, loose)
    });
    // `a*+` reads without complaint as a repeated repetition, but is possessive.
    if !needs.backtracking
        && let Ok(hir) = regex_syntax::parse(source)
    {
        if hir.properties().look_set().is_empty() {
            return Ok((hir, None));
        }
        return Ok((hir.clone(), with(Engine::Assertions(hir, OnceLock::new()))));
    }
    let (exact, loose) = trees.map_err(|error| Fault::of(error, limits))?;
    if needs.moves_start {
        return Err(Fault::Malformed(r"\K is not supported".to_owned()));
    }
    size.add_backtracking(&exact, limits)?;
    let as_size = |limit| usize::try_from(limits.get(limit)).unwrap_or(usize::MAX);
    // The empty alternative always matches, which keeps the search from moving on.
    let regex = fancy_regex::RegexBuilder::new(&format!("(?:{source})|"))
        .backtrack_limit(as_size(Limit::Backtracking))
        .delegate_size_limit(as_size(Limit::ScannerSize))
        .build()
        .map_err(|error| Fault::of(error, limits))?;
    let mut loose_source = String::new();
    loose.to_str(&mut loose_source, 0);
    // Loosening adds groups, but only a few for each level of the pattern.
    let mut parser = regex_syntax::ParserBuilder::new().nest_limit(500).build();
    let hir = parser.parse(&loose_source);
    let hir = hir.map_err(|fault| Fault::Malformed(fault.to_string()))?;
    let looks_ahead = needs.looks_ahead;
    Ok((hir, with(Engine::Backtracking { regex, looks_ahead })))
}

impl Lookaround {
    /// Where the match at `start` ends, if there is one that is not empty and stops by `limit`.
    pub(super) fn end_of_match(
        &self,
        text: &str,
        start: usize,
        limit: usize,
    ) -> Result<Option<usize>, LimitError> {
        let end = match &self.engine {
            Engine::Assertions(hir, regex) => {
                let size = usize::try_from(self.limits.get(Limit::ScannerSize)).ok();
                let config = meta::Config::new().nfa_size_limit(size);
                let build = || {
                    meta::Builder::new()
                        .configure(config)
                        .build_from_hir(hir)
                        .ok()
                };
                let regex = regex.get_or_init(build).as_ref();
                let regex = regex.ok_or_else(|| exceeded(&self.limits, Limit::ScannerSize))?;
                let input = Input::new(text).span(start..limit).anchored(Anchored::Yes);
                regex.search_half(&input).map(|found| found.offset())
            }
            Engine::Backtracking { regex, looks_ahead } => {
                // This engine can be stopped only by hiding text, which would mislead a look-ahead.
                let visible = if *looks_ahead { text } else { &text[..limit] };
                let found = regex.find_from_pos(visible, start);
                let found = found.map_err(|_| exceeded(&self.limits, Limit::Backtracking))?;
                found.map(|found| found.end())
            }
        };
        Ok(end.filter(|&end| start < end && end <= limit))
    }
}

/// The error for an engine that says only that it went past `limit`, and not how far.
pub(super) fn exceeded(limits: &Limits, limit: Limit) -> LimitError {
    let allowed = limits.get(limit);
    LimitError::new(limit, allowed, allowed.saturating_add(1))
}

#[derive(Default)]
struct Needs {
    backtracking: bool,
    looks_ahead: bool,
    moves_start: bool,
}

/// A plain regex that matches all that `expr` does. The depth is bounded by the regex parser.
fn loosen(expr: Expr, needs: &mut Needs) -> Expr {
    let mut loosen_all = |exprs: Vec<Expr>| exprs.into_iter().map(|e| loosen(e, needs)).collect();
    let loose = match expr {
        Expr::Empty
        | Expr::Any { .. }
        | Expr::Literal { .. }
        | Expr::Delegate { size: 1.., .. } => {
            return expr;
        }
        Expr::Concat(parts) => return Expr::Concat(loosen_all(parts)),
        Expr::Alt(choices) => return Expr::Alt(loosen_all(choices)),
        Expr::Group(inner) => return group(loosen(*inner, needs)),
        Expr::Repeat {
            child,
            lo,
            hi,
            greedy,
        } => {
            let child = Box::new(group(loosen(*child, needs)));
            return Expr::Repeat {
                child,
                lo,
                hi,
                greedy,
            };
        }
        Expr::Assertion(Assertion::StartText | Assertion::StartLine { .. }) => return Expr::Empty,
        Expr::Assertion(_) | Expr::Delegate { .. } => {
            needs.looks_ahead = true;
            return Expr::Empty;
        }
        Expr::LookAround(inner, direction) => {
            loosen(*inner, needs);
            needs.looks_ahead |=
                matches!(direction, LookAround::LookAhead | LookAround::LookAheadNeg);
            Expr::Empty
        }
        Expr::AtomicGroup(inner) => {
            needs.looks_ahead = true;
            group(loosen(*inner, needs))
        }
        Expr::Conditional {
            condition,
            true_branch,
            false_branch,
        } => {
            let taken = Expr::Concat(vec![*condition, *true_branch]);
            group(Expr::Alt(loosen_all(vec![taken, *false_branch])))
        }
        Expr::KeepOut => {
            needs.moves_start = true;
            Expr::Empty
        }
        Expr::ContinueFromPreviousMatchEnd | Expr::BackrefExistsCondition(_) => Expr::Empty,
        _ => Expr::Repeat {
            child: Box::new(Expr::Any { newline: true }),
            lo: 0,
            hi: usize::MAX,
            greedy: true,
        },
    };
    needs.backtracking = true;
    loose
}

fn group(expr: Expr) -> Expr {
    Expr::Group(Box::new(expr))
}
