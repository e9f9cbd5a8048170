//! `--show tokens`: how the text was cut.

use std::io::{self, Write};

use forkline::{Error, Location, Parser, Span, Token};
use serde_json::json;

use super::answer::Answer;
use super::session::Session;
use crate::failure::Failure;
use crate::input::Input;
use crate::output::json::{write_array, write_value};
use crate::output::values::span_json;
use crate::output::{Style, paint};
use crate::text::{pad, quote, width};

/// Those of the first derivation that would be listed.
pub(super) fn of_answer(answer: &Answer) -> Result<Vec<Token>, Failure> {
    let mut chosen = (answer.session.args.selection).choose(answer.listed, Some(1))?;
    let first = chosen.advance()?;
    Ok(first.map_or_else(Vec::new, |it| it.derivation.tokens()))
}

/// All that a lexer reads by itself, or else those that some branch has taken.
pub(super) fn of_rejected(parser: &Parser, text: &str) -> Result<Vec<Token>, Error> {
    if let Some(tokens) = parser.tokens(text)? {
        return Ok(tokens);
    }
    let graph = parser.observe(text)?;
    let mut tokens = Vec::from_iter(graph.edges().iter().filter_map(|edge| edge.token()));
    let mut seen = rustc_hash::FxHashSet::default();
    tokens.retain(|&token| seen.insert(token));
    tokens.sort_by_key(|token| token.span().start());
    Ok(tokens)
}

/// Each token with its place and its text.
fn located<'t>(
    text: &'t str,
    tokens: &'t [Token],
) -> impl Iterator<Item = (Token, Location, &'t str)> {
    let (mut location, mut offset) = (Location::of(text, 0), 0);
    tokens.iter().map(move |&token| {
        let start = token.span().start();
        location = location.advanced(
            text,
            Span::new(std::mem::replace(&mut offset, start), start),
        );
        (token, location, &text[token.span().range()])
    })
}

pub(super) fn write<W: Write + ?Sized>(
    session: &Session,
    input: &Input,
    tokens: &[Token],
    out: &mut W,
) -> io::Result<()> {
    let (spelling, prefix) = (
        session.spelling(),
        session.prefix(input.name(), input.line()),
    );
    let rows = || {
        let row = |(token, at, text): (Token, Location, _)| {
            (
                format!("{}:{}", at.line(), at.column()),
                token.terminal(),
                text,
            )
        };
        located(input.text(), tokens).map(row)
    };
    let widen = |[places, names]: [usize; 2], (place, terminal, _): (String, _, _)| {
        [
            places.max(place.len()),
            names.max(width(spelling.symbol(terminal))),
        ]
    };
    let [places, names] = rows().fold([0, 0], widen);
    for (place, terminal, text) in rows() {
        let place = paint(Style::Faint, pad(&place, places));
        let name = pad(&spelling.painted(terminal), names);
        writeln!(out, "{prefix}{place}  {name}  {}", quote(text))?;
    }
    Ok(())
}

pub(super) fn write_json<W: Write + ?Sized>(
    session: &Session,
    input: &Input,
    tokens: &[Token],
    out: &mut W,
) -> io::Result<()> {
    write_array(
        out,
        located(input.text(), tokens),
        |out, (token, at, text)| {
            let object = json!({
                "symbol": session.parser.grammar().name(token.terminal()),
                "text": text,
                "span": span_json(token.span()),
                "line": at.line(),
                "column": at.column(),
            });
            write_value(out, &object)
        },
    )
}
