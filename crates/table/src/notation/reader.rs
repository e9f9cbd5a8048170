//! From a grammar's text to a [`Grammar`]: the options, and the choice of a reader.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, fs, io};

use super::specification::{self, Blanks, Likeness};
use super::textbook::{self, Spacing};
use super::{abnf, antlr, definitions, lark, unsupported, yacc};
use crate::conventions::TerminalText;
use crate::diagnostic::SourceFile;
use crate::{
    Diagnostic, DiagnosticKind, Draft, Grammar, GrammarError, Limits, NonterminalId, Notation,
};

type Loader = Arc<dyn Fn(&Path) -> io::Result<String> + Send + Sync>;
type Finder = Arc<dyn Fn(Import) -> io::Result<(PathBuf, String)> + Send + Sync>;

/// A file that Lark's `%import` asks for.
#[derive(Clone, Copy, Debug)]
pub struct Import<'a> {
    /// As `folder/file.lark`.
    pub name: &'a Path,
    /// The importing file, if the import is relative to it.
    pub relative_to: Option<&'a Path>,
}

/// What every notation's reader is given.
#[derive(Clone)]
pub(crate) struct Request {
    pub(crate) file: Arc<SourceFile>,
    pub(crate) start: Option<String>,
    pub(crate) path: Option<PathBuf>,
    pub(crate) import_paths: Vec<PathBuf>,
    pub(crate) ignores_code: bool,
    pub(crate) limits: Limits,
    pub(crate) finder: Option<Finder>,
    loader: Loader,
}

impl Request {
    /// The text of another file, `None` if there is no such file, or why it cannot be read.
    pub(crate) fn load(&self, path: &Path) -> Result<Option<String>, String> {
        use io::ErrorKind::{NotADirectory, NotFound};
        match (self.loader)(path) {
            Ok(text) => Ok(Some(text)),
            Err(cause) if matches!(cause.kind(), NotFound | NotADirectory) => Ok(None),
            Err(cause) => Err(format!("cannot read {}: {cause}", path.display())),
        }
    }
}

/// Reads grammars, with options. [`Grammar::read`] is the short way.
///
/// ```
/// use forkline_table::{Notation, Reader};
///
/// let reader = Reader::new().notation(Notation::Compact).start("B");
/// let grammar = reader.read("A -> Bc; B -> bB | b")?;
/// assert_eq!(grammar.name(grammar.start()), "B");
/// # Ok::<(), forkline_table::GrammarError>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Reader {
    notation: Option<Notation>,
    start: Option<String>,
    path: Option<PathBuf>,
    import_paths: Vec<PathBuf>,
    terminals: Option<String>,
    blanks: Blanks,
    is_augmented: bool,
    ignores_code: bool,
    limits: Limits,
    finder: Option<Finder>,
    loader: Loader,
}

impl Reader {
    /// A reader that tells the notation from the text.
    pub fn new() -> Self {
        Self {
            notation: None,
            start: None,
            path: None,
            import_paths: Vec::new(),
            terminals: None,
            blanks: Blanks::default(),
            is_augmented: false,
            ignores_code: false,
            limits: Limits::new(),
            finder: None,
            loader: Arc::new(|path| fs::read_to_string(path)),
        }
    }

    /// Insists on a notation. [`Notation::Textbook`] then means that spaces separate symbols.
    pub fn notation(mut self, notation: Notation) -> Self {
        self.notation = Some(notation);
        self
    }

    /// Starts from this nonterminal, whatever the grammar says.
    pub fn start(mut self, name: impl Into<String>) -> Self {
        self.start = Some(name.into());
        self
    }

    /// Whether the first rule of a textbook or Yacc grammar is the start rule `S' → S`, so that none is
    /// added. It may end in an end marker such as `$`.
    ///
    /// That rule is then [`RuleId::START`](crate::RuleId::START), and derivations begin with it. It keeps
    /// the number written before it, 0 or 1 (1 if there is none), and the others follow: see
    /// [`Grammar::rule_number`].
    ///
    /// ```
    /// use forkline_table::{Reader, RuleId};
    ///
    /// let grammar = Reader::new().augmented(true).read("1) S' -> S\n2) S -> aSS\n3) S -> b")?;
    /// assert_eq!(grammar.name(grammar.start()), "S");
    /// assert_eq!(grammar.rule_number(RuleId::START), 1);
    /// # Ok::<(), forkline_table::GrammarError>(())
    /// ```
    pub fn augmented(mut self, augmented: bool) -> Self {
        self.is_augmented = augmented;
        self
    }

    /// Says where the text came from: the extension picks the notation, and imports lie beside it.
    pub fn path(mut self, path: impl AsRef<Path>) -> Self {
        self.path = Some(path.as_ref().to_owned());
        self
    }

