//! Which grammar, how to read it, and which table to build.

mod generator;
mod reading;

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use forkline::conventions::TerminalText;
use forkline::{Grammar, Limits, Notation, Reader, Table, TableKind, Tool};

use super::limits::LimitOptions;
use super::one_of;
use crate::failure::Failure;
use crate::input::Decoder;
use crate::output::{Message, Print, Progress};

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
    ("ebnf", Notation::Ebnf),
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
    /// Skip blanks between the tokens of an EBNF grammar's input
    #[arg(long, help_heading = "Grammar")]
    skip_blanks: bool,
    /// Just these rules of an EBNF grammar are tokens; implies --skip-blanks
    #[arg(long, value_name = "RULE,…", value_delimiter = ',')]
    #[arg(help_heading = "Grammar", hide_short_help = true)]
    token_rules: Vec<String>,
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
    /// The reader and the text of a grammar that --skip-blanks would change. A pipe cannot be read twice.
    #[arg(skip)]
    unskipped: OnceLock<(Reader, String)>,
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

    /// Whether it is left to the reader to tell an EBNF grammar's tokens from its other rules.
    pub(super) fn infers_tokens(&self) -> bool {
        self.skip_blanks && self.token_rules.is_empty()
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
