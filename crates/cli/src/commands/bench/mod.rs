//! `forkline bench`: GLR against plain LR on the user's own grammar.

mod measure;
mod report;

use std::path::PathBuf;
use std::time::Instant;

use forkline::generate::Generator;
use forkline::{Driver, Parser};

use self::measure::Measurement;
use self::report::Report;
use crate::failure::{Failure, Outcome, Status};
use crate::input::Source;
use crate::options::ParserOptions;
use crate::output::{Message, Output, Print, Progress};

/// Generated inputs grow tenfold until the next would take more steps than this.
const MAX_WORK: f64 = 3e7;
const FIRST_LENGTH: usize = 10;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Time these files [default: generated inputs of growing size]
    #[arg(short, long = "file", value_name = "FILE", num_args = 1..)]
    files: Vec<PathBuf>,
    /// The tokens in the largest generated input
    #[arg(
        long,
        value_name = "N",
        default_value_t = 1_000_000,
        conflicts_with = "files"
    )]
    max_length: usize,
    /// The seed for generated inputs
    #[arg(long, value_name = "S", default_value_t = 0, conflicts_with = "files")]
    seed: u64,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: ParserOptions,
}

pub(crate) fn run(args: Args) -> Outcome {
    let options = &args.options;
    let grammar = options.grammar.load()?;
    let start = Instant::now();
    let table = options.grammar.table(&grammar)?;
    let table_time = start.elapsed();
    let counts = table.conflict_counts();
    drop(table);

    let glr = options.parser(&grammar)?;
    let is_deterministic = counts.shift_reduce() + counts.reduce_reduce() == 0;
    let lr = is_deterministic.then(|| options.build(options.builder(&grammar).driver(Driver::Lr)));
    let lr = lr.transpose()?;
    let progress = Progress::spinner("timing");
    let measurements = if args.files.is_empty() {
        on_generated(&args, &glr, lr.as_ref())?
    } else {
        on_files(&args, &glr, lr.as_ref())?
    };
    drop(progress);

    let report = Report {
        table: glr.table(),
        table_time,
        measurements,
    };
    let mut out = Output::stdout();
    if args.json {
        out.json(&report.to_json())?;
    } else {
        report.write(&mut out)?;
    }
    out.finish()?;
    Ok(Status::Fine)
}

fn on_files(args: &Args, glr: &Parser, lr: Option<&Parser>) -> Result<Vec<Measurement>, Failure> {
    let options = &args.options;
    let measure = |path: &PathBuf| {
        let input =
            Source::file(path).read_aloud(options.grammar.decoder(), options.grammar.limits())?;
        Measurement::take(input.name().to_owned(), input.text(), glr, lr).map_err(|error| {
            match error.rejection() {
                Some(rejection) => Failure::new(
                    Status::Rejected,
                    vec![options.rejection(glr, &input, rejection)],
                ),
                None => error.into(),
            }
        })
    };
    args.files.iter().map(measure).collect()
}

fn on_generated(
    args: &Args,
    glr: &Parser,
    lr: Option<&Parser>,
) -> Result<Vec<Measurement>, Failure> {
    let own_input = |error| Failure::from(error).help("-f FILE times an input of your own");
    let generator = Generator::new(glr).map_err(own_input)?;
    let mut measurements: Vec<Measurement> = Vec::new();
    let mut length = FIRST_LENGTH.min(args.max_length);
    while let Some(sentence) = generator.random(length, args.seed).next() {
        let measured = sentence.and_then(|sentence| {
            Measurement::take("generated".to_owned(), sentence.text(), glr, lr)
        });
        let measurement = match measured {
            Ok(measurement) => measurement,
            Err(error) if measurements.is_empty() => return Err(own_input(error)),
            Err(error) => {
                Message::note(format!("the inputs stop growing here: {error}")).print();
                break;
            }
        };
        let (work, tokens) = (measurement.work() as f64, measurement.stats.tokens());
        let previous = measurements.last();
        let growth = previous.map_or(10.0, |previous| work / previous.work() as f64);
        // A finite language has run out of longer sentences, or a sparse one has none this long.
        if previous.is_none_or(|previous| previous.stats.tokens() < tokens) {
            measurements.push(measurement);
        }
        if length == args.max_length || work * growth > MAX_WORK {
            break;
        }
        length = length.saturating_mul(10).min(args.max_length);
    }
    Ok(measurements)
}
