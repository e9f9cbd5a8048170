//! What `test` says of each case, and of them all.

use std::io::{self, Write};

use forkline::render::Source;
use forkline::{Grammar, RuleId};
use serde_json::json;
use similar::{ChangeTag, TextDiff};

use super::corpus::Case;
use super::judge::Actual;
use crate::commands::ambiguity::finding::origin;
use crate::output::values::rules_json;
use crate::output::{Output, Print, Style, paint};
use crate::text::{Spelling, escape, grouped, plural};

/// The unchanged lines around each change of a diff.
const CONTEXT: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Passed,
    Failed,
    Updated,
    Skipped,
}

/// With their names, and in the order of their numbers.
const VERDICTS: [&str; 4] = ["passed", "failed", "updated", "skipped"];

pub(super) struct Report<'g> {
    out: Output,
    grammar: &'g Grammar,
    is_json: bool,
    counts: [usize; VERDICTS.len()],
}

impl<'g> Report<'g> {
    pub(super) fn new(grammar: &'g Grammar, is_json: bool) -> Self {
        Self {
            out: Output::stdout(),
            grammar,
            is_json,
            counts: [0; VERDICTS.len()],
        }
    }

    pub(super) fn case_count(&self) -> usize {
        self.counts.iter().sum()
    }

    /// A case has no `actual` result if it was skipped, or its parse reached a limit.
    pub(super) fn case(
        &mut self,
        file: &str,
        case: &Case,
        verdict: Verdict,
        actual: Option<&Actual>,
    ) -> io::Result<()> {
        self.counts[verdict as usize] += 1;
        let word = VERDICTS[verdict as usize];
        if self.is_json {
            return self.out.json(&json!({
                "file": file,
                "line": case.line,
                "name": case.name,
                "status": word,
                "expected": case.expected.lines().join("\n"),
                "actual": actual.map(|it| it.result.lines().join("\n")),
            }));
        }
        let style = match verdict {
            Verdict::Passed => return Ok(()),
            Verdict::Failed => Style::Bad,
            Verdict::Updated | Verdict::Skipped => Style::Notice,
        };
        let (place, name) = (escape(file), escape(&case.name));
        writeln!(
            self.out,
            "{} {place}:{}: {name}",
            paint(style, word),
            case.line
        )?;
        if let Some(actual) = actual {
            self.diff(&case.expected.lines(), &actual.result.lines())?;
            if let Some(rejection) = actual
                .rejection
                .as_ref()
                .filter(|_| verdict == Verdict::Failed)
            {
                let source = Source::new(file, &case.input).first_line(case.input_line);
                let message = source.rejection(self.grammar, rejection);
                writeln!(self.out, "{}", message.as_result())?;
            }
        }
        writeln!(self.out)?;
        self.out.flush()
    }

    fn diff(&mut self, expected: &[String], actual: &[String]) -> io::Result<()> {
        let [old, new] =
            [expected, actual].map(|lines| Vec::from_iter(lines.iter().map(String::as_str)));
        let diff = TextDiff::from_slices(&old, &new);
        for (index, group) in diff.grouped_ops(CONTEXT).iter().enumerate() {
            if index > 0 {
                writeln!(self.out, "{}", paint(Style::Faint, "  …"))?;
            }
            for change in group
                .iter()
                .flat_map(|operation| diff.iter_changes(operation))
            {
                let line = escape(change.value());
                match change.tag() {
                    ChangeTag::Equal => writeln!(self.out, "  {line}")?,
                    ChangeTag::Delete => {
                        writeln!(self.out, "{}", paint(Style::Bad, format!("- {line}")))?
                    }
                    ChangeTag::Insert => {
                        writeln!(self.out, "{}", paint(Style::Good, format!("+ {line}")))?
                    }
                }
            }
        }
        Ok(())
    }

    /// The rules that no case uses, unless some cases did not run, and the totals.
    pub(super) fn finish(mut self, unused: Option<&[RuleId]>) -> io::Result<Output> {
        let counts = VERDICTS.into_iter().zip(self.counts);
        if self.is_json {
            let mut totals = serde_json::Value::from_iter(counts);
            totals["unused_rules"] = json!(unused.map(|rules| rules_json(self.grammar, rules)));
            self.out.json(&totals)?;
            return Ok(self.out);
        }
        if let Some(rules @ [_, ..]) = unused {
            let (heading, spelling) = (plural(rules.len(), "rule"), Spelling::new(self.grammar));
            writeln!(
                self.out,
                "{}",
                paint(Style::Heading, format!("{heading} that no case uses"))
            )?;
            for &rule in rules {
                writeln!(
                    self.out,
                    "  {}  {}",
                    spelling.written_rule(rule),
                    origin(self.grammar, rule)
                )?;
            }
            writeln!(self.out)?;
        }
        let shown = counts
            .enumerate()
            .filter(|&(index, (_, count))| index <= Verdict::Failed as usize || count > 0);
        let totals =
            Vec::from_iter(shown.map(|(_, (word, count))| format!("{} {word}", grouped(count))));
        writeln!(self.out, "{}", totals.join(", "))?;
        Ok(self.out)
    }
}
