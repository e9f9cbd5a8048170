//! `forkline completions`: completion scripts for shells.

use std::io::Write;

use clap::CommandFactory;

use crate::arguments::Arguments;
use crate::failure::{Outcome, Status};
use crate::output::Output;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The shell to write it for
    shell: clap_complete::Shell,
}

pub(crate) fn run(args: Args) -> Outcome {
    // The generator panics if a write fails, as it does on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(
        args.shell,
        &mut Arguments::command(),
        "forkline",
        &mut script,
    );
    let mut out = Output::stdout();
    out.write_all(&script)?;
    out.finish()?;
    Ok(Status::Fine)
}
