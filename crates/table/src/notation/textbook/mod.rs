//! Grammars as textbooks, slides and NLTK write them.
//!
//! `wrapping` sets aside a tuple and its sets. The `lexer` cuts the lines that are left into tokens,
//! and `outline` groups those into rules and declarations. Only then are the nonterminals known, which
//! `declared` and `compact` need in order to cut words into symbols.
//! `lower` fills in the grammar, and `advice` warns of what was probably not meant.

mod advice;
mod compact;
mod declared;
mod ebnf_signs;
mod glyphs;
mod head;
mod lexer;
mod lower;
mod names;
mod numbers;
mod outline;
mod side_by_side;
mod title;
mod tuple;
mod weights;
mod wrapping;

pub(super) use glyphs::holds_arrow;

use super::Request;
use crate::diagnostic::{Findings, Origin};
use crate::{Diagnostic, DiagnosticKind, Draft, GrammarError, NonterminalId};
use declared::Declared;
use lexer::Dialect;

/// What separates symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spacing {
    Spaced,
    Compact,
}

/// Whether `line` starts with a name and an arrow, or with a tuple or a set that holds rules.
pub(super) fn starts_with_rule(line: &str) -> bool {
    head::starts_with_rule(line) || wrapping::wraps_rules(line)
}

/// The grammar and its start symbol. Without a `spacing`, the rules show which it is.
pub(super) fn read(
    request: &Request,
    spacing: Option<Spacing>,
) -> Result<(Draft, NonterminalId), GrammarError> {
    let dialect = Dialect::of(&request.file.text);
    let (text, wrapping) = wrapping::unwrap(&request.file.text, dialect);
    if let Some(&(span, message, help)) = wrapping.faults.first() {
        let origin = Origin::new(&request.file, span);
        let error = Diagnostic::new(DiagnosticKind::Syntax, message, origin);
        return Err(error.with_help(help).into());
    }
    let mut warnings = Findings::default();
    let mut outline = outline::read(request, &text, dialect, &mut warnings)?;
    let declared = Declared::new(&wrapping, &outline);
    let cut = (spacing != Some(Spacing::Spaced)).then(|| declared.cut(&mut outline));
    let spacing = match cut.flatten() {
        Some(found) => spacing.unwrap_or(found),
        None => compact::settle(&mut outline, spacing, request, &mut warnings),
    };
    declared.compare(&mut outline, request, &mut warnings);
    if outline.start.is_none() {
        outline.start = declared.start(&outline, request, &mut warnings);
    }
    let (mut draft, start) = lower::lower(&outline, spacing, request, &mut warnings)?;
    advice::advise(&outline, &draft, request, &mut warnings);
    draft.warnings = warnings.into_vec();
    Ok((draft, start))
}
