//! Yacc and Bison files, with their code skipped.
//!
//! The `lexer` cuts the text into tokens, with `code` finding where actions end. `outline` groups
//! the tokens into declarations and rules. Bison lets a symbol be declared after its use, so `lower`
//! resolves names only then.

mod code;
mod end_token;
mod lexer;
mod lower;
mod outline;
mod settings;
mod tokens;

use super::Request;
use crate::diagnostic::Findings;
use crate::{Draft, GrammarError, NonterminalId};

/// The grammar and its start symbol.
pub(super) fn read(request: &Request) -> Result<(Draft, NonterminalId), GrammarError> {
    let mut errors = Findings::default();
    let mut warnings = Findings::default();
    let tokens = lexer::tokens(request, &mut errors)?;
    let outline = outline::read(&tokens, request, &mut errors, &mut warnings);
    errors.into_result()?;
    let (mut draft, start) = lower::lower(&outline, request, &mut warnings)?;
    draft.warnings = warnings.into_vec();
    Ok((draft, start))
}
