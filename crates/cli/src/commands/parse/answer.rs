//! Parsing one input, and passing the result to the writer that the flags ask for.

use std::io;

use forkline::{Count, Derivation, Forest, Mistake, Rejection, Repair, Tree};

use super::batch::Console;
use super::{Session, Show, ambiguities, json, listing, stats};
use crate::failure::{Failure, Outcome, Status};
use crate::input::{Input, describe_rejection};
use crate::output::{Message, Progress, Style, paint};
use crate::text::{Spelling, clip, escape, list, quote};

/// A terminal gets this many derivations or ambiguities unless more are asked for.
const TERMINAL_LIMIT: u64 = 50;

/// An input that has a forest, if only after repairs.
pub(super) struct Answer<'a> {
    pub(super) session: &'a Session<'a>,
    pub(super) input: &'a Input<'a>,
    pub(super) forest: &'a Forest<'a>,
    pub(super) count: Count,
    pub(super) mistakes: &'a [Mistake],
    /// The forest whose derivations are listed.
    pub(super) listed: &'a Forest<'a>,
}

impl Answer<'_> {
    fn is_repaired(&self) -> bool {
        !self.mistakes.is_empty()
    }

    pub(super) fn show(&self) -> Show {
        let results = &self.session.args.results;
        let wants_tree = results.raw || self.is_repaired() && !results.json;
        results
            .show
            .unwrap_or(if wants_tree { Show::Tree } else { Show::Rules })
    }

    /// How many derivations or ambiguities to list at most.
    pub(super) fn limit(&self) -> Option<u64> {
        let args = self.session.args;
        let is_aside = match self.show() {
            Show::Ambiguities => args.results.json,
            _ => self.is_repaired(),
        };
        if args.selection.is_bounded() {
            args.selection.limit
        } else if is_aside {
            Some(1)
        } else {
            self.session.is_terminal.then_some(TERMINAL_LIMIT)
        }
    }

    /// Shaping would drop the very punctuation that a repair inserts.
    pub(super) fn tree<'d>(&self, derivation: &Derivation<'d>) -> Tree<'d> {
        if self.session.args.results.raw || self.is_repaired() {
            derivation.raw_tree()
        } else {
            derivation.tree()
        }
    }

    pub(super) fn repairs(&self) -> Vec<Repair> {
        self.mistakes
            .iter()
            .flat_map(Mistake::repairs)
            .copied()
            .collect()
    }
}

