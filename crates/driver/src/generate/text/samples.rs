//! Texts for each terminal, and for the gaps between them.

use forkline_table::{Pattern, TerminalId};

use super::regex::Regex;
use super::scan::{self, Fit};
use crate::generate::dice::Dice;
use crate::{Error, Parser, Token};

const ATTEMPTS: u32 = 200;
/// The plainest [`SAMPLES`] of this many are kept.
const CANDIDATES: usize = 48;
const SAMPLES: usize = 12;
const SEPARATORS: usize = 4;

/// Different texts that the terminal may match, the plainest first.
fn guesses(parser: &Parser, id: TerminalId) -> impl Iterator<Item = String> {
    let (literal, regex) = match parser.grammar().terminal(id).pattern() {
        Some(Pattern::Literal(text) | Pattern::CaselessLiteral(text)) => (Some(text.clone()), None),
        Some(Pattern::Regex(pattern)) => (None, Regex::new(pattern)),
        _ => (None, None),
    };
    let (mut dice, mut seen) = (Dice::new(id.index() as u64), Vec::new());
    let guessed =
        (0..ATTEMPTS).map_while(move |attempt| Some(regex.as_ref()?.guess(attempt, &mut dice)));
    literal.into_iter().chain(guessed).filter(move |text| {
        let is_new = !text.is_empty() && !seen.contains(text);
        seen.extend(is_new.then(|| text.clone()));
        is_new
    })
}

/// The texts that scan best as this terminal, and how well. There are none if no text can.
pub(super) fn samples(parser: &Parser, id: TerminalId) -> Result<(Fit, Vec<String>), Error> {
    let grammar = parser.grammar();
    let (mut best, mut samples) = (Fit::Broken, Vec::new());
    if id == TerminalId::END || Some(id) == grammar.error_terminal() {
        return Ok((best, samples));
    }
    let fit = |text: &str| scan::fit_alone(parser, text, Token::new(id, 0..text.len()));
    for text in guesses(parser, id) {
        let fit = fit(&text)?;
        if fit < best {
            best = fit;
            samples.clear();
        }
        if fit == best && samples.len() < CANDIDATES {
            samples.push(text);
        }
        if best == Fit::Clean && samples.len() == CANDIDATES {
            break;
        }
    }
    if best == Fit::Broken {
        // The input may spell terminals by their names.
        let terminal = grammar.terminal(id);
        for name in [terminal.name()].into_iter().chain(terminal.alias()) {
            if let fit @ (Fit::Clean | Fit::Rivalled) = fit(name)? {
                return Ok((fit, vec![name.to_owned()]));
            }
        }
        // Only a regex can depend on its neighbours.
        if !matches!(terminal.pattern(), Some(Pattern::Regex(_))) {
            samples.clear();
        }
    }
    let oddness = |text: &String| {
        let is_odd = |c: char| c == '\\' || !(' '..='~').contains(&c);
        (text.contains(['\n', '\r']), text.contains(is_odd))
    };
    samples.sort_by_key(oddness);
    samples.truncate(SAMPLES);
    samples.sort_by_key(|text| {
        let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit();
        (oddness(text), text.len(), !text.chars().all(is_plain))
    });
    Ok((best, samples))
}

/// Texts that the scanner skips, the plainest first, and last the empty one.
pub(super) fn separators(parser: &Parser) -> Result<Vec<String>, Error> {
    let grammar = parser.grammar();
    let is_ignored = |&id: &TerminalId| grammar.terminal(id).is_ignored();
    let ignored = grammar.terminals().filter(is_ignored);
    let declared = ignored.flat_map(|id| guesses(parser, id).take(2));
    let mut separators = Vec::new();
    for text in [" ", "\n"].map(str::to_owned).into_iter().chain(declared) {
        let end = Token::new(TerminalId::END, text.len()..text.len());
        let is_skipped = scan::fit_alone(parser, &text, end)? != Fit::Broken;
        if is_skipped && separators.len() < SEPARATORS && !separators.contains(&text) {
            separators.push(text);
        }
    }
    separators.push(String::new());
    Ok(separators)
}
