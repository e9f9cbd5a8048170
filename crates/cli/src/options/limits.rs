//! The flags that move limits, and what to say when one is reached.

use forkline::{Limit, LimitError, Limits};

use crate::memory::process_allowance;
use crate::output::Message;
use crate::text::{bytes, grouped};

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub(super) struct LimitOptions {
    /// Memory for the table, and for each parse, such as 200M [default: 4G, less under ulimit -v]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
    /// Size of one input, below 2G [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = size, hide_short_help = true)]
    max_input_size: Option<u64>,
    /// Count in a repetition such as x~3..500 [default: 10000]
    #[arg(long, value_name = "N", hide_short_help = true)]
    max_repetition: Option<u64>,
    /// Symbols in all rules, with repetitions and templates spelt out [default: 5000000]
    #[arg(long, value_name = "N", hide_short_help = true)]
    max_grammar_size: Option<u64>,
    /// Size of the scanner's automata [default: 256M]
    #[arg(long, value_name = "SIZE", value_parser = size, hide_short_help = true)]
    max_scanner_size: Option<u64>,
    /// Steps for one match of a regex with look-around or back-references [default: 1000000]
    #[arg(long, value_name = "N", hide_short_help = true)]
    max_backtracking: Option<u64>,
    /// States of a canonical LR(1) table [default: 500000]
    #[arg(long, value_name = "N", hide_short_help = true)]
    max_lr1_states: Option<u64>,
    /// Steps to spell out one tree, count or unrolled loop far larger than its forest [default: 5000000]
    #[arg(long, value_name = "N", hide_short_help = true)]
    max_expansion: Option<u64>,
}

impl LimitOptions {
    /// The limits that a flag sets.
    pub(super) fn given(&self) -> impl Iterator<Item = (Limit, u64)> {
        let flags = [
            (Limit::Memory, self.max_memory),
            (Limit::InputSize, self.max_input_size),
            (Limit::Repetition, self.max_repetition),
            (Limit::GrammarSize, self.max_grammar_size),
            (Limit::ScannerSize, self.max_scanner_size),
            (Limit::Backtracking, self.max_backtracking),
            (Limit::Lr1States, self.max_lr1_states),
            (Limit::Expansion, self.max_expansion),
        ];
        flags
            .into_iter()
            .filter_map(|(limit, value)| Some((limit, value?)))
    }

    pub(super) fn limits(&self) -> Limits {
        let memory = self.max_memory.or_else(memory_within_allowance);
        let all = self.given().chain(memory.map(|it| (Limit::Memory, it)));
        all.fold(Limits::new(), |limits, (limit, value)| {
            limits.with(limit, value)
        })
    }
}

/// The default under `ulimit -v`. The libraries count bytes in use, but a vector reserves up to
/// twice that, and the program and the input need room too: hence a third.
fn memory_within_allowance() -> Option<u64> {
    let share = process_allowance()? / 3;
    (share < Limits::new().get(Limit::Memory)).then_some(share >> 20 << 20)
}

/// Reads `4096`, `200M`, `1.5G` or `64KiB`. Units are powers of 1024.
fn size(text: &str) -> Result<u64, &'static str> {
    const ADVICE: &str = "write a size such as 4096, 200M or 1.5G";
    let unit_at = text.find(|c: char| !c.is_ascii_digit() && c != '.');
    let (number, unit) = text.split_at(unit_at.unwrap_or(text.len()));
    let shift = match unit.trim().to_ascii_lowercase().as_str() {
        "" | "b" => 0,
        "k" | "kb" | "kib" => 10,
        "m" | "mb" | "mib" => 20,
        "g" | "gb" | "gib" => 30,
        "t" | "tb" | "tib" => 40,
        _ => return Err(ADVICE),
    };
    let number: f64 = number.parse().map_err(|_| ADVICE)?;
    Ok((number * (1u64 << shift) as f64) as u64)
}

/// Names the limit and the way out.
pub(crate) fn limit_message(error: LimitError) -> Message {
    let limit = error.limit();
    let spell = |value| match limit {
        Limit::Memory | Limit::InputSize | Limit::ScannerSize => bytes(value),
        _ => grouped(value),
    };
    let (allowed, needed) = (spell(error.allowed()), spell(error.needed()));
    let needed = if needed == allowed {
        "more".to_owned()
    } else {
        format!("at least {needed}")
    };
    let message = Message::error(format!(
        "the limit on {limit} is {allowed}, and this needs {needed}"
    ));
    let message = match process_allowance() {
        Some(allowance) if limit == Limit::Memory && memory_within_allowance().is_some() => message
            .detail(format!(
                "the system allows this process {} in all (ulimit)",
                bytes(allowance)
            )),
        _ => message,
    };
    message.help(match limit {
        Limit::Memory => "raise it with --max-memory",
        Limit::InputSize if error.needed() > limit.ceiling() => {
            "split the input: none can reach 2G"
        }
        Limit::InputSize => "raise it with --max-input-size",
        Limit::Repetition => "raise it with --max-repetition, or repeat without a bound",
        Limit::GrammarSize => "raise it with --max-grammar-size",
        Limit::ScannerSize => "raise it with --max-scanner-size, or use smaller counts in regexes",
        Limit::Backtracking => {
            "raise it with --max-backtracking, or do without look-around and back-references"
        }
        Limit::Lr1States => "raise it with --max-lr1-states, or use --kind lalr",
        Limit::Expansion => "raise it with --max-expansion, or unroll less",
        Limit::Nesting => "move inner groups into rules of their own",
        Limit::TemplateDepth => "look for a template that uses itself with ever larger arguments",
        Limit::ImportDepth => "import the files from one place, not each from the next",
        _ => "use a smaller grammar or input",
    })
}
