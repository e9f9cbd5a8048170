//! `report`: a grammar and a parse on one page that needs nothing else.
//!
//! All content is written here as HTML, so it prints and reads without scripts. The script only
//! chooses what is shown. A part that is too large gives way to a note on how to get it.

mod action_table;
mod derivations;
mod grammar;
mod stepper;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use forkline::{ErrorKind, Table, TreeOptions};

use crate::commands::check::classes::Classes;
use crate::commands::choice::{Afterwards, afterwards};
use crate::failure::{Outcome, Status};
use crate::options::{Leaves, ParserOptions, TextOptions};
use crate::output::{Message, Output, Print};
use crate::picture::{self, AutomatonView, Graph, MAX_NODES, Markup, Svg, TooLarge};
use crate::text::{EndMarker, Spelling, clip, escape, quote};

/// Should any text ever get past the escaping, it can still load nothing.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Write to this file
    #[arg(short, long, value_name = "FILE.html")]
    output: Option<PathBuf>,
    /// The most derivations to page through
    #[arg(long, value_name = "N", default_value_t = 50)]
    limit: usize,
    /// The most nodes in one picture
    #[arg(long, value_name = "N", default_value_t = MAX_NODES)]
    max_nodes: usize,
    /// In trees, a `[…]` that is absent leaves empty children, as in Lark by default
    #[arg(long)]
    placeholders: bool,
    #[command(flatten)]
    leaves: Leaves,
    #[command(flatten)]
    end_marker: EndMarker,
    #[command(flatten)]
    options: ParserOptions,
    #[command(flatten)]
    text: TextOptions,
}

impl Args {
    fn tree_flags(&self) -> String {
        let mut flags = String::new();
        if self.placeholders {
            flags += " --placeholders";
        }
        if !self.leaves.names().is_empty() {
            flags += &format!(" --leaves {}", escape(&self.leaves.names().join(",")));
        }
        flags
    }
}

struct Page<'a> {
    out: Output,
    table: &'a Table,
    spelling: Spelling,
    max_nodes: usize,
    tree_options: TreeOptions,
    /// The flags that give `draw tree` the same options.
    tree_flags: String,
}

