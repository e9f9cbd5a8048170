//! Parsing one input, and passing the result to the writer that the flags ask for.

use std::io;

use forkline::{Error, Forest, Parser, Rejection};

use super::answer::Answer;
use super::args::Show;
use super::batch::Console;
use super::session::{Session, place};
use super::taken::Taken;
use super::{ambiguities, json, lisp, listing, stats, tokens, typeset};
use crate::failure::{Failure, Outcome, Status};
use crate::input::Input;
use crate::output::{Progress, Style, paint};

/// Fails only if the output does.
pub(super) fn respond(
    session: &Session,
    input: &Input,
    console: &mut dyn Console,
) -> io::Result<Status> {
    match try_respond(session, input, console) {
        Ok(status) => Ok(status),
        Err(failure) => give_up(session, input.name(), input.line(), failure, console),
    }
}

/// Reports that one input has no answer, in such a way that the others keep their places.
pub(super) fn give_up<C: Console + ?Sized>(
    session: &Session,
    name: &str,
    line: Option<usize>,
    failure: Failure,
    console: &mut C,
) -> io::Result<Status> {
    let mut failure = failure.unless_output()?;
    if session.has_many_inputs() {
        let results = &session.args.results;
        if results.json && !results.quiet {
            json::write_failure(session, name, line, &failure, console)?;
        } else if !results.quiet {
            writeln!(
                console,
                "{}{}",
                session.prefix(name, line),
                paint(Style::Bad, "no answer")
            )?;
        }
        failure = failure.detail(format!("the input is {}", place(name, line)));
    }
    tell_failure(failure, console)
}

fn try_respond(session: &Session, input: &Input, console: &mut dyn Console) -> Outcome {
    let (args, text) = (session.args, input.text());
    let progress = (!session.has_many_inputs()).then(|| Progress::spinner("parsing"));
    if args.results.quiet {
        let recognized = session.parser.recognize(text);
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
        let recovery = session.parser.recover(text);
        recovery.map(|recovery| (recovery.mistakes().to_vec(), recovery.into_forest()))
    } else {
        session
            .parser
            .parse(text)
            .map(|forest| (Vec::new(), forest))
    };
    let (mistakes, forest) = match parsed {
        Ok(parsed) => parsed,
        Err(error) => {
            let Some(rejection) = error.rejection() else {
                return Err(error.into());
            };
            reject(session, input, rejection, console)?;
            return Ok(Status::Rejected);
        }
    };

    let stats = forest.stats().clone();
    let forest = args.selection.narrow(forest)?;
    let count = forest.count()?;
    let ranked = args.selection.bounded_for_ranking(&forest)?;
    let whole = session
        .before_choices
        .map(|parser| whole_forest(parser, &forest, text));
    let whole = whole.transpose()?;
    let taken = whole.as_ref().map(|_| forest.raw_tree()).transpose()?;
    if count != 1 {
        session.note_choice();
    }
    drop(progress);
    let answer = Answer {
        session,
        input,
        forest: &forest,
        count,
        mistakes: &mistakes,
        listed: ranked.as_ref().unwrap_or(&forest),
        whole: whole.as_ref().unwrap_or(&forest),
        taken: taken.as_ref().map(Taken::new),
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
        write_text(&answer, console)?;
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

/// All that a tool has chosen `taken` from.
fn whole_forest<'a>(
    parser: &'a Parser,
    taken: &Forest,
    text: &'a str,
) -> Result<Forest<'a>, Error> {
    match parser.parse(text) {
        // The input was repaired, or the tool's choices changed which tokens could stand.
        Err(error) if error.rejection().is_some() => {
            let only = taken.derivations().next().ok_or(error)??;
            Ok(parser.parse_tokens(&only.tokens())?.with_text(text))
        }
        whole => whole,
    }
}

fn write_text(answer: &Answer, console: &mut dyn Console) -> Result<(), Failure> {
    let session = answer.session;
    for mistake in answer.mistakes {
        console.tell(
            answer
                .input
                .source()
                .mistake(session.parser.grammar(), mistake),
        )?;
    }
    if session.args.results.count {
        let prefix = session.prefix(answer.input.name(), answer.input.line());
        return Ok(writeln!(console, "{prefix}{}", answer.count)?);
    }
    if let Some(format) = session.args.results.typeset_format() {
        return typeset::write(answer, format, console);
    }
    match answer.show() {
        Show::Ambiguities => ambiguities::write(answer, console),
        Show::Lisp => lisp::write(answer, console),
        Show::Tokens => Ok(tokens::write(
            session,
            answer.input,
            &tokens::of_answer(answer)?,
            console,
        )?),
        _ => listing::write(answer, console),
    }
}

fn reject(
    session: &Session,
    input: &Input,
    rejection: &Rejection,
    console: &mut dyn Console,
) -> Result<(), Failure> {
    let (results, options) = (&session.args.results, &session.args.options);
    let shows_tokens = results.show == Some(Show::Tokens) && !results.count;
    let read = shows_tokens.then(|| tokens::of_rejected(session.parser, input.text()));
    let read = read.transpose()?;
    if results.json {
        return Ok(json::write_rejection(
            session,
            input,
            rejection,
            read.as_deref(),
            console,
        )?);
    }
    if let Some(read) = &read {
        tokens::write(session, input, read, console)?;
    }
    let prefix = session.prefix(input.name(), input.line());
    if results.count {
        writeln!(console, "{prefix}0")?;
    } else if session.has_many_inputs() {
        writeln!(console, "{prefix}{}", paint(Style::Bad, "rejected"))?;
    }
    let mut message = options.rejection(session.parser, input, rejection);
    if session.args.inputs.recover {
        message = message.detail("no repair was found");
    }
    Ok(console.tell(message)?)
}

fn tell_failure<C: Console + ?Sized>(failure: Failure, console: &mut C) -> io::Result<Status> {
    let status = failure.status();
    failure
        .into_messages()
        .try_for_each(|message| console.tell(message))?;
    Ok(status)
}
