//! Why an input was rejected, in words.

use std::path::Path;

use forkline::{Grammar, Location, Pattern, Rejection, Span, TerminalId};
use serde_json::{Value, json};

use super::Input;
use crate::output::Message;
use crate::output::values::names_json;
use crate::text::{Spelling, clip, grouped, is_hidden, list, quote};

/// A longer list of expected terminals is cut short.
const EXPECTED_SHOWN: usize = 12;
const FOUND_COLUMNS: usize = 40;

/// The source line, what was found there and what was expected.
pub(crate) fn describe_rejection(
    grammar: &Grammar,
    input: &Input,
    rejection: &Rejection,
) -> Message {
    let span = rejection.span();
    if let (Some(nonterminal), Some(location)) = (rejection.ambiguous(), rejection.location()) {
        let title = format!(
            "this {} has more than one reading",
            grammar.name(nonterminal)
        );
        let excerpt = input.excerpt(span, location);
        return Message::error(title).at(excerpt.label("no `%dprec` chooses among them"));
    }
    let found = match rejection.terminal() {
        Some(TerminalId::END) => "end of input".to_owned(),
        Some(terminal) if span.is_empty() => Spelling::in_prose(grammar, terminal),
        None if is_bad_dedent(rejection) => "indentation".to_owned(),
        _ => quote(&clip(rejection.found(), FOUND_COLUMNS)),
    };
    let (span, location) = match (rejection.terminal(), rejection.location()) {
        (Some(TerminalId::END), _) | (_, None) => {
            // The empty line after a final newline would show nothing.
            let written = input.text().trim_end_matches(['\r', '\n']).len();
            let start = span.start().min(written);
            (
                Span::new(start, span.end().min(written)),
                Location::of(input.text(), start),
            )
        }
        (_, Some(location)) => (span, location),
    };
    let is_bad_dedent = is_bad_dedent(rejection);
    let label = if is_bad_dedent {
        "no open block starts at this column".to_owned()
    } else {
        format!("expected {}", expected(grammar, rejection.expected()))
    };
    let message = Message::error(format!("unexpected {found}"))
        .at(input.excerpt(span, location).label(label));
    let message = match rejection.terminal() {
        None if !is_bad_dedent => explain_unmatched(message, grammar, rejection),
        _ => message,
    };
    let next = input
        .text()
        .get(span.end()..)
        .and_then(|rest| rest.chars().next());
    let mut nearby = rejection.found().chars().take(FOUND_COLUMNS).chain(next);
    match nearby.find(|c| ('\u{300}'..='\u{36f}').contains(c)) {
        Some(accent) => message.detail(format!(
            "the accent here is a character of its own (U+{:04X}), which no accented letter matches; save the text as NFC",
            u32::from(accent)
        )),
        None => message,
    }
}

/// Whether a line is indented less than its block, but more than the block around that.
pub(crate) fn is_bad_dedent(rejection: &Rejection) -> bool {
    rejection.terminal().is_none() && rejection.span().is_empty() && rejection.ambiguous().is_none()
}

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

fn expected(grammar: &Grammar, terminals: &[TerminalId]) -> String {
    let (end, others): (Vec<_>, Vec<_>) = terminals.iter().partition(|&&id| id == TerminalId::END);
    let shown = if others.len() > EXPECTED_SHOWN {
        EXPECTED_SHOWN - 2
    } else {
        others.len()
    };
    let named = others[..shown].iter().chain(&end);
    let mut names: Vec<String> = named.map(|&id| Spelling::in_prose(grammar, id)).collect();
    if shown < others.len() {
        names.push(format!("{} more", grouped(others.len() - shown)));
    }
    if names.is_empty() {
        return "nothing".to_owned();
    }
    list(&names, "or")
}

/// For text that no terminal matches.
fn explain_unmatched(message: Message, grammar: &Grammar, rejection: &Rejection) -> Message {
    let found = rejection.found();
    let Some(first) = found.chars().next() else {
        return message;
    };
    if found.len() == first.len_utf8() {
        let character = describe_character(first);
        return message.detail(format!(
            "no terminal matches the character {character} here"
        ));
    }
    let shown = quote(&clip(found, FOUND_COLUMNS));
    let message = message.detail(format!("no terminal matches {shown}"));
    match similar_literal(grammar, rejection) {
        Some(literal) => message.help(format!("did you mean {}?", quote(literal))),
        None => message,
    }
}

/// With its code where its looks may deceive.
fn describe_character(character: char) -> String {
    let name = match character {
        ' ' => "space",
        '\t' => "tab",
        '\n' => "line feed",
        '\r' => "carriage return",
        '\u{a0}' | '\u{202f}' => "no-break space",
        '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{feff}' => "zero width",
        '‘' | '’' | '“' | '”' => "typographic quote",
        '−' | '–' | '—' => "not the ASCII hyphen",
        '\u{400}'..='\u{4ff}' => "Cyrillic",
        _ if character.is_ascii_graphic() => return quote(&character.to_string()),
        _ => "",
    };
    let separator = if name.is_empty() { "" } else { ", " };
    let (quoted, code) = (quote(&character.to_string()), u32::from(character));
    format!("{quoted} (U+{code:04X}{separator}{name})")
}

fn similar_literal<'a>(grammar: &'a Grammar, rejection: &Rejection) -> Option<&'a str> {
    let found = clip(rejection.found(), FOUND_COLUMNS).to_lowercase();
    let literals =
        rejection
            .expected()
            .iter()
            .filter_map(|&id| match grammar.terminal(id).pattern()? {
                Pattern::Literal(text) | Pattern::CaselessLiteral(text) => Some(text.as_str()),
                _ => None,
            });
    let (distance, literal) = literals
        .map(|literal| {
            (
                strsim::osa_distance(&found, &literal.to_lowercase()),
                literal,
            )
        })
        .min()?;
    (distance <= (found.chars().count() / 3).min(2)).then_some(literal)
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
