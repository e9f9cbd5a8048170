//! `trace`: every branch of a parse, step by step.

mod page;

use std::path::PathBuf;

use forkline::Grammar;
use forkline::trace::{Branch, End, Trace, Tracer};
use serde_json::{Value, json};

use super::choice::afterwards;
use crate::document::{Document, Format};
use crate::failure::{Failure, Outcome, Status};
use crate::options::{ParserOptions, TextOptions};
use crate::output::values::rules_json;
use crate::output::{Message, Output, Print};
use crate::text::{Cells, Direction, EndMarker, Order, StepSpelling, plural};

/// More would scroll out of sight.
const TERMINAL_STEPS: usize = 1_000;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Stop after N steps, over all branches [default: 100000; 1000 on a terminal]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    max_steps: Option<u32>,
    /// Show whole stacks, inputs and sentential forms, however long
    #[arg(long)]
    full: bool,
    /// Name actions as the table's cells do [default: in words]
    #[arg(long, value_enum, ignore_case = true, conflicts_with = "json")]
    cells: Option<Cells>,
    #[command(flatten)]
    end_marker: EndMarker,
    /// Follow each accepting branch with its leftmost derivation
    #[arg(long)]
    leftmost: bool,
    /// Follow each accepting branch with its sentential forms, from the input back to the start symbol
    #[arg(long, conflicts_with = "json")]
    reductions: bool,
    /// The format [default: by the file's extension, else text]
    #[arg(long, conflicts_with = "json")]
    format: Option<Format>,
    /// Print JSON
    #[arg(long, conflicts_with = "end_marker")]
    json: bool,
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    options: ParserOptions,
    #[command(flatten)]
    text: TextOptions,
}

pub(crate) fn run(args: Args) -> Outcome {
    let grammar = args.options.grammar.load()?;
    let parser = args.options.parser(&grammar)?;
    let input = args.text.read(&args.options.grammar)?;
    let mut out = Output::create(args.output.as_deref())?;
    let max_steps = match args.max_steps {
        Some(steps) => steps as usize,
        None if out.is_terminal() && !args.json => TERMINAL_STEPS,
        None => Tracer::DEFAULT_MAX_STEPS,
    };
    let trace = Tracer::new(&parser)
        .max_steps(max_steps)
        .trace(input.text())?;
    if args.json {
        write_json(&mut out, &grammar, &trace, Order::new(args.leftmost))?;
    } else {
        let format = Format::choose(args.format, args.output.as_deref());
        if format == Format::Csv && (args.leftmost || args.reductions) {
            return Err(Failure::invalid(
                "CSV holds only the steps, and no sentential forms",
            ));
        }
        let mut document = Document::begin(&mut out, format)?;
        let steps = StepSpelling {
            spelling: &args.end_marker.spelling(&grammar),
            text: input.text(),
            cells: args.cells,
            is_full: args.full,
        };
        let asked = [
            (args.leftmost, (Order::Leftmost, Direction::Derivation)),
            (args.reductions, (Order::Rightmost, Direction::Reduction)),
        ];
        let forms = asked
            .into_iter()
            .filter_map(|(is_asked, forms)| is_asked.then_some(forms));
        page::Page::new(&trace, parser.table(), steps, forms.collect()).write(&mut document)?;
        document.end()?;
    }
    out.finish()?;

    note_truncation(&trace, max_steps);
    let tie = afterwards(&args.options, &parser, input.text())?.announce();
    let Some(rejection) = trace.rejection().or(tie.as_ref()) else {
        return Ok(Status::Fine);
    };
    args.options.rejection(&parser, &input, rejection).print();
    Ok(Status::Rejected)
}

pub(super) fn note_truncation(trace: &Trace, max_steps: usize) {
    if trace.is_truncated() {
        let steps = plural(max_steps, "step");
        Message::note(format!("the trace was cut short after {steps}"))
            .help("--max-steps N shows more; `draw stack` shows all branches at once, merged")
            .print();
    }
}

/// Branch by branch: each repeats the actions before its fork, so all at once could be far larger than the trace.
fn write_json(
    out: &mut Output,
    grammar: &Grammar,
    trace: &Trace,
    order: Order,
) -> std::io::Result<()> {
    use std::io::Write;

    let spell = |action| Cells::Sr.action(grammar, action);
    let actions = |branch: Branch<'_>| Value::from_iter(branch.actions().into_iter().map(spell));
    let mut unfinished = None;
    write!(out, r#"{{"branches":["#)?;
    for branch in trace.branches() {
        let (end, detail) = match branch.end() {
            End::Accept => {
                let rules = rules_json(grammar, &order.arrange(grammar, branch.rules()));
                ("accept", ("derivation", rules))
            }
            End::Stuck => (
                "stuck",
                (
                    "offset",
                    json!(branch.steps().next_back().map(|step| step.offset())),
                ),
            ),
            End::Loop { back_to } | End::Growth { back_to } => {
                ("loop", ("back_to", json!(back_to)))
            }
            _ => {
                unfinished = Some(actions(branch));
                continue;
            }
        };
        let comma = if branch.index() > 0 { "," } else { "" };
        write!(
            out,
            "{comma}{}",
            json!({"actions": actions(branch), "end": end, detail.0: detail.1})
        )?;
    }
    write!(out, r#"],"truncated":{}"#, trace.is_truncated())?;
    if let Some(actions) = unfinished {
        write!(out, r#","unfinished":{actions}"#)?;
    }
    writeln!(out, "}}")
}
