//! `--like`: the conflicts that a tool settles, how, and what it loses by that.

use std::io::{self, Write};

use forkline::ambiguity::{Loss, Search, Settlement};
use forkline::conventions::Choice;
use forkline::{Grammar, Item, Parser, RuleId, Table, TerminalId, Tool};
use serde_json::{Value, json};

use super::causes;
use super::misread::{self, Misread};
use crate::commands::ambiguity::finding;
use crate::failure::Failure;
use crate::options::tool_name;
use crate::output::values::{merge, names_json};
use crate::output::{Output, Progress, Style, paint};
use crate::text::{Spelling, escape, grouped, plural, quote};

pub(super) struct Settled<'p> {
    tool: Tool,
    /// With the tool's conventions.
    grammar: &'p Grammar,
    /// Before the tool's choices.
    table: &'p Table,
    settlements: Vec<Settlement<'p>>,
    left_out: usize,
    misread: Option<Misread>,
}

impl<'p> Settled<'p> {
    /// `parsers` are those before and after the choices, if the tool makes any in its table or lexer.
    pub(super) fn new(
        tool: Tool,
        grammar: &'p Grammar,
        table: &'p Table,
        parsers: Option<[&'p Parser; 2]>,
        steps: Option<u64>,
    ) -> Result<Self, Failure> {
        let _progress = Progress::spinner("looking for lost sentences");
        let ((mut settlements, mut left_out), mut misread) = ((Vec::new(), 0), None);
        if let Some([before, after]) = parsers {
            let search = Search::new(before);
            let search = steps.map_or(search, |steps| search.max_steps(steps));
            (settlements, left_out) = search.settlements(after)?;
            misread = misread::find(before, after, steps);
        }
        Ok(Self {
            tool,
            grammar,
            table,
            settlements,
            left_out,
            misread,
        })
    }

    fn choice(&self) -> Choice {
        self.grammar.conventions().choice
    }

    fn summary(&self) -> String {
        let (tool, conflicts) = (self.tool, self.table.conflict_counts().total());
        let is_lossy = |one: &&Settlement| matches!(one.loss, Loss::Sentence { .. });
        match self.choice() {
            Choice::PriorityThenOrder => format!(
                "{tool} settles no conflict in the table, since its Earley parser follows every action.\n\
                 Of several readings it takes the one of the highest priority, and then of the earliest rule."
            ),
            Choice::Least => format!(
                "{tool} settles no conflict in the table, since it looks ahead as far as it must, and loses no sentence.\n\
                 Of several readings it takes, at the first choice where they part, the earlier alternative or the greedy way.\n\
                 `forkline ambiguity`, without --like, looks for an input with several."
            ),
            Choice::PriorityOrRejection => format!(
                "{tool}'s GLR parser settles no conflict in the table: it follows every action that precedence leaves.\n\
                 Of several readings it takes the one of the highest %dprec, and rejects the input if that leaves several.\n\
                 `forkline ambiguity --like {}` looks for such an input.",
                tool_name(tool)
            ),
            _ if conflicts == 0 => format!("{tool} has no conflict to settle."),
            _ => format!(
                "{tool} settles {} by {}; {}.",
                plural(conflicts, "conflict"),
                plural(self.settlements.len(), "choice"),
                match self.settlements.iter().filter(is_lossy).count() {
                    0 => "no lost sentence was found".to_owned(),
                    count => format!("a lost sentence was found for {}", grouped(count)),
                }
            ),
        }
    }

    pub(super) fn write(&self, out: &mut Output, full: bool) -> io::Result<()> {
        let spelling = Spelling::new(self.grammar);
        writeln!(out, "\n{}", self.summary())?;
        let count = self.settlements.len();
        for (number, one) in self
            .settlements
            .iter()
            .enumerate()
            .take(causes::shown(full))
        {
            let is_shift = one.kept.is_none_or(|rule| rule == RuleId::START);
            let title = format!("Choice {} of {count}", number + 1);
            let heading = causes::heading(self.grammar, &title, is_shift, &one.cells, full);
            let mut lines =
                causes::items(&spelling, &self.reduced(one), &one.shifts, full, |item| {
                    (spelling.item(item), item.rule())
                });
            lines.push(self.reason(one).1);
            lines.extend(self.cost(&spelling, one));
            causes::write(out, &heading, &lines)?;
        }
        causes::write_rest(out, count, "choice", self.left_out, full)?;
        if let Some(Misread { text, terminals }) = &self.misread {
            let heading = format!(
                "The lexer of {} {} {}",
                self.tool,
                paint(Style::Bad, "loses"),
                quote(text)
            );
            let sentence = spelling.terminals(terminals.iter().copied());
            let line = format!(
                "the grammar reads it as {sentence}, but the lexer takes the first terminal that matches"
            );
            causes::write(out, &heading, &[line])?;
        }
        Ok(())
    }

    fn reduced(&self, one: &Settlement) -> Vec<Item> {
        let rules = Vec::from_iter(one.kept.into_iter().chain([one.dropped]));
        causes::reduced(self.table, one.cells[0].0, &rules)
    }

    /// Why the winner wins, as JSON names it and in words.
    fn reason(&self, one: &Settlement) -> (&'static str, String) {
        let priority = |rule| self.grammar.rule(rule).priority();
        let number = |rule| self.grammar.rule_number(rule);
        match one.kept {
            None => (
                "shift",
                "the shift wins: a shift comes before any reduction".to_owned(),
            ),
            Some(RuleId::START) => (
                "shift",
                "accepting wins: it counts as a shift of the end of input".to_owned(),
            ),
            Some(rule) if self.choice() == Choice::ShiftThenPriority => {
                let (high, low) = (priority(rule), priority(one.dropped));
                (
                    "priority",
                    format!(
                        "rule {} wins: it has the higher priority, {high} against {low}",
                        number(rule)
                    ),
                )
            }
            Some(rule) => (
                "order",
                format!("rule {} wins: it is the earlier rule", number(rule)),
            ),
        }
    }

    fn cost(&self, spelling: &Spelling, one: &Settlement) -> Vec<String> {
        let spell = |terminals: &[TerminalId]| match terminals {
            [] => "ε".to_owned(),
            _ => spelling.terminals(terminals.iter().copied()),
        };
        let mut lines = Vec::new();
        if let Some(found) = &one.readings {
            lines.push(format!(
                "chooses between readings of: {}",
                spell(found.terminals())
            ));
        }
        match &one.loss {
            Loss::Sentence {
                terminals,
                at,
                text,
                is_shortest,
            } => {
                lines.push(format!(
                    "{}: {}",
                    paint(Style::Bad, "loses"),
                    spell(terminals)
                ));
                let news = text
                    .as_deref()
                    .filter(|text| !finding::names_all(self.grammar, text, terminals));
                lines.extend(news.map(|text| format!("as text: {}", escape(text))));
                let next = terminals.get(*at).copied().unwrap_or(TerminalId::END);
                let read = terminals[..*at]
                    .iter()
                    .map(|&id| spelling.painted(id) + " ");
                lines.push(format!(
                    "it needs rule {} at: {}• {}",
                    spelling.number(one.dropped),
                    read.collect::<String>(),
                    spelling.painted(next)
                ));
                if !is_shortest {
                    lines.push("a shorter one is not ruled out".to_owned());
                }
            }
            Loss::Nothing => lines.push(paint(Style::Good, "loses no sentence").to_string()),
            Loss::NoneFound(Some(length)) => lines.push(format!(
                "{} up to length {}",
                paint(Style::Notice, "loses no sentence"),
                grouped(length)
            )),
            Loss::NoneFound(None) => lines.push(format!(
                "{}: the steps ran out; raise --steps",
                paint(Style::Notice, "no lost sentence found")
            )),
        }
        lines
    }

    /// Adds its field to the JSON of `check`.
    pub(super) fn extend(&self, object: &mut Value) {
        let misread = |one: &Misread| json!({"text": one.text, "sentence": names_json(self.grammar, one.terminals.iter().copied())});
        object["like"] = json!({
            "tool": tool_name(self.tool),
            "chooses_in": if self.choice().is_in_table() { "table" } else { "forest" },
            "settled": self.settlements.iter().map(|one| self.json(one)).collect::<Value>(),
            "unexplained": self.left_out,
            "lexer_loses": self.misread.as_ref().map(misread),
        });
    }

    fn json(&self, one: &Settlement) -> Value {
        let names = |terminals: &[TerminalId]| names_json(self.grammar, terminals.iter().copied());
        let mut object = causes::json(self.grammar, &one.cells, &self.reduced(one), &one.shifts);
        let choice = json!({
            "kept": one.kept.map(|rule| self.grammar.rule_number(rule)),
            "dropped": self.grammar.rule_number(one.dropped),
            "reason": self.reason(one).0,
        });
        merge(&mut object, choice);
        let loss = match &one.loss {
            Loss::Sentence {
                terminals,
                at,
                text,
                is_shortest,
            } => {
                json!({"loses": true, "sentence": names(terminals), "at": at, "text": text, "shortest": is_shortest})
            }
            Loss::Nothing => json!({"loses": false}),
            Loss::NoneFound(searched) => json!({"loses": null, "searched": searched}),
        };
        merge(&mut object, loss);
        if let Some(found) = &one.readings {
            object["ambiguity"] = finding::json(self.grammar, found);
        }
        object
    }
}
