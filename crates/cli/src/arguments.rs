//! The command line as a whole.

use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, FromArgMatches};

use crate::commands::Command;
use crate::text::escape;

const AFTER_HELP: &str = "\
Examples:
  forkline parse 'S -> aSa | bSb | ε' abba
  forkline parse json.lark -f data.json --show tree
  forkline check grammar.y --explain

Exit status: 0 fine, 1 an input was rejected, a case failed or an ambiguity was found,
2 bad usage, file or grammar, 3 a limit was reached.";

/// Parses with any context-free grammar, keeps every reading of the input, and shows its work
#[derive(clap::Parser)]
#[command(name = "forkline", version, after_help = AFTER_HELP, max_term_width = 100)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// When to use colours; auto honours NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    #[arg(help_heading = "Display")]
    pub(crate) color: clap::ColorChoice,
}

impl Arguments {
    /// Exits on `--help`, `--version` and bad usage.
    pub(crate) fn from_command_line() -> Self {
        Self::command()
            .try_get_matches()
            .or_else(retry_as_text)
            .and_then(|matches| Self::from_arg_matches(&matches))
            .unwrap_or_else(|error| harmless(error).exit())
    }
}

/// `-1 + 2` is text to parse, while `--cuont` stays a misspelt flag.
fn retry_as_text(error: clap::Error) -> Result<clap::ArgMatches, clap::Error> {
    let is_flag = |word: &str| {
        word.strip_prefix("--")
            .is_some_and(|name| name.starts_with(|first: char| first.is_ascii_alphabetic()))
    };
    let unknown = error.get(ContextKind::InvalidArg).map(ToString::to_string);
    if error.kind() != ErrorKind::UnknownArgument || unknown.is_none_or(|word| is_flag(&word)) {
        return Err(error);
    }
    let lenient = Arguments::command().mut_subcommands(|command| {
        command.mut_args(|argument| {
            let is_text = argument.get_id() == "text";
            if is_text {
                argument.allow_hyphen_values(true)
            } else {
                argument
            }
        })
    });
    lenient.try_get_matches().map_err(|_| error)
}

/// Clap quotes the user's words as they are, control characters too.
fn harmless(mut error: clap::Error) -> clap::Error {
    use clap::error::ContextValue;
    let kinds = [
        ContextKind::InvalidArg,
        ContextKind::InvalidValue,
        ContextKind::InvalidSubcommand,
    ];
    for kind in kinds {
        if let Some(ContextValue::String(word)) = error.get(kind) {
            let escaped = escape(word).into_owned();
            if escaped != *word {
                error.insert(kind, ContextValue::String(escaped));
                error.remove(ContextKind::Suggested);
            }
        }
    }
    error
}
