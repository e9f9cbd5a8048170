//! Why an input was rejected, in words.

use forkline_table::{Grammar, Location, Shape, Span, Symbol, TerminalId};

use super::text::{clip, grouped, in_prose, list, quote};
use super::{Message, Source};
use crate::Rejection;

/// A longer list of expected terminals is cut short.
const EXPECTED_SHOWN: usize = 12;
const FOUND_COLUMNS: usize = 40;

/// The source line, what was found there and what was expected.
pub(super) fn describe(grammar: &Grammar, input: &Source, rejection: &Rejection) -> Message {
    let span = rejection.span();
    if let (Some(nonterminal), Some(location)) = (rejection.ambiguous(), rejection.location()) {
        let title = format!(
            "this {} has more than one reading",
            grammar.name(nonterminal)
        );
        let excerpt = input.excerpt_at(span, location);
        return Message::error(title).at(excerpt.label("no `%dprec` chooses among them"));
    }
    let found = match rejection.terminal() {
        Some(TerminalId::END) => "end of input".to_owned(),
        Some(terminal) if span.is_empty() => in_prose(grammar, terminal),
        None if rejection.is_bad_dedent() => "indentation".to_owned(),
        _ => quote(&clip(rejection.found(), FOUND_COLUMNS)),
    };
    let (span, location) = match (rejection.terminal(), rejection.location()) {
        (Some(TerminalId::END), _) | (_, None) => {
            // The empty line after a final newline would show nothing.
            let written = input.text.trim_end_matches(['\r', '\n']).len();
            let start = span.start().min(written);
            (
                Span::new(start, span.end().min(written)),
                Location::of(input.text, start),
            )
        }
        (_, Some(location)) => (span, location),
    };
    let is_bad_dedent = rejection.is_bad_dedent();
    let label = if is_bad_dedent {
        "no open block starts at this column".to_owned()
    } else if rejection.must_be_adjacent {
        "`%noignore` allows no ignored text before this".to_owned()
    } else {
        format!("expected {}", expected(grammar, rejection.expected()))
    };
    let message = Message::error(format!("unexpected {found}"))
        .at(input.excerpt_at(span, location).label(label));
    let message = match rejection.terminal() {
        None if !is_bad_dedent => explain_unmatched(message, grammar, rejection),
        Some(terminal) => explain_unclosed(message, grammar, terminal),
        None => message,
    };
    let next = input
        .text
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

fn expected(grammar: &Grammar, terminals: &[TerminalId]) -> String {
    let (end, others): (Vec<_>, Vec<_>) = terminals.iter().partition(|&&id| id == TerminalId::END);
    let shown = if others.len() > EXPECTED_SHOWN {
        EXPECTED_SHOWN - 2
    } else {
        others.len()
    };
    let named = others[..shown].iter().chain(&end);
    let mut names: Vec<String> = named.map(|&id| in_prose(grammar, id)).collect();
    if shown < others.len() {
        names.push(format!("{} more", grouped(others.len() - shown)));
    }
    if names.is_empty() {
        return "nothing".to_owned();
    }
    list(&names, "or")
}

/// For a token that only an ignored rule can start with, such as the opening of a comment.
fn explain_unclosed(message: Message, grammar: &Grammar, terminal: TerminalId) -> Message {
    let first = Symbol::from(terminal);
    let (ignored, parsed): (Vec<_>, Vec<_>) = (grammar.rules().map(|id| grammar.rule(id)))
        .filter(|rule| rule.rhs().contains(&first))
        .partition(|rule| grammar.nonterminal(rule.lhs()).is_ignored());
    let mut opened = ignored
        .iter()
        .filter(|rule| rule.rhs()[0] == first && parsed.is_empty());
    match opened.find(|rule| grammar.nonterminal(rule.lhs()).shape() != Shape::Helper) {
        Some(rule) => message.detail(format!(
            "this starts a `{}` that is never finished",
            grammar.name(rule.lhs())
        )),
        None => message,
    }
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
    let expected = rejection.expected().iter();
    let literals = expected.filter_map(|&id| grammar.terminal(id).literal());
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
