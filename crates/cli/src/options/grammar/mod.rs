//! Which grammar, how to read it, and which table to build.

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};

use forkline::conventions::TerminalText;
use forkline::{
    Diagnostic, DiagnosticKind, Grammar, GrammarError, Limits, Notation, Reader, Table, TableKind,
    Tool,
};

use super::limits::{LimitOptions, limit_message};
use super::one_of;
use crate::failure::{Failure, Status};
use crate::input::{Content, Decoder, read_file};
use crate::output::{Message, Progress};
use crate::text::{clip, plural, quote};

pub(crate) const KINDS: &[(&str, TableKind)] = &[
    ("lr0", TableKind::Lr0),
    ("slr", TableKind::Slr),
    ("lalr", TableKind::Lalr),
    ("lr1", TableKind::Lr1),
];
pub(crate) const NOTATIONS: &[(&str, Notation)] = &[
    ("textbook", Notation::Textbook),
    ("compact", Notation::Compact),
    ("lark", Notation::Lark),
    ("yacc", Notation::Yacc),
    ("abnf", Notation::Abnf),
    ("antlr", Notation::Antlr),
];

const TOOLS: &[(&str, Tool)] = &[
    ("lark", Tool::Lark),
    ("lark-lalr", Tool::LarkLalr),
    ("bison", Tool::Bison),
    ("antlr", Tool::Antlr),
];

/// A tool as `--like` spells it.
pub(crate) fn tool_name(tool: Tool) -> &'static str {
    let known = TOOLS.iter().find(|entry| entry.1 == tool);
    known.map_or("other", |entry| entry.0)
}

/// A kind as `--kind` spells it.
pub(crate) fn kind_name(kind: TableKind) -> &'static str {
    let known = KINDS.iter().find(|entry| entry.1 == kind);
    known.map_or("other", |entry| entry.0)
}
const EXTENSIONS: &[&str] = &["cfg", "pcfg", "bnf", "lark", "y", "yy", "abnf", "g4"];
/// More errors or warnings than these are counted, not shown.
const ERRORS_SHOWN: usize = 20;
const WARNINGS_SHOWN: usize = 5;

#[derive(clap::Args)]
pub(crate) struct GrammarOptions {
    /// A grammar file, or the grammar itself, such as 'S -> aSb | ε'
    #[arg(value_name = "GRAMMAR")]
    grammar: OsString,
    /// Give the one answer that this tool gives, in place of every reading
    #[arg(long, value_name = "TOOL", value_parser = one_of(TOOLS), ignore_case = true)]
    #[arg(help_heading = "Grammar")]
    like: Option<Tool>,
    /// The kind of table [default: lalr]
    #[arg(long, value_parser = one_of(KINDS), ignore_case = true, help_heading = "Grammar")]
    kind: Option<TableKind>,
    /// The start symbol [default: the grammar's own]
    #[arg(long, value_name = "NAME", help_heading = "Grammar")]
    start: Option<String>,
    /// The first rule is the added S' → S; it keeps its number, 0 or 1, and the others follow
    #[arg(long, help_heading = "Grammar")]
    augmented: bool,
    /// The grammar's notation [default: by extension, else by content]
    #[arg(long, value_parser = one_of(NOTATIONS), ignore_case = true, help_heading = "Grammar")]
    notation: Option<Notation>,
    /// Definitions of the grammar's terminals, in Lark's notation or as an ANTLR lexer
    #[arg(long, value_name = "FILE", help_heading = "Grammar")]
    terminals: Option<PathBuf>,
    /// A folder in which imports and tokenVocab are looked for after the grammar's own; may be repeated
    #[arg(long, value_name = "DIR", help_heading = "Grammar")]
    import_path: Vec<PathBuf>,
    /// Read an ANTLR grammar in spite of its code, and take its predicates as true
    #[arg(long, help_heading = "Grammar")]
    ignore_code: bool,
    /// Ignore %left, %right, %nonassoc, %precedence and %prec, and the order of ANTLR's operators
    #[arg(long, help_heading = "Grammar")]
    no_precedence: bool,
    #[command(flatten)]
    decoder: Decoder,
    /// Show every warning about the grammar, not only the first few
    #[arg(long, help_heading = "Grammar", hide_short_help = true)]
    all_warnings: bool,
    #[command(flatten)]
    limits: LimitOptions,
}

impl GrammarOptions {
    pub(crate) fn kind(&self) -> TableKind {
        self.kind.unwrap_or_default()
    }

    pub(crate) fn precedence(&self) -> bool {
        !self.no_precedence
    }

    pub(crate) fn limits(&self) -> Limits {
        self.limits.limits()
    }

    pub(crate) fn decoder(&self) -> Decoder {
        self.decoder
    }

    /// The grammar's file name, or `grammar` if it was given in place.
    pub(crate) fn name(&self) -> String {
        self.path()
            .map_or("grammar".to_owned(), |path| path.display().to_string())
    }

    fn path(&self) -> Option<&Path> {
        let path = Path::new(&self.grammar);
        (!is_written_out(&self.grammar) || path.exists()).then_some(path)
    }

    /// Whether nothing says what text the grammar's named tokens stand for.
    pub(crate) fn lacks_scanner(&self, grammar: &Grammar) -> bool {
        grammar.conventions().terminal_text == TerminalText::SeparateLexer
            && self.terminals.is_none()
    }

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

    pub(super) fn print_warnings(&self, warnings: impl ExactSizeIterator<Item = Message>) {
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
            path.metadata()?;
            read_grammar_file(path, decoder).map_err(|failure| io::Error::other(failure.summary()))
        };
        let reader = Reader::new().limits(self.limits()).loader(import);
        let mut reader = reader
            .ignore_code(self.ignore_code)
            .augmented(self.augmented);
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
        read.map_err(|error| self.refusal(&error))
    }

    /// Shows the errors in the grammar, each at its place.
    pub(super) fn refusal(&self, error: &GrammarError) -> Failure {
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

    pub(crate) fn table(&self, grammar: &Grammar) -> Result<Table, Failure> {
        let _progress = Progress::spinner("building the table");
        let builder = Table::builder(grammar).kind(self.kind());
        let builder = builder.precedence(self.precedence()).limits(self.limits());
        let table = builder.build()?;
        table.refusal().map_err(|error| self.refusal(&error))?;
        self.note_other_kind(&table);
        Ok(table)
    }

    /// Says so if `--like` has overruled `--kind`.
    pub(super) fn note_other_kind(&self, table: &Table) {
        if let (Some(tool), Some(kind)) = (self.like, self.kind)
            && kind != table.kind()
        {
            let built = table.kind();
            Message::note(format!(
                "--kind has no effect: {tool} goes by its {built} table"
            ))
            .print();
        }
    }
}

fn is_written_out(argument: &OsStr) -> bool {
    Notation::of_text(&argument.to_string_lossy()).is_some()
}

/// `--max-input-size` is about inputs, so it does not apply here.
fn read_grammar_file(path: &Path, decoder: Decoder) -> Result<String, Failure> {
    let (bytes, name) = (read_file(path, Limits::new())?, path.display().to_string());
    decoder.decode_aloud(bytes, &name, Content::GrammarFile)
}
