//! `forkline check`: the grammar as it was read, what its rules imply, and its conflicts.

mod causes;
pub(crate) mod classes;
mod conflicts;
mod definition;
mod explain;
mod ignored;
mod json;
mod misread;
mod settled;
mod suggestion;
mod symbols;

use std::io;

use forkline::conventions::TokenChoice;
use forkline::{Grammar, Parser, Table, TableKind};

use crate::document::{Document, Format};
use crate::failure::{Failure, Outcome, Status};
use crate::options::GrammarOptions;
use crate::output::{Output, Progress, Style, paint};
use crate::text::{EndMarker, Spelling, grouped, plural};
use classes::Classes;
use explain::Explained;
use settled::Settled;

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("search").args(["explain", "like"]).multiple(true)))]
pub(crate) struct Args {
    /// Say which of LR(0), SLR(1), LALR(1) and LR(1) the grammar is
    #[arg(long)]
    classes: bool,
    /// Give each conflict an example and a verdict
    #[arg(long)]
    explain: bool,
    /// The budget of each search, for --explain and for --like [default: 2000000]
    #[arg(long, value_name = "N", requires = "search")]
    steps: Option<u64>,
    /// Cut no list short; with --json, add FIRST and FOLLOW
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    end_marker: EndMarker,
    /// Print one line of JSON
    #[arg(long, conflicts_with = "end_marker")]
    json: bool,
    #[command(flatten)]
    grammar: GrammarOptions,
}

pub(crate) fn run(args: &Args) -> Outcome {
    let grammar = args.grammar.load()?;
    let options = &args.grammar;
    // All but the part on the tool's choices is about the conflicts before those.
    let (before, kind) = match grammar.tool() {
        Some(_) => (grammar.before_choices(), options.table(&grammar)?.kind()),
        None => (grammar.clone(), options.kind()),
    };
    let build = |grammar| parser(options, grammar, kind);
    let mut parser = args.explain.then(|| build(&before)).transpose()?;
    let looks_at_ignored = ignored::is_worth_a_look(&grammar);
    let has_warnings = looks_at_ignored || GrammarOptions::has_doubtful_priorities(&grammar);
    if has_warnings && parser.is_none() {
        // A grammar that can have no scanner can still be checked.
        parser = build(&before).ok();
    }
    let table = match &parser {
        Some(parser) => parser.table().clone(),
        None => {
            let _progress = Progress::spinner("building the table");
            let builder = Table::builder(&before).kind(kind).limits(options.limits());
            builder.precedence(options.precedence()).build()?
        }
    };
    let conventions = grammar.conventions();
    let can_lose = conventions.token_choice == TokenChoice::FirstInOrder
        || conventions.choice.is_in_table() && table.conflicts().next().is_some();
    if can_lose && parser.is_none() {
        parser = Some(build(&before)?);
    }
    let tool_parser = can_lose.then(|| build(&grammar)).transpose()?;
    if let Some(parser) = parser.as_ref().filter(|_| has_warnings) {
        options.warn_of_priorities(parser);
        if looks_at_ignored {
            options.print_warnings(ignored::warnings(parser).into_iter());
        }
    }
    if args.full || !args.json {
        table.analysis().prepare_sets(args.grammar.limits())?;
    }
    conflicts::warn_if_unexpected(&table, &args.grammar);
    let classes = args.classes.then(|| Classes::of(&args.grammar, &grammar));
    let classes = classes.transpose()?;
    let explained = parser
        .as_ref()
        .filter(|_| args.explain)
        .map(|parser| Explained::new(parser, args.steps));
    let explained = explained.transpose()?;
    let parsers = parser.as_ref().zip(tool_parser.as_ref()).map(Into::into);
    let settle = |tool| Settled::new(tool, &grammar, &table, parsers, args.steps);
    let settled = grammar.tool().map(settle).transpose()?;
    let mut out = Output::stdout();
    if args.json {
        let mut object = json::object(&table, classes.as_ref(), args.full);
        explained.inspect(|explained| explained.extend(&mut object));
        settled.inspect(|settled| settled.extend(&mut object));
        out.json(&object)?;
    } else {
        write(&mut out, &table, classes.as_ref(), args)?;
        if let Some(explained) = explained {
            explained.write(&mut out, args.full)?;
        }
        if let Some(settled) = settled {
            settled.write(&mut out, args.full)?;
        }
    }
    out.finish()?;
    Ok(classes.map_or(Status::Fine, |classes| classes.report_if_undecided()))
}

/// A parser that confirms what is found.
fn parser(options: &GrammarOptions, grammar: &Grammar, kind: TableKind) -> Result<Parser, Failure> {
    let _progress = Progress::spinner("building the table");
    let builder = Parser::builder(grammar).kind(kind).limits(options.limits());
    Ok(builder.precedence(options.precedence()).build()?)
}

fn write(
    out: &mut Output,
    table: &Table,
    classes: Option<&Classes>,
    args: &Args,
) -> io::Result<()> {
    let spelling = args.end_marker.spelling(table.grammar());
    let cut = Cut { is_off: args.full };
    let mut document = Document::begin(out, Format::Text)?;
    definition::write(&mut document, table, &spelling, cut)?;
    symbols::write(&mut document, table.analysis(), &spelling, cut)?;
    conflicts::write(&mut document, table, &spelling, cut)?;
    if let Some(classes) = classes {
        classes.write(&mut document)?;
    }
    document.end()
}

/// Keeps what is said of a big grammar to a few screens, and says where it does.
#[derive(Clone, Copy)]
struct Cut {
    is_off: bool,
}

impl Cut {
    /// The columns after which a set is cut, alone on its line and beside another.
    const SET_WIDTH: usize = 90;
    const NARROW_SET_WIDTH: usize = 45;

    /// How many of `count` rows to show: all if they are not many more than `few`.
    fn rows(self, count: usize, few: usize) -> usize {
        if self.is_off || count <= 3 * few {
            count
        } else {
            few
        }
    }

    fn note_rest(document: &mut Document<'_>, rest: usize, noun: &str) -> io::Result<()> {
        if rest == 0 {
            return Ok(());
        }
        let rest = plural(rest, &format!("more {noun}"));
        document.label(&paint(Style::Faint, format!("… {rest}; --full shows all")).to_string())
    }

    /// `{a, b}`, or `{a, … 20 more}`.
    fn set(self, members: impl ExactSizeIterator<Item = String>) -> String {
        self.set_within(Self::SET_WIDTH, members)
    }

    fn narrow_set(self, members: impl ExactSizeIterator<Item = String>) -> String {
        self.set_within(Self::NARROW_SET_WIDTH, members)
    }

    fn set_within(self, room: usize, members: impl ExactSizeIterator<Item = String>) -> String {
        let count = members.len();
        let (mut shown, mut used) = (Vec::new(), 0);
        for member in members {
            used += crate::text::width(&member) + ", ".len();
            if !self.is_off && used > room && !shown.is_empty() && count > shown.len() + 1 {
                let rest = format!("… {} more", grouped(count - shown.len()));
                shown.push(paint(Style::Faint, rest).to_string());
                break;
            }
            shown.push(member);
        }
        format!("{{{}}}", shown.join(", "))
    }
}

/// A symbol within a set, where a bare comma or brace would be lost.
fn member(spelling: &Spelling, symbol: impl Into<forkline::Symbol> + Copy) -> String {
    match spelling.symbol(symbol) {
        mark @ ("," | "{" | "}") => paint(Style::Terminal, crate::text::quote(mark)).to_string(),
        _ => spelling.painted(symbol),
    }
}
