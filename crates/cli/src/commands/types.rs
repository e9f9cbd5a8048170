//! `forkline types`: typed views of a grammar's trees, as Rust code.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::ArgMatches;
use forkline::types::Generator;
use forkline::{Limit, Limits};

use crate::failure::{Failure, Outcome, Status};
use crate::input::{Content, read_file};
use crate::options::{GrammarOptions, ParserOptions};
use crate::output::{Output, Progress};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    given: Given,
    /// Write the code to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    parser: ParserOptions,
}

/// The flags of [`ParserOptions`] as they were given, since the code holds only those.
struct Given(ArgMatches);

impl clap::FromArgMatches for Given {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(matches.clone()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0 = matches.clone();
        Ok(())
    }
}

impl clap::Args for Given {
    fn augment_args(command: clap::Command) -> clap::Command {
        command
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        command
    }
}

const LIMITS: [(&str, Limit); 8] = [
    ("max_memory", Limit::Memory),
    ("max_input_size", Limit::InputSize),
    ("max_repetition", Limit::Repetition),
    ("max_grammar_size", Limit::GrammarSize),
    ("max_scanner_size", Limit::ScannerSize),
    ("max_backtracking", Limit::Backtracking),
    ("max_lr1_states", Limit::Lr1States),
    ("max_expansion", Limit::Expansion),
];

pub(crate) fn run(args: Args) -> Outcome {
    let grammar = args.parser.grammar.load()?;
    let generator = args.given.generator(&args.parser.grammar)?;
    let progress = Progress::spinner("writing the types");
    let code = generator.generate();
    drop(progress);
    // A parser that cannot be built is reported as by every other command.
    let code = code.or_else(|error| args.parser.parser(&grammar).and(Err(error.into())))?;
    let mut out = Output::create(args.output.as_deref())?;
    out.write_all(code.as_bytes())?;
    out.finish()?;
    Ok(Status::Fine)
}

impl Given {
    fn values<T: Clone + Send + Sync + 'static>(&self, flag: &str) -> impl Iterator<Item = T> {
        self.0.get_many(flag).into_iter().flatten().cloned()
    }

    fn switch(&self, flag: &str) -> impl Iterator<Item = bool> {
        self.values(flag).filter(|&is_on| is_on)
    }

    fn generator(&self, options: &GrammarOptions) -> Result<Generator, Failure> {
        // Loading the grammar has printed the notes on encodings already.
        let decoder = options.decoder();
        let decode = move |bytes, content| Ok(decoder.decode(bytes, "the grammar", content)?.0);
        let argument = self
            .values::<OsString>("grammar")
            .next()
            .unwrap_or_default();
        let mut it = match Path::new(&argument).exists() {
            true => Generator::new(argument),
            false => Generator::from_text(decode(
                argument.into_encoded_bytes(),
                Content::GrammarArgument,
            )?),
        };
        it = it.loader(move |path| {
            // The reader tells a missing file from other faults by the kind of error.
            path.metadata()?;
            let text =
                read_file(path, Limits::new()).and_then(|it| decode(it, Content::GrammarFile));
            text.map_err(|failure: Failure| io::Error::other(failure.summary()))
        });
        it = self.values::<String>("start").fold(it, Generator::start);
        it = self
            .values::<PathBuf>("terminals")
            .fold(it, Generator::terminals);
        it = self
            .values::<PathBuf>("import_path")
            .fold(it, Generator::import_path);
        it = self.values("notation").fold(it, Generator::notation);
        it = self.values("like").fold(it, Generator::like);
        it = self.values("kind").fold(it, Generator::kind);
        it = self.values("lexer").fold(it, Generator::lexer);
        it = self.switch("ignore_code").fold(it, Generator::ignore_code);
        it = self.switch("skip_blanks").fold(it, Generator::skip_blanks);
        it = it.token_rules(
            self.values::<String>("token_rules")
                .map(|it| it.trim().to_owned()),
        );
        it = self.switch("augmented").fold(it, Generator::augmented);
        it = self.switch("indent").fold(it, Generator::indent);
        it = self
            .switch("no_precedence")
            .fold(it, |it, _| it.precedence(false));
        for (flag, limit) in LIMITS {
            it = self
                .values(flag)
                .fold(it, |it, value| it.limit(limit, value));
        }
        Ok(it)
    }
}
