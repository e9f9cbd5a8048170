//! The `forkline` command: all of Forkline's reading, writing and rendering.

mod arguments;
mod commands;
mod document;
mod failure;
mod input;
mod memory;
mod options;
mod output;
mod picture;
mod text;
mod watch;

use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments = arguments::Arguments::from_command_line();
    output::choose_colours(arguments.color);
    let outcome = arguments.command.run();
    outcome.unwrap_or_else(failure::Failure::report).into()
}
