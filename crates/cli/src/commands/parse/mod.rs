//! `forkline parse`: the count and the derivations of each input.

mod ambiguities;
mod answer;
mod batch;
mod json;
mod listing;
mod loops;
mod selection;
mod stats;
mod steps;
mod stretch;

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::sync::OnceLock;

use forkline::{Driver, Parser};

use self::batch::Console;
use self::selection::Selection;
use crate::failure::{Outcome, Status};
use crate::input::{Input, Source};
use crate::options::{ParserOptions, one_of};
use crate::output::{Output, Progress};
use crate::text::Spelling;

const DRIVERS: &[(&str, Driver)] = &[("glr", Driver::Glr), ("lr", Driver::Lr)];
/// Under `--lines`, a thread takes up to this many at a time.
const LINES_PER_JOB: usize = 256;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    options: ParserOptions,
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    results: Results,
    #[command(flatten)]
    selection: Selection,
}

#[derive(clap::Args)]
#[command(next_help_heading = None)]
struct Inputs {
    /// The input [default: standard input]
    #[arg(value_name = "TEXT")]
    text: Option<OsString>,
    /// Parse these files, on all cores
    #[arg(short, long = "file", value_name = "FILE", num_args = 1.., conflicts_with = "text")]
    files: Vec<PathBuf>,
    /// Take each line as an input of its own
    #[arg(long)]
    lines: bool,
    /// Repair mistakes and carry on
    #[arg(long)]
    recover: bool,
    /// The algorithm; plain LR refuses a table with conflicts
    #[arg(long, default_value = "glr", value_parser = one_of(DRIVERS), ignore_case = true)]
    driver: Driver,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Results")]
struct Results {
    /// What to show [default: rules; tree with --raw, and for repaired input]
    #[arg(long, value_name = "WHAT")]
    show: Option<Show>,
    /// Show trees whole, without Lark's shaping
    #[arg(long)]
    raw: bool,
    /// Print only the number of derivations
    #[arg(short, long)]
    count: bool,
    /// Print nothing and build no forest: the exit status is the answer
    #[arg(short, long)]
    quiet: bool,
    /// Add the sizes of stack graph and forest, and the share of steps on the fast path
    #[arg(long)]
    stats: bool,
    /// Print one JSON object for each input
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Show {
    /// The rule numbers of each rightmost derivation
    Rules,
    /// Its sentential forms
    Steps,
    /// Its parse tree
    Tree,
    /// Each ambiguous stretch once, with its readings
    Ambiguities,
}

/// What all inputs of one command share.
struct Session<'a> {
    args: &'a Args,
    parser: &'a Parser,
    /// A count needs none, and a large grammar has many symbols to spell.
    spelling: OnceLock<Spelling>,
    is_terminal: bool,
    width: usize,
}

impl Session<'_> {
    fn spelling(&self) -> &Spelling {
        self.spelling
            .get_or_init(|| Spelling::new(self.parser.grammar()))
    }

    fn has_many_files(&self) -> bool {
        self.args.inputs.files.len() > 1
    }

    fn has_many_inputs(&self) -> bool {
        self.has_many_files() || self.args.inputs.lines
    }

    /// Reads a source and hands it to `answer`. One that cannot be read stops no other.
    fn with_input<C: Console + ?Sized>(
        &self,
        source: Source,
        console: &mut C,
        answer: impl FnOnce(&Input, &mut C) -> io::Result<Status>,
    ) -> io::Result<Status> {
        let options = &self.args.options.grammar;
        match source.read(options.decoder(), options.limits()) {
            Ok((input, note)) => {
                if let Some(note) = note.filter(|_| !self.args.results.quiet) {
                    console.tell(note)?;
                }
                answer(&input, console)
            }
            Err(failure) => self.give_up(&source.name(), None, failure, console),
        }
    }

    fn answer_lines(&self, input: &Input, out: &mut Output) -> io::Result<Status> {
        let total = input.lines().count();
        let per_job = (total / 64).clamp(1, LINES_PER_JOB);
        let mut lines = input.lines();
        let jobs = std::iter::repeat_with(move || lines.by_ref().take(per_job).collect::<Vec<_>>());
        let progress = Progress::bar(total);
        batch::in_order(jobs.take(total.div_ceil(per_job)), out, |lines, console| {
            lines.iter().try_fold(Status::Fine, |worst, line| {
                let status = self.answer(line, console)?;
                progress.advance();
                Ok(worst.max(status))
            })
        })
    }
}

pub(crate) fn run(args: Args) -> Outcome {
    let Args {
        options,
        inputs,
        results,
        ..
    } = &args;
    let grammar = if results.quiet {
        options.grammar.load_silently()?
    } else {
        options.grammar.load()?
    };
    let parser = options.build(options.builder(&grammar).driver(inputs.driver))?;
    let mut out = Output::stdout();
    let session = Session {
        args: &args,
        parser: &parser,
        spelling: OnceLock::new(),
        is_terminal: out.is_terminal(),
        width: out.width(),
    };
    let sources: Vec<Source> = match &inputs.text {
        Some(text) => vec![Source::Argument(text)],
        None if inputs.files.is_empty() => vec![Source::Stdin],
        None => inputs.files.iter().map(|path| Source::file(path)).collect(),
    };

    listing::write_shared_rules(&session, &mut out)?;
    let mut status = Status::Fine;
    if inputs.lines {
        for source in sources {
            let answer = |input: &Input, out: &mut Output| session.answer_lines(input, out);
            status = status.max(session.with_input(source, &mut out, answer)?);
        }
    } else {
        let progress = session
            .has_many_files()
            .then(|| Progress::bar(sources.len()));
        status = batch::in_order(sources.into_iter(), &mut out, |source, console| {
            let status = session.with_input(source, console, |input, console| {
                session.answer(input, console)
            });
            progress.iter().for_each(Progress::advance);
            status
        })?;
    }
    out.finish()?;
    // The process is about to end, and the system takes the table and the forests back faster.
    std::mem::forget(parser);
    Ok(status)
}
