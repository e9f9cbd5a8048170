//! The report's stepper: the stack graph, and a list of steps that the script walks through.

use std::io::{self, Write};

use forkline::{Action, StackGraph, StackStep, Symbol, TerminalId, Token};

use super::Page;
use super::action_table::cell_id;
use crate::picture::{self, Markup};
use crate::text::{clip, escape, grouped, in_prose};

const MAX_STEPS: usize = 20_000;
/// Long comments and strings are cut to this many columns on the tape.
const PIECE_COLUMNS: usize = 60;

impl Page<'_> {
    pub(super) fn stepper(&mut self, stack: &StackGraph, text: &str) -> io::Result<()> {
        self.open_section("Steps")?;
        let graph = picture::stack(stack, &self.spelling, text, self.max_nodes);
        if stack.steps().len() > MAX_STEPS {
            self.remark(&format!(
                "This parse takes {} steps, too many to step through.",
                grouped(stack.steps().len())
            ))?;
        } else {
            self.controls("step")?;
            self.tape(stack, text)?;
            self.steps(stack)?;
        }
        self.figure(graph, "forkline draw stack -o stack.dot")?;
        self.close_section()
    }

    /// Buttons and a slider, which the script reveals and brings to life.
    pub(super) fn controls(&mut self, noun: &str) -> io::Result<()> {
        write!(self.out, r#"<div class="controls" hidden>"#)?;
        for (name, face) in [
            ("first", "«"),
            ("previous", "←"),
            ("next", "→"),
            ("last", "»"),
        ] {
            write!(
                self.out,
                r#"<button type="button" name="{name}" aria-label="{name} {noun}" title="{name} {noun}">{face}</button>"#
            )?;
        }
        writeln!(
            self.out,
            r#"<input type="range" aria-label="{noun}"><output></output></div>"#
        )
    }

    /// The input, cut wherever a token starts or ends.
    fn tape(&mut self, stack: &StackGraph, text: &str) -> io::Result<()> {
        let spans = stack
            .levels()
            .iter()
            .flat_map(|level| level.tokens())
            .map(|token| token.span());
        let spans = spans.chain(stack.rejection().map(|rejection| rejection.span()));
        let mut cuts: Vec<usize> = spans
            .flat_map(|span| [span.start(), span.end()])
            .chain([0, text.len()])
            .collect();
        cuts.sort_unstable();
        cuts.dedup();
        write!(self.out, r#"<p id="tape" tabindex="0">"#)?;
        for pair in cuts.windows(2) {
            let piece = text.get(pair[0]..pair[1]).unwrap_or("");
            write!(
                self.out,
                r#"<span data-at="{}">{}</span>"#,
                pair[0],
                Markup(&escape(&clip(piece, PIECE_COLUMNS)))
            )?;
        }
        writeln!(
            self.out,
            r#"<span data-at="{}" class="end">{}</span></p>"#,
            text.len(),
            Markup(self.spelling.symbol(TerminalId::END))
        )
    }

    fn steps(&mut self, stack: &StackGraph) -> io::Result<()> {
        writeln!(self.out, r#"<ol id="story" start="0" aria-live="polite">"#)?;
        writeln!(
            self.out,
            r#"<li data-nodes="1" data-edges="0" data-top="0" data-column="0" data-start="0" data-end="0">Start in state 0. <span class="hint">The buttons and the arrow keys move on.</span>"#
        )?;
        let mut edges = 0;
        for step in stack.steps() {
            self.step(stack, step, edges)?;
            edges = step.edge_count();
        }
        if let Some(rejection) = stack.rejection() {
            let (span, level) = (rejection.span(), stack.levels().len() - 1);
            writeln!(
                self.out,
                r#"<li data-nodes="{}" data-edges="{}" data-column="{level}" data-start="{}" data-end="{}">No branch can go on: the input is rejected."#,
                stack.nodes().len(),
                stack.edges().len(),
                span.start(),
                span.end().max(span.start() + 1),
            )?;
        }
        writeln!(self.out, "</ol>")
    }

    /// `edges_before` is how many edges the steps before it made.
    fn step(
        &mut self,
        stack: &StackGraph,
        step: &StackStep,
        edges_before: usize,
    ) -> io::Result<()> {
        let state_of = |node: forkline::StackNodeId| stack.nodes()[node.index()].state();
        let (state, made) = (
            state_of(step.node()),
            &stack.edges()[edges_before..step.edge_count()],
        );
        let gotos = made
            .iter()
            .filter(|edge| matches!(edge.symbol(), Symbol::Nonterminal(_)));
        let cells = std::iter::once(cell_id(state, step.terminal()))
            .chain(gotos.map(|edge| cell_id(state_of(edge.to()), edge.symbol())));
        let tried = stack.levels()[step.level()].tokens().iter().copied();
        let token: Option<Token> = (made.iter().filter_map(|edge| edge.token()).chain(tried))
            .find(|token| token.terminal() == step.terminal());
        let (start, end) = token.map_or((0, 0), |token| (token.span().start(), token.span().end()));
        writeln!(
            self.out,
            r#"<li data-nodes="{}" data-edges="{}" data-top="{}" data-column="{}" data-start="{start}" data-end="{}" data-cells="{}">{}"#,
            step.node_count(),
            step.edge_count(),
            step.node().index(),
            step.level(),
            end + usize::from(step.terminal() == TerminalId::END),
            Vec::from_iter(cells).join(" "),
            Markup(&self.tell(state, step, made.is_empty())),
        )
    }

    fn tell(&self, state: forkline::StateId, step: &StackStep, is_merged: bool) -> String {
        let action = match step.action() {
            Action::Shift(to) => format!("shift, and go to state {to}."),
            Action::Reduce(rule) => {
                let mut text = format!(
                    "reduce by rule {}, {}.",
                    self.spelling.number(rule),
                    self.spelling.plain_rule(rule)
                );
                if is_merged {
                    text += " It leads to an edge that is there already.";
                }
                text
            }
            _ => "accept.".to_owned(),
        };
        format!(
            "State {state} on {}: {action}",
            in_prose(self.table.grammar(), step.terminal())
        )
    }
}
