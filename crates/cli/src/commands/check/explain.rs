//! `--explain`: a verdict on every conflict.

use std::io::{self, Write};

use forkline::ambiguity::{Cause, Explanation, Search, Suggestion, Verdict};
use forkline::{Associativity, Grammar, Item, Notation, Parser, Pattern, RuleId, TerminalId};
use serde_json::{Value, json};

use crate::commands::ambiguity::finding::{self, origin};
use crate::failure::Failure;
use crate::options::{GrammarOptions, kind_name};
use crate::output::values::{merge, names_json};
use crate::output::{Output, Progress, Style, paint};
use crate::text::{Spelling, first_few, grouped, plural, quote};

/// Lists are cut to these lengths, unless the user wants them in full.
const CAUSES_SHOWN: usize = 50;
const MEMBERS_SHOWN: usize = 8;
const SHIFTS_SHOWN: usize = 4;
const INDENT: &str = "  ";

/// The parser that confirms what is found.
pub(super) fn parser(options: &GrammarOptions, grammar: &Grammar) -> Result<Parser, Failure> {
    let _progress = Progress::spinner("building the table");
    let builder = Parser::builder(grammar)
        .kind(options.kind())
        .limits(options.limits());
    Ok(builder.precedence(options.precedence()).build()?)
}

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
        let most = |few| if full { usize::MAX } else { few };
        let causes = self.explanation.causes();
        for (number, cause) in causes.iter().enumerate().take(most(CAUSES_SHOWN)) {
            let sort = if cause.shifts().is_empty() && cause.reductions()[0] != RuleId::START {
                "reduce/reduce"
            } else {
                "shift/reduce"
            };
            let (states, terminals): (Vec<_>, Vec<_>) = cause.cells().iter().copied().unzip();
            let (states, count) = some(states, most(MEMBERS_SHOWN), |state| state.to_string());
            let (terminals, _) = some(terminals, most(MEMBERS_SHOWN), |id| {
                Spelling::in_prose(spelling.grammar(), id)
            });
            let noun = if count == 1 { "state" } else { "states" };
            let heading = paint(
                Style::Heading,
                format!("Cause {} of {}", number + 1, causes.len()),
            );
            writeln!(out, "\n{heading}: {sort} on {terminals} in {noun} {states}")?;
            let mut lines = self.items(&spelling, cause, most(SHIFTS_SHOWN));
            lines.extend(self.verdict(&spelling, cause, out.width().saturating_sub(INDENT.len())));
            for line in lines {
                writeln!(out, "{}{line}", if line.is_empty() { "" } else { INDENT })?;
            }
        }
        if causes.len() > most(CAUSES_SHOWN) {
            let rest = plural(causes.len() - CAUSES_SHOWN, "more cause");
            writeln!(out, "\n… {rest}; --full shows all")?;
        }
        match self.explanation.left_out() {
            0 => Ok(()),
            rest => writeln!(out, "\n… {} not looked at", plural(rest, "more conflict")),
        }
    }

    /// The complete items of the cause's reductions.
    fn reduced(&self, cause: &Cause) -> Vec<Item> {
        let mut items = self.parser.table().items(cause.cells()[0].0);
        items.retain(|item| {
            let length = self.parser.grammar().rule(item.rule()).rhs().len();
            item.dot() == length && cause.reductions().contains(&item.rule())
        });
        items.sort_unstable();
        items
    }

    fn items(&self, spelling: &Spelling, cause: &Cause, most: usize) -> Vec<String> {
        let line = |action: &str, item: Item| {
            format!(
                "{action:<6}  {}  {}",
                spelling.item(item),
                origin(spelling.grammar(), item.rule())
            )
        };
        let action = |item: Item| {
            if item.rule() == RuleId::START {
                "accept"
            } else {
                "reduce"
            }
        };
        let mut lines: Vec<String> = (self.reduced(cause).into_iter())
            .map(|item| line(action(item), item))
            .collect();
        lines.extend(
            cause
                .shifts()
                .iter()
                .take(most)
                .map(|&item| line("shift", item)),
        );
        if cause.shifts().len() > most {
            lines.push(format!(
                "shift   … {}",
                plural(cause.shifts().len() - most, "more item")
            ));
        }
        let next = spelling.painted(cause.cells()[0].1);
        lines.push(match cause.input() {
            Some([]) => format!("input   • {next}"),
            Some(input) => format!(
                "input   {} • {next}",
                spelling.terminals(input.iter().copied())
            ),
            None => "no input gets here, because of precedence".to_owned(),
        });
        lines
    }

    fn verdict(&self, spelling: &Spelling, cause: &Cause, width: usize) -> Vec<String> {
        const READS_ON: &str = "GLR settles it by reading on";
        let line = match cause.verdict() {
            Verdict::Ambiguous(found) => {
                let sentence = spelling.terminals(found.terminals().iter().copied());
                let mut lines = vec![format!("{}: {sentence}", paint(Style::Bad, "ambiguous"))];
                lines.extend(finding::lines(spelling, found, width));
                if let Some(suggestion) = cause.suggestion() {
                    lines.extend([
                        String::new(),
                        "precedence would settle it; after any other such lines, add:".to_owned(),
                    ]);
                    lines.extend(
                        levels(spelling.grammar(), suggestion)
                            .map(|line| format!("{INDENT}{line}")),
                    );
                    lines.extend(suggestion.prec().map(|(rule, terminal)| {
                        format!(
                            "and end rule {rule} with %prec {}",
                            as_written(spelling.grammar(), terminal)
                        )
                    }));
                }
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
                    "{}: no sentence takes both actions, so {READS_ON}",
                    paint(Style::Good, "not ambiguous")
                )
            }
            Verdict::NoneFound(Some(length)) => {
                format!(
                    "{} up to length {}; {READS_ON}",
                    paint(Style::Notice, "no ambiguity found"),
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
        let item = |item: &Item| json!({"rule": item.rule().index(), "dot": item.dot(), "line": finding::line(grammar, item.rule())});
        let cell = |&(state, id): &(forkline::StateId, TerminalId)| json!({"state": state.index(), "terminal": grammar.name(id)});
        let mut object = json!({
            "cells": cause.cells().iter().map(cell).collect::<Value>(),
            "reduce": self.reduced(cause).iter().map(item).collect::<Value>(),
            "shift": cause.shifts().iter().map(item).collect::<Value>(),
            "input": cause.input().map(|input| names_json(grammar, input.iter().copied())),
        });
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
            let prec = |(rule, id): (RuleId, _)| json!({"rule": rule.index(), "terminal": as_written(grammar, id)});
            object["suggestion"] = json!({
                "lines": levels(grammar, suggestion).collect::<Value>(),
                "prec": suggestion.prec().map(prec),
            });
        }
        object
    }
}

