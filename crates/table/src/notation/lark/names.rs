//! Checks that each name is defined, in templates that nothing uses too.

use rustc_hash::FxHashSet;

use super::imports::is_common;
use super::program::{Program, Scope, undefined};
use super::syntax::{Definition, Name, Sort, Value};
use crate::diagnostic::Findings;
use crate::{Diagnostic, DiagnosticKind, GrammarError};

pub(super) fn check(program: &Program, scope: &Scope) -> Result<(), GrammarError> {
    let mut errors = Findings::default();
    let mut missing: Vec<&Name> = Vec::new();
    for id in scope.definitions() {
        let definition = &program.definitions[id];
        let parameters = parameter_names(definition)?;
        missing.extend(names(definition.values()).filter(|name| {
            let home = match definition.sort {
                Sort::Rule => scope,
                Sort::Terminal => program.scope(&name.origin.file),
            };
            home.find(name).is_none() && parameters.binary_search(&&*name.text).is_err()
        }));
    }
    let ignored = scope.ignored.iter().flat_map(|(node, _)| node.values());
    missing.extend(names(ignored).filter(|name| scope.find(name).is_none()));
    for name in &scope.noignore {
        match scope.find(name).map(|id| program.definitions[id].sort) {
            Some(Sort::Rule) => {}
            Some(Sort::Terminal) => {
                let message = format!("`%noignore` takes rules, and `{}` is a terminal", name.text);
                let error = Diagnostic::new(DiagnosticKind::Syntax, message, name.origin.clone());
                errors.push(error.with_help("nothing is ever skipped within a token"));
            }
            None => missing.push(name),
        }
    }

    missing.sort_by_key(|name| &name.text);
    missing.dedup_by_key(|name| &name.text);
    let mut speller = scope.speller();
    for name in missing {
        errors.push(if is_common(&name.text) {
            undefined(name).with_help(format!("`%import common.{}` defines it", name.text))
        } else {
            undefined(name).suggesting(speller.nearest(&name.text))
        });
    }
    errors.into_result()
}

fn names<'a>(values: impl Iterator<Item = &'a Value>) -> impl Iterator<Item = &'a Name> {
    values.filter_map(Value::name)
}

/// The names of a template's parameters, sorted.
fn parameter_names(definition: &Definition) -> Result<Vec<&str>, Diagnostic> {
    let mut parameters: Vec<&Name> = definition.parameters.iter().collect();
    parameters.sort_by_key(|name| &name.text);
    if let Some(pair) = parameters.windows(2).find(|p| p[0].text == p[1].text) {
        let message = format!("the parameter `{}` is named twice", pair[1].text);
        let origin = pair[1].origin.clone();
        return Err(Diagnostic::new(DiagnosticKind::Duplicate, message, origin));
    }
    Ok(parameters.iter().map(|name| name.text.as_str()).collect())
}

/// A name in a precedence line that is no terminal and follows no `%prec` is probably misspelt.
pub(super) fn unused_marks(program: &Program, scope: &Scope) -> Vec<Diagnostic> {
    let alternatives = program.definitions.iter().flat_map(|d| &d.alternatives);
    let used: FxHashSet<&str> = names(alternatives.flat_map(|a| &a.precedence))
        .map(|name| name.text.as_str())
        .collect();
    let mut warnings = Findings::default();
    let mut speller = scope.speller();
    for name in names(scope.levels.iter().flat_map(|(_, values)| values)) {
        let home = program.scope(&name.origin.file);
        if home.find(name).is_none() && !used.contains(name.text.as_str()) {
            let message = format!("`{}` is no terminal, and no `%prec` names it", name.text);
            let warning = Diagnostic::new(DiagnosticKind::Suspicious, message, name.origin.clone());
            warnings.push(warning.suggesting(speller.nearest(&name.text)));
        }
    }
    warnings.into_vec()
}
