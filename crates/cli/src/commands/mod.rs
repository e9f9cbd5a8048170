//! One module for each command.

pub(crate) mod check;
mod completions;
mod table;

use crate::failure::Outcome;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Show the ACTION and GOTO table, and the item sets behind it
    Table(table::Args),
    /// Show the grammar as read, its FIRST and FOLLOW sets, and its conflicts
    Check(check::Args),
    /// Print a script that completes forkline's commands and flags in a shell
    Completions(completions::Args),
}

impl Command {
    pub(crate) fn run(self) -> Outcome {
        match self {
            Self::Table(args) => table::run(args),
            Self::Check(args) => check::run(args),
            Self::Completions(args) => completions::run(args),
        }
    }
}
