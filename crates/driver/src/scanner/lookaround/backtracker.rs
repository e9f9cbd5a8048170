//! The backtracking engine for one pattern.
//!
//! Python's `\b` costs it four automata for all of Unicode, and a grammar may have one after each
//! keyword. So the plain `\b` stands in where a match can see only ASCII.

use std::sync::OnceLock;

use fancy_regex::{Expr, Regex, RegexBuilder};
use forkline_table::{Limit, Limits};

use super::RegexError;

/// A pattern that can see further than this is not worth a test for ASCII at each match.
const LONGEST_REACH: usize = 256;

#[derive(Debug)]
pub(super) struct Backtracker {
    plain: Regex,
    /// Present if the pattern has Python's boundaries.
    exact: Option<Exact>,
}

#[derive(Debug)]
struct Exact {
    source: String,
    /// How many characters on either side of its start a match can depend on.
    reach: usize,
    /// Built on first use.
    regex: OnceLock<Option<Regex>>,
}

impl Backtracker {
    /// `tree` is that of `source`, and `plain` is `source` with plain boundaries.
    pub(super) fn new(
        source: &str,
        tree: &Expr,
        plain: &str,
        limits: &Limits,
    ) -> Result<Self, RegexError> {
        let exact = (source != plain).then(|| Exact {
            source: source.to_owned(),
            reach: reach(tree),
            regex: OnceLock::new(),
        });
        let plain = build(plain, limits)?;
        Ok(Self { plain, exact })
    }

    /// The regex to run at `start`. `None` if it is too large to build.
    pub(super) fn regex_at(&self, text: &str, start: usize, limits: &Limits) -> Option<&Regex> {
        let sees_only_ascii = |reach| {
            let within = start.saturating_sub(reach)..text.len().min(start + reach);
            text.as_bytes()[within].is_ascii()
        };
        match &self.exact {
            Some(exact) if exact.reach > LONGEST_REACH || !sees_only_ascii(exact.reach) => {
                let build = || build(&exact.source, limits).ok();
                exact.regex.get_or_init(build).as_ref()
            }
            _ => Some(&self.plain),
        }
    }
}

pub(super) fn build(source: &str, limits: &Limits) -> Result<Regex, RegexError> {
    let as_size = |limit| usize::try_from(limits.get(limit)).unwrap_or(usize::MAX);
    // The empty alternative always matches, which anchors the search at its start.
    RegexBuilder::new(&format!("(?:{source})|"))
        .backtrack_limit(as_size(Limit::Backtracking))
        .delegate_size_limit(as_size(Limit::ScannerSize))
        .build()
        .map_err(|error| RegexError::of(error, limits))
}

/// The most characters that one way through `expr` reads or looks at. The parser bounds the depth.
fn reach(expr: &Expr) -> usize {
    match expr {
        Expr::Empty => 0,
        Expr::Any { .. } | Expr::Delegate { .. } | Expr::Assertion(_) => 1,
        Expr::Literal { val, .. } => val.len(),
        Expr::Concat(parts) => parts.iter().map(reach).fold(0, usize::saturating_add),
        Expr::Alt(choices) => choices.iter().map(reach).max().unwrap_or(0),
        Expr::Group(inner) => reach(inner),
        Expr::LookAround(inner, _) | Expr::AtomicGroup(inner) => reach(inner),
        Expr::Repeat { child, hi, .. } => reach(child).saturating_mul(*hi),
        _ => usize::MAX,
    }
}
