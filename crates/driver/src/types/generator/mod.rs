//! Writes the views of a grammar.
//!
//! [`body`] puts each rule's body in a normal form. [`chains`] finds the alternatives that only lead to
//! another rule, and [`fields`] the parts of the others that get an accessor. [`views`] makes a
//! [`model`] of the types from those, with [`names`], and [`rust`] writes it in rustfmt's [`layout`],
//! beside the grammar's own text ([`embed`]).

mod accessors;
mod body;
mod chains;
mod embed;
mod fields;
mod inlined;
mod layout;
mod model;
mod names;
mod rust;
mod symbols;
mod views;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::{env, fmt, fs, io};

use forkline_table::{Diagnostic, Grammar, Limit, Notation, TableKind, Tool};

use self::embed::Embedded;
use super::source::{self, Setting};
use crate::{Error, ErrorKind, Lexer};

type Loader = Arc<dyn Fn(&Path) -> io::Result<String> + Send + Sync>;

/// Writes the typed views of a grammar as Rust code. It needs the feature `types`.
///
/// The code holds the grammar, its imports and the options given here, and parses with them. This is a
/// whole `build.rs`:
///
/// ```no_run
/// fn main() -> Result<(), forkline::Error> {
///     forkline::types::Generator::new("src/language.lark").build("ast.rs")
/// }
/// ```
///
/// The crate then has the views in `mod ast { include!(concat!(env!("OUT_DIR"), "/ast.rs")); }`.
#[derive(Clone)]
#[must_use]
pub struct Generator {
    input: Input,
    start: Option<String>,
    terminals: Option<PathBuf>,
    import_paths: Vec<PathBuf>,
    token_rules: Vec<String>,
    /// The options that hold no text.
    settings: Vec<Setting<'static>>,
    loader: Loader,
}

#[derive(Clone, Debug)]
enum Input {
    File(PathBuf),
    Text(String),
}

impl Generator {
    /// A generator for the grammar in a file.
    pub fn new(path: impl AsRef<Path>) -> Self {
        Self::of(Input::File(path.as_ref().to_owned()))
    }

    /// A generator for the grammar in `text`.
    pub fn from_text(text: impl Into<String>) -> Self {
        Self::of(Input::Text(text.into()))
    }

    fn of(input: Input) -> Self {
        Self {
            input,
            start: None,
            terminals: None,
            import_paths: Vec::new(),
            token_rules: Vec::new(),
            settings: Vec::new(),
            loader: Arc::new(|path| fs::read_to_string(path)),
        }
    }

    fn with(mut self, setting: Setting<'static>) -> Self {
        self.settings.push(setting);
        self
    }

    /// As [`Reader::start`](crate::Reader::start).
    pub fn start(mut self, name: impl Into<String>) -> Self {
        self.start = Some(name.into());
        self
    }

    /// As [`Reader::terminals`](crate::Reader::terminals), with the text of this file.
    pub fn terminals(mut self, path: impl AsRef<Path>) -> Self {
        self.terminals = Some(path.as_ref().to_owned());
        self
    }

    /// As [`Reader::import_path`](crate::Reader::import_path).
    pub fn import_path(mut self, folder: impl AsRef<Path>) -> Self {
        self.import_paths.push(folder.as_ref().to_owned());
        self
    }

    /// As [`Reader::loader`](crate::Reader::loader).
    pub fn loader(
        mut self,
        loader: impl Fn(&Path) -> io::Result<String> + Send + Sync + 'static,
    ) -> Self {
        self.loader = Arc::new(loader);
        self
    }

    /// As [`Reader::notation`](crate::Reader::notation).
    pub fn notation(self, notation: Notation) -> Self {
        self.with(Setting::Notation(notation))
    }

    /// As [`Reader::skip_blanks`](crate::Reader::skip_blanks).
    pub fn skip_blanks(self, skip_blanks: bool) -> Self {
        self.with(Setting::SkipBlanks(skip_blanks))
    }

    /// As [`Reader::token_rules`](crate::Reader::token_rules).
    pub fn token_rules(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.token_rules = names.into_iter().map(Into::into).collect();
        self
    }

    /// As [`Reader::ignore_code`](crate::Reader::ignore_code).
    pub fn ignore_code(self, ignore_code: bool) -> Self {
        self.with(Setting::IgnoreCode(ignore_code))
    }

    /// As [`Reader::augmented`](crate::Reader::augmented).
    pub fn augmented(self, augmented: bool) -> Self {
        self.with(Setting::Augmented(augmented))
    }

    /// As [`ParserBuilder::like`](crate::ParserBuilder::like). The types stay the same.
    pub fn like(self, tool: Tool) -> Self {
        self.with(Setting::Like(tool))
    }