pub(crate) fn run(args: Args) -> Outcome {
    let grammar = args.options.grammar.load()?;
    let tree_options = TreeOptions::new()
        .placeholders(args.placeholders)
        .leaves(args.leaves.find(&grammar)?);
    // Without an input there is no need for a scanner, which not every grammar can have.
    let (table, parse) = if args.text.is_given() {
        let parser = args.options.parser(&grammar)?;
        let input = args.text.read(&args.options.grammar)?;
        let stack = parser.observe(input.text())?;
        (parser.table().clone(), Some((parser, input, stack)))
    } else {
        if !io::stdin().is_terminal() {
            Message::note("with no input, the report shows only the grammar and its table")
                .help("give a TEXT or -f FILE; `-f -` reads standard input")
                .print();
        }
        (args.options.grammar.table(&grammar)?, None)
    };
    let forest = match parse
        .as_ref()
        .map(|(parser, input, _)| parser.parse(input.text()))
    {
        Some(Err(error)) if error.kind() != ErrorKind::Rejected => return Err(error.into()),
        outcome => outcome,
    };
    table
        .analysis()
        .prepare_sets(args.options.grammar.limits())?;
    let classes = Classes::of(&args.options.grammar, &grammar)?;

    let out = Output::create(args.output.as_deref())?;
    let mut page = Page {
        out,
        table: &table,
        spelling: args.end_marker.spelling(&grammar),
        max_nodes: args.max_nodes,
        tree_options,
        tree_flags: args.tree_flags(),
    };
    let mut sections = vec!["Grammar", "Automaton", "Table"];
    sections.extend(parse.as_ref().map(|_| "Steps"));
    sections.extend(
        forest
            .iter()
            .flatten()
            .flat_map(|_| ["Forest", "Derivations"]),
    );
    page.begin(
        &args.options.grammar.name(),
        parse.as_ref().map(|(_, input, _)| input.text()),
        &sections,
    )?;
    if let Some(outcome) = &forest {
        page.verdict(outcome)?;
    }
    if let Some((parser, input, _)) = &parse
        && let Afterwards::Takes(words) = afterwards(&args.options, parser, input.text())?
    {
        page.remark(&format!(
            "In the steps, {words}. The forest has only that one."
        ))?;
    }
    page.grammar(&classes)?;
    page.automaton()?;
    writeln!(page.out, r#"<div class="bench">"#)?;
    page.action_table(parse.as_ref().map(|(_, _, stack)| stack))?;
    if let Some((_, input, stack)) = &parse {
        page.stepper(stack, input.text())?;
    }
    writeln!(page.out, "</div>")?;
    if let Some(Ok(forest)) = &forest {
        page.forest(forest)?;
        page.derivations(forest, args.limit)?;
    }
    writeln!(
        page.out,
        "</main>\n<script>\n{}</script>\n</body>\n</html>",
        include_str!("page.js")
    )?;
    page.out.finish()?;

    if let Some((parser, input, _)) = &parse
        && let Some(Err(error)) = &forest
        && let Some(rejection) = error.rejection()
    {
        args.options.rejection(parser, input, rejection).print();
        return Ok(Status::Rejected);
    }
    Ok(Status::Fine)
}

impl Page<'_> {
    fn begin(&mut self, name: &str, text: Option<&str>, sections: &[&str]) -> io::Result<()> {
        let name = match name {
            "grammar" => format!(
                "The grammar of {}",
                self.spelling.symbol(self.table.grammar().start())
            ),
            // A page gets passed on, and the folders of its author are no part of it.
            file => {
                escape(file.rsplit(std::path::is_separator).next().unwrap_or(file)).into_owned()
            }
        };
        let title = match text {
            Some(text) => format!("{name} on {}", quote(&clip(text, 40))),
            None => name,
        };
        let (title, style) = (Markup(&title), include_str!("page.css"));
        writeln!(
            self.out,
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<title>{title} · Forkline</title>
<style>
{style}</style>
</head>
<body>
<header>
<h1>{title}</h1>"#
        )?;
        write!(self.out, "<nav>")?;
        for section in sections {
            write!(
                self.out,
                r##"<a href="#{}">{section}</a>"##,
                section.to_lowercase()
            )?;
        }
        writeln!(self.out, "</nav>\n</header>\n<main>")
    }

    fn open_section(&mut self, name: &str) -> io::Result<()> {
        writeln!(
            self.out,
            "<section id=\"{}\">\n<h2>{name}</h2>",
            name.to_lowercase()
        )
    }

    fn close_section(&mut self) -> io::Result<()> {
        writeln!(self.out, "</section>")
    }

    fn remark(&mut self, text: &str) -> io::Result<()> {
        writeln!(self.out, r#"<p class="remark">{}</p>"#, Markup(text))
    }

    /// A picture, or else the other way to see it.
    fn figure(&mut self, graph: Result<Graph, TooLarge>, instead: &str) -> io::Result<()> {
        match graph {
            Ok(graph) => writeln!(
                self.out,
                "<figure tabindex=\"0\">\n{}</figure>",
                Svg::new(&graph)
            ),
            Err(error) => self.remark(&format!(
                "Left out: {error}. Raise --max-nodes, or use {instead}."
            )),
        }
    }

    fn automaton(&mut self) -> io::Result<()> {
        self.open_section("Automaton")?;
        let graph = picture::automaton(
            self.table,
            &self.spelling,
            AutomatonView::default(),
            self.max_nodes,
        );
        if graph.is_ok() {
            self.remark(
                "Kernel items come first, then the closure, paler; lookaheads are in small print. \
                 A transition's symbol is written where it enters a state; \
                 those that do not lead to the right are blue.",
            )?;
        }
        self.figure(graph, "forkline draw automaton --around STATE")?;
        self.close_section()
    }
}
