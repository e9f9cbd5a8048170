//! The flags of `forkline parse`.

use std::ffi::OsString;
use std::path::PathBuf;

use forkline::Driver;

use super::selection::Selection;
use crate::options::{Leaves, ParserOptions, one_of};

const DRIVERS: &[(&str, Driver)] = &[
    ("glr", Driver::Glr),
    ("lr", Driver::Lr),
    ("reference", Driver::Reference),
];

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    pub(super) options: ParserOptions,
    #[command(flatten)]
    pub(super) inputs: Inputs,
    #[command(flatten)]
    pub(super) results: Results,
    #[command(flatten)]
    pub(super) selection: Selection,
}

#[derive(clap::Args)]
#[command(next_help_heading = None)]
pub(super) struct Inputs {
    /// The input [default: standard input]
    #[arg(value_name = "TEXT")]
    pub(super) text: Option<OsString>,
    /// Parse these files, on all cores
    #[arg(short, long = "file", value_name = "FILE", num_args = 1.., conflicts_with = "text")]
    pub(super) files: Vec<PathBuf>,
    /// Take each line as an input of its own
    #[arg(long)]
    pub(super) lines: bool,
    /// Repair mistakes and carry on
    #[arg(long)]
    pub(super) recover: bool,
    /// The algorithm; lr refuses a table with conflicts, and reference is a slow textbook GLR
    #[arg(long, default_value = "glr", value_parser = one_of(DRIVERS), ignore_case = true)]
    pub(super) driver: Driver,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Results")]
pub(super) struct Results {
    /// What to show [default: rules; tree with --raw, and for repaired input]
    #[arg(long, value_name = "WHAT")]
    pub(super) show: Option<Show>,
    /// Show trees whole, without Lark's shaping
    #[arg(long)]
    pub(super) raw: bool,
    /// In trees, a `[…]` that is absent leaves empty children (`null` in JSON), as in Lark by default
    #[arg(long)]
    pub(super) placeholders: bool,
    #[command(flatten)]
    pub(super) leaves: Leaves,
    /// Print only the number of derivations
    #[arg(short, long)]
    pub(super) count: bool,
    /// Print nothing and build no forest: the exit status is the answer
    #[arg(short, long)]
    pub(super) quiet: bool,
    /// Add the sizes of stack graph and forest, and the share of steps on the fast path
    #[arg(long)]
    pub(super) stats: bool,
    /// Print one JSON object for each input
    #[arg(long)]
    pub(super) json: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Show {
    /// The rule numbers of each rightmost derivation
    Rules,
    /// Its sentential forms
    Steps,
    /// Its parse tree
    Tree,
    /// Its parse tree on one line, as ANTLR prints it
    Lisp,
    /// The tokens of the first derivation, or as many as were read of a rejected input
    Tokens,
    /// Each ambiguous stretch once, with its readings
    Ambiguities,
}