/// The first of the distinct `members` as a list, and how many there are.
fn some<T: Ord>(mut members: Vec<T>, most: usize, spell: impl Fn(T) -> String) -> (String, usize) {
    members.sort_unstable();
    members.dedup();
    let count = members.len();
    let shown = first_few(members.into_iter(), most, spell);
    (crate::text::list(&shown, "and"), count)
}

fn levels(grammar: &Grammar, suggestion: &Suggestion) -> impl Iterator<Item = String> {
    suggestion.levels().map(|(associativity, terminals)| {
        let keyword = if associativity == Associativity::Left {
            "%left"
        } else {
            "%right"
        };
        let words = terminals.iter().map(|&id| as_written(grammar, id));
        words.fold(keyword.to_owned(), |line, word| line + " " + &word)
    })
}

/// A terminal as a declaration in the grammar's notation must spell it.
fn as_written(grammar: &Grammar, id: TerminalId) -> String {
    let terminal = grammar.terminal(id);
    let name = terminal.name();
    let is_word = name.chars().all(|c| c.is_alphanumeric() || c == '_');
    let is_literal = matches!(terminal.pattern(), Some(Pattern::Literal(text) | Pattern::CaselessLiteral(text)) if text == name);
    match grammar.notation() {
        _ if !is_literal => name.to_owned(),
        Some(Notation::Yacc)
            if name.chars().count() == 1 && !name.starts_with(char::is_uppercase) =>
        {
            format!("'{}'", name.escape_debug())
        }
        Some(Notation::Yacc) if is_word => name.to_owned(),
        Some(Notation::Lark) if matches!(terminal.pattern(), Some(Pattern::CaselessLiteral(_))) => {
            quote(name) + "i"
        }
        Some(Notation::Yacc | Notation::Lark) => quote(name),
        _ if is_word && grammar.nonterminal_named(name).is_none() => name.to_owned(),
        _ if name.contains('\'') => quote(name),
        _ => format!("'{name}'"),
    }
}
