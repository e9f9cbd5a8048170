//! `forkline ambiguity`: the shortest sentence with two derivations.

mod cuts;
pub(super) mod finding;
mod trees;

use std::io::{self, Write};

use forkline::Parser;
use forkline::ambiguity::{Finding, Outcome as Answer, Proof, Search};
use serde_json::{Value, json};

use super::choice::{rejects_ties, settlers};
use crate::failure::{Failure, Outcome, Status};
use crate::options::{ParserOptions, kind_name};
use crate::output::values::{merge, names_json};
use crate::output::{Message, Output, Print, Progress, Style, paint};
use crate::text::{Spelling, grouped, in_prose, plural, quote};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Look only at sentences of up to N tokens; fail with status 3 if the steps run out first
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
    /// The search's budget [default: 2000000]
    #[arg(long, value_name = "N")]
    steps: Option<u64>,
    /// Also show a shortest sentence for each other cause of ambiguity
    #[arg(long)]
    all: bool,
    /// Count only the readings that Lark's rule priorities or Bison's %dprec prefer
    #[arg(long)]
    priorities: bool,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    parser: ParserOptions,
}

pub(crate) fn run(args: Args) -> Outcome {
    let grammar = args.parser.grammar.load()?;
    let parser = args.parser.parser(&grammar)?;
    // Bison's GLR parser rejects a tie, so the texts of ties come from a parser that does not.
    let rejects_ties = rejects_ties(&grammar);
    let parser = match rejects_ties {
        true => args.parser.before_choices(&parser)?,
        false => parser,
    };
    let priorities = args.priorities || rejects_ties;
    let search = Search::new(&parser).priorities(priorities);
    let search = args.steps.map_or(search, |steps| search.max_steps(steps));
    let search = args
        .max_length
        .map_or(search, |most| search.max_length(most));
    let progress = Progress::spinner("searching");
    let mut answer = search.shortest()?;
    let mut all = Vec::new();
    if args.all && !matches!(answer, Answer::Unambiguous(_)) {
        all = search.each_cause()?;
        // Each search may reach what the other did not.
        match (&answer, all.first()) {
            (Answer::Ambiguous(one), first)
                if first.is_none_or(|first| first.terminals().len() > one.terminals().len()) =>
            {
                all.insert(0, one.clone());
            }
            (Answer::NoneFound(_), Some(first)) => answer = Answer::Ambiguous(first.clone()),
            _ => {}
        }
    }
    let overlap = match answer {
        Answer::Ambiguous(_) => None,
        _ => search.overlap()?,
    };
    let cut_twice =
        (overlap.as_ref()).and_then(|_| cuts::find(&parser, args.max_length, priorities));
    drop(progress);

    let mut out = Output::stdout();
    if let Some(sentence) = cut_twice {
        let text = sentence.text();
        let derivations = cuts::derivations(&parser, text, priorities)?;
        if args.json {
            let mut object = cuts::object(&parser, text, &derivations);
            if args.all {
                object["all"] = json!([object]);
            }
            out.json(&object)?;
        } else {
            cuts::write(&mut out, &parser, text, &derivations)?;
        }
        out.finish()?;
        return Ok(Status::Rejected);
    }
    if args.json {
        let mut object = object(&parser, &answer);
        if let Some(overlap) = &overlap {
            object["overlap"] = names_json(&grammar, overlap.terminals());
        }
        if args.all {
            object["all"] = all.iter().map(|one| finding::json(&grammar, one)).collect();
        }
        out.json(&object)?;
    } else {
        write(&mut out, &parser, &answer, &all, priorities)?;
    }
    out.finish()?;
    if let Answer::Ambiguous(_) = answer {
        return Ok(Status::Rejected);
    }
    if let Some(overlap) = overlap {
        let [one, other] = overlap.terminals().map(|id| in_prose(&grammar, id));
        Message::note(format!("{one} and {other} both match at the start of {}", quote(overlap.text())))
            .help("the answer is about sentences of terminals: a text that can be cut in two ways may still have two derivations")
            .print();
    }
    match (answer, args.max_length) {
        (Answer::NoneFound(searched), Some(wanted)) if searched < Some(wanted) => {
            let title = format!("the steps ran out before length {}", grouped(wanted));
            Err(Failure::limit(title).help("raise --steps, or lower --max-length"))
        }
        _ => Ok(Status::Fine),
    }
}

