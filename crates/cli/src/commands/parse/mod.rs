//! `forkline parse`: the count and the derivations of each input.

mod ambiguities;
mod answer;
mod args;
mod batch;
mod json;
mod json_tree;
mod lisp;
mod listing;
mod long_listing;
mod loops;
mod respond;
mod rule_numbers;
mod selection;
mod session;
mod stats;
mod steps;
mod stretch;
mod taken;
mod tokens;
mod typeset;

use std::io;

pub(crate) use self::args::Args;
use self::args::Show;
use self::batch::Console;
use self::respond::{give_up, respond};
use self::session::Session;
use crate::failure::{Outcome, Status};
use crate::input::{Input, Source};
use crate::output::{Message, Output, Print, Progress};
use crate::watch;

/// Under `--lines`, a thread takes up to this many at a time.
const LINES_PER_JOB: usize = 256;

pub(crate) fn run(args: &Args) -> Outcome {
    args.check()?;
    let Args {
        options,
        inputs,
        results,
        ..
    } = args;
    let grammar = if results.quiet {
        options.grammar.load_silently()?
    } else {
        options.grammar.load()?
    };
    let parser = options.build(options.builder(&grammar).driver(inputs.driver))?;
    if !results.quiet {
        options.warn_of_priorities(&parser);
    }
    let marks_choices = grammar.tool().is_some() && results.show == Some(Show::Ambiguities);
    let before_choices = marks_choices.then(|| options.before_choices(&parser));
    let before_choices = before_choices.transpose()?;
    let mut out = Output::stdout();
    let session = Session::new(args, &parser, before_choices.as_ref(), &out)?;
    let sources: Vec<Source> = match &inputs.text {
        Some(text) => vec![Source::Argument(text)],
        None if inputs.files.is_empty() => vec![Source::Stdin],
        None => inputs.files.iter().map(|path| Source::file(path)).collect(),
    };

    listing::write_shared_rules(&session, &mut out)?;
    let mut status = Status::Fine;
    if inputs.lines {
        for source in sources {
            let answer = |input: &Input, out: &mut Output| respond_to_lines(&session, input, out);
            status = status.max(with_input(&session, source, &mut out, answer)?);
        }
    } else {
        let progress = session
            .has_many_files()
            .then(|| Progress::bar(sources.len()));
        status = batch::in_order(sources.into_iter(), &mut out, |source, console| {
            let status = with_input(&session, source, console, |input, console| {
                respond(&session, input, console)
            });
            progress.iter().for_each(Progress::advance);
            status
        })?;
    }
    out.finish()?;
    if let Some(note) = session.closing_note() {
        Message::note(note).print();
    }
    if !watch::is_watching() {
        // The process is about to end, and the system takes the table and the forests back faster.
        std::mem::forget(parser);
    }
    Ok(status)
}

/// Reads a source and hands it to `answer`. One that cannot be read stops no other.
fn with_input<C: Console + ?Sized>(
    session: &Session,
    source: Source,
    console: &mut C,
    answer: impl FnOnce(&Input, &mut C) -> io::Result<Status>,
) -> io::Result<Status> {
    let options = &session.args.options.grammar;
    match source.read(options.decoder(), options.limits()) {
        Ok((input, note)) => {
            if let Some(note) = note.filter(|_| !session.args.results.quiet) {
                console.tell(note)?;
            }
            answer(&input, console)
        }
        Err(failure) => give_up(session, &source.name(), None, failure, console),
    }
}

fn respond_to_lines(session: &Session, input: &Input, out: &mut Output) -> io::Result<Status> {
    let total = input.lines().count();
    let per_job = (total / 64).clamp(1, LINES_PER_JOB);
    let mut lines = input.lines();
    let jobs = std::iter::repeat_with(move || lines.by_ref().take(per_job).collect::<Vec<_>>());
    let progress = Progress::bar(total);
    batch::in_order(jobs.take(total.div_ceil(per_job)), out, |lines, console| {
        lines.iter().try_fold(Status::Fine, |worst, line| {
            let status = respond(session, line, console)?;
            progress.advance();
            Ok(worst.max(status))
        })
    })
}