impl Session<'_> {
    /// Fails only if the output does.
    pub(super) fn answer(&self, input: &Input, console: &mut dyn Console) -> io::Result<Status> {
        match self.try_answer(input, console) {
            Ok(status) => Ok(status),
            Err(failure) => self.give_up(input.name(), input.line(), failure, console),
        }
    }

    /// Reports that one input has no answer, in such a way that the others keep their places.
    pub(super) fn give_up<C: Console + ?Sized>(
        &self,
        name: &str,
        line: Option<usize>,
        failure: Failure,
        console: &mut C,
    ) -> io::Result<Status> {
        let mut failure = failure.unless_output()?;
        if self.has_many_inputs() {
            let results = &self.args.results;
            if results.json && !results.quiet {
                json::write_failure(self, name, line, &failure, console)?;
            } else if !results.quiet {
                writeln!(
                    console,
                    "{}{}",
                    self.prefix(name, line),
                    paint(Style::Bad, "no answer")
                )?;
            }
            failure = failure.detail(format!("the input is {}", place(name, line)));
        }
        tell_failure(failure, console)
    }

    fn try_answer(&self, input: &Input, console: &mut dyn Console) -> Outcome {
        let (args, text) = (self.args, input.text());
        let progress = (!self.has_many_inputs()).then(|| Progress::spinner("parsing"));
        if args.results.quiet {
            let recognized = self.parser.recognize(text);
            drop(progress);
            return match recognized {
                Ok(stats) if args.results.stats => {
                    stats::write(&stats, console)?;
                    Ok(Status::Fine)
                }
                Ok(_) => Ok(Status::Fine),
                Err(error) if error.rejection().is_some() => Ok(Status::Rejected),
                Err(error) => Err(error.into()),
            };
        }
        let parsed = if args.inputs.recover {
            let recovery = self.parser.recover(text);
            recovery.map(|recovery| (recovery.mistakes().to_vec(), recovery.into_forest()))
        } else {
            self.parser.parse(text).map(|forest| (Vec::new(), forest))
        };
        let (mistakes, forest) = match parsed {
            Ok(parsed) => parsed,
            Err(error) => {
                let Some(rejection) = error.rejection() else {
                    return Err(error.into());
                };
                self.reject(input, rejection, console)?;
                return Ok(Status::Rejected);
            }
        };

        let stats = forest.stats().clone();
        let forest = args.selection.narrow(forest)?;
        let count = forest.count()?;
        let ranked = args.selection.bounded_for_ranking(&forest)?;
        drop(progress);
        let answer = Answer {
            session: self,
            input,
            forest: &forest,
            count,
            mistakes: &mistakes,
            listed: ranked.as_ref().unwrap_or(&forest),
        };
        let status = if answer.is_repaired() {
            Status::Rejected
        } else {
            Status::Fine
        };
        let stats = args.results.stats.then_some(&stats);
        let cut_short = if args.results.json {
            json::write_answer(&answer, stats, console)?
        } else {
            self.write_text(&answer, console)?;
            stats
                .map(|stats| stats::write(stats, console))
                .transpose()?;
            None
        };
        Ok(match cut_short {
            Some(failure) => tell_failure(failure, console)?,
            None => status,
        })
    }

    fn write_text(&self, answer: &Answer, console: &mut dyn Console) -> Result<(), Failure> {
        for mistake in answer.mistakes {
            console.tell(self.describe_mistake(answer.input, mistake))?;
        }
        if self.args.results.count {
            let prefix = self.prefix(answer.input.name(), answer.input.line());
            return Ok(writeln!(console, "{prefix}{}", answer.count)?);
        }
        match answer.show() {
            Show::Ambiguities => Ok(ambiguities::write(answer, console)?),
            _ => listing::write(answer, console),
        }
    }

    fn reject(
        &self,
        input: &Input,
        rejection: &Rejection,
        console: &mut dyn Console,
    ) -> io::Result<()> {
        let (results, options) = (&self.args.results, &self.args.options);
        if results.json {
            return json::write_rejection(self, input, rejection, console);
        }
        let prefix = self.prefix(input.name(), input.line());
        if results.count {
            writeln!(console, "{prefix}0")?;
        } else if self.has_many_inputs() {
            writeln!(console, "{prefix}{}", paint(Style::Bad, "rejected"))?;
        }
        let mut message = options.rejection(self.parser, input, rejection);
        if self.args.inputs.recover {
            message = message.detail("no repair was found");
        }
        console.tell(message)
    }

    fn describe_mistake(&self, input: &Input, mistake: &Mistake) -> Message {
        const REPAIRS_SHOWN: usize = 6;
        let grammar = self.parser.grammar();
        let describe = |repair: &Repair| match *repair {
            Repair::Insert(token) if Some(token.terminal()) == grammar.error_terminal() => {
                "taking an `error` rule".to_owned()
            }
            Repair::Insert(token) => format!(
                "inserting {}",
                Spelling::in_prose(grammar, token.terminal())
            ),
            Repair::Delete(span) if span.is_empty() => "ignoring the indentation".to_owned(),
            Repair::Delete(span) => {
                format!("deleting {}", quote(&clip(&input.text()[span.range()], 30)))
            }
            _ => "another change".to_owned(),
        };
        let repairs = mistake.repairs();
        let mut changes: Vec<String> = repairs.iter().take(REPAIRS_SHOWN).map(describe).collect();
        if repairs.len() > REPAIRS_SHOWN {
            changes.push(format!("{} more changes", repairs.len() - REPAIRS_SHOWN));
        }
        let message = describe_rejection(grammar, input, mistake.rejection());
        if changes.is_empty() {
            return message.detail("a later `error` rule discards this stretch");
        }
        message.detail(format!("repaired by {}", list(&changes, "and")))
    }

    /// What tells this input's result from the others'. Counts of one file's lines stand bare.
    pub(super) fn prefix(&self, name: &str, line: Option<usize>) -> String {
        if self.has_many_files() || self.has_many_inputs() && !self.args.results.count {
            format!("{}: ", paint(Style::Heading, escape(&place(name, line))))
        } else {
            String::new()
        }
    }
}

fn place(name: &str, line: Option<usize>) -> String {
    match line {
        Some(line) => format!("{name}:{line}"),
        None => name.to_owned(),
    }
}

fn tell_failure<C: Console + ?Sized>(failure: Failure, console: &mut C) -> io::Result<Status> {
    let status = failure.status();
    failure
        .into_messages()
        .try_for_each(|message| console.tell(message))?;
    Ok(status)
}
