//! `forkline complete`: what may follow a prefix.

use std::io::Write;

use forkline::{Completion, Grammar, TerminalId};
use serde_json::{Value, json};

use crate::failure::{Outcome, Status};
use crate::input::{Input, rejection_json};
use crate::options::{ParserOptions, TextOptions};
use crate::output::values::{names_json, span_json};
use crate::output::{Message, Output, Print};
use crate::text::{Spelling, clip, quote};

#[derive(clap::Args)]
#[command(mut_arg("text", |text| {
    text.value_name("PREFIX").help("The start of an input [default: standard input]")
}))]
pub(crate) struct Args {
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: ParserOptions,
    #[command(flatten)]
    prefix: TextOptions,
}

pub(crate) fn run(args: Args) -> Outcome {
    let grammar = args.options.grammar.load()?;
    let parser = args.options.parser(&grammar)?;
    let input = args.prefix.read(&args.options.grammar)?;
    let mut out = Output::stdout();
    let status = match parser.complete(input.text()) {
        Ok(completion) if args.json => {
            out.json(&to_json(&grammar, &input, &completion))?;
            Status::Fine
        }
        Ok(completion) => {
            if let Some(partial) = completion.partial() {
                let word = quote(&clip(&input.text()[partial.range()], 40));
                Message::note(format!("{word} is unfinished, and can grow into these")).print();
            }
            let spelling = Spelling::new(&grammar);
            // `$end` has the first id, but reads best last.
            let (end, others): (Vec<TerminalId>, Vec<_>) = completion
                .expected()
                .iter()
                .partition(|&&id| id == TerminalId::END);
            for id in others.into_iter().chain(end) {
                writeln!(out, "{}", spelling.painted(id))?;
            }
            Status::Fine
        }
        Err(error) => {
            let Some(rejection) = error.rejection() else {
                return Err(error.into());
            };
            if args.json {
                let error = rejection_json(&grammar, rejection);
                out.json(
                    &json!({"expected": [], "complete": false, "partial": null, "error": error}),
                )?;
            } else {
                let message = input.source().rejection(&grammar, rejection);
                message.detail("no sentence starts like this").print();
            }
            Status::Rejected
        }
    };
    out.finish()?;
    Ok(status)
}

fn to_json(grammar: &Grammar, input: &Input, completion: &Completion) -> Value {
    let expected = names_json(grammar, completion.expected().iter().copied());
    let partial = completion.partial();
    let partial =
        partial.map(|span| json!({"text": input.text()[span.range()], "span": span_json(span)}));
    json!({"expected": expected, "complete": completion.is_complete(), "partial": partial, "error": null})
}
