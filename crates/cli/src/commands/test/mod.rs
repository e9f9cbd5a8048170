//! `forkline test`: holds a grammar to corpus files of named inputs.

mod corpus;
mod expectation;
mod files;
mod judge;
mod report;

use std::path::PathBuf;

use forkline::TreeOptions;

use self::corpus::Case;
use self::expectation::Expectation;
use self::files::CorpusFile;
use self::judge::{Actual, Judge};
use self::report::{Report, Verdict};
use crate::failure::{Failure, Outcome, Status};
use crate::options::{Leaves, ParserOptions};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    options: ParserOptions,
    #[command(flatten)]
    corpus: CorpusOptions,
}

#[derive(clap::Args)]
#[command(next_help_heading = None)]
struct CorpusOptions {
    /// Corpus files, or folders of them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Write what the grammar gives into the cases that expect something else
    #[arg(short, long)]
    update: bool,
    /// Run only the cases whose name holds this text
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// Keep only the derivations that Lark's rule priorities or Bison's %dprec prefer
    #[arg(long)]
    priorities: bool,
    /// Trees have every token and rule, without Lark's shaping
    #[arg(long)]
    raw: bool,
    /// In trees, a `[…]` that is absent leaves empty children
    #[arg(long)]
    placeholders: bool,
    #[command(flatten)]
    leaves: Leaves,
    /// Print one JSON object for each case, and one with the totals
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &Args) -> Outcome {
    let Args { options, corpus } = args;
    let parser = options.parser(&options.grammar.load()?)?;
    let trees = TreeOptions::new()
        .raw(corpus.raw)
        .placeholders(corpus.placeholders);
    let mut judge = Judge::new(
        &parser,
        trees.leaves(corpus.leaves.find(parser.grammar())?),
        corpus.priorities,
    );
    let (mut report, mut status) = (Report::new(parser.grammar(), corpus.json), Status::Fine);
    for found in corpus.paths.iter().flat_map(|path| files::find(path)) {
        let file =
            found.and_then(|(path, is_sure)| CorpusFile::read(path, is_sure, &options.grammar));
        let outcome = file.and_then(|file| {
            file.map_or(Ok(Status::Fine), |file| {
                run_file(args, &file, &mut judge, &mut report)
            })
        });
        // A file that fails stops no other.
        status =
            status.max(outcome.or_else(|failure| failure.unless_output().map(Failure::report))?);
    }
    if report.case_count() == 0 && status == Status::Fine {
        return Err(Failure::invalid(match corpus.filter {
            Some(_) => "no case's name holds the text of --filter",
            None => "these paths hold no case",
        }));
    }
    let has_run_all = corpus.filter.is_none() && status <= Status::Rejected;
    let unused = has_run_all.then(|| judge.unused_rules());
    report.finish(unused.as_deref())?.finish()?;
    Ok(status)
}

fn run_file(args: &Args, file: &CorpusFile, judge: &mut Judge, report: &mut Report) -> Outcome {
    let (cases, mut status) = (file.cases()?, Status::Fine);
    let is_wanted = |case: &&Case| {
        args.corpus
            .filter
            .as_ref()
            .is_none_or(|it| case.name.contains(it))
    };
    let mut results = Vec::new();
    for case in cases.iter().filter(is_wanted) {
        let actual = (!case.attributes.skip).then(|| judge.run(case)).transpose();
        results.push((
            case,
            actual.unwrap_or_else(|error| {
                let failure = Failure::from(error)
                    .detail(format!("in the case at {}:{}", file.name, case.line));
                status = status.max(failure.report());
                None
            }),
        ));
    }
    let changes = results.iter().filter_map(|(case, actual)| {
        let actual = actual
            .as_ref()
            .filter(|it| args.corpus.update && can_update(case, it))?;
        Some((*case, actual.result.clone()))
    });
    let (changes, mut is_updated) = (Vec::from_iter(changes), false);
    if !changes.is_empty() {
        match file.replace(
            &corpus::rewrite(file.text(), &changes),
            &args.options.grammar,
        ) {
            Ok(()) => is_updated = true,
            Err(failure) => status = status.max(failure.report()),
        }
    }
    for (case, actual) in &results {
        let verdict = match actual {
            None if case.attributes.skip => Verdict::Skipped,
            Some(actual) if actual.result == case.expected => Verdict::Passed,
            Some(actual) if is_updated && can_update(case, actual) => Verdict::Updated,
            _ => Verdict::Failed,
        };
        if verdict == Verdict::Failed {
            status = status.max(Status::Rejected);
        }
        report.case(&file.name, case, verdict, actual.as_ref())?;
    }
    Ok(status)
}

/// A broken grammar must not wipe out the trees, so a rejection never replaces one.
fn can_update(case: &Case, actual: &Actual) -> bool {
    let is_rejected = actual.rejection.is_some();
    actual.result != case.expected
        && match case.expected {
            Expectation::Trees(_) | Expectation::Count(_) => !is_rejected,
            Expectation::Rejection(_) | Expectation::Nothing => {
                is_rejected || !case.attributes.error
            }
        }
}
