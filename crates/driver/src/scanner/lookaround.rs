//! Patterns that a DFA cannot decide alone: assertions, look-around and back-references.
//!
//! The DFA runs a looser form of such a pattern, and a slower engine is asked only where that matches.

use std::sync::OnceLock;

use fancy_regex::{Assertion, Expr, LookAround};
use forkline_table::{Limit, LimitError, Limits};
use regex_automata::{Anchored, Input, meta};
use regex_syntax::hir::Hir;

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

/// What the DFA is to run for a regex, and the engine that has the last word if that is not exact.
pub(super) fn read(source: &str, limits: &Limits) -> Result<(Hir, Option<Lookaround>), String> {
    let parse = |source: &str| regex_syntax::parse(source).map_err(|fault| fault.to_string());
    let with = |engine| {
        let limits = *limits;
        Some(Lookaround { engine, limits })
    };
    let exact = parse(source);
    let mut needs = Needs::default();
    let loose = Expr::parse_tree(source).map(|tree| loosen(tree.expr, &mut needs));
    let loose = match (exact, loose) {
        // `a*+` reads without complaint as a repeated repetition, but is possessive.
        (Ok(hir), _) if !needs.backtracking => {
            if hir.properties().look_set().is_empty() {
                return Ok((hir, None));
            }
            return Ok((hir.clone(), with(Engine::Assertions(hir, OnceLock::new()))));
        }
        (_, loose) => loose.map_err(|fault| fault.to_string())?,
    };
    if needs.moves_start {
        return Err(r"\K is not supported".to_owned());
    }
    let mut loose_source = String::new();
    loose.to_str(&mut loose_source, 0);
    let as_size = |limit| usize::try_from(limits.get(limit)).unwrap_or(usize::MAX);
    // The empty alternative always matches, which keeps the search from moving on.
    let regex = fancy_regex::RegexBuilder::new(&format!("(?:{source})|"))
        .backtrack_limit(as_size(Limit::Backtracking))
        .delegate_size_limit(as_size(Limit::ScannerSize))
        .build()
        .map_err(|fault| fault.to_string())?;
    let looks_ahead = needs.looks_ahead;
    let engine = Engine::Backtracking { regex, looks_ahead };
    Ok((parse(&loose_source)?, with(engine)))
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
                let regex = regex.ok_or_else(|| self.exceeded(Limit::ScannerSize))?;
                let input = Input::new(text).span(start..limit).anchored(Anchored::Yes);
                regex.search_half(&input).map(|found| found.offset())
            }
            Engine::Backtracking { regex, looks_ahead } => {
                // This engine can be stopped only by hiding text, which would mislead a look-ahead.
                let visible = if *looks_ahead { text } else { &text[..limit] };
                let found = regex.find_from_pos(visible, start);
                let found = found.map_err(|_| self.exceeded(Limit::Backtracking))?;
                found.map(|found| found.end())
            }
        };
        Ok(end.filter(|&end| start < end && end <= limit))
    }

    fn exceeded(&self, limit: Limit) -> LimitError {
        let allowed = self.limits.get(limit);
        LimitError::new(limit, allowed, allowed.saturating_add(1))
    }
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
