//! A rejection as JSON, and what in the text's form may be its cause.

use std::path::Path;

use forkline::{Grammar, Rejection};
use serde_json::{Value, json};

use super::Input;
use crate::output::values::names_json;
use crate::text::is_hidden;

pub(crate) fn rejection_json(grammar: &Grammar, rejection: &Rejection) -> Value {
    let expected = names_json(grammar, rejection.expected().iter().copied());
    let location = rejection.location();
    let mut object = json!({
        "offset": rejection.span().start(),
        "line": location.map(|at| at.line()),
        "column": location.map(|at| at.column()),
        "found": rejection.found(),
        "expected": expected,
    });
    if let Some(nonterminal) = rejection.ambiguous() {
        object["ambiguous"] = grammar.name(nonterminal).into();
    }
    object
}

/// What about the way that the text was saved or given is the cause, as tried with `accepts`.
pub(crate) fn text_hint(
    input: &Input,
    rejection: &Rejection,
    accepts: impl Fn(&str) -> bool,
) -> Option<String> {
    let text = input.text();
    if input.is_argument && Path::new(text).is_file() {
        return Some(format!(
            "this is the name of a file; to parse what it holds, write -f {text}"
        ));
    }
    let trimmed = text.trim_end_matches(['\r', '\n']);
    if trimmed.len() < text.len() && rejection.span().end() >= trimmed.len() && accepts(trimmed) {
        return Some(
            "the newline that ends the input is the cause: it is accepted without; use --lines, or printf for echo".to_owned(),
        );
    }
    if matches!(trimmed, "ε" | "ϵ" | "λ" | "eps" | "epsilon") && accepts("") {
        return Some("the empty input is accepted; it is written ''".to_owned());
    }
    // A dedent comes before the end of input.
    let at_end = rejection.span().start() == text.len();
    if at_end
        && ["\n", "\r\n"]
            .iter()
            .any(|end| accepts(&format!("{text}{end}")))
    {
        return Some("the input is accepted with a newline at its end".to_owned());
    }
    let found = rejection.found();
    if found.contains('\r') && accepts(&text.replace("\r\n", "\n").replace('\r', "\n")) {
        return Some("the lines end in CRLF or CR, and the input is accepted with LF".to_owned());
    }
    if found.starts_with('\n') && !text.contains('\r') && accepts(&text.replace('\n', "\r\n")) {
        return Some("the lines end in LF, and the input is accepted with CRLF".to_owned());
    }
    let is_odd_blank = |c: char| !c.is_ascii() && (c.is_whitespace() || is_hidden(c));
    let plain = |c: char| match c {
        _ if is_odd_blank(c) => c.is_whitespace().then_some(' '),
        _ => Some(c),
    };
    (found.contains(is_odd_blank) && accepts(&text.chars().filter_map(plain).collect::<String>()))
        .then(|| {
            "the input is accepted with plain spaces and without invisible characters".to_owned()
        })
}
