//! Texts that can be cut into tokens in two ways. The search over sentences of terminals cannot
//! see them, so where terminals overlap, the texts of some sentences are parsed.

use std::io::{self, Write};

use forkline::generate::{Generator, Sentence};
use forkline::{Derivation, Error, Forest, Parser, TerminalId};
use serde_json::{Value, json};

use crate::output::values::{names_json, rules_json};
use crate::output::{Output, Style, paint};
use crate::text::{Spelling, for_each_tree_line, quote, side_by_side};

/// This many of the shortest sentences are tried, and then some that use every rule.
const SHORTEST_TRIED: usize = 1_000;
/// The sentences of a sparse language soon get long.
const TOKENS_TRIED: usize = 20_000;

/// The readings of a text that count.
fn readings<'a>(parser: &'a Parser, text: &'a str, priorities: bool) -> Result<Forest<'a>, Error> {
    let forest = parser.parse(text)?;
    if priorities {
        forest.prioritized()
    } else {
        Ok(forest)
    }
}

/// A sentence whose text has two derivations.
pub(super) fn find(
    parser: &Parser,
    max_length: Option<usize>,
    priorities: bool,
) -> Option<Sentence> {
    let is_short =
        |sentence: &Sentence| max_length.is_none_or(|most| sentence.tokens().len() <= most);
    let is_ambiguous = |sentence: &Sentence| {
        let forest = readings(parser, sentence.text(), priorities);
        forest.is_ok_and(|forest| forest.is_ambiguous())
    };
    // Without sentences to try, the note on the overlap is all that can be said.
    let generator = Generator::new(parser).ok()?;
    let mut tokens = 0;
    let shortest = generator
        .ordered()
        .map_while(Result::ok)
        .take(SHORTEST_TRIED);
    let mut shortest = shortest.take_while(|sentence| {
        tokens += sentence.tokens().len();
        tokens <= TOKENS_TRIED && is_short(sentence)
    });
    shortest.find(is_ambiguous).or_else(|| {
        let cover = generator.cover().ok()?;
        let found = cover
            .sentences()
            .iter()
            .filter(|&one| is_short(one) && is_ambiguous(one));
        found.min_by_key(|one| one.tokens().len()).cloned()
    })
}

/// The first two derivations of a text, going once round a loop if that is the only other way.
pub(super) fn derivations<'a>(
    parser: &'a Parser,
    text: &'a str,
    priorities: bool,
) -> Result<Vec<Derivation<'a>>, Error> {
    let forest = readings(parser, text, priorities)?;
    forest.listing().unroll(1).iter().take(2).collect()
}

fn terminals(derivation: &Derivation) -> Vec<TerminalId> {
    derivation
        .tokens()
        .iter()
        .map(|token| token.terminal())
        .collect()
}

pub(super) fn object(parser: &Parser, text: &str, derivations: &[Derivation]) -> Value {
    let numbers = |one: &Derivation| rules_json(parser.grammar(), &one.rules());
    let cuts = Value::from_iter(
        derivations
            .iter()
            .map(|one| names_json(parser.grammar(), terminals(one))),
    );
    json!({
        "ambiguous": true,
        "sentence": cuts[0],
        "derivations": Value::from_iter(derivations.iter().map(numbers)),
        "text": text,
        "shortest": false,
        "cuts": cuts,
    })
}

pub(super) fn write(
    out: &mut Output,
    parser: &Parser,
    text: &str,
    derivations: &[Derivation],
) -> io::Result<()> {
    let spelling = Spelling::new(parser.grammar());
    let verdict = paint(Style::Bad, "ambiguous");
    writeln!(
        out,
        "{verdict}: the text {} has two readings as tokens",
        quote(text)
    )?;
    let mut trees = Vec::new();
    for derivation in derivations {
        writeln!(
            out,
            "  {}",
            spelling.terminals(terminals(derivation).into_iter())
        )?;
        let mut lines = Vec::new();
        for_each_tree_line(&spelling, &derivation.raw_tree(), text, &[], |line| {
            lines.push(line.to_owned());
            io::Result::Ok(())
        })?;
        trees.push(lines);
    }
    writeln!(out)?;
    let lines = side_by_side(&trees, out.width());
    lines.iter().try_for_each(|line| writeln!(out, "{line}"))
}
