//! Warns of a string or comment token that does not stop at its closing mark.
//!
//! Go and Oberon say only in prose that a string holds no quote. Under the longest match,
//! `"a" + "b"` is then one string.

use super::automaton::Automaton;
use super::regular::Regular;
use super::syntax::{Production, ProductionId, Syntax};
use crate::DiagnosticKind;
use crate::notation::ebnf::Budget;

pub(super) fn warn(syntax: &mut Syntax, start: ProductionId, mut budget: Budget) {
    let mut regular = Regular::new(syntax);
    let reached = syntax.reached([start], Production::names);
    let mut is_faulty = vec![false; syntax.productions.len()];
    for id in regular.order().to_vec() {
        let production = &syntax.productions[id];
        // Only the innermost rule at fault is named.
        is_faulty[id] = production.names().iter().any(|&used| is_faulty[used]);
        if is_faulty[id] || !production.is_token || !reached[id] {
            continue;
        }
        let body = regular.body(id).cloned();
        let body = body.expect("the order lists regular rules");
        // Lowering reports a token that is too large.
        let Ok(automaton) = regular.automaton(&body, &mut budget) else {
            return;
        };
        is_faulty[id] = runs_on(&automaton);
        if is_faulty[id] {
            let message = format!(
                "`{}` can hold its own closing mark, so two of them and all between are one token",
                production.name
            );
            let warning = syntax.fault(DiagnosticKind::Suspicious, message, production.span);
            let help = "take the mark out of what it holds, as in `{ char - '\"' }`";
            syntax.warnings.push(warning.with_help(help));
        }
    }
}

/// Whether its shortest text is closed, unlike a comment to the end of the line, and yet matches twice over.
fn runs_on(token: &Automaton) -> bool {
    token.shortest_text().is_some_and(|text| {
        text.ends_with(|c: char| c.is_ascii_punctuation())
            && !token.matches(&format!("{text}a"))
            && token.matches(&format!("{text} a {text}"))
    })
}
