//! `draw`: one picture, as SVG or DOT.

use std::io::Write;
use std::path::{Path, PathBuf};

use forkline::trace::Tracer;
use forkline::{Forest, Parser, Rejection, StateId, TreeOptions};

use super::choice::afterwards;
use super::trace::note_truncation;
use crate::failure::{Failure, Outcome, Status};
use crate::options::{Leaves, ParserOptions, Position, TextOptions, position};
use crate::output::{Message, Output, Print};
use crate::picture::{self, AutomatonView, Dot, Graph, MAX_NODES, MAX_TREE_NODES, Svg, TooLarge};
use crate::text::{Cells, EndMarker, Spelling, StepSpelling, plural};

/// DOT needs no layout, but a forest can have exponentially many readings to spell out.
const MAX_DOT_NODES: usize = 1_000_000;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// What to draw
    subject: Subject,
    /// Write to this file, as SVG (.svg) or DOT (.dot, .gv)
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format [default: by the file's extension, else svg]
    #[arg(long)]
    format: Option<Format>,
    /// Automaton: only this state and its neighbours
    #[arg(long, value_name = "STATE")]
    around: Option<usize>,
    /// Automaton: how many transitions --around reaches
    #[arg(long, value_name = "N", default_value_t = 1, requires = "around")]
    radius: usize,
    /// Automaton: only the kernel items
    #[arg(long)]
    kernel: bool,
    /// Tree: the Kth derivation that `parse` lists, from 1
    #[arg(long, value_name = "K", value_parser = position)]
    nth: Option<Position>,
    /// Tree: whole, without Lark's shaping
    #[arg(long)]
    raw: bool,
    /// Tree: a `[…]` that is absent leaves empty children, as in Lark by default
    #[arg(long)]
    placeholders: bool,
    #[command(flatten)]
    leaves: Leaves,
    /// Forest and tree: only the readings that Lark's rule priorities or Bison's %dprec prefer
    #[arg(long)]
    priorities: bool,
    /// Branches: only the first N steps of the trace
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    max_steps: Option<u32>,
    /// Branches: name actions as the table's cells do [default: in words]
    #[arg(long, value_enum, ignore_case = true)]
    cells: Option<Cells>,
    #[command(flatten)]
    end_marker: EndMarker,
    /// The most nodes to draw [default: 400; 5000 for a tree; 1000000 as DOT]
    #[arg(long, value_name = "N")]
    max_nodes: Option<usize>,
    #[command(flatten)]
    options: ParserOptions,
    #[command(flatten)]
    text: TextOptions,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Subject {
    /// The states with their items and transitions
    Automaton,
    /// The driver's stack graph for the input
    Stack,
    /// The branches of the input's trace, as a tree of stacks
    Branches,
    /// All the input's derivations, with what they share
    Forest,
    /// One derivation
    Tree,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Svg,
    #[value(alias = "gv")]
    Dot,
}

pub(crate) fn run(args: Args) -> Outcome {
    args.check_flags()?;
    let format = args.format()?;
    let max_nodes = args.max_nodes.unwrap_or(match (format, args.subject) {
        (Format::Dot, _) => MAX_DOT_NODES,
        (Format::Svg, Subject::Tree) => MAX_TREE_NODES,
        (Format::Svg, _) => MAX_NODES,
    });
    let spelling = args.end_marker.spelling(&args.options.grammar.load()?);
    let (graph, status) = match args.subject {
        Subject::Automaton => (args.automaton(&spelling, max_nodes)?, Status::Fine),
        _ => args.parse(&spelling, max_nodes)?,
    };
    let graph = graph.map_err(|error| args.too_large(error, format))?;
    let mut out = Output::create(args.output.as_deref())?;
    match format {
        Format::Svg => write!(out, "{}", Svg::new(&graph))?,
        Format::Dot => write!(out, "{}", Dot(&graph))?,
    }
    out.finish()?;
    Ok(status)
}

type Drawn = Result<Graph, TooLarge>;

impl Args {
    fn check_flags(&self) -> Result<(), Failure> {
        if self.priorities && !matches!(self.subject, Subject::Forest | Subject::Tree) {
            return Err(Failure::invalid(
                "--priorities is only for `draw forest` and `draw tree`",
            ));
        }
        let flags = [
            (
                self.around.is_some(),
                "--around",
                Subject::Automaton,
                "automaton",
            ),
            (self.kernel, "--kernel", Subject::Automaton, "automaton"),
            (
                self.max_steps.is_some(),
                "--max-steps",
                Subject::Branches,
                "branches",
            ),
            (
                self.cells.is_some(),
                "--cells",
                Subject::Branches,
                "branches",
            ),
            (self.nth.is_some(), "--nth", Subject::Tree, "tree"),
            (self.raw, "--raw", Subject::Tree, "tree"),
            (self.placeholders, "--placeholders", Subject::Tree, "tree"),
            (
                !self.leaves.names().is_empty(),
                "--leaves",
                Subject::Tree,
                "tree",
            ),
        ];
        match flags
            .iter()
            .find(|&&(is_given, _, subject, _)| is_given && subject != self.subject)
        {
            Some((_, flag, _, name)) => Err(Failure::invalid(format!(
                "{flag} is only for `draw {name}`"
            ))),
            None => Ok(()),
        }
    }

    fn format(&self) -> Result<Format, Failure> {
        let extension = self.output.as_deref().and_then(Path::extension);
        match (
            self.format,
            extension.map(|extension| extension.to_string_lossy()),
        ) {
            (Some(format), _) => Ok(format),
            (None, None) => Ok(Format::Svg),
            (None, Some(extension)) => clap::ValueEnum::from_str(&extension, true).map_err(|_| {
                Failure::invalid(format!("cannot draw a .{extension} file"))
                    .help("name a .svg or .dot file, or give --format")
            }),
        }
    }

    fn automaton(&self, spelling: &Spelling, max_nodes: usize) -> Result<Drawn, Failure> {
        let table = self.options.grammar.table(spelling.grammar())?;
        let last = table.states().len() - 1;
        if let Some(state) = self.around.filter(|&state| state > last) {
            return Err(Failure::invalid(format!("there is no state {state}"))
                .help(format!("the states are 0 to {last}")));
        }
        if self.text.is_given() {
            Message::note("the automaton does not depend on the input").print();
        }
        let around = self.around.map(|state| (StateId::new(state), self.radius));
        let view = AutomatonView {
            around,
            kernel_only: self.kernel,
        };
        Ok(picture::automaton(&table, spelling, view, max_nodes))
    }

    /// A rejected input has a stack graph and branches, but no forest.
    fn parse(&self, spelling: &Spelling, max_nodes: usize) -> Result<(Drawn, Status), Failure> {
        let parser = self.options.parser(spelling.grammar())?;
        let tree_options = TreeOptions::new()
            .raw(self.raw)
            .placeholders(self.placeholders)
            .leaves(self.leaves.find(parser.grammar())?);
        let input = self.text.read(&self.options.grammar)?;
        let describe = |rejection: &Rejection| self.options.rejection(&parser, &input, rejection);
        if let Subject::Stack | Subject::Branches = self.subject {
            let (drawn, rejection) = if self.subject == Subject::Stack {
                let stack = parser.observe(input.text())?;
                let drawn = picture::stack(&stack, spelling, input.text(), max_nodes);
                (drawn, stack.rejection().cloned())
            } else {
                self.branches(&parser, spelling, input.text(), max_nodes)?
            };
            let tie = afterwards(&self.options, &parser, input.text())?.announce();
            let status = rejection.or(tie).map_or(Status::Fine, |rejection| {
                describe(&rejection).print();
                Status::Rejected
            });
            return Ok((drawn, status));
        }
        let forest = parser
            .parse(input.text())
            .map_err(|error| match error.rejection() {
                Some(rejection) => Failure::new(Status::Rejected, vec![describe(rejection)]),
                None => error.into(),
            })?;
        let forest = if self.priorities {
            forest.prioritized()?
        } else {
            forest
        };
        let drawn = match self.subject {
            Subject::Tree => self.tree(&parser, &forest, &tree_options, spelling, max_nodes)?,
            _ => picture::forest(&forest, spelling, max_nodes),
        };
        Ok((drawn, Status::Fine))
    }

    fn branches(
        &self,
        parser: &Parser,
        spelling: &Spelling,
        text: &str,
        max_nodes: usize,
    ) -> Result<(Drawn, Option<Rejection>), Failure> {
        // At least every other step adds a node, so a trace that is cut here is too large anyway.
        let enough = max_nodes.saturating_add(1).saturating_mul(2);
        let max_steps = self.max_steps.map_or(enough, |it| enough.min(it as usize));
        let trace = Tracer::new(parser).max_steps(max_steps).trace(text)?;
        let steps = StepSpelling {
            spelling,
            text,
            cells: self.cells,
            is_full: false,
        };
        let drawn = picture::branches(&trace, steps, max_nodes);
        if drawn.is_ok() {
            note_truncation(&trace, max_steps);
        }
        Ok((drawn, trace.rejection().cloned()))
    }

    fn tree(
        &self,
        parser: &Parser,
        forest: &Forest<'_>,
        options: &TreeOptions,
        spelling: &Spelling,
        max_nodes: usize,
    ) -> Result<Drawn, Failure> {
        let derivation = match &self.nth {
            None => forest.derivations().next().transpose()?,
            Some(nth) => forest.listing().nth(&nth.from_zero)?,
        };
        let Some(derivation) = derivation else {
            let listed = plural(forest.listing().count()?, "derivation");
            return Err(Failure::invalid(format!(
                "--nth is too large: the listing has {listed}"
            )));
        };
        if self.nth.is_none() && forest.is_ambiguous() {
            let note = Message::note("the input has several derivations, and this is the first")
                .help("--nth K draws another, and `draw forest` all of them");
            let hint = self.options.choice_hint(parser);
            hint.into_iter().fold(note, Message::help).print();
        }
        let tree = derivation.tree_with(options)?;
        Ok(picture::tree(&tree, spelling, max_nodes))
    }

    fn too_large(&self, error: TooLarge, format: Format) -> Failure {
        let mut failure = Failure::limit(error.to_string());
        failure = failure.help(match (self.subject, self.around) {
            (Subject::Automaton, None) => "--around STATE draws one state and its neighbours",
            (Subject::Automaton, Some(_)) => "a smaller --radius draws fewer neighbours",
            (Subject::Forest, _) => {
                "`parse --show ambiguities` lists the choices of a large forest"
            }
            (Subject::Branches, _) => {
                "--max-steps N draws the first N steps, and `draw stack` all branches merged"
            }
            _ => "a shorter input gives a smaller picture",
        });
        if format == Format::Svg {
            failure = failure.help("-o FILE.dot writes it all, for Graphviz");
        }
        failure.help("--max-nodes N raises the limit")
    }
}
