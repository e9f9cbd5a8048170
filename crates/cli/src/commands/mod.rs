//! One module for each command.

mod ambiguity;
mod bench;
pub(crate) mod check;
mod choice;
mod complete;
mod completions;
mod draw;
mod generate;
mod parse;
mod report;
mod table;
mod test;
mod trace;
mod types;

use crate::failure::Outcome;
use crate::watch::Watched;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Count and list the derivations of an input
    Parse(Watched<parse::Args>),
    /// Show the ACTION and GOTO table, and the item sets behind it
    Table(table::Args),
    /// Show the grammar as read, its FIRST and FOLLOW sets, and its conflicts
    Check(Watched<check::Args>),
    /// Hold a grammar to corpus files of named inputs
    Test(Watched<test::Args>),
    /// List the terminals that may follow a prefix
    Complete(complete::Args),
    /// Show every branch of a parse, step by step
    Trace(trace::Args),
    /// Draw the automaton, the stack graph, the forest or a tree, as SVG or DOT
    Draw(draw::Args),
    /// Put the grammar, its table and a parse to step through on one HTML page
    Report(report::Args),
    /// Find the shortest sentence with two derivations
    Ambiguity(ambiguity::Args),
    /// Make sentences: the shortest, random ones, or a few that use every rule
    Generate(generate::Args),
    /// Write Rust types for the trees of a grammar
    Types(types::Args),
    /// Time GLR against plain LR on a grammar
    Bench(bench::Args),
    /// Print a script that completes forkline's commands and flags in a shell
    Completions(completions::Args),
}

impl Command {
    pub(crate) fn run(self) -> Outcome {
        match self {
            Self::Parse(args) => args.run(parse::run),
            Self::Complete(args) => complete::run(args),
            Self::Table(args) => table::run(args),
            Self::Check(args) => args.run(check::run),
            Self::Test(args) => args.run(test::run),
            Self::Trace(args) => trace::run(args),
            Self::Draw(args) => draw::run(args),
            Self::Report(args) => report::run(args),
            Self::Ambiguity(args) => ambiguity::run(args),
            Self::Generate(args) => generate::run(args),
            Self::Types(args) => types::run(args),
            Self::Bench(args) => bench::run(args),
            Self::Completions(args) => completions::run(args),
        }
    }
}
