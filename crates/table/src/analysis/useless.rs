//! Says which symbols and rules no sentence can use.

use super::derives::{self, nonterminals_in};
use crate::{Diagnostic, DiagnosticKind, Grammar, NonterminalId, RuleId, Shape};

/// A warning for each useless nonterminal, and for each useless rule of the others; or the error
/// that the grammar has no sentence.
///
/// Helpers get none: one is useless only along with a written rule, or holds a symbol that is named.
pub(crate) fn useless_diagnostics(grammar: &Grammar) -> Result<Vec<Diagnostic>, Diagnostic> {
    let productive = derives::productive(grammar);
    if !productive[grammar.start().index()] {
        let name = grammar.name(grammar.start());
        let message = format!("the start symbol `{name}` derives nothing");
        return Err(barren(grammar, &productive, grammar.start(), message));
    }
    let mut ignored = grammar
        .terminals()
        .filter_map(|id| grammar.terminal(id).ignored_rule());
    if let Some(id) = ignored.find(|id| !productive[id.index()]) {
        let message = format!("the ignored rule `{}` derives nothing", grammar.name(id));
        return Err(barren(grammar, &productive, id, message));
    }
    let is_productive = |rule| derives::is_productive_rule(grammar, &productive, rule);
    let reachable = derives::reachable(grammar, is_productive);
    let mentioned = derives::reachable(grammar, |_| true);
    let mut warnings = Vec::new();
    for id in grammar.nonterminals().skip(1) {
        let nonterminal = grammar.nonterminal(id);
        let name = nonterminal.name();
        if nonterminal.shape() == Shape::Helper || grammar.is_end_token(id) {
            continue;
        } else if !productive[id.index()] {
            let message = format!("`{name}` derives nothing");
            warnings.push(barren(grammar, &productive, id, message));
        } else if !reachable[id.index()] && !nonterminal.is_ignored() {
            let message = if mentioned[id.index()] {
                format!("`{name}` is unreachable: only rules that derive nothing lead to it")
            } else {
                let start = grammar.name(grammar.start());
                format!("`{name}` is unreachable from the start symbol `{start}`")
            };
            warnings.push(about(grammar, id, message));
        } else {
            for &rule in nonterminal.rules() {
                if let Some(cause) = barren_symbol(grammar, &productive, rule) {
                    let number = grammar.rule_number(rule);
                    let message = format!("rule {number} of `{name}` derives nothing, as {cause}");
                    let origin = grammar.rule(rule).origin.clone();
                    warnings.push(Diagnostic::new(DiagnosticKind::Useless, message, origin));
                }
            }
        }
    }
    Ok(warnings)
}

/// A diagnostic at a nonterminal's definition.
fn about(grammar: &Grammar, id: NonterminalId, message: String) -> Diagnostic {
    let nonterminal = grammar.nonterminal(id);
    let first_rule = || grammar.rule(*nonterminal.rules().first()?).origin.clone();
    let origin = nonterminal.origin.clone().or_else(first_rule);
    Diagnostic::new(DiagnosticKind::Useless, message, origin)
}

/// A diagnostic about a nonterminal that derives nothing, with the way out.
fn barren(
    grammar: &Grammar,
    productive: &[bool],
    id: NonterminalId,
    message: String,
) -> Diagnostic {
    let name = grammar.name(id);
    let rules = grammar.nonterminal(id).rules();
    let symbols = |rule: &RuleId| nonterminals_in(grammar.rule(*rule).rhs());
    let other = (rules.iter().filter(|rule| symbols(rule).all(|s| s != id)))
        .flat_map(symbols)
        .find(|s| !productive[s.index()] && grammar.nonterminal(*s).shape() != Shape::Helper);
    let help = match other {
        _ if rules.is_empty() => format!("give `{name}` a rule"),
        Some(other) => format!(
            "each rule of `{name}` needs a symbol that derives nothing, such as `{}`; \
             add an alternative that ends the recursion",
            grammar.name(other)
        ),
        None => format!("no rule of `{name}` ends the recursion; add an alternative that does"),
    };
    about(grammar, id, message).with_help(help)
}

/// Why a rule derives nothing, if so.
fn barren_symbol(grammar: &Grammar, productive: &[bool], rule: RuleId) -> Option<String> {
    let id = nonterminals_in(grammar.rule(rule).rhs()).find(|id| !productive[id.index()])?;
    Some(match grammar.nonterminal(id).shape() {
        Shape::Helper => "a part of it does".to_owned(),
        _ => format!("it needs `{}`", grammar.name(id)),
    })
}
