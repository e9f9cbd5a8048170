//! `forkline types`: typed views of a grammar's trees, as Rust code.

use std::io::Write;
use std::path::PathBuf;

use crate::failure::{Outcome, Status};
use crate::options::ParserOptions;
use crate::output::{Output, Progress};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Write the code to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    parser: ParserOptions,
}

pub(crate) fn run(args: Args) -> Outcome {
    let grammar = args.parser.grammar.load()?;
    let generator = args.parser.generator()?;
    let progress = Progress::spinner("writing the types");
    let code = generator.generate();
    drop(progress);
    // A parser that cannot be built is reported as by every other command.
    let code = code.or_else(|error| args.parser.parser(&grammar).and(Err(error.into())))?;
    let mut out = Output::create(args.output.as_deref())?;
    out.write_all(code.as_bytes())?;
    out.finish()?;
    Ok(Status::Fine)
}