    /// Adds a folder in which `%import`, `import` and `tokenVocab` look, after the grammar's own and
    /// those added before.
    pub fn import_path(mut self, folder: impl AsRef<Path>) -> Self {
        self.import_paths.push(folder.as_ref().to_owned());
        self
    }

    /// Defines what the named terminals of a Yacc or textbook grammar match, in Lark's notation or as
    /// an ANTLR lexer grammar. In an EBNF grammar, a definition in Lark's notation takes the place of
    /// the rule with its name.
    pub fn terminals(mut self, text: impl Into<String>) -> Self {
        self.terminals = Some(text.into());
        self
    }

    /// Whether blanks between the tokens of an EBNF grammar's input are skipped. The rules that spell
    /// names, numbers and strings then become terminals.
    ///
    /// ```
    /// use forkline_table::Reader;
    ///
    /// let text = "sum ::= number ('+' number)*  number ::= [0-9]+";
    /// let grammar = Reader::new().skip_blanks(true).read(text)?;
    /// assert!(grammar.terminal_named("number").is_some());
    /// # Ok::<(), forkline_table::GrammarError>(())
    /// ```
    pub fn skip_blanks(mut self, skip_blanks: bool) -> Self {
        self.blanks.are_skipped = skip_blanks;
        self
    }

    /// Makes just these rules of an EBNF grammar its tokens, and skips blanks between tokens.
    pub fn token_rules(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.blanks.token_rules = names.into_iter().map(Into::into).collect();
        self
    }

    /// Whether to read an ANTLR grammar although it has code that can change the parse. Its predicates
    /// are then taken as true.
    pub fn ignore_code(mut self, ignore_code: bool) -> Self {
        self.ignores_code = ignore_code;
        self
    }

    /// Bounds the grammar's size and depth.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Gets the text of files through `loader`, in place of reading them from disk as UTF-8.
    pub fn loader(
        mut self,
        loader: impl Fn(&Path) -> io::Result<String> + Send + Sync + 'static,
    ) -> Self {
        self.loader = Arc::new(loader);
        self
    }

    /// Leaves the whole search for what Lark's `%import` names to `finder`, which gives its path and text.
    /// Nothing is built in then. This is outside the compatibility promise.
    #[doc(hidden)]
    pub fn finder(
        mut self,
        finder: impl Fn(Import) -> io::Result<(PathBuf, String)> + Send + Sync + 'static,
    ) -> Self {
        self.finder = Some(Arc::new(finder));
        self
    }

    /// Reads the grammar in a file.
    pub fn read_file(&self, path: impl AsRef<Path>) -> Result<Grammar, GrammarError> {
        let path = path.as_ref();
        let text = (self.loader)(path).map_err(|error| {
            let message = format!("cannot read {}: {error}", path.display());
            Diagnostic::new(DiagnosticKind::Import, message, None)
        })?;
        self.clone().path(path).read(&text)
    }

    /// Reads the grammar in `text`.
    pub fn read(&self, text: &str) -> Result<Grammar, GrammarError> {
        let request = self.request(None, text);
        if let Some(notation) = self.notation {
            return self.read_as(notation, &request);
        }
        let notation = Notation::of_file(self.path.as_deref(), text);
        let notation = notation.unwrap_or(Notation::Textbook);
        let refusal = unsupported::peg_file(&request).or_else(|| match notation {
            Notation::Textbook => unsupported::feature_grammar(&request),
            Notation::Ebnf => unsupported::peg_text(&request),
            _ => None,
        });
        if let Some(refusal) = refusal {
            return Err(refusal.into());
        }
        // The signs of a PEG can be terminals or code in another notation, so a text that reads is none.
        self.read_as(notation, &request).map_err(|error| {
            let named = self.path.as_deref().and_then(Notation::of_path);
            let is_open = named.is_none_or(|it| matches!(it, Notation::Textbook | Notation::Ebnf));
            let is_open = is_open && error.kind() == DiagnosticKind::Syntax;
            match is_open.then(|| unsupported::peg_text(&request)) {
                Some(Some(refusal)) => refusal.into(),
                _ => error,
            }
        })
    }

    fn read_as(&self, notation: Notation, main: &Request) -> Result<Grammar, GrammarError> {
        let request = |text: &String| self.request(Some("terminals".to_owned()), text);
        let terminals = self.terminals.as_ref().map(request);
        let is_lexer = |it: &&Request| antlr::after_header(&it.file.text).is_some();
        let lexer = terminals.as_ref().filter(is_lexer);
        let (mut draft, start) = self
            .draft(notation, main, terminals.as_ref(), lexer)
            .map_err(|error| hint_at_notation(error, notation, &main.file.text))?;
        match (&terminals, lexer) {
            (None, _) => {}
            _ if notation == Notation::Ebnf => {}
            (_, Some(_)) if draft.lexer.is_some() => {}
            _ if draft.conventions.terminal_text == TerminalText::Defined => {
                let message = "this grammar defines its own terminals, and takes no file of them";
                return Err(Diagnostic::new(DiagnosticKind::Unsupported, message, None).into());
            }
            (_, Some(lexer)) => antlr::read_terminals(lexer, &mut draft)?,
            (Some(request), None) => definitions::apply(&mut draft, lark::read_terminals(request)?),
        }
        let asks_to_skip = self.blanks.are_skipped && !draft.skips_blanks;
        if notation != Notation::Ebnf && (asks_to_skip || !self.blanks.token_rules.is_empty()) {
            let message = "only an EBNF grammar can be told to skip blanks, or what its tokens are";
            return Err(Diagnostic::new(DiagnosticKind::Unsupported, message, None).into());
        }
        draft.finish(start)
    }

