//! `forkline table`: the ACTION and GOTO table, and the item sets behind it.

mod cells;
mod columns;
mod explain;
mod items;
mod json;
mod summary;

use std::io;
use std::path::PathBuf;

use forkline::{StateId, Table, TableKind};

pub(crate) use summary::{conflicts_phrase, summary, write_rules};

use crate::document::{Document, Format};
use crate::failure::{Failure, Outcome, Status};
use crate::options::{GrammarOptions, limit_message};
use crate::output::{Message, Output, Print, Progress};
use crate::text::{Cells, EndMarker, Spelling};
use explain::Merges;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Also show each state's items, lookaheads, transitions and shortest viable prefix
    #[arg(long)]
    items: bool,
    /// Also show the LR(1) states that each LALR(1) state merges, and where its lookaheads come from
    #[arg(long)]
    explain: bool,
    /// Show only these states
    #[arg(long, value_name = "N", value_delimiter = ',', conflicts_with = "json")]
    state: Vec<usize>,
    /// How cells name their actions
    #[arg(
        long,
        value_enum,
        default_value_t,
        ignore_case = true,
        conflicts_with = "json"
    )]
    cells: Cells,
    /// How the cells are laid out [default: a grid, unless it is too wide to read]
    #[arg(long, value_enum, conflicts_with = "json")]
    layout: Option<cells::Layout>,
    /// Give each state a column, and each symbol a row
    #[arg(long, conflicts_with = "json")]
    transpose: bool,
    #[command(flatten)]
    end_marker: EndMarker,
    /// The format [default: by the extension of -o, else text]
    #[arg(long, value_enum, ignore_case = true, conflicts_with = "json")]
    format: Option<Format>,
    /// Print one line of JSON
    #[arg(long, conflicts_with = "end_marker")]
    json: bool,
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    grammar: GrammarOptions,
}

/// A table, and what to show of it.
struct View {
    table: Table,
    spelling: Spelling,
    states: Vec<StateId>,
    cells: Cells,
    is_transposed: bool,
    shows_items: bool,
    explains: bool,
    /// With `--explain`, unless the LR(1) table is past a limit.
    merges: Option<Merges>,
}

pub(crate) fn run(args: Args) -> Outcome {
    if args.explain && args.grammar.kind() != TableKind::Lalr {
        let failure = Failure::invalid("--explain is about the LALR(1) table");
        return Err(failure.help("leave out --kind, or use --items, which works for every kind"));
    }
    if args.transpose && args.layout == Some(cells::Layout::List) {
        return Err(Failure::invalid(
            "--transpose is for a grid, not for --layout list",
        ));
    }
    let grammar = args.grammar.load()?;
    let table = args.grammar.table(&grammar)?;
    if args.explain && table.kind() != TableKind::Lalr {
        let failure = Failure::invalid("--explain is about the LALR(1) table");
        return Err(failure
            .help("this grammar asks its tool for another: leave out --like, or use --items"));
    }
    let mut view = View {
        spelling: args.end_marker.spelling(&grammar),
        states: chosen_states(&table, &args.state)?,
        cells: args.cells,
        is_transposed: args.transpose,
        shows_items: args.items || args.explain,
        explains: args.explain,
        merges: None,
        table,
    };
    if view.shows_items {
        view.table.analysis().prepare_sets(args.grammar.limits())?;
    }
    let mut status = Status::Fine;
    if args.explain {
        let progress = Progress::spinner("building the LR(1) table");
        let merges = Merges::new(&view.table, &args.grammar);
        drop(progress);
        if let Err(error) = merges {
            let message = limit_message(error);
            message
                .detail("the merged LR(1) states are left out")
                .print();
            status = Status::Limit;
        }
        view.merges = merges.ok();
    }
    let file = args.output.as_deref();
    let mut out = Output::create(file)?;
    let names_json = file.is_some_and(|file| file.extension().is_some_and(|e| e == "json"));
    if args.json || (names_json && args.format.is_none() && args.state.is_empty()) {
        json::write(&mut out, &view)?;
    } else {
        let format = Format::choose(args.format, file);
        let layout = args
            .layout
            .unwrap_or_else(|| cells::best_layout(&view, format, &out));
        if layout == cells::Layout::Control && !columns::has_one_action_per_state(&view.table) {
            Message::note(
                "this table's actions depend on the lookahead, so each terminal has its own",
            )
            .help("--kind lr0 gives one action for each state, unless precedence settles cells")
            .print();
        }
        write(Document::begin(&mut out, format)?, &view, layout)?;
    }
    out.finish()?;
    Ok(status)
}

fn chosen_states(table: &Table, numbers: &[usize]) -> Result<Vec<StateId>, Failure> {
    let count = table.states().len();
    if let Some(number) = numbers.iter().find(|&&number| number >= count) {
        let failure = Failure::invalid(format!("there is no state {number}"));
        return Err(failure.help(format!("the states are 0 to {}", count - 1)));
    }
    Ok(match numbers {
        [] => table.states().collect(),
        _ => numbers.iter().map(|&number| StateId::new(number)).collect(),
    })
}

fn write(mut document: Document<'_>, view: &View, layout: cells::Layout) -> io::Result<()> {
    if document.format() == Format::Csv {
        // A CSV file holds one grid: the most detailed that was asked for.
        if view.explains {
            explain::write_flat(&mut document, view)?;
        } else if view.shows_items {
            items::write_flat(&mut document, view)?;
        } else {
            cells::write(&mut document, view, layout)?;
        }
        return document.end();
    }
    if view.states.len() == view.table.states().len() {
        document.heading("Rules")?;
        write_rules(
            &mut document,
            &view.spelling,
            view.table.analysis(),
            usize::MAX,
        )?;
    }
    if view.shows_items {
        for &state in &view.states {
            items::write(&mut document, view, state)?;
            if view.explains {
                explain::write(&mut document, view, state)?;
            }
        }
    }
    document.heading(&summary(&view.table))?;
    cells::write(&mut document, view, layout)?;
    document.end()
}

/// Empties the first cells of a row where they repeat those of the row above.
fn without_repeats(
    columns: usize,
    rows: impl Iterator<Item = Vec<String>>,
) -> impl Iterator<Item = Vec<String>> {
    let mut above = Vec::new();
    rows.map(move |mut row| {
        let repeats = row.iter().zip(&above).take_while(|(a, b)| a == b).count();
        above = row[..columns].to_vec();
        row[..repeats].fill(String::new());
        row
    })
}
