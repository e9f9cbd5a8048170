//! Reads the grammar that the options name, and shows what is wrong with it.

use std::ffi::OsStr;
use std::io;
use std::path::Path;

use forkline::{Diagnostic, DiagnosticKind, Grammar, GrammarError, Limits, Notation, Reader};

use super::{GrammarOptions, is_written_out};
use crate::failure::{Failure, Status};
use crate::input::{Content, Decoder, read_file};
use crate::options::limits::limit_message;
use crate::output::{Message, Print, Progress};
use crate::text::{clip, plural, quote};
use crate::watch;

const EXTENSIONS: &[&str] = &[
    "cfg", "pcfg", "bnf", "lark", "y", "yy", "abnf", "ebnf", "g4",
];
/// More errors or warnings than these are counted, not shown.
const ERRORS_SHOWN: usize = 20;
const WARNINGS_SHOWN: usize = 5;

impl GrammarOptions {
    /// Reads the grammar and prints its warnings.
    pub(crate) fn load(&self) -> Result<Grammar, Failure> {
        let grammar = self.load_silently()?;
        let name = self.name();
        let warnings = grammar.warnings().iter();
        self.print_warnings(warnings.map(|it| Message::warning(it.message()).about(it, &name)));
        if grammar.looks_augmented() {
            Message::note(
                "the grammar seems to be augmented already, and gets a second start rule",
            )
            .help("--augmented takes its first rule as the added one, and keeps its numbers")
            .print();
        }
        Ok(grammar)
    }

    pub(crate) fn print_warnings(&self, warnings: impl ExactSizeIterator<Item = Message>) {
        let count = warnings.len();
        let most = if self.all_warnings {
            usize::MAX
        } else {
            WARNINGS_SHOWN
        };
        warnings.take(most).for_each(|warning| warning.print());
        if count > most {
            let more = plural(count - most, "more warning");
            Message::note(format!("{more}; --all-warnings shows them")).print();
        }
    }

    /// Reads the grammar and keeps its warnings back.
    pub(crate) fn load_silently(&self) -> Result<Grammar, Failure> {
        self.read()
            .map_err(|failure| match self.misplaced_grammar() {
                Some(other) => failure.first_only().help(format!(
                    "the grammar comes before the input: is {other} the grammar?"
                )),
                None => failure,
            })
    }

    fn read(&self) -> Result<Grammar, Failure> {
        let decoder = self.decoder();
        let import = move |path: &Path| {
            // The reader tells a missing file from other faults by the kind of error.
            watch::note(path);
            path.metadata()?;
            read_grammar_file(path, decoder).map_err(|failure| io::Error::other(failure.summary()))
        };
        let reader = Reader::new().limits(self.limits()).loader(import);
        let mut reader = reader
            .ignore_code(self.ignore_code)
            .augmented(self.augmented)
            .skip_blanks(self.skip_blanks)
            .token_rules(self.token_rules.iter().map(|name| name.trim()));
        let text = match self.path() {
            Some(path) => {
                reader = reader.path(path);
                read_grammar_file(path, decoder).map_err(|failure| match path.extension() {
                    None if !path.exists() => failure.help(
                        "a grammar in place of a file needs an arrow and quotes: 'S -> aSb | ε'",
                    ),
                    _ => failure,
                })?
            }
            None => {
                let bytes = self.grammar.as_encoded_bytes().to_vec();
                decoder.decode_aloud(bytes, "the grammar", Content::GrammarArgument)?
            }
        };
        if let Some(notation) = self.notation {
            reader = reader.notation(notation);
        }
        if let Some(start) = &self.start {
            reader = reader.start(start);
        }
        reader = self.import_path.iter().fold(reader, Reader::import_path);
        if let Some(path) = &self.terminals {
            let text = read_grammar_file(path, decoder)?;
            if Notation::of_text(&text) == Some(Notation::Antlr) {
                // The files that a lexer imports lie beside it.
                reader = path.parent().into_iter().fold(reader, Reader::import_path);
            }
            reader = reader.terminals(text);
        }
        let _progress = Progress::spinner("reading the grammar");
        let read = reader.read(&text).and_then(|grammar| match self.like {
            Some(tool) => grammar.like(tool),
            None => Ok(grammar),
        });
        let grammar = read.map_err(|error| self.refusal(&error))?;
        if grammar.notation() == Some(Notation::Ebnf) && !grammar.skips_blanks() {
            self.unskipped.get_or_init(|| (reader, text));
        }
        Ok(grammar)
    }

    /// The grammar as --skip-blanks would have it, if that is another and has no errors.
    pub(in crate::options) fn with_blanks_skipped(&self) -> Option<Grammar> {
        let (reader, text) = self.unskipped.get()?;
        reader.clone().skip_blanks(true).read(text).ok()
    }

    /// Shows the errors in the grammar, each at its place.
    pub(in crate::options) fn refusal(&self, error: &GrammarError) -> Failure {
        let name = self.name();
        let message = |diagnostic: &Diagnostic| {
            match diagnostic.kind() {
                DiagnosticKind::Limit(limit) => limit_message(limit),
                _ => Message::error(diagnostic.message()),
            }
            .about(diagnostic, &name)
        };
        let diagnostics = error.diagnostics();
        let mut messages: Vec<Message> =
            diagnostics.iter().take(ERRORS_SHOWN).map(message).collect();
        if diagnostics.len() > ERRORS_SHOWN {
            messages.push(Message::note(plural(
                diagnostics.len() - ERRORS_SHOWN,
                "more error",
            )));
        }
        let status = error.limit().map_or(Status::Invalid, |_| Status::Limit);
        Failure::new(status, messages)
    }

    /// Another argument that looks like a grammar, where the one in the grammar's place does not.
    fn misplaced_grammar(&self) -> Option<String> {
        let looks_like_grammar = |argument: &OsStr| {
            let extension = Path::new(argument).extension().and_then(OsStr::to_str);
            is_written_out(argument)
                || extension.is_some_and(|extension| EXTENSIONS.contains(&extension))
        };
        if looks_like_grammar(&self.grammar) {
            return None;
        }
        let terminals = self.terminals.as_deref().map(Path::as_os_str);
        let mut others = std::env::args_os().skip(1);
        let other =
            others.find(|other| Some(&**other) != terminals && looks_like_grammar(other))?;
        Some(quote(&clip(&other.to_string_lossy(), 60)))
    }
}

/// `--max-input-size` is about inputs, so it does not apply here.
fn read_grammar_file(path: &Path, decoder: Decoder) -> Result<String, Failure> {
    let (bytes, name) = (read_file(path, Limits::new())?, path.display().to_string());
    decoder.decode_aloud(bytes, &name, Content::GrammarFile)
}