    fn draft(
        &self,
        notation: Notation,
        request: &Request,
        terminals: Option<&Request>,
        lexer: Option<&Request>,
    ) -> Result<(Draft, NonterminalId), GrammarError> {
        let (mut draft, mut start) = match notation {
            Notation::Lark => lark::read(request)?,
            Notation::Abnf => abnf::read(request)?,
            Notation::Antlr => antlr::read(request, lexer)?,
            Notation::Ebnf if lexer.is_some() => {
                let message = "an EBNF grammar takes its terminals in Lark's notation only";
                return Err(Diagnostic::new(DiagnosticKind::Unsupported, message, None).into());
            }
            Notation::Ebnf => {
                let terminals = terminals.map(lark::read_terminals).transpose()?;
                specification::read(request, terminals.unwrap_or_default(), &self.blanks)?
            }
            Notation::Yacc => yacc::read(request)?,
            Notation::Compact => textbook::read(request, Some(Spacing::Compact))?,
            Notation::Textbook => textbook::read(request, self.notation.map(|_| Spacing::Spaced))?,
        };
        if self.is_augmented {
            start = draft.take_start_rule(start)?;
        }
        if let Notation::Yacc | Notation::Compact | Notation::Textbook = notation {
            draft.warn_of_repeated_rules();
        }
        Ok((draft, start))
    }

    fn request(&self, name: Option<String>, text: &str) -> Request {
        let text = text.to_owned();
        Request {
            file: Arc::new(SourceFile { name, text }),
            start: self.start.clone(),
            path: self.path.clone(),
            import_paths: self.import_paths.clone(),
            ignores_code: self.ignores_code,
            limits: self.limits,
            finder: self.finder.clone(),
            loader: Arc::clone(&self.loader),
        }
    }
}

/// A text in one notation gives only baffling errors in another, so this says which it looks like.
fn hint_at_notation(error: GrammarError, tried: Notation, text: &str) -> GrammarError {
    let name = |notation| match notation {
        Notation::Textbook | Notation::Compact => "textbook",
        Notation::Lark => "lark",
        Notation::Yacc => "yacc",
        Notation::Abnf => "abnf",
        Notation::Antlr => "antlr",
        Notation::Ebnf => "ebnf",
    };
    // Faulty EBNF with `::=` would always pass for plain BNF.
    let may_be_ebnf = || text.contains(":=") && specification::likeness(text) != Likeness::Unlike;
    if tried == Notation::Ebnf && may_be_ebnf() {
        return error;
    }
    match Notation::of_text(text).map(name) {
        Some(seeming) if seeming != name(tried) && error.kind() == DiagnosticKind::Syntax => {
            let hint = format!(
                "this was read in the notation `{}`, but it looks like `{seeming}`",
                name(tried)
            );
            let first = error.diagnostics()[0].clone();
            let help = first
                .help()
                .map_or(hint.clone(), |help| format!("{help}; {hint}"));
            first.with_help(help).into()
        }
        _ => error,
    }
}

impl Default for Reader {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader")
            .field("notation", &self.notation)
            .field("start", &self.start)
            .field("path", &self.path)
            .field("import_paths", &self.import_paths)
            .finish_non_exhaustive()
    }
}

impl Grammar {
    /// Reads a grammar in any notation, which is told from the text. [`Reader`] has the options.
    ///
    /// ```
    /// use forkline_table::Grammar;
    ///
    /// let grammar = Grammar::read("S -> aSa | bSb | ε")?;
    /// assert_eq!(grammar.nonterminal(grammar.start()).rules().len(), 3);
    /// # Ok::<(), forkline_table::GrammarError>(())
    /// ```
    pub fn read(text: &str) -> Result<Self, GrammarError> {
        Reader::new().read(text)
    }

    /// Reads a UTF-8 file in the notation that its extension names, or else that its text shows.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, GrammarError> {
        Reader::new().read_file(path)
    }
}

impl std::str::FromStr for Grammar {
    type Err = GrammarError;

    fn from_str(text: &str) -> Result<Self, GrammarError> {
        Self::read(text)
    }
}
