//! Code in a grammar, which is never run.

use super::syntax::{Code, CodeKind, File};
use crate::diagnostic::Findings;
use crate::{Diagnostic, DiagnosticKind, GrammarError};

/// What each kind is called, and what becomes of it where it is ignored.
const KINDS: [(CodeKind, &str, &str); 5] = [
    (CodeKind::Predicate, "predicate", "taken as true"),
    (CodeKind::LexerAction, "lexer action", "skipped"),
    (CodeKind::LexerOverride, "block of lexer members", "skipped"),
    (CodeKind::SuperClass, "`superClass`", "skipped"),
    (CodeKind::Action, "action", "skipped"),
];

/// Refuses code that can change the parse, unless it `is_ignored`. What is passed over gets one warning
/// for each kind.
pub(super) fn check<'f>(
    files: impl Iterator<Item = &'f File>,
    is_ignored: bool,
) -> Result<Vec<Diagnostic>, GrammarError> {
    let of_file = |file: &'f File| {
        file.code
            .iter()
            .chain(file.rules.iter().flat_map(|it| &it.code))
    };
    let all: Vec<&Code> = files.flat_map(of_file).collect();
    let (mut errors, mut warnings) = (Findings::default(), Vec::new());
    for (kind, name, fate) in KINDS {
        let mut these = all.iter().filter(|code| code.kind == kind);
        let Some(first) = these.next() else { continue };
        let others = match these.count() {
            0 => String::new(),
            count => format!(" (and {count} more)"),
        };
        let origin = first.origin.clone();
        if is_ignored || kind == CodeKind::Action {
            let message = format!("this {name}{others} is {fate}, since code is not run");
            warnings.push(Diagnostic::new(
                DiagnosticKind::Unsupported,
                message,
                origin,
            ));
        } else {
            let message = format!("this {name}{others} can change the parse, and code is not run");
            let error = Diagnostic::new(DiagnosticKind::Unsupported, message, origin);
            errors.push(error.with_help(format!("with --ignore-code it is {fate}")));
        }
    }
    errors.into_result().map(|()| warnings)
}