    /// As [`ParserBuilder::kind`](crate::ParserBuilder::kind).
    pub fn kind(self, kind: TableKind) -> Self {
        self.with(Setting::Kind(kind))
    }

    /// As [`ParserBuilder::precedence`](crate::ParserBuilder::precedence).
    pub fn precedence(self, precedence: bool) -> Self {
        self.with(Setting::Precedence(precedence))
    }

    /// As [`ParserBuilder::lexer`](crate::ParserBuilder::lexer).
    pub fn lexer(self, lexer: Lexer) -> Self {
        self.with(Setting::Lexer(lexer))
    }

    /// As [`ParserBuilder::indent`](crate::ParserBuilder::indent).
    pub fn indent(self, indent: bool) -> Self {
        self.with(Setting::Indent(indent))
    }

    /// Sets one limit, for reading the grammar and for parsing with it.
    pub fn limit(self, limit: Limit, value: u64) -> Self {
        self.with(Setting::Limit(limit, value))
    }

    /// The code. It is the same wherever the files lie.
    ///
    /// # Errors
    ///
    /// Those of reading the grammar and of building its parser.
    pub fn generate(&self) -> Result<String, Error> {
        self.generate_with_warnings().map(|(code, _)| code)
    }

    fn generate_with_warnings(&self) -> Result<(String, Grammar), Error> {
        let (embedded, grammar) = Embedded::read(self)?;
        source::builder(&self.settings, &grammar).build()?;
        let model = views::model(&grammar, source::limits(&self.settings))?;
        Ok((rust::write(&model, &embedded), grammar))
    }

    /// For a build script: writes the code to the file `name` in Cargo's `OUT_DIR`. It tells Cargo of
    /// the grammar's warnings, and to run the script again when one of the grammar's files changes.
    ///
    /// # Errors
    ///
    /// Those of [`generate`](Self::generate), each mistake with its file, line and column.
    /// [`ErrorKind::Argument`] if the file cannot be written.
    pub fn build(&self, name: impl AsRef<Path>) -> Result<(), Error> {
        let folder = env::var_os("OUT_DIR").ok_or_else(|| {
            let message = "OUT_DIR is not set: outside a build script, call `generate`";
            Error::new(ErrorKind::Argument, message)
        })?;
        let files = Arc::new(Mutex::new(Vec::new()));
        let (loader, loaded) = (Arc::clone(&self.loader), Arc::clone(&files));
        let generator = self.clone().loader(move |path| {
            let text = loader(path)?;
            let mut loaded = loaded.lock().unwrap_or_else(PoisonError::into_inner);
            if !loaded.iter().any(|known| known == path) {
                loaded.push(path.to_owned());
            }
            Ok(text)
        });
        let generated = generator.generate_with_warnings();
        for file in files.lock().unwrap_or_else(PoisonError::into_inner).iter() {
            println!("cargo::rerun-if-changed={}", file.display());
        }
        let (code, grammar) = generated.map_err(|error| self.with_places(error))?;
        for warning in grammar.warnings() {
            println!("cargo::warning={}", self.describe(warning));
        }
        let path = Path::new(&folder).join(name);
        fs::write(&path, code).map_err(|error| {
            let message = format!("cannot write {}: {error}", path.display());
            Error::new(ErrorKind::Argument, message)
        })
    }

    fn with_places(&self, error: Error) -> Error {
        let lines = match error.grammar_error() {
            Some(errors) => Vec::from_iter(errors.diagnostics().iter().map(|it| self.describe(it))),
            None => vec![format!("{}: {error}", self.name())],
        };
        Error::new(error.kind(), lines.join("\n"))
    }

    fn name(&self) -> String {
        match &self.input {
            Input::File(path) => path.display().to_string(),
            Input::Text(_) => "grammar".to_owned(),
        }
    }

    /// One line that starts with `file:line:column`, which editors can follow.
    fn describe(&self, diagnostic: &Diagnostic) -> String {
        let mut line = match (diagnostic.imported_file(), &self.terminals) {
            (Some("terminals"), Some(path)) => path.display().to_string(),
            (Some(file), _) => file.to_owned(),
            (None, _) => self.name(),
        };
        if let Some(location) = diagnostic.location() {
            line += &format!(":{}:{}", location.line(), location.column());
        }
        line += &format!(": {}", diagnostic.message());
        if let Some(help) = diagnostic.help() {
            line += &format!("; {help}");
        }
        line.replace(['\n', '\r'], " ")
    }
}

impl fmt::Debug for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generator")
            .field("input", &self.input)
            .finish_non_exhaustive()
    }
}
