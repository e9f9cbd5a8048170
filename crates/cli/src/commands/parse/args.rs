//! The flags of `forkline parse`.

use std::ffi::OsString;
use std::path::PathBuf;

use forkline::Driver;

use super::selection::Selection;
use crate::document::Format;
use crate::failure::Failure;
use crate::options::{Leaves, ParserOptions, one_of};
use crate::text::Order;

const DRIVERS: &[(&str, Driver)] = &[
    ("glr", Driver::Glr),
    ("lr", Driver::Lr),
    ("reference", Driver::Reference),
];

const FORMATS: &[(&str, Format)] = &[
    ("text", Format::Text),
    ("markdown", Format::Markdown),
    ("latex", Format::Latex),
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

impl Args {
    /// Refuses flags that the listing would take no notice of.
    pub(super) fn check(&self) -> Result<(), Failure> {
        let results = &self.results;
        let is_typeset = results.typeset_format().is_some();
        if is_typeset && self.inputs.files.len() > 1 {
            return Err(Failure::invalid("--format is for one input"));
        }
        let show = results.show.or(results.raw.then_some(Show::Tree));
        let has_rules = matches!(
            show,
            None | Some(Show::Rules | Show::Steps | Show::Reductions)
        );
        let flag = match (is_typeset, results.leftmost && !results.json) {
            (true, _) if !has_rules => "--format",
            (_, true) if !has_rules => "--leftmost",
            _ => return Ok(()),
        };
        Err(Failure::invalid(format!(
            "{flag} is only for --show rules, steps and reductions"
        )))
    }
}

impl Results {
    pub(super) fn order(&self) -> Order {
        Order::new(self.leftmost)
    }

    /// Markdown or LaTeX, if one of them is asked for.
    pub(super) fn typeset_format(&self) -> Option<Format> {
        self.format.filter(|&format| format != Format::Text)
    }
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
    /// Give rule numbers and sentential forms in the order of the leftmost derivation
    #[arg(long)]
    pub(super) leftmost: bool,
    /// The format of rule numbers and sentential forms [default: text]
    #[arg(long, value_parser = one_of(FORMATS), ignore_case = true)]
    #[arg(conflicts_with_all = ["json", "count", "quiet", "stats", "raw", "lines", "recover"])]
    pub(super) format: Option<Format>,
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
    /// The same backwards, from the input to the start symbol
    Reductions,
    /// Its parse tree
    Tree,
    /// Its parse tree on one line, as ANTLR prints it
    Lisp,
    /// The tokens of the first derivation, or as many as were read of a rejected input
    Tokens,
    /// Each ambiguous stretch once, with its readings
    Ambiguities,
}
