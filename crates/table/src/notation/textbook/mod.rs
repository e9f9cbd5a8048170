//! Grammars as textbooks, slides and NLTK write them.
//!
//! The `lexer` cuts lines into tokens and `outline` groups those into rules and declarations. Only
//! then are the nonterminals known, which `compact` needs in order to cut words into symbols.
//! `lower` fills in the grammar, and `advice` warns of what was probably not meant.

mod advice;
mod compact;
mod ebnf_signs;
mod glyphs;
mod head;
mod lexer;
mod lower;
mod outline;
mod title;
mod wrapping;

pub(super) use glyphs::holds_arrow;
pub(super) use head::starts_with_rule;

use super::Request;
use crate::diagnostic::Findings;
use crate::{Draft, GrammarError, NonterminalId};

/// What separates symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spacing {
    Spaced,
    Compact,
}

/// The grammar and its start symbol. Without a `spacing`, the rules show which it is.
pub(super) fn read(
    request: &Request,
    spacing: Option<Spacing>,
) -> Result<(Draft, NonterminalId), GrammarError> {
    let mut warnings = Findings::default();
    let mut outline = outline::read(request, &mut warnings)?;
    let spacing = compact::settle(&mut outline, spacing, request, &mut warnings);
    let (mut draft, start) = lower::lower(&outline, spacing, request, &mut warnings)?;
    advice::advise(&outline, &draft, request, &mut warnings);
    draft.warnings = warnings.into_vec();
    Ok((draft, start))
}