fn object(parser: &Parser, answer: &Answer) -> Value {
    match answer {
        Answer::Ambiguous(one) => {
            let mut object = json!({"ambiguous": true});
            merge(&mut object, finding::json(parser.grammar(), one));
            object
        }
        Answer::Unambiguous(Proof::Table(kind)) => {
            json!({"ambiguous": false, "proof": kind_name(*kind)})
        }
        Answer::Unambiguous(Proof::Choice) => json!({"ambiguous": false, "proof": "choice"}),
        Answer::Unambiguous(Proof::Enumeration) => {
            json!({"ambiguous": false, "proof": "enumeration"})
        }
        Answer::Unambiguous(_) => json!({"ambiguous": false, "proof": "exhaustion"}),
        Answer::NoneFound(searched) => json!({"ambiguous": null, "searched": searched}),
        _ => json!({"ambiguous": null}),
    }
}

fn write(
    out: &mut Output,
    parser: &Parser,
    answer: &Answer,
    all: &[Finding],
    priorities: bool,
) -> io::Result<()> {
    let spelling = Spelling::new(parser.grammar());
    let unambiguous = paint(Style::Good, "unambiguous");
    let settled = match settlers(parser.table(), "and") {
        _ if !parser.table().uses_precedence() => String::new(),
        only if only == "precedence" => " once precedence is applied".to_owned(),
        settlers => format!(" after {settlers}"),
    };
    match answer {
        Answer::Ambiguous(one) => {
            let findings = if all.is_empty() {
                std::slice::from_ref(one)
            } else {
                all
            };
            for (number, one) in findings.iter().enumerate() {
                let gap = if number > 0 { "\n" } else { "" };
                let sentence = spelling.terminals(one.terminals().iter().copied());
                writeln!(out, "{gap}{}: {sentence}", paint(Style::Bad, "ambiguous"))?;
                for line in finding::lines(&spelling, one, out.width()) {
                    writeln!(out, "{line}")?;
                }
            }
            Ok(())
        }
        Answer::Unambiguous(Proof::Table(kind)) => {
            writeln!(
                out,
                "{unambiguous}: the {kind} table has no conflict{settled}"
            )
        }
        Answer::Unambiguous(Proof::Choice) => {
            let tool = parser.grammar().tool().map(|tool| tool.to_string());
            writeln!(
                out,
                "{unambiguous}: {} takes one reading of any input",
                tool.unwrap_or_default()
            )
        }
        Answer::Unambiguous(Proof::Enumeration) => {
            writeln!(
                out,
                "{unambiguous}: priorities leave one reading of each of the grammar's sentences"
            )
        }
        Answer::Unambiguous(_) => {
            writeln!(
                out,
                "{unambiguous}: no sentence can take both actions of any conflict{settled}"
            )
        }
        Answer::NoneFound(Some(length)) => {
            let conflicts = plural(parser.table().conflict_counts().total(), "conflict");
            let none = paint(
                Style::Notice,
                format!("no ambiguity up to length {}", grouped(length)),
            );
            let left = if priorities {
                " once priorities are applied"
            } else {
                ""
            };
            writeln!(
                out,
                "{none}{left}; with {conflicts} in the table, a longer one is not ruled out"
            )
        }
        _ => writeln!(
            out,
            "{}",
            paint(
                Style::Notice,
                "the steps ran out before any length was searched"
            )
        ),
    }
}
