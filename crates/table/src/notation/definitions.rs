//! Gives the named terminals of a Yacc or textbook grammar the patterns that a second file defines.

use rustc_hash::FxHashMap;

use crate::diagnostic::Findings;
use crate::spelling::{Speller, unbracketed};
use crate::{Diagnostic, DiagnosticKind, Draft, Pattern, Terminal};

pub(super) fn apply(draft: &mut Draft, definitions: Vec<Terminal>) {
    let places = definitions.iter().enumerate();
    let by_name: FxHashMap<_, _> = places.map(|(place, d)| (d.name.as_str(), place)).collect();
    let mut is_used = vec![false; definitions.len()];
    let exact: Vec<_> = draft
        .terminals
        .iter()
        .map(|t| by_name.get(t.name()).copied())
        .collect();
    for &place in exact.iter().flatten() {
        is_used[place] = true;
    }
    let mut undefined = Vec::new();
    let with_text = draft
        .terminals
        .iter_mut()
        .zip(exact)
        .filter(|(t, _)| t.pattern.is_some());
    for (terminal, exact) in with_text {
        let in_capitals = || by_name.get(lark_name(&terminal.name).as_str()).copied();
        // `%reserved "if"` speaks of the token that has this alias.
        let by_alias = || {
            let alias = terminal.alias.as_deref()?;
            let is_alias = |&place: &usize| matches!(&definitions[place].pattern, Some(Pattern::Literal(text)) if text == alias);
            by_name.get(alias).copied().filter(is_alias)
        };
        let by_spelling = || in_capitals().filter(|&place| !is_used[place]);
        match exact.or_else(by_spelling).or_else(by_alias) {
            Some(place) => {
                let definition = &definitions[place];
                is_used[place] = true;
                terminal.pattern.clone_from(&definition.pattern);
                terminal.written_regex.clone_from(&definition.written_regex);
                terminal.priority = definition.priority;
                terminal.ignored = definition.ignored;
                terminal.reserved = definition.reserved;
                terminal.origin.clone_from(&definition.origin);
            }
            None => {
                undefined.push(terminal.name.clone());
                // Real text holds `<=`, not `LE`.
                if let Some(alias) = terminal.alias.as_ref().filter(|alias| !alias.is_empty()) {
                    terminal.pattern = Some(Pattern::Literal(alias.clone()));
                }
            }
        }
    }
    add_unused(draft, definitions, is_used, &undefined);
}

/// Adds the ignored text and reserved words that are no terminals yet, and warns of definitions that
/// nearly have one of the `undefined` names.
pub(super) fn add_unused(
    draft: &mut Draft,
    definitions: Vec<Terminal>,
    is_used: Vec<bool>,
    undefined: &[String],
) {
    // A definition that names no terminal may be a part of others, so only a near miss is doubtful.
    let mut speller = Speller::new(undefined.iter().map(String::as_str));
    let mut warnings = Findings::default();
    for (definition, is_used) in definitions.into_iter().zip(is_used) {
        draft.skips_blanks &= !definition.ignored;
        if definition.precedence.is_some() {
            let message = format!(
                "the precedence of `{}` has no effect in a file of terminals",
                definition.name
            );
            let warning = Diagnostic::new(
                DiagnosticKind::Suspicious,
                message,
                definition.origin.clone(),
            );
            warnings.push(warning.with_help("move the line into the grammar"));
        }
        if is_used {
            continue;
        }
        if definition.ignored || definition.reserved {
            draft.add_terminal(definition);
        } else if let Some(nearest) = speller.nearest(&definition.name) {
            let message = format!("the grammar has no terminal `{}`", definition.name);
            let warning = Diagnostic::new(DiagnosticKind::Undefined, message, definition.origin);
            warnings.push(warning.suggesting(Some(nearest)));
        }
    }
    draft.warnings.extend(warnings.into_vec());
}

/// Lark's terminals are in capitals, so `NUM_LIT` defines `num-lit` and `<num lit>` as well.
pub(super) fn lark_name(name: &str) -> String {
    unbracketed(name)
        .to_uppercase()
        .replace(['-', '.', ' '], "_")
}
