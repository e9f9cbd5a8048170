//! `forkline generate`: sentences of a grammar.

use std::io::{self, Write};

use forkline::generate::{Generator, Sentence};
use forkline::{Grammar, RuleId, Table};
use serde_json::json;

use super::choice::{rejects_ties, settlers};
use crate::failure::{Outcome, Status};
use crate::options::ParserOptions;
use crate::output::{Message, Output, Print, Style, paint};
use crate::text::{Spelling, escape, plural};

const ORDERED_BY_DEFAULT: usize = 20;
const RANDOM_LENGTH: usize = 20;
const MISSED_RULES_SHOWN: usize = 10;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Random sentences, in place of the shortest
    #[arg(long)]
    random: bool,
    /// About how many tokens a random sentence has [default: 20]
    #[arg(long, value_name = "N")]
    length: Option<usize>,
    /// The same seed gives the same random sentences [default: 0]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// A few short sentences that together use every rule
    #[arg(long, conflicts_with_all = ["random", "length", "seed"])]
    cover: bool,
    /// How many sentences [default: 20 in order, 1 at random, all of a cover]
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    /// Print one line of JSON for each sentence
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    parser: ParserOptions,
}

pub(crate) fn run(args: Args) -> Outcome {
    let grammar = args.parser.grammar.load()?;
    let parser = args.parser.parser(&grammar)?;
    let generator = Generator::new(&parser)?;
    let mut out = Output::stdout();
    let mut print = |sentence: &Sentence| write(&mut out, &grammar, sentence, args.json);
    let mut notes = Vec::new();
    if args.cover {
        let cover = generator.cover()?;
        let sentences = cover.sentences().iter();
        sentences
            .take(args.limit.unwrap_or(usize::MAX))
            .try_for_each(print)?;
        notes.extend(missed_rules(parser.table(), cover.missed()));
    } else if args.random || args.length.is_some() || args.seed.is_some() {
        let sentences =
            generator.random(args.length.unwrap_or(RANDOM_LENGTH), args.seed.unwrap_or(0));
        for sentence in sentences.take(args.limit.unwrap_or(1)) {
            print(&sentence?)?;
        }
    } else {
        let mut sentences = generator.ordered();
        for sentence in sentences
            .by_ref()
            .take(args.limit.unwrap_or(ORDERED_BY_DEFAULT))
        {
            print(&sentence?)?;
        }
        if sentences.passed_over() > 0 {
            let count = plural(sentences.passed_over(), "sentence");
            let ties = if rejects_ties(&grammar) {
                "that %dprec leaves ambiguous, or "
            } else {
                ""
            };
            notes.push(Message::note(format!(
                "left out {count} {ties}whose text the lexer reads otherwise"
            )));
        }
        if args.limit.is_none() && matches!(sentences.next(), Some(Ok(_))) {
            notes.push(Message::note(format!(
                "these are the first {ORDERED_BY_DEFAULT}; --limit N gives more"
            )));
        }
    }
    out.finish()?;
    notes.iter().for_each(Message::print);
    Ok(Status::Fine)
}

/// A pipe gets the very text, so that it parses. A terminal gets one safe line.
fn write(out: &mut Output, grammar: &Grammar, sentence: &Sentence, json: bool) -> io::Result<()> {
    let text = sentence.text();
    if json {
        let names: Vec<&str> = sentence.terminals().map(|id| grammar.name(id)).collect();
        out.json(&json!({"sentence": names, "text": text}))
    } else if !out.is_terminal() {
        writeln!(out, "{text}")
    } else if text.is_empty() {
        writeln!(out, "{}", paint(Style::Faint, "ε"))
    } else {
        writeln!(out, "{}", escape(text))
    }
}

fn missed_rules(table: &Table, missed: &[RuleId]) -> Option<Message> {
    let grammar = table.grammar();
    let spelling = Spelling::new(grammar);
    let title = format!("no sentence uses {}", plural(missed.len(), "rule"));
    let rules = missed.iter().take(MISSED_RULES_SHOWN);
    let message = rules.fold(Message::warning(title), |message, &rule| {
        message.detail(format!(
            "rule {}: {}",
            spelling.number(rule),
            spelling.plain_rule(rule)
        ))
    });
    let ruled_out = match settlers(table, "or").as_str() {
        _ if rejects_ties(grammar) => {
            "precedence rules them out, the sentences tried are rejected as ambiguous".to_owned()
        }
        _ if !table.uses_precedence() => "the lexer misreads their texts".to_owned(),
        "precedence" => "precedence rules them out".to_owned(),
        settlers => format!("{settlers} rule them out"),
    };
    let why = format!("{ruled_out}, or they need a terminal that no text can give there");
    (!missed.is_empty()).then(|| message.help(why))
}
