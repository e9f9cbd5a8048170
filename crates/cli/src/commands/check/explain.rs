//! `--explain`: a verdict on every conflict.

use std::io;

use forkline::ambiguity::{Cause, Explanation, Search, Verdict};
use forkline::conventions::Grouping;
use forkline::{Item, Parser, RuleId};
use serde_json::{Value, json};

use super::causes::{self, INDENT};
use super::suggestion::{self, Suggestions};
use crate::commands::ambiguity::finding;
use crate::failure::Failure;
use crate::options::kind_name;
use crate::output::values::{merge, names_json};
use crate::output::{Output, Progress, Style, paint};
use crate::text::{Spelling, grouped};

pub(super) struct Explained<'p> {
    parser: &'p Parser,
    explanation: Explanation<'p>,
}

impl<'p> Explained<'p> {
    pub(super) fn new(parser: &'p Parser, steps: Option<u64>) -> Result<Self, Failure> {
        let _progress = Progress::spinner("explaining the conflicts");
        let search = Search::new(parser);
        let explanation = steps
            .map_or(search, |steps| search.max_steps(steps))
            .explain()?;
        Ok(Self {
            parser,
            explanation,
        })
    }

    pub(super) fn write(&self, out: &mut Output, full: bool) -> io::Result<()> {
        let spelling = Spelling::new(self.parser.grammar());
        let (all, mut suggestions) = (
            self.explanation.causes(),
            Suggestions::new(spelling.grammar()),
        );
        for (number, cause) in all.iter().enumerate().take(causes::shown(full)) {
            let is_shift = !cause.shifts().is_empty() || cause.reductions()[0] == RuleId::START;
            let title = format!("Cause {} of {}", number + 1, all.len());
            let heading =
                causes::heading(spelling.grammar(), &title, is_shift, cause.cells(), full);
            let mut lines = self.items(&spelling, cause, full);
            lines.extend(self.verdict(&spelling, cause, out.width().saturating_sub(INDENT.len())));
            lines.extend(
                cause
                    .suggestion()
                    .iter()
                    .flat_map(|it| suggestions.lines(it, number + 1)),
            );
            causes::write(out, &heading, &lines)?;
        }
        causes::write_rest(out, all.len(), "cause", self.explanation.left_out(), full)
    }

    fn reduced(&self, cause: &Cause) -> Vec<Item> {
        causes::reduced(self.parser.table(), cause.cells()[0].0, cause.reductions())
    }

    fn items(&self, spelling: &Spelling, cause: &Cause, full: bool) -> Vec<String> {
        let mut lines = causes::items(
            spelling,
            &self.reduced(cause),
            cause.shifts(),
            full,
            |item| spelling.written_item(item),
        );
        let next = spelling.painted(cause.cells()[0].1);
        lines.push(match cause.input() {
            Some([]) => format!("input   • {next}"),
            Some(input) => format!(
                "input   {} • {next}",
                spelling.terminals(input.iter().copied())
            ),
            None if !self.parser.table().uses_precedence() => "no input gets here".to_owned(),
            None => "no input gets here, because of precedence".to_owned(),
        });
        lines
    }

    /// Whether an operand may end here, in a table that leaves the grouping of operators open.
    fn is_about_grouping(&self, cause: &Cause) -> bool {
        let has_operand = |&rule: &RuleId| {
            self.parser
                .grammar()
                .rule(rule)
                .operator()
                .operand
                .is_some()
        };
        self.parser.table().grouping() != Grouping::None
            && cause.reductions().iter().any(has_operand)
    }

    fn verdict(&self, spelling: &Spelling, cause: &Cause, width: usize) -> Vec<String> {
        let line = match cause.verdict() {
            Verdict::Ambiguous(found) => {
                let sentence = spelling.terminals(found.terminals().iter().copied());
                let mut lines = vec![format!("{}: {sentence}", paint(Style::Bad, "ambiguous"))];
                lines.extend(finding::lines(spelling, found, width));
                return lines;
            }
            Verdict::Artifact(kind) => format!(
                "{} of {}: the {kind} table has no such conflict (--kind {})",
                paint(Style::Good, "an artefact"),
                self.parser.table().kind(),
                kind_name(*kind),
            ),
            Verdict::NeedsLookahead => {
                format!(
                    "{}: no sentence takes both actions, so GLR settles it by reading on",
                    paint(Style::Good, "not ambiguous")
                )
            }
            Verdict::NoneFound(_) if self.is_about_grouping(cause) => format!(
                "{}; where an operator comes next, the order of the alternatives groups it after the parse",
                paint(Style::Notice, "no ambiguity found"),
            ),
            Verdict::NoneFound(Some(length)) => {
                format!(
                    "{}: no ambiguity found up to length {}, but a longer sentence may have one; --steps searches further",
                    paint(Style::Notice, "unknown"),
                    grouped(length)
                )
            }
            _ => format!(
                "{}: the steps ran out; raise --steps",
                paint(Style::Notice, "not searched")
            ),
        };
        vec![line]
    }

    /// Adds its fields to the JSON of `check`.
    pub(super) fn extend(&self, object: &mut Value) {
        let causes = self.explanation.causes().iter();
        object["explanations"] = causes.map(|cause| self.json(cause)).collect();
        object["unexplained"] = self.explanation.left_out().into();
    }

    fn json(&self, cause: &Cause) -> Value {
        let grammar = self.parser.grammar();
        let mut object = causes::json(grammar, cause.cells(), &self.reduced(cause), cause.shifts());
        object["input"] = json!(
            cause
                .input()
                .map(|input| names_json(grammar, input.iter().copied()))
        );
        let verdict = match cause.verdict() {
            Verdict::Ambiguous(_) => json!({"verdict": "ambiguous"}),
            Verdict::Artifact(kind) => json!({"verdict": "artefact", "kind": kind_name(*kind)}),
            Verdict::NeedsLookahead => json!({"verdict": "lookahead"}),
            Verdict::NoneFound(searched) => json!({"verdict": "unknown", "searched": searched}),
            _ => json!({"verdict": "unknown"}),
        };
        merge(&mut object, verdict);
        if let Verdict::Ambiguous(found) = cause.verdict() {
            merge(&mut object, finding::json(grammar, found));
        }
        if let Some(suggestion) = cause.suggestion() {
            object["suggestion"] = suggestion::json(grammar, suggestion);
        }
        object
    }
}
